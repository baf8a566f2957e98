"""Put an integer in place of the symbolic spin."""

from qscalg._kernels.gmp import mpq
from qscalg._kernels.rational import Vector
from qscalg._kernels.sparse import Sparse
from qscalg.errors import PoleError
from qscalg.rings.letters import nested_values
from qscalg.rings.space import Index
from qscalg.rings.spin import formal
from qscalg.rings.spin.constants import RING, SPIN_CACHES, from_terms, single, slot, substitute
from qscalg.rings.spin.names import BASICS, FRACTION, SLOT, SLOTS, UNIT, UNITS, WORD, WORDS, Letters, Point


@SPIN_CACHES.recent(1 << 10)
def _basic_values(number: int, spin: int) -> Vector:
    """The basic at j = S, S - 1, ..., 1, with zero at a pole."""
    return Vector(BASICS[number].values(spin)[::-1])


def word_values(words: list[Letters], spin: int) -> list[mpq]:
    """The sums <W>."""
    return nested_values(words, BASICS.__getitem__, spin, strict=True)


@SPIN_CACHES.recent(1 << 12)
def _ket_values(word: Letters, spin: int) -> Vector:
    if not word:
        return Vector([mpq(1)] * spin)
    return _ket_values(word[1:], spin).times(_basic_values(word[0], spin)).tails().window(1, spin).reduced()


@SPIN_CACHES.recent(1 << 10)
def _fraction_value(number: int, spin: int) -> Sparse:
    basic = BASICS[number]
    if basic.power < 0 and basic.offset == spin:
        raise PoleError(f"a coefficient has a pole at S = {spin}")
    return single((spin - basic.offset) ** basic.power)


def _unit_value(number: int, spin: int) -> Sparse | None:
    unit = UNITS[number]
    return single((-1) ** spin, unit=UNITS.number(unit._replace(signed=False))) if unit.signed else None


def coefficients(x: Sparse, spin: int) -> Sparse:
    """Specialise the coefficients, and leave the terms of a sequence as they are."""
    x = substitute(x, (FRACTION,), lambda number: _fraction_value(number, spin) if number else None)
    x = substitute(x, (UNIT,), lambda number: _unit_value(number, spin))
    numbers = list(x.numbers(WORD) - {0})
    values = dict(zip(numbers, word_values([WORDS[number] for number in numbers], spin)))
    return substitute(x, (WORD,), lambda number: single(values[number]) if number else None)


def _slot_value(number: int, spin: int) -> Sparse | None:
    value = SLOTS[number]
    if isinstance(value, Point):
        if value.place is None or not value.place.from_spin:
            return None
        return slot(Point(Index(n))) if (n := value.place.at(spin)) >= 0 else RING.zero
    entries = _ket_values(value.word, spin).times(_basic_values(value.basic, spin)).entries()
    return from_terms(((SLOTS.number(Point(Index(n))), 0, 0, 0), c) for n, c in enumerate(entries))


def sequence(x: Sparse, spin: int) -> Sparse:
    """A constant or a sequence in normal form; a sequence comes out as explicit entries."""
    return substitute(coefficients(x, spin), (SLOT,), lambda number: _slot_value(number, spin))


def weight(x: Sparse, spin: int) -> Sparse:
    """A formula without sums, which stays a formula in j."""

    def image(number: int) -> Sparse:
        basic = BASICS[formal.term_of(number).basic]
        return formal.basic_term(basic._replace(slope=0, offset=basic.offset + basic.slope * spin))

    return substitute(coefficients(x, spin), (SLOT,), image)
