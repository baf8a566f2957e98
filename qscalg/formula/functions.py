"""P, P~ and mu at twist 2 as objects of the algebra, at an integer or a symbolic spin."""

from functools import partial

from qscalg._kernels.gmp import mpq
from qscalg._support import arguments
from qscalg._support.computation import computation
from qscalg.algebra import Constant, Function, i, laurent, shift, u
from qscalg.curve.iteration import Expansion
from qscalg.errors import InputError
from qscalg.formula.costs import functions_cost
from qscalg.formula.derivation import Derivation
from qscalg.formula.symbolic_spin import derivation_plan, derive_at
from qscalg.rings.ring import Coefficient, Ring
from qscalg.rings.series import Series
from qscalg.rings.spin.constants import SPIN_CACHES
from qscalg.rings.zeta.reduction import BY_TABLES
from qscalg.runs.cost import fewer_loops
from qscalg.runs.estimates import planned_by
from qscalg.runs.progress import Progress, silent
from qscalg.runs.run import Plan, Run
from qscalg.spectrum.curves import CurveFunctions, ansatz_coefficients
from qscalg.spectrum.exact import MAX_DICTIONARY_LOOPS
from qscalg.spectrum.gauge import PaperGauge


class _FunctionRing(Ring[Function]):
    def __init__(self, run: Run) -> None:
        self._run = run
        super().__init__()

    def of(self, value: mpq) -> Function:
        return Function() + arguments.fraction(value)

    def dot(self, xs: list[Function], ys: list[Function]) -> Function:
        self._run.progress("the functions in the paper's gauge", 0, 1)
        return sum((x * y for x, y in zip(xs, ys)), Function())

    def is_zero(self, x: Function) -> bool:
        return not x and not x.valid_from

    def add(self, x: Function, y: Function) -> Function:
        return x + y

    def inverse(self, x: Function) -> Function:
        return 1 / x


def _orders(series: Series[Function]) -> tuple[Function, ...]:
    return tuple(series[k].value for k in range(series.stop))


def _constants(series: Series[Function]) -> tuple[Constant, ...]:
    return tuple(laurent(x, 1, 1).coefficient(0) for x in _orders(series))


def _functions(found: Derivation, spin: int | None, run: Run) -> CurveFunctions:
    ring = _FunctionRing(run)
    solution = Expansion(found.gamma, found.a3, found.coefficients).mapped(lambda x: Function() + x)
    gauge = PaperGauge(solution, 2, Coefficient(ring, Function() + i), divide=spin is not None)
    q = {1: found.q1, 3: found.q3, 4: found.q4}
    behind = {a: Series.of(ring, enumerate(q[a]), found.loops) for a in q}
    ahead = {a: Series.of(ring, enumerate(map(shift, q[a])), found.loops) for a in (1, 4)}
    at = Coefficient(ring, u + i / 2)
    p, p_tilde, mu = (tuple(map(_orders, group)) for group in gauge.functions(at, 1 / at, behind, ahead))
    coefficients = {key: _constants(x) for key, x in gauge.coefficients().items()}
    return CurveFunctions(
        p,
        p_tilde,
        mu,
        ansatz_coefficients(2, found.loops, coefficients, Constant()),
        spin,
        found.c(1, 1) if spin is None else (Constant() + 1,),
        f"derived by the dictionary route, with no fit; zeta values {BY_TABLES}",
    )


def _plan(run: Run, loops: int, spin: int | None) -> Plan[CurveFunctions]:
    if spin is None:
        derivation = derivation_plan(run, loops, gamma_only=False)
        loops, cost = int(loops), partial(functions_cost, None)
        return Plan(
            lambda run: _functions(derivation.solve(run), None, run), cost(loops), fewer_loops(cost, loops)
        )
    if not (even := arguments.even_spin(spin)):
        raise InputError("the ansatz is singular for the protected operator of spin 0; take a spin from 2 on")
    loops, cost = (
        arguments.integer(loops, "the number of loops", 1, MAX_DICTIONARY_LOOPS),
        partial(functions_cost, even),
    )
    return Plan(
        lambda run: _functions(derive_at(even, loops, run), even, run), cost(loops), fewer_loops(cost, loops)
    )


@planned_by(_plan)
@computation(SPIN_CACHES)
def functions(
    loops: int, spin: int | None = None, *, try_anyway: bool = False, progress: Progress = silent
) -> CurveFunctions:
    """P_a, P~_a and mu_i at twist 2 in the paper's gauge, as exact functions at u + i/2.

    Here the loops come first, as in :func:`derive`, since the spin may be left out. Every call that needs a
    state, :func:`functions_at` among them, takes that first. So write ``spin=``.

    :param loops: the number of coefficients, from g^0 on: up to 8 at an integer spin, and as for
        :func:`derive` at symbolic spin.
    :param spin: a positive even integer, or by default the symbol S.
    :param try_anyway: start even if the run is not expected to fit in the memory.

    >>> functions(2, spin=2).P[1]
    (1/(u + 1/2 i), 1/(u + 1/2 i)^3)
    """
    run = Run.of(progress, None, try_anyway)
    return run.carry_out(_plan(run, loops, spin))
