"""Complete an exact solution above the weight of its zeta tables, by integer relations.

A numerical run with the scale x multiplies the terms of weight w by x^w. So one run for each missing
weight separates the weights, and each is then recognised in a basis of its own.
"""

from collections.abc import Callable
from functools import partial
from itertools import islice
from typing import Any

from flint import arb, ctx

from qscalg._support.plain_data import Json
from qscalg.curve.iteration import Expansion, iterate, zeta_weight
from qscalg.curve.states import State
from qscalg.errors import ConsistencyError
from qscalg.rings import balls
from qscalg.rings.lattice import SPARE_DIGITS
from qscalg.rings.words import collect
from qscalg.rings.zeta.reduction import ZetaPolynomial, weight_of
from qscalg.rings.zeta.relations import recognise
from qscalg.rings.zeta.scales import scales, separated
from qscalg.rings.zeta.single_valued import single_valued_basis
from qscalg.rings.zeta.value import ball_of, zeta_value
from qscalg.runs.records import restored, written
from qscalg.runs.run import Run, Task, rising
from qscalg.spectrum.numerical import ball_route, working_bits

_ATTEMPTS = 3


def _completed(known: ZetaPolynomial, values: list[arb], weights: range, bits: int) -> ZetaPolynomial | None:
    """A coefficient with all its weights, given its value at each scale."""
    rests = []
    for x, value in zip(scales(len(weights)), values):
        scaled = zeta_value({monomial: c * x ** weight_of(monomial) for monomial, c in known.items()})
        rests.append(value - ball_of(scaled, bits))
    terms = list(known.items())
    for weight, part in zip(weights, separated(rests, weights)):
        if (found := recognise(part, weight, bits)) is None:
            return None
        terms += found.items()
    return collect(terms)


def _numerical_run(state: State, loops: int, bits: int, scale: int, run: Run) -> Json:
    """As plain data, since balls do not pass between processes."""
    with balls.precision(bits):
        own = run.within(f"bits-{bits}-scale-{scale}")
        return written(
            own.remembered("values", lambda: iterate(ball_route(state, own, scale), loops).values())
        )


def with_higher_weights(
    lower: Callable[[Run], Expansion[ZetaPolynomial]], known_weight: int, state: State, loops: int, run: Run
) -> Expansion[ZetaPolynomial]:
    """``lower`` gives the terms up to the known weight. It runs beside the first numerical runs."""
    weights = range(known_weight + 1, zeta_weight(loops) + 1)
    known: list[Expansion[ZetaPolynomial]] = []

    def attempt(_: int) -> Expansion[ZetaPolynomial] | None:
        bits = ctx.prec
        tasks: list[Task[Any]] = [] if known else [Task(lower)]
        tasks += (Task(partial(_numerical_run, state, loops, bits, x)) for x in scales(len(weights)))
        results = run.shared_out(tasks, "exact and numerical runs")
        if not known:
            known.append(results.pop(0))
        completed = []
        rows = list(zip(known[0].values(), *map(restored, results)))
        for exact, *values in run.counted(rows, "integer relations"):
            if (value := _completed(exact, values, weights, bits)) is None:
                return None
            completed.append(value)
        return known[0].with_values(completed)

    # A relation takes the digits of all its integers, and those have about 0.8 digits for each loop.
    digits = 3 * SPARE_DIGITS + 4 * len(single_valued_basis(weights[-1])) * loops // 5
    failure = f"no single-valued combination fits the weights above {known_weight}; none is returned"
    return run.settled(
        attempt,
        islice(rising(digits), _ATTEMPTS),
        ConsistencyError(failure),
        bits=lambda aim: working_bits(state, loops, balls.bits_for(aim)),
    )
