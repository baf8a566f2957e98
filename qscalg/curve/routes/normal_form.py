"""The five solutions of the difference equations as G(t) X(t), with G a matrix of polynomials.

X obeys X(t + 1) = (1 + N(s)) X(t) with s = t + 1/2, where N is a polynomial in 1/s. The equations are
symmetric under t -> -t. So each entry of G has a parity, the inverse 1 + M of 1 + N is its mirror image,
and of a second-order equation only the half at t + 1/2 has to be computed.
"""

from typing import Generic, NamedTuple, TypeAlias, TypeVar

from qscalg.calculus.baxter import Baxter
from qscalg.curve.ansatz import COMPONENTS, EQUATIONS, Ansatz, at_order
from qscalg.curve.route import ONE_IN_3, PAIRS, SOLUTIONS, self_check
from qscalg.rings.series import Series
from qscalg.rings.space import Index

E = TypeVar("E")
V = TypeVar("V")

Matrix: TypeAlias = dict[tuple[int, int], Series[E]]
"""Entries by row and column; an absent one is zero."""

_COLUMN_PARITY = (-1, 1, 1, 1, -1)
_ROW_PARITY = {1: 1, 3: 1, 4: -1}


def parity(component: int, column: int) -> int:
    return _ROW_PARITY[component] * _COLUMN_PARITY[column]


class _Rational(NamedTuple, Generic[E, V]):
    polynomial: V
    poles: Series[E]


class _Entry(NamedTuple, Generic[E, V]):
    """g(t), g(t + 1), and the series of g(t + 1) in s."""

    value: V
    ahead: V
    taylor: Series[E]


class NormalForm(Generic[E, V]):
    """G, N and M, found order by order and, within an order, column by column."""

    def __init__(self, baxter: Baxter[E, V]) -> None:
        self.baxter, self.space = baxter, baxter.space
        self.ring, self.series = baxter.ring, baxter.series
        self.order = -1
        self.n: list[Matrix[E]] = []
        self.m: list[Matrix[E]] = []
        self.g: dict[int, list[dict[int, _Entry[E, V]]]] = {i: [] for i in COMPONENTS}
        """g[component][order][column]; an absent column is zero."""
        self._steps: dict[int, list[dict[int, _Rational[E, V]]]] = {1: [], 4: []}
        self._length = 0
        ahead = self.space.add(baxter.q_spin, baxter.step(baxter.q_spin))
        self._ahead_over_s = _Rational(*baxter.multiply([(self.series.one.shifted(-1), ahead)]))
        self._ahead_times_s = baxter.multiply([(self.series.one.shifted(1), ahead)])[0]

    def extend(self, ansatz: Ansatz[E], components: tuple[int, ...], length: int) -> None:
        """Add an order of these rows of G, with so many Taylor coefficients of each entry."""
        self.order += 1
        self._length = length
        self.n.append({})
        self.m.append({})
        for entries in self.g.values():
            entries.append({})
        for steps in self._steps.values():
            steps.append({})
        for column in SOLUTIONS:
            for component in components:
                if component == 3:
                    self._solve_first_order(ansatz, column)
                else:
                    self._solve_second_order(ansatz, component, column)

    def _set_n(self, row: int, column: int, value: Series[E]) -> None:
        if value.terms:
            self.n[-1][row, column] = value
            self.m[-1][row, column] = self.series.mirror(value, _COLUMN_PARITY[row] * _COLUMN_PARITY[column])

    def _set_g(self, component: int, column: int, value: V, step: V) -> None:
        if not self.space.is_zero(value):
            taylor = self.series.mirror(self.baxter.taylor(value, self._length), parity(component, column))
            ahead = self.space.settle(self.space.add(value, step))
            self.g[component][-1][column] = _Entry(value, ahead, taylor)

    def _defect(self, row: int, column: int) -> Series[E]:
        """This order of (1 + N)(1 + M) - 1, from the entries known so far."""
        pairs = [
            (n[row, j], m[j, column])
            for n, m in at_order(self.n, self.m, self.order)
            for j in SOLUTIONS
            if (row, j) in n and (j, column) in m
        ]
        pairs += [(self.series.one, x[row, column]) for x in (self.n[-1], self.m[-1]) if (row, column) in x]
        return self.series.dot(pairs)

    def _with_n(self, component: int, column: int) -> list[tuple[Series[E], _Entry[E, V]]]:
        """The known terms of g(t + 1) N at this order."""
        return [
            (n[j, column], entry)
            for n, entries in at_order(self.n, self.g[component], self.order)
            for j, entry in entries.items()
            if (j, column) in n
        ]

    def _known_step(self, component: int, column: int) -> _Rational[E, V]:
        return _Rational(*self.baxter.multiply((n, g.ahead) for n, g in self._with_n(component, column)))

    def _source(self, ansatz: Ansatz[E], component: int, column: int) -> _Rational[E, V]:
        """The known terms of an equation at this order."""
        polynomials: list[tuple[Series[E], V]] = []
        poles: list[tuple[Series[E], Series[E]]] = []
        for term in EQUATIONS[component]:
            factors = ansatz.factors[term.factor]
            if term.step:
                known = at_order(factors, self._steps[term.component], self.order)
                for factor, step in ((factor, steps[column]) for factor, steps in known if column in steps):
                    polynomials.append((factor, step.polynomial))
                    poles.append((factor, step.poles))
            else:
                values = at_order(factors, self.g[term.component], self.order)
                polynomials += [(factor, row[column].value) for factor, row in values if column in row]
        return _Rational(*self.baxter.multiply([*polynomials, (self.series.dot(poles), self.baxter.one)]))

    def _solve_first_order(self, ansatz: Ansatz[E], column: int) -> None:
        space, ring = self.space, self.ring
        source, known = self._source(ansatz, 3, column), self._known_step(3, column)
        self._set_n(ONE_IN_3, column, self.series.subtract(source.poles, known.poles))
        self_check(
            not self._defect(ONE_IN_3, column).terms, "row 3 of M is the mirror image of N", self.order
        )
        step = space.combine([ring.one, ring.minus_one], [source.polynomial, known.polynomial])
        summed = self.baxter.psi(step)
        constant = space.entry(summed, Index(0))
        if self.order == 0 and column == ONE_IN_3:
            constant = ring.one
        value = space.settle(space.combine([ring.minus_one, constant], [summed, self.baxter.one]))
        wrong = space.combine([ring.one, ring.ratio(-parity(3, column))], [value, self.baxter.mirror(value)])
        self_check(space.is_zero(wrong), "the polynomials of q3 have a parity", self.order)
        self._set_g(3, column, value, step)

    def _cancel_poles(self, component: int, column: int, poles: Series[E]) -> None:
        """Choose the component's two rows of N so that g(t + 1) N + poles has no pole above s^-2.

        The upper row multiplies Q_S(t + 1), which is 1 at s = 0, and so takes each pole in turn. The
        condition (1 + N)(1 + M) = 1 in that row then gives the lower row, two powers of s further down.
        """
        ring, series = self.ring, self.series
        upper, lower = PAIRS[component]
        poles = series.dot(
            [(series.one, poles), *((n, g.taylor) for n, g in self._with_n(component, column))], -2
        )
        defect = self._defect(upper, column)
        leading = self.g[component][0]
        rows: dict[int, dict[int, E]] = {upper: {}, lower: {}}
        for exponent in range(min(poles.valuation, defect.valuation, -2), 0):
            fixed = parity(component, column) * (-1) ** (exponent % 2) > 0
            known = series.coefficient(defect, exponent)
            if exponent < -2:
                terms = [(leading[row].taylor, k, c) for row in rows for k, c in rows[row].items()]
                xs = [series.coefficient(taylor, exponent - k) for taylor, k, _ in terms]
                pole = ring.dot(
                    [ring.one, *xs], [series.coefficient(poles, exponent), *(c for *_, c in terms)]
                )
                rows[upper][exponent] = ring.negate(pole)
                rows[lower][exponent + 2] = ring.subtract(ring.add(pole, pole), known) if fixed else known
            elif fixed:
                rows[upper][exponent] = ring.multiply(ring.ratio(-1, 2), known)
        if self.order == 0 and column == lower:
            rows[upper][-2] = ring.minus_one
        for row, entries in rows.items():
            self._set_n(row, column, series.make(entries.items()))

    def _solve_second_order(self, ansatz: Ansatz[E], component: int, column: int) -> None:
        space, ring, series, baxter = self.space, self.ring, self.series, self.baxter
        upper, lower = PAIRS[component]
        source = self._source(ansatz, component, column)
        self._cancel_poles(component, column, source.poles.shifted(-2))
        step = self._known_step(component, column)
        # At leading order the factor of the step is s^2.
        half, poles = baxter.multiply(
            [
                (series.one, source.polynomial),
                (series.one.shifted(2), step.polynomial),
                (step.poles.shifted(2), baxter.one),
            ]
        )
        self_check(
            not series.add(poles, source.poles).terms, f"the source of q{component} is regular", self.order
        )
        sign = parity(component, column)
        resonant = ring.zero
        if sign > 0:
            # A term c/s in the upper row adds (2S + 1) c Q_S to the equation.
            resonant = ring.multiply(
                space.linear(2, 1, -1), ring.multiply(ring.ratio(-2), baxter.spin_component(half))
            )
            residue = series.monomial(resonant, -1)
            self._set_n(upper, column, series.add(self.n[-1].get((upper, column), series.zero), residue))
            half = space.combine([ring.one, resonant], [half, self._ahead_times_s])
        for row in (upper, lower):
            self_check(
                not self._defect(row, column).terms,
                f"row {row + 1} of M is the mirror image of N",
                self.order,
            )
        half = baxter.inverse(half)
        seed = ring.one if self.order == 0 and column == upper else ring.zero
        value = space.combine([ring.one, ring.ratio(sign), seed], [half, baxter.mirror(half), baxter.q_spin])
        value = space.settle(value)
        own = baxter.step(value)
        self._set_g(component, column, value, own)
        self._steps[component][-1][column] = _Rational(
            space.settle(
                space.combine(
                    [ring.one, ring.one, resonant], [step.polynomial, own, self._ahead_over_s.polynomial]
                )
            ),
            series.add(step.poles, series.scale(resonant, self._ahead_over_s.poles)),
        )
