"""F_S and Psi on any element, by one reduction that treats the xi words by falling weight."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import Generic, TypeVar

from qscalg._kernels.gmp import mpq
from qscalg.calculus.elements import LEFT, RIGHT, Calculus, Element, Label, RationalFunction
from qscalg.rings.series import Series
from qscalg.rings.words import Indices

E = TypeVar("E")
V = TypeVar("V")


class _Work(Generic[E, V]):
    """What is left of a source with one periodic factor, and the solution so far.

    A word A has a polynomial and poles at t = 1/2 that multiply xi_A(t), and a polynomial and poles at
    t = -1/2 that multiply xi_A(t + 1). Polynomials are lists of terms until their word's turn comes.
    """

    def __init__(self, calculus: Calculus[E, V], source: Element[E, V]) -> None:
        self.calculus, self.series = calculus, calculus.series
        self.polynomials: dict[int, dict[Indices, list[tuple[E, V]]]] = {
            c: defaultdict(list) for c in (LEFT, RIGHT)
        }
        self.poles: dict[int, dict[Indices, Series[E]]] = {LEFT: {}, RIGHT: {}}
        self.solution: dict[Indices, list[tuple[E, V]]] = defaultdict(list)
        for (_, word), (polynomial, poles) in source.items():
            self.add(RIGHT, word, calculus.ring.one, (polynomial, poles.get(RIGHT, self.series.zero)))
            for cut in range(min(len(word) + 1, 2) if LEFT in poles else 0):
                self._add_poles(LEFT, word[cut:], poles[LEFT].shifted(-sum(word[:cut])))

    def _add_poles(self, centre: int, word: Indices, poles: Series[E]) -> None:
        self.poles[centre][word] = self.series.add(self.poles[centre].get(word, self.series.zero), poles)

    def add(self, centre: int, word: Indices, scalar: E, term: tuple[V, Series[E]]) -> None:
        self.polynomials[centre][word].append((scalar, term[0]))
        self._add_poles(centre, word, self.series.scale(scalar, term[1]))

    def take(self, centre: int, word: Indices) -> V:
        return self.combined(self.polynomials[centre].pop(word, []))

    def combined(self, terms: list[tuple[E, V]]) -> V:
        space = self.calculus.space
        return space.settle(space.combine([c for c, _ in terms], [f for _, f in terms]))

    def pole(self, centre: int, word: Indices) -> E:
        """For the word (a, A), the coefficient of the pole of order a that A has."""
        return self.series.coefficient(self.poles[centre].get(word[1:], self.series.zero), -word[0])

    def words(self) -> Iterator[Indices]:
        """The words still to be treated, heaviest first, where a pole of order a on A counts as (a, A)."""
        while True:
            waiting = {word for terms in self.polynomials.values() for word in terms}
            waiting |= {
                (-k, *word) for poles in self.poles.values() for word, x in poles.items() for k in x.terms
            }
            if not waiting:
                return
            weight = max(map(sum, waiting))
            yield from sorted(word for word in waiting if sum(word) == weight)


class Inverses(Generic[E, V]):
    def __init__(self, calculus: Calculus[E, V]) -> None:
        self.calculus, self.baxter, self.space = calculus, calculus.baxter, calculus.space
        self.ring, self.series = calculus.ring, calculus.series
        self._moved = {c: calculus.moved(self.baxter.q_spin, 2 * c + 1) for c in (LEFT, RIGHT)}
        self._responses: dict[tuple[int, int], tuple[V, Series[E]]] = {}

    def _solve(self, source: Element[E, V], treat: Callable[[_Work[E, V], Indices], None]) -> Element[E, V]:
        solution: Element[E, V] = {}
        for period in sorted({label.period for label in source}):
            work = _Work(
                self.calculus, {label: part for label, part in source.items() if label.period == period}
            )
            for word in work.words():
                treat(work, word)
            for word, terms in work.solution.items():
                solution |= self.calculus.polynomial(work.combined(terms), Label(period, word))
        return solution

    def _add_baxter(self, work: _Work[E, V], scalar: E, index: int, word: Indices) -> None:
        """Add scalar Q_S xi_{index, word} to the solution, and take its image under B_S off the source."""
        if self.ring.is_zero(scalar):
            return
        work.solution[(index, *word)].append((scalar, self.baxter.q_spin))
        for centre, sign in ((LEFT, self.ring.negate(scalar)), (RIGHT, scalar)):
            if (centre, index) not in self._responses:
                factor = self.series.one.shifted(2 - index)
                self._responses[centre, index] = self.calculus.multiply(
                    [(factor, self._moved[centre])], centre
                )
            work.add(centre, word, sign, self._responses[centre, index])

    def _treat_second_order(self, work: _Work[E, V], word: Indices) -> None:
        ring, space, series = self.ring, self.space, self.series
        ahead = work.take(LEFT, word)
        if word:
            self._add_baxter(work, ring.negate(work.pole(RIGHT, word)), word[0] + 2, word[1:])
            # Rewriting xi_word(t + 1) in xi_word(t) will turn the value at t = -1/2 into such a pole too.
            value = space.total(ahead)
            self._add_baxter(work, ring.subtract(value, work.pole(LEFT, word)), 2, word)
        ahead, here = space.add(ahead, work.take(LEFT, word)), work.take(RIGHT, word)
        resonant = ring.add(self.baxter.spin_component(ahead), self.baxter.spin_component(here))
        self._add_baxter(work, ring.multiply(resonant, space.linear(2, 1, -1)), 1, word)
        ahead = space.add(ahead, work.take(LEFT, word))
        polynomial = self.baxter.inverse(space.add(ahead, here, work.take(RIGHT, word)))
        work.solution[word].append((ring.one, polynomial))
        if word:
            factor = series.one.shifted(2 - word[0])
            left = [(factor, self.calculus.moved(polynomial, 1)), (factor.shifted(-2), ahead)]
            work.add(LEFT, word[1:], ring.minus_one, self.calculus.multiply(left, LEFT))
            right = [(factor, self.calculus.moved(polynomial, -1))]
            work.add(RIGHT, word[1:], ring.one, self.calculus.multiply(right, RIGHT))

    def _treat_first_order(self, work: _Work[E, V], word: Indices) -> None:
        ring, space = self.ring, self.space
        here = work.take(RIGHT, word)
        polynomial = self.baxter.psi(space.add(work.take(LEFT, word), here))
        work.solution[word].append((ring.one, polynomial))
        if word:
            # polynomial(t + 1), plus the part of the source that multiplied xi_word(t + 1)
            rest = space.combine([ring.one, ring.minus_one], [polynomial, here])
            factor = self.series.one.shifted(-word[0])
            work.add(LEFT, word[1:], ring.minus_one, self.calculus.multiply([(factor, rest)], LEFT))
            pole = work.pole(LEFT, word)
            work.solution[word].append((pole, self.baxter.one))
            work.add(LEFT, word[1:], ring.negate(pole), (self.baxter.zero, factor))

    def _draw_in(
        self,
        source: Element[E, V],
        allowed: range,
        trial: Callable[[Label, int, Series[E]], Element[E, V]],
        operator: Callable[[Element[E, V]], Element[E, V]],
    ) -> tuple[Element[E, V], Element[E, V]]:
        """Move the poles to the allowed centres, farthest first: the part solved, and the source left."""
        solved: Element[E, V] = {}
        while far := [(label, c) for label, part in source.items() for c in part.poles if c not in allowed]:
            label, centre = max(far, key=lambda place: (abs(2 * place[1] + 1), len(place[0].word)))
            term = trial(label, centre, source[label].poles[centre])
            solved, source = self.calculus.add(solved, term), self.calculus.subtract(source, operator(term))
        return solved, source

    def _pole(self, label: Label, centre: int, poles: Series[E]) -> Element[E, V]:
        return {label: RationalFunction(self.baxter.zero, {centre: poles})}

    def second_order(self, source: Element[E, V]) -> Element[E, V]:
        """F_S: a solution of B_S q = source."""

        def trial(label: Label, centre: int, poles: Series[E]) -> Element[E, V]:
            nearer, distance = (centre - 1, centre) if centre > 0 else (centre + 1, centre + 1)
            return self._pole(label, nearer, self.series.scale(self.ring.of(mpq(-1, distance**2)), poles))

        solved, source = self._draw_in(source, range(RIGHT, LEFT + 1), trial, self.calculus.operator)
        solution = self._solve(source, self._treat_second_order)
        return self.calculus.add(solved, solution) if solved else solution

    def first_order(self, source: Element[E, V]) -> Element[E, V]:
        """Psi: a solution of r(t) - r(t + 1) = source."""

        def trial(label: Label, centre: int, poles: Series[E]) -> Element[E, V]:
            if centre < 0:
                return self._pole(label, centre, poles)
            return self._pole(label, centre - 1, self.series.scale(self.ring.minus_one, poles))

        solved, source = self._draw_in(source, range(LEFT, LEFT + 1), trial, self.calculus.nabla)
        solution = self._solve(source, self._treat_first_order)
        return self.calculus.add(solved, solution) if solved else solution

    def second_solution(self) -> Element[E, V]:
        """Z_S = Q_S xi_2 + P_S"""
        leading = self.calculus.polynomial(self.baxter.q_spin, Label(0, (2,)))
        step = self.space.combine(
            [self.ring.one, self.ring.minus_one], [self._moved[RIGHT], self._moved[LEFT]]
        )
        return leading | self.calculus.polynomial(self.baxter.inverse(step))
