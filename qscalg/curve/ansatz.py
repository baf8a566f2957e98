"""The functions p_1 .. p_4, and the three difference equations that are built from them."""

from collections.abc import Iterator, Sequence
from functools import cache
from math import factorial, prod
from typing import Generic, NamedTuple, TypeVar

from qscalg._kernels.gmp import mpq
from qscalg.rings.series import Series, SeriesRing

E = TypeVar("E")
X = TypeVar("X")
Y = TypeVar("Y")

COMPONENTS = (1, 3, 4)
"""The unknown functions q_1, q_3 and q_4, in the order in which they are solved for."""


class Summand(NamedTuple):
    """A term of an equation: a factor at t + 1/2 times q(t), or times the step q(t + 1) - q(t)."""

    factor: str
    component: int
    step: bool = False


# The first-order equation is q3(t + 1) - q3(t) = its terms. A second-order equation is 0 = its terms
# plus the same terms at t - 1/2, with q(t - 1) - q(t) for a step and the opposite sign otherwise.
EQUATIONS = {
    1: (Summand("a", 1, step=True), Summand("r3-r1r4", 1), Summand("2r1", 3), Summand("-r1r1", 4)),
    3: (Summand("r4", 1, step=True), Summand("r1", 4, step=True)),
    4: (Summand("a", 4, step=True), Summand("r3+r1r4", 4), Summand("-2r4", 3), Summand("r4r4", 1)),
}


@cache
def zhukovsky(power: int, order: int) -> mpq:
    """The coefficient of h^order t^(power - 2 order) in y^power, where t = y + h/y."""
    if order == 0:
        return mpq(1)
    falling = prod(range(power - order - 1, power - 2 * order, -1))
    return mpq((-1) ** order * power * falling, factorial(order))


def at_order(xs: Sequence[X], ys: Sequence[Y], order: int) -> Iterator[tuple[X, Y]]:
    """The known pairs of coefficients that make up one order of a product of series in h."""
    return ((xs[m], ys[order - m]) for m in range(max(0, order - len(ys) + 1), min(order + 1, len(xs))))


class Ansatz(Generic[E]):
    """The coefficients found so far, and the factors they give, as Laurent polynomials in t."""

    def __init__(self, series: SeriesRing[E]) -> None:
        self.series = series
        self.ring = series.ring
        self.c: dict[int, list[dict[int, E]]] = {a: [] for a in (1, 2, 3, 4)}
        """c[a][order][k]"""
        self.a3: list[E] = []
        self.factors: dict[str, list[Series[E]]] = {}

    def leading(self, a: int, order: int) -> Series[E]:
        """The part of p_a that is a polynomial in t, the same on both sheets."""
        if a == 3:
            return self.series.monomial(self.a3[order], 1)
        return self.series.zero if order or a == 1 else self.series.one.shifted(a - 2)

    def _power(self, scalar: E, power: int, order: int) -> tuple[Series[E], Series[E]]:
        monomial = self.series.monomial(self.ring.of(zhukovsky(power, order)), power - 2 * order)
        return self.series.monomial(scalar), monomial

    def _first_sheet(self, a: int, order: int) -> Series[E]:
        terms = (
            self._power(c, -k, order - m - k)
            for m, known in enumerate(self.c[a])
            for k, c in known.items()
            if m + k <= order
        )
        return self.series.dot([(self.series.one, self.leading(a, order)), *terms])

    def second_sheet(self, a: int, order: int, stop: int, power: int = 0) -> Series[E]:
        """y^power times p_a with h/y replaced by y, from the coefficients known so far."""
        terms = [
            self._power(c, k + power, order - m)
            for m, known in enumerate(self.c[a])
            for k, c in known.items()
        ]
        leading = [self.leading(a, m) for m in range(order + 1)]
        powers = [self.series.dot([self._power(self.ring.one, power, m)]) for m in range(order + 1)]
        return self.series.dot([*at_order(leading, powers, order), *terms], stop)

    def extend(self, a3: E) -> None:
        """Add the next order of every factor, given that order of A3."""
        series, order = self.series, len(self.a3)
        self.a3.append(a3)

        def put(name: str, value: Series[E]) -> Series[E]:
            self.factors.setdefault(name, []).append(value)
            return value

        def product(left: str, right: str) -> Series[E]:
            return series.dot(at_order(self.factors[left], self.factors[right], order))

        for a in self.c:
            put(f"p{a}", self._first_sheet(a, order))
        put("1/p2", series.scale(self.ring.minus_one, product("p2", "1/p2")) if order else series.one)
        r1, r3, r4 = (put(f"r{a}", product(f"p{a}", "1/p2")) for a in (1, 3, 4))
        put("y^2", series.dot([self._power(self.ring.one, 2, order)]))
        put("y^2/p2", product("y^2", "1/p2"))
        put("a", product("y^2/p2", "1/p2"))
        r1r4 = product("r1", "r4")
        put("r3-r1r4", series.subtract(r3, r1r4))
        put("r3+r1r4", series.add(r3, r1r4))
        put("2r1", series.add(r1, r1))
        put("-2r4", series.scale(self.ring.ratio(-2), r4))
        put("-r1r1", series.scale(self.ring.minus_one, product("r1", "r1")))
        put("r4r4", product("r4", "r4"))
        put("r1/p2", product("r1", "1/p2"))
        put("r4/p2", product("r4", "1/p2"))
        put("-1/p2", series.scale(self.ring.minus_one, self.factors["1/p2"][order]))
