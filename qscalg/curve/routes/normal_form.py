"""The five solutions of the difference equations as G(t) X(t), with G a matrix of polynomials.

X obeys X(t + 1) = (1 + N(s)) X(t) with s = t + 1/2, where N is a polynomial in 1/s. The equations are
symmetric under t -> -t with complex conjugation. So each entry of G has a parity, the inverse 1 + M of 1 + N
is its mirror image, and of a second-order equation only the half at t + 1/2 has to be computed.
"""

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


_LAYOUTS = (
    tuple_layout("entry", _Entry),
    Layout("partial fraction", PartialFraction, lambda x: (x.polynomial, x.poles), PartialFraction),
)


class NormalForm(Generic[E, V]):
    """G, N and M, found order by order and, within an order, column by column."""

    def __init__(self, operator: BaxterOperator[E, V], equations: dict[int, LinearForm[E]]) -> None:
        self.operator, self.space, self.ring = operator, operator.space, operator.space.ring
        self.n: list[Matrix[E]] = []
        self.m: list[Matrix[E]] = []
        self.g: dict[int, list[dict[int, _Entry[E, V]]]] = {i: [] for i in COMPONENTS}
        """g[component][order][column]; an absent column is zero."""
        self._steps: dict[int, list[dict[int, PartialFraction[E, V]]]] = {i: [] for i in COMPONENTS}
        self._halves = {i: [term for term in equation if term.side > 0] for i, equation in equations.items()}
        self._order = self._length = 0
        self._one, self._zero = Series.power(self.ring, 0), Series.of(self.ring)
        self._twist_parity = e = -1 if operator.twist % 2 else 1
        self._row_parity = {1: 1, 3: e, 4: -e}
        self._column_parity = {Q_IN_4: -e, Z_IN_4: 1, ONE_IN_3: e, Q_IN_1: 1, Z_IN_1: -e}

    def parity(self, component: int, column: int) -> int:
        """The sign that an entry of G takes under t -> -t."""
        return self._row_parity[component] * self._column_parity[column]

    def solve(self, order: int, components: tuple[int, ...], length: int, run: Run) -> None:
        """Find an order of these rows of G, with so many Taylor coefficients of each entry."""
        self._order, self._length = order, length
        tables: list[list[Any]] = [self.n, self.m, *self.g.values(), *self._steps.values()]

        def found() -> list[Any]:
            self._solve_columns(components)
            return [table[order] for table in tables]

        for table, entries in zip(tables, run.knowing(*_LAYOUTS).remembered("form", found)):
            table[order:] = [entries]

    def _solve_columns(self, components: tuple[int, ...]) -> None:
        order = self._order
        self.n[order:], self.m[order:] = [{}], [{}]
        for i in COMPONENTS:
            self.g[i][order:], self._steps[i][order:] = [{}], [{}]
        for column in SOLUTIONS:
            for component in components:
                if component == 3:
                    self._solve_first_order(column)
                else:
                    self._solve_second_order(component, column)

    def _image(self, row: int, column: int, entry: Series[E]) -> Series[E]:
        """The entry of M for an entry of N, or the reverse."""
        return entry.reflected(self._column_parity[row] * self._column_parity[column])

    def _add_to_n(self, row: int, column: int, terms: Series[E]) -> None:
        if terms:
            entry = self.n[-1][row, column] = self.n[-1].get((row, column), self._zero) + terms
            self.m[-1][row, column] = self._image(row, column, entry)

    def _set_g(self, component: int, column: int, value: Polynomial[E, V], step: Polynomial[E, V]) -> None:
        if value:
            taylor = value.taylor(self._length).reflected(self.parity(component, column))
            self.g[component][-1][column] = _Entry(value, (value + step).settled(), taylor)

    def _defect(self, row: int, column: int) -> Series[E]:
        """This order of (1 + N)(1 + M) - 1, from the entries known so far."""
        pairs = [
            (n[row, j], m[j, column])
            for n, m in at_order(self.n, self.m, self._order)
            for j in SOLUTIONS
            if (row, j) in n and (j, column) in m
        ]
        pairs += [(self._one, x[row, column]) for x in (self.n[-1], self.m[-1]) if (row, column) in x]
        return series_dot(self.ring, pairs)

    def _check_row(self, row: int, column: int) -> None:
        self_check(not self._defect(row, column), f"row {row + 1} of M is the mirror image of N", self._order)

    def _with_n(self, component: int, column: int) -> list[tuple[Series[E], _Entry[E, V]]]:
        """The known terms of g(t + 1) N at this order."""
        return [
            (n[j, column], entry)
            for n, entries in at_order(self.n, self.g[component], self._order)
            for j, entry in entries.items()
            if (j, column) in n
        ]

    def _known_step(self, component: int, column: int) -> PartialFraction[E, V]:
        """q(t + 1) - q(t) is g(t + 1) - g(t) + g(t + 1) N, times X. This is the last of those terms."""
        return multiply(self.space, ((n, g.ahead) for n, g in self._with_n(component, column)))

    def _source(self, component: int, column: int) -> PartialFraction[E, V]:
        """The known terms at t + 1/2 of an equation at this order."""
        polynomials: list[tuple[Series[E], Polynomial[E, V]]] = []
        poles: list[tuple[Series[E], Series[E]]] = []
        for factor, _, q in self._halves[component]:
            for m in range(self._order + 1):
                if not q.direction and (entry := self.g[q.component][m].get(column)):
                    polynomials.append((factor[self._order - m], entry.value))
                elif q.direction and (step := self._steps[q.component][m].get(column)):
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

        The upper row multiplies Q(t + 1), which is 1 at s = 0, and so takes each pole in turn. The
        condition (1 + N)(1 + M) = 1 in that row then gives the lower row, L powers of s further down,
        since the entry of N between the two rows starts from -1/s^L.
        """
        ring, L = self.ring, self.operator.twist
        upper, lower = PAIRS[component]
        taylors = ((n, g.taylor) for n, g in self._with_n(component, column))
        poles = series_dot(ring, [(self._one, poles), *taylors], -L)
        defect = self._defect(upper, column)
        leading, between = self.g[component][0], self.n[0].get((upper, lower), self._zero)
        n: dict[int, dict[int, Coefficient[E]]] = {upper: {}, lower: {}}
        m_lower: dict[int, Coefficient[E]] = {}

        def image(row: int, exponent: int, c: Coefficient[E]) -> Coefficient[E]:
            return self._image(row, column, Series.monomial(c, exponent))[exponent]

        for e in range(min(poles.valuation, defect.valuation, -L), 0):
            earlier = [(c, m_lower[e - k]) for k, c in between.items() if e - k in m_lower]
            known = defect[e] + sum_of_products(ring, earlier)
            if e < -L:
                taken = [(leading[row].taylor[e - k], c) for row in n for k, c in n[row].items()]
                n[upper][e] = -(poles[e] + sum_of_products(ring, taken))
                m_lower[e + L] = known + n[upper][e] + image(upper, e, n[upper][e])
                n[lower][e + L] = image(lower, e + L, m_lower[e + L])
            else:
                n[upper][e] = -known / 2
        if (self._order, column) == (0, lower):
            n[upper][-L] = ring(-1)
        for row, entries in n.items():
            self._add_to_n(row, column, Series.of(ring, ((k, c.value) for k, c in entries.items())))

    def _solve_second_order(self, component: int, column: int) -> None:
        """The equation is B g = half + its mirror image, once N has made the half a polynomial."""
        space, operator, L = self.space, self.operator, self.operator.twist
        upper, lower = PAIRS[component]
        source = self._source(component, column)
        self._cancel_poles(component, column, source.poles.shifted(-L))
        step = self._known_step(component, column)
        stepped = [(self._one.shifted(L), step.polynomial), (step.poles.shifted(L), Polynomial.one(space))]
        half = source + multiply(space, stepped)
        self_check(not half.poles, f"the source of q{component} is regular", self._order)

        def whole(f: Polynomial[E, V]) -> Polynomial[E, V]:
            return (
                f + f.reflected()
                if self._twist_parity == self.parity(component, column)
                else f - f.reflected()
            )

        right_side = whole(half.polynomial)
        for k, b in operator.obstruction(right_side).items():
            if b:  # the term -b/s^k in the upper row stands for b Q xi_k
                self._add_to_n(upper, column, Series.monomial(-b, -k))
                step -= b * operator.q_times(LEFT, -k)
                right_side -= whole(b * operator.q_times(LEFT, L - k).polynomial)
        self._check_row(upper, column)
        self._check_row(lower, column)
        value = operator.q if (self._order, column) == (0, upper) else operator.inverse(right_side)
        own = value.step()
        self._set_g(component, column, value, own)
        self._steps[component][-1][column] = PartialFraction((step.polynomial + own).settled(), step.poles)
