"""Sums of (periodic function) x (xi word) x (rational function of t), over any space of polynomials.

A pole lies at a zero of s_c = t + 1/2 + c, for an integer c that is called its centre. The xi obey
xi_{a,A}(t) = xi_{a,A}(t + 1) + xi_A(t + 1) / s_0^a.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Generic, NamedTuple, TypeAlias, TypeVar

from qscalg._kernels.gmp import mpq
from qscalg.calculus.baxter import Baxter
from qscalg.rings.series import EXACT, Series, binomial_coefficient
from qscalg.rings.words import Indices

E = TypeVar("E")
V = TypeVar("V")

LEFT, RIGHT = 0, -1
"""The centres of the poles at t = -1/2 and t = 1/2."""


class Label(NamedTuple):
    """xi_word(t) times P_period(t + 1/2), or times P_{-period}(t) if that is negative, where P_0 = 1."""

    period: int = 0
    word: Indices = ()


PLAIN = Label()


class RationalFunction(NamedTuple, Generic[E, V]):
    polynomial: V
    poles: dict[int, Series[E]]
    """By centre c, a polynomial in 1/s_c."""


Element: TypeAlias = dict[Label, RationalFunction[E, V]]

Multiple: TypeAlias = tuple[Label, Series[E], int, RationalFunction[E, V]]
"""A label, a Laurent polynomial in s_c, the centre c, and a rational function: all multiplied."""


class Calculus(Generic[E, V]):
    """Sums, shifts and multiples of elements. Every result is in partial fractions, without zero terms."""

    def __init__(self, baxter: Baxter[E, V]) -> None:
        self.baxter, self.space = baxter, baxter.space
        self.ring, self.series = baxter.ring, baxter.series

    def polynomial(self, value: V, label: Label = PLAIN) -> Element[E, V]:
        return {} if self.space.is_zero(value) else {label: RationalFunction(value, {})}

    def moved(self, f: V, by: int) -> V:
        """The polynomial f(t + by)."""
        if by < 0:
            return self.baxter.mirror(self.moved(self.baxter.mirror(f), -by))
        for _ in range(by):
            f = self.space.settle(self.space.add(f, self.baxter.step(f)))
        return f

    def recentred(self, series: Series[E], distance: int | mpq, stop: int = EXACT) -> Series[E]:
        """A Laurent polynomial in s + distance as a series in s. Poles need a stop."""
        pairs = []
        for power, c in series.terms.items():
            ks = range(min(stop, power + 1) if power >= 0 else stop)
            counts = (binomial_coefficient(power, k) for k in ks)
            terms = ((k, self.ring.of(count * mpq(distance) ** (power - k))) for k, count in zip(ks, counts))
            pairs.append((self.series.monomial(c), self.series.make(terms)))
        return self.series.dot(pairs, stop)

    def multiply(self, terms: list[tuple[Series[E], V]], centre: int) -> tuple[V, Series[E]]:
        """The sum of (Laurent polynomial in s_centre) times polynomial, as polynomial part and poles."""
        baxter, series = self.baxter, self.series
        if centre < 0:
            polynomial, poles = self.multiply(
                [(series.mirror(x), baxter.mirror(f)) for x, f in terms], -1 - centre
            )
            return baxter.mirror(polynomial), series.mirror(poles)
        polynomial, poles = baxter.multiply((x, self.moved(f, -centre)) for x, f in terms)
        return self.moved(polynomial, centre), poles

    def taylor(self, f: V, centre: int, length: int) -> Series[E]:
        """The polynomial f as a series in s_centre, for the centre LEFT or RIGHT."""
        if centre == LEFT:
            return self.baxter.taylor_by_sums(f, length)
        return self.series.mirror(self.baxter.taylor_by_sums(self.baxter.mirror(f), length))

    def _total(self, products: list[tuple[Series[E], int, RationalFunction[E, V]]]) -> RationalFunction[E, V]:
        series = self.series
        polynomials: dict[int, list[tuple[Series[E], V]]] = {}
        laurents: dict[int, list[tuple[Series[E], Series[E]]]] = {}
        for factor, centre, (polynomial, poles) in products:
            constant = list(factor.terms) == [0]
            polynomials.setdefault(LEFT if constant else centre, []).append((factor, polynomial))
            for other, pole in poles.items():
                if other == centre or constant:
                    laurents.setdefault(other, []).append((factor, pole))
                    continue
                below = factor.poles()
                above = self.recentred(series.subtract(factor, below), centre - other)
                at_other = series.dot([(self.recentred(below, centre - other, -pole.valuation), pole)])
                laurents.setdefault(other, []).extend([(above, pole), (series.one, at_other.poles())])
                if below.terms:
                    at_centre = series.dot([(self.recentred(pole, other - centre, -below.valuation), below)])
                    laurents.setdefault(centre, []).append((series.one, at_centre.poles()))
        for centre, pairs in laurents.items():
            polynomials.setdefault(centre, []).append((series.dot(pairs), self.baxter.one))
        parts = {centre: self.multiply(terms, centre) for centre, terms in polynomials.items()}
        total = self.space.add(*(polynomial for polynomial, _ in parts.values()))
        return RationalFunction(
            self.space.settle(total), {c: poles for c, (_, poles) in parts.items() if poles.terms}
        )

    def total(self, products: Iterable[Multiple[E, V]]) -> Element[E, V]:
        by_label: dict[Label, list[tuple[Series[E], int, RationalFunction[E, V]]]] = {}
        for label, factor, centre, rational in products:
            if factor.terms:
                by_label.setdefault(label, []).append((factor, centre, rational))
        totals = ((label, self._total(terms)) for label, terms in by_label.items())
        return {label: x for label, x in totals if x.poles or not self.space.is_zero(x.polynomial)}

    def combine(self, terms: Iterable[tuple[Series[E], int, Element[E, V]]]) -> Element[E, V]:
        """The sum of (Laurent polynomial in s_centre) times element."""
        return self.total((label, x, centre, part) for x, centre, f in terms for label, part in f.items())

    def add(self, *elements: Element[E, V]) -> Element[E, V]:
        return self.combine((self.series.one, LEFT, f) for f in elements)

    def subtract(self, f: Element[E, V], g: Element[E, V]) -> Element[E, V]:
        return self.combine([(self.series.one, LEFT, f), (self.series.minus_one, LEFT, g)])

    def scale(self, scalar: E, f: Element[E, V]) -> Element[E, V]:
        return self.combine([(self.series.monomial(scalar), LEFT, f)])

    def shift(self, f: Element[E, V], direction: int) -> Element[E, V]:
        """f(t + direction), for a direction of 1 or -1."""
        products: list[Multiple[E, V]] = []
        for (period, word), (polynomial, poles) in f.items():
            moved = RationalFunction(
                self.moved(polynomial, direction), {c + direction: x for c, x in poles.items()}
            )
            for cut in range(len(word) + 1 if direction > 0 else min(len(word) + 1, 2)):
                sign = self.series.minus_one if direction > 0 and cut % 2 else self.series.one
                centre = LEFT if direction > 0 else RIGHT
                products.append((Label(period, word[cut:]), sign.shifted(-sum(word[:cut])), centre, moved))
        return self.total(products)

    def nabla(self, f: Element[E, V]) -> Element[E, V]:
        return self.subtract(f, self.shift(f, 1))

    def operator(self, f: Element[E, V]) -> Element[E, V]:
        """B_S f = S(S+1) f + s_0^2 (f - f(t + 1)) + s_{-1}^2 (f - f(t - 1))"""
        square, minus_square = self.series.one.shifted(2), self.series.minus_one.shifted(2)
        casimir = self.series.monomial(self.ring.multiply(self.space.linear(1, 0), self.space.linear(1, 1)))
        sides = [(square, LEFT, f), (minus_square, LEFT, self.shift(f, 1))]
        sides += [(square, RIGHT, f), (minus_square, RIGHT, self.shift(f, -1))]
        return self.combine([(casimir, LEFT, f), *sides])
