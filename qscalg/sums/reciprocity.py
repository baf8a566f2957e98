"""The relation gamma(S) = P(S + gamma/2) between series in g^2, over any ring."""

from collections.abc import Sequence
from typing import Generic, TypeVar

from qscalg.rings.ring import Ring

E = TypeVar("E")


class Reciprocity(Generic[E]):
    """Walks up the loop orders. At each, gamma = P + :meth:`shift`, and the caller supplies the rest."""

    def __init__(self, ring: Ring[E]) -> None:
        self.ring = ring
        self._taylor: list[Sequence[E]] = []
        self._powers: dict[tuple[int, int], E] = {}

    def _power(self, exponent: int, loop: int) -> E:
        """One order of (gamma/2)^exponent."""
        if (exponent, loop) not in self._powers:
            first = range(1, loop - exponent + 2)
            xs, ys = [self._powers[1, m] for m in first], [self._power(exponent - 1, loop - m) for m in first]
            self._powers[exponent, loop] = self.ring.dot(xs, ys)
        return self._powers[exponent, loop]

    def shift(self) -> E:
        """gamma - P at the next order, which the lower orders fix."""
        loop = len(self._taylor) + 1
        places = [(m, j) for m in range(1, loop) for j in range(1, loop - m + 1)]
        xs, ys = [self._taylor[m - 1][j] for m, j in places], [self._power(j, loop - m) for m, j in places]
        return self.ring.dot(xs, ys)

    def advance(self, gamma: E, taylor: Sequence[E]) -> None:
        """Record the next order of gamma, and of P with one Taylor coefficient for each order to come."""
        self._taylor.append(taylor)
        self._powers[1, len(self._taylor)] = self.ring.multiply(self.ring.ratio(1, 2), gamma)


def gamma_from_taylor(ring: Ring[E], taylor: Sequence[Sequence[E]]) -> list[E]:
    walk = Reciprocity(ring)
    gamma = []
    for coefficients in taylor:
        gamma.append(ring.add(coefficients[0], walk.shift()))
        walk.advance(gamma[-1], coefficients)
    return gamma
