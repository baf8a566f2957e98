"""Local worker processes, which end with their parent and never run the user's script again."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, ProcessPoolExecutor, wait
from contextlib import contextmanager
from multiprocessing.context import BaseContext
from multiprocessing.synchronize import Semaphore
from typing import TypeVar

from qscalg.errors import QscalgError
from qscalg.runs.progress import Progress, counted, silent

T = TypeVar("T")

_REPORT_SECONDS = 10


def _serve(parent: int, abandoned: Semaphore) -> None:
    """Leave Ctrl-C to the parent, and end as soon as it has failed or is gone, even in mid-task."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def watch() -> None:
        while not abandoned.acquire(timeout=0.2) and os.getppid() == parent:
            pass
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def _context() -> BaseContext:
    """Forking, where that is the start method. Python's other methods would run the user's script again."""
    method = multiprocessing.get_start_method(allow_none=True) or multiprocessing.get_all_start_methods()[0]
    if method == "fork":
        return multiprocessing.get_context("fork")
    from loky.backend import get_context

    context: BaseContext = get_context("loky")
    return context


@contextmanager
def local_executor(jobs: int) -> Iterator[Executor]:
    context = _context()
    abandoned = context.Semaphore(0)
    with ProcessPoolExecutor(jobs, context, initializer=_serve, initargs=(os.getpid(), abandoned)) as pool:
        try:
            yield pool
        except BaseException:
            for _ in range(jobs):
                abandoned.release()
            raise


def shared_out(
    tasks: Sequence[Callable[[Progress], T]], jobs: int, stage: str, progress: Progress
) -> list[T]:
    """The results of tasks of about one length, which start in this order."""
    if jobs == 1 or multiprocessing.current_process().daemon:  # a daemon may have no children
        return [task(progress) for task in counted(tasks, stage, progress)]
    try:
        with local_executor(min(jobs, len(tasks))) as executor:
            futures = [executor.submit(task, silent) for task in tasks]
            waiting = set(futures)
            while waiting:
                progress(stage, len(futures) - len(waiting), len(futures))
                finished, waiting = wait(waiting, timeout=_REPORT_SECONDS, return_when=FIRST_COMPLETED)
                for future in finished:
                    future.result()
    except BrokenExecutor as error:
        raise QscalgError(
            "a worker has died, most often for lack of memory; run again with fewer jobs, "
            "and with a checkpoint to keep what is finished"
        ) from error
    progress(stage, len(futures), len(futures))
    return [future.result() for future in futures]
