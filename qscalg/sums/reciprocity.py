"""The relation gamma(S) = P(S + gamma/2) between series in g^2, over any ring."""

from collections.abc import Sequence
from typing import Generic, TypeVar

from qscalg.rings.ring import Coefficient, Ring, sum_of_products

E = TypeVar("E")


class Reciprocity(Generic[E]):
    """Walks up the loop orders of gamma = sum over j of P_j (gamma/2)^j, the paper's equation (5.74).

    P_j is the j-th Taylor coefficient of P. At each order gamma = P + :meth:`shift`, and the caller supplies
    the rest. If the Taylor coefficients are by the argument S / divisor, gamma/2 is divided too.
    """

    def __init__(self, ring: Ring[E], divisor: int = 1) -> None:
        self.ring, self.divisor = ring, divisor
        self._taylor: list[list[Coefficient[E]]] = []
        self._powers: dict[tuple[int, int], Coefficient[E]] = {}

    def _power(self, exponent: int, loop: int) -> Coefficient[E]:
        """One order of (gamma/2)^exponent."""
        if (exponent, loop) not in self._powers:
            first = range(1, loop - exponent + 2)
            pairs = [(self._powers[1, m], self._power(exponent - 1, loop - m)) for m in first]
            self._powers[exponent, loop] = sum_of_products(self.ring, pairs)
        return self._powers[exponent, loop]

    def shift(self) -> Coefficient[E]:
        """gamma - P at the next order, which the lower orders fix."""
        loop = len(self._taylor) + 1
        places = ((m, j) for m in range(1, loop) for j in range(1, loop - m + 1))
        return sum_of_products(
            self.ring, [(self._taylor[m - 1][j], self._power(j, loop - m)) for m, j in places]
        )

    def advance(self, gamma: Coefficient[E], taylor: Sequence[Coefficient[E]]) -> None:
        """Record the next order of gamma, and of P with one Taylor coefficient for each order to come."""
        self._taylor.append(list(taylor))
        self._powers[1, len(self._taylor)] = gamma / (2 * self.divisor)


def gamma_from_taylor(ring: Ring[E], taylor: Sequence[Sequence[E]], divisor: int = 1) -> list[E]:
    """The orders of gamma, from the Taylor coefficients of each order of P."""
    walk = Reciprocity(ring, divisor)
    gamma = []
    for order in taylor:
        coefficients = [Coefficient(ring, x) for x in order]
        gamma.append(coefficients[0] + walk.shift())
        walk.advance(gamma[-1], coefficients)
    return [order.value for order in gamma]
