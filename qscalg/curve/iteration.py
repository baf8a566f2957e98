"""The iteration over orders that every route and every ring shares."""

from __future__ import annotations

from collections.abc import Callable
from typing import Generic, TypeVar

from attrs import frozen

from qscalg._support.progress import Progress, counted
from qscalg.curve.ansatz import COMPONENTS, Ansatz
from qscalg.curve.dimension import Dimension
from qscalg.curve.gluing import Gluing
from qscalg.curve.route import Route
from qscalg.rings.series import SeriesRing
from qscalg.rings.space import Space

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


def expansion_stop(loops: int, order: int) -> int:
    """The power of t from which the terms of the q's at this order no longer reach gamma."""
    return 2 * (loops - order) + 1


def iterate(
    space: Space[E, V], route: Route[E], loops: int, progress: Progress, gamma_only: bool = False
) -> Expansion[E]:
    """Solve the orders 0 .. loops - 1. For gamma alone, the last q4 is not needed."""
    ring = space.ring
    ansatz, dimension = Ansatz(SeriesRing(ring)), Dimension(space)
    gluing = Gluing(space, ansatz, route)
    for order in counted(range(loops), "loop orders", progress):
        components = COMPONENTS[:2] if gamma_only and order == loops - 1 else COMPONENTS
        ansatz.extend(dimension.a3(order))
        route.solve(ansatz, order, components)
        gluing.glue(dict.fromkeys(components, expansion_stop(loops, order)))
        dimension.extend(ansatz.c[1][order].get(1, ring.zero))

    def in_g(values: list[E]) -> tuple[E, ...]:
        return tuple(ring.negate(value) if order % 2 else value for order, value in enumerate(values))

    c = tuple(
        ((a, k), in_g([known.get(k, ring.zero) for known in orders[: loops - k + 1]]))
        for a, orders in ansatz.c.items()
        for k in range(2 - a % 2, loops + 1, 2)
    )
    return Expansion(in_g(dimension.gamma)[1:], in_g(ansatz.a3), c)
