"""Complete an exact solution above the weight of its zeta tables, by integer relations.

A numerical run with the scale x multiplies the terms of weight w by x^w. So one run for each missing
weight separates the weights, and each is then recognised in a basis of its own.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

from flint import arb, arb_mat

from qscalg._support.plain_data import Json
from qscalg.curve.iteration import Expansion, iterate, zeta_weight
from qscalg.curve.states import State
from qscalg.errors import ConsistencyError
from qscalg.rings import balls
from qscalg.rings.lattice import SPARE_DIGITS
from qscalg.rings.words import collect
from qscalg.rings.zeta.reduction import ZetaPolynomial, weight_of
from qscalg.rings.zeta.relations import recognise
from qscalg.rings.zeta.single_valued import single_valued_basis
from qscalg.rings.zeta.value import ball_of, zeta_value
from qscalg.runs.progress import Progress, counted
from qscalg.runs.records import Journal, restored, written
from qscalg.runs.workers import shared_out
from qscalg.spectrum.numerical import ball_route, working_bits

_ATTEMPTS = 3


def _complete(
    known: ZetaPolynomial, runs: dict[int, arb], weights: range, bits: int
) -> ZetaPolynomial | None:
    rests = []
    for x, value in runs.items():
        scaled = zeta_value({monomial: c * x ** weight_of(monomial) for monomial, c in known.items()})
        rests.append([value - ball_of(scaled, bits)])
    parts = arb_mat([[x**weight for weight in weights] for x in runs]).solve(arb_mat(rests)).entries()
    terms = list(known.items())
    for weight, part in zip(weights, parts):
        if (found := recognise(part, weight, bits)) is None:
            return None
        terms += found.items()
    return collect(terms)


def _numerical_run(
    state: State, loops: int, bits: int, scale: int, journal: Journal, progress: Progress
) -> Json:
    """As plain data, since balls do not pass between processes."""
    with balls.precision(bits):
        own = journal.within(f"bits-{bits}-scale-{scale}")
        return written(
            own.remembered(
                "values", lambda: iterate(ball_route(state, progress, own, scale), loops, progress).values()
            )
        )


def with_higher_weights(
    lower: Callable[[Progress], Expansion[ZetaPolynomial]],
    known_weight: int,
    state: State,
    loops: int,
    jobs: int,
    journal: Journal,
    progress: Progress,
) -> Expansion[ZetaPolynomial]:
    """``lower`` gives the terms up to the known weight. It runs beside the first numerical runs."""
    weights = range(known_weight + 1, zeta_weight(loops) + 1)
    scales = [(k // 2 + 1) * (-1) ** k for k in range(len(weights))]
    digits = 3 * SPARE_DIGITS + 4 * len(single_valued_basis(weights[-1])) * loops // 5
    known: list[Expansion[ZetaPolynomial]] = []
    for _ in range(_ATTEMPTS):
        bits = working_bits(state, loops, balls.bits_for(digits))
        tasks: list[Callable[[Progress], Any]] = [
            partial(_numerical_run, state, loops, bits, x, journal) for x in scales
        ]
        results: list[Any] = shared_out(
            tasks if known else [lower, *tasks], jobs, "exact and numerical runs", progress
        )
        known = known or [results.pop(0)]
        completed = []
        with balls.precision(bits):
            rows = list(zip(known[0].values(), *map(restored, results)))
            for exact, *values in counted(rows, "integer relations", progress):
                if (value := _complete(exact, dict(zip(scales, values)), weights, bits)) is None:
                    break
                completed.append(value)
            else:
                return known[0].with_values(completed)
        digits += digits // 2
    raise ConsistencyError(
        f"no single-valued combination fits the weights above {known_weight}; none is returned"
    )
