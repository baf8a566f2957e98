"""Complete an exact solution above the weight of its zeta tables, by integer relations.

A numerical run with the scale x multiplies the terms of weight w by x^w. So one run for each missing
weight separates the weights, and each is then recognised in a basis of its own.
"""

from flint import arb, arb_mat

from qscalg._support.progress import Progress, counted
from qscalg.curve.iteration import Expansion, iterate, zeta_weight
from qscalg.curve.states import State
from qscalg.errors import ConsistencyError
from qscalg.rings import balls
from qscalg.rings.words import collect
from qscalg.rings.zeta.reduction import ZetaPolynomial, weight_of
from qscalg.rings.zeta.relations import recognise
from qscalg.rings.zeta.value import ball_of, zeta_value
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


def with_higher_weights(
    lower: Expansion[ZetaPolynomial], state: State, known_weight: int, progress: Progress
) -> Expansion[ZetaPolynomial]:
    loops = len(lower.gamma)
    weights = range(known_weight + 1, zeta_weight(loops) + 1)
    scales = [(k // 2 + 1) * (-1) ** k for k in range(len(weights))]
    digits = 160 + 3 * loops**2
    for _ in range(_ATTEMPTS):
        bits = working_bits(state, loops, balls.bits_for(digits))
        completed = []
        with balls.precision(bits):
            runs = [
                iterate(ball_route(state, progress, x), loops, progress).values()
                for x in counted(scales, "numerical runs", progress)
            ]
            for known, *values in counted(list(zip(lower.values(), *runs)), "integer relations", progress):
                if (value := _complete(known, dict(zip(scales, values)), weights, bits)) is None:
                    break
                completed.append(value)
            else:
                return lower.with_values(completed)
        digits += digits // 2
    raise ConsistencyError(
        f"no single-valued combination fits the weights above {known_weight}; none is returned"
    )
