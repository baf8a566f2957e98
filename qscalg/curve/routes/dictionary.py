"""The paper's route: build each source as a sum of xi-terms, and apply F_S and Psi."""

from collections.abc import Callable
from typing import Generic, TypeVar

from qscalg._kernels.gmp import mpq
from qscalg._support.progress import Progress, counted
from qscalg.calculus.baxter import Baxter
from qscalg.calculus.elements import LEFT, RIGHT, Calculus, Element, Label
from qscalg.calculus.inverses import Inverses
from qscalg.calculus.laurent import Laurent
from qscalg.calculus.periodic import periodic_series
from qscalg.curve.ansatz import COMPONENTS, EQUATIONS, Ansatz, at_order
from qscalg.curve.iteration import Expansion, iterate
from qscalg.curve.route import ONE_IN_3, PAIRS, SOLUTIONS, Route, Sides
from qscalg.rings.rationals import RationalSpace
from qscalg.rings.series import Series
from qscalg.rings.space import Space
from qscalg.rings.words import Indices
from qscalg.rings.zeta.adjoined import ZetaSpace
from qscalg.rings.zeta.reduction import Monomial

E = TypeVar("E")
V = TypeVar("V")


class _Unknowns(dict[int, list[Element[E, V]]]):
    """q_1, q_3 and q_4 by order, which remember their steps."""

    def __init__(self, calculus: Calculus[E, V]) -> None:
        super().__init__({component: [] for component in COMPONENTS})
        self._calculus = calculus
        self._steps: dict[tuple[int, int, int], Element[E, V]] = {}

    def steps(self, component: int, direction: int) -> list[Element[E, V]]:
        """q(t + direction) - q(t) at each order."""
        for order, q in enumerate(self[component]):
            if (component, order, direction) not in self._steps:
                self._steps[component, order, direction] = self._calculus.subtract(
                    self._calculus.shift(q, direction), q
                )
        return [self._steps[component, order, direction] for order in range(len(self[component]))]

    def replace_last(self, component: int, q: Element[E, V]) -> None:
        self[component][-1] = q
        for direction in (1, -1):
            self._steps.pop((component, len(self[component]) - 1, direction), None)


class DictionaryRoute(Route[E], Generic[E, V]):
    def __init__(self, space: Space[E, V], xi: Callable[[Indices, int], E], progress: Progress) -> None:
        self.calculus = Calculus(Baxter(space))
        self.series, self.progress = self.calculus.series, progress
        self.inverses, self.laurent = Inverses(self.calculus), Laurent(self.calculus, xi)
        self.q = _Unknowns(self.calculus)
        self.factors: dict[str, list[Series[E]]] = {}
        self._components: tuple[int, ...] = ()
        self._homogeneous = [_Unknowns(self.calculus) for _ in SOLUTIONS]
        self._expanded: dict[tuple[int, int], Sides[E]] = {}

    def _solve_for(self, q: _Unknowns[E, V], ansatz: Ansatz[E], order: int, component: int) -> Element[E, V]:
        terms: list[tuple[Series[E], int, Element[E, V]]] = []
        for direction, centre in ((1, LEFT), (-1, RIGHT))[: 1 if component == 3 else 2]:
            for term in EQUATIONS[component]:
                values = q.steps(term.component, direction) if term.step else q[term.component]
                # Psi inverts q(t) - q(t + 1), and F_S the negative of the second-order operator.
                flipped = component == 3 or (direction < 0 and not term.step)
                for factor, value in at_order(ansatz.factors[term.factor], values, order):
                    terms.append(
                        (
                            self.series.dot([(self.series.minus_one, factor)]) if flipped else factor,
                            centre,
                            value,
                        )
                    )
        source = self.calculus.combine(terms)
        return self.inverses.first_order(source) if component == 3 else self.inverses.second_order(source)

    def solve(self, ansatz: Ansatz[E], order: int, components: tuple[int, ...]) -> None:
        self._components, self.factors = components, ansatz.factors
        if order == 0:
            calculus = self.calculus
            seeds = {(ONE_IN_3, 3): calculus.polynomial(calculus.baxter.one)}
            for component, (first, second) in PAIRS.items():
                seeds[first, component] = calculus.polynomial(calculus.baxter.q_spin)
                seeds[second, component] = self.inverses.second_solution()
            for solution, q in enumerate(self._homogeneous):
                for component in components:
                    q[component].append(
                        seeds.get((solution, component)) or self._solve_for(q, ansatz, 0, component)
                    )
        for component in counted(components, f"difference equations at {order + 1} loops", self.progress):
            self.q[component].append(self._solve_for(self.q, ansatz, order, component))

    def _sides(self, q: Element[E, V], stop: int, name: str = "a homogeneous solution") -> Sides[E]:
        plus, minus = (
            self.laurent.expand(q, centre, stop, self.progress, f"series of {name} at u = {point}")
            for centre, point in ((RIGHT, "i/2"), (LEFT, "-i/2"))
        )
        return Sides(plus, minus)

    def particular(self, component: int, stop: int) -> Sides[E]:
        return self._sides(self.q[component][-1], stop, f"the {len(self.q[1])}-loop q{component}")

    def homogeneous(self, solution: int, component: int, stop: int) -> Sides[E]:
        known = self._expanded.get((solution, component))
        if known is None or known.plus.stop < stop:
            known = self._expanded[solution, component] = self._sides(
                self._homogeneous[solution][component][0], stop
            )
        return known

    def periodic(self, k: int, stop: int) -> Series[E]:
        return periodic_series(self.series, self.laurent.zeta, k, stop)

    def complete(self, coefficients: list[dict[int, E]]) -> None:
        for component in self._components:
            added = [
                (
                    self.series.monomial(c),
                    LEFT,
                    {Label(k, label.word): part for label, part in q[component][0].items()},
                )
                for q, terms in zip(self._homogeneous, coefficients)
                for k, c in terms.items()
            ]
            self.q.replace_last(
                component, self.calculus.combine([(self.series.one, LEFT, self.q[component][-1]), *added])
            )


def dictionary_expansion(
    spin: int, loops: int, weight: int, progress: Progress
) -> Expansion[dict[Monomial, mpq]]:
    """The dictionary route at an integer spin, with the zeta values up to a weight."""
    space = ZetaSpace(RationalSpace(spin), weight)
    route = DictionaryRoute(space, space.ring.xi_coefficient, progress)
    return iterate(space, route, loops, progress).mapped(space.ring.split)
