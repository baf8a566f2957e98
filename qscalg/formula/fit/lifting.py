"""From residues back to rational numbers."""

from collections.abc import Iterator
from math import isqrt
from typing import TypeVar

from qscalg._kernels.gmp import mpq

K = TypeVar("K")

_DENOMINATORS = range(1, 257)
_SAMPLE = 256
_FURTHER = [odd << k for odd in (1, 3) for k in range(7)]


def _rational(residue: int, modulus: int) -> mpq:
    """The fraction with this residue and a numerator below sqrt(modulus / 2), by Euclid's algorithm."""
    bound = isqrt(modulus // 2)
    (a, b), (c, d) = (modulus, 0), (residue, 1)
    while c > bound:
        (a, b), (c, d) = (c, d), (a % c, b - a // c * d)
    return mpq(c, d)


def guesses(images: dict[int, dict[K, int]], scale: int) -> Iterator[dict[K, mpq]]:
    """Guesses at the numbers with these images modulo each prime.

    The first is the scale times integers over one small denominator. In the second a few have further
    factors 2 and 3. Both need half as many primes as the last, where each is a fraction of its own.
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

    def simplest(residue: int) -> mpq:
        own = min((common * d for d in _FURTHER), key=lambda d: d * abs(numerator(residue, d)))
        return mpq(numerator(residue, own), own)

    yield {word: scale * simplest(r) for word, r in residues.items() if r}
    yield {word: scale * _rational(r, modulus) for word, r in residues.items() if r}
