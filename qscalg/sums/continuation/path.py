"""A path of legs, on which any sum can be carried from the integers to where it is wanted."""

from collections.abc import Iterator
from itertools import accumulate
from math import ceil, comb, factorial
from operator import add, mul, sub
from typing import Any, TypeAlias

from flint import acb, acb_series, arb, arb_mat, ctx

from qscalg._kernels.gmp import mpq
from qscalg.rings import balls
from qscalg.rings.balls import BallKind
from qscalg.sums.continuation.legs import Entries, Integers, Leg, blurred, padded
from qscalg.sums.values import Summation

OnPath: TypeAlias = list[Entries]
"""A function, by leg."""

_FEW = 3
_ROWS = 256  # FLINT multiplies matrices of this size several times faster than single rows


class LegPath(Summation[arb, OnPath]):
    """The first leg is the integers."""

    def __init__(self, last: int, legs: list[Leg]) -> None:
        self.legs = [Integers(last), *legs]
        self.one = [leg.one for leg in self.legs]

    def _added(self, terms: list[tuple[Any, OnPath]]) -> OnPath:
        """The coefficients are balls, or the integers 1 and -1."""
        result: OnPath = []
        for place in range(len(self.legs)):
            total: Entries = []
            for c, f in terms:
                x = f[place] if isinstance(c, int) else [entry * c for entry in f[place]]
                if isinstance(c, int) and c < 0:
                    total = [*map(sub, total, x), *total[len(x) :], *(-y for y in x[len(total) :])]
                else:
                    total = [*map(add, total, x), *total[len(x) :], *x[len(total) :]]
            result.append(total)
        return result

    def combine(self, terms: list[tuple[mpq, OnPath]]) -> OnPath:
        ordered = sorted(terms, key=lambda term: term[0] == -1)
        return self._added([(int(c) if abs(c) == 1 else balls.ball(c), f) for c, f in ordered])

    def combinations(self, rows: list[dict[int, arb]], functions: list[OnPath]) -> Iterator[OnPath]:
        if len(functions) <= _FEW:
            yield from (self._added([(c, functions[place]) for place, c in row.items()]) for row in rows)
            return
        matrices = []
        for place, leg in enumerate(self.legs):
            size = max(len(f[place]) for f in functions)
            matrices.append(BallKind(leg.is_real).matrix([padded(f[place], size) for f in functions]))
        for start in range(0, len(rows), _ROWS):
            block = arb_mat(len(rows[start : start + _ROWS]), len(functions))
            for i, row in enumerate(rows[start : start + _ROWS]):
                for j, c in row.items():
                    block[i, j] = c
            yield from map(list, zip(*((block * matrix).tolist() for matrix in matrices)))

    def over_k(self, f: OnPath) -> OnPath:
        return [leg.over_k(x) for leg, x in zip(self.legs, f)]

    def over_half(self, f: OnPath) -> OnPath:
        return [leg.over_half(x) for leg, x in zip(self.legs, f)]

    def alternated(self, f: OnPath) -> OnPath:
        return [leg.alternated(x) for leg, x in zip(self.legs, f)]

    def summed(self, f: OnPath) -> OnPath:
        result: OnPath = []
        for leg, d in zip(self.legs, f):
            result.append(leg.summed(d, result))
        return result


def node_count(digits: int, height: float = 0) -> int:
    """The m for an interpolation: a node gains 0.7 digits, and a unit off the real axis loses as much."""
    return ceil(1.4 * digits + height) + 4


class Interpolation:
    """So many Taylor coefficients of U at x, from its values at m + 1 integers of one parity about x.

    Those lie on one function that is analytic to the right of 0, so x should lie 2m or more to the right. The
    error is estimated by the last two terms of Newton's formula.
    """

    def __init__(self, x: acb, sign: int, m: int, rows: int = 1) -> None:
        first = int(float(x.real.mid())) - m
        first += (first + (sign < 0)) % 2
        self.last = first + 2 * m
        self._nodes, self._rows = slice(first, self.last + 1, 2), rows
        with balls.precision(ctx.prec, rows):
            one: Any = acb(1) if rows == 1 else acb_series([1])
            at = x if rows == 1 else acb_series([x, 1])
            factors = [(at - node) / 2 for node in range(first, self.last + 1, 2)]
            before = list(accumulate(factors, mul, initial=one))
            after = list(accumulate(reversed(factors), mul, initial=one))[::-1]
            signs = [(-1) ** (m - k) * comb(m, k) for k in range(m + 1)]
            weights = [before[k] * after[k + 1] * sign / factorial(m) for k, sign in enumerate(signs)]
            newton = [before[order] / factorial(order) for order in (m, m - 1)]

        def jets(value: Any) -> Entries:
            entries = [value] if rows == 1 else [*value.coeffs(), *[acb(0)] * rows][:rows]
            return [entry.real for entry in entries] if x.imag.is_zero() else entries

        differences = [signs, [*((-1) ** k * comb(m - 1, k) for k in range(m)), 0]]
        self._kind = BallKind(x.imag.is_zero())
        self._matrix = self._kind.matrix([*zip(*map(jets, weights)), *differences])
        self._sizes = [list(map(abs, jets(term))) for term in newton]

    def __call__(self, earlier: list[Entries]) -> Entries:
        *values, high, low = (
            self._matrix * self._kind.matrix([[u] for u in earlier[0][self._nodes]])
        ).entries()
        errors = (abs(high.mid()) * a + abs(low.mid()) * b for a, b in zip(*self._sizes))
        return list(map(blurred, values, errors))
