"""From residues back to rational numbers."""

from collections.abc import Iterator
from math import isqrt

from qscalg._kernels.gmp import mpq
from qscalg.rings.words import Indices, Words

_DENOMINATORS = range(1, 257)
_SAMPLE = 256


def _rational(residue: int, modulus: int) -> mpq:
    """The fraction with this residue and a numerator below sqrt(modulus / 2), by Euclid's algorithm."""
    bound = isqrt(modulus // 2)
    (a, b), (c, d) = (modulus, 0), (residue, 1)
    while c > bound:
        (a, b), (c, d) = (c, d), (a % c, b - a // c * d)
    return mpq(c, d)


def candidates(images: dict[int, dict[Indices, int]], scale: int) -> Iterator[Words]:
    """Guesses at the numbers with these images modulo each prime.

    The first is the scale times integers over one small denominator, which needs half as many primes as the
    second, where each is a fraction of its own.
    """
    modulus, residues = 1, dict.fromkeys(next(iter(images.values())), 0)
    for prime, image in images.items():
        over_scale, over_modulus = pow(scale, -1, prime), pow(modulus, -1, prime)
        for word, known in residues.items():
            residues[word] = known + (image[word] * over_scale - known) * over_modulus % prime * modulus
        modulus *= prime

    def numerator(residue: int, denominator: int) -> int:
        return (residue * denominator + modulus // 2) % modulus - modulus // 2

    sample = [r for r in residues.values() if r][:_SAMPLE]
    common = min(_DENOMINATORS, key=lambda d: sum(abs(numerator(r, d)) for r in sample))
    yield {word: mpq(scale * numerator(r, common), common) for word, r in residues.items() if r}
    yield {word: scale * _rational(r, modulus) for word, r in residues.items() if r}
