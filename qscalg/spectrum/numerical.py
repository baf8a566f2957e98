"""Solve the curve for one state in ball arithmetic."""

from collections.abc import Callable
from decimal import Decimal
from math import ceil, log2
from typing import Any, NamedTuple, TypeVar, cast

from flint import acb, arb, ctx

from qscalg._support import arguments
from qscalg.calculus.baxter import BaxterOperator
from qscalg.curve.iteration import iterate
from qscalg.curve.leading import baxter_operator, numerical_charges
from qscalg.curve.routes.normal import NormalRoute
from qscalg.curve.routes.numerical_product import NumericalProduct
from qscalg.curve.routes.ordered_product import RationalProduct
from qscalg.curve.states import State, chosen_state
from qscalg.errors import ConsistencyError
from qscalg.rings import balls
from qscalg.rings.lists import ListSpace
from qscalg.runs.checkpoint import Folder
from qscalg.runs.cost import admit_loops
from qscalg.runs.machine import MAX_JOBS, job_count
from qscalg.runs.progress import Progress, silent
from qscalg.runs.records import NO_JOURNAL, Journal, journal_in
from qscalg.spectrum.costs import decimal_cost
from qscalg.spectrum.results import NumericalGamma

T = TypeVar("T")

MAX_LOOPS = 40
_ATTEMPTS = 5
_THREADS = 4  # the products are too small for more


def _operator(state: State) -> BaxterOperator[Any, Any]:
    """At FLINT's current precision: in real balls, if the state has a parity."""
    ring: balls.Balls[Any] = balls.Balls(arb if state == state.partner else acb)
    charges = [z.real if ring.is_real else z for z in numerical_charges(state)]
    return baxter_operator(ListSpace(ring, state.spin), charges)


def ball_route(
    state: State, progress: Progress, journal: Journal = NO_JOURNAL, scale: int = 1
) -> NormalRoute[Any, Any]:
    operator = _operator(state)
    return NormalRoute(
        operator, NumericalProduct(cast(balls.Balls[Any], operator.space.ring), progress, scale), journal
    )


def at_rising_precision(attempt: Callable[[], T | None], bits: int) -> T:
    """Too low a precision shows as a result that is not settled, or as a check that fails."""
    failure = None
    for _ in range(_ATTEMPTS):
        try:
            with balls.precision(bits):
                if (result := attempt()) is not None:
                    return result
        except (ConsistencyError, ZeroDivisionError) as error:
            failure = error
        bits += bits // 2
    raise ConsistencyError(
        f"the digits are still not settled at {bits} bits, so none are returned"
    ) from failure


def _usual_loss(state: State, loops: int) -> int:
    """At twist 2 a loop costs 12, 49, 86 and 143 bits at S = 2, 20, 100 and 1000. Above, this is a rough
    guess.
    """
    return 20 + ceil(loops * (16 * log2(state.spin + 1) - 13 + 10 * (state.twist - 2)))


def working_bits(state: State, loops: int, bits: int, progress: Progress = silent) -> int:
    """The precision that leaves so many bits.

    Above twist 2 the loss differs threefold between the states of one spin, so three loops of the rational
    part, which are cheap, measure it.
    """
    if state.twist == 2:
        return bits + _usual_loss(state, loops)

    def lost_bits() -> list[int] | None:
        operator = _operator(state)
        gamma = iterate(
            NormalRoute(operator, RationalProduct(operator.space.ring)),
            min(loops, 3),
            lambda _, *work: progress("the precision needed", *work),
            True,
        ).gamma
        accuracies = [min(order.real.rel_accuracy_bits(), ctx.prec) for order in gamma]
        return [ctx.prec - accuracy for accuracy in accuracies] if min(accuracies) > 16 else None

    *_, before, last = [0, *at_rising_precision(lost_bits, 200 + 32 * (state.twist + state.spin))]
    return bits + 32 + last + max(loops - 3, 0) * (last - before) * 11 // 10 + 8 * loops


class BallRun(NamedTuple):
    """A run of the public function with this name, which must leave so many digits."""

    name: str
    state: State
    loops: int
    digits: int
    further: int = 0
    """1 if the last q4 is wanted, which loses as much as a loop more; 20 more digits are then kept too."""

    def settled(
        self,
        attempt: Callable[[Journal], T | None],
        jobs: int | None,
        checkpoint: Folder,
        try_anyway: bool,
        progress: Progress,
    ) -> T:
        name, state, loops, digits, further = self
        threads = min(job_count(jobs), _THREADS if jobs is None else MAX_JOBS)
        bits = balls.bits_for(digits + 20 * further)
        admit_loops(
            lambda n: decimal_cost(state, n, bits + _usual_loss(state, n + further)),
            loops,
            progress,
            try_anyway,
        )
        journal = journal_in(checkpoint, progress, name, modes=state.modes, loops=loops, digits=digits)
        with balls.threads(threads):
            return at_rising_precision(
                lambda: attempt(journal.within(f"bits-{ctx.prec}")),
                working_bits(state, loops + further, bits, progress),
            )


def numerical_gamma(
    spin: int | State,
    loops: int,
    digits: int = 30,
    *,
    twist: int | None = None,
    jobs: int | None = None,
    checkpoint: Folder = None,
    try_anyway: bool = False,
    progress: Progress = silent,
) -> NumericalGamma:
    """The coefficients of gamma as decimals, with no table of zeta values.

    Rounding errors are bounded by ball arithmetic, and the working precision is raised until every digit
    is settled.

    :param spin: a :class:`State`, or the spin of the lowest state of the twist.
    :param loops: up to 40.
    :param digits: significant digits of each coefficient, up to 2000.
    :param twist: 2 by default.
    :param jobs: threads for the products of matrices; by default one for each core, up to 4.
    :param checkpoint: a folder that keeps finished work. The same call resumes from it.
    :param try_anyway: start even if the run is not expected to fit in the memory.

    >>> numerical_gamma(2, 4, digits=10).gamma[3]
    Decimal('-3296.791191')
    >>> numerical_gamma(3, 2, digits=6, twist=3).gamma
    (Decimal('15.0000'), Decimal('-56.2500'))
    """
    state = chosen_state(spin, twist)
    loops = arguments.integer(loops, "the number of loops", 1, MAX_LOOPS)
    digits = arguments.digit_count(digits)

    def attempt(journal: Journal) -> tuple[Decimal, ...] | None:
        orders = iterate(ball_route(state, progress, journal), loops, progress, gamma_only=True).gamma
        rounded = [balls.decimal(order.real, digits) for order in orders]
        # No order of gamma vanishes at a positive spin, so a zero means that all digits were lost.
        return tuple(value for value in rounded if value) if all(rounded) else None

    gamma = (Decimal(0),) * loops
    if state.spin:
        run = BallRun("numerical_gamma", state, loops, digits)
        gamma = run.settled(attempt, jobs, checkpoint, try_anyway, progress)
    return NumericalGamma(state.spin, digits, gamma, twist=state.twist, modes=state.modes)
