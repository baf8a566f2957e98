"""The ring of coefficients: rational functions of S times sums <W> times zeta values and i.

A rational function is held in partial fractions, and the letters of W do not involve S, which makes the
sums harmonic sums of S (or their analogues with 1/(2j - 1)). So the list of terms is a normal form.
"""

from math import comb

from qscalg._kernels.gmp import mpq
from qscalg._kernels.sparse import Algebra, Sparse
from qscalg._support.computation import CacheGroup, computation
from qscalg.rings.letters import Basic, letter_product
from qscalg.rings.ring import Ring
from qscalg.rings.spin.names import BASICS, SLOTS, UNIT, UNITS, WORDS, KetTerm, Point, Unit
from qscalg.rings.words import stuffle
from qscalg.rings.zeta.reduction import ZetaPolynomial, monomial_product


class _SpinCaches(CacheGroup):
    """Its size is the memory taken since it was last emptied, by combinations and by their names."""

    _before = 0

    def _footprint(self) -> int:
        return ALGEBRA.footprint() + 4 * (len(SLOTS) + len(WORDS) + len(BASICS) + len(UNITS))

    def size(self) -> int:
        now = self._footprint()
        self._before = min(self._before, now)
        return now - self._before

    def empty(self) -> None:
        super().empty()
        ALGEBRA.forget_products()
        slots, words, basics, units = ALGEBRA.numbers_in_use()
        basics.update(letter for number in words for letter in WORDS[number])
        for value in (SLOTS[number] for number in slots):
            basics.update((value.basic, *value.word) if isinstance(value, KetTerm) else value.word)
        SLOTS.keep(slots)
        WORDS.keep(words)
        UNITS.keep(units)
        BASICS.keep(basics)
        self._before = self._footprint()


SPIN_CACHES = _SpinCaches(limit=1 << 23)
"""Every cache whose keys or values hold numbers of names. The limit, in terms, is about 250 MB."""


@SPIN_CACHES.cache
def plain_product(a: int, b: int) -> list[tuple[int, mpq]]:
    """The product of two basics that do not involve S."""
    return [(BASICS.number(basic), c) for basic, c in letter_product(BASICS[a], BASICS[b])]


def _word_product(a: int, b: int) -> list[tuple[int, mpq]]:
    words = stuffle({WORDS[a]: mpq(1)}, {WORDS[b]: mpq(1)}, plain_product)
    return [(WORDS.number(word), c) for word, c in words.items()]


def _unit_product(a: int, b: int) -> list[tuple[int, mpq]]:
    x, y = UNITS[a], UNITS[b]
    unit = Unit(monomial_product(x.zetas, y.zetas), x.imaginary != y.imaginary, x.signed != y.signed)
    return [(UNITS.number(unit), mpq(-1 if x.imaginary and y.imaginary else 1))]


ALGEBRA = Algebra([_word_product, plain_product, _unit_product])
from_terms, substitute = ALGEBRA.from_terms, ALGEBRA.substitute


def single(value: mpq | int = 1, *, slot: int = 0, word: int = 0, fraction: int = 0, unit: int = 0) -> Sparse:
    return from_terms([((slot, word, fraction, unit), mpq(value))])


@SPIN_CACHES.cache
def slot(value: KetTerm | Point) -> Sparse:
    return single(slot=SLOTS.number(value))


class SpinRing(Ring[Sparse]):
    """Its operations also multiply a sequence by a constant, and add sequences."""

    def of(self, value: mpq) -> Sparse:
        return single(value)

    def dot(self, xs: list[Sparse], ys: list[Sparse]) -> Sparse:
        return ALGEBRA.dot(xs, ys)

    def is_zero(self, x: Sparse) -> bool:
        return not x

    def sum(self, terms: list[Sparse]) -> Sparse:
        return ALGEBRA.dot([self.one] * len(terms), terms)


RING = SpinRing()
with computation():
    SIGN = single(unit=UNITS.number(Unit(signed=True)))
    """(-1)^S"""


@SPIN_CACHES.cache
def linear(spin: int | mpq, constant: int | mpq, power: int = 1) -> Sparse:
    """(spin * S + constant)^power"""
    spin, constant = mpq(spin), mpq(constant)
    if not spin:
        return single(constant**power)
    if power < 0:
        return single(spin**power, fraction=BASICS.number(Basic(power, 0, -constant / spin)))
    terms = ((k, comb(power, k) * spin**k * constant ** (power - k)) for k in range(power + 1))
    return from_terms(((0, 0, BASICS.number(Basic(k)), 0), c) for k, c in terms)


@SPIN_CACHES.cache
def imaginary_power(exponent: int) -> Sparse:
    return single(1 if exponent % 4 < 2 else -1, unit=UNITS.number(Unit(imaginary=bool(exponent % 2))))


def from_zetas(value: ZetaPolynomial) -> Sparse:
    return from_terms(((0, 0, 0, UNITS.number(Unit(monomial))), c) for monomial, c in value.items())


@SPIN_CACHES.cache
def _unsigned(number: int) -> Sparse | None:
    unit = UNITS[number]
    return single(unit=UNITS.number(unit._replace(signed=False))) if unit.signed else None


def at_even_spin(x: Sparse) -> Sparse:
    return substitute(x, (UNIT,), _unsigned)
