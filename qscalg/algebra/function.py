"""Functions of u: the linear combinations that the paper's class consists of."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable, Iterator
from typing import Any, ClassVar, TypeAlias, final

from attrs import frozen

from qscalg._kernels.gmp import mpq
from qscalg._kernels.sparse import Sparse
from qscalg._support.arithmetic import coerce
from qscalg._support.computation import computation
from qscalg._support.notation import tree
from qscalg._support.notation.dialects import Printable, exceptions_of, holds_from, notation_of
from qscalg.algebra import translation
from qscalg.algebra.constants import Constant, Scalar
from qscalg.algebra.normal_form import Shape, only, whole
from qscalg.algebra.reach import moving_poles
from qscalg.algebra.symbolic import Divisible, lift, pieces_of
from qscalg.algebra.translation import SPACE, SpinElement
from qscalg.calculus.elements import PLAIN, Element, RationalFunction, total
from qscalg.calculus.polynomials import LEFT, Polynomial
from qscalg.errors import OutsideClassError
from qscalg.rings.letters import Basic
from qscalg.rings.series import Series
from qscalg.rings.space import Index
from qscalg.rings.spin import factoring, notation, sequences
from qscalg.rings.spin.constants import RING, imaginary_power, slot, substitute
from qscalg.rings.spin.names import SLOT, SLOTS, KetTerm, Point
from qscalg.runs.run import QUIET, Run

_U = tree.Call("u")


def u_plus(imaginary: mpq) -> tree.Node:
    return tree.add([_U, tree.multiply(tree.number(imaginary), tree.Call("i"))])


def _polynomial_terms(x: Sparse) -> Iterator[tree.Node]:
    """The terms of a polynomial, with the part of fixed degree in powers of u."""
    low = substitute(
        x, (SLOT,), lambda number: RING.zero if sequences.has_formula(slot(SLOTS[number])) else None
    )
    yield from notation.q_sum_terms(x - low)
    powers = translation.in_powers(low, mpq(0))
    for k, c in reversed(powers.terms.items()):
        yield tree.multiply(notation.constant_notation(imaginary_power(-k) * c), tree.power(_U, k))


@final
@frozen(repr=False, eq=False, getstate_setstate=False)
class Function(Divisible["Part | Scalar"]):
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

    _shaped: ClassVar[bool] = True
    _one: ClassVar[KetTerm | Point] = Point(Index(0))

    def _singular_spins(self) -> set[int]:
        return moving_poles(pieces_of(self))

    @classmethod
    def _coerce(cls, value: object) -> Function | None:
        if (constant := coerce(Constant, value)) is not None:
            return lift(cls, lambda _, x: whole(sequences.placed(only(x), Index(0))), constant)
        return (
            value.as_function() if isinstance(value, Part) else value if isinstance(value, Function) else None
        )

    @staticmethod
    def _admits(shape: Shape, value: KetTerm | Point) -> bool:
        if shape.order < 0 or min(shape.word, default=1) < 1:
            return False
        return value == Point(None) if shape.order else value != Point(None) and not shape.centre

    def _times(self, other: Function) -> Function:
        return apply(translation.multiply, self, other)

    def _reciprocal(self) -> Function:
        def invert(f: SpinElement) -> SpinElement:
            polynomial, poles = f.parts.get(PLAIN, RationalFunction(Polynomial.zero(SPACE), {}))
            if set(f.parts) - {PLAIN} or sequences.has_formula(polynomial.sequence):
                raise OutsideClassError(
                    f"cannot divide by {self}: a divisor must be a rational function of u and S"
                )
            parts = [(LEFT, translation.in_powers(polynomial.sequence)), *poles.items()]
            terms = [(Basic(k, 0, mpq(-centre)), c) for centre, x in parts for k, c in x.terms.items()]
            constant, roots = factoring.reciprocal(
                terms, self, "zeros at u = +-i/2, +-3i/2, ... or at rational S"
            )
            result = Element.of(Polynomial(SPACE, constant * SPACE.one))
            for (slope, offset), power in roots.items():
                if slope or offset.denominator > 1:
                    raise OutsideClassError(
                        f"cannot divide by {self}: poles may lie only at u = +-i/2, +-3i/2, ..."
                    )
                result = total(SPACE, result.times(Series.power(RING, power), -int(offset)))
            return result

        return apply(invert, self)

    @computation()
    def _notation(self) -> tree.Node:
        terms = []
        for shape, value in pieces_of(self):
            x = imaginary_power(shape.weight) * value
            factors: list[tree.Node] = [tree.Call("xi", shape.word)] if shape.word else []
            if shape.period:
                factors.append(
                    tree.Call("periodic", (abs(shape.period),), (u_plus(mpq(shape.period > 0, 2)),))
                )
            if shape.order:
                pole = tree.power(u_plus(shape.centre + mpq(1, 2)), -shape.order)
                terms.append(tree.multiply(notation.constant_notation(x), *factors, pole))
            else:
                terms.append(tree.multiply(tree.add(_polynomial_terms(x)), *factors))
        return tree.add(terms)


class Part(Printable):
    """A term of a function, or a factor of one. It computes and compares as the function it denotes."""

    __slots__ = ()

    @abstractmethod
    def as_function(self) -> Function:
        """The same object as a :class:`Function`."""

    @property
    def valid_from(self) -> int:
        """That of its function."""
        return self.as_function().valid_from

    def _notation(self) -> tree.Node:
        return notation_of(self.as_function())

    def _holds_from(self) -> int:
        return holds_from(self.as_function())

    def _exceptions(self) -> dict[int, tree.Node | None]:
        return exceptions_of(self.as_function())

    def _sympy_(self) -> Any:
        return self.as_function()._sympy_()

    def __eq__(self, other: object) -> bool:
        return self.as_function() == other

    def __hash__(self) -> int:
        return hash(self.as_function())

    def __bool__(self) -> bool:
        return bool(self.as_function())

    def __neg__(self) -> Function:
        return -self.as_function()

    def __pow__(self, exponent: int) -> Function:
        return self.as_function() ** exponent

    def __add__(self, other: AnyFunction) -> Function:
        return self.as_function() + other

    def __radd__(self, other: Scalar) -> Function:
        return other + self.as_function()

    def __sub__(self, other: AnyFunction) -> Function:
        return self.as_function() - other

    def __rsub__(self, other: Scalar) -> Function:
        return other - self.as_function()

    def __mul__(self, other: AnyFunction) -> Function:
        return self.as_function() * other

    def __rmul__(self, other: Scalar) -> Function:
        return other * self.as_function()

    def __truediv__(self, other: AnyFunction) -> Function:
        return self.as_function() / other

    def __rtruediv__(self, other: Scalar) -> Function:
        return other / self.as_function()


AnyFunction: TypeAlias = Function | Part | Scalar


def apply(operation: Callable[..., SpinElement], *operands: Function, run: Run = QUIET) -> Function:
    """An operation of the calculus in which the spin does not enter, on public functions."""
    return lift(
        Function,
        lambda _, *xs: translation.flatten(operation(*map(translation.unflatten, xs))),
        *operands,
        run=run,
    )


with computation():
    u = Function(whole(-imaginary_power(1) * slot(Point(Index(1))) / 2))
    """The spectral parameter."""
