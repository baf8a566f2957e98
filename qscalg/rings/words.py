"""Linear combinations of words, and the one quasi-shuffle product that every algebra of sums uses."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from functools import lru_cache
from typing import TypeAlias, TypeVar

from qscalg._kernels.gmp import mpq

K = TypeVar("K", bound=Hashable)
L = TypeVar("L", bound=Hashable)

Indices: TypeAlias = tuple[int, ...]

Words: TypeAlias = dict[Indices, mpq]
"""A linear combination of words, as their non-zero coefficients."""

Merge: TypeAlias = Callable[[L, L], Iterable[tuple[L, int | mpq]]]
"""What two letters with the same summation index become, as letters with coefficients."""


def collect(terms: Iterable[tuple[K, mpq]]) -> dict[K, mpq]:
    """Add up the coefficients of equal keys, and drop the zeros."""
    total: dict[K, mpq] = {}
    for key, value in terms:
        total[key] = total[key] + value if key in total else value
    return {key: value for key, value in total.items() if value}


def by_first_letter(words: Mapping[tuple[L, ...], mpq]) -> dict[L, dict[tuple[L, ...], mpq]]:
    branches: dict[L, dict[tuple[L, ...], mpq]] = {}
    for word, value in words.items():
        if word:
            branches.setdefault(word[0], {})[word[1:]] = value
    return branches


class _Trie(dict[L, "_Trie[L]"]):
    def __init__(self, words: Mapping[tuple[L, ...], mpq]) -> None:
        super().__init__({letter: _Trie(rest) for letter, rest in by_first_letter(words).items()})
        self.words = words


def stuffle(
    left: Mapping[tuple[L, ...], mpq], right: Mapping[tuple[L, ...], mpq], merge: Merge[L]
) -> dict[tuple[L, ...], mpq]:
    """The product with (aU)(bV) = a(U bV) + b(aU V) + merge(a, b)(U V), extended linearly.

    It recurses on whole combinations, so words with a common beginning share their work.
    """
    known: dict[tuple[int, int], dict[tuple[L, ...], mpq]] = {}

    def terms(x: _Trie[L], y: _Trie[L]) -> Iterable[tuple[tuple[L, ...], mpq]]:
        if not x or not y:
            yield from ((u + v, c * d) for u, c in x.words.items() for v, d in y.words.items())
            return
        if () in x.words and () in y.words:
            yield (), x.words[()] * y.words[()]
        for a, after in x.items():
            yield from (((a, *word), c) for word, c in product(after, y).items())
        for b, after in y.items():
            yield from (((b, *word), c) for word, c in product(x, after).items())
        for a, first in x.items():
            for b, second in y.items():
                for letter, factor in merge(a, b):
                    yield from (((letter, *word), c * factor) for word, c in product(first, second).items())

    def product(x: _Trie[L], y: _Trie[L]) -> dict[tuple[L, ...], mpq]:
        key = (id(x), id(y))
        if key not in known:
            known[key] = collect(terms(x, y))
        return known[key]

    try:
        return product(_Trie(left), _Trie(right))
    finally:
        known.clear()


def no_merge(a: L, b: L) -> Iterable[tuple[L, int]]:
    """Turns the stuffle product into the shuffle product."""
    return ()


def add_indices(a: int, b: int) -> Iterable[tuple[int, int]]:
    """The merge of strict sums with positive indices: zeta values and xi-terms."""
    return ((a + b, 1),)


@lru_cache(maxsize=1 << 10)
def index_stuffle(left: Indices, right: Indices) -> dict[Indices, mpq]:
    return stuffle({left: mpq(1)}, {right: mpq(1)}, add_indices)


def compositions(weight: int) -> Iterable[Indices]:
    """All words of positive indices with this sum."""
    if weight == 0:
        yield ()
    for first in range(1, weight + 1):
        yield from ((first, *rest) for rest in compositions(weight - first))
