"""The normal-form route: q(t + 1/2) = G(t + 1/2) Y Phi and q(t - 1/2) = G(t - 1/2) (1 + M(t)) Y Phi."""

from collections.abc import Iterable, Iterator
from typing import TypeVar

from qscalg.calculus.baxter import Baxter
from qscalg.curve.ansatz import Ansatz, at_order
from qscalg.curve.iteration import expansion_stop
from qscalg.curve.route import SOLUTIONS, Route, Sides, self_check
from qscalg.curve.routes.normal_form import Matrix, NormalForm, parity
from qscalg.curve.routes.ordered_product import OrderedProduct
from qscalg.rings.series import Series
from qscalg.rings.space import Space

E = TypeVar("E")
V = TypeVar("V")

Column = list[Series[E]]

# Poles of M and Phi shorten a series by two terms an order, which the falling stop allows for, and by
# this many terms more.
_MARGIN = 2


def _row_terms(
    pairs: Iterable[tuple[Matrix[E], Column[E]]], row: int
) -> Iterator[tuple[Series[E], Series[E]]]:
    return ((matrix[row, j], column[j]) for matrix, column in pairs for j in SOLUTIONS if (row, j) in matrix)


class NormalRoute(Route[E]):
    def __init__(self, space: Space[E, V], product: OrderedProduct[E], loops: int) -> None:
        self.form = NormalForm(Baxter(space))
        self.series = self.form.series
        self.product, self.loops = product, loops
        self._y: list[Matrix[E]] = []
        self._g_plus: list[Matrix[E]] = []
        self._g_minus: list[Matrix[E]] = []
        self._phi: list[Column[E]] = []
        self._plus: list[Column[E]] = []  # Y Phi
        self._minus: list[Column[E]] = []  # (1 + M) Y Phi
        self._leading: dict[tuple[int, int], Sides[E]] = {}

    def solve(self, ansatz: Ansatz[E], order: int, components: tuple[int, ...]) -> None:
        length = expansion_stop(self.loops, order) + _MARGIN
        self.form.extend(ansatz, components, length)
        plus = {(i, j): g.taylor for i in components for j, g in self.form.g[i][order].items()}
        self._g_plus.append(plus)
        self._g_minus.append({key: self.series.mirror(value, parity(*key)) for key, value in plus.items()})
        self._y.append(self.product.extend(self.form.m, length))
        self._plus.append(self._apply(self._y, self._phi, length))
        self._minus.append(self._across(self._plus, length))
        for solution in SOLUTIONS if order == 0 else ():
            column = [[self._y[0].get((row, solution), self.series.zero) for row in SOLUTIONS]]
            for component in components:
                self._leading[solution, component] = self._sides(
                    component, column, [self._across(column, length)], length
                )

    def _apply(self, matrices: list[Matrix[E]], columns: list[Column[E]], stop: int) -> Column[E]:
        pairs = list(at_order(matrices, columns, self.form.order))
        return [self.series.dot(_row_terms(pairs, row), stop) for row in SOLUTIONS]

    def _across(self, columns: list[Column[E]], stop: int) -> Column[E]:
        return list(map(self.series.add, columns[-1], self._apply(self.form.m, columns, stop)))

    def _sides(self, component: int, plus: list[Column[E]], minus: list[Column[E]], stop: int) -> Sides[E]:
        sides = ((self._g_plus, plus), (self._g_minus, minus))
        return Sides(
            *(
                self.series.dot(_row_terms(at_order(*side, self.form.order), component), stop)
                for side in sides
            )
        )

    def particular(self, component: int, stop: int) -> Sides[E]:
        sides = self._sides(component, self._plus, self._minus, stop)
        self_check(
            min(side.stop for side in sides) == stop, "the series of the q's are long enough", self.form.order
        )
        return sides

    def homogeneous(self, solution: int, component: int, stop: int) -> Sides[E]:
        return self._leading[solution, component]

    def periodic(self, k: int, stop: int) -> Series[E]:
        return self.product.periodic(k, stop)

    def complete(self, coefficients: list[dict[int, E]]) -> None:
        series, order = self.series, self.form.order
        if order == self.loops - 1:
            return
        stop = expansion_stop(self.loops, order) + _MARGIN
        phi = [
            series.dot((series.monomial(c), self.periodic(k, stop)) for k, c in terms.items())
            for terms in coefficients
        ]
        self._phi.append(phi)
        self._plus[-1] = [
            series.dot([(series.one, self._plus[-1][row]), *_row_terms([(self._y[0], phi)], row)])
            for row in SOLUTIONS
        ]
        self._minus[-1] = self._across(self._plus, stop)
