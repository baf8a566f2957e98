"""The sizes by which the cost of the work at all spins is modelled."""

from math import exp

from qscalg.rings.zeta.reduction import basis
from qscalg.runs.cost import Cost, modelled

TOGETHER = 2000
"""So many points are carried along one path. More would share little, and take much memory."""


def derivation_cost(loops: int, gamma_only: bool) -> Cost:
    return modelled("derivation", **{"e^loops": exp(loops), "functions": 1 if gamma_only else 2})


def functions_cost(spin: int | None, loops: int) -> Cost:
    if spin is None:
        return derivation_cost(loops, gamma_only=False) + modelled(
            "symbolic functions", **{"e^loops": exp(loops)}
        )
    return modelled("functions", **{"e^loops": exp(loops), "spin": spin + 2})


def fit_cost(loops: int, jobs: int, twist: int, is_local: bool) -> Cost:
    """The linear systems are solved here in any case. A scheduler is taken to have many workers."""
    systems = modelled("systems", **{"e^loops": exp(loops), "jobs": min(jobs, 8), "twist": twist})
    spins = modelled("spins", **{"e^loops": exp(loops), "jobs": jobs, "twist": twist})
    return systems + spins if is_local else systems


def points_cost(terms: int, points: int, digits: int, singly: bool = False, halves: bool = False) -> Cost:
    """Of so many sums at complex points, together in a formula or each by itself."""
    sizes = {"terms": terms + 1, "entries": (digits + 10) * (3 + 2 * min(points, TOGETHER)), "digits": digits}
    batch = modelled("single sums" if singly else "continuation", **sizes, moves=1 + halves)
    return Cost(batch.seconds * max(points / TOGETHER, 1), batch.memory)


def series_cost(
    terms: int, weight: int, around: int | str, through: int, digits: int, scales: int, halves: bool
) -> Cost:
    """Of one expansion in decimals, or of one for each scale."""
    if isinstance(around, str):
        entries = (digits + 10) * (weight + 4) + scales * (through + 3) * weight
        reading = modelled("logarithms", scales=scales, powers=through + 1, weight=weight + 1)
    else:
        rows, reading = max(through + 1 + weight * (around < 0), 2), Cost(0, 0)
        entries = (digits + 10) * (3 + 2 * rows) - scales * around * rows
    return (
        modelled("continuation", terms=terms + 1, entries=entries, digits=digits, moves=1 + halves) + reading
    )


def relations_cost(count: int, weight: int, digits: int) -> Cost:
    """Of recognising so many numbers, of up to this weight."""
    return modelled("relations", count=count, dimension=len(basis(max(weight, 2))), digits=digits)


def integer_cost(terms: int, spin: int) -> Cost:
    """Of so many sums at an integer, exactly."""
    return modelled("integer", terms=terms + 1, spin=spin + 1)
