"""F and Psi on any element, by one reduction that treats the xi words by falling weight.

This stands in for the dictionary of the paper's sections 4.2 and 4.3, and gives each of its rules.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from typing import Generic, TypeVar

from qscalg.calculus.baxter import BaxterOperator
from qscalg.calculus.elements import Element, Label, RationalFunction
from qscalg.calculus.polynomials import LEFT, RIGHT, PartialFraction, Polynomial, combination, multiply
from qscalg.rings.ring import Coefficient
from qscalg.rings.series import Series
from qscalg.rings.words import Indices

E = TypeVar("E")
V = TypeVar("V")


class _Work(Generic[E, V]):
    """What is left of a source with one periodic factor, and the solution so far.

    A word A has a polynomial and poles at t = 1/2 that multiply xi_A(t), and a polynomial and poles at
    t = -1/2 that multiply xi_A(t + 1). Polynomials are lists of terms until their word's turn comes.
    """

    def __init__(self, source: Element[E, V], period: int) -> None:
        self.space, self.ring = source.space, source.space.ring
        self._nothing = Series.of(self.ring)
        self._polynomials: dict[int, dict[Indices, list[tuple[Coefficient[E], Polynomial[E, V]]]]] = {
            centre: defaultdict(list) for centre in (LEFT, RIGHT)
        }
        self._poles: dict[int, dict[Indices, Series[E]]] = {LEFT: {}, RIGHT: {}}
        self.solution: dict[Indices, list[tuple[Coefficient[E], Polynomial[E, V]]]] = defaultdict(list)
        for (own, word), (polynomial, poles) in source.parts.items():
            if own == period:
                self.add(
                    RIGHT, word, self.ring(1), PartialFraction(polynomial, poles.get(RIGHT, self._nothing))
                )
                for cut in range(min(len(word) + 1, 2) if LEFT in poles else 0):
                    self.add_poles(LEFT, word[cut:], poles[LEFT].shifted(-sum(word[:cut])))

    def add_poles(self, centre: int, word: Indices, poles: Series[E]) -> None:
        self._poles[centre][word] = self._poles[centre].get(word, self._nothing) + poles

    def add(self, centre: int, word: Indices, scalar: Coefficient[E], term: PartialFraction[E, V]) -> None:
        self._polynomials[centre][word].append((scalar, term.polynomial))
        if term.poles:
            self.add_poles(centre, word, scalar * term.poles)

    def take(self, centre: int, word: Indices) -> Polynomial[E, V]:
        return combination(self.space, self._polynomials[centre].pop(word, [])).settled()

    def pole(self, centre: int, word: Indices) -> Coefficient[E]:
        """For the word (a, A), the coefficient of the pole of order a that A has."""
        return self._poles[centre].get(word[1:], self._nothing)[-word[0]]

    def words(self) -> Iterator[Indices]:
        """The words still to be treated, heaviest first, where a pole of order a on A counts as (a, A)."""
        while True:
            waiting = {word for terms in self._polynomials.values() for word in terms}
            waiting |= {
                (-k, *word) for poles in self._poles.values() for word, x in poles.items() for k in x.terms
            }
            if not waiting:
                return
            weight = max(map(sum, waiting))
            yield from sorted(word for word in waiting if sum(word) == weight)


def _reduced(source: Element[E, V], treat: Callable[[_Work[E, V], Indices], None]) -> Element[E, V]:
    parts: dict[Label, RationalFunction[E, V]] = {}
    for period in sorted({label.period for label in source.parts}):
        work = _Work(source, period)
        for word in work.words():
            treat(work, word)
        for word, terms in work.solution.items():
            parts |= Element.of(combination(source.space, terms).settled(), Label(period, word)).parts
    return Element(source.space, parts)


def _treat_second_order(operator: BaxterOperator[E, V], work: _Work[E, V], word: Indices) -> None:
    space, ring, twist = work.space, work.ring, operator.twist

    def add_q_xi(scalar: Coefficient[E], index: int, rest: Indices) -> None:
        """Add scalar Q xi_{index, rest} to the solution, and take its image under B off the source."""
        if scalar:
            work.solution[(index, *rest)].append((scalar, operator.q))
            work.add(LEFT, rest, -scalar, operator.q_times(LEFT, twist - index))
            work.add(RIGHT, rest, scalar, operator.q_times(RIGHT, twist - index))

    ahead = work.take(LEFT, word)
    if word:
        add_q_xi(-work.pole(RIGHT, word), word[0] + twist, word[1:])
        # Rewriting xi_word(t + 1) in xi_word(t) will turn the value at t = -1/2 into such a pole too.
        add_q_xi(ahead.at_left() - work.pole(LEFT, word), twist, word)
    ahead, here = ahead + work.take(LEFT, word), work.take(RIGHT, word)
    for index, scalar in operator.obstruction(ahead + here).items():
        add_q_xi(scalar, index, word)
    ahead += work.take(LEFT, word)
    g = operator.inverse(ahead + here + work.take(RIGHT, word))
    work.solution[word].append((ring(1), g))
    if word:
        factor, pole = Series.power(ring, twist - word[0]), Series.power(ring, -word[0])
        work.add(LEFT, word[1:], ring(-1), multiply(space, [(factor, g.moved(1)), (pole, ahead)], LEFT))
        work.add(RIGHT, word[1:], ring(1), multiply(space, [(factor, g.moved(-1))], RIGHT))


def _treat_first_order(work: _Work[E, V], word: Indices) -> None:
    space, ring = work.space, work.ring
    here = work.take(RIGHT, word)
    r = (work.take(LEFT, word) + here).psi()
    work.solution[word].append((ring(1), r))
    if word:
        # r - here is r(t + 1), plus the part of the source that multiplied xi_word(t + 1).
        work.add(LEFT, word[1:], ring(-1), multiply(space, [(Series.power(ring, -word[0]), r - here)]))
        pole = work.pole(LEFT, word)
        work.solution[word].append((pole, Polynomial.one(space)))
        work.add_poles(LEFT, word[1:], Series.monomial(-pole, -word[0]))


def _drawn_in(
    source: Element[E, V],
    allowed: range,
    trial: Callable[[int, Series[E]], dict[int, Series[E]]],
    operator: Callable[[Element[E, V]], Element[E, V]],
) -> tuple[Element[E, V], Element[E, V]]:
    """Move the poles to the allowed centres, farthest first: the part solved, and the source left.

    ``trial(centre, poles)`` gives poles whose image under the operator starts as these do.
    """
    space = source.space
    solved = Element(space, {})
    while far := [(label, c) for label, part in source.parts.items() for c in part.poles if c not in allowed]:
        label, centre = max(far, key=lambda place: (abs(2 * place[1] + 1), len(place[0].word)))
        poles = trial(centre, source.parts[label].poles[centre])
        term = Element(space, {label: RationalFunction(Polynomial.zero(space), poles)})
        solved, source = solved + term, source - operator(term)
    return solved, source


def solve_second_order(operator: BaxterOperator[E, V], source: Element[E, V]) -> Element[E, V]:
    """F: a solution of B q = source. At twist 2 it is the paper's F_S."""

    def trial(centre: int, poles: Series[E]) -> dict[int, Series[E]]:
        nearer, distance = (centre - 1, centre) if centre > 0 else (centre + 1, centre + 1)
        return {nearer: poles * (source.space.ring(-1) / (-distance) ** operator.twist)}

    solved, rest = _drawn_in(source, range(RIGHT, LEFT + 1), trial, operator)
    return solved + _reduced(rest, partial(_treat_second_order, operator))


def solve_first_order(source: Element[E, V]) -> Element[E, V]:
    """Psi: a solution of r(t) - r(t + 1) = source."""

    def trial(centre: int, poles: Series[E]) -> dict[int, Series[E]]:
        return {centre: poles} if centre < 0 else {centre - 1: -poles}

    solved, rest = _drawn_in(source, range(LEFT, LEFT + 1), trial, Element.nabla)
    return solved + _reduced(rest, _treat_first_order)


def second_solution(operator: BaxterOperator[E, V]) -> Element[E, V]:
    """Z = Q xi_L + F[Q(t - 1) - Q(t + 1)]. At twist 2 this is Z_S, the paper's equation (4.57)."""
    source = (operator.q_times(RIGHT, 0) - operator.q_times(LEFT, 0)).polynomial.settled()
    return Element.of(operator.q, Label(0, (operator.twist,))) + solve_second_order(
        operator, Element.of(source)
    )
