"""The stretches of argument on which a continued sum is held, each as a flat list of balls.

A sum obeys U(k) - U(k - 1) = D(k) at every complex k. So each leg needs one value of U from an earlier leg,
and finds the rest by that recurrence. Real and complex balls share no type in FLINT, hence Any.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import accumulate
from operator import mul, neg, sub
from typing import Any, TypeAlias

from flint import acb, acb_series, arb, ctx

from qscalg.rings import balls

Entries: TypeAlias = list[Any]
"""Absent entries at the end are zero."""

_ZERO = arb(0)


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
        result[1::2] = map(neg, x[1::2])
        return result

    def summed(self, d: Entries, earlier: list[Entries]) -> Entries:
        return list(accumulate(padded(d, len(self.one))))


class Chain(Leg):
    """Arguments k + omega, where k falls by one at each step, as series in omega: a row for each power.

    The rows start at omega^-poles. Passing a zero of the divisor costs the highest of them.

    :param sign: (-1)^k at the first argument.
    :param start: gives the Taylor coefficients of U at the first argument.
    :param scale: the divisor k stands for k / scale, beside omega.
    """

    def __init__(
        self,
        ks: Sequence[Any],
        sign: int,
        start: Callable[[list[Entries]], Entries],
        rows: int = 1,
        poles: int = 0,
        scale: int = 1,
    ) -> None:
        self._steps, self._rows, self._poles, self._sign, self._start = len(ks), rows, poles, sign, start
        self._ks, self._scale = ks, scale
        self._divisors: dict[float, tuple[Entries, int | None]] = {}
        self.one = [_ZERO] * (poles * len(ks)) + [arb(1)] * len(ks)
        self.is_real = isinstance(ks[0], arb)

    def _split(self, x: Entries) -> list[Entries]:
        x = padded(x, self._rows * self._steps)
        return [x[k : k + self._steps] for k in range(0, len(x), self._steps)]

    def over_k(self, x: Entries) -> Entries:
        return self._divided(x, 0)

    def over_half(self, x: Entries) -> Entries:
        return self._divided(x, 0.5)

    def _divided(self, x: Entries, shift: float) -> Entries:
        if shift not in self._divisors:
            ks = [k - shift for k in self._ks]
            zero = next((step for step, k in enumerate(ks) if k.is_zero()), None) if self._poles else None
            self._divisors[shift] = [_ZERO if k.is_zero() else self._scale / k for k in ks], zero
        inverses, origin = self._divisors[shift]
        rows, result = self._split(x), []
        below: Entries = []
        for power, row in enumerate(rows):
            below = list(map(mul, map(sub, row, below) if power else row, inverses))
            if origin is not None and power + 1 < len(rows):
                below[origin] = rows[power + 1][origin]
            result += below
        return result

    def alternated(self, x: Entries) -> Entries:
        rows, first = self._split(x), int(self._sign > 0)
        for row in rows:
            row[first::2] = map(neg, row[first::2])
        return [entry for row in rows for entry in row]

    def summed(self, d: Entries, earlier: list[Entries]) -> Entries:
        starts = [_ZERO] * self._poles + self._start(earlier)
        return [
            u for row, first in zip(self._split(d), starts) for u in accumulate(row[:-1], sub, initial=first)
        ]

    def at(self, x: Entries, step: int) -> Entries:
        """The series at one argument."""
        return padded(x[step :: self._steps], self._rows)


def _without_zero_rows(rows: list[Entries]) -> Entries:
    while len(rows) > 2 and all(c.is_zero() for row in rows[-2:] for c in row):
        del rows[-2:]
    return [c for row in rows for c in row]


class FactorialSeries(Leg):
    """Large k: the coefficients of the functions [e^j] nabla^p G(k), and of (-1)^k times them.

    Here G = exp(e gamma_E) Gamma(k + 1 + e) / Gamma(k + 1) is about (k exp(gamma_E))^e, and nabla f is
    f(k) - f(k - 1). So a sum merely lowers p, and nabla^p G / k is the sum over q >= p of nabla^(q+1) G / (e
    - q). The entries go by j, then by the sign, then by p.

    :param constant: gives the term that a sum leaves open, from the earlier legs and the other terms.
    :param scale: a factor for each 1/k.
    """

    def __init__(
        self,
        terms: int,
        constant: Callable[[list[Entries], Entries], Any],
        is_real: bool = True,
        scale: int = 1,
    ) -> None:
        self.one, self.is_real, self.terms = [arb(1)], is_real, terms
        self._constant, self._scale = constant, scale
        self._inverses = [1 / arb(q) for q in range(1, terms - 1)]

    def rows(self, x: Entries) -> list[Entries]:
        """The plain and the alternating terms of j = 0, then those of j = 1, and so on."""
        x = padded(x, max(len(x) + -len(x) % (2 * self.terms), 2 * self.terms))
        return [x[k : k + self.terms] for k in range(0, len(x), self.terms)]

    def over_k(self, x: Entries) -> Entries:
        rows = self.rows(x if self._scale == 1 else [c * self._scale for c in x])
        result = [[_ZERO] * self.terms for _ in range(len(rows) + 2)]
        for place in range(len(rows) - 1, -1, -1):
            result[place + 2][1] = rows[place][0]
            if place >= 2:  # with j = 0, only p = 0 is a function other than zero
                totals = list(accumulate(rows[place][:-1]))[1:]
                result[place][2:] = map(mul, map(sub, result[place + 2][2:], totals), self._inverses)
        return _without_zero_rows(result)

    def over_half(self, x: Entries) -> Entries:
        """y = (x + y/2) / k, where a term of y needs only those of lower p."""
        rows = self.rows(x if self._scale == 1 else [c * self._scale for c in x])
        result = [[_ZERO] * self.terms for _ in range(len(rows) + 4)]
        for place in range(len(rows) + 1, 1, -1):
            row = rows[place] if place < len(rows) else result[-1]
            y, above, total = result[place], result[place + 2], row[0]
            y[1] = rows[place - 2][0]
            for p, inverse in enumerate(self._inverses, 1):
                total += row[p] + y[p] / 2
                y[p + 1] = (above[p + 1] - total) * inverse
        return _without_zero_rows(result)

    def alternated(self, x: Entries) -> Entries:
        rows = self.rows(x)
        return [c for place in range(len(rows)) for c in rows[place ^ 1]]

    def summed(self, d: Entries, earlier: list[Entries]) -> Entries:
        result: Entries = []
        for place, row in enumerate(self.rows(d)):
            # (-1)^k g has the differences (-1)^k (2 - nabla) g.
            result += (
                list(accumulate(row, lambda g, f: (f + g) / 2, initial=_ZERO))[1:]
                if place % 2
                else [*row[1:], _ZERO]
            )
        result[0] = _ZERO
        result[0] = self._constant(earlier, result)
        return result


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
        columns = [padded(f.coeffs(), logs + 1) for f in functions]
        entries = [s * column[j] for j in range(logs + 1) for s in (1, sign) for column in columns]
        self._values = [x.real for x in entries] if k.imag.is_zero() else entries
        self._terms = terms

    def __call__(self, x: Entries) -> Any:
        """The value, with the last terms as its error."""
        terms = list(map(mul, x, self._values))
        last = (term for k in (1, 2, 3) for term in terms[self._terms - k :: self._terms])
        return blurred(sum(terms, _ZERO), 4 * sum(map(abs, last), _ZERO))


def blurred(value: Any, error: arb) -> Any:
    radius = arb(0, error.upper())
    return value + (acb(radius, radius) if isinstance(value, acb) else radius)
