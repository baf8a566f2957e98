"""The ordered product Y(t) of 1 + M(t + n), over n = 1, 2, ..., at large t, by the Euler-Maclaurin formula.

M(s) is the sum of constant matrices M_a / s^a, each a series in h, and M_1 is nilpotent at leading order.
Every nested sum to infinity is an entry of such a product.
"""

from collections.abc import Iterable
from math import lgamma, log, pi
from typing import Any, Generic, NamedTuple, TypeVar

from flint import acb, acb_mat, acb_poly, arb, arb_mat, arb_poly

from qscalg.calculus.stacked import StackedOrders
from qscalg.rings.orders import at_order
from qscalg.runs.records import tuple_layout
from qscalg.runs.run import QUIET, Run

M = TypeVar("M", arb_mat, acb_mat)

# So many terms of the convolution with the Bernoulli numbers are gathered into one product of matrices.
_BLOCK = 16


def asymptotic_terms(distance: int, bits: int) -> int:
    """Where the terms k! / (2 pi distance)^k have fallen to 2^-bits."""
    terms = 8
    while lgamma(terms) - terms * log(2 * pi * distance) > -bits * log(2):
        terms += 1
    return terms


def _vanishes(matrix: arb_mat | acb_mat) -> bool:
    return all(entry.is_zero() for entry in matrix.entries())


class _Order(NamedTuple, Generic[M]):
    """One order of h. The lists go by k."""

    m: dict[int, M]
    f: list[M]
    w: list[M]
    ratios: list[M]
    """R_{k+1} / W_k"""
    sums: list[M]


class AsymptoticSeries(Generic[M]):
    """The F_k in Y(t) ~ sum of F_k t^(-k - M_1), with F_0 = 1, one order of h after another.

    With R = M Y, the Euler-Maclaurin formula gives F_k (k + M_1) as the sum over j of B_j / j! times
    R_{k+1-j} (k + 1 - j + M_1)_j. That rising factorial is a ratio of two of the products
    W_k = (1 + M_1) ... (k + M_1), so the sum is a convolution of numbers with the R_k / W_{k-1}.
    """

    def __init__(self, kind: type[M], size: int) -> None:
        self._kind: type[M] = kind
        self._size = size
        self.zero: M = kind(size, size)
        self.one: M = kind([[int(i == j) for j in range(size)] for i in range(size)])
        self.m1: list[M] = []
        self._orders: list[_Order[M]] = []
        self._over_w: list[M] = []
        self._bernoulli: list[arb] = []

    def terms(self, order: int) -> list[M]:
        """That order of F_0, F_1, ..."""
        return self._orders[order].f

    def products(self, pairs: Iterable[tuple[M, M]]) -> M:
        return sum((x * y for x, y in pairs), self.zero)

    def _commutators(self) -> int:
        """After so many commutators with the leading M_1, a further one gives zero."""
        count, power = 0, self.m1[0]
        while not _vanishes(power):
            count, power = count + 2, power * self.m1[0]
        return count

    def _convolved(self, ratios: list[M]) -> list[M]:
        """What the ratios known so far add to each of the next sums."""
        if not ratios:
            return [self.zero] * _BLOCK
        numbers = [
            self._bernoulli[k : k - len(ratios) : -1] for k in range(len(ratios), len(ratios) + _BLOCK)
        ]
        rows = (self._kind(numbers) * self._kind([x.entries() for x in ratios])).tolist()
        return [self._kind(self._size, self._size, row) for row in rows]

    def _lower_part(self, order: int, count: int) -> list[M]:
        """What the lower orders of the F_k add to R_1, R_2, ... Each row lists those of F_0, F_1, ..."""
        size, poly = self._size, arb_poly if self._kind is arb_mat else acb_poly
        tables = ([f.tolist() for f in x.f[:count]] for x in self._orders[:order])
        lower = [[[x for f in table for x in f[i]] for i in range(size)] for table in tables]
        totals: list[Any] = [poly([])] * size
        for a, rows in StackedOrders(self._kind, size, [x.m for x in self._orders[1:]]).times(lower):
            totals = [total + poly(row).left_shift(size * (a - 1)) for total, row in zip(totals, rows)]
        rows = [total.coeffs() + [0] * (size * count) for total in totals]
        return [self._kind([row[size * k : size * (k + 1)] for row in rows]) for k in range(count)]

    def solve(self, order: int, m: dict[int, M], count: int, run: Run = QUIET, stage: str = "") -> None:
        """Find so many F_k at the next order, or at the last again, given that order of each M_a.

        No order may have more of them than the one before.
        """
        self.m1[order:] = [m.get(1, self.zero)]
        steps, run = (
            run.counted(range(count), stage),
            run.knowing(tuple_layout("order", _Order)),
        )
        self._orders[order:] = [run.remembered("asymptotic", lambda: self._found(order, m, count, steps))]

    def _found(self, order: int, m: dict[int, M], count: int, steps: Iterable[int]) -> _Order[M]:
        """The leading order also prepares the others, and so is never taken from a run."""
        new: _Order[M] = _Order(m, [], [], [], [])
        self._orders[order:] = [new]
        m1, products, corrections = self.m1, self.products, self._commutators()
        from_lower = self._lower_part(order, count)
        for k in steps:
            self._bernoulli += [
                arb.bernoulli(j) / arb.fac_ui(j) for j in range(len(self._bernoulli), k + _BLOCK)
            ]
            if k % _BLOCK == 0:
                earlier = self._convolved(new.ratios)
            recent = (
                new.ratios[k - j] * self._bernoulli[j]
                for j in range(1, k % _BLOCK + 1)
                if j == 1 or j % 2 == 0
            )
            new.sums.append(sum(recent, earlier[k % _BLOCK]))
            if k:
                before = [x.w[k - 1] for x in self._orders]
                new.w.append(before[order] * k + products(at_order(before, m1, order)))
            else:
                new.w.append(self.zero if order else self.one)
            w, lower = [x.w[k] for x in self._orders], self._orders[:order]
            own = ((part, new.f[k + 1 - a]) for a, part in self._orders[0].m.items() if 1 < a <= k + 1)
            r = from_lower[k] + products(own)  # R_{k+1}, without its term in this order of F_k
            value = new.w[0]
            if k:
                known = r + products(at_order([x.sums[k] for x in self._orders], w, order))
                known -= products(at_order([x.f[k] for x in lower], m1, order))
                value = known / k
                for _ in range(corrections):  # they solve k F + [F, M_1] = known
                    value = (known + m1[0] * value - value * m1[0]) / k
            new.f.append(value)
            if order == 0:
                self._over_w[k:] = [w[0].inv()]
            rest = r + m1[0] * value - products(at_order([x.ratios[k] for x in lower], w, order))
            new.ratios.append(rest * self._over_w[k])
        return new

    def power(self, logarithm: arb | acb) -> list[acb_mat]:
        """Each order of exp(-M_1 logarithm), whose series ends."""
        orders, zero = range(len(self.m1)), acb_mat(self.zero)
        term = total = [zero if order else acb_mat(self.one) for order in orders]
        exponent, count = [acb_mat(m) * -logarithm for m in self.m1], 0
        while not all(map(_vanishes, term)):
            count += 1
            term = [
                sum((x * y for x, y in at_order(term, exponent, order)), zero) / count for order in orders
            ]
            total = [x + y for x, y in zip(total, term)]
        return total

    def at(self, t: acb, origin: int = 1) -> list[acb_mat]:
        """Each order of the sum of F_k t^-k (t / origin)^-M_1, with its last two terms as the error."""
        zero, error = acb_mat(self.zero), acb(arb(1, 4), arb(0, 4))
        sums = [
            sum((acb_mat(f) * (t**-k * (error if k >= len(x.f) - 2 else 1)) for k, f in enumerate(x.f)), zero)
            for x in self._orders
        ]
        power = self.power((t / origin).log())
        return [sum((x * y for x, y in at_order(sums, power, order)), zero) for order in range(len(sums))]
