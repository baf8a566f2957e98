"""Local worker processes, which end with their parent and never run the user's script again."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Iterator
from concurrent.futures import Executor, ProcessPoolExecutor
from contextlib import contextmanager
from multiprocessing.context import BaseContext
from multiprocessing.synchronize import Semaphore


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
