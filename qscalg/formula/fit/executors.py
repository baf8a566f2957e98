"""Where the runs over many spins take place: in local processes, or on a Dask cluster."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Executor, ProcessPoolExecutor
from contextlib import contextmanager
from multiprocessing.synchronize import Semaphore

from qscalg.errors import InputError

_CONNECT_SECONDS = 10


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _serve(finished: Semaphore) -> None:
    """Leave Ctrl-C to the parent, and end as soon as it has failed or is gone, even in mid-task."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    parent = multiprocessing.parent_process()

    def watch() -> None:
        while not finished.acquire(timeout=0.2) and parent is not None and parent.is_alive():
            pass
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


@contextmanager
def local_executor(jobs: int) -> Iterator[Executor]:
    abandoned = multiprocessing.Semaphore(0)
    with ProcessPoolExecutor(jobs, initializer=_serve, initargs=(abandoned,)) as pool:
        try:
            yield pool
        except BaseException:
            for _ in range(jobs):
                abandoned.release()
            raise


@contextmanager
def dask_executor(address: str) -> Iterator[Executor]:
    try:
        from distributed import Client, KilledWorker
        from distributed.comm import get_address_host_port
    except ImportError as error:
        raise InputError("a scheduler needs Dask; install qscalg with its extra [dask]") from error
    try:
        get_address_host_port(address)
    except (ValueError, NotImplementedError) as error:
        raise InputError(f"{address!r} is no scheduler address; write it as tcp://HOST:PORT") from error
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, TypeError) as error:
        raise InputError(
            f"cannot reach a Dask scheduler at {address!r}; check that it runs ({error})"
        ) from error
    with client:
        try:
            yield client.get_executor(pure=False)
        except (KilledWorker, CancelledError) as error:
            raise BrokenExecutor(str(error)) from error
