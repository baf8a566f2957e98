"""The periodic functions P_k(t), the sum over all integers n of (t + n)^-k, and their half shifts."""

from collections.abc import Callable
from typing import TypeVar

from qscalg.rings.ring import Coefficient, Ring
from qscalg.rings.series import Series, binomial_coefficient

E = TypeVar("E")


def periodic_series(
    ring: Ring[E], zeta: Callable[[int], Coefficient[E]], period: int, stop: int
) -> Series[E]:
    """P_k at its pole for the period k, or midway between two poles for the period -k; P_0 = 1.

    P_k(t) = t^-k + 2 sum_j binomial(-k, j) zeta(k + j) t^j, over the j with k + j even. Midway there is no
    pole, and each zeta(n) is (2^n - 1) zeta(n).
    """
    if period == 0:
        return Series.power(ring, 0)
    k = abs(period)
    numbers = (
        (j, 2 * binomial_coefficient(-k, j) * (1 if period > 0 else 2 ** (k + j) - 1))
        for j in range(k % 2, stop, 2)
    )
    regular = Series.of(ring, ((j, (number * zeta(k + j)).value) for j, number in numbers), stop)
    return Series.power(ring, -k) + regular if period > 0 else regular


def periodic_product(
    ring: Ring[E], zeta: Callable[[int], Coefficient[E]], a: int, b: int
) -> dict[int, Coefficient[E]]:
    """A product of two of these functions as a combination of them, each named by its period.

    The poles of the product fix all but a constant, and its value at one pole fixes that.
    """

    def expanded(period: int, side: int) -> Series[E]:
        return periodic_series(ring, zeta, side * period, abs(a) + abs(b) + 1)

    products = {side: expanded(a, side) * expanded(b, side) for side in (1, -1)}
    terms = {-k * side: c for side, product in products.items() for k, c in product.poles().items()}
    return terms | {0: products[1][0] - sum((c * expanded(k, 1)[0] for k, c in terms.items()), ring(0))}
