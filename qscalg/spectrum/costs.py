"""The sizes by which the cost of solving for one state is modelled."""

from math import exp

from qscalg.curve.states import State
from qscalg.runs.cost import Cost, modelled

KONISHI_FROM = 12
"""From so many exact loops on, the highest weights are recognised."""


def _sizes(state: State, loops: int) -> dict[str, float]:
    return {"loops": loops, "e^loops": exp(loops), "spin": state.spin + 2, "twist": state.twist}


def exact_cost(state: State, degree: int, method: str, rational_part: bool, jobs: int, loops: int) -> Cost:
    """The degree is that of the field of the Baxter polynomial."""
    if loops >= KONISHI_FROM and not rational_part:
        return modelled("recognised", **{"e^loops": exp(loops), "jobs": min(jobs, 2 * loops - 21)})
    kind = f"{method}, rational part" if rational_part else method
    return modelled(kind, **_sizes(state, loops), degree=degree, field=2 if degree > 1 else 1)


def decimal_cost(state: State, loops: int, bits: int) -> Cost:
    return modelled("decimals", **_sizes(state, loops), bits=bits, parts=1 if state == state.partner else 2)
