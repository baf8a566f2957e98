"""Where the runs over many spins take place: in local processes, or on a Dask cluster."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Executor, ProcessPoolExecutor
from contextlib import contextmanager
from functools import lru_cache
from multiprocessing.context import BaseContext
from multiprocessing.synchronize import Semaphore
from pathlib import Path
from typing import Any

from qscalg._kernels import origin
from qscalg._kernels.digest import digest
from qscalg.errors import InputError

_CONNECT_SECONDS = 10
_WORKER_SECONDS = 3


@lru_cache(maxsize=1)
def fingerprint() -> str:
    """What tells this qscalg from any other, even one with the same version number."""
    return digest(Path(__file__).parents[2], (".py",)) + origin.DIGEST


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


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


def _check_workers(client: Any, address: str) -> None:
    try:
        client.wait_for_workers(1, timeout=_WORKER_SECONDS)
    except TimeoutError:
        raise InputError(
            f"the Dask scheduler at {address} has no workers; start some with 'dask worker {address}'"
        ) from None
    remedy = "install the same qscalg on every worker, and start them again"
    try:
        answers = client.run(fingerprint)
    except Exception as error:  # whatever a worker raised, when it could not even find the function
        raise InputError(f"a Dask worker has no qscalg, or another one ({error}); {remedy}") from error
    if others := sorted(worker for worker, answer in answers.items() if answer != fingerprint()):
        raise InputError(f"the Dask worker at {others[0]} runs another qscalg than this one; {remedy}")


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
        _check_workers(client, address)
        try:
            yield client.get_executor(pure=False)
        except (KilledWorker, CancelledError) as error:
            raise BrokenExecutor(str(error)) from error
