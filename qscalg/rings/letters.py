"""The letters of every nested sum in qscalg, their products, and the values of words in them.

Harmonic sums and the paper's sums <W> are words in the same letters. They differ in their nesting alone:
the indices of a harmonic sum may be equal, and those of <W> may not.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Sequence
from typing import NamedTuple, TypeVar

from qscalg._kernels.gmp import mpq
from qscalg._kernels.rational import Vector, nested_sums
from qscalg.rings.series import binomial_coefficient
from qscalg.rings.space import Index

L = TypeVar("L", bound=Hashable)


class Basic(NamedTuple):
    """(j - slope * S - offset)^power, times (-1)^j if alternating. Only a pole has a slope or an offset."""

    power: int = 0
    slope: int = 0
    offset: mpq = mpq(0)
    alternating: bool = False

    @property
    def displacement(self) -> int:
        """How far a pole lies from its canonical place: 1/j, 1/(S + 1 - j), 1/(2S + 1 - j) and so on."""
        floor = int(self.offset.numerator // self.offset.denominator)
        return floor - (self.slope > 0 and self.offset == floor)

    @property
    def pole(self) -> Index | None:
        """Where a pole lies on 1 <= j <= S, as an index n."""
        if self.power >= 0 or self.offset.denominator > 1:
            return None
        if self.slope == 0 and self.offset >= 1:
            return Index(-int(self.offset), from_spin=True)
        return Index(-int(self.offset)) if self.slope == 1 and self.offset <= 0 else None

    @property
    def harmonic_index(self) -> int | None:
        """The inverse of :func:`harmonic_letter`, if this is such a letter."""
        if self.power >= 0 or self.slope or self.offset:
            return None
        return self.power if self.alternating else -self.power

    def values(self, spin: int) -> list[mpq]:
        """The values at j = 1, 2, ..., S, with zero at a pole."""
        bases = enumerate((j - self.slope * spin - self.offset for j in range(1, spin + 1)), 1)
        powers = ((j, base**self.power if base or not self.power else base) for j, base in bases)
        return [-value if self.alternating and j % 2 else value for j, value in powers]


def harmonic_letter(index: int) -> Basic:
    """sign(index)^j / j^|index|"""
    return Basic(-abs(index), alternating=index < 0)


class LinearPower(NamedTuple):
    """(spin * S + constant)^power"""

    spin: int
    constant: mpq
    power: int


def partial_fractions(a: Basic, b: Basic) -> Iterator[tuple[Basic, int, LinearPower]]:
    """The product of two basics, as basics each with the two factors of its coefficient."""
    alternating = a.alternating != b.alternating
    if (a.slope, a.offset) == (b.slope, b.offset):
        yield Basic(a.power + b.power, a.slope, a.offset, alternating), 1, LinearPower(0, mpq(1), 0)
        return
    for pole, other in ((a, b), (b, a)):
        for i in range(-pole.power if other.power < 0 else min(-pole.power, other.power + 1)):
            distance = LinearPower(pole.slope - other.slope, pole.offset - other.offset, other.power - i)
            basic = Basic(pole.power + i, pole.slope, pole.offset, alternating)
            yield basic, binomial_coefficient(other.power, i), distance
        for i in range(pole.power + other.power + 1 if pole.power < 0 else 0):
            basic = Basic(pole.power + other.power - i, alternating=alternating)
            yield basic, binomial_coefficient(pole.power, i), LinearPower(-pole.slope, -pole.offset, i)


def letter_product(a: Basic, b: Basic) -> list[tuple[Basic, mpq]]:
    """The product of two basics that do not involve S."""
    return [(basic, c * x.constant**x.power) for basic, c, x in partial_fractions(a, b)]


def nested_values(
    words: Sequence[Sequence[L]], letter: Callable[[L], Basic], spin: int, *, strict: bool
) -> list[mpq]:
    """For each word, the sum of w_1(j_1) w_2(j_2) ... over S >= j_1 > j_2 > ... > 0, or with >= for >."""
    places = {name: place for place, name in enumerate({name for word in words for name in word})}
    vectors = [Vector(letter(name).values(spin)) for name in places]
    return nested_sums([[places[name] for name in word] for word in words], vectors, strict)
