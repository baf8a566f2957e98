"""The relations between gamma and the leading coefficients of the p_a: the paper's equation (2.8)."""

from collections.abc import Callable
from typing import Generic, Protocol, Self, TypeVar

from qscalg._kernels.gmp import mpq
from qscalg.rings.ring import Coefficient
from qscalg.rings.series import Series
from qscalg.rings.space import Space

E = TypeVar("E")
V = TypeVar("V")
X = TypeVar("X", bound="_Numberlike")


class _Numberlike(Protocol):
    def __add__(self, other: Self, /) -> Self: ...
    def __sub__(self, other: Self, /) -> Self: ...
    def __mul__(self, other: Self, /) -> Self: ...


def leading_products(twist: int, S: X, delta: X, number: Callable[[mpq], X]) -> tuple[X, X]:
    """i A_1 A_4 and i A_2 A_3, for numbers or for series. ``number`` makes a rational one of them."""
    L, two = number(mpq(twist)), number(mpq(2))

    def product(x: X, y: X, divisor: int) -> X:
        return (x * x - delta * delta) * (y * y - delta * delta) * number(mpq(1, divisor))

    return (
        product(L - S + two, L + S, 16 * twist * (twist + 1)),
        product(L + S - two, L - S, 16 * twist * (twist - 1)),
    )


class Dimension(Generic[E, V]):
    """gamma as a series in h, and Delta = L + S + gamma. In our gauge h c_{1,1} = -i A_1 A_4, A_3 = -i A_2
    A_3.
    """

    def __init__(self, space: Space[E, V], twist: int) -> None:
        self.space, self.twist, self.spin = space, twist, space.in_spin(1, 0)
        self.gamma = [space.ring(0)]

    def _products(self, order: int) -> tuple[Coefficient[E], Coefficient[E]]:
        """One order of h c_{1,1} and of A_3, from the orders of gamma known so far."""
        ring, orders = self.space.ring, [self.spin + self.twist, *self.gamma[1:]]
        delta = Series.of(ring, enumerate(c.value for c in orders), order + 1)
        spin = Series.monomial(self.spin)
        first, second = leading_products(self.twist, spin, delta, lambda x: Series.monomial(ring(x)))
        return -first[order], -second[order]

    def a3(self, order: int) -> Coefficient[E]:
        return self._products(order)[1]

    def extend(self, c11: Coefficient[E]) -> None:
        """Add the next order of gamma, given the next order of c_{1,1}.

        The new order of gamma enters h c_{1,1} with the factor -(S - 1) (S + L) / 2L.
        """
        L, (known, _) = self.twist, self._products(len(self.gamma))
        self.gamma.append(
            2 * L * self.space.in_spin(1, -1, -1) * self.space.in_spin(1, L, -1) * (known - c11)
        )
