"""The five solutions of the difference equations as G(t) X(t), with G a matrix of polynomials.

X obeys X(t + 1) = (1 + N(s)) X(t) with s = t + 1/2, where N is a polynomial in 1/s. The equations are
symmetric under t -> -t with complex conjugation. So each entry of G has a parity, the inverse 1 + M of 1 + N
is its mirror image, and of a second-order equation only the half at t + 1/2 has to be computed.
"""

from itertools import product
from typing import Any, Generic, NamedTuple, TypeAlias, TypeVar

from qscalg.calculus.baxter import BaxterOperator
from qscalg.calculus.polynomials import LEFT, PartialFraction, Polynomial, multiply
from qscalg.curve.equations import COMPONENTS, LinearForm
from qscalg.curve.route import ONE_IN_3, PAIRS, Q_IN_1, Q_IN_4, SOLUTIONS, Z_IN_1, Z_IN_4, self_check
from qscalg.rings.orders import at_order
from qscalg.rings.ring import Coefficient, sum_of_products
from qscalg.rings.series import Series, series_dot
from qscalg.rings.space import Index
from qscalg.runs.records import Layout, tuple_layout
from qscalg.runs.run import Run

E = TypeVar("E")
V = TypeVar("V")

Matrix: TypeAlias = dict[tuple[int, int], Series[E]]
"""Entries by row and column; an absent one is zero."""


class _Entry(NamedTuple, Generic[E, V]):
    """g(t), g(t + 1), and the series of g(t + 1) in s."""

    value: Polynomial[E, V]
    ahead: Polynomial[E, V]
    taylor: Series[E]


class _FormOrder(NamedTuple, Generic[E, V]):
    """One order of h. The last two go by component and by column; an absent column is zero."""

    n: Matrix[E]
    m: Matrix[E]
    g: dict[int, dict[int, _Entry[E, V]]]
    steps: dict[int, dict[int, PartialFraction[E, V]]]
    """q(t + 1) - q(t), without its factor X."""


_LAYOUTS = (
    tuple_layout("entry", _Entry),
    Layout("partial fraction", PartialFraction, lambda x: (x.polynomial, x.poles), PartialFraction),
)


class NormalForm(Generic[E, V]):
    """G, N and M, found order by order and, within an order, column by column."""

    def __init__(self, operator: BaxterOperator[E, V], equations: dict[int, LinearForm[E]]) -> None:
        self.operator, self.space, self.ring = operator, operator.space, operator.space.ring
        self.orders: list[_FormOrder[E, V]] = []
        self._halves = {i: [term for term in equation if term.side > 0] for i, equation in equations.items()}
        self._order = self._length = 0
        self._one, self._zero = Series.power(self.ring, 0), Series.of(self.ring)
        self._twist_parity = e = -1 if operator.twist % 2 else 1
        self._row_parity = {1: 1, 3: e, 4: -e}
        self._column_parity = {Q_IN_4: -e, Z_IN_4: 1, ONE_IN_3: e, Q_IN_1: 1, Z_IN_1: -e}

    def parity(self, component: int, column: int) -> int:
        """The sign that an entry of G takes under t -> -t."""
        return self._row_parity[component] * self._column_parity[column]

    @property
    def m(self) -> list[Matrix[E]]:
        return [order.m for order in self.orders]

    def solve(self, order: int, components: tuple[int, ...], length: int, run: Run) -> None:
        """Find an order of these rows of G, with so many Taylor coefficients of each entry."""
        self._order, self._length = order, length
        n, m, *rows = run.knowing(*_LAYOUTS).remembered("form", lambda: self._record(components))
        self.orders[order:] = [_FormOrder(n, m, dict(zip(COMPONENTS, rows)), dict(zip(COMPONENTS, rows[3:])))]

    def _record(self, components: tuple[int, ...]) -> list[Any]:
        """The new order as a checkpoint has it: N, M, the rows of G, and those of the steps."""
        new: _FormOrder[E, V] = _FormOrder({}, {}, {i: {} for i in COMPONENTS}, {i: {} for i in COMPONENTS})
        self.orders[self._order :] = [new]
        for column, component in product(SOLUTIONS, components):
            if component == 3:
                self._solve_first_order(column)
            else:
                self._solve_second_order(component, column)
        return [new.n, new.m, *new.g.values(), *new.steps.values()]

    def _image(self, row: int, column: int, entry: Series[E]) -> Series[E]:
        """The entry of M for an entry of N, or the reverse."""
        return entry.reflected(self._column_parity[row] * self._column_parity[column])

    def _add_to_n(self, row: int, column: int, terms: Series[E]) -> None:
        if terms:
            entry = self.orders[-1].n[row, column] = self.orders[-1].n.get((row, column), self._zero) + terms
            self.orders[-1].m[row, column] = self._image(row, column, entry)

    def _set_g(self, component: int, column: int, value: Polynomial[E, V], step: Polynomial[E, V]) -> None:
        if value:
            taylor = value.taylor(self._length).reflected(self.parity(component, column))
            self.orders[-1].g[component][column] = _Entry(value, (value + step).settled(), taylor)

    def _defect(self, row: int, column: int) -> Series[E]:
        """This order of (1 + N)(1 + M) - 1, from the entries known so far."""
        pairs = [
            (x.n[row, j], y.m[j, column])
            for x, y in at_order(self.orders, self.orders, self._order)
            for j in SOLUTIONS
            if (row, j) in x.n and (j, column) in y.m
        ]
        pairs += [(self._one, x[row, column]) for x in self.orders[-1][:2] if (row, column) in x]
        return series_dot(self.ring, pairs)

    def _check_row(self, row: int, column: int) -> None:
        self_check(not self._defect(row, column), f"row {row + 1} of M is the mirror image of N", self._order)

    def _with_n(self, component: int, column: int) -> list[tuple[Series[E], _Entry[E, V]]]:
        """The known terms of g(t + 1) N at this order."""
        return [
            (x.n[j, column], entry)
            for x, y in at_order(self.orders, self.orders, self._order)
            for j, entry in y.g[component].items()
            if (j, column) in x.n
        ]

    def _known_step(self, component: int, column: int) -> PartialFraction[E, V]:
        """q(t + 1) - q(t) is g(t + 1) - g(t) + g(t + 1) N, times X. This is the last of those terms."""
        return multiply(self.space, ((n, g.ahead) for n, g in self._with_n(component, column)))

    def _source(self, component: int, column: int) -> PartialFraction[E, V]:
        """The known terms at t + 1/2 of an equation at this order."""
        polynomials: list[tuple[Series[E], Polynomial[E, V]]] = []
        poles: list[tuple[Series[E], Series[E]]] = []
        for factor, _, q in self._halves[component]:
            for m, known in enumerate(self.orders):
                if not q.direction and (entry := known.g[q.component].get(column)):
                    polynomials.append((factor[self._order - m], entry.value))
                elif q.direction and (step := known.steps[q.component].get(column)):
                    polynomials.append((factor[self._order - m], step.polynomial))
                    poles.append((factor[self._order - m], step.poles))
        return multiply(
            self.space, [*polynomials, (series_dot(self.ring, poles), Polynomial.one(self.space))]
        )

    def _solve_first_order(self, column: int) -> None:
        """The row of the constant solution takes the poles of the step of q3, and Psi sums the rest."""
        step = self._source(3, column) - self._known_step(3, column)
        self._add_to_n(ONE_IN_3, column, step.poles)
        self._check_row(ONE_IN_3, column)
        summed = step.polynomial.psi()
        constant = self.ring(1) if (self._order, column) == (0, ONE_IN_3) else summed[Index(0)]
        value = (constant * Polynomial.one(self.space) - summed).settled()
        wrong = value - self.parity(3, column) * value.reflected()
        self_check(not wrong, "the polynomials of q3 have a parity", self._order)
        self._set_g(3, column, value, step.polynomial)

    def _cancel_poles(self, component: int, column: int, poles: Series[E]) -> None:
        """Choose the component's two rows of N so that g(t + 1) N + poles has no pole above s^-L.

        Two conditions hold at each power s^e. The upper row multiplies Q(t + 1), which is 1 at s = 0, and so
        takes the pole. Then (1 + N)(1 + M) = 1 in that row gives the lower row at s^(e + L), since the entry
        of N between the two rows starts from -1/s^L. From s^-L on, only the second condition is left.
        """
        ring, L, (upper, lower) = self.ring, self.operator.twist, PAIRS[component]
        taylors = ((n, g.taylor) for n, g in self._with_n(component, column))
        poles, defect = series_dot(ring, [(self._one, poles), *taylors], -L), self._defect(upper, column)
        leading_g, between = self.orders[0].g[component], self.orders[0].n.get((upper, lower), self._zero)
        n: dict[int, dict[int, Coefficient[E]]] = {upper: {}, lower: {}}  # by row and power
        lower_m: dict[int, Coefficient[E]] = {}

        def image(row: int, e: int, c: Coefficient[E]) -> Coefficient[E]:
            return self._image(row, column, Series.monomial(c, e))[e]

        def pole_left(e: int) -> Coefficient[E]:
            taken = [(leading_g[row].taylor[e - k], c) for row in n for k, c in n[row].items()]
            return poles[e] + sum_of_products(ring, taken)

        def defect_left(e: int) -> Coefficient[E]:
            taken = [(c, lower_m[e - k]) for k, c in between.items() if e - k in lower_m]
            return defect[e] + sum_of_products(ring, taken)

        for e in range(min(poles.valuation, defect.valuation), -L):
            n[upper][e] = -pole_left(e)
            lower_m[e + L] = defect_left(e) + n[upper][e] + image(upper, e, n[upper][e])
            n[lower][e + L] = image(lower, e + L, lower_m[e + L])
        n[upper] |= {e: -defect_left(e) / 2 for e in range(-L, 0)}
        if (self._order, column) == (0, lower):
            n[upper][-L] = ring(-1)
        for row, entries in n.items():
            self._add_to_n(row, column, Series.of(ring, ((k, c.value) for k, c in entries.items())))

    def _with_mirror_image(self, component: int, column: int, half: Polynomial[E, V]) -> Polynomial[E, V]:
        """The terms of an equation at t + 1/2 and at t - 1/2, from the first."""
        is_even = self._twist_parity == self.parity(component, column)
        return half + half.reflected() if is_even else half - half.reflected()

    def _solve_second_order(self, component: int, column: int) -> None:
        """The equation is B g = half + its mirror image, with half = source + s^L (the known step).

        N first makes the half a polynomial. It then takes the part of the right side that is not B of any
        polynomial: a term -b/s^k in the upper row stands for the solution b Q xi_k.
        """
        space, operator, L, (upper, lower) = self.space, self.operator, self.operator.twist, PAIRS[component]
        source = self._source(component, column)
        self._cancel_poles(component, column, source.poles.shifted(-L))
        step = self._known_step(component, column)
        stepped = [(self._one.shifted(L), step.polynomial), (step.poles.shifted(L), Polynomial.one(space))]
        half = source + multiply(space, stepped)
        self_check(not half.poles, f"the source of q{component} is regular", self._order)

        right_side = self._with_mirror_image(component, column, half.polynomial)
        for k, b in operator.obstruction(right_side).items():
            if b:
                self._add_to_n(upper, column, Series.monomial(-b, -k))
                step -= b * operator.q_times(LEFT, -k)
                right_side -= self._with_mirror_image(
                    component, column, b * operator.q_times(LEFT, L - k).polynomial
                )
        self._check_row(upper, column)
        self._check_row(lower, column)

        g = operator.q if (self._order, column) == (0, upper) else operator.inverse(right_side)
        self._set_g(component, column, g, own := g.step())
        self.orders[-1].steps[component][column] = PartialFraction(
            (step.polynomial + own).settled(), step.poles
        )
