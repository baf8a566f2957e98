"""Functions of u: the linear combinations that the paper's class consists of."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import final

from attrs import frozen

from qscalg._kernels.gmp import mpq
from qscalg._kernels.sparse import Sparse
from qscalg._support.notation import tree
from qscalg.algebra import engine
from qscalg.algebra.base import Data, Divisible, only
from qscalg.algebra.constants import Constant
from qscalg.calculus.elements import LEFT, PLAIN, RationalFunction
from qscalg.errors import OutsideClassError
from qscalg.rings.space import Index
from qscalg.rings.spin import factoring, notation, sequences
from qscalg.rings.spin.constants import RING, imaginary_power, slot, substitute
from qscalg.rings.spin.names import SLOT, SLOTS, Basic, KetTerm, Point
from qscalg.rings.zeta.value import ZetaValue

_U = tree.Call("u")


def u_plus(imaginary: mpq) -> tree.Node:
    return tree.add([_U, tree.multiply(tree.number(imaginary), tree.Call("i"))])


def _polynomial_terms(x: Sparse, i_power: int) -> Iterator[tree.Node]:
    """The terms of i^i_power x, with the part of fixed degree in powers of u."""
    x = imaginary_power(i_power) * x
    low = substitute(
        x, (SLOT,), lambda number: RING.zero if sequences.has_formula(slot(SLOTS[number])) else None
    )
    yield from notation.q_sum_terms(x - low)
    powers = engine.calculus(None).recentred(engine.in_powers(low), mpq(1, 2))
    for k, c in reversed(powers.terms.items()):
        yield tree.multiply(notation.constant_notation(imaginary_power(-k) * c), tree.power(_U, k))


@final
@frozen(repr=False, eq=False, getstate_setstate=False)
class Function(Divisible[Constant | ZetaValue]):
    """An element of the paper's class.

    It is a sum of terms: a constant, times a periodic function, times a xi-term, times either a Baxter
    polynomial or Q-sum in canonical weights, or a pole at a half-odd multiple of i. That list is its
    normal form, so products are in partial fractions and Q^{n}-sums are reduced as soon as they are
    formed. Build one from :data:`u`, :func:`Q`, :func:`q_sum`, :func:`xi` and :func:`periodic`, and take it
    apart with :func:`terms`.

    >>> from qscalg.algebra import Q, i, xi
    >>> Q(2) * xi(1) / (u + i / 2)
    (-3 u + 3/2 i) xi(1) + xi(1)/(u + 1/2 i)
    """

    @classmethod
    def _coerce(cls, value: object) -> Function | None:
        if (constant := Constant._coerce(value)) is not None:
            return cls._lift(lambda _, x: from_sequence(sequences.placed(only(x), Index(0))), constant)
        return value if isinstance(value, Function) else None

    @staticmethod
    def _admits(label: tuple[int, ...], value: KetTerm | Point) -> bool:
        if len(label) < 3 or label[2] < 0 or min(label[3:], default=1) < 1:
            return False
        return value == Point(None) if label[2] else value != Point(None) and not label[1]

    def _apply(
        self, operation: Callable[[int | None, engine.Terms], engine.Terms], uses_spin: bool = False
    ) -> Function:
        return self._lift(
            lambda spin, x: engine.flatten(operation(spin, engine.unflatten(x))), self, uses_spin=uses_spin
        )

    def _times(self, other: Function) -> Function:
        return self._lift(
            lambda _, x, y: engine.flatten(engine.multiply(engine.unflatten(x), engine.unflatten(y))),
            self,
            other,
        )

    def _reciprocal(self) -> Function:
        def invert(_: int | None, f: engine.Terms) -> engine.Terms:
            tools = engine.calculus(None)
            polynomial, poles = f.get(PLAIN, RationalFunction(RING.zero, {}))
            if set(f) - {PLAIN} or sequences.has_formula(polynomial):
                raise OutsideClassError(
                    f"cannot divide by {self}: a divisor must be a rational function of u and S"
                )
            parts = [(LEFT, engine.in_powers(polynomial)), *poles.items()]
            terms = [(Basic(k, 0, mpq(-centre)), c) for centre, x in parts for k, c in x.terms.items()]
            constant, roots = factoring.reciprocal(terms, self)
            result = tools.polynomial(constant * tools.baxter.one)
            for (slope, offset), power in roots.items():
                if slope or offset.denominator > 1:
                    raise OutsideClassError(
                        f"cannot divide by {self}: poles may lie only at u = +-i/2, +-3i/2, ..."
                    )
                result = tools.combine([(tools.series.one.shifted(power), -int(offset), result)])
            return result

        return self._apply(invert)

    def _notation(self) -> tree.Node:
        terms = []
        for (period, centre, order, *word), x in self._data:
            factors: list[tree.Node] = [tree.Call("xi", tuple(word))] if word else []
            if period:
                factors.append(tree.Call("periodic", (abs(period),), (u_plus(mpq(period > 0, 2)),)))
            i_power = sum(word) + abs(period) + order
            if order:
                constant = notation.constant_notation(imaginary_power(i_power) * x)
                terms.append(
                    tree.multiply(constant, *factors, tree.power(u_plus(centre + mpq(1, 2)), -order))
                )
            else:
                terms.append(tree.multiply(tree.add(_polynomial_terms(x, i_power)), *factors))
        return tree.add(terms)


def from_sequence(x: Sparse) -> Data:
    """The polynomial with these coefficients of the Q_n."""
    return engine.flatten(engine.calculus(None).polynomial(x))


u = Function(from_sequence(mpq(-1, 2) * (imaginary_power(1) * slot(Point(Index(1))))))
"""The spectral parameter."""
