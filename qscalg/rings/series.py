"""Laurent series over a ring, which know where they are cut off."""

from __future__ import annotations

from collections.abc import Iterable
from math import comb
from typing import Generic, TypeVar

from attrs import frozen

from qscalg._kernels.graded import convolve
from qscalg.rings.ring import Ring

E = TypeVar("E")

EXACT = 1 << 40
"""The ``stop`` of a Laurent polynomial."""


def binomial_coefficient(top: int, count: int) -> int:
    """The coefficient of t^count in (1 + t)^top, for a top of either sign."""
    return comb(top, count) if top >= 0 else (-1) ** count * comb(count - top - 1, count)


@frozen
class Series(Generic[E]):
    """The sum of terms[k] t^k + O(t^stop). Exponents rise, and no coefficient is zero."""

    terms: dict[int, E]
    stop: int = EXACT

    @property
    def valuation(self) -> int:
        return next(iter(self.terms), self.stop)

    def cut(self, stop: int) -> Series[E]:
        return Series({k: c for k, c in self.terms.items() if k < stop}, min(stop, self.stop))

    def poles(self) -> Series[E]:
        return Series(self.cut(0).terms)

    def shifted(self, by: int) -> Series[E]:
        """The series times t^by."""
        stop = EXACT if self.stop == EXACT else self.stop + by
        return Series({k + by: c for k, c in self.terms.items()}, stop)


class SeriesRing(Generic[E]):
    """Arithmetic on series. Asking for a coefficient past the cut-off is an error, never a zero."""

    def __init__(self, ring: Ring[E]) -> None:
        self.ring = ring
        self.zero: Series[E] = Series({})
        self.one = Series({0: ring.one})
        self.minus_one = Series({0: ring.minus_one})

    def make(self, terms: Iterable[tuple[int, E]], stop: int = EXACT) -> Series[E]:
        kept = {k: c for k, c in terms if k < stop and not self.ring.is_zero(c)}
        return Series({k: kept[k] for k in sorted(kept)}, stop)

    def monomial(self, coefficient: E, exponent: int = 0) -> Series[E]:
        return self.make([(exponent, coefficient)])

    def coefficient(self, series: Series[E], exponent: int) -> E:
        if exponent >= series.stop:
            raise IndexError(f"the coefficient of t^{exponent} in a series cut off at t^{series.stop}")
        return series.terms.get(exponent, self.ring.zero)

    def dot(self, pairs: Iterable[tuple[Series[E], Series[E]]], stop: int = EXACT) -> Series[E]:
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
            if not self.ring.is_zero(total := self.ring.dot(xs, ys)):
                terms[exponent] = total
        return Series(terms, stop)

    def add(self, *terms: Series[E]) -> Series[E]:
        return self.dot((self.one, term) for term in terms)

    def subtract(self, x: Series[E], y: Series[E]) -> Series[E]:
        return self.dot([(self.one, x), (self.minus_one, y)])

    def scale(self, scalar: E, series: Series[E]) -> Series[E]:
        return self.dot([(self.monomial(scalar), series)])

    def mirror(self, series: Series[E], sign: int = 1) -> Series[E]:
        """sign * f(-t)"""
        flipped = 1 if sign > 0 else 0
        terms = {k: self.ring.negate(c) if k % 2 == flipped else c for k, c in series.terms.items()}
        return Series(terms, series.stop)
