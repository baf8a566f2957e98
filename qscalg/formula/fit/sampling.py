"""gamma modulo a prime at many spins, in batches that are shared out and checkpointed."""

from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, wait
from contextlib import AbstractContextManager
from itertools import islice
from typing import NamedTuple

from qscalg.errors import InputError, QscalgError
from qscalg.formula.families import family_of
from qscalg.rings.residues import ResidueSpace
from qscalg.rings.zeta.reduction import Monomial
from qscalg.rings.zeta.value import monomial_from_key, monomial_key
from qscalg.runs.checkpoint import Checkpoint, Folder, fit_header
from qscalg.runs.cluster import fingerprint
from qscalg.runs.progress import Progress
from qscalg.spectrum.exact import exact_expansion

BATCH = 16
"""Spins side by side. At S = 16,000 and eight loops, 8, 16 and 32 take 0.113, 0.104 and 0.117 s a spin."""

_QUEUED = 4096
_RESTARTS = 2

Record = dict[str, list[int]]

Samples = list[dict[Monomial, list[int]]]
"""For each loop order and zeta monomial, one residue for each spin."""


class Task(NamedTuple):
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


def solve(task: Task, loops: int, twist: int = 2) -> Record:
    # No polynomial on the way has a degree above S + 3L.
    space = ResidueSpace(task.prime, task.spins, task.spins[-1] + 3 * twist + 2)
    gamma = exact_expansion(space, family_of(twist).charges(space), loops, task.weight, gamma_only=True).gamma
    return {
        f"{loop} {monomial_key(monomial)}": space.ring.values(value)
        for loop, order in enumerate(gamma, 1)
        for monomial, value in order.items()
    }


def _solve_for(caller: str, task: Task, loops: int, twist: int) -> Record:
    """A worker may have joined after the start, or belong to an executor of the user's."""
    if caller != fingerprint():
        raise InputError("a worker runs another qscalg than this one; install the same on every worker")
    return solve(task, loops, twist)


def assemble(tasks: Sequence[Task], records: Iterable[Record], loops: int) -> Samples:
    """Join the batches. A monomial is left at zero in a batch whose weight is too low for it."""
    samples: Samples = [{} for _ in range(loops)]
    total, start = sum(task.size for task in tasks), 0
    for task, record in zip(tasks, records):
        for key, values in record.items():
            loop, name = key.split()
            order, monomial = samples[int(loop) - 1], monomial_from_key(name)
            if monomial not in order:
                order[monomial] = [0] * total
            order[monomial][start : start + task.size] = values
        start += task.size
    return samples


class Sampler:
    def __init__(
        self,
        loops: int,
        twist: int,
        folder: Folder,
        executor: Callable[[], AbstractContextManager[Executor]],
        progress: Progress,
    ) -> None:
        self.loops, self.twist, self.progress = loops, twist, progress
        self._executor = executor
        self._checkpoint = checkpoint = (
            None if folder is None else Checkpoint(folder, fit_header(loops, twist), progress)
        )
        self.records: dict[str, Record] = (
            {x: checkpoint.load(x) for x in checkpoint.names} if checkpoint else {}
        )

    def save(self, name: str, record: Record) -> None:
        self.records[name] = record
        if self._checkpoint:
            self._checkpoint.save(name, record)

    def _missing(self, tasks: Sequence[Task]) -> list[Task]:
        return [task for task in tasks if task.name not in self.records]

    def run(self, tasks: Sequence[Task]) -> None:
        """Finish the tasks, with new workers if one is lost."""
        for restart in range(_RESTARTS + 1):
            if not self._missing(tasks):
                return
            try:
                with self._executor() as executor:
                    self._share_out(executor, tasks)
            except BrokenExecutor as error:
                if restart == _RESTARTS:
                    raise QscalgError(
                        "the workers keep dying, most often for lack of memory; run again with fewer jobs, "
                        "and with a checkpoint to keep what is finished"
                    ) from error

    def _share_out(self, executor: Executor, tasks: Sequence[Task]) -> None:
        missing = sorted(self._missing(tasks), key=lambda task: -task.cost)
        total = sum(task.cost for task in tasks)
        done = total - sum(task.cost for task in missing)
        waiting = iter(missing)
        running: dict[Future[Record], Task] = {}
        try:
            while True:
                for task in islice(waiting, _QUEUED - len(running)):
                    running[executor.submit(_solve_for, fingerprint(), task, self.loops, self.twist)] = task
                if not running:
                    return
                self.progress("spins", done, total)
                finished, _ = wait(running, timeout=5, return_when=FIRST_COMPLETED)
                for future in sorted(finished, key=lambda future: future.exception() is not None):
                    task = running.pop(future)
                    self.save(task.name, future.result())
                    done += task.cost
        finally:
            for future, task in running.items():
                if future.done() and not future.cancelled() and future.exception() is None:
                    self.save(task.name, future.result())

    def samples(self, tasks: Sequence[Task]) -> Samples:
        self.run(tasks)
        return assemble(tasks, (self.records[task.name] for task in tasks), self.loops)
