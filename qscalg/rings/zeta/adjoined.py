"""Adjoin the multiple zeta values, up to a weight, to any ring and its sequences."""

from bisect import bisect_right
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from typing import TypeVar

from qscalg._kernels.gmp import mpq
from qscalg._kernels.graded import gather
from qscalg.rings.ring import Ring
from qscalg.rings.space import DenseSpace, Index, Level, Profile
from qscalg.rings.words import Indices
from qscalg.rings.zeta.reduction import Monomial, basis, monomial_product, weight_of, xi_coefficient

E = TypeVar("E")
V = TypeVar("V")


@lru_cache(maxsize=8)
def _multiplication(weight: int) -> tuple[list[Monomial], list[list[int]]]:
    monomials = [monomial for each in range(weight + 1) for monomial in basis(each)]
    places = {monomial: place for place, monomial in enumerate(monomials)}
    return monomials, [
        [places[monomial_product(a, b)] for b in monomials if weight_of(a + b) <= weight] for a in monomials
    ]


class ZetaRing(Ring[dict[int, E]]):
    """Polynomials in zeta values over a base ring, with every term above a weight dropped.

    An element maps positions in ``monomials``, rising, to non-zero coefficients. Nothing divides by a
    zeta value, so the terms that are kept are exact.
    """

    def __init__(self, base: Ring[E], weight: int) -> None:
        self.base, self.is_real = base, base.is_real
        self.weight = weight
        self.monomials, self.products = _multiplication(weight)
        self.weights = [weight_of(monomial) for monomial in self.monomials]
        self._shortened = {len(self.monomials): self.products}
        super().__init__()

    def count(self, weight: int) -> int:
        """The number of monomials up to a weight."""
        return bisect_right(self.weights, weight)

    def make(self, terms: Iterable[tuple[int, E]]) -> dict[int, E]:
        is_zero = self.base.is_zero
        return {place: c for place, c in terms if not is_zero(c)}

    def xi_coefficient(self, word: Indices, order: int) -> dict[int, E]:
        """The coefficient of t^order in xi_word(t + 1/2)."""
        weight = sum(word) + order
        if weight > self.weight:
            return self.zero
        coordinates = xi_coefficient(word, order).entries()
        return self.make(enumerate(map(self.base.of, coordinates), self.count(weight - 1)))

    def split(self, x: dict[int, E]) -> dict[Monomial, E]:
        return {self.monomials[place]: c for place, c in x.items()}

    def join(self, terms: dict[Monomial, E]) -> dict[int, E]:
        """The inverse of :meth:`split`."""
        return self.make((place, terms[m]) for place, m in enumerate(self.monomials) if m in terms)

    def of(self, value: mpq) -> dict[int, E]:
        return self.make([(0, self.base.of(value))])

    def dot(self, xs: list[dict[int, E]], ys: list[dict[int, E]]) -> dict[int, E]:
        return self.dot_below(xs, ys, len(self.monomials))

    def dot_below(self, xs: list[dict[int, E]], ys: list[dict[int, E]], count: int) -> dict[int, E]:
        """The first so many monomials of :meth:`dot`, where a weight ends."""
        if count not in self._shortened:
            self._shortened[count] = [[c for c in row if c < count] for row in self.products]
        dot, is_zero = self.base.dot, self.base.is_zero
        return {
            place: c for place, x, y in gather(xs, ys, self._shortened[count]) if not is_zero(c := dot(x, y))
        }

    def add(self, x: dict[int, E], y: dict[int, E]) -> dict[int, E]:
        return super().add(x, y) if x and y else x or y

    def multiply(self, x: dict[int, E], y: dict[int, E]) -> dict[int, E]:
        return x and y and self.dot([x], [y])

    def negate(self, x: dict[int, E]) -> dict[int, E]:
        return {place: self.base.negate(c) for place, c in x.items()}

    def is_zero(self, x: dict[int, E]) -> bool:
        return not x

    def inverse(self, x: dict[int, E]) -> dict[int, E]:
        if list(x) != [0]:
            raise ZeroDivisionError("a divisor is zero, or holds zeta values")
        return {0: self.base.inverse(x[0])}

    def conjugate(self, x: dict[int, E]) -> dict[int, E]:
        return {place: self.base.conjugate(c) for place, c in x.items()}


class ZetaSpace(DenseSpace[dict[int, E], dict[int, V]]):
    """One sequence of the base space for each zeta monomial."""

    ring: ZetaRing[E]

    def __init__(self, base: DenseSpace[E, V], weight: int) -> None:
        self.base = base
        self.ring = ZetaRing(base.ring, weight)

    def _make(self, terms: Iterable[tuple[int, V]]) -> dict[int, V]:
        return {place: sequence for place, sequence in terms if not self.base.is_zero(sequence)}

    def _map(self, function: Callable[[V], V], sequence: dict[int, V]) -> dict[int, V]:
        return self._make((place, function(part)) for place, part in sequence.items())

    def linear(self, spin: int, constant: int, power: int = 1) -> dict[int, E]:
        return self.ring.make([(0, self.base.linear(spin, constant, power))])

    def unit(self, index: Index) -> dict[int, V]:
        return self._make([(0, self.base.unit(index))])

    def entry(self, sequence: dict[int, V], index: Index) -> dict[int, E]:
        return self.ring.make((place, self.base.entry(part, index)) for place, part in sequence.items())

    def combine(self, scalars: list[dict[int, E]], sequences: list[dict[int, V]]) -> dict[int, V]:
        sorted_terms = gather(scalars, sequences, self.ring.products)
        return self._make((place, self.base.combine(x, y)) for place, x, y in sorted_terms)

    def weigh(self, sequence: dict[int, V], profile: Profile) -> dict[int, V]:
        return self._map(lambda part: self.base.weigh(part, profile), sequence)

    def displace(self, sequence: dict[int, V], step: int) -> dict[int, V]:
        return self._map(lambda part: self.base.displace(part, step), sequence)

    def tails(self, sequence: dict[int, V]) -> dict[int, V]:
        return self._map(self.base.tails, sequence)

    def is_zero(self, sequence: dict[int, V]) -> bool:
        return not sequence

    def settle(self, sequence: dict[int, V]) -> dict[int, V]:
        return self._map(self.base.settle, sequence)

    def conjugate(self, sequence: dict[int, V]) -> dict[int, V]:
        return sequence if self.ring.is_real else self._map(self.base.conjugate, sequence)

    def recur(self, sequence: dict[int, V], bands: list[dict[int, V]]) -> dict[int, V]:
        """The bands must be free of zeta values."""
        plain = [band.get(0, self.base.zero) for band in bands]
        return self._map(lambda part: self.base.recur(part, plain), sequence)

    def nested_sum(self, sequence: dict[int, V], inner: Profile, outer: Profile) -> dict[int, V]:
        return self._map(lambda part: self.base.nested_sum(part, inner, outer), sequence)

    def horner(
        self, levels: Sequence[Level[dict[int, E], dict[int, V]]], inner: Profile, outer: Profile
    ) -> tuple[dict[int, V], list[dict[int, E]]]:
        by_monomial: dict[int, dict[int, Level[E, V]]] = {}
        for depth, (scalars, sequences) in enumerate(levels):
            for place, x, y in gather(scalars, sequences, self.ring.products):
                by_monomial.setdefault(place, {})[depth] = (x, y)
        totals = []
        remainders: list[list[tuple[int, E]]] = [[] for _ in levels[1:]]
        for place, own in sorted(by_monomial.items()):
            depths = range(min(own), len(levels))
            total, values = self.base.horner([own.get(depth, ([], [])) for depth in depths], inner, outer)
            totals.append((place, total))
            for depth, value in zip(depths, values):
                remainders[depth].append((place, value))
        return self._make(totals), [self.ring.make(terms) for terms in remainders]
