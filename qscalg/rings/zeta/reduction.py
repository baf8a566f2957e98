"""Reduction of multiple zeta values to a basis, by Brown's decomposition (arXiv:1102.1310).

For each odd r >= 3 the motivic coaction gives a derivation that lowers the weight by r. Together these
fix a value of weight w exactly, up to a rational multiple of zeta(w). That one rational number is
recognised from the numerical value, and accepted only with 50 digits to spare.
"""

from __future__ import annotations

import json
from collections.abc import Callable, Iterable
from functools import cache, lru_cache, partial
from itertools import accumulate
from math import prod
from pathlib import Path
from typing import TypeAlias

from flint import fmpq_mat

from qscalg._kernels.gmp import mpq
from qscalg._kernels.rational import Vector, combine, dot
from qscalg._support.arguments import fraction
from qscalg._support.computation import computation
from qscalg.errors import ConsistencyError
from qscalg.rings.lattice import SPARE_DIGITS
from qscalg.rings.rationals import from_flint, to_flint
from qscalg.rings.words import Indices, collect
from qscalg.rings.zeta.numerics import ZETA_CACHES, approximation, binary, dual

Monomial: TypeAlias = tuple[Indices, ...]
"""A product of generators, sorted by weight and then by indices."""

ZetaPolynomial: TypeAlias = dict[Monomial, mpq]

MAX_WEIGHT = 23
BY_TABLES = f"reduced by tables, where one number for each is recognised with {SPARE_DIGITS} spare digits"
"""The provenance of every reduced value."""

_ONE = mpq(1)
_FIRST = Vector([_ONE])


def weight_of(monomial: Monomial) -> int:
    return sum(map(sum, monomial))


def monomial_product(*factors: Monomial) -> Monomial:
    return tuple(sorted((g for factor in factors for g in factor), key=lambda g: (sum(g), len(g), g)))


def polynomial_product(x: ZetaPolynomial, y: ZetaPolynomial) -> ZetaPolynomial:
    return collect((monomial_product(a, b), c * d) for a, c in x.items() for b, d in y.items())


@lru_cache(maxsize=1)
def _deep_generators() -> dict[str, list[list[int]]]:
    """By weight, as the module ``generators`` finds them."""
    found: dict[str, list[list[int]]] = json.loads(Path(__file__).with_name("generators.json").read_bytes())
    return found


def _primitive(weight: int) -> Monomial:
    return ((weight,),) if weight % 2 else ((2,),) * (weight // 2)


def products(weight: int) -> list[Monomial]:
    """Those of lower generators, but for the power of zeta(2)."""
    found = {
        monomial_product((generator,), rest)
        for lower in range(2, weight - 1)
        for generator in generators(lower)
        for rest in basis(weight - lower)
    }
    return sorted(found - {_primitive(weight)})


@lru_cache(maxsize=MAX_WEIGHT + 1)
def basis(weight: int) -> tuple[Monomial, ...]:
    """The monomials of one weight. The first is zeta(w), or a power of zeta(2)."""
    if weight < 2:
        return () if weight else ((),)
    deep = _deep_generators()[str(weight)] if weight >= 8 else []
    return (_primitive(weight), *products(weight), *((tuple(word),) for word in deep))


def generators(weight: int) -> list[Indices]:
    return [monomial[0] for monomial in basis(weight) if len(monomial) == 1]


def lowerings(weight: int) -> range:
    return range(3, weight - 1, 2)


def _stacked(images: dict[int, ZetaPolynomial], weight: int) -> list[mpq]:
    pairs = ((r, images.get(r, {})) for r in lowerings(weight))
    return [image.get(lower, mpq(0)) for r, image in pairs for lower in basis(weight - r)]


def derivatives(monomial: Monomial) -> list[mpq]:
    """The coordinates of each :func:`derivative`, one after another."""
    weight = weight_of(monomial)
    return _stacked({r: derivative(monomial, r) for r in lowerings(weight)}, weight)


class _WeightTable:
    """The reduction of one weight's words to its basis."""

    def __init__(self, weight: int) -> None:
        self.weight, self.basis = weight, basis(weight)
        rows = [list(map(to_flint, derivatives(monomial))) for monomial in self.basis[1:]]
        inverse = fmpq_mat(rows).inv().tolist() if rows else []
        self.inverse = [Vector([mpq(0), *map(from_flint, row)]) for row in inverse]
        """For each coordinate of the derivatives, the value that has this one alone."""
        self._bits = 336
        self._values = self._basis_values(self._bits)
        self._denominator = 1

    def _basis_values(self, bits: int) -> Vector:
        products = (prod(approximation(binary(g), bits) for g in m) for m in self.basis)
        return Vector(mpq(int(value * (1 << bits)), 1 << bits) for value in products)

    def _recognise(self, word: str, known: Vector) -> mpq | None:
        """The coefficient of the primitive element, if this precision settles it."""
        rest = approximation(word, self._bits) - known.inner(self._values)
        scaled = rest * self._denominator / self._values.entry(0)
        tolerance = mpq(self._denominator, 1 << self._bits * 5 // 6)
        room = int(1 / (tolerance * 10**SPARE_DIGITS))
        guess = mpq((2 * scaled.numerator + scaled.denominator) // (2 * scaled.denominator))
        if room and abs(guess - scaled) > tolerance:
            guess = mpq(fraction(scaled).limit_denominator(1 << (room.bit_length() - 1) // 2))
        if not room or abs(guess - scaled) > tolerance:
            return None
        coefficient = guess / self._denominator
        self._denominator *= guess.denominator
        return coefficient

    def row(self, word: str) -> Vector:
        scalars, rests = _cuts(word, lowerings(self.weight))
        known = combine(scalars, map(_integrals(self.weight), rests))
        while (coefficient := self._recognise(word, known)) is None:
            if self._bits > 4096:
                raise ConsistencyError(f"the zeta value with the word {word} does not reduce")
            bits = self._bits + self._bits // 2
            self._bits, self._values = bits, self._basis_values(bits)
        return combine([_ONE, coefficient], [known, _FIRST]).reduced()


@lru_cache(maxsize=MAX_WEIGHT)
@computation()
def _weight(weight: int) -> _WeightTable:
    return _WeightTable(weight)


@ZETA_CACHES.cache
def shuffled(word: str) -> Vector:
    """The coordinates of any word in the basis of its weight.

    One that diverges is regularised by the shuffle product, with zero for the words 0 and 1.
    """
    if (other := dual(word)) > word:
        return shuffled(other)
    if word[0] == "1":
        scalars, words = _regularised(word)
        return combine(scalars, map(shuffled, words))
    with computation():
        return _weight(len(word)).row(word)


@ZETA_CACHES.cache
def _integrals(weight: int) -> Callable[[str], Vector]:
    return cache(partial(_integrated, weight))


def _integrated(weight: int, word: str) -> Vector:
    """The value of this weight whose one derivative is a word, with no term in the first monomial."""
    if (other := dual(word)) > word:
        return _integrals(weight)(other)
    start = sum(len(basis(weight - r)) for r in range(3, weight - len(word), 2))
    coordinates = shuffled(word).entries()
    return combine(coordinates, _weight(weight).inverse[start : start + len(coordinates)]).reduced()


@lru_cache(maxsize=1 << 9)
def _share(times: int, count: int) -> mpq:
    return mpq(-times, count)


def _regularised(word: str) -> tuple[list[mpq], list[str]]:
    """A word that starts with 1, in words with fewer such letters: 1 shuffled with its rest is zero."""
    leading, *runs = map(len, word.split("0"))
    places = accumulate((run + 1 for run in runs[:-1]), initial=leading + 1)
    return [_share(run + 1, leading) for run in runs], [
        f"{word[1:k]}1{word[k:]}" for k, _ in zip(places, runs)
    ]


@ZETA_CACHES.cache
def _primitive_part(word: str) -> mpq:
    """The coefficient of zeta(w) in :func:`shuffled`, for an odd length."""
    if word[0] == "0":
        return shuffled(word).entry(0) if word[-1] == "1" else _primitive_part(dual(word))
    scalars, words = _regularised(word)
    return dot(scalars, map(_primitive_part, words))


@ZETA_CACHES.cache
def _reversed_part(word: str) -> mpq:
    return -_primitive_part(word[::-1])


def _cuts(word: str, lengths: Iterable[int]) -> tuple[list[mpq], list[str]]:
    """The derivations that lower the weight by these lengths, as coefficients and words."""
    scalars, rests, bounded = [], [], f"1{word}0"
    for r in lengths:
        for k in range(len(word) - r + 1):
            if (before := bounded[k]) != bounded[k + r + 1]:
                scalars.append((_primitive_part if before == "1" else _reversed_part)(word[k : k + r]))
                rests.append(word[:k] + word[k + r :])
    return scalars, rests


@lru_cache(maxsize=1 << 14)
def derivative(monomial: Monomial, r: int) -> ZetaPolynomial:
    """The derivation that lowers the weight by r, on a monomial."""
    terms: list[tuple[Monomial, mpq]] = []
    for place, generator in enumerate(monomial):
        rest = monomial[:place] + monomial[place + 1 :]
        if generator == (r,):
            terms.append((rest, mpq(1)))
        elif sum(generator) - r >= 2:
            scalars, rests = _cuts(binary(generator), [r])
            row = combine(scalars, map(shuffled, rests))
            image = polynomial(row, sum(generator) - r).items()
            terms += [(monomial_product(lower, rest), value) for lower, value in image]
    return collect(terms)


def antiderivative(images: dict[int, ZetaPolynomial], weight: int) -> ZetaPolynomial:
    """The value with these derivatives and no term in the first monomial of its basis."""
    return polynomial(combine(_stacked(images, weight), _weight(weight).inverse), weight)


def _sum(terms: Iterable[tuple[mpq, Vector]]) -> Vector:
    pairs = list(terms)
    return combine([scalar for scalar, _ in pairs], [row for _, row in pairs]).reduced()


@ZETA_CACHES.cache
def reduced(indices: Indices) -> Vector:
    """The coordinates in ``basis(sum(indices))``; leading ones are regularised by stuffle, zeta(1) = 0."""
    if not indices:
        return Vector([mpq(1)])
    if indices[0] > 1:
        return shuffled(binary(indices))
    # 0 = zeta(1) zeta(rest), and that product holds the word itself once for each leading one.
    rest = indices[1:]
    words = [(*rest[:k], 1, *rest[k:]) for k in range(len(rest) + 1)]
    words += [(*rest[:k], rest[k] + 1, *rest[k + 1 :]) for k in range(len(rest))]
    share = mpq(-1, words.count(indices))
    return _sum((share, reduced(word)) for word in words if word != indices)


@ZETA_CACHES.cache
def xi_coefficient(word: Indices, order: int) -> Vector:
    """The coefficient of t^order in the sum over 0 < n_1 < n_2 < ... of prod (t + n_k)^(-word[k])."""
    if order == 0:
        return reduced(word[::-1])
    return _sum(
        (mpq(-index, order), xi_coefficient((*word[:k], index + 1, *word[k + 1 :]), order - 1))
        for k, index in enumerate(word)
    )


def taylor_coefficients(words: list[str], order: int) -> list[Vector]:
    """As :func:`xi_coefficient` for words in 0 and 1, but regularised as in :func:`shuffled`."""
    if words == [""]:
        return [Vector([] if order else [_ONE])]
    zeros = "0" * order
    return [shuffled(word + zeros) for word in words]


def polynomial(row: Vector, weight: int) -> ZetaPolynomial:
    return {monomial: value for monomial, value in zip(basis(weight), row.entries()) if value}
