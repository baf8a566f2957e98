"""The iteration over orders that every route and every ring shares."""

from __future__ import annotations

from collections.abc import Callable
from typing import Generic, TypeVar

from attrs import frozen

from qscalg._support.progress import Progress, counted
from qscalg.curve.dimension import Dimension
from qscalg.curve.equations import COMPONENTS
from qscalg.curve.gluing import Gluing
from qscalg.curve.route import Route
from qscalg.rings.ring import Coefficient
from qscalg.rings.series import Series

E = TypeVar("E")
V = TypeVar("V")


@frozen
class Expansion(Generic[E]):
    """A solution as ring elements: gamma from g^2 on, A3 and the c_{a,k} from g^0 on.

    c_{a,k} enters p_a with h^k, so it is kept at the orders l with l + k <= loops.
    """

    gamma: tuple[E, ...]
    a3: tuple[E, ...]
    c: tuple[tuple[tuple[int, int], tuple[E, ...]], ...]

    def values(self) -> list[E]:
        return [*(value for _, orders in self.c for value in orders), *self.gamma, *self.a3]

    def with_values(self, values: list[V]) -> Expansion[V]:
        """The same shape, with entries in the order of :meth:`values`."""
        remaining = iter(values)
        return self.mapped(lambda _: next(remaining))

    def mapped(self, function: Callable[[E], V]) -> Expansion[V]:
        c = tuple((key, tuple(map(function, orders))) for key, orders in self.c)
        return Expansion(tuple(map(function, self.gamma)), tuple(map(function, self.a3)), c)


def zeta_weight(loops: int) -> int:
    """The highest weight of a zeta value in gamma, or in the coefficients that are kept."""
    return max(2 * loops - 3, 0)


def iterate(route: Route[E, V], loops: int, progress: Progress, gamma_only: bool = False) -> Expansion[E]:
    """Solve the orders 0 .. loops - 1, in the sequence of the paper's section 5.

    For gamma alone, the last q4 is not needed and no coefficients are returned.
    """
    ansatz, twist = route.ansatz, route.operator.twist
    dimension, gluing = Dimension(route.space, twist), Gluing(route)
    for order in counted(range(loops), "loop orders", progress):
        components = COMPONENTS[:2] if gamma_only and order == loops - 1 else COMPONENTS
        stop = 2 * (loops - order) + twist - 1  # the terms of the q's from t^stop on do not reach gamma
        ansatz.polynomial[3][order] = Series.monomial(dimension.a3(order), twist - 1)
        route.complete(gluing.glue(order, route.solve(order, components, stop)))
        dimension.extend(ansatz.c[1][order][1])

    def in_g(orders: list[Coefficient[E]]) -> tuple[E, ...]:
        return tuple(((-1) ** order * c).value for order, c in enumerate(orders))

    gamma = in_g(dimension.gamma)[1:]
    if gamma_only:
        return Expansion(gamma, (), ())
    table = tuple(
        ((a, k), in_g([c[order][k] for order in range(loops - k + 1)]))
        for a, c in ansatz.c.items()
        for k in range(2 - a % 2, loops + 1, 2)
    )
    return Expansion(gamma, in_g([ansatz.a3(order) for order in range(loops)]), table)
