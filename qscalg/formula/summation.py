"""The value of gamma at a given coupling, from its series."""

import warnings
from decimal import Decimal
from fractions import Fraction
from functools import reduce
from typing import NamedTuple

from flint import arb, arb_mat, arb_poly

from qscalg._kernels.gmp import mpq
from qscalg._support import arguments
from qscalg.errors import ConvergenceWarning, InputError, PoleError
from qscalg.rings import balls
from qscalg.rings.zeta.algebraic import algebraic_ball
from qscalg.rings.zeta.value import ball_of
from qscalg.spectrum.results import AlgebraicGamma, Gamma, NumericalGamma

RADIUS = Fraction(1, 4)

_DIGITS = 40
_BITS = 1024


class Estimate(NamedTuple):
    """A value with an estimate of its error, which is not a bound."""

    value: Decimal
    error: Decimal

    @property
    def provenance(self) -> str:
        """How the result was obtained."""
        return (
            "extrapolated from the known orders of the series; the error is estimated from the last of them"
        )


def _square(g: arguments.RealNumber) -> mpq:
    return arguments.real_number(g, "the coupling g") ** 2


def _coefficients(series: Gamma | AlgebraicGamma | NumericalGamma) -> tuple[list[arb], list[arb]]:
    """The coefficients, and the errors with which they are given."""
    if isinstance(series, Gamma):
        return [ball_of(order, _BITS).mid() for order in series.gamma], [arb(0)] * series.loops
    if isinstance(series, AlgebraicGamma):
        return [algebraic_ball(order).mid() for order in series.gamma], [arb(0)] * series.loops
    if not isinstance(series, NumericalGamma):
        raise InputError(f"expected the result of gamma or numerical_gamma, got {type(series).__name__}")
    values = [balls.ball(mpq(Fraction(order))).mid() for order in series.gamma]
    return values, [abs(value) * arb(10) ** (1 - series.digits) for value in values]


def _estimate(value: arb, error: arb) -> Estimate:
    error += abs(value) * arb(10) ** (1 - _DIGITS)
    rounded = balls.decimal(value.mid(), _DIGITS), balls.decimal(error.mid(), 2)
    if rounded[0] is None or rounded[1] is None:
        raise PoleError(
            "the approximant has a pole at this coupling; take another g or another number of loops"
        )
    return Estimate(rounded[0], rounded[1])


def partial_sum(series: Gamma | AlgebraicGamma | NumericalGamma, g: arguments.RealNumber) -> Estimate:
    """The series summed at the coupling g. The error is its last term plus the rounding of its digits.

    Warns with :class:`ConvergenceWarning` for g >= 1/4, where the series diverges.

    >>> from qscalg import gamma
    >>> estimate = partial_sum(gamma(2, 6), Fraction(1, 10))
    >>> f"{estimate.value:.8f} +- {estimate.error}"
    '0.11550633 +- 4.6E-7'
    """
    square = _square(g)
    if square >= mpq(RADIUS**2):
        message = f"g = {g} is not within the radius of convergence 1/4, so the sum means nothing; use pade"
        warnings.warn(message, ConvergenceWarning, stacklevel=2)
    with balls.precision(_BITS):
        values, errors = _coefficients(series)
        x = balls.ball(square)
        last = abs(values[-1]) * x ** len(values)
        return _estimate(x * arb_poly(values)(x), last + x * arb_poly(errors)(x))


def _approximant(values: list[arb], x: arb) -> arb:
    """x times the most nearly diagonal Pade approximant of the series with these coefficients."""
    below = len(values) // 2
    above = len(values) - 1 - below
    denominator = [arb(1)]
    if below and not values[0].is_zero():
        rows = range(above + 1, len(values))
        system = arb_mat([[values[n - k] if n >= k else 0 for k in range(1, below + 1)] for n in rows])
        denominator += system.solve(arb_mat([[-values[n]] for n in rows]), nonstop=True).entries()
    numerator = (arb_poly(values) * arb_poly(denominator)).truncate(above + 1)
    return x * numerator(x) / arb_poly(denominator)(x)


def pade(series: Gamma | AlgebraicGamma | NumericalGamma, g: arguments.RealNumber) -> Estimate:
    """The most nearly diagonal Pade approximant in g^2, which also serves beyond g = 1/4.

    The error is the largest distance to the approximants from up to three loops fewer, plus the
    effect of the rounding of the coefficients.

    >>> from qscalg import gamma
    >>> estimate = pade(gamma(2, 8), Fraction(1, 5))
    >>> f"{estimate.value:.5f}"
    '0.41886'
    """
    square = _square(g)
    with balls.precision(_BITS):
        values, errors = _coefficients(series)
        if len(values) < 3:
            raise InputError(f"a Pade approximant needs at least 3 loops, got {len(values)}")
        x = balls.ball(square)
        best = _approximant(values, x)
        counts = range(max(len(values) - 3, 2), len(values))
        error = reduce(arb.max, (abs(best - _approximant(values[:count], x)) for count in counts))
        for k, rounding in enumerate(errors):
            error += abs(best - _approximant([*values[:k], values[k] + rounding, *values[k + 1 :]], x))
        return _estimate(best, error)
