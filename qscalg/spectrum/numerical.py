"""Solve the curve at one even spin in ball arithmetic."""

from decimal import Decimal
from math import ceil, log2

from flint import arb

from qscalg._support import arguments
from qscalg._support.progress import Progress, silent
from qscalg.calculus.baxter import TwistTwo
from qscalg.curve.iteration import Expansion, iterate
from qscalg.curve.routes.normal import NormalRoute
from qscalg.curve.routes.numerical_product import NumericalProduct
from qscalg.errors import ConsistencyError
from qscalg.rings import balls
from qscalg.rings.lists import ListSpace
from qscalg.spectrum.results import NumericalGamma

MAX_LOOPS = 30
_ATTEMPTS = 5


def working_bits(spin: int, loops: int, bits: int) -> int:
    """The precision that leaves so many bits. A loop costs 12, 49, 86, 143 at S = 2, 20, 100, 1000."""
    return bits + 32 + loops * (ceil(16 * log2(spin + 1)) - 10)


def ball_expansion(
    spin: int, loops: int, bits: int, progress: Progress, scale: int = 1, gamma_only: bool = False
) -> Expansion[arb]:
    with balls.precision(bits):
        space = ListSpace(ring := balls.Balls(arb), spin)
        route = NormalRoute(TwistTwo(space), NumericalProduct(ring, progress, scale))
        return iterate(route, loops, progress, gamma_only)


def numerical_gamma(
    spin: int, loops: int, digits: int = 30, *, progress: Progress = silent
) -> NumericalGamma:
    """The coefficients of gamma as decimals, with no table of zeta values.

    Rounding errors are bounded by ball arithmetic, and the working precision is raised until every digit
    is settled.

    :param spin: an even integer from 0 to 2000.
    :param loops: up to 30.
    :param digits: significant digits of each coefficient, up to 2000.

    >>> numerical_gamma(2, 4, digits=10).gamma[3]
    Decimal('-3296.791191')
    """
    spin = arguments.even_spin(spin)
    loops = arguments.integer(loops, "the number of loops", 1, MAX_LOOPS)
    digits = arguments.digit_count(digits)
    if spin == 0:
        return NumericalGamma(0, digits, (Decimal(0),) * loops)
    bits = working_bits(spin, loops, balls.bits_for(digits))
    failure = None
    for _ in range(_ATTEMPTS):
        try:
            orders = ball_expansion(spin, loops, bits, progress, gamma_only=True).gamma
        except ConsistencyError as error:
            failure = error
        else:
            # No order of gamma vanishes at a positive spin, so a zero means that all digits were lost.
            if all(rounded := [balls.decimal(order, digits) for order in orders]):
                return NumericalGamma(spin, digits, tuple(value for value in rounded if value))
        bits += bits // 2
    raise ConsistencyError(
        f"{digits} digits are still not settled at {bits} bits, so none are returned"
    ) from failure
