"""What computations share within one process: a lock, and caches that are bounded between calls.

FLINT's working precision and the names of the symbolic factors exist once in a process. So the calls that
use them run one after another, each as a :func:`computation`.
"""

import functools
import os
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, ParamSpec, TypeVar, cast

P = ParamSpec("P")
T = TypeVar("T")


class CacheGroup:
    """Caches that grow freely within a computation, and are all emptied after it if they pass a limit."""

    def __init__(self, limit: int) -> None:
        self.limit = limit
        self._caches: list[functools._lru_cache_wrapper[Any]] = []
        _GROUPS.append(self)

    def cache(self, function: Callable[P, T]) -> Callable[P, T]:
        return self.recent(None)(function)

    def recent(self, count: int | None) -> Callable[[Callable[P, T]], Callable[P, T]]:
        """Like :meth:`cache`, for values so large that even one computation keeps only the last few."""

        def decorate(function: Callable[P, T]) -> Callable[P, T]:
            self._caches.append(functools.lru_cache(count)(function))
            return cast(Callable[P, T], self._caches[-1])

        return decorate

    def size(self) -> int:
        """What the limit applies to: here the number of entries."""
        return sum(cache.cache_info().currsize for cache in self._caches)

    def empty(self) -> None:
        for cache in self._caches:
            cache.cache_clear()


class _Nesting(threading.local):
    depth = 0
    owned: frozenset[CacheGroup] = frozenset()


_GROUPS: list[CacheGroup] = []
_NESTING = _Nesting()
_LOCK = threading.RLock()

# A forked child has only the thread that forked, and could never take a lock that another thread held.
os.register_at_fork(before=_LOCK.acquire, after_in_parent=_LOCK.release, after_in_child=_LOCK.release)


def is_computing() -> bool:
    """Whether this thread is inside a computation."""
    return _NESTING.depth > 0


@contextmanager
def computation(*owned: CacheGroup) -> Iterator[None]:
    """Wait for the computations of other threads. This also serves as a decorator, and may be nested.

    When the outermost one ends, the caches that it owned and those past their limit are emptied.
    """
    with _LOCK:
        depth = _NESTING.depth
        try:
            _NESTING.depth = depth + 1
            if owned:
                _NESTING.owned = _NESTING.owned.union(owned)
            yield
        finally:
            _NESTING.depth = depth
            if not depth:
                finished, _NESTING.owned = _NESTING.owned, frozenset()
                for group in _GROUPS:
                    if group in finished or group.size() > group.limit:
                        group.empty()
