"""The conditions at t = 0, which fix the homogeneous solutions and the coefficients of the ansatz."""

from math import comb
from typing import Generic, TypeVar

from qscalg.curve.ansatz import Ansatz, at_order
from qscalg.curve.route import ONE_IN_3, PAIRS, Q_IN_1, Q_IN_4, SOLUTIONS, Route, Sides, self_check
from qscalg.rings.series import Series
from qscalg.rings.space import Space

E = TypeVar("E")
V = TypeVar("V")


class Gluing(Generic[E, V]):
    """Glues one order after another, and checks every identity that must then hold by itself."""

    def __init__(self, space: Space[E, V], ansatz: Ansatz[E], route: Route[E]) -> None:
        self.space, self.ansatz, self.route = space, ansatz, route
        self.ring, self.series = ansatz.ring, ansatz.series
        self.order = -1
        self._plus: dict[int, list[Series[E]]] = {1: [], 3: [], 4: []}
        self._jumps: dict[int, list[Series[E]]] = {1: [], 3: [], 4: []}
        self._ratio: list[Series[E]] = []  # y^2 p~2 / p2
        self._tilde: list[Series[E]] = []  # p~2
        self._q: dict[int, Sides[E]] = {}
        self._added: list[dict[int, E]] = []

    def glue(self, stops: dict[int, int]) -> None:
        """Complete the order that the route has just solved, given how far to expand each function."""
        self.order += 1
        self._q = {component: self.route.particular(component, stop) for component, stop in stops.items()}
        self._added = [{} for _ in SOLUTIONS]
        self._regularise(1)
        for pole in range(-self._sum(3).valuation, 0, -1):
            self._add(ONE_IN_3, pole, self._half(self._sum(3), -pole))
        self._fix_constants()
        if 4 in stops:
            self._regularise(4)
            self._add(Q_IN_4, 0, self._half(self._sum(4), 0))
        self.route.complete(self._added)
        for component, sides in self._q.items():
            self_check(
                self._sum(component).valuation >= 0, f"q{component}+ + q{component}- is regular", self.order
            )
            regular = self._difference(component).valuation > 0
            self_check(regular, f"(q{component}+ - q{component}-) / sqrt(t^2 - 4h) is regular", self.order)
            self._plus[component].append(sides.plus)
            self._jumps[component].append(self._jump(component))
        self._read_coefficients(stops[1] - 1)

    def _sum(self, component: int) -> Series[E]:
        return self.series.add(*(side.cut(1) for side in self._q[component]))

    def _jump(self, component: int) -> Series[E]:
        return self.series.subtract(*self._q[component])

    def _difference(self, component: int) -> Series[E]:
        """This order of (q+ - q-) t / sqrt(t^2 - 4h), up to t^0."""
        root = [self.series.monomial(self.ring.ratio(comb(2 * m, m)), -2 * m) for m in range(self.order + 1)]
        jump = self.series.subtract(*(side.cut(1) for side in self._q[component]))
        return self.series.dot(at_order([*self._jumps[component], jump], root, self.order), 1)

    def _half(self, series: Series[E], exponent: int) -> E:
        return self.ring.multiply(self.ring.ratio(-1, 2), self.series.coefficient(series, exponent))

    def _add(self, solution: int, k: int, coefficient: E) -> None:
        """Add coefficient * P_k times a homogeneous solution."""
        if self.ring.is_zero(coefficient):
            return
        self._added[solution][k] = coefficient
        for component, sides in self._q.items():
            stop = sides.plus.stop
            factor = self.series.scale(coefficient, self.route.periodic(k, stop + 2))
            extra = self.route.homogeneous(solution, component, stop + k)
            plus, minus = (self.series.dot([(self.series.one, x), (factor, y)]) for x, y in zip(sides, extra))
            self._q[component] = Sides(plus, minus)

    def _regularise(self, component: int) -> None:
        """Cancel poles from the highest down: Z_S has the jump -1/t^2, and Q_S the sum 2."""
        q, z = PAIRS[component]
        for pole in range(-min(self._sum(component).valuation, self._difference(component).valuation), 0, -1):
            if pole >= 2:
                self._add(z, pole - 2, self.series.coefficient(self._difference(component), -pole))
            self._add(q, pole, self._half(self._sum(component), -pole))

    def _ratio_now(self) -> Series[E]:
        factors = self.ansatz.factors
        return self.series.dot(
            [
                *at_order(factors["r1"][1:], self._plus[4], self.order - 1),
                *at_order(factors["r4"], [*self._plus[1], self._q[1].plus], self.order),
                (self.series.minus_one, self._q[3].plus),
            ]
        )

    def _excess(self, stop: int) -> Series[E]:
        """y^2 p~2 as the solution has it, less the part that lower orders of the ansatz give."""
        known = self.ansatz.second_sheet(2, self.order, stop, power=2)
        pairs = at_order(self.ansatz.factors["p2"], [*self._ratio, self._ratio_now()], self.order)
        return self.series.dot([*pairs, (self.series.minus_one, known)], stop)

    def _fix_constants(self) -> None:
        """Q_S in q1 adds -2 t^2 / ((S-1)(S+2)) to the excess, and 1 in q3 adds -1."""
        ring = self.ring
        inverse_pivot = ring.multiply(self.space.linear(1, -1), self.space.linear(1, 2))
        self._add(Q_IN_1, 0, ring.negate(ring.multiply(inverse_pivot, self._half(self._excess(3), 2))))
        self._add(ONE_IN_3, 0, self.series.coefficient(self._excess(1), 0))

    def _record(self, a: int, excess: Series[E]) -> None:
        """Read c_{a,k} off the coefficient of t^k; only k > 0 of the parity of a may occur."""
        stray = [k for k in excess.terms if k <= 0 or (k - a) % 2]
        self_check(not stray, f"p~{a} has no terms t^k with k in {stray}", self.order)
        self.ansatz.c[a].append(dict(excess.terms))

    def _read_coefficients(self, top: int) -> None:
        series, factors, order = self.series, self.ansatz.factors, self.order
        excess = self._excess(top + 1)
        self._ratio.append(self._ratio_now())
        self_check(excess.stop > top, "the series of p~2 is long enough", order)
        self._record(2, excess.shifted(-2))
        self._tilde.append(self.ansatz.second_sheet(2, order, top - 1))
        jumps = {1: [("-1/p2", 1)], 4: [("1/p2", 4)], 3: [("r1/p2", 4), ("r4/p2", 1)]}
        for a in (1, 3, 4) if 4 in self._q else (1,):
            stop = top + 1 if a == 4 else top
            pairs = [pair for name, i in jumps[a] for pair in at_order(factors[name], self._jumps[i], order)]
            pairs += at_order(factors[f"r{a}"], self._tilde, order)
            excess = series.dot([*pairs, (series.minus_one, self.ansatz.second_sheet(a, order, stop))], stop)
            self_check(excess.stop == stop, f"the series of p~{a} is long enough", order)
            self._record(a, excess)
