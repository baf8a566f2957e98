"""What is fitted at each order of P, and what the lower orders already fix.

At twist 3 the sums whose negative indices have the weight h come with the factor P^(2 + h), nearly always:

P = (sums over integers) + the sum over h > 0 of (P / 8 g^2)^(2 + h) Y_h + (a rest, at eight loops).

So a candidate with a power of Omega_1 in front is a term of Y_h, and also adds to all higher orders.
"""

from collections.abc import Mapping

from qscalg._kernels.gmp import mpq
from qscalg.formula.families import Candidate
from qscalg.rings.orders import at_order
from qscalg.rings.words import Indices, Words, collect
from qscalg.rings.zeta.reduction import Monomial
from qscalg.sums import packed
from qscalg.sums.bases import OMEGA
from qscalg.sums.combinations import PackedParts, Parts, add_products, merged, packed_parts


def _by_front(coefficients: Mapping[Candidate, mpq]) -> dict[Indices, Words]:
    groups: dict[Indices, Words] = {}
    for (word, front), c in coefficients.items():
        groups.setdefault(front, {})[word] = c
    return groups


def multiplied_out(coefficients: Mapping[Candidate, mpq]) -> Words:
    def times(words: Words, front: Indices) -> Words:
        product = packed.packed(OMEGA, words)
        for index in front:
            product, inner = packed.ByWeight(), product
            packed.add_product(OMEGA, product, packed.packed(OMEGA, {(index,): mpq(1)}), inner)
        return packed.unpacked(OMEGA, product)

    groups = (times(words, front) if front else words for front, words in _by_front(coefficients).items())
    return collect(term for words in groups for term in words.items())


class FittedOrders:
    def __init__(self) -> None:
        self.orders: list[Parts] = []
        self._y: dict[int, dict[int, Parts]] = {}  # by the power in front, and by order

    def _factor(self, power: int, order: int) -> PackedParts:
        """One order of (P / 8 g^2)^power."""
        own = [
            packed_parts(OMEGA, {m: {w: c / 8 for w, c in x.items()} for m, x in p.items()})
            for p in self.orders[: order + 1]
        ]
        series = own
        for _ in range(power - 1):
            series, lower = [PackedParts() for _ in own], series
            for k, total in enumerate(series):
                for x, y in at_order(own, lower, k):
                    add_products(OMEGA, total, x, y)
        return series[order]

    def known_part(self) -> Parts:
        """What the lower orders of the Y_h add to the next order."""
        total = PackedParts()
        for power, orders in self._y.items():
            for order, y in orders.items():
                add_products(
                    OMEGA, total, self._factor(power, len(self.orders) - order), packed_parts(OMEGA, y)
                )
        return merged((monomial, packed.unpacked(OMEGA, x)) for monomial, x in total.items())

    def extend(self, known: Parts, found: dict[Monomial, dict[Candidate, mpq]]) -> None:
        """Add the next order, given its known part and the coefficients of its candidates."""
        parts = merged([*known.items(), *((m, multiplied_out(x)) for m, x in found.items())])
        for monomial, coefficients in found.items():
            for front, words in _by_front(coefficients).items():
                if set(front) == {1}:
                    self._y.setdefault(len(front), {}).setdefault(len(self.orders), {})[monomial] = words
        self.orders.append(parts)
