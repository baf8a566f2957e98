"""Harmonic and binomial sums as typed algebras over the zeta values."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import cache
from typing import ClassVar, Self, TypeAlias, TypeVar, final

from attrs import frozen

from qscalg._kernels.gmp import mpq
from qscalg._kernels.rational import dot
from qscalg._support import arguments
from qscalg._support.arithmetic import Arithmetic, coerce
from qscalg._support.notation import tree
from qscalg._support.progress import Progress, counted, silent
from qscalg.errors import InputError, OutsideClassError
from qscalg.rings.rationals import RationalSpace
from qscalg.rings.ring import Coefficient, Ring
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
from qscalg.sums import binomial, harmonic
from qscalg.sums.reciprocity import Reciprocity

Parts: TypeAlias = dict[Monomial, Words]

MAX_ARGUMENT = 5000
MAX_INDEX = 100


def _merged(parts: Iterable[tuple[Monomial, Words]]) -> Parts:
    groups: dict[Monomial, list[Words]] = {}
    for monomial, words in parts:
        groups.setdefault(monomial, []).append(words)
    totals = ((m, collect(term for words in group for term in words.items())) for m, group in groups.items())
    return {monomial: words for monomial, words in totals if words}


def _mapped(function: Callable[[Words], Words], parts: Parts) -> Parts:
    return _merged((monomial, function(words)) for monomial, words in parts.items())


class _HarmonicRing(Ring[Parts]):
    def of(self, value: mpq) -> Parts:
        return _merged([((), {(): value})])

    def dot(self, xs: list[Parts], ys: list[Parts]) -> Parts:
        return _merged(
            (monomial_product(a, b), harmonic.product(u, v))
            for x, y in zip(xs, ys)
            for a, u in x.items()
            for b, v in y.items()
        )

    def is_zero(self, x: Parts) -> bool:
        return not x


_RING = _HarmonicRing()


@frozen(repr=False)
class _Sums(Arithmetic[ZetaValue]):
    _head: ClassVar[str]

    terms: tuple[tuple[tuple[tuple[int, ...], ...], tuple[int, ...], Fraction], ...] = ()
    """Triples of a zeta monomial, the indices of a sum (none for a constant) and a coefficient."""

    @classmethod
    def _coerce(cls, value: object) -> Self | None:
        if (constant := coerce(ZetaValue, value)) is not None:
            return cls(tuple((monomial, (), c) for monomial, c in constant.terms))
        return value if isinstance(value, cls) else None

    def _plus(self, other: Self) -> Self:
        return sums_of(type(self), _merged([*parts_of(self).items(), *parts_of(other).items()]))

    def _times(self, other: Self) -> Self:
        return sums_of(type(self), _RING.multiply(parts_of(self), parts_of(other)))

    def __bool__(self) -> bool:
        return bool(self.terms)

    def _is_single_valued(self) -> bool:
        """Whether the terms with a generator of even weight are just those that the Z_g bring."""
        coefficients: dict[Indices, ZetaPolynomial] = {}
        for monomial, word, c in self.terms:
            if not is_odd(monomial) or any(len(generator) > 1 for generator in monomial):
                coefficients.setdefault(word, {})[monomial] = mpq(c)
        return all(single_valued(value) is not None for value in coefficients.values())

    def _notation(self) -> tree.Node:
        combined = self._is_single_valued()
        zetas = cache(single_valued_notation if combined else monomial_notation)
        return tree.add(
            tree.multiply(tree.number(c), zetas(monomial), *([tree.Call(self._head, word)] if word else []))
            for monomial, word, c in self.terms
            if not combined or is_odd(monomial)
        )

    @abstractmethod
    def _value(self, words: Words, n: int) -> mpq: ...

    def at(self, n: int) -> ZetaValue:
        """The exact value at an integer argument, 0 <= n <= 5000."""
        n = arguments.integer(n, "the argument of a sum", 0, MAX_ARGUMENT)
        return zeta_value(collect((m, self._value(words, n)) for m, words in parts_of(self).items()))


@final
@frozen(repr=False)
class HarmonicSums(_Sums):
    """A linear combination of harmonic sums of one argument; :func:`harmonic_sum` makes one.

    Products are expanded by the stuffle relations, so the sorted list of terms is a normal form.
    """

    _head: ClassVar[str] = "harmonic"

    def _value(self, words: Words, n: int) -> mpq:
        return dot(words.values(), harmonic.values(list(words), n))


@final
@frozen(repr=False)
class BinomialSums(_Sums):
    """A linear combination of binomial sums of one argument; :func:`binomial_sum` makes one.

    Products are expanded in binomial sums again, so the sorted list of terms is a normal form.
    """

    _head: ClassVar[str] = "binomial"

    def _times(self, other: BinomialSums) -> BinomialSums:
        if all(any(word for _, word, _ in factor.terms) for factor in (self, other)):
            return to_binomial(to_harmonic(self) * to_harmonic(other))
        return _Sums._times(self, other)

    def _value(self, words: Words, n: int) -> mpq:
        sums = binomial.BinomialValues(RationalSpace(n + n % 2))
        return words.get((), mpq(0)) + sums.evaluate({w: c for w, c in words.items() if w})[0].entry(n % 2)


SumsKind = TypeVar("SumsKind", bound=_Sums)


def sums_of(kind: type[SumsKind], parts: Parts) -> SumsKind:
    return kind(
        tuple(
            (monomial, word, arguments.fraction(parts[monomial][word]))
            for monomial in sorted(parts, key=monomial_order)
            for word in sorted(parts[monomial], key=lambda word: (len(word), word))
        )
    )


def parts_of(sums: _Sums) -> Parts:
    """The inverse of :func:`sums_of`."""
    parts: Parts = {}
    for monomial, word, c in sums.terms:
        parts.setdefault(monomial, {})[word] = mpq(c)
    return parts


def harmonic_sum(*indices: int) -> HarmonicSums:
    r"""The sum :math:`S_{a,A}(n) = \sum_{k=1}^n \mathrm{sign}(a)^k k^{-|a|} S_A(k)`.

    >>> harmonic_sum(1) * harmonic_sum(-2)
    -S[-3] + S[-2,1] + S[1,-2]
    >>> harmonic_sum(-2, 1).at(2)
    -5/8
    """
    word = tuple(arguments.integer(a, "an index of a harmonic sum", -MAX_INDEX, MAX_INDEX) for a in indices)
    if 0 in word:
        raise InputError(f"the indices {word} hold a zero; an index is a positive or a negative integer")
    return sums_of(HarmonicSums, {(): {word: mpq(1)}})


def binomial_sum(*indices: int) -> BinomialSums:
    r"""The sum :math:`\mathbb{H}_A(n) = (-1)^n \sum_{j=1}^n (-1)^j \binom{n}{j} \binom{n+j}{j} S_A(j)`.

    With no index it is 1.

    >>> to_harmonic(binomial_sum(1, 2) - binomial_sum(2, 1))
    2 S[-3] - 2 S[3] - 4 S[1,-2]
    """
    word = arguments.indices(indices, "a binomial sum")
    arguments.integer(sum(word), "the weight of a binomial sum", most=MAX_INDEX)
    return sums_of(BinomialSums, {(): {word: mpq(1)}})


T = TypeVar("T", HarmonicSums, BinomialSums)


def _checked_parts(value: T, kind: type[T]) -> Parts:
    if not isinstance(value, kind):
        raise InputError(
            f"expected {kind.__name__}, got {type(value).__name__}; see to_harmonic and to_binomial"
        )
    return parts_of(value)


def to_harmonic(sums: BinomialSums) -> HarmonicSums:
    """The same function in ordinary harmonic sums."""
    return sums_of(HarmonicSums, _mapped(binomial.to_harmonic, _checked_parts(sums, BinomialSums)))


def _binomial_words(words: Words) -> Words:
    if (found := binomial.from_harmonic(words)) is None:
        raise OutsideClassError(
            "this combination of harmonic sums does not respect reciprocity, so it has no form in binomial "
            "sums; for an anomalous dimension, use gamma_to_reciprocal"
        )
    return found


def to_binomial(sums: HarmonicSums) -> BinomialSums:
    """The same function in binomial sums, found algebraically.

    :raises OutsideClassError: if the binomial sums do not span it.
    """
    return sums_of(BinomialSums, _mapped(_binomial_words, _checked_parts(sums, HarmonicSums)))


def formal_derivative(sums: HarmonicSums) -> HarmonicSums:
    """The derivative by the argument with its zeta values dropped, as gamma = P(S + gamma/2) needs it.

    >>> formal_derivative(harmonic_sum(1, -2))
    -2 S[1,-3] - S[2,-2]
    """
    return sums_of(HarmonicSums, _mapped(harmonic.derivative, _checked_parts(sums, HarmonicSums)))


def _walk(orders: list[Parts], given_gamma: bool, progress: Progress) -> list[Parts]:
    walk = Reciprocity(_RING)
    results = []
    for loop, parts in enumerate(counted(orders, "shifting the argument by gamma/2", progress)):
        given = Coefficient(_RING, parts)
        gamma, p = (given, given - walk.shift()) if given_gamma else (given + walk.shift(), given)
        results.append((p if given_gamma else gamma).value)
        taylor = [p]
        for j in range(1, len(orders) - loop):
            taylor.append(Coefficient(_RING, _mapped(harmonic.derivative, taylor[-1].value)) / j)
        walk.advance(gamma, taylor)
    return results


def reciprocal_to_gamma(
    reciprocal: Sequence[BinomialSums], *, progress: Progress = silent
) -> tuple[HarmonicSums, ...]:
    """The orders g^2, g^4, ... of gamma from those of P, by gamma(S) = P(S + gamma/2)."""
    orders = [parts_of(to_harmonic(order)) for order in reciprocal]
    return tuple(sums_of(HarmonicSums, order) for order in _walk(orders, False, progress))


def gamma_to_reciprocal(
    gamma: Sequence[HarmonicSums], *, progress: Progress = silent
) -> tuple[BinomialSums, ...]:
    """The inverse of :func:`reciprocal_to_gamma`."""
    orders = [_checked_parts(order, HarmonicSums) for order in gamma]
    return tuple(to_binomial(sums_of(HarmonicSums, order)) for order in _walk(orders, True, progress))
