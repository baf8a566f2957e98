"""The relations between gamma and the leading coefficients of the p_a."""

from typing import Generic, TypeVar

from qscalg.rings.series import Series, SeriesRing
from qscalg.rings.space import Space

E = TypeVar("E")
V = TypeVar("V")


class Dimension(Generic[E, V]):
    """gamma as a series in h, with

    h c_{1,1} = -gamma (gamma + 6) (gamma + 2S - 2) (gamma + 2S + 4) / 96,
    A3        = -(gamma + 2) (gamma + 4) (gamma + 2S) (gamma + 2S + 2) / 32.
    """

    def __init__(self, space: Space[E, V]) -> None:
        self.space = space
        self.ring = space.ring
        self.series = SeriesRing(space.ring)
        self.gamma: list[E] = [self.ring.zero]

    def _product(self, roots: list[tuple[int, int]], order: int) -> E:
        """One order of the product of the gamma + aS + b, from the orders of gamma known so far."""
        product: Series[E] = self.series.one
        for spin, constant in roots:
            factor = self.series.make(enumerate([self.space.linear(spin, constant), *self.gamma[1:]]))
            product = self.series.dot([(product, factor)], order + 1)
        return self.series.coefficient(product, order)

    def a3(self, order: int) -> E:
        product = self._product([(0, 2), (0, 4), (2, 0), (2, 2)], order)
        return self.ring.multiply(self.ring.ratio(-1, 32), product)

    def extend(self, c11: E) -> None:
        """Add the next order of gamma, given the next order of c_{1,1}."""
        ring = self.ring
        known = self._product([(0, 0), (0, 6), (2, -2), (2, 4)], len(self.gamma))
        pivot = ring.multiply(self.space.linear(1, -1, -1), self.space.linear(1, 2, -1))
        self.gamma.append(ring.multiply(pivot, ring.dot([ring.ratio(-4), ring.ratio(-1, 24)], [c11, known])))
