"""The ordered product Y(t) of 1 + M(t + n), over n = 1, 2, ..., at large t, by the Euler-Maclaurin formula.

M(s) is the sum of constant matrices M_a / s^a, each a series in h, and M_1 is nilpotent at leading order.
Every nested sum to infinity is an entry of such a product.
"""

from collections.abc import Iterable
from math import lgamma, log, pi
from typing import Generic, TypeVar

from flint import acb, acb_mat, arb, arb_mat

from qscalg.rings.orders import at_order

M = TypeVar("M", arb_mat, acb_mat)


def asymptotic_terms(distance: int, bits: int) -> int:
    """Where the terms k! / (2 pi distance)^k have fallen to 2^-bits."""
    terms = 8
    while lgamma(terms) - terms * log(2 * pi * distance) > -bits * log(2):
        terms += 1
    return terms


def _vanishes(matrix: arb_mat | acb_mat) -> bool:
    return all(entry.is_zero() for entry in matrix.entries())


class AsymptoticSeries(Generic[M]):
    """The F_k in Y(t) ~ sum of F_k t^(-k - M_1), with F_0 = 1, one order of h after another.

    With R = M Y, the Euler-Maclaurin formula gives F_k (k + M_1) as the sum over j of B_j / j! times
    R_{k+1-j} (k + 1 - j + M_1)_j. That rising factorial is a ratio of two of the products
    W_k = (1 + M_1) ... (k + M_1), so the sum is a convolution of numbers with the R_k / W_{k-1}.
    Every list below is indexed by k, then by order.
    """

    def __init__(self, kind: type[M], size: int, terms: int) -> None:
        self.zero: M = kind(size, size)
        self.one: M = kind([[int(i == j) for j in range(size)] for i in range(size)])
        self.f: list[list[M]] = [[] for _ in range(terms)]
        self.m1: list[M] = []
        self._m: list[dict[int, M]] = []
        self._w: list[list[M]] = [[] for _ in range(terms)]
        self._ratios: list[list[M]] = [[] for _ in range(terms)]  # R_{k+1} / W_k
        self._sums: list[list[M]] = [[] for _ in range(terms)]
        self._bernoulli = {j: arb.bernoulli(j) / arb.fac_ui(j) for j in (1, *range(2, terms, 2))}

    def products(self, pairs: Iterable[tuple[M, M]]) -> M:
        return sum((x * y for x, y in pairs), self.zero)

    def _commutators(self) -> int:
        """After so many commutators with the leading M_1, a further one gives zero."""
        count, power = 0, self.m1[0]
        while not _vanishes(power):
            count, power = count + 2, power * self.m1[0]
        return count

    def solve(self, order: int, m: dict[int, M], steps: Iterable[int]) -> None:
        """Find the next order, or the last again, given that order of each M_a. The steps count the k."""
        m1, products = self.m1, self.products
        self._m[order:], m1[order:] = [m], [m.get(1, self.zero)]
        for orders in (*self.f, *self._w, *self._ratios, *self._sums):
            del orders[order:]
        corrections = self._commutators()
        for k in steps:
            f, w, ratio = self.f[k], self._w[k], self._ratios[k]
            higher = products(
                (part, self.f[k + 1 - a][order - n])
                for n, parts in enumerate(self._m)
                for a, part in parts.items()
                if 2 <= a <= k + 1
            )
            if k == 0:
                w.append(self.zero if order else self.one)
                f.append(w[-1])
            else:
                w.append(self._w[k - 1][order] * k + products(at_order(self._w[k - 1], m1, order)))
                terms = (self._ratios[k - j][order] * b for j, b in self._bernoulli.items() if j <= k)
                self._sums[k].append(sum(terms, self.zero))
                known = higher + products(at_order(self._sums[k], w, order))
                known += products(at_order(m1, f, order)) - products(at_order(f, m1, order))
                value = known / k
                for _ in range(corrections):  # they solve k F + [F, M_1] = known
                    value = (known + m1[0] * value - value * m1[0]) / k
                f.append(value)
            residual = higher + products(at_order(m1, f, order)) - products(at_order(ratio, w, order))
            ratio.append(residual * w[0].inv())

    def at(self, t: acb, origin: int = 1) -> list[acb_mat]:
        """Each order of the sum of F_k t^-k (t / origin)^-M_1, with its last two terms as the error."""
        orders, zero = range(len(self.m1)), acb_mat(self.zero)
        weights = [t**-k for k in range(len(self.f))]
        weights[-2:] = [x * acb(arb(1, 4), arb(0, 4)) for x in weights[-2:]]
        term = total = [
            sum((acb_mat(f[order]) * x for f, x in zip(self.f, weights)), zero) for order in orders
        ]
        exponent, count = [acb_mat(m) * -(t / origin).log() for m in self.m1], 0
        while not all(map(_vanishes, term)):
            count += 1
            term = [
                sum((x * y for x, y in at_order(term, exponent, order)), zero) / count for order in orders
            ]
            total = [x + y for x, y in zip(total, term)]
        return total
