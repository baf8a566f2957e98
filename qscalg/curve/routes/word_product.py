"""Y(t) with exact zeta values, as a sum over words."""

from typing import TypeVar

from qscalg._support.progress import Progress, counted
from qscalg.curve.route import SOLUTIONS
from qscalg.curve.routes.normal_form import Matrix
from qscalg.curve.routes.ordered_product import Column, ConstantMatrix, OrderedProduct, by_power, row_product
from qscalg.rings.orders import at_order
from qscalg.rings.ring import Coefficient
from qscalg.rings.series import Series
from qscalg.rings.space import DenseSpace
from qscalg.rings.zeta.adjoined import ZetaRing
from qscalg.rings.zeta.numerics import binary
from qscalg.rings.zeta.reduction import basis, taylor_coefficients

E = TypeVar("E")
V = TypeVar("V")


class WordProduct(OrderedProduct[dict[int, E]]):
    """Y as the sum over words A of M_A xi_A(t + 1/2), with exact zeta values up to the ring's weight.

    A word is spelled in 0 and 1, as the zeta value that it gives.
    """

    ring: ZetaRing[E]

    def __init__(self, ring: ZetaRing[E], base: DenseSpace[E, V], progress: Progress) -> None:
        super().__init__(ring)
        self.progress = progress
        self._contract = base.contract
        self._y: list[Matrix[dict[int, E]]] = []
        self._letters: list[dict[int, ConstantMatrix[dict[int, E]]]] = []
        self._words: list[list[dict[str, ConstantMatrix[dict[int, E]]]]] = []  # by order, then by weight

    def zeta(self, n: int) -> Coefficient[dict[int, E]]:
        return Coefficient(self.ring, self.ring.xi_coefficient((n,), 0))

    def _products(self, weight: int) -> dict[str, ConstantMatrix[dict[int, E]]]:
        """This order of M_A for the words of one weight, without the terms that xi_A would push too high."""
        ring = self.ring
        room = ring.count(ring.weight - weight)
        terms: dict[str, dict[tuple[int, int], tuple[list[dict[int, E]], list[dict[int, E]]]]] = {}
        for letters, words in at_order(self._letters, self._words, len(self._words) - 1):
            for a, letter in letters.items():
                spelled = binary((a,))
                columns: dict[int, list[tuple[int, dict[int, E]]]] = {}
                for (i, j), x in letter.items():
                    if next(iter(x)) < room:
                        columns.setdefault(j, []).append((i, x))
                for word, rest in words[weight - a].items() if a <= weight and columns else ():
                    entries = terms.setdefault(word + spelled, {})
                    for (j, k), y in rest.items():
                        for i, x in columns.get(j, ()):
                            xs, ys = entries.setdefault((i, k), ([], []))
                            xs.append(x)
                            ys.append(y)
        result = {}
        for word, entries in terms.items():
            sums = (
                (place, {c: x for c, x in ring.dot(*pair).items() if c < room})
                for place, pair in entries.items()
            )
            if matrix := {place: value for place, value in sums if value}:
                result[word] = matrix
        return result

    def leading(self, m: Matrix[dict[int, E]], length: int) -> Matrix[dict[int, E]]:
        self._y = [self._order([m], length)]
        return self._y[0]

    def applied(
        self, m: list[Matrix[dict[int, E]]], phi: list[Column[dict[int, E]]], stop: int
    ) -> Column[dict[int, E]]:
        self._y[len(phi) :] = [self._order(m, stop)]
        return [row_product(self.ring, self._y, phi, len(phi), row, stop) for row in SOLUTIONS]

    def _order(self, m: list[Matrix[dict[int, E]]], length: int) -> Matrix[dict[int, E]]:
        """The last order of Y."""
        ring = self.ring
        del self._letters[len(m) - 1 :], self._words[len(m) - 1 :]
        self._letters.append(by_power(m[-1]))
        self._words.append([{"": {(row, row): ring.one for row in SOLUTIONS}} if len(m) == 1 else {}])
        words = self._words[-1]
        terms: dict[tuple[int, int], dict[int, tuple[list[dict[int, E]], list[dict[int, E]]]]] = {}
        for weight in counted(range(ring.weight + 1), f"zeta values at {len(m)} loops", self.progress):
            if weight:
                words.append(self._products(weight))
            groups: dict[tuple[tuple[int, int], int], tuple[list[str], list[E]]] = {}
            for word, matrix in words[weight].items():
                for place, entry in matrix.items():
                    for monomial, value in entry.items():
                        members, scalars = groups.setdefault((place, monomial), ([], []))
                        members.append(word)
                        scalars.append(value)
            for (place, monomial), (members, scalars) in groups.items():
                for order in range(min(length, ring.weight - weight - ring.weights[monomial] + 1)):
                    rows = taylor_coefficients(members, order)
                    values = self._contract(scalars, rows, len(basis(weight + order)))
                    xs, ys = terms.setdefault(place, {}).setdefault(order, ([], []))
                    xs.append({monomial: ring.base.one})
                    ys.append(ring.make(enumerate(values, ring.count(weight + order - 1))))
        return {
            place: Series.of(ring, ((order, ring.dot(*pair)) for order, pair in entry.items()), length)
            for place, entry in terms.items()
        }
