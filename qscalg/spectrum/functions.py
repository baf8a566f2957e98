"""P, P~ and mu of any state at a complex point, in ball arithmetic."""

from functools import partial
from math import prod
from typing import Any

from flint import acb, acb_mat, arb

from qscalg._kernels.gmp import mpq
from qscalg._support import arguments
from qscalg.algebra import ComplexValue
from qscalg.calculus.numerics import baxter_values, periodic_value
from qscalg.curve.equations import COMPONENTS
from qscalg.curve.iteration import iterate
from qscalg.curve.route import SOLUTIONS
from qscalg.curve.routes.normal import NormalRoute
from qscalg.curve.routes.numerical_product import NumericalProduct
from qscalg.curve.states import State, StateLike, chosen_state
from qscalg.errors import InputError, LimitError, PoleError
from qscalg.rings import balls
from qscalg.rings.orders import at_order
from qscalg.rings.ring import Coefficient
from qscalg.rings.series import Series
from qscalg.runs.checkpoint import Folder
from qscalg.runs.estimates import planned_by
from qscalg.runs.progress import Progress, silent
from qscalg.runs.run import Plan, Run
from qscalg.spectrum.curves import CurveValues, ansatz_coefficients
from qscalg.spectrum.gauge import PaperGauge
from qscalg.spectrum.numerical import MAX_LOOPS, ball_route, plan_in_balls

MAX_SIZE = 1000
_NEAR_BITS = 32


def _q_at(
    route: NormalRoute[Any, Any], t: acb, column: list[acb_mat], ring: balls.Enclosures[acb]
) -> dict[int, Series[acb]]:
    """G(t) times a column, as series in g^2 = -h."""
    q, found = baxter_values(t, len(route.operator.q.sequence) + route.operator.twist + 2), {}
    for i in COMPONENTS:
        rows = [
            acb_mat([[sum(map(prod, zip(row[j].value.sequence, q))) if j in row else 0 for j in SOLUTIONS]])
            for row in (x.g[i] for x in route.form.orders)
        ]
        orders = (
            sum(((x * y)[0, 0] for x, y in at_order(rows, column, k)), acb(0)) for k in range(len(rows))
        )
        found[i] = Series.of(ring, enumerate(orders), len(rows)).mirror()
    return found


def _rounded(series: Series[acb], digits: int) -> tuple[ComplexValue, ...] | None:
    """A coefficient counts as zero once it is far below the last digit of all the others."""
    values = [series[k].value for k in range(series.stop)]
    least = min((abs(x).lower() for x in values if not x.contains(acb(0))), default=arb(1))
    pairs = [balls.complex_decimal(x, digits, least * arb(10) ** -(digits + 20)) for x in values]
    return None if None in pairs else tuple(ComplexValue(*pair) for pair in pairs if pair)


def _values(state: State, loops: int, point: tuple[mpq, mpq], digits: int, run: Run) -> CurveValues | None:
    route = ball_route(state, run)
    solution, product, ring = (iterate(route, loops).mapped(acb), route.product, balls.Enclosures(acb))
    assert isinstance(product, NumericalProduct)
    u = acb(*map(balls.ball, point))
    t = u * acb(0, -1)
    phi = [
        acb_mat([[sum(c.value * periodic_value(k, t) for k, c in terms.items())] for terms in order])
        for order in route.phi
    ]
    column = product.at(t, phi, run)
    behind, ahead = (
        _q_at(route, t - 0.5, product.across(t, column), ring),
        _q_at(route, t + 0.5, column, ring),
    )
    gauge = PaperGauge(solution, state.twist, Coefficient(ring, acb(0, 1)))
    functions = gauge.functions(
        Coefficient(ring, u), Coefficient(ring, u.rsqrt() ** state.twist), behind, ahead
    )

    coefficients = gauge.coefficients()
    rounded = [[_rounded(x, digits) for x in group] for group in (*functions, coefficients.values())]
    if any(None in group for group in rounded):
        return None
    p, p_tilde, mu, orders = (tuple(x for x in group if x is not None) for group in rounded)
    table = ansatz_coefficients(state.twist, loops, dict(zip(coefficients, orders)), ComplexValue.ZERO)
    return CurveValues(
        p, p_tilde, mu, table, state, (arguments.fraction(point[0]), arguments.fraction(point[1])), digits
    )


def _plan(
    _: Run, spin: StateLike, loops: int, point: arguments.ComplexNumber, digits: int, twist: int | None
) -> Plan[CurveValues]:
    state = chosen_state(spin, twist)
    loops, digits = (
        arguments.integer(loops, "the number of loops", 1, MAX_LOOPS),
        arguments.digit_count(digits),
    )
    real, imag = u = arguments.complex_number(point, "the point u")
    if not state.spin:
        raise InputError("the ansatz is singular for the protected operator of spin 0; take a spin from 2 on")
    if not real and imag.denominator == 1:
        raise PoleError(f"the functions have a pole at u = {imag} i, where branch points meet; move off it")
    if abs(imag) > MAX_SIZE:
        raise LimitError(f"the imaginary part of u is limited to {MAX_SIZE} in size, got {imag}")
    attempt = partial(_values, state, loops, u, digits)
    # Far out, the solutions that grow and those that fall cancel, by two more powers of u in each loop.
    cancelled = max(int(abs(real)).bit_length() - _NEAR_BITS, 0) * (2 * state.spin + state.twist + 2 * loops)
    return plan_in_balls(attempt, "functions_at", state, loops, digits, 1, cancelled)


@planned_by(_plan)
def functions_at(
    spin: StateLike,
    loops: int,
    point: arguments.ComplexNumber,
    digits: int = 30,
    *,
    twist: int | None = None,
    jobs: int | None = None,
    checkpoint: Folder = None,
    try_anyway: bool = False,
    progress: Progress = silent,
) -> CurveValues:
    """P_a, P~_a and mu_i as series in g^2 at a complex u, with the coefficients of the paper's ansatz.

    The gauge is the paper's, A_1 = g^2 and A_2 = 1, and the mu_i have short cuts. At odd twist, (g x)^(-L/2)
    starts from the principal value of u^(-L/2). Each number is right to so many digits of its modulus.

    The state comes before the loops, as in every call but :func:`functions`.

    :param spin: a :class:`State`, its modes, or the spin of the lowest state of the twist, which is 2 by
        default.
    :param loops: the number of coefficients, from g^0 on; up to 40.
    :param point: u, as a number, a pair of its parts, or a text such as ``"3/4+0.25i"``. It is taken exactly
        as given, and its imaginary part lies between -1000 and 1000.
    :param jobs: as for :func:`numerical_gamma`.
    :param checkpoint: a folder that keeps finished work. It serves every point.
    :param try_anyway: start even if the run is not expected to fit in the memory.
    :raises PoleError: if u is a multiple of i, where the branch points meet at weak coupling.

    >>> complex(functions_at(4, 2, 0.75 + 0.25j).P[0][1])
    (1.28-0.96j)
    """
    run = Run.of(progress, checkpoint, try_anyway, jobs)
    return run.carry_out(_plan(run, spin, loops, point, digits, twist))
