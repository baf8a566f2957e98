"""Linear combinations of harmonic sums, as maps from indices to coefficients.

S_{a,A}(n) is the sum over k = 1 .. n of sign(a)^k S_A(k) / k^|a|.
"""

from collections.abc import Iterable, Sequence

from qscalg._kernels.gmp import mpq
from qscalg._kernels.rational import Vector, nested_sums
from qscalg.rings.words import Indices, Words, collect, stuffle


def raised(index: int, by: int = 1) -> int:
    """The index with its size raised and its sign kept."""
    return index + by if index > 0 else index - by


def _merge(a: int, b: int) -> Iterable[tuple[int, int]]:
    return ((raised(a, abs(b)) * (1 if b > 0 else -1), -1),)


def product(x: Words, y: Words) -> Words:
    return stuffle(x, y, _merge)


def derivative(x: Words) -> Words:
    """The derivative with every zeta value dropped: each 1/k^a becomes -a/k^(a+1) in turn."""
    return collect(
        ((*word[:k], raised(index), *word[k + 1 :]), -abs(index) * c)
        for word, c in x.items()
        for k, index in enumerate(word)
    )


def values(words: Sequence[Indices], n: int) -> list[mpq]:
    letters = {a: place for place, a in enumerate({a for word in words for a in word})}
    vectors = [
        Vector(mpq(-1 if a < 0 and k % 2 else 1, k ** abs(a)) for k in range(1, n + 1)) for a in letters
    ]
    return nested_sums([[letters[a] for a in word] for word in words], vectors, strict=False)
