"""gamma modulo a prime at many spins, in batches that are shared out and checkpointed."""

from collections.abc import Iterable, Sequence
from functools import partial
from typing import NamedTuple

from qscalg.curve.leading import lowest_charges
from qscalg.rings.residues import ResidueSpace
from qscalg.rings.zeta.reduction import Monomial
from qscalg.rings.zeta.value import monomial_from_key, monomial_key
from qscalg.runs.run import QUIET, Run, Task
from qscalg.spectrum.exact import exact_expansion

BATCH = 16
"""Spins side by side. At S = 16,000 and eight loops, 8, 16 and 32 take 0.113, 0.104 and 0.117 s a spin."""

Record = dict[str, list[int]]

Samples = list[dict[Monomial, list[int]]]
"""For each loop order and zeta monomial, one residue for each spin."""


class SpinBatch(NamedTuple):
    """The spins first, first + 2, ... of one batch, with the zeta values up to a weight."""

    prime: int
    first: int
    weight: int
    size: int = BATCH

    @property
    def spins(self) -> range:
        return range(self.first, self.first + 2 * self.size, 2)

    @property
    def name(self) -> str:
        return f"spins-{self.first}-{self.spins[-1]}-weight-{self.weight}-mod-{self.prime}"

    @property
    def cost(self) -> float:
        """A rough measure, for the order of work and the time left."""
        return self.size * (self.first + 1000) * (1 + self.weight**2 / 12)


def solve(batch: SpinBatch, loops: int, twist: int = 2, _: Run = QUIET) -> Record:
    # No polynomial on the way has a degree above S + 3L.
    space = ResidueSpace(batch.prime, batch.spins, batch.spins[-1] + 3 * twist + 2)
    gamma = exact_expansion(space, lowest_charges(space, twist), loops, batch.weight, gamma_only=True).gamma
    return {
        f"{loop} {monomial_key(monomial)}": space.ring.values(value)
        for loop, order in enumerate(gamma, 1)
        for monomial, value in order.items()
    }


def assemble(batches: Sequence[SpinBatch], records: Iterable[Record], loops: int) -> Samples:
    """Join the batches. A monomial is left at zero in a batch whose weight is too low for it."""
    samples: Samples = [{} for _ in range(loops)]
    total, start = sum(batch.size for batch in batches), 0
    for batch, record in zip(batches, records):
        for key, values in record.items():
            loop, name = key.split()
            order, monomial = samples[int(loop) - 1], monomial_from_key(name)
            if monomial not in order:
                order[monomial] = [0] * total
            order[monomial][start : start + batch.size] = values
        start += batch.size
    return samples


class Sampler:
    """It solves each batch once."""

    def __init__(self, loops: int, twist: int, run: Run) -> None:
        self.loops, self.twist, self._run = loops, twist, run
        self._records: dict[SpinBatch, Record] = {}

    def solve(self, batches: Sequence[SpinBatch]) -> None:
        if missing := [batch for batch in batches if batch not in self._records]:
            tasks = [Task(partial(solve, x, self.loops, self.twist), x.name, x.cost) for x in missing]
            self._records |= zip(missing, self._run.shared_out(tasks, "spins"))

    def samples(self, batches: Sequence[SpinBatch]) -> Samples:
        self.solve(batches)
        return assemble(batches, (self._records[batch] for batch in batches), self.loops)
