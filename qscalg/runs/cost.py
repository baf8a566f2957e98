"""What a run will take, told before it starts."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterable, Mapping
from functools import lru_cache
from inspect import isbuiltin, isroutine, signature
from math import prod
from pathlib import Path
from typing import ParamSpec

from attrs import frozen

from qscalg.errors import InputError, LimitError
from qscalg.runs.machine import total_memory
from qscalg.runs.progress import Listener, Progress, duration

P = ParamSpec("P")

MODELS = Path(__file__).with_name("costs.json")
"""To fit them again: python tests/benchmarks/costs.py measure fit"""

_IDLE_BYTES = 50e6


def _size(memory: float) -> str:
    return f"{float(f'{memory / 1e9:.2g}'):g} GB"


@frozen(repr=False)
class Cost:
    """The rough time and memory of a run, from :func:`estimate_cost`."""

    seconds: float
    """On the machine of the benchmarks."""
    memory: float
    """In bytes, of all its processes together."""

    def __add__(self, other: Cost) -> Cost:
        """That of one run after the other."""
        return Cost(self.seconds + other.seconds, max(self.memory, other.memory))

    def __repr__(self) -> str:
        return f"about {duration(self.seconds)} and {_size(self.memory)}"


@lru_cache(maxsize=1)
def _models() -> dict[str, dict[str, list[dict[str, float]]]]:
    models: dict[str, dict[str, list[dict[str, float]]]] = json.loads(MODELS.read_bytes())
    return models


def power_law(terms: Iterable[Mapping[str, float]], sizes: Mapping[str, float]) -> float:
    """Each term has a factor, and an exponent for each size that it depends on."""
    return sum(
        prod(x if name == "factor" else sizes[name] ** x for name, x in term.items()) for term in terms
    )


def modelled(kind: str, **sizes: float) -> Cost:
    model = _models()[kind]
    return Cost(power_law(model["seconds"], sizes), _IDLE_BYTES + power_law(model["bytes"], sizes))


def admit(cost: Cost, smaller: Iterable[tuple[str, Cost]], progress: Progress, try_anyway: bool) -> None:
    """Tell the cost of a run to a progress that listens, and refuse it if it cannot fit in the memory.

    :param smaller: other requests, the nearest first, each with its cost.
    """
    if isinstance(progress, _Probe):
        raise _Found(cost)
    if not try_anyway and cost.memory > (memory := total_memory()):
        fitting = (f"{name}, which takes {own}" for name, own in smaller if own.memory <= memory)
        raise LimitError(
            f"this run needs about {_size(cost.memory)} of memory, and there are {_size(memory)}; ask for "
            f"{next(fitting, 'less')}, or try it anyway with --try-anyway or try_anyway=True"
        )
    if isinstance(progress, Listener):
        progress.expect(cost.seconds, repr(cost))


def admit_loops(cost: Callable[[int], Cost], loops: int, progress: Progress, try_anyway: bool) -> None:
    """:func:`admit`, where a smaller request has fewer loops."""
    fewer = ((f"{n} loop{'s' * (n > 1)}", cost(n)) for n in range(loops - 1, 0, -1))
    admit(cost(loops), fewer, progress, try_anyway)


class _Found(Exception):
    """It ends a run as soon as its cost is known."""


class _Probe:
    def __call__(self, stage: str, done: float, total: float) -> None:
        """Report nothing."""


def estimate_cost(function: Callable[P, object], /, *args: P.args, **kwargs: P.kwargs) -> Cost:
    """The time and memory that ``function(*args, **kwargs)`` would take, to within a factor of about three.

    The arguments are checked as the function checks them, and nothing is written. It serves every function
    that takes ``try_anyway``.

    >>> import qscalg
    >>> estimate_cost(qscalg.gamma, 2, 13).seconds > 10 * estimate_cost(qscalg.gamma, 2, 10).seconds
    True
    """
    if not isroutine(function) or isbuiltin(function) or "try_anyway" not in signature(function).parameters:
        name = getattr(function, "__qualname__", repr(function))
        raise InputError(f"there is no estimate for {name}; name a function of qscalg that takes try_anyway")
    kwargs["progress"] = _Probe()
    try:
        function(*args, **kwargs)
    except _Found as found:
        cost: Cost = found.args[0]
        return cost
    return Cost(0, _IDLE_BYTES)  # there was nothing to solve
