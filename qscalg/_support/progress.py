"""How long computations report what they are doing."""

import time
from collections.abc import Callable, Collection, Iterator
from itertools import accumulate
from typing import TextIO, TypeAlias, TypeVar

T = TypeVar("T")

Progress: TypeAlias = Callable[[str, float, float], None]
"""Called with the name of a stage, the work done in it and the work it has in all."""


def silent(stage: str, done: float, total: float) -> None:
    """Report nothing."""


def counted(items: Collection[T], stage: str, progress: Progress, growth: float = 1) -> Iterator[T]:
    """Yield the items, reporting the first as one unit of work, and each next one as so many times more."""
    marks = list(accumulate((growth**k for k in range(len(items))), initial=0))
    for done, item in zip(marks, items):
        progress(stage, done, marks[-1])
        yield item
    progress(stage, marks[-1], marks[-1])


def _duration(seconds: float) -> str:
    if seconds < 100:
        return f"{seconds:.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 6000 else f"{seconds / 3600:.1f} h"


class ProgressPrinter:
    """A :data:`Progress` that writes the stage and its time left, at most every ``interval`` seconds.

    Work that ends within the first interval prints nothing.
    """

    def __init__(self, stream: TextIO, interval: float = 2.0) -> None:
        self._stream = stream
        self._interval = interval
        self._printed = time.monotonic()
        self._starts: dict[str, tuple[float, float]] = {}

    def __call__(self, stage: str, done: float, total: float) -> None:
        now = time.monotonic()
        if stage not in self._starts or done < self._starts[stage][1] or not done:
            self._starts[stage] = (now, done)
        if now - self._printed < self._interval:
            return
        self._printed = now
        since, before = self._starts[stage]
        line = f"{stage}: {done / total if total else 1:.0%}"
        if before < done < total:
            line += f", about {_duration((now - since) * (total - done) / (done - before))} left"
        print(line, file=self._stream, flush=True)
