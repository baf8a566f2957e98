"""What this process may use of the machine."""

import os
import resource
from pathlib import Path

from qscalg._support import arguments

MAX_JOBS = 1024

_GROUP_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def job_count(jobs: object) -> int:
    """By default, one for each core."""
    return available_cores() if jobs is None else arguments.integer(jobs, "the number of jobs", 1, MAX_JOBS)


def _number_in(path: str) -> int | None:
    try:
        return int(Path(path).read_text())
    except (OSError, ValueError):
        return None


def total_memory() -> int:
    """The bytes of the machine, or fewer if a container or ``ulimit -v`` allows fewer."""
    physical = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    limits = (physical, resource.getrlimit(resource.RLIMIT_AS)[0], *map(_number_in, _GROUP_LIMITS))
    return min(limit for limit in limits if limit is not None and limit > 0)
