"""The periodic functions P_k(t), the sum over all integers n of (t + n)^-k, and their half shifts."""

from collections.abc import Callable
from typing import TypeVar

from qscalg.rings.series import Series, SeriesRing, binomial_coefficient

E = TypeVar("E")


def periodic_series(series: SeriesRing[E], zeta: Callable[[int], E], period: int, stop: int) -> Series[E]:
    """P_period at its pole, or for a negative period P_{-period} midway between two poles; P_0 = 1."""
    if period == 0:
        return series.one
    ring, k = series.ring, abs(period)
    regular = (
        (
            j,
            ring.multiply(
                ring.ratio(2 * binomial_coefficient(-k, j) * (1 if period > 0 else 2 ** (k + j) - 1)),
                zeta(k + j),
            ),
        )
        for j in range(k % 2, stop, 2)
    )
    return series.make([(-k, ring.one), *regular] if period > 0 else regular, stop)


def periodic_product(series: SeriesRing[E], zeta: Callable[[int], E], a: int, b: int) -> dict[int, E]:
    """A product of two of these functions as a combination of them, each named by its period.

    The poles of the product fix all but a constant, and its value at one pole fixes that.
    """
    stop = abs(a) + abs(b) + 1

    def expanded(period: int, side: int) -> Series[E]:
        return periodic_series(series, zeta, side * period, stop)

    products = {side: series.dot([(expanded(a, side), expanded(b, side))]) for side in (1, -1)}
    terms = {-k * side: c for side, product in products.items() for k, c in product.poles().terms.items()}
    rest = series.subtract(
        products[1], series.dot((series.monomial(c), expanded(k, 1)) for k, c in terms.items())
    )
    return terms | {0: series.coefficient(rest, 0)}
