"""What this process may use of the machine, of its container and of its batch job."""

import os
import re
import resource
from collections.abc import Iterator
from math import ceil, inf
from pathlib import Path

_MEMBERSHIP = Path("/proc/self/cgroup")
_GROUPS = Path("/sys/fs/cgroup")


def _text(path: Path) -> str:
    try:
        return path.read_text()
    except OSError:
        return ""


def _groups(controller: str) -> Iterator[Path]:
    """The control group of this process and all that hold it, in version 1 or 2. Each may set a limit."""
    for controllers, place in re.findall(r"^\d+:(.*?):(.*)", _text(_MEMBERSHIP), re.MULTILINE):
        if not controllers or controller in controllers.split(","):
            own = Path(place.lstrip("/"))
            yield from (_GROUPS / (controllers and controller) / group for group in (own, *own.parents))


def _limits(group: Path, *names: str) -> list[float]:
    """The numbers in these files. No limit is written as "max" or -1."""
    return [int(word) if word.isdigit() else inf for name in names for word in _text(group / name).split()]


def available_cores() -> int:
    """Those that it may run on, or fewer if a quota allows only so much time in each period."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    quotas = (_limits(group, "cpu.max", "cpu.cfs_quota_us", "cpu.cfs_period_us") for group in _groups("cpu"))
    return ceil(min([cores, *(quota[0] / quota[1] for quota in quotas if len(quota) == 2)]))


def total_memory() -> float:
    """The bytes that all processes of a run may hold together."""
    limits = (_limits(group, "memory.max", "memory.limit_in_bytes") for group in _groups("memory"))
    physical = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    return min([physical, *(limit for each in limits for limit in each)])


def process_memory() -> float:
    """The bytes that ``ulimit -v`` allows to each process."""
    limit = resource.getrlimit(resource.RLIMIT_AS)[0]
    return inf if limit == resource.RLIM_INFINITY else limit
