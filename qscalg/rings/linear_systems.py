"""Small linear systems over any field, whose matrix serves for many right sides."""

from typing import Generic, TypeVar

from qscalg.rings.ring import Coefficient, Ring, sum_of_products

E = TypeVar("E")


class LinearSystem(Generic[E]):
    """The sum of x_k columns[k] = b, for independent columns, by Gauss-Jordan elimination.

    Equations beyond the number of unknowns are not used, and are left for the caller to check.

    :raises ZeroDivisionError: if the columns are not independent.
    """

    def __init__(self, ring: Ring[E], columns: list[list[Coefficient[E]]]) -> None:
        self.ring = ring
        equations = list(zip(*columns))
        rows = [
            [*row, *(ring(int(i == j)) for j in range(len(equations)))] for i, row in enumerate(equations)
        ]
        for k in range(len(columns)):
            if (place := next((i for i in range(k, len(rows)) if rows[i][k]), None)) is None:
                raise ZeroDivisionError("a linear system is singular")
            rows[k], rows[place] = rows[place], rows[k]
            inverse = 1 / rows[k][k]
            pivot = [inverse * x for x in rows[k]]
            rows = [[x - row[k] * y for x, y in zip(row, pivot)] if row[k] else row for row in rows]
            rows[k] = pivot
        self._inverse = [row[len(columns) :] for row in rows[: len(columns)]]

    def solve(self, b: list[Coefficient[E]]) -> list[Coefficient[E]]:
        return [sum_of_products(self.ring, list(zip(row, b))) for row in self._inverse]
