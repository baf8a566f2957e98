"""The relations between gamma and the leading coefficients of the p_a: the paper's equation (2.8)."""

from typing import Generic, TypeVar

from qscalg.rings.ring import Coefficient
from qscalg.rings.series import Series
from qscalg.rings.space import Space

E = TypeVar("E")
V = TypeVar("V")


class Dimension(Generic[E, V]):
    """gamma as a series in h, and Delta = L + S + gamma."""

    def __init__(self, space: Space[E, V], twist: int) -> None:
        self.space, self.twist, self.spin = space, twist, space.in_spin(1, 0)
        self.gamma = [space.ring(0)]

    def _less_delta_squared(self, x: Coefficient[E], order: int) -> Series[E]:
        """x^2 - Delta^2 through an order, from the orders of gamma known so far."""
        orders = [self.spin + self.twist, *self.gamma[1:]]
        delta = Series.of(self.space.ring, enumerate(c.value for c in orders), order + 1)
        return Series.monomial(x * x) - delta * delta

    def a3(self, order: int) -> Coefficient[E]:
        """One order of A_3 = -((L + S - 2)^2 - Delta^2) ((L - S)^2 - Delta^2) / (16 L (L - 1))."""
        L, S = self.twist, self.spin
        product = self._less_delta_squared(L + S - 2, order) * self._less_delta_squared(L - S, order)
        return -product[order] / (16 * L * (L - 1))

    def extend(self, c11: Coefficient[E]) -> None:
        """Add the next order of gamma, given the next order of c_{1,1}, by

        h c_{1,1} = -((L - S + 2)^2 - Delta^2) ((L + S)^2 - Delta^2) / (16 L (L + 1)).

        The new order of gamma enters the right side with the factor -(S - 1) (S + L) / 2L.
        """
        L, S, order = self.twist, self.spin, len(self.gamma)
        product = self._less_delta_squared(L - S + 2, order) * self._less_delta_squared(L + S, order)
        known = -product[order] / (16 * L * (L + 1))
        self.gamma.append(
            2 * L * self.space.in_spin(1, -1, -1) * self.space.in_spin(1, L, -1) * (known - c11)
        )
