"""A function taken apart: its terms, and the Q-sums, xi-terms and other factors in them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import final

from attrs import field, frozen

from qscalg._kernels.sparse import Sparse
from qscalg._support import arguments
from qscalg._support.arithmetic import element
from qscalg._support.computation import computation
from qscalg._support.notation import tree
from qscalg.algebra import generators
from qscalg.algebra.constants import Constant, Scalar, degree_index, i, index_constant
from qscalg.algebra.function import AnyFunction, Function, Part, u
from qscalg.algebra.nested import ket
from qscalg.algebra.normal_form import only, whole
from qscalg.algebra.operators import as_function
from qscalg.algebra.symbolic import lift, pieces_of
from qscalg.algebra.weights import Weight, Word
from qscalg.errors import InputError, OutsideClassError
from qscalg.rings.space import Index
from qscalg.rings.spin import formal, names, notation, sequences, specialise
from qscalg.rings.spin.constants import RING, imaginary_power
from qscalg.rings.spin.space import SymbolicSpace


def _constant(value: Scalar) -> Constant:
    return element(Constant, value, "a degree or a coefficient")


def _word(weights: Iterable[Weight | Scalar]) -> Word:
    return Word(*arguments.listed(weights, "the word of a Q-sum"))


def _height(value: Fraction) -> Fraction:
    if (height := arguments.rational(value)).denominator != 2:
        raise OutsideClassError(f"poles may lie only at u = +-i/2, +-3i/2, ...; got the height {height}")
    return arguments.fraction(height)


def _indices(values: Iterable[int]) -> tuple[int, ...]:
    indices = arguments.indices(arguments.listed(values, "the indices of a xi-term"), "a xi-term")
    arguments.integer(sum(indices), "the weight of a xi-term", most=generators.MAX_INDEX)
    return indices


def _without_poles(x: Sparse, weight: Sparse, spin: int | None) -> Sparse:
    """The product, with zero at each j where the weight has a pole."""
    poles = sequences.special_indices(weight)
    if spin is not None:
        poles = {Index(n.at(spin)) for n in poles}
        weight = specialise.sequence(weight, spin)
    return sequences.corrected(sequences.product(x, weight), poles, lambda _: RING.zero)


@final
@frozen(repr=False, eq=False)
class BaxterQ(Part):
    """A Baxter polynomial, whose degree is an integer or S plus an integer."""

    degree: Constant = field(converter=_constant)

    def __attrs_post_init__(self) -> None:
        degree_index(self.degree, "the degree of a Baxter polynomial")

    def as_function(self) -> Function:
        return generators.Q(self.degree)


@final
@frozen(repr=False, eq=False)
class QSum(Part):
    """A Q-sum; with the empty word it is Q_S.

    Unlike :func:`q_sum`, it leaves out a j at which its first weight has a pole, and says so when it is
    printed.

    >>> QSum(Word(1 / (j - 1)))
    <Q|(1/(j - 1) if j != 1)>
    """

    word: Word = field(converter=_word)

    def __attrs_post_init__(self) -> None:
        ket(self.word[1:])

    def as_function(self) -> Function:
        if not self.word:
            return generators.Q()
        return lift(
            Function,
            lambda spin, w, x: whole(SymbolicSpace(spin).settle(_without_poles(only(x), only(w), spin))),
            self.word[0],
            ket(self.word[1:]),
        )


@final
@frozen(repr=False, eq=False)
class Pole(Part):
    """(u - i * height)^-order, where the height is half an odd number."""

    height: Fraction = field(converter=_height)
    order: int

    def __attrs_post_init__(self) -> None:
        arguments.settle(self, order=arguments.integer(self.order, "the order of a pole", 0))

    def as_function(self) -> Function:
        return (u - i * self.height) ** -self.order


@final
@frozen(repr=False, eq=False)
class Xi(Part):
    """A xi-term. With no index it is 1.

    >>> Xi((1,)) * Xi((2,))
    xi(1,2) + xi(2,1) + xi(3)
    """

    indices: tuple[int, ...] = field(converter=_indices)

    def as_function(self) -> Function:
        return generators.xi(*self.indices)


@final
@frozen(repr=False, eq=False)
class Periodic(Part):
    """The periodic function P_k, at u + i/2 if ``half_shift``. With k = 0 it is 1."""

    k: int
    half_shift: bool

    def __attrs_post_init__(self) -> None:
        arguments.instance(self.half_shift, bool, "half_shift")
        arguments.settle(
            self, k=arguments.integer(self.k, "the index of a periodic function", 0, generators.MAX_INDEX)
        )

    def as_function(self) -> Function:
        return generators.periodic(self.k, half_shift=self.half_shift) if self.k else Function() + 1


@final
@frozen(repr=False, eq=False)
class Term(Part):
    """One term of a function: the product of its four fields."""

    coefficient: Constant = field(converter=_constant)
    rational: BaxterQ | QSum | Pole
    xi: Xi
    periodic: Periodic

    def __attrs_post_init__(self) -> None:
        if not isinstance(self.rational, BaxterQ | QSum | Pole):
            raise InputError(
                f"the rational factor must be a BaxterQ, a QSum or a Pole, got {self.rational!r}"
            )
        arguments.instance(self.xi, Xi, "the xi-term")
        arguments.instance(self.periodic, Periodic, "the periodic factor")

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
        yield coefficient, arguments.unchecked(QSum, word=Word(*weights))


@computation()
def terms(f: AnyFunction) -> tuple[Term, ...]:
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
