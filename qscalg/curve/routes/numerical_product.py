"""Y(t) as numbers: expand it at large t, then recur down to t = 0 by Y(t - 1) = (1 + M(t)) Y(t).

FLINT's real and complex matrices and series have the same methods but no common type, hence Any.
"""

from collections import defaultdict
from collections.abc import Iterable
from statistics import median_high
from typing import Any, NamedTuple, TypeAlias

from flint import acb, acb_mat, acb_series, arb, arb_mat, arb_series, ctx

from qscalg._support.progress import Progress, counted
from qscalg.calculus.euler_maclaurin import AsymptoticSeries, asymptotic_terms
from qscalg.curve.route import SOLUTIONS
from qscalg.curve.routes.normal_form import Matrix
from qscalg.curve.routes.ordered_product import OrderedProduct, by_power
from qscalg.rings.balls import B, Balls, precision
from qscalg.rings.orders import at_order
from qscalg.rings.ring import Coefficient
from qscalg.rings.series import Series

Taylors: TypeAlias = dict[tuple[int, int], Any]
"""A matrix of FLINT's series; an absent entry is zero."""

_GUARD_BITS = 16
_PLACES = [(i, j) for i in SOLUTIONS for j in SOLUTIONS]


def _taylor_products(pairs: Iterable[tuple[Taylors, Taylors]], start: Taylors) -> Taylors:
    total = dict(start)
    for left, right in pairs:
        for (i, j), x in left.items():
            for k in SOLUTIONS:
                if (j, k) in right:
                    term = x * right[j, k]
                    total[i, k] = total[i, k] + term if (i, k) in total else term
    return total


def _inverse_powers(base: int, exponent: int, length: int) -> list[arb]:
    """The Taylor coefficients of (base + t)^-exponent."""
    terms = [arb(base) ** -exponent]
    for j in range(1, length):
        terms.append(terms[-1] * (1 - exponent - j) / (j * base))
    return terms


class _Effort(NamedTuple):
    """The precision of one order, the t at which it takes the asymptotic series, and the terms of that."""

    bits: int
    start: int
    terms: int


class NumericalProduct(OrderedProduct[B]):
    """Y as accurately as M is known. With a scale x, each zeta value of weight w is multiplied by x^w."""

    def __init__(self, ring: Balls[B], progress: Progress, scale: int = 1) -> None:
        super().__init__(ring)
        self.progress, self.scale = progress, scale
        self._number: type[B] = ring.kind
        self._matrix: Any = arb_mat if ring.is_real else acb_mat
        self._series: Any = arb_series if ring.is_real else acb_series
        self._error = arb(1, 4) if ring.is_real else acb(arb(1, 4), arb(0, 4))
        self._asymptotics: AsymptoticSeries[Any] = AsymptoticSeries(self._matrix, len(SOLUTIONS))
        self._efforts: list[_Effort] = []
        self._parts: list[dict[int, Any]] = []  # the M_a, by order
        self._m: dict[int, list[Taylors]] = defaultdict(list)  # M(n + t), by n and order
        self._y: dict[int, list[Taylors]] = defaultdict(list)  # Y(n + t)

    def zeta(self, n: int) -> Coefficient[B]:
        return Coefficient(self.ring, self._number(arb(n).zeta() * arb(self.scale) ** n))

    def _effort(self, order: int, m: Matrix[Any]) -> _Effort:
        """Each order of M has lost some digits, and so needs fewer steps and terms than the one before."""
        accuracies = (max(c.rel_accuracy_bits() for c in entry.terms.values()) for entry in m.values())
        bits = max(min(median_high(accuracies) + _GUARD_BITS, ctx.prec), 64) if order else ctx.prec
        # The k-th term at t = start is about k! / (2 pi start)^k, and the least of them 2^(-9 start).
        start = bits // 7 + 8
        effort = _Effort(bits, start, asymptotic_terms(start, bits + 16))
        return _Effort(*map(min, effort, self._efforts[order - 1])) if order else effort

    def _far_value(self, order: int, length: int) -> Taylors:
        """Y(start + t), with the last two terms of the asymptotic series as its error.

        Its factor t^-M_1 is taken relative to the start of the leading order.
        """
        series, matrix, (_, start, terms) = self._asymptotics, self._matrix, self._efforts[order]
        weights: list[Any] = [_inverse_powers(start, k, length) for k in range(terms)]
        weights = matrix([*weights[:-2], *([x * self._error for x in row] for row in weights[-2:])])
        orders = range(order + 1)
        sums = (matrix([f.entries() for f in series.terms(m)[:terms]]).transpose() * weights for m in orders)
        constant = series.power((arb(start) / self._efforts[0].start).log())
        binomial = [[x.real if self.ring.is_real else x for x in constant]]  # by power of t, then by order
        for j in range(1, length):
            known = (
                binomial[-1][m] * (j - 1) + series.products(at_order(binomial[-1], series.m1, m))
                for m in orders
            )
            binomial.append([x / (-j * start) for x in known])
        power = [self._taylors(zip(*(term[m].entries() for term in binomial))) for m in orders]
        return _taylor_products(at_order([self._taylors(x.tolist()) for x in sums], power, order), {})

    def _taylors(self, rows: Iterable[Iterable[B]]) -> Taylors:
        entries = zip(_PLACES, map(list, rows))
        return {
            place: self._series(row, prec=len(row))
            for place, row in entries
            if not all(x.is_zero() for x in row)
        }

    def extend(self, m: list[Matrix[B]], length: int) -> Matrix[B]:
        order, matrix = len(m) - 1, self._matrix
        parts = {
            a: matrix([[part.get((i, j), 0) for j in SOLUTIONS] for i in SOLUTIONS]) * self.scale**a
            for a, part in by_power(m[-1]).items()
        }
        effort = self._effort(order, m[-1])
        self._parts[order:], self._efforts[order:] = [parts], [effort]
        with precision(effort.bits, length):
            terms = counted(range(effort.terms), f"asymptotic series at {order + 1} loops", self.progress)
            self._asymptotics.solve(order, parts, terms)
            flat = matrix([part.entries() for part in parts.values()]).transpose()
            y = self._far_value(order, length)
            for n in counted(
                range(effort.start, 0, -1), f"ordered product at {order + 1} loops", self.progress
            ):
                weights = matrix([_inverse_powers(n, a, length) for a in parts])
                self._m[n][order:], self._y[n][order:] = [self._taylors((flat * weights).tolist())], [y]
                y = _taylor_products(at_order(self._m[n], self._y[n], order), y)
        return {
            place: Series.of(
                self.ring, ((j, c * self.scale**j) for j, c in enumerate(entry.coeffs())), length
            )
            for place, entry in y.items()
        }

    def across(self, t: acb, columns: list[acb_mat]) -> list[acb_mat]:
        """Each order of 1 + M(t) times a column."""
        m = [
            sum((acb_mat(part) * t**-a for a, part in parts.items()), acb_mat(5, 5)) for parts in self._parts
        ]
        return [
            sum((x * y for x, y in at_order(m, columns, order)), own) for order, own in enumerate(columns)
        ]

    def at(self, t: acb, columns: list[acb_mat]) -> list[acb_mat]:
        """Each order of Y(t) times a column, at a complex t, once all orders are solved."""
        start = self._efforts[0].start
        steps = start + max(0, -int(float(t.real.mid())))
        far, zero = self._asymptotics.at(t + steps, start), acb_mat(len(SOLUTIONS), 1)
        columns = [
            sum((x * y for x, y in at_order(far, columns, order)), zero) for order in range(len(columns))
        ]
        for n in counted(range(steps, 0, -1), "ordered product at the point", self.progress):
            columns = self.across(t + n, columns)
        return columns
