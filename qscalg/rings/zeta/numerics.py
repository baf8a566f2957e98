"""Numerical values of multiple zeta values, by splitting their iterated integrals at 1/2.

A value is written as its word in 0 and 1: the index s, outermost first, is s - 1 zeros and a one. Over all
cuts of the word, it is the sum of products of two polylogarithms at 1/2, whose series gain a bit a term.
Each polylogarithm is in turn one scalar product, of vectors that belong to the two halves of its word.
"""

from itertools import accumulate

from flint import arb

from qscalg._kernels.gmp import mpq, mpz
from qscalg._kernels.rational import Vector
from qscalg._support.computation import CacheGroup
from qscalg.rings.balls import ball
from qscalg.rings.words import Indices

ZETA_CACHES = CacheGroup(limit=1 << 16)
"""The tables of zeta values. The limit, in entries, holds those through weight 13 and is about 50 MB."""

EULER, LN_TWO = (1,), (0, 1)
"""These two constants of weight 1 stand among the generators, under words that no zeta value has."""

_GUARD_BITS = 64
_FLIP = str.maketrans("01", "10")


def binary(indices: Indices) -> str:
    return "".join("0" * (index - 1) + "1" for index in indices)


def _dual(word: str) -> str:
    return word[::-1].translate(_FLIP)


def canonical(word: str) -> str:
    """The lesser of a word and its dual, which have the same value."""
    return min(word, _dual(word))


def _integers(vector: Vector) -> list[int]:
    return [x.numerator for x in vector.entries()]


@ZETA_CACHES.recent(1 << 12)
def _inner(word: str, bits: int) -> Vector:
    """The coefficients of x^0, x^1, ... in the polylogarithm of a word, times 2^bits."""
    if not word:
        return Vector([mpq(1 << bits), *[mpq(0)] * bits])
    terms = _integers(_inner(word[1:], bits))
    terms = terms[1:] if word[0] == "0" else list(accumulate(terms[:-1]))
    return Vector([mpq(0), *(mpq(term // n) for n, term in enumerate(terms, 1))])


@ZETA_CACHES.recent(1 << 12)
def _outer(word: str, bits: int) -> Vector:
    """What the integrations of a word make of x^0, x^1, ... at x = 1/2, times 2^bits."""
    if not word:
        return Vector(mpq(1 << bits - n) for n in range(bits + 1))
    terms = [term // n for n, term in enumerate(_integers(_outer(word[:-1], bits))[1:], 1)]
    terms = [mpz(0), *terms] if word[-1] == "0" else [*list(accumulate(reversed(terms)))[::-1], mpz(0)]
    return Vector(map(mpq, terms))


@ZETA_CACHES.recent(1 << 18)
def _polylogarithm(word: str, bits: int) -> int:
    half = len(word) // 2
    return _outer(word[:half], bits).inner(_inner(word[half:], bits)).numerator >> bits


def approximation(word: str, bits: int) -> mpq:
    """The value of a convergent word, within 2^-bits."""
    bits += _GUARD_BITS
    dual, size = _dual(word), len(word)
    total = sum(
        _polylogarithm(word[k:], bits) * _polylogarithm(dual[size - k :], bits) for k in range(size + 1)
    )
    return mpq(total >> bits, 1 << bits)


def zeta_ball(indices: Indices, bits: int) -> arb:
    """A convergent value, or one of the two constants."""
    if indices in (EULER, LN_TWO):
        return arb.const_euler() if indices == EULER else arb.const_log2()
    if len(indices) == 1:
        return arb(indices[0]).zeta()
    return ball(approximation(binary(indices), bits)) + arb(0, arb(2) ** -bits)
