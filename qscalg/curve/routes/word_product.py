"""Y(t) with exact zeta values, as a sum over words."""

from typing import TypeAlias, TypeVar

from qscalg.curve.route import SOLUTIONS
from qscalg.curve.routes.normal_form import Matrix
from qscalg.curve.routes.ordered_product import Column, ConstantMatrix, OrderedProduct, by_power
from qscalg.rings.orders import at_order
from qscalg.rings.ring import Coefficient
from qscalg.rings.series import Series, series_dot
from qscalg.rings.space import DenseSpace
from qscalg.rings.zeta.adjoined import ZetaRing
from qscalg.rings.zeta.numerics import binary
from qscalg.rings.zeta.reduction import basis, taylor_coefficients
from qscalg.runs.run import Run

E = TypeVar("E")
V = TypeVar("V")


_ByRow: TypeAlias = dict[int, dict[int, E]]
"""A column of M_A by row; an absent entry is zero."""

_DotLists: TypeAlias = tuple[list[dict[int, E]], list[dict[int, E]]]


class WordProduct(OrderedProduct[dict[int, E]]):
    """Y as the sum over words A of M_A xi_A(t + 1/2), with exact zeta values up to the ring's weight.

    A word is spelled in 0 and 1, as the zeta value that it gives. A column of Y is found only as far as Phi
    needs it, which spares the last orders of the longest ones.
    """

    ring: ZetaRing[E]
    growth = 2.0

    def __init__(self, ring: ZetaRing[E], base: DenseSpace[E, V]) -> None:
        super().__init__(ring)
        self._contract = base.contract
        self._letters: list[dict[int, ConstantMatrix[dict[int, E]]]] = []
        self._lengths: list[int] = []
        self._y: list[list[Column[dict[int, E]]]] = [[] for _ in SOLUTIONS]  # by column and order
        self._words: list[list[list[dict[str, _ByRow[E]]]]] = [[] for _ in SOLUTIONS]  # and then by weight

    def zeta(self, n: int) -> Coefficient[dict[int, E]]:
        return Coefficient(self.ring, self.ring.xi_coefficient((n,), 0))

    def _take(self, order: int, m: Matrix[dict[int, E]], length: int) -> None:
        self._letters[order:], self._lengths[order:] = [by_power(m)], [length]
        for y, words in zip(self._y, self._words):
            del y[order:], words[order:]

    def leading(self, m: Matrix[dict[int, E]], length: int, run: Run) -> Matrix[dict[int, E]]:
        self._take(0, m, length)
        return {(i, j): x for j in SOLUTIONS for i, x in enumerate(self._column(j, 0, run)) if x}

    def applied(
        self, m: list[Matrix[dict[int, E]]], phi: list[Column[dict[int, E]]], stop: int, run: Run
    ) -> Column[dict[int, E]]:
        self._take(order := len(phi), m[-1], stop)
        pairs = [
            (self._column(j, order - k, run), x)
            for k, each in enumerate(phi)
            for j, x in enumerate(each)
            if x
        ]
        return [series_dot(self.ring, ((y[i], x) for y, x in pairs if y[i]), stop) for i in SOLUTIONS]

    def _column(self, column: int, order: int, run: Run) -> Column[dict[int, E]]:
        y, words = self._y[column], self._words[column]
        for k in range(len(y), order + 1):
            values, own = run.remembered(
                f"words-{column}-{k}", lambda: (self._next_order(column, run), words[-1])
            )
            y[k:], words[k:] = [values], [own]
        return y[order]

    def _products(self, column: int, weight: int) -> dict[str, _ByRow[E]]:
        """The last order of M_A for the words of one weight, less the terms that xi_A would push too high."""
        ring, orders = self.ring, self._words[column]
        room = ring.count(ring.weight - weight)
        terms: dict[str, dict[int, _DotLists[E]]] = {}
        for letters, words in at_order(self._letters, orders, len(orders) - 1):
            for a, letter in letters.items():
                spelled = binary((a,))
                columns: dict[int, list[tuple[int, dict[int, E]]]] = {}
                for (i, j), x in letter.items():
                    if next(iter(x)) < room:
                        columns.setdefault(j, []).append((i, x))
                for word, rest in words[weight - a].items() if a <= weight and columns else ():
                    entries = terms.setdefault(word + spelled, {})
                    for j, y in rest.items():
                        for i, x in columns.get(j, ()):
                            xs, ys = entries.get(i) or entries.setdefault(i, ([], []))
                            xs.append(x)
                            ys.append(y)
        sums = (
            (word, {i: x for i, pair in entries.items() if (x := ring.dot_below(*pair, room))})
            for word, entries in terms.items()
        )
        return {word: entries for word, entries in sums if entries}

    def _next_order(self, column: int, run: Run) -> Column[dict[int, E]]:
        ring, order = self.ring, len(self._words[column])
        length, words = self._lengths[order], [{} if order else {"": {column: ring.one}}]
        self._words[column].append(words)
        terms: list[dict[int, _DotLists[E]]] = [{} for _ in SOLUTIONS]
        for weight in run.counted(range(ring.weight + 1), f"zeta values at {len(self._letters)} loops"):
            if weight:
                words.append(self._products(column, weight))
            groups: dict[tuple[int, int], tuple[list[str], list[E]]] = {}
            for word, entries in words[weight].items():
                for row, entry in entries.items():
                    for monomial, value in entry.items():
                        members, scalars = groups.setdefault((row, monomial), ([], []))
                        members.append(word)
                        scalars.append(value)
            for (row, monomial), (members, scalars) in groups.items():
                for k in range(min(length, ring.weight - weight - ring.weights[monomial] + 1)):
                    values = self._contract(scalars, taylor_coefficients(members, k), len(basis(weight + k)))
                    xs, ys = terms[row].setdefault(k, ([], []))
                    xs.append({monomial: ring.base.one})
                    ys.append(ring.make(enumerate(values, ring.count(weight + k - 1))))
        return [Series.of(ring, ((k, ring.dot(*pair)) for k, pair in row.items()), length) for row in terms]
