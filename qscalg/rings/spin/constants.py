"""The ring of coefficients: rational functions of S times sums <W> times zeta values and i.

A rational function is held in partial fractions, and the letters of W do not involve S, which makes the
sums harmonic sums of S (or their analogues with 1/(2j - 1)). So the list of terms is a normal form.
"""

from collections.abc import Iterator
from functools import cache
from math import comb

from qscalg._kernels.gmp import mpq
from qscalg._kernels.sparse import Algebra, Sparse
from qscalg.rings.ring import Ring
from qscalg.rings.series import binomial_coefficient
from qscalg.rings.spin.names import BASICS, SLOTS, UNIT, UNITS, WORDS, Basic, KetTerm, Point, Unit
from qscalg.rings.words import stuffle
from qscalg.rings.zeta.reduction import ZetaPolynomial, monomial_product

LinearPower = tuple[int | mpq, mpq, int]
"""(a, b, k) stands for (a S + b)^k."""


def partial_fractions(a: Basic, b: Basic) -> Iterator[tuple[Basic, int, LinearPower]]:
    """The product of two basics, as basics with their coefficients."""
    alternating = a.alternating != b.alternating
    if (a.slope, a.offset) == (b.slope, b.offset):
        yield Basic(a.power + b.power, a.slope, a.offset, alternating), 1, (0, mpq(1), 0)
        return
    for pole, other in ((a, b), (b, a)):
        for i in range(-pole.power if other.power < 0 else min(-pole.power, other.power + 1)):
            distance = (pole.slope - other.slope, pole.offset - other.offset, other.power - i)
            basic = Basic(pole.power + i, pole.slope, pole.offset, alternating)
            yield basic, binomial_coefficient(other.power, i), distance
        for i in range(pole.power + other.power + 1 if pole.power < 0 else 0):
            basic = Basic(pole.power + other.power - i, alternating=alternating)
            yield basic, binomial_coefficient(pole.power, i), (-pole.slope, -pole.offset, i)


@cache
def plain_product(a: int, b: int) -> list[tuple[int, mpq]]:
    """The product of two basics that do not involve S."""
    fractions = partial_fractions(BASICS[a], BASICS[b])
    return [(BASICS.number(basic), c * offset**power) for basic, c, (_, offset, power) in fractions]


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


@cache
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
SIGN = single(unit=UNITS.number(Unit(signed=True)))


@cache
def linear(spin: int | mpq, constant: int | mpq, power: int = 1) -> Sparse:
    """(spin * S + constant)^power"""
    spin, constant = mpq(spin), mpq(constant)
    if not spin:
        return single(constant**power)
    if power < 0:
        return single(spin**power, fraction=BASICS.number(Basic(power, 0, -constant / spin)))
    terms = ((k, comb(power, k) * spin**k * constant ** (power - k)) for k in range(power + 1))
    return from_terms(((0, 0, BASICS.number(Basic(k)), 0), c) for k, c in terms)


@cache
def imaginary_power(exponent: int) -> Sparse:
    return single(1 if exponent % 4 < 2 else -1, unit=UNITS.number(Unit(imaginary=bool(exponent % 2))))


def from_zetas(value: ZetaPolynomial) -> Sparse:
    return from_terms(((0, 0, 0, UNITS.number(Unit(monomial))), c) for monomial, c in value.items())


@cache
def _unsigned(number: int) -> Sparse | None:
    unit = UNITS[number]
    return single(unit=UNITS.number(unit._replace(signed=False))) if unit.signed else None


def at_even_spin(x: Sparse) -> Sparse:
    return substitute(x, (UNIT,), _unsigned)
