"""The factors of a term, and the numbers under which the sparse kernel knows them.

The numbers differ from one process to the next, and nothing stores them. A name that no combination uses any
longer is dropped together with the caches.
"""

from collections.abc import Hashable
from typing import NamedTuple, TypeAlias, TypeVar

from qscalg._support.computation import is_computing
from qscalg.rings.letters import Basic
from qscalg.rings.space import Index
from qscalg.rings.zeta.reduction import Monomial

T = TypeVar("T", bound=Hashable)

SLOT, WORD, FRACTION, UNIT = range(4)
"""The fields of a key: a term of a sequence, a sum <W>, a rational function of S, and a number."""


# The kernel has 31 bits for a number.
_NUMBERS = 1 << 31


class Names(dict[int, T]):
    """The values by number. Outside a sparse combination, a number lasts for one computation only."""

    def __init__(self, one: T) -> None:
        super().__init__({0: one})
        self._numbers = {one: 0}
        self._last = 0

    def number(self, value: T) -> int:
        assert is_computing(), "a number could be dropped before it is used"
        if (known := self._numbers.get(value)) is not None:
            return known
        while self._last in self:
            self._last = (self._last + 1) % _NUMBERS
        self[self._last] = value
        self._numbers[value] = self._last
        return self._last

    def keep(self, numbers: set[int]) -> None:
        """Drop every other name."""
        self._numbers = {self[number]: number for number in numbers | {0}}
        for number in self.keys() - numbers - {0}:
            del self[number]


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
