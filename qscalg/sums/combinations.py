"""Harmonic, binomial, Omega and mixed sums as typed algebras over the zeta values."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from fractions import Fraction
from itertools import groupby
from operator import itemgetter
from typing import Any, ClassVar, Self, TypeAlias, TypeVar, final

from attrs import field, frozen

from qscalg._kernels.gmp import mpq
from qscalg._kernels.rational import dot
from qscalg._support import arguments
from qscalg._support.arithmetic import Arithmetic, Other, coerce
from qscalg._support.notation import tree
from qscalg.errors import InputError, OutsideClassError
from qscalg.rings.rationals import RationalSpace
from qscalg.rings.ring import Ring
from qscalg.rings.words import Indices, Words, collect
from qscalg.rings.zeta.reduction import Monomial, ZetaPolynomial, monomial_product
from qscalg.rings.zeta.single_valued import is_odd, single_valued
from qscalg.rings.zeta.value import (
    ZetaValue,
    monomial_notation,
    monomial_order,
    single_valued_notation,
    zeta_value,
)
from qscalg.sums import bases, harmonic, packed
from qscalg.sums.bases import BINOMIAL, HARMONIC, MIXED, OMEGA, Basis
from qscalg.sums.values import AtIntegers, SumValues

Parts: TypeAlias = dict[Monomial, Words]
PackedParts: TypeAlias = dict[Monomial, packed.ByWeight]

MAX_ARGUMENT = 5000
MAX_INDEX = 100
HALVES_REMARK = "a negative index sums over the half-integers, with no sign"
HASHED_AT = 6
"""Sums of every basis and class hash as their value at this spin, so that equal ones hash alike."""


def merged(parts: Iterable[tuple[Monomial, Words]]) -> Parts:
    groups: dict[Monomial, list[Words]] = {}
    for monomial, words in parts:
        groups.setdefault(monomial, []).append(words)
    totals = ((m, collect(term for words in group for term in words.items())) for m, group in groups.items())
    return {monomial: words for monomial, words in totals if words}


def mapped(function: Callable[[Words], Words], parts: Parts) -> Parts:
    return merged((monomial, function(words)) for monomial, words in parts.items())


class _HarmonicRing(Ring[Parts]):
    def __init__(self, product: Callable[[Words, Words], Words]) -> None:
        self._product = product
        super().__init__()

    def of(self, value: mpq) -> Parts:
        return merged([((), {(): value})])

    def dot(self, xs: list[Parts], ys: list[Parts]) -> Parts:
        return merged(
            (monomial_product(a, b), self._product(u, v))
            for x, y in zip(xs, ys)
            for a, u in x.items()
            for b, v in y.items()
        )

    def is_zero(self, x: Parts) -> bool:
        return not x


HARMONIC_RING = _HarmonicRing(harmonic.product)
_RINGS = {HARMONIC: HARMONIC_RING, MIXED: _HarmonicRing(harmonic.mixed_product)}


@frozen(repr=False, eq=False)
class _Sums(Arithmetic[Other]):
    _basis: ClassVar[Basis]

    terms: tuple[tuple[tuple[tuple[int, ...], ...], tuple[int, ...], Fraction], ...] = ()
    """Triples of a zeta monomial, the indices of a sum (none for a constant) and a coefficient."""
    halved: bool = field(default=False, kw_only=True)
    """Whether the argument is shown as S/2, as in a formula of twist 3. What is computed from it keeps that.

    It changes no value and no comparison: :meth:`at` takes the argument of the sums, not the spin.
    """

    def __attrs_post_init__(self) -> None:
        value = self._coerce(self.terms)
        if value is None:
            terms = (arguments.listed(term, "a term") for term in arguments.listed(self.terms, "the terms"))
            value = sums_of(type(self), merged(part for term in terms for part in self._term(term)))
        arguments.settle(self, terms=value.terms, halved=self.halved or value.halved)

    def _term(self, term: tuple[Any, ...]) -> list[tuple[Monomial, Words]]:
        if len(term) != 3:
            raise InputError(
                f"a term is a zeta monomial, indices and a coefficient, got {term!r}; see harmonic_sum"
            )
        makers: dict[Basis, Callable[..., AnySums]] = {
            HARMONIC: harmonic_sum,
            BINOMIAL: binomial_sum,
            OMEGA: omega_sum,
            MIXED: mixed_sum,
        }
        ((_, word, _),) = makers[self._basis](*arguments.listed(term[1], "the indices of a sum")).terms
        return [(monomial, {word: mpq(c)}) for monomial, c in ZetaValue(((term[0], term[2]),)).terms]

    @classmethod
    def _coerce(cls, value: object) -> Self | None:
        if (constant := coerce(ZetaValue, value)) is not None:
            return arguments.unchecked(
                cls, terms=tuple((monomial, (), c) for monomial, c in constant.terms), halved=False
            )
        if isinstance(value, cls):
            return value
        if not isinstance(value, _Sums) or cls._basis not in _RINGS:
            return None
        parts = in_plain_sums(value)
        is_mixed = value._basis in (OMEGA, MIXED)
        if is_mixed != (cls._basis is MIXED) and any(
            min(w, default=0) < 0 for x in parts.values() for w in x
        ):
            raise OutsideClassError(
                "HarmonicSums holds no sums over half-integers, and MixedSums no alternating ones; "
                "for the first kind, convert with MixedSums(x)"
            )
        return sums_of(cls, parts, value.halved)

    def _beside(self, other: object) -> Any:
        if not isinstance(other, _Sums) or type(other) is type(self):
            return self
        return coerce(MixedSums if has_halves(self) or has_halves(other) else HarmonicSums, self)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, _Sums):
            if other._basis is self._basis:
                return self.terms == other.terms
            alike = has_halves(self) == has_halves(other) and hash(self) == hash(other)
            return alike and in_plain_sums(self) == in_plain_sums(other)
        if arguments.is_exact(other) or isinstance(other, ZetaValue):
            return not any(word for _, word, _ in self.terms) and self.at(0) == other
        return NotImplemented

    def __hash__(self) -> int:
        return hash(self.at(HASHED_AT))

    def _plus(self, other: Self) -> Self:
        parts = merged([*parts_of(self).items(), *parts_of(other).items()])
        return sums_of(type(self), parts, self.halved or other.halved)

    def _times(self, other: Self) -> Self:
        return sums_of(type(self), self._product(other), self.halved or other.halved)

    def _product(self, other: Self) -> Parts:
        if self._basis in _RINGS or not all(any(word for _, word, _ in x.terms) for x in (self, other)):
            ring = _RINGS.get(self._basis, HARMONIC_RING)
            return ring.multiply(parts_of(self), parts_of(other))
        basis, total = self._basis, PackedParts()
        add_products(basis, total, packed_parts(basis, parts_of(self)), packed_parts(basis, parts_of(other)))
        return {monomial: packed.unpacked(basis, x) for monomial, x in total.items()}

    def __bool__(self) -> bool:
        return bool(self.terms)

    def _is_single_valued(self) -> bool:
        """Whether the terms with a generator of even weight are just those that the Z_g bring."""
        coefficients: dict[Indices, ZetaPolynomial] = {}
        for monomial, group in groupby(self.terms, itemgetter(0)):
            is_deep = not is_odd(monomial) or any(len(generator) > 1 for generator in monomial)
            for _, word, c in group if is_deep else ():
                coefficients.setdefault(word, {})[monomial] = mpq(c)
        return all(single_valued(value) is not None for value in coefficients.values())

    def _head(self, word: Indices) -> str:
        name = "harmonic" if self._basis is MIXED and min(word) > 0 else self._basis.name
        return f"{name} of half" if self.halved else name

    def _remarks(self) -> list[str]:
        return [HALVES_REMARK] * has_halves(self)

    def _notation(self) -> tree.Node:
        combined = self._is_single_valued()
        zetas = single_valued_notation if combined else monomial_notation
        terms: list[tree.Node] = []
        for monomial, group in groupby(self.terms, itemgetter(0)):
            if not combined or is_odd(monomial):
                sign, factors = tree.factors_of(zetas(monomial))
                terms += (
                    tree.scaled(
                        sign * c.numerator / c.denominator,
                        (*factors, tree.Call(self._head(word), word)) if word else factors,
                    )
                    for _, word, c in group
                )
        return tree.add(terms)

    def _value(self, words: Words, n: int) -> mpq:
        sums = SumValues(AtIntegers(RationalSpace(n + n % 2)), self._basis)
        return words.get((), mpq(0)) + sums.evaluate({w: c for w, c in words.items() if w})[0].entry(n % 2)

    def at(self, n: int) -> ZetaValue:
        """The exact value at an integer argument, 0 <= n <= 5000."""
        n = arguments.integer(n, "the argument of a sum", 0, MAX_ARGUMENT)
        return zeta_value(collect((m, self._value(words, n)) for m, words in parts_of(self).items()))


@final
@frozen(repr=False, eq=False)
class HarmonicSums(_Sums["ZetaValue | BinomialSums | OmegaSums | MixedSums"]):
    """A linear combination of harmonic sums of one argument; :func:`harmonic_sum` makes one.

    Products are expanded by the stuffle relations, so the sorted list of terms is a normal form.
    """

    _basis: ClassVar[Basis] = HARMONIC

    def _value(self, words: Words, n: int) -> mpq:
        return dot(words.values(), harmonic.values(list(words), n))


@final
@frozen(repr=False, eq=False)
class BinomialSums(_Sums[ZetaValue]):
    """A linear combination of binomial sums of one argument; :func:`binomial_sum` makes one.

    Products are expanded in binomial sums again, so the sorted list of terms is a normal form.
    """

    _basis: ClassVar[Basis] = BINOMIAL


@final
@frozen(repr=False, eq=False)
class OmegaSums(_Sums[ZetaValue]):
    """A linear combination of Omega sums of one argument; :func:`omega_sum` makes one.

    Products are expanded in Omega sums again, so the sorted list of terms is a normal form.
    """

    _basis: ClassVar[Basis] = OMEGA


@final
@frozen(repr=False, eq=False)
class MixedSums(_Sums["ZetaValue | OmegaSums | HarmonicSums"]):
    """A linear combination of sums over integers and half-integers; :func:`mixed_sum` makes one.

    ``MixedSums(x)`` converts Omega sums. Products are expanded, so the sorted list of terms is a normal form.
    """

    _basis: ClassVar[Basis] = MIXED


SumsKind = TypeVar("SumsKind", bound=_Sums[Any])


def sums_of(kind: type[SumsKind], parts: Parts, halved: bool = False) -> SumsKind:
    return arguments.unchecked(
        kind,
        halved=halved,
        terms=tuple(
            (monomial, word, arguments.fraction(parts[monomial][word]))
            for monomial in sorted(parts, key=monomial_order)
            for word in sorted(sorted(parts[monomial]), key=len)
        ),
    )


def with_argument(sums: SumsKind, halved: bool) -> SumsKind:
    return sums if sums.halved == halved else arguments.unchecked(type(sums), terms=sums.terms, halved=halved)


def parts_of(sums: _Sums[Any]) -> Parts:
    """The inverse of :func:`sums_of`."""
    parts: Parts = {}
    for monomial, word, c in sums.terms:
        parts.setdefault(monomial, {})[word] = mpq(c)
    return parts


def _signed_word(indices: Indices, name: str) -> Indices:
    word = tuple(arguments.integer(a, f"an index of {name}", -MAX_INDEX, MAX_INDEX) for a in indices)
    if 0 in word:
        raise InputError(f"the indices {word} hold a zero; an index is a positive or a negative integer")
    return word


def harmonic_sum(*indices: int) -> HarmonicSums:
    r"""The sum :math:`S_{a,A}(n) = \sum_{k=1}^n \mathrm{sign}(a)^k k^{-|a|} S_A(k)`.

    >>> harmonic_sum(1) * harmonic_sum(-2)
    -S[-3] + S[-2,1] + S[1,-2]
    >>> harmonic_sum(-2, 1).at(2)
    -5/8
    """
    return sums_of(HarmonicSums, {(): {_signed_word(indices, "a harmonic sum"): mpq(1)}})


def binomial_sum(*indices: int) -> BinomialSums:
    r"""The sum :math:`\mathbb{H}_A(n) = (-1)^n \sum_{j=1}^n (-1)^j \binom{n}{j} \binom{n+j}{j} S_A(j)`.

    With no index it is 1.

    >>> from qscalg import to_harmonic
    >>> to_harmonic(binomial_sum(1, 2) - binomial_sum(2, 1))
    2 S[-3] - 2 S[3] - 4 S[1,-2]
    """
    word = arguments.indices(indices, "a binomial sum")
    arguments.integer(sum(word), "the weight of a binomial sum", most=MAX_INDEX)
    return sums_of(BinomialSums, {(): {word: mpq(1)}})


def omega_sum(*indices: int) -> OmegaSums:
    r"""The nested sum :math:`\Omega_A(n)`, in which two neighbouring variables that coincide count one half.

    So :math:`\Omega_{a,A}(n) = \sum_{k=1}^n k^{-a} \big(\Omega_A(k) + \Omega_A(k - 1)\big) / 2`, and with no
    index it is 1. A negative index is as in :func:`mixed_sum`.

    >>> from qscalg import to_harmonic
    >>> to_harmonic(omega_sum(1, 3))
    -1/2 S[4] + S[1,3]
    """
    word = _signed_word(indices, "an Omega sum")
    arguments.integer(sum(map(abs, word)), "the weight of an Omega sum", most=MAX_INDEX)
    return sums_of(OmegaSums, {(): {word: mpq(1)}})


def mixed_sum(*indices: int) -> MixedSums:
    r"""The sum of :math:`x_1^{-|a_1|} x_2^{-|a_2|} \cdots` over :math:`n \ge x_1 \ge x_2 \ge \dots > 0`.

    The variable of a positive index is an integer, and that of a negative one a half-integer.

    >>> mixed_sum(-1).at(2)  # 1/(1/2) + 1/(3/2)
    8/3
    >>> (mixed_sum(2) * mixed_sum(-1)).terms == (mixed_sum(2, -1) + mixed_sum(-1, 2)).terms
    True
    """
    word = _signed_word(indices, "a mixed sum")
    arguments.integer(sum(map(abs, word)), "the weight of a mixed sum", most=MAX_INDEX)
    return sums_of(MixedSums, {(): {word: mpq(1)}})


AnySums: TypeAlias = HarmonicSums | BinomialSums | OmegaSums | MixedSums


def basis_of(sums: _Sums[Any]) -> Basis:
    return sums._basis


def packed_parts(basis: Basis, parts: Parts) -> PackedParts:
    """Of binomial or Omega sums."""
    return {monomial: packed.packed(basis, words) for monomial, words in parts.items()}


def add_products(basis: Basis, total: PackedParts, x: PackedParts, y: PackedParts, times: int = 1) -> None:
    for a, b in ((a, b) for a in x for b in y):
        packed.add_product(basis, total.setdefault(monomial_product(a, b), {}), x[a], y[b], mpq(times))


def harmonic_parts(terms: Iterable[tuple[PackedParts, int, mpq]], basis: Basis) -> Parts:
    """Each term is binomial or Omega sums, the order of their Taylor coefficient to take, and a factor."""
    total = PackedParts()
    for parts, order, scalar in terms:
        for monomial, x in parts.items():
            packed.add_in_harmonic(basis, total.setdefault(monomial, {}), x, order, scalar)
    return {monomial: words for monomial, x in total.items() if (words := packed.unpacked(HARMONIC, x))}


def has_halves(sums: _Sums[Any]) -> bool:
    """Whether any variable runs over the half-integers."""
    return sums._basis in (OMEGA, MIXED) and any(min(word, default=0) < 0 for _, word, _ in sums.terms)


def in_plain_sums(sums: _Sums[Any]) -> Parts:
    """Binomial sums as harmonic sums, and Omega sums as mixed sums."""
    if sums._basis in _RINGS:
        return parts_of(sums)
    return harmonic_parts([(packed_parts(sums._basis, parts_of(sums)), 0, mpq(1))], sums._basis)


def from_harmonic(parts: Parts) -> BinomialSums:
    def contracted(words: Words) -> Words:
        if (found := bases.in_binomial(words)) is None:
            raise OutsideClassError(
                "this combination of harmonic sums does not respect reciprocity, so it has no form in "
                "binomial sums; for an anomalous dimension, use gamma_to_reciprocal"
            )
        return found

    return sums_of(BinomialSums, mapped(contracted, parts))
