"""Sums of (periodic function) x (xi word) x (rational function of t), over any space of polynomials.

A pole lies at a zero of s_c = t + 1/2 + c, for an integer c that is called its centre.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Generic, NamedTuple, TypeVar

from attrs import frozen

from qscalg.calculus.polynomials import LEFT, RIGHT, Polynomial, combination, multiply
from qscalg.rings.ring import Coefficient
from qscalg.rings.series import Series, series_dot
from qscalg.rings.space import Space
from qscalg.rings.words import Indices

E = TypeVar("E")
V = TypeVar("V")


class Label(NamedTuple):
    """xi_word(t) times P_period(t + 1/2), or times P_{-period}(t) if that is negative, where P_0 = 1."""

    period: int = 0
    word: Indices = ()


PLAIN = Label()


class RationalFunction(NamedTuple, Generic[E, V]):
    polynomial: Polynomial[E, V]
    poles: dict[int, Series[E]]
    """By centre c, a polynomial in 1/s_c."""

    def moved(self, by: int) -> RationalFunction[E, V]:
        """f(t + by)"""
        return RationalFunction(self.polynomial.moved(by), {c + by: x for c, x in self.poles.items()})


class Multiple(NamedTuple, Generic[E, V]):
    """The product of a label, a Laurent polynomial in s_centre, and a rational function."""

    label: Label
    factor: Series[E]
    centre: int
    rational: RationalFunction[E, V]


@frozen(eq=False)
class Element(Generic[E, V]):
    """An element of the paper's class, in partial fractions and without zero terms."""

    space: Space[E, V]
    parts: dict[Label, RationalFunction[E, V]]

    @staticmethod
    def of(polynomial: Polynomial[E, V], label: Label = PLAIN) -> Element[E, V]:
        return Element(polynomial.space, {label: RationalFunction(polynomial, {})} if polynomial else {})

    def __bool__(self) -> bool:
        return bool(self.parts)

    def times(self, factor: Series[E] | Coefficient[E] | int, centre: int = LEFT) -> Iterator[Multiple[E, V]]:
        """The product with a Laurent polynomial in s_centre, as terms for :func:`total`."""
        series = factor if isinstance(factor, Series) else Series.monomial(self.space.ring(factor))
        return (Multiple(label, series, centre, part) for label, part in self.parts.items())

    def __add__(self, other: Element[E, V]) -> Element[E, V]:
        return total(self.space, [*self.times(1), *other.times(1)]) if self else other

    def __sub__(self, other: Element[E, V]) -> Element[E, V]:
        return total(self.space, [*self.times(1), *other.times(-1)])

    def __rmul__(self, scalar: Coefficient[E] | int) -> Element[E, V]:
        return total(self.space, self.times(scalar))

    def __neg__(self) -> Element[E, V]:
        return -1 * self

    def shifted_terms(self, direction: int, first: int = 0) -> Iterator[Multiple[E, V]]:
        """Those of f(t + direction) whose words have lost at least the first so many indices.

        The direction is 1 or -1. By the paper's equation (A.89), xi_{a,A}(t) = xi_{a,A}(t + 1) + xi_A(t + 1)
        / s_0^a.
        """
        for (period, word), rational in self.parts.items():
            cuts = range(first, len(word) + 1 if direction > 0 else min(len(word) + 1, 2))
            moved = rational.moved(direction) if cuts else rational
            for cut in cuts:
                factor = Series.monomial(self.space.ring((-direction) ** cut), -sum(word[:cut]))
                yield Multiple(Label(period, word[cut:]), factor, LEFT if direction > 0 else RIGHT, moved)

    def shift(self, direction: int) -> Element[E, V]:
        """f(t + direction)"""
        return total(self.space, self.shifted_terms(direction))

    def nabla(self) -> Element[E, V]:
        """f(t) - f(t + 1)"""
        return self - self.shift(1)


def _rational_total(space: Space[E, V], multiples: list[Multiple[E, V]]) -> RationalFunction[E, V]:
    ring = space.ring
    one = Series.power(ring, 0)
    polynomials: dict[int, list[tuple[Series[E], Polynomial[E, V]]]] = {}
    laurents: dict[int, list[tuple[Series[E], Series[E]]]] = {}
    for _, factor, centre, (polynomial, poles) in multiples:
        constant = list(factor.terms) == [0]
        polynomials.setdefault(LEFT if constant else centre, []).append((factor, polynomial))
        for other, pole in poles.items():
            if other == centre or constant:
                laurents.setdefault(other, []).append((factor, pole))
                continue
            below = factor.poles()
            above = (factor - below).recentred(centre - other)
            at_other = below.recentred(centre - other, -pole.valuation) * pole
            laurents.setdefault(other, []).extend([(above, pole), (one, at_other.poles())])
            if below:
                at_centre = pole.recentred(other - centre, -below.valuation) * below
                laurents.setdefault(centre, []).append((one, at_centre.poles()))
    for centre, pairs in laurents.items():
        polynomials.setdefault(centre, []).append((series_dot(ring, pairs), Polynomial.one(space)))
    parts = {centre: multiply(space, terms, centre) for centre, terms in polynomials.items()}
    summed = combination(space, [(Coefficient(ring, ring.one), part.polynomial) for part in parts.values()])
    return RationalFunction(summed.settled(), {c: part.poles for c, part in parts.items() if part.poles})


def total(space: Space[E, V], multiples: Iterable[Multiple[E, V]]) -> Element[E, V]:
    """The sum of the products, with each partial fraction taken once."""
    by_label: dict[Label, list[Multiple[E, V]]] = {}
    for multiple in multiples:
        if multiple.factor:
            by_label.setdefault(multiple.label, []).append(multiple)
    totals = ((label, _rational_total(space, terms)) for label, terms in by_label.items())
    return Element(space, {label: x for label, x in totals if x.poles or x.polynomial})
