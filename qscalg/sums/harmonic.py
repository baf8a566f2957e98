"""Linear combinations of harmonic sums, as maps from indices to coefficients.

S_{a,A}(n) is the sum over k = 1 .. n of sign(a)^k S_A(k) / k^|a|.
"""

from collections.abc import Iterable, Sequence
from functools import lru_cache

from qscalg._kernels.gmp import mpq
from qscalg.rings.letters import harmonic_letter, letter_product, nested_values
from qscalg.rings.words import Indices, Words, collect, stuffle


def raised(index: int, by: int = 1) -> int:
    """The index with its size raised and its sign kept."""
    return index + by if index > 0 else index - by


@lru_cache(maxsize=1 << 10)
def _merge(a: int, b: int) -> Iterable[tuple[int, int]]:
    """Two equal indices are counted twice in a product of sums that are not strict, and so taken off once."""
    ((letter, _),) = letter_product(harmonic_letter(a), harmonic_letter(b))
    return ((letter.harmonic_index or 0, -1),)


def product(x: Words, y: Words) -> Words:
    return stuffle(x, y, _merge)


def _merge_mixed(a: int, b: int) -> Iterable[tuple[int, int]]:
    return ((a + b, -1),) if a * b > 0 else ()


def mixed_product(x: Words, y: Words) -> Words:
    """Where a negative index runs over the half-integers."""
    return stuffle(x, y, _merge_mixed)


def derivative(x: Words) -> Words:
    """The derivative with every zeta value dropped: each 1/k^a becomes -a/k^(a+1) in turn."""
    return collect(
        ((*word[:k], raised(index), *word[k + 1 :]), -abs(index) * c)
        for word, c in x.items()
        for k, index in enumerate(word)
    )


def values(words: Sequence[Indices], n: int) -> list[mpq]:
    return nested_values(words, harmonic_letter, n, strict=False)
