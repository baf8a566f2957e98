"""The factors of a term, and the numbers under which the sparse kernel knows them.

The numbers differ from one process to the next, and nothing stores them.
"""

import threading
from collections.abc import Hashable
from typing import Generic, NamedTuple, TypeAlias, TypeVar

from qscalg._kernels.gmp import mpq
from qscalg.rings.space import Index
from qscalg.rings.zeta.reduction import Monomial

T = TypeVar("T", bound=Hashable)

SLOT, WORD, FRACTION, UNIT = range(4)
"""The fields of a key: a term of a sequence, a sum <W>, a rational function of S, and a number."""


class Names(Generic[T]):
    def __init__(self, one: T) -> None:
        self._values = [one]
        self._numbers = {one: 0}
        self._lock = threading.Lock()

    def __getitem__(self, number: int) -> T:
        return self._values[number]

    def number(self, value: T) -> int:
        if value not in self._numbers:
            with self._lock:
                self._values.append(value)
                self._numbers.setdefault(value, len(self._values) - 1)
        return self._numbers[value]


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


Letters: TypeAlias = tuple[int, ...]
"""Numbers of basics, each a pole at its canonical place, outermost first."""


class KetTerm(NamedTuple):
    """The sequence basic(j) |word>_j on 1 <= j <= S, with zero in place of a pole."""

    basic: int
    word: Letters


class Point(NamedTuple):
    """The sum <word> placed at one index, or with no index as a scalar. It is not yet in normal form."""

    place: Index | None
    word: Letters = ()


class Unit(NamedTuple):
    """A product of zeta values, times i if imaginary, times (-1)^S if signed."""

    zetas: Monomial = ()
    imaginary: bool = False
    signed: bool = False


BASICS = Names(Basic())
"""These serve as weights in j, and with no slope and no sign as the rational functions of S."""
WORDS: Names[Letters] = Names(())
UNITS = Names(Unit())
SLOTS: Names[KetTerm | Point] = Names(Point(None))
