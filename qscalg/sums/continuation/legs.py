"""The stretches of argument on which a continued sum is held, each as a flat list of balls.

A sum obeys U(k) - U(k - 1) = D(k) at every complex k. So each leg needs one value of U from an earlier leg,
and finds the rest by that recurrence. The lists are flat so that combinations of many sums are products of
matrices; each leg takes its own apart.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import accumulate
from operator import mul, sub
from typing import NamedTuple, TypeAlias

from flint import acb, acb_series, arb, ctx

from qscalg.rings import balls
from qscalg.rings.balls import Ball

Entries: TypeAlias = list[Ball]
"""Absent entries at the end are zero."""

_ZERO: Ball = arb(0)


class Leg(ABC):
    one: Entries
    is_real: bool

    @abstractmethod
    def over_k(self, x: Entries) -> Entries: ...

    @abstractmethod
    def over_half(self, x: Entries) -> Entries: ...

    @abstractmethod
    def alternated(self, x: Entries) -> Entries: ...

    @abstractmethod
    def summed(self, d: Entries, earlier: list[Entries]) -> Entries:
        """U from its differences, and from U on the earlier legs."""


def padded(x: Entries, size: int) -> Entries:
    return x if len(x) == size else x + [_ZERO] * (size - len(x))


class Integers(Leg):
    """k = 0, 1, ..., last"""

    def __init__(self, last: int) -> None:
        self.one, self.is_real = [arb(1)] * (last + 1), True
        self._inverses = [_ZERO, *(1 / arb(k) for k in range(1, last + 1))]

    @cached_property
    def _half_inverses(self) -> Entries:
        return [_ZERO, *(2 / arb(2 * k - 1) for k in range(1, len(self.one)))]

    def over_k(self, x: Entries) -> Entries:
        return list(map(mul, x, self._inverses))

    def over_half(self, x: Entries) -> Entries:
        return list(map(mul, x, self._half_inverses))

    def alternated(self, x: Entries) -> Entries:
        result = list(x)
        result[1::2] = [-c for c in x[1::2]]
        return result

    def summed(self, d: Entries, earlier: list[Entries]) -> Entries:
        return list(accumulate(padded(d, len(self.one))))


class _Divisor(NamedTuple):
    inverses: Entries
    """By step."""
    zero: int | None
    """The step at which only omega is left of it."""


class Chain(Leg):
    """Arguments k + omega, where k falls by one at each step, as series in omega: a row for each power.

    The rows start at omega^-poles. Passing a zero of the divisor costs the highest of them.

    :param sign: (-1)^k at the first argument.
    :param start: gives the Taylor coefficients of U at the first argument.
    :param scale: the divisor k stands for k / scale, beside omega.
    """

    def __init__(
        self,
        ks: Sequence[Ball],
        sign: int,
        start: Callable[[list[Entries]], Entries],
        rows: int = 1,
        poles: int = 0,
        scale: int = 1,
    ) -> None:
        self._steps, self._rows, self._poles, self._sign, self._start = len(ks), rows, poles, sign, start
        self._ks, self._scale = ks, scale
        self._divisors: dict[float, _Divisor] = {}
        self.one = [_ZERO] * (poles * len(ks)) + [arb(1)] * len(ks)
        self.is_real = isinstance(ks[0], arb)

    def _by_power(self, x: Entries) -> list[Entries]:
        x = padded(x, self._rows * self._steps)
        return [x[k : k + self._steps] for k in range(0, len(x), self._steps)]

    def over_k(self, x: Entries) -> Entries:
        return self._divided(x, 0)

    def over_half(self, x: Entries) -> Entries:
        return self._divided(x, 0.5)

    def _divided(self, x: Entries, shift: float) -> Entries:
        """y = x / (k + omega) has y_p = (x_p - y_{p-1}) / k, and y_p = x_{p+1} where k = 0."""
        if shift not in self._divisors:
            ks = [k - shift for k in self._ks]
            zero = next((step for step, k in enumerate(ks) if k.is_zero()), None) if self._poles else None
            self._divisors[shift] = _Divisor([_ZERO if k.is_zero() else self._scale / k for k in ks], zero)
        inverses, origin = self._divisors[shift]
        rows, result = self._by_power(x), []
        below: Entries = []
        for power, row in enumerate(rows):
            below = list(map(mul, map(sub, row, below) if power else row, inverses))
            if origin is not None and power + 1 < len(rows):
                below[origin] = rows[power + 1][origin]
            result += below
        return result

    def alternated(self, x: Entries) -> Entries:
        rows, first = self._by_power(x), int(self._sign > 0)
        for row in rows:
            row[first::2] = [-c for c in row[first::2]]
        return [entry for row in rows for entry in row]

    def summed(self, d: Entries, earlier: list[Entries]) -> Entries:
        starts = [_ZERO] * self._poles + self._start(earlier)
        return [
            u
            for row, first in zip(self._by_power(d), starts)
            for u in accumulate(row[:-1], sub, initial=first)
        ]

    def at(self, x: Entries, step: int) -> Entries:
        """The series at one argument."""
        return padded(x[step :: self._steps], self._rows)


class FactorialTerms(NamedTuple):
    """The coefficients of a factorial series, by j and then by p."""

    plain: list[Entries]
    alternating: list[Entries]

    def flat(self) -> Entries:
        pairs = [[*x, *y] for x, y in zip(*self)]
        while len(pairs) > 1 and all(c.is_zero() for c in pairs[-1]):
            pairs.pop()
        return [c for pair in pairs for c in pair]


class FactorialSeries(Leg):
    """Large k: the coefficients of the functions [e^j] nabla^p G(k), and of (-1)^k times them.

    Here G = exp(e gamma_E) Gamma(k + 1 + e) / Gamma(k + 1) is about (k exp(gamma_E))^e, and nabla f is
    f(k) - f(k - 1). So a sum merely lowers p, and nabla^p G / k is the sum over q >= p of
    nabla^(q+1) G / (e - q). With j = 0, only p = 0 is a function other than zero.

    :param constant: gives the term that a sum leaves open, from the earlier legs and the other terms.
    :param scale: a factor for each 1/k.
    """

    def __init__(
        self,
        terms: int,
        constant: Callable[[list[Entries], Entries], Ball],
        is_real: bool = True,
        scale: int = 1,
    ) -> None:
        self.one, self.is_real, self.terms = [arb(1)], is_real, terms
        self._constant, self._scale = constant, scale
        self._inverses = [1 / arb(q) for q in range(1, terms - 1)]

    def split(self, x: Entries) -> FactorialTerms:
        x = padded(x, max(len(x) + -len(x) % (2 * self.terms), 2 * self.terms))
        rows = [x[k : k + self.terms] for k in range(0, len(x), self.terms)]
        return FactorialTerms(rows[::2], rows[1::2])

    def _divided(self, x: Entries, divide: Callable[[list[Entries]], list[Entries]]) -> Entries:
        return FactorialTerms(
            *map(divide, self.split(x if self._scale == 1 else [c * self._scale for c in x]))
        ).flat()

    def over_k(self, x: Entries) -> Entries:
        return self._divided(x, self._rows_over_k)

    def over_half(self, x: Entries) -> Entries:
        return self._divided(x, self._rows_over_half)

    def _rows_over_k(self, x: list[Entries]) -> list[Entries]:
        """y[j][1] = x[j-1][0], and q y[j][q+1] = y[j+1][q+1] - (x[j][0] + ... + x[j][q]) for q > 0."""
        y = [[_ZERO] * self.terms] + [padded([_ZERO, row[0]], self.terms) for row in x]
        for j in range(len(x) - 1, 0, -1):
            totals = list(accumulate(x[j][:-1]))[1:]
            y[j][2:] = map(mul, map(sub, y[j + 1][2:], totals), self._inverses)
        return y

    def _rows_over_half(self, x: list[Entries]) -> list[Entries]:
        """The same for y = (x + y/2) / k, where a term of y needs only those of lower p."""
        zeros = [_ZERO] * self.terms
        y, x = [zeros, *(padded([_ZERO, row[0]], self.terms) for row in x), zeros], [*x, zeros]
        for j in range(len(x) - 1, 0, -1):
            row, own, above, total = x[j], y[j], y[j + 1], x[j][0]
            for q, inverse in enumerate(self._inverses, 1):
                total += row[q] + own[q] / 2
                own[q + 1] = (above[q + 1] - total) * inverse
        return y

    def alternated(self, x: Entries) -> Entries:
        return FactorialTerms(*reversed(self.split(x))).flat()

    def summed(self, d: Entries, earlier: list[Entries]) -> Entries:
        """A plain term is lowered in p. (-1)^k g has the differences (-1)^k (2 - nabla) g."""
        plain, alternating = self.split(d)
        u = FactorialTerms(
            [[*row[1:], _ZERO] for row in plain],
            [list(accumulate(row, lambda g, f: (f + g) / 2, initial=_ZERO))[1:] for row in alternating],
        ).flat()[1:]
        return [self._constant(earlier, [_ZERO, *u]), *u]


class FactorialBasis:
    """The functions of a factorial series at one large k, at which (-1)^k is the sign.

    On the left, Gamma(-k) / Gamma(-k - e) stands in for G: it obeys the same recurrences and has no poles
    there.
    """

    def __init__(self, k: acb, sign: int, terms: int, logs: int, left: bool = False) -> None:
        with balls.precision(ctx.prec, logs + 1):
            e = acb_series([0, 1])
            exponent = -(-k - e).lgamma() if left else (k + 1 + e).lgamma() + e * acb(arb.const_euler())
            functions = [acb_series([0, *exponent.coeffs()[1:]]).exp()]
            for p in range(terms - 1):
                functions.append(functions[-1] * (e - p) / (k + e - p))
        columns = [padded([*f.coeffs()], logs + 1) for f in functions]
        entries = [s * column[j] for j in range(logs + 1) for s in (1, sign) for column in columns]
        self._values = [x.real for x in entries] if k.imag.is_zero() else entries
        self._terms = terms

    def __call__(self, x: Entries) -> Ball:
        """The value, with the last terms as its error."""
        terms = list(map(mul, x, self._values))
        last = (term for k in (1, 2, 3) for term in terms[self._terms - k :: self._terms])
        return blurred(sum(terms, _ZERO), 4 * sum((abs(term) for term in last), arb(0)))


def blurred(value: Ball, error: arb) -> Ball:
    radius = arb(0, error.upper())
    return value + (acb(radius, radius) if isinstance(value, acb) else radius)
