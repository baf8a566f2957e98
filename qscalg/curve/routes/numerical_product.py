"""Y(t) as numbers: expand it at large t, then recur down to t = 0 by Y(t - 1) = (1 + M(t)) Y(t).

FLINT's real and complex matrices and series have the same methods but no common type, hence Any.
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from statistics import median_high
from typing import Any, NamedTuple, TypeAlias

from flint import acb, acb_mat, acb_series, arb, arb_mat, arb_series, ctx

from qscalg.calculus.euler_maclaurin import AsymptoticSeries, asymptotic_terms
from qscalg.calculus.stacked import StackedOrders
from qscalg.curve.route import SOLUTIONS, self_check
from qscalg.curve.routes.normal_form import Matrix
from qscalg.curve.routes.ordered_product import Column, ConstantMatrix, OrderedProduct, by_power
from qscalg.rings.balls import B, Balls, precision
from qscalg.rings.orders import at_order
from qscalg.rings.ring import Coefficient
from qscalg.rings.series import Series
from qscalg.runs.records import tuple_layout
from qscalg.runs.run import QUIET, Run

Taylors: TypeAlias = dict[tuple[int, int], Any]
"""A matrix of FLINT's series; an absent entry is zero."""

_ZERO = arb(0)
_GUARD_BITS = 16
_UNCUT = 1000  # FLINT's series carry their own lengths, below this
_PLACES = [(i, j) for i in SOLUTIONS for j in SOLUTIONS]


class _Shifted(NamedTuple):
    """t^valuation times a column of FLINT's series, which have no poles; an absent entry is zero."""

    valuation: int
    entries: dict[int, Any]

    def rows(self, low: int, stop: int) -> list[list[Any]]:
        """The coefficients of t^low and on, below t^stop."""
        before, size = [_ZERO] * (self.valuation - low), stop - low
        rows: Iterator[list[Any]] = (
            before + self.entries[i].coeffs() if i in self.entries else [] for i in SOLUTIONS
        )
        return [row[:size] + [_ZERO] * (size - len(row)) for row in rows]


def _times(matrix: Taylors, column: _Shifted) -> _Shifted:
    total: dict[int, Any] = {}
    for (i, j), x in matrix.items():
        if j in column.entries:
            term = x * column.entries[j]
            total[i] = total[i] + term if i in total else term
    return _Shifted(column.valuation, total)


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

    def __init__(self, ring: Balls[B], scale: int = 1) -> None:
        super().__init__(ring)
        self.scale, self.run = scale, QUIET
        self._number: type[B] = ring.kind
        self._matrix: Any = arb_mat if ring.is_real else acb_mat
        self._series: Any = arb_series if ring.is_real else acb_series
        self._error = arb(1, 4) if ring.is_real else acb(arb(1, 4), arb(0, 4))
        self._asymptotics: AsymptoticSeries[Any] = AsymptoticSeries(self._matrix, len(SOLUTIONS))
        self._efforts: list[_Effort] = []
        self._parts: list[dict[int, Any]] = []  # the M_a, by order
        self._f: list[Any] = []  # by order, a matrix with the entries of each F_k as a column
        self._leading: dict[int, ConstantMatrix[B]] = {}  # their first order, without its zeros
        self._y: list[Taylors] = []  # that order of Y(n + t), by n
        self._length = 0
        self._v: list[list[_Shifted]] = []  # Y(n + t) Phi(t), by order and n
        self._phi: list[_Shifted] = []

    def zeta(self, n: int) -> Coefficient[B]:
        return Coefficient(self.ring, self._number(arb(n).zeta() * arb(self.scale) ** n))

    def _effort(self, order: int, m: Matrix[Any]) -> _Effort:
        """Each order of M has lost some digits, most of all in its lowest poles. So it needs fewer steps."""
        accuracies = (entry.terms[max(entry.terms)].rel_accuracy_bits() for entry in m.values())
        lost = max(ctx.prec - median_high(accuracies), 0) if order else 0
        # Giving up all that is lost would cost the later orders more than they lose by themselves.
        bits = max(min(ctx.prec - 2 * lost // 3 + _GUARD_BITS, ctx.prec), 64)
        # The k-th term at t = start is about k! / (2 pi start)^k, and the least of them 2^(-9 start).
        start = bits // 6 + 4
        effort = _Effort(bits, start, asymptotic_terms(start, bits + 16))
        return _Effort(*map(min, effort, self._efforts[order - 1])) if order else effort

    def _far_factors(self, order: int, length: int) -> tuple[list[Taylors], list[Taylors]]:
        """The orders of the two factors of Y(start + t): the sum of the F_k / t^k, and t^-M_1.

        The last two terms of the first are its error. The second is taken relative to the start of the
        leading order.
        """
        series, matrix, (_, start, terms) = self._asymptotics, self._matrix, self._efforts[order]
        weights: list[Any] = [_inverse_powers(start, k, length) for k in range(terms)]
        weights[-2:] = [[x * self._error for x in row] for row in weights[-2:]]
        padded = matrix(weights + [[0] * length] * (self._efforts[0].terms - terms))
        orders, sums = range(order + 1), (f * padded for f in self._f)
        constant = series.power((arb(start) / self._efforts[0].start).log())
        binomial = [[x.real if self.ring.is_real else x for x in constant]]  # by power of t, then by order
        for j in range(1, length):
            known = (
                binomial[-1][m] * (j - 1) + series.products(at_order(binomial[-1], series.m1, m))
                for m in orders
            )
            binomial.append([x / (-j * start) for x in known])
        power = [self._taylors(zip(*(term[m].entries() for term in binomial))) for m in orders]
        return [self._taylors(x.tolist()) for x in sums], power

    def _taylors(self, rows: Iterable[Iterable[B]]) -> Taylors:
        entries = zip(_PLACES, map(list, rows))
        return {
            place: self._series(row, prec=len(row))
            for place, row in entries
            if not all(x.is_zero() for x in row)
        }

    def _sum(self, columns: Iterable[_Shifted], stop: int) -> _Shifted:
        """Up to t^stop. Each column must be known that far."""
        terms = list(columns)
        low = min(stop - 1, *(column.valuation for column in terms))
        total: dict[int, Any] = {}
        for valuation, entries in terms:
            for i, x in entries.items():
                self_check(valuation + x.prec >= stop, "the series of Y are long enough", len(self._phi))
                if valuation > low or x.prec > stop - low:
                    x = self._series([0] * (valuation - low) + x.coeffs(), prec=stop - low)
                total[i] = total[i] + x if i in total else x
        return _Shifted(low, total)

    def _product(
        self, matrices: list[Taylors], columns: list[_Shifted], order: int, stop: int
    ) -> list[_Shifted]:
        """The terms of one order of a matrix times a column, up to t^stop."""
        terms = []
        for matrix, column in at_order(matrices, columns, order):
            ctx.cap = max(stop - column.valuation, 1)
            terms.append(_times(matrix, column))
        ctx.cap = _UNCUT
        return terms

    @contextmanager
    def _solving(self, order: int, m: Matrix[B], run: Run) -> Iterator[None]:
        """Take in an order of M, and work at the precision that it has."""
        effort = run.remembered("effort", lambda: self._effort(order, m))
        parts = {
            a: self._matrix([[part.get((i, j), 0) for j in SOLUTIONS] for i in SOLUTIONS]) * self.scale**a
            for a, part in by_power(m).items()
        }
        self._parts[order:], self._efforts[order:] = [parts], [effort]
        with precision(effort.bits, _UNCUT):
            stage = f"asymptotic series at {order + 1} loops"
            self._asymptotics.solve(order, parts, effort.terms, run, stage)
            rows = [f.entries() for f in self._asymptotics.terms(order)]
            rows += [[0] * len(_PLACES)] * (self._efforts[0].terms - len(rows))
            self._f[order:] = [self._matrix(rows).transpose()]
            yield

    def _over_powers(self, n: int, levels: Iterable[dict[int, Any]], length: int) -> dict[int, Any]:
        """The sum over a of a column over (n + t)^a, by Horner's rule. The columns come for falling a."""
        divisor, total = self._series([n, 1], prec=length), dict[int, Any]()
        for level in levels:
            for i, x in level.items():
                total[i] = total[i] + x if i in total else x
            total = {i: x / divisor for i, x in total.items()}
        return total

    def _from_lower_orders(self, n: int, stacked: StackedOrders, order: int, stop: int) -> _Shifted:
        """What the lower orders of Y Phi add to this order of M Y Phi, at n + t."""
        lower = [v[n] for v in self._v[:order]]
        low = min(column.valuation for column in lower)
        levels = stacked.times([column.rows(low, stop) for column in lower])
        columns = (
            {i: self._series(row, prec=stop - low) for i, row in enumerate(rows)} for _, rows in levels
        )
        return _Shifted(low, self._over_powers(n, columns, stop - low))

    def _recurred(
        self, far: _Shifted, order: int, stop: int, source: Callable[[int], _Shifted] | None = None
    ) -> list[_Shifted]:
        """By n, the solution of v(n - 1) = (1 + M(n + t)) v(n) + source(n) with the leading order of M."""
        leading = [self._leading.get(a, {}) for a in range(max(self._leading), 0, -1)]
        v, steps = [far], range(self._efforts[order].start, 0, -1)
        for n in self.run.counted(steps, f"ordered product at {order + 1} loops") if source else steps:
            levels = (_times(part, v[-1]).entries for part in leading)
            step = _Shifted(v[-1].valuation, self._over_powers(n, levels, stop - v[-1].valuation))
            v.append(self._sum([v[-1], step, *([source(n)] if source else [])], stop))
        return v[::-1]

    def _ours(self, column: _Shifted, stop: int) -> Column[B]:
        rows: Iterator[list[B]] = (
            column.entries[i].coeffs() if i in column.entries else [] for i in SOLUTIONS
        )
        terms = (enumerate(row, column.valuation) for row in rows)
        return [Series.of(self.ring, ((k, c * self._scaled(k)) for k, c in row), stop) for row in terms]

    def _flints(self, column: Column[B]) -> _Shifted:
        """The inverse of :meth:`_ours`, for a column that may be exact."""
        low, stop = min(0, *(x.valuation for x in column)), min(self._length, *(x.stop for x in column))
        rows = {
            i: [x[k].value * self._scaled(-k) for k in range(low, stop)] for i, x in enumerate(column) if x
        }
        return _Shifted(low, {i: self._series(row, prec=len(row)) for i, row in rows.items()})

    def _scaled(self, power: int) -> B:
        return self._number(arb(self.scale) ** power)

    def leading(self, m: Matrix[B], length: int, run: Run) -> Matrix[B]:
        self.run = run
        self._length = length
        self._leading = {
            a: {place: x * self._scaled(a) for place, x in part.items()} for a, part in by_power(m).items()
        }
        with self._solving(0, m, run):
            (sums,), (power,) = self._far_factors(0, length)
            units = (_Shifted(0, {j: self._series([1], prec=length)}) for j in SOLUTIONS)
            y = [self._recurred(_times(sums, _times(power, unit)), 0, length) for unit in units]
        self._y = [{(i, j): x for j, v in enumerate(at) for i, x in v.entries.items()} for at in zip(*y)]
        columns = (self._ours(column[0], length) for column in y)
        return {(i, j): x for j, column in enumerate(columns) for i, x in enumerate(column) if x}

    def applied(self, m: list[Matrix[B]], phi: list[Column[B]], stop: int, run: Run) -> Column[B]:
        """Phi is periodic, so Y Phi obeys the recurrence of Y, and costs a fraction of it."""
        if len(self._phi) < (order := len(phi)):
            with precision(self._efforts[order - 1].bits, _UNCUT):
                self._add_phi(phi[-1])
        run = run.knowing(tuple_layout("effort", _Effort), tuple_layout("shifted", _Shifted))
        with self._solving(order, m[-1], run):
            self._v[order:] = [run.remembered("product", lambda: self._next_order(order, stop))]
        return self._ours(self._v[order][0], stop)

    def _next_order(self, order: int, stop: int) -> list[_Shifted]:
        sums, power = self._far_factors(order, stop - min(x.valuation for x in self._phi))
        turned = [self._sum(self._product(power, self._phi, k, stop), stop) for k in range(order + 1)]
        far = self._sum(self._product(sums, turned, order, stop), stop)
        stacked = StackedOrders(self._matrix, len(SOLUTIONS), self._parts[1:])
        return self._recurred(far, order, stop, lambda n: self._from_lower_orders(n, stacked, order, stop))

    def _add_phi(self, phi: Column[B]) -> None:
        """The last order of Y Phi was found without that order of Phi."""
        order, column = len(self._phi), self._flints(phi)
        self._phi.append(column)
        known = self._v[order] if order else [_Shifted(0, {})] * len(self._y)
        far = _times(self._y[len(known) - 1], column)
        stop = min(x.valuation + y.prec for x in (far, known[-1]) for y in x.entries.values())
        added = self._recurred(self._sum([far], stop), order, stop)
        self._v[order:] = [[self._sum(pair, stop) for pair in zip(known, added)]]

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
        for n in self.run.counted(range(steps, 0, -1), "ordered product at the point"):
            columns = self.across(t + n, columns)
        return columns
