"""Series in the coupling h, whose orders are Laurent series in t and are computed when they are asked for."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import Generic, TypeVar
from weakref import WeakSet, proxy

from qscalg.rings.ring import Ring
from qscalg.rings.series import Series, series_dot

E = TypeVar("E")
X = TypeVar("X")
Y = TypeVar("Y")


def at_order(xs: Sequence[X], ys: Sequence[Y], order: int) -> Iterator[tuple[X, Y]]:
    """The known pairs of coefficients that make up one order of a product of series in h."""
    return ((xs[m], ys[order - m]) for m in range(max(0, order - len(ys) + 1), min(order + 1, len(xs))))


class Perturbative(Generic[E]):
    """``f[l]`` is the coefficient of h^l. So a formula is written once, before any order of it is known.

    An order is remembered until that order of one of the operands changes.
    """

    def __init__(self, ring: Ring[E], rule: Callable[[int], Series[E]], *operands: Perturbative[E]) -> None:
        self.ring, self._rule = ring, rule
        self._known: dict[int, Series[E]] = {}
        self._users: WeakSet[Perturbative[E]] = WeakSet()  # no cycle, so a run's memory is freed at once
        for operand in operands:
            operand._users.add(self)

    def __getitem__(self, order: int) -> Series[E]:
        if order not in self._known:
            self._known[order] = self._rule(order)
        return self._known[order]

    def __setitem__(self, order: int, value: Series[E]) -> None:
        """Give the latest order a value other than that of the rule."""
        self._forget(order)
        self._known[order] = value

    def _forget(self, order: int) -> None:
        if self._known.pop(order, None) is not None:
            for user in self._users:
                user._forget(order)

    def __add__(self, other: Perturbative[E]) -> Perturbative[E]:
        return Perturbative(self.ring, lambda order: self[order] + other[order], self, other)

    def __sub__(self, other: Perturbative[E]) -> Perturbative[E]:
        return Perturbative(self.ring, lambda order: self[order] - other[order], self, other)

    def __neg__(self) -> Perturbative[E]:
        return Perturbative(self.ring, lambda order: -self[order], self)

    def __rmul__(self, number: int) -> Perturbative[E]:
        return Perturbative(self.ring, lambda order: number * self[order], self)

    def __mul__(self, other: Perturbative[E]) -> Perturbative[E]:
        def rule(order: int) -> Series[E]:
            return series_dot(self.ring, ((self[m], other[order - m]) for m in range(order + 1)))

        return Perturbative(self.ring, rule, self, other)

    def __pow__(self, exponent: int) -> Perturbative[E]:
        return self if exponent == 1 else self * self ** (exponent - 1)

    def __truediv__(self, other: Perturbative[E]) -> Perturbative[E]:
        """The quotient by a series whose leading order is 1."""

        def rule(order: int) -> Series[E]:
            return self[order] - series_dot(self.ring, ((itself[m], other[order - m]) for m in range(order)))

        result = Perturbative(self.ring, rule, self, other)
        itself: Perturbative[E] = proxy(result)
        return result


def unknown(ring: Ring[E]) -> Perturbative[E]:
    """A series whose orders count as zero until they are assigned."""
    return Perturbative(ring, lambda _: Series(ring, {}))
