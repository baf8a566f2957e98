"""Weights, which are functions of a summation index j, and words, which are lists of them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import ClassVar, final, overload

from attrs import frozen

from qscalg._kernels.gmp import mpq
from qscalg._kernels.sparse import Sparse
from qscalg._support import arguments
from qscalg._support.arithmetic import coerce
from qscalg._support.computation import computation
from qscalg._support.notation import tree
from qscalg._support.notation.dialects import Printable, holds_from, notation_of
from qscalg.algebra.constants import Constant, Scalar, linear_form
from qscalg.algebra.normal_form import Pieces, Shape, only, whole
from qscalg.algebra.symbolic import Divisible, lift, pieces_of
from qscalg.errors import InputError, OutsideClassError, PoleError
from qscalg.rings.letters import Basic
from qscalg.rings.spin import factoring, formal, notation, sequences, specialise
from qscalg.rings.spin.constants import at_even_spin
from qscalg.rings.spin.names import BASICS, SLOT, KetTerm, Point
from qscalg.rings.zeta.value import ZetaValue
from qscalg.sums.combinations import AnySums


def basics_of(weight: Sparse) -> list[Basic]:
    return [BASICS[formal.term_of(number).basic] for number in weight.numbers(SLOT)]


@final
@frozen(repr=False, eq=False, getstate_setstate=False)
class Weight(Divisible[Constant | AnySums | ZetaValue]):
    """A rational function of j and S, plus (-1)^j times another.

    Build one from :data:`j`, :data:`sign` and constants. The normal form is partial fractions in j. The
    paper's canonical weights are the powers of ``1/j``, ``1/(S+1-j)`` and ``1/(2*S+1-j)``, with or without
    :data:`sign`; sums over polynomial weights and displaced poles reduce to sums over those.

    >>> sign / (j * (2*S + 1 - j)) * (2*S + 1)
    (-1)^j/j + (-1)^j/(2 S + 1 - j)
    """

    _one: ClassVar[KetTerm | Point] = KetTerm(0, ())

    @classmethod
    def _coerce(cls, value: object) -> Weight | None:
        if (constant := coerce(Constant, value)) is not None:
            return lift(cls, lambda _, x: whole(only(x) * formal.ONES), constant)
        return value if isinstance(value, Weight) else None

    @staticmethod
    def _admits(shape: Shape, value: KetTerm | Point) -> bool:
        return isinstance(value, KetTerm) and not value.word

    @staticmethod
    def _specialised(x: Sparse, spin: int) -> Sparse:
        return specialise.weight(x, spin)

    def _times(self, other: Weight) -> Weight:
        return lift(type(self), lambda _, x, y: whole(formal.product(only(x), only(y))), self, other)

    def _reciprocal(self) -> Weight:
        def invert(_: int | None, data: Pieces) -> Pieces:
            terms = [
                (BASICS[t.basic], c)
                for t, c in notation.by_slot(only(data)).items()
                if isinstance(t, KetTerm)
            ]
            signs = {basic.alternating for basic, _ in terms}
            if len(signs) > 1:
                raise OutsideClassError(
                    f"cannot divide by {self}: only some of its terms have the factor (-1)^j"
                )
            constant, roots = factoring.reciprocal(terms, self)
            result = constant * (formal.ALTERNATING if True in signs else formal.ONES)
            for (slope, offset), power in roots.items():
                if slope.denominator > 1:
                    raise OutsideClassError(
                        f"cannot divide by {self}: a pole must lie at j = k*S + b with an integer k"
                    )
                result = formal.product(result, formal.power_of(int(slope), offset, power))
            return whole(result)

        return lift(type(self), invert, self)

    @computation()
    def _notation(self) -> tree.Node:
        return notation.sequence_notation(only(pieces_of(self)))

    def shifted(self, step: int) -> Weight:
        """The weight w(j + step)."""
        count = arguments.integer(step, "the step", -100, 100)
        return lift(type(self), lambda _, x: whole(formal.shift(only(x), count)), self)

    def at(self, point: Scalar) -> Constant:
        """The value at j = a S + b.

        >>> (1 / j).at(S + 1)
        1/(S + 1)
        """
        slope, offset = linear_form(point, "the argument of a weight")

        def value(spin: int | None, data: Pieces) -> Pieces:
            a, b = (slope, offset) if spin is None else (mpq(0), slope * spin + offset)
            for basic in basics_of(only(data)):
                if basic.power < 0 and (mpq(basic.slope), basic.offset) == (a, b):
                    raise PoleError(f"the weight {self} has a pole at j = {point}")
                if basic.alternating and a.denominator * b.denominator > 1:
                    raise InputError(f"(-1)^j has no value at j = {point}; take an integer")
            return whole(at_even_spin(sequences.weight_at(only(data), a, b)))

        return lift(Constant, value, self)


with computation():
    j = Weight(whole(formal.basic_term(Basic(1))))
    """The summation index, the paper's bullet."""

sign = Weight(whole(formal.ALTERNATING))
"""The weight (-1)^j."""


@final
@frozen(repr=False, init=False)
class Word(Printable, Sequence[Weight]):
    """A sequence of weights, outermost first. A word among the arguments is spliced in.

    >>> Word(1 / j, Word(sign, 2))
    [1/j, (-1)^j, 2]
    >>> Word(1 / j, sign)[1:] + Word(j)
    [(-1)^j, j]
    """

    weights: tuple[Weight, ...]

    def __init__(self, *weights: Weight | Word | Scalar) -> None:
        flat: list[Weight] = []
        for each in weights:
            if isinstance(each, Word):
                flat += each.weights
            elif (weight := coerce(Weight, each)) is not None:
                flat.append(weight)
            else:
                raise InputError(f"a word is made of weights, which are built from j and sign; got {each!r}")
        object.__setattr__(self, "weights", tuple(flat))

    def __len__(self) -> int:
        return len(self.weights)

    @overload
    def __getitem__(self, place: int) -> Weight: ...
    @overload
    def __getitem__(self, place: slice) -> Word: ...
    def __getitem__(self, place: int | slice) -> Weight | Word:
        return Word(*self.weights[place]) if isinstance(place, slice) else self.weights[place]

    def __add__(self, other: Word) -> Word:
        return Word(self, other) if isinstance(other, Word) else NotImplemented

    def _holds_from(self) -> int:
        return holds_from(*self)

    def __iter__(self) -> Iterator[Weight]:
        return iter(self.weights)

    def _notation(self) -> tree.Node:
        return tree.listed(map(notation_of, self))
