"""Y(t) as numbers: expand it at large t, then recur down to t = 0 by Y(t - 1) = (1 + M(t)) Y(t).

FLINT's real and complex matrices and series have the same methods but no common type, hence Any.
"""

from collections.abc import Iterable
from typing import Any, TypeAlias

from flint import acb, acb_mat, acb_series, arb, arb_mat, arb_series, ctx

from qscalg._support.progress import Progress, counted
from qscalg.calculus.euler_maclaurin import AsymptoticSeries, asymptotic_terms
from qscalg.curve.route import SOLUTIONS
from qscalg.curve.routes.normal_form import Matrix
from qscalg.curve.routes.ordered_product import OrderedProduct, by_power
from qscalg.rings.balls import B, Balls
from qscalg.rings.orders import at_order
from qscalg.rings.ring import Coefficient
from qscalg.rings.series import Series, binomial_coefficient

Taylors: TypeAlias = dict[tuple[int, int], Any]
"""A matrix of FLINT's series; an absent entry is zero."""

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
    first = arb(base) ** -exponent
    return [first * binomial_coefficient(-exponent, j) / base**j if j else first for j in range(length)]


class NumericalProduct(OrderedProduct[B]):
    """Y at FLINT's current precision. With a scale x, each zeta value of weight w is multiplied by x^w."""

    def __init__(self, ring: Balls[B], progress: Progress, scale: int = 1) -> None:
        super().__init__(ring)
        self.progress, self.scale = progress, scale
        self._number: type[B] = ring.kind
        self._matrix: Any = arb_mat if ring.is_real else acb_mat
        self._series: Any = arb_series if ring.is_real else acb_series
        self._error = arb(1, 4) if ring.is_real else acb(arb(1, 4), arb(0, 4))
        # The k-th term at t = start is about k! / (2 pi start)^k, and the least of them 2^(-9 start).
        self._start = ctx.prec // 7 + 8
        terms = asymptotic_terms(self._start, ctx.prec + 16)
        self._asymptotics: AsymptoticSeries[Any] = AsymptoticSeries(self._matrix, len(SOLUTIONS), terms)
        self._parts: list[dict[int, Any]] = []  # the M_a, by order
        self._expansion: list[Taylors] = []  # sum of F_k (start + t)^-k
        self._binomial: list[list[Any]] = []  # (1 + t/start)^(-M_1), by power of t and then by order
        self._power: list[Taylors] = []  # the same, by order
        self._m: list[list[Taylors]] = [[] for _ in range(self._start)]  # M(n + 1 + t), by n and order
        self._y: list[list[Taylors]] = [[] for _ in range(self._start)]  # Y(n + 1 + t)

    def zeta(self, n: int) -> Coefficient[B]:
        return Coefficient(self.ring, self._number(arb(n).zeta() * arb(self.scale) ** n))

    def _far_value(self, order: int, length: int) -> Taylors:
        """Y(start + t), with the last two terms of the asymptotic series as its error."""
        series, matrix = self._asymptotics, self._matrix
        weights: list[Any] = [_inverse_powers(self._start, k, length) for k in range(len(series.f))]
        weights[-2:] = [[x * self._error for x in row] for row in weights[-2:]]
        expansion = (
            matrix([term[order].entries() for term in series.f]).transpose() * matrix(weights)
        ).tolist()
        self._expansion[order:] = [self._taylors(expansion)]
        self._binomial += [[] for _ in range(length - len(self._binomial))]
        self._binomial[0][order:] = [series.zero if order else series.one]
        for j, (before, now) in enumerate(zip(self._binomial, self._binomial[1:length]), 1):
            known = before[order] * (j - 1) + series.products(at_order(before, series.m1, order))
            now[order:] = [known / (-j * self._start)]
        self._power[order:] = [
            self._taylors(zip(*(term[order].entries() for term in self._binomial[:length])))
        ]
        return _taylor_products(at_order(self._expansion, self._power, order), {})

    def _taylors(self, rows: Iterable[Iterable[B]]) -> Taylors:
        entries = zip(_PLACES, map(list, rows))
        return {
            place: self._series(row, prec=len(row))
            for place, row in entries
            if not all(x.is_zero() for x in row)
        }

    def extend(self, m: list[Matrix[B]], length: int) -> Matrix[B]:
        order, ctx.cap, matrix = len(m) - 1, length, self._matrix
        parts = {
            a: matrix([[part.get((i, j), 0) for j in SOLUTIONS] for i in SOLUTIONS]) * self.scale**a
            for a, part in by_power(m[-1]).items()
        }
        self._parts[order:] = [parts]
        terms = range(len(self._asymptotics.f))
        self._asymptotics.solve(
            order, parts, counted(terms, f"asymptotic series at {order + 1} loops", self.progress)
        )
        flat = matrix([part.entries() for part in parts.values()]).transpose()
        y = self._far_value(order, length)
        for n in counted(range(self._start, 0, -1), f"ordered product at {order + 1} loops", self.progress):
            weights = matrix([_inverse_powers(n, a, length) for a in parts])
            self._m[n - 1][order:] = [self._taylors((flat * weights).tolist())]
            self._y[n - 1][order:] = [y]
            y = _taylor_products(at_order(self._m[n - 1], self._y[n - 1], order), y)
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
        steps = self._start + max(0, -int(float(t.real.mid())))
        far, zero = self._asymptotics.at(t + steps, self._start), acb_mat(len(SOLUTIONS), 1)
        columns = [
            sum((x * y for x, y in at_order(far, columns, order)), zero) for order in range(len(columns))
        ]
        for n in counted(range(steps, 0, -1), "ordered product at the point", self.progress):
            columns = self.across(t + n, columns)
        return columns
