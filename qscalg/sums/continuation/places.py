"""Where sums are wanted: at points, about a point, or at infinity. Each place lays its own path."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from functools import partial
from math import ceil, factorial, floor
from typing import Any, Generic, NamedTuple, TypeVar

from flint import acb, arb, fmpq, fmpq_poly

from qscalg._kernels.gmp import mpq
from qscalg.rings import balls
from qscalg.rings.ring import Ring
from qscalg.rings.series import Series, SeriesRing
from qscalg.sums.continuation.legs import Chain, Entries, FactorialBasis, FactorialSeries, FactorialTerms, Leg
from qscalg.sums.continuation.path import Interpolation, LegPath, OnPath, node_count

E = TypeVar("E")

_FAR = 1000


class Argument(NamedTuple):
    """A complex k, at which (-1)^k is the sign: 1 to continue from the even integers, and -1 from the odd."""

    real: mpq
    imag: mpq
    sign: int

    def is_pole(self, halves: bool = False) -> bool:
        """Sums have poles at the negative integers, and those over half-integers also between them."""
        return self.real < 0 and not self.imag and self.real.denominator <= 1 + halves

    @property
    def is_exact(self) -> bool:
        """Whether it is one of the integers that the sums are continued from."""
        is_natural = self.real >= 0 and not self.imag and self.real.denominator == 1
        return is_natural and self.moved(-int(self.real)).sign > 0

    def moved(self, steps: int) -> "Argument":
        return Argument(self.real + steps, self.imag, -self.sign if steps % 2 else self.sign)

    def ball(self) -> acb:
        return acb(balls.ball(self.real), balls.ball(self.imag))


class Place(ABC, Generic[E]):
    """It is made for a number of digits, at a precision that FLINT keeps while it is used."""

    path: LegPath
    ring: Ring[E]

    @abstractmethod
    def read(self, u: OnPath, weight: int) -> list[E]:
        """What is wanted of a sum of up to this weight."""


def _series_size(digits: int) -> tuple[int, int]:
    """The terms P of a factorial series, and a k at which the last, 1 / binomial(k, P), is small enough."""
    terms = ceil(0.8 * digits) + 8
    return terms, 8 * terms


def _matched(
    basis: FactorialBasis, value: Callable[[list[Entries]], Any]
) -> Callable[[list[Entries], Entries], Any]:
    return lambda earlier, x: value(earlier) - basis(x)


def _right_series(digits: int, weight: int) -> FactorialSeries:
    terms, anchor = _series_size(digits)
    return FactorialSeries(
        terms, _matched(FactorialBasis(acb(anchor), 1, terms, weight), lambda u: u[0][anchor])
    )


class Points(Place[acb]):
    """Any points but the poles. Those that differ by integers share one chain."""

    def __init__(self, points: Sequence[Argument], digits: int, weight: int) -> None:
        self.ring = balls.Enclosures(acb)
        self._digits, self._weight = digits, weight
        self._terms, self._anchor = _series_size(digits)
        self._legs: list[Leg] = []
        self._last = 0
        self._readers: dict[Argument, Callable[[OnPath], Any]] = {}
        lines: dict[Argument, list[Argument]] = {}
        far = [k for k in points if abs(k.imag) >= self._anchor or k.real >= max(self._anchor, _FAR)]
        if far:
            self._last = self._anchor
            self._read_series(_right_series(digits, weight), far)
        for k in set(points).difference(far):
            if k.is_exact:
                self._last = max(self._last, int(k.real))
                self._readers[k] = partial(lambda n, u: u[0][n], int(k.real))
            else:
                lines.setdefault(k.moved(-floor(k.real)), []).append(k)
        for base, members in lines.items():
            self._lay_line(base, members)
        self.path, self._points = LegPath(self._last, self._legs), points

    def _read_series(self, series: FactorialSeries, points: list[Argument], left: bool = False) -> None:
        self._legs.append(series)
        for k in points:
            basis = FactorialBasis(k.ball(), k.sign, self._terms, self._weight, left)
            self._readers[k] = partial(lambda basis, leg, u: basis(u[leg]), basis, len(self._legs))

    def _lay_line(self, base: Argument, members: list[Argument]) -> None:
        """Interpolate to the right of the points, recur down to them, and leap to those far on the left."""
        far = [k for k in members if k.real < -max(self._anchor, _FAR)]
        near = [k for k in members if k not in far] + ([base.moved(-self._anchor)] if far else [])
        m = node_count(self._digits, abs(float(base.imag)))
        top = base.moved(max(2 * m, *(floor(k.real) for k in near)))
        arguments = (top.moved(-step) for step in range(int(top.real - min(k.real for k in near)) + 1))
        start = Interpolation(top.ball(), top.sign, m)
        chain = Chain([k.ball() if base.imag else balls.ball(k.real) for k in arguments], top.sign, start)
        self._legs.append(chain)
        self._last = max(self._last, start.last)
        for k in near:
            self._readers[k] = partial(
                lambda leg, step, u: chain.at(u[leg], step)[0], len(self._legs), int(top.real - k.real)
            )
        if far:
            basis = FactorialBasis(near[-1].ball(), near[-1].sign, self._terms, self._weight, left=True)
            self._read_series(
                FactorialSeries(self._terms, _matched(basis, self._readers[near[-1]]), chain.is_real),
                far,
                left=True,
            )

    def read(self, u: OnPath, weight: int) -> list[acb]:
        return [acb(self._readers[k](u)) for k in self._points]


class Neighbourhood(Place[Series[arb]]):
    """Laurent series in omega at k = centre + omega, for sums and their products up to a weight.

    There is one series for each scale x. It has x / (k + x omega) for 1 / (k + omega) at each negative k.
    That multiplies a coefficient by x^d, where d is the weight that its zeta values fall short of the most
    they can have.
    """

    def __init__(
        self,
        centre: Argument,
        through: int,
        digits: int,
        weight: int,
        scales: Sequence[int],
        halves: bool = False,
    ) -> None:
        self.ring = SeriesRing(balls.Enclosures(arb))
        self._poles = weight if centre.is_pole(halves) else 0
        self._length = max(through + self._poles + 1, 2)
        m = node_count(digits + self._length // 2)
        top = centre.moved(2 * m - floor(centre.real))
        below = -floor(centre.real) if self._poles else 0  # the steps that can meet a pole
        end = centre.real + below
        start = Interpolation(top.ball(), top.sign, m, self._length)
        stem = Chain(
            [balls.ball(top.real - k) for k in range(int(top.real - end) + 1)], top.sign, start, self._length
        )
        self._branches = [
            Chain(
                [balls.ball(end - k) for k in range(below + 1)],
                centre.moved(below).sign,
                lambda earlier: stem.at(earlier[1], int(top.real - end)),
                self._poles + self._length,
                self._poles,
                scale,
            )
            for scale in (scales if self._poles else ())
        ]
        self._ends = [(branch, below) for branch in self._branches] or [(stem, int(top.real - end))]
        self.path = LegPath(start.last, [stem, *self._branches])

    def read(self, u: OnPath, weight: int) -> list[Series[arb]]:
        stop = self._length - (weight if self._poles else 0)
        series = (leg.at(x, step) for (leg, step), x in zip(self._ends, u[-len(self._ends) :]))
        return [
            Series.of(balls.Enclosures(arb), enumerate((c.real for c in x), -self._poles), stop)
            for x in series
        ]


def _in_powers(terms: int) -> list[list[fmpq_poly]]:
    """nabla^p G(k) / (k exp(gamma_E))^e for each p, by power of 1/k, as polynomials in e.

    Stirling's series gives the logarithm of that for p = 0. The others follow from
    nabla^(p+1) G = nabla^p G (e - p) / (k + e - p).
    """
    e = fmpq_poly([0, 1])
    bernoulli = [fmpq_poly.bernoulli_poly(n + 1) for n in range(terms)]
    slopes = [(-1) ** (n + 1) * (b(e + 1) - b(fmpq(1))) / (n + 1) for n, b in enumerate(bernoulli)]
    series = [fmpq_poly([1])]
    for n in range(1, terms):
        series.append(sum((slopes[m] * series[n - m] for m in range(1, n + 1)), fmpq_poly()) / n)
    table = [series]
    for p in range(terms - 1):
        row = [fmpq_poly()]
        for before in table[-1][:-1]:
            row.append((before - row[-1]) * (e - p))
        table.append(row)
    return table


class Infinity(Place[Series[Series[arb]]]):
    """Series in 1/k through a power, of polynomials in ln k + gamma_E.

    There is one for each scale x, with x/k for 1/k, which multiplies a coefficient as in
    :class:`Neighbourhood`.
    """

    def __init__(self, sign: int, through: int, digits: int, weight: int, scales: Sequence[int]) -> None:
        self._inner = SeriesRing(balls.Enclosures(arb))
        self.ring = SeriesRing(self._inner)
        self._sign, self._table = sign, _in_powers(through + 1)
        self._scaled = [
            FactorialSeries(through + 3, lambda earlier, _: earlier[1][0], scale=x) for x in scales
        ]
        self.path = LegPath(_series_size(digits)[1], [_right_series(digits, weight), *self._scaled])

    def read(self, u: OnPath, weight: int) -> list[Series[Series[arb]]]:
        return [self._series(leg.split(x)) for leg, x in zip(self._scaled, u[2:])]

    def _series(self, terms: FactorialTerms) -> Series[Series[arb]]:
        powers: list[dict[int, arb]] = [{} for _ in self._table]
        for j, (plain, alternating) in enumerate(zip(*terms)):
            for c, d, polynomials in zip(plain, alternating, self._table):
                for logs, polynomial in zip(powers, polynomials):
                    for log in range(j + 1):
                        term = (c + self._sign * d).real * arb(polynomial[j - log] / factorial(log))
                        logs[log] = logs.get(log, arb(0)) + term
        ring = balls.Enclosures(arb)
        return Series.of(
            self._inner, enumerate(Series.of(ring, logs.items()) for logs in powers), len(powers)
        )
