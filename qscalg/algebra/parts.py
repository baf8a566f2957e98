"""A function taken apart: its terms, and the Q-sums, xi-terms and other factors in them."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterator
from fractions import Fraction
from typing import final

from attrs import frozen

from qscalg._kernels.sparse import Sparse
from qscalg._support.computation import computation
from qscalg._support.notation import tree
from qscalg._support.notation.dialects import Printable, notation_of
from qscalg.algebra import generators
from qscalg.algebra.base import lift, pieces_of
from qscalg.algebra.constants import Constant, Scalar, i, index_constant
from qscalg.algebra.function import Function, u
from qscalg.algebra.nested import ket
from qscalg.algebra.operators import as_function
from qscalg.algebra.pieces import only, whole
from qscalg.algebra.weights import Weight, Word
from qscalg.rings.spin import formal, names, notation, sequences, specialise
from qscalg.rings.spin.constants import imaginary_power
from qscalg.rings.spin.space import SymbolicSpace


def _weighted(x: Sparse, weight: Sparse, spin: int | None) -> Sparse:
    return sequences.product(x, weight if spin is None else specialise.sequence(weight, spin))


class Part(Printable):
    __slots__ = ()

    @abstractmethod
    def as_function(self) -> Function:
        """The same object as a :class:`Function`, to compute with."""

    def _notation(self) -> tree.Node:
        return notation_of(self.as_function())


@final
@frozen(repr=False)
class BaxterQ(Part):
    """A Baxter polynomial, whose degree is an integer or S plus an integer."""

    degree: Constant

    def as_function(self) -> Function:
        return generators.Q(self.degree)


@final
@frozen(repr=False)
class QSum(Part):
    """A Q-sum. Its inner weights are canonical, and the first is a single power or pole."""

    word: Word

    def as_function(self) -> Function:
        """The same object as a :class:`Function`. A j at which the first weight has its pole is left out."""
        first, *inner = self.word
        return lift(
            Function,
            lambda spin, w, x: whole(SymbolicSpace(spin).settle(_weighted(only(x), only(w), spin))),
            first,
            ket(*inner),
        )


@final
@frozen(repr=False)
class Pole(Part):
    """(u - i * height)^-order"""

    height: Fraction
    order: int

    def as_function(self) -> Function:
        return (u - i * self.height) ** -self.order


@final
@frozen(repr=False)
class Xi(Part):
    """A xi-term. With no index it is 1."""

    indices: tuple[int, ...]

    def as_function(self) -> Function:
        return generators.xi(*self.indices)


@final
@frozen(repr=False)
class Periodic(Part):
    """The periodic function P_k, at u + i/2 if ``half_shift``. With k = 0 it is 1."""

    k: int
    half_shift: bool

    def as_function(self) -> Function:
        return generators.periodic(self.k, half_shift=self.half_shift) if self.k else Function() + 1


@final
@frozen(repr=False)
class Term(Part):
    """One term of a function: the product of its four fields."""

    coefficient: Constant
    rational: BaxterQ | QSum | Pole
    xi: Xi
    periodic: Periodic

    def as_function(self) -> Function:
        factors = self.xi.as_function() * self.periodic.as_function()
        return self.coefficient * factors * self.rational.as_function()


def _polynomial_parts(x: Sparse) -> Iterator[tuple[Sparse, BaxterQ | QSum]]:
    for value, coefficient in notation.by_slot(x).items():
        if isinstance(value, names.Point):
            assert value.place is not None
            yield coefficient, BaxterQ(index_constant(value.place))
            continue
        weights = []
        for letter in notation.letters((value.basic, *value.word)):
            scale, _ = tree.factors_of(notation.basic_notation(letter))
            coefficient = scale * coefficient
            weights.append(Weight(whole(1 / scale * formal.basic_term(letter))))
        yield coefficient, QSum(Word(*weights))


@computation()
def terms(f: Function | Scalar) -> tuple[Term, ...]:
    """The terms of the normal form. Their sum is f, at the spins from ``f.valid_from`` on.

    >>> [(term.coefficient, term.rational, term.xi.indices) for term in terms(Q() + S * q_sum(1 / j) * xi(2))]
    [(1, Q(S), ()), (S, <Q|1/j>, (2,))]
    """
    found = []
    for shape, value in pieces_of(as_function(f)):
        x = imaginary_power(shape.weight) * value
        parts = (
            [(x, Pole(-shape.centre - Fraction(1, 2), shape.order))] if shape.order else _polynomial_parts(x)
        )
        rest = Xi(shape.word), Periodic(abs(shape.period), shape.period > 0)
        found += [Term(Constant(whole(c)), rational, *rest) for c, rational in parts]
    return tuple(found)
