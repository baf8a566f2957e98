"""The twin of kernels/graded.pyx."""

from collections.abc import Iterable
from typing import TypeVar

X = TypeVar("X")
Y = TypeVar("Y")


def _sorted_by_target(products: Iterable[tuple[int, X, Y]]) -> list[tuple[int, list[X], list[Y]]]:
    slots: dict[int, tuple[list[X], list[Y]]] = {}
    for target, x, y in products:
        left, right = slots.setdefault(target, ([], []))
        left.append(x)
        right.append(y)
    return [(target, *slots[target]) for target in sorted(slots)]


def gather(
    xs: Iterable[dict[int, X]], ys: Iterable[dict[int, Y]], products: list[list[int]]
) -> list[tuple[int, list[X], list[Y]]]:
    return _sorted_by_target(
        (products[a][b], x[a], y[b]) for x, y in zip(xs, ys) for a in x for b in y if b < len(products[a])
    )


def convolve(
    pairs: Iterable[tuple[dict[int, X], dict[int, Y]]], start: int, stop: int
) -> list[tuple[int, list[X], list[Y]]]:
    return _sorted_by_target(
        (a + b, x[a], y[b]) for x, y in pairs for a in x for b in y if start <= a + b < stop
    )
