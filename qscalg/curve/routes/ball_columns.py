"""Columns of Laurent series in t, and matrices of Taylor series, held as FLINT's series of balls."""

from collections.abc import Iterable
from typing import NamedTuple, TypeAlias

from flint import arb, ctx

from qscalg.curve.route import SOLUTIONS
from qscalg.errors import ConsistencyError
from qscalg.rings.balls import Ball, BallKind, Taylor
from qscalg.rings.orders import at_order

TaylorMatrix: TypeAlias = dict[tuple[int, int], Taylor]
TaylorColumn: TypeAlias = dict[int, Taylor]
"""In both, an absent entry is zero."""

_ZERO = arb(0)


class BallColumn(NamedTuple):
    """t^valuation times a column without poles."""

    valuation: int
    entries: TaylorColumn

    def rows(self, low: int, stop: int) -> list[list[Ball]]:
        """The coefficients of t^low and on, below t^stop."""
        before, size = [_ZERO] * (self.valuation - low), stop - low
        rows = ([*before, *self.entries[i].coeffs()] if i in self.entries else [] for i in SOLUTIONS)
        return [row[:size] + [_ZERO] * (size - len(row)) for row in rows]


def _add_to(total: TaylorColumn, row: int, x: Taylor) -> None:
    total[row] = total[row] + x if row in total else x


def times(matrix: TaylorMatrix | dict[tuple[int, int], Ball], column: BallColumn) -> BallColumn:
    total: TaylorColumn = {}
    for (i, j), x in matrix.items():
        if j in column.entries:
            _add_to(total, i, column.entries[j] * x)
    return BallColumn(column.valuation, total)


def column_sum(kind: BallKind, columns: Iterable[BallColumn], stop: int) -> BallColumn:
    """Up to t^stop. Each column must be known that far."""
    terms, total = list(columns), TaylorColumn()
    low = min(stop - 1, *(column.valuation for column in terms))
    for valuation, entries in terms:
        for i, x in entries.items():
            if valuation + x.prec < stop:
                raise ConsistencyError("a self-check failed: the series of Y are long enough")
            if valuation > low or x.prec > stop - low:
                x = kind.taylor([*[0] * (valuation - low), *x.coeffs()], stop - low)
            _add_to(total, i, x)
    return BallColumn(low, total)


def product_at_order(
    kind: BallKind, matrices: list[TaylorMatrix], columns: list[BallColumn], order: int, stop: int
) -> BallColumn:
    """One order of a matrix times a column, each given by its orders, up to t^stop."""
    terms, cap = [], ctx.cap
    for matrix, column in at_order(matrices, columns, order):
        ctx.cap = max(stop - column.valuation, 1)  # FLINT then leaves out the terms that are not needed
        terms.append(times(matrix, column))
    ctx.cap = cap
    return column_sum(kind, terms, stop)


def over_powers(kind: BallKind, n: int, levels: Iterable[TaylorColumn], low: int, stop: int) -> BallColumn:
    """t^low times the sum over a of a column over (n + t)^a, by Horner's rule. They come for falling a."""
    divisor, total = kind.taylor([n, 1], stop - low), TaylorColumn()
    for level in levels:
        for i, x in level.items():
            _add_to(total, i, x)
        total = {i: x / divisor for i, x in total.items()}
    return BallColumn(low, total)
