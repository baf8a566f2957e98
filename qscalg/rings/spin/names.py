"""The factors of a term, and the numbers under which the sparse kernel knows them.

The numbers differ from one process to the next, and nothing stores them. A name that no combination uses any
longer is dropped together with the caches.
"""

from collections.abc import Hashable
from typing import Generic, NamedTuple, TypeAlias, TypeVar

from qscalg._support.computation import is_computing
from qscalg.rings.letters import Basic
from qscalg.rings.space import Index
from qscalg.rings.zeta.reduction import Monomial

T = TypeVar("T", bound=Hashable)

SLOT, WORD, FRACTION, UNIT = range(4)
"""The fields of a key: a term of a sequence, a sum <W>, a rational function of S, and a number."""


# The kernel has 31 bits for a number.
_NUMBERS = 1 << 31


class Names(Generic[T]):
    """A number for each value. It may be held outside a sparse combination only within a computation."""

    def __init__(self, one: T) -> None:
        self._values = {0: one}
        self._numbers = {one: 0}
        self._last = 0

    def __len__(self) -> int:
        return len(self._values)

    def __getitem__(self, number: int) -> T:
        return self._values[number]

    def number(self, value: T) -> int:
        assert is_computing(), "a number could be dropped before it is used"
        if value not in self._numbers:
            while self._last in self._values:
                self._last = (self._last + 1) % _NUMBERS
            self._values[self._last] = value
            self._numbers[value] = self._last
        return self._numbers[value]

    def keep(self, numbers: set[int]) -> None:
        """Drop every other name."""
        values = {number: self._values[number] for number in numbers | {0}}
        self._numbers = {value: number for number, value in values.items()}
        self._values = values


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
