"""An expression as combinations of sums, each times a power of the small variable of an expansion."""

from __future__ import annotations

from functools import reduce

from attrs import frozen
from flint import fmpq_poly

from qscalg._kernels.gmp import mpq
from qscalg.errors import InputError
from qscalg.formats.reading.expression import Expression, in_zetas, orders_in
from qscalg.formats.reading.machine import PLAIN, Linear, Setting, SumAt, TermKey, Terms
from qscalg.formats.reading.meaning import SPIN
from qscalg.formula.complex_spin.expansions import SeriesTerm
from qscalg.formula.complex_spin.series import Centre
from qscalg.formula.complex_spin.source import Continuable
from qscalg.rings.rationals import from_flint, to_flint
from qscalg.rings.words import Indices
from qscalg.runs.run import QUIET
from qscalg.sums.combinations import (
    HARMONIC_RING,
    HarmonicSums,
    Parts,
    binomial_sum,
    in_plain_sums,
    merged,
    sums_of,
)

_ONE = fmpq_poly([1])


@frozen
class _Quotient:
    """A rational function of the small variable."""

    top: fmpq_poly
    bottom: fmpq_poly = _ONE

    def __add__(self, other: _Quotient) -> _Quotient:
        common = self.bottom.gcd(other.bottom)
        left, right = self.bottom // common, other.bottom // common
        return _Quotient(self.top * right + other.top * left, self.bottom * right)

    def __mul__(self, other: _Quotient) -> _Quotient:
        return _Quotient(self.top * other.top, self.bottom * other.bottom)

    def __neg__(self) -> _Quotient:
        return _Quotient(-self.top, self.bottom)

    def __rtruediv__(self, numerator: int) -> _Quotient:
        return _Quotient(numerator * self.bottom, self.top)

    def __bool__(self) -> bool:
        return bool(self.top)

    def laurent(self, through: int) -> dict[int, mpq]:
        """By long division from the lowest power."""
        order = next(k for k, c in enumerate(self.bottom.coeffs()) if c)
        rest, bottom, terms = self.top, self.bottom.right_shift(order), {}
        for power in range(-order, through + 1):
            terms[power] = from_flint(c := rest[0] / bottom[0])
            rest = (rest - c * bottom).right_shift(1)
        return {power: c for power, c in terms.items() if c}


class _AboutCentre(Setting):
    """The sums are brought to the argument n, and stay letters."""

    most_terms = 1 << 30

    def __init__(self, around: Centre, sign: int, takes_decimals: bool) -> None:
        self._sign, self._takes_decimals = sign, takes_decimals
        self._spin = (
            1 / _Quotient(fmpq_poly([0, 1])) if isinstance(around, str) else _Quotient(fmpq_poly([around, 1]))
        )

    def number(self, value: mpq) -> _Quotient:
        return _Quotient(fmpq_poly([to_flint(value)]))

    def inexact(self, value: mpq | Indices) -> object:
        return (
            self.number(value) if self._takes_decimals and isinstance(value, mpq) else super().inexact(value)
        )

    def linear(self, x: Linear) -> _Quotient:
        return self.number(x.slope) * self._spin + self.number(x.shift)

    def sum(self, each: SumAt) -> Terms:
        """S_{a,A}(n) - S_{a,A}(n - 1) = sign(a)^n S_A(n) / n^|a|"""
        basis, (slope, shift), indices = each
        if slope != 1 or shift.denominator > 1 or basis not in ("harmonic", *["binomial"] * (not shift)):
            raise InputError(
                "an expansion takes harmonic sums of n plus an integer, and binomial sums of n; write it so"
            )
        terms: Terms = {
            TermKey(letters=(SumAt(basis, SPIN, indices),)) if indices else PLAIN: self.number(mpq(1))
        }
        for k in range(min(int(shift), 0) + 1, max(int(shift), 0) + 1) if indices else ():
            n = Linear(slope, mpq(k))
            sign = self.exponential(mpq(1 if indices[0] > 0 else -1), n) * self.number(shift / abs(shift))
            factor = reduce(_Quotient.__mul__, [1 / self.linear(n)] * abs(indices[0]), sign)
            for key, c in self.sum(SumAt(basis, n, indices[1:])).items():
                terms[key] = terms[key] + factor * c if key in terms else factor * c
        return terms

    def exponential(self, base: mpq, x: Linear) -> _Quotient:
        if abs(base) != 1 or max(x.slope.denominator, x.shift.denominator) > 1:
            raise InputError("an expansion takes no power with the spin in its exponent but (-1)^n")
        return self.number(base ** (int(x.slope * (self._sign < 0) + x.shift) % 2))

    def comparison(self, x: Linear) -> int:
        leading = x.slope or x.shift
        return (leading > 0) - (leading < 0)


def _in_harmonic(letter: object) -> Parts:
    if not isinstance(letter, SumAt):
        raise InputError("an expansion takes neither roots nor the imaginary unit; expand each part alone")
    return (
        {(): {letter.indices: mpq(1)}}
        if letter.basis == "harmonic"
        else in_plain_sums(binomial_sum(*letter.indices))
    )


def summands_of(
    expression: Expression, around: Centre, through: int, sign: int, takes_decimals: bool
) -> tuple[list[SeriesTerm], int]:
    """All that count through this power, and the number of loops."""
    orders = orders_in(expression, _AboutCentre(around, sign, takes_decimals), QUIET)
    groups: dict[tuple[int, int], list[Parts]] = {}
    for loop, key, quotient in ((loop, *term) for loop, order in enumerate(orders) for term in order.items()):
        sums = reduce(HARMONIC_RING.multiply, map(_in_harmonic, key.letters), HARMONIC_RING.one)
        weight = max(sum(map(abs, word)) for word in sums[()])
        poles = 0 if around in ("infinity", 0) else weight
        for power, c in quotient.laurent(through + poles).items():
            constant: Parts = {monomial: {(): x} for monomial, x in in_zetas([(key, c)]).items()}
            groups.setdefault((loop, power), []).append(HARMONIC_RING.multiply(constant, sums))
    totals = {key: merged(term for parts in group for term in parts.items()) for key, group in groups.items()}
    summands = [
        SeriesTerm(Continuable([sums_of(HarmonicSums, x)]), *key) for key, x in sorted(totals.items()) if x
    ]
    return summands, len(orders) - 1
