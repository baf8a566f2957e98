"""Reduction of multiple zeta values to a basis, by Brown's decomposition (arXiv:1102.1310).

For each odd r >= 3 the motivic coaction gives a derivation that lowers the weight by r. Together these
fix a value of weight w exactly, up to a rational multiple of zeta(w). That one rational number is
recognised from the numerical value, and accepted only with 50 digits to spare.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import lru_cache
from math import prod
from typing import TypeAlias

from flint import fmpq_mat

from qscalg._kernels.gmp import mpq
from qscalg._kernels.rational import Vector, combine
from qscalg._support.arguments import fraction
from qscalg._support.computation import computation
from qscalg.errors import ConsistencyError
from qscalg.rings.lattice import SPARE_DIGITS
from qscalg.rings.rationals import from_flint, to_flint
from qscalg.rings.words import Indices, collect, compositions
from qscalg.rings.zeta.numerics import ZETA_CACHES, approximation, binary, canonical

Monomial: TypeAlias = tuple[Indices, ...]
"""A product of generators, sorted by weight and then by indices."""

ZetaPolynomial: TypeAlias = dict[Monomial, mpq]

MAX_WEIGHT = 21
BY_TABLES = f"reduced by tables, where one number for each is recognised with {SPARE_DIGITS} spare digits"
"""The provenance of every reduced value."""

# Where the literature has settled on generators, they are tried first. This is a convention only:
# like any other candidate, one is accepted if it is independent of those before it.
_CUSTOMARY = ((3, 5, 3), (5, 3, 5), (3, 7, 3), (5, 7, 3), (3, 9, 3))


def weight_of(monomial: Monomial) -> int:
    return sum(map(sum, monomial))


def monomial_product(*factors: Monomial) -> Monomial:
    return tuple(sorted((g for factor in factors for g in factor), key=lambda g: (sum(g), len(g), g)))


def polynomial_product(x: ZetaPolynomial, y: ZetaPolynomial) -> ZetaPolynomial:
    return collect((monomial_product(a, b), c * d) for a, c in x.items() for b, d in y.items())


def _lowerings(weight: int) -> range:
    return range(3, weight - 1, 2)


def _odd_words(weight: int, depth: int) -> Iterator[Indices]:
    for parts in compositions((weight - depth) // 2):
        if len(parts) == depth:
            yield tuple(2 * part + 1 for part in parts)


def _candidates(weight: int) -> Iterator[Indices]:
    """Words with odd indices, by depth; each depth is followed by its words with two ones split off."""
    yield from (word for word in _CUSTOMARY if sum(word) == weight)
    for depth in range(2 + weight % 2, weight // 3 + 1, 2):
        words = sorted(_odd_words(weight, depth), reverse=True)
        yield from words
        yield from ((a - 1, b - 1, *rest, 1, 1) for a, b, *rest in reversed(words) if a >= b >= 5)
    yield from (word for word in compositions(weight) if word[0] > 1)


def _matrix(rows: list[list[mpq]]) -> fmpq_mat:
    return fmpq_mat([[to_flint(x) for x in row] for row in rows])


class _WeightTable:
    """The basis of one weight, and the reduction of that weight's words to it."""

    def __init__(self, weight: int) -> None:
        self.weight = weight
        primitive: Monomial = ((weight,),) if weight % 2 else ((2,),) * (weight // 2)
        products = {
            monomial_product((generator,), rest)
            for lower in range(2, weight - 1)
            for generator in generators(lower)
            for rest in basis(weight - lower)
        }
        others = sorted(products - {primitive})
        rows = [self._derivatives_of_monomial(monomial) for monomial in others]
        candidates = _candidates(weight)
        while len(rows) < sum(len(basis(weight - r)) for r in _lowerings(weight)):
            candidate = next(candidates)
            row = self._derivatives(binary(candidate))
            if _matrix([*rows, row]).rank() > len(rows):
                rows.append(row)
                others.append((candidate,))
        self.basis = (primitive, *others)
        inverse = _matrix(rows).inv().tolist() if rows else []
        self._inverse = [Vector([mpq(0), *map(from_flint, row)]) for row in inverse]
        self._bits = 384
        self._values = self._basis_values(self._bits)
        self._denominator = 1

    def _derivatives(self, word: str) -> list[mpq]:
        return [x for r in _lowerings(self.weight) for x in _word_derivative(word, r)]

    def _derivatives_of_monomial(self, monomial: Monomial) -> list[mpq]:
        return self.stacked({r: derivative(monomial, r) for r in _lowerings(self.weight)})

    def stacked(self, images: dict[int, ZetaPolynomial]) -> list[mpq]:
        pairs = ((r, images.get(r, {})) for r in _lowerings(self.weight))
        return [image.get(lower, mpq(0)) for r, image in pairs for lower in basis(self.weight - r)]

    def integrate(self, derivatives: list[mpq]) -> Vector:
        return combine(derivatives, self._inverse)

    def _basis_values(self, bits: int) -> Vector:
        products = (prod(approximation(binary(g), bits) for g in m) for m in self.basis)
        return Vector(mpq(int(value * (1 << bits)), 1 << bits) for value in products)

    def _recognise(self, word: str, partial: Vector) -> mpq | None:
        """The coefficient of the primitive element, if this precision settles it."""
        rest = approximation(word, self._bits) - partial.inner(self._values)
        scaled = rest * self._denominator / self._values.entry(0)
        tolerance = mpq(self._denominator, 1 << self._bits * 3 // 4)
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
        partial = self.integrate(self._derivatives(word))
        while (coefficient := self._recognise(word, partial)) is None:
            if self._bits > 4096:
                raise ConsistencyError(f"the zeta value with the word {word} does not reduce")
            bits = self._bits + self._bits // 2
            self._bits, self._values = bits, self._basis_values(bits)
        return combine([mpq(1), coefficient], [partial, Vector([mpq(1)])]).reduced()


@lru_cache(maxsize=MAX_WEIGHT)
@computation()
def _weight(weight: int) -> _WeightTable:
    return _WeightTable(weight)


@ZETA_CACHES.cache
def _canonical_row(word: str) -> Vector:
    with computation():
        return _weight(len(word)).row(word)


def _row(word: str) -> Vector:
    """The coordinates of a convergent word in the basis of its weight."""
    return _canonical_row(canonical(word))


def basis(weight: int) -> tuple[Monomial, ...]:
    """The monomials of one weight. The first is zeta(w), or a power of zeta(2)."""
    return ((),) if weight == 0 else () if weight == 1 else _weight(weight).basis


def generators(weight: int) -> list[Indices]:
    return [monomial[0] for monomial in basis(weight) if len(monomial) == 1]


@ZETA_CACHES.cache
def _primitive_part(word: str) -> mpq:
    """The coefficient of zeta(w) in any word of odd length, regularised by the shuffle product."""
    if "0" not in word or "1" not in word:
        return mpq(0)
    if word[0] == "1":
        count = len(word) - len(word.lstrip("1"))
        others = (word[1:k] + "1" + word[k:] for k in range(count + 1, len(word) + 1))
    elif word[-1] == "0":
        count = len(word) - len(word.rstrip("0"))
        others = (word[:k] + "0" + word[k:-1] for k in range(len(word) - count))
    else:
        return _row(word).entry(0)
    return -sum(map(_primitive_part, others), mpq(0)) / count


def _word_derivative(word: str, r: int) -> list[mpq]:
    bounded = f"1{word}0"
    scalars, rows = [], []
    for start in range(len(word) - r + 1):
        if bounded[start] != bounded[start + r + 1]:
            cut = word[start : start + r]
            scalars.append(_primitive_part(cut) if bounded[start] == "1" else -_primitive_part(cut[::-1]))
            rows.append(_row(word[:start] + word[start + r :]))
    return combine(scalars, rows).window(0, len(basis(len(word) - r))).entries()


@lru_cache(maxsize=1 << 14)
def derivative(monomial: Monomial, r: int) -> ZetaPolynomial:
    """The derivation that lowers the weight by r, on a monomial."""
    terms: list[tuple[Monomial, mpq]] = []
    for place, generator in enumerate(monomial):
        rest = monomial[:place] + monomial[place + 1 :]
        if generator == (r,):
            terms.append((rest, mpq(1)))
        elif sum(generator) - r >= 2:
            image = zip(basis(sum(generator) - r), _word_derivative(binary(generator), r))
            terms += [(monomial_product(lower, rest), value) for lower, value in image]
    return collect(terms)


def antiderivative(images: dict[int, ZetaPolynomial], weight: int) -> ZetaPolynomial:
    """The value with these derivatives and no term in the first monomial of its basis."""
    return polynomial(_weight(weight).integrate(_weight(weight).stacked(images)), weight)


def _sum(terms: Iterable[tuple[mpq, Vector]]) -> Vector:
    pairs = list(terms)
    return combine([scalar for scalar, _ in pairs], [row for _, row in pairs]).reduced()


@ZETA_CACHES.cache
def reduced(indices: Indices) -> Vector:
    """The coordinates in ``basis(sum(indices))``; leading ones are regularised by stuffle, zeta(1) = 0."""
    if not indices:
        return Vector([mpq(1)])
    if indices[0] > 1:
        return _row(binary(indices))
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


def polynomial(row: Vector, weight: int) -> ZetaPolynomial:
    return {monomial: value for monomial, value in zip(basis(weight), row.entries()) if value}
