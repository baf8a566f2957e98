"""Laurent series over a ring, which know where they are cut off."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from math import comb
from typing import Any, Generic, TypeVar

from attrs import frozen

from qscalg._kernels.gmp import mpq
from qscalg._kernels.graded import convolve
from qscalg.rings.ring import Coefficient, Ring, sum_of_products
from qscalg.runs.records import Layout

E = TypeVar("E")

EXACT = 1 << 40
"""The ``stop`` of a Laurent polynomial."""


def binomial_coefficient(top: int, count: int) -> int:
    """The coefficient of t^count in (1 + t)^top, for a top of either sign."""
    return comb(top, count) if top >= 0 else (-1) ** count * comb(count - top - 1, count)


@frozen(eq=False)
class Series(Generic[E]):
    """The sum of terms[k] t^k + O(t^stop). Exponents rise, and no coefficient is zero.

    ``series[k]`` is the coefficient of t^k. Past the cut-off that is an error, never a zero.
    """

    ring: Ring[E]
    terms: dict[int, E]
    stop: int = EXACT

    @staticmethod
    def of(ring: Ring[E], terms: Iterable[tuple[int, E]] = (), stop: int = EXACT) -> Series[E]:
        kept = {k: c for k, c in terms if k < stop and not ring.is_zero(c)}
        return Series(ring, {k: kept[k] for k in sorted(kept)}, stop)

    @staticmethod
    def power(ring: Ring[E], exponent: int) -> Series[E]:
        """t^exponent"""
        return Series(ring, {exponent: ring.one})

    @staticmethod
    def monomial(coefficient: Coefficient[E], exponent: int = 0) -> Series[E]:
        return Series(coefficient.ring, {exponent: coefficient.value} if coefficient else {})

    @property
    def valuation(self) -> int:
        return next(iter(self.terms), self.stop)

    def __bool__(self) -> bool:
        return bool(self.terms)

    def __getitem__(self, exponent: int) -> Coefficient[E]:
        if exponent >= self.stop:
            raise IndexError(f"the coefficient of t^{exponent} in a series cut off at t^{self.stop}")
        return Coefficient(self.ring, self.terms.get(exponent, self.ring.zero))

    def items(self) -> list[tuple[int, Coefficient[E]]]:
        return [(k, Coefficient(self.ring, c)) for k, c in self.terms.items()]

    def _merged(self, other: Series[E], both: Callable[[E, E], E], alone: Callable[[E], E]) -> Series[E]:
        terms, stop = dict(self.terms), min(self.stop, other.stop)
        for k, c in other.terms.items():
            if k < stop:
                terms[k] = both(terms[k], c) if k in terms else alone(c)
        return Series.of(self.ring, terms.items(), stop)

    def __add__(self, other: Series[E]) -> Series[E]:
        return self._merged(other, self.ring.add, lambda c: c)

    def __sub__(self, other: Series[E]) -> Series[E]:
        return self._merged(other, self.ring.subtract, self.ring.negate)

    def __neg__(self) -> Series[E]:
        return Series(self.ring, {k: self.ring.negate(c) for k, c in self.terms.items()}, self.stop)

    def __mul__(self, other: Series[E] | Coefficient[E] | int | mpq) -> Series[E]:
        factor = other if isinstance(other, Series) else Series.monomial(self.ring(other))
        return series_dot(self.ring, [(self, factor)])

    def __rmul__(self, other: Coefficient[E] | int | mpq) -> Series[E]:
        return self * other

    def reciprocal(self) -> Series[E]:
        """1/f, for a series that starts at t^0 and is cut off."""
        first = 1 / self[0]
        found = [first]
        for n in range(1, self.stop):
            found.append(-first * sum_of_products(self.ring, [(self[n - k], x) for k, x in enumerate(found)]))
        return Series.of(self.ring, enumerate(x.value for x in found), self.stop)

    def cut(self, stop: int) -> Series[E]:
        return Series(self.ring, {k: c for k, c in self.terms.items() if k < stop}, min(stop, self.stop))

    def poles(self) -> Series[E]:
        return Series(self.ring, {k: c for k, c in self.terms.items() if k < 0})

    def shifted(self, by: int) -> Series[E]:
        """The series times t^by."""
        stop = EXACT if self.stop == EXACT else self.stop + by
        return Series(self.ring, {k + by: c for k, c in self.terms.items()}, stop)

    def mirror(self, sign: int = 1) -> Series[E]:
        """sign * f(-t)"""
        negate, odd = self.ring.negate, sign > 0
        return Series(
            self.ring, {k: negate(c) if k % 2 == odd else c for k, c in self.terms.items()}, self.stop
        )

    def reflected(self, sign: int = 1) -> Series[E]:
        """The mirror image with its coefficients conjugated."""
        ring, image = self.ring, self.mirror(sign)
        return (
            image
            if ring.is_real
            else Series(ring, {k: ring.conjugate(c) for k, c in image.terms.items()}, self.stop)
        )

    def recentred(self, distance: int | mpq, stop: int = EXACT) -> Series[E]:
        """A Laurent polynomial in t + distance as a series in t. Poles need a stop."""
        ring, pairs = self.ring, []
        for power, c in self.terms.items():
            ks = range(min(stop, power + 1) if power >= 0 else stop)
            terms = ((k, ring.of(binomial_coefficient(power, k) * mpq(distance) ** (power - k))) for k in ks)
            pairs.append((Series(ring, {0: c}), Series.of(ring, terms)))
        return series_dot(ring, pairs, stop)


def series_dot(ring: Ring[E], pairs: Iterable[tuple[Series[E], Series[E]]], stop: int = EXACT) -> Series[E]:
    """The sum of the products, up to t^stop or as far as it is known."""
    factors = []
    low, high = EXACT, -EXACT
    for x, y in pairs:
        if x.stop < EXACT:
            stop = min(stop, x.stop + y.valuation if y.valuation < EXACT else stop)
        if y.stop < EXACT:
            stop = min(stop, y.stop + x.valuation if x.valuation < EXACT else stop)
        if x.terms and y.terms:
            factors.append((x.terms, y.terms))
            low = min(low, next(iter(x.terms)) + next(iter(y.terms)))
            high = max(high, next(reversed(x.terms)) + next(reversed(y.terms)))
    terms = {}
    for exponent, xs, ys in convolve(factors, low, min(stop, high + 1)):
        if not ring.is_zero(total := ring.dot(xs, ys)):
            terms[exponent] = total
    return Series(ring, terms, stop)


class SeriesRing(Ring[Series[E]]):
    """Series as the coefficients of something else."""

    def __init__(self, base: Ring[E]) -> None:
        self.base = base
        super().__init__()

    def of(self, value: mpq) -> Series[E]:
        return Series.monomial(self.base(value))

    def dot(self, xs: list[Series[E]], ys: list[Series[E]]) -> Series[E]:
        return series_dot(self.base, zip(xs, ys))

    def add(self, x: Series[E], y: Series[E]) -> Series[E]:
        return x + y

    def is_zero(self, x: Series[E]) -> bool:
        return not x and x.stop == EXACT


def series_layout(ring: Ring[Any]) -> Layout:
    """How a checkpoint holds series over a ring, and series of such series."""

    def depth(over: Ring[Any]) -> int:
        return 1 + depth(over.base) if isinstance(over, SeriesRing) else 0

    while isinstance(ring, SeriesRing):
        ring = ring.base
    rings = [ring, inner := SeriesRing(ring), SeriesRing(inner)]
    return Layout(
        "series",
        Series,
        lambda x: (depth(x.ring), x.terms, x.stop),
        lambda level, terms, stop: Series(rings[level], terms, stop),
    )
