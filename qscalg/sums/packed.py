"""Products and conversions of whole formulas, with each word packed into an integer.

Count the weight of a word from its innermost end. Where an index ends, the word has the digit 1 in base 4, or
2 if that index is negative. In a combination of one weight, putting an index in front of every word then adds
one number to them all.
"""

from collections.abc import Iterator
from itertools import accumulate
from typing import NamedTuple, TypeAlias

from qscalg._kernels.gmp import mpq
from qscalg.rings.words import Indices, Words
from qscalg.sums.bases import BINOMIAL, OMEGA, Basis, binomial_indices, spell_by_index
from qscalg.sums.values import Summation, SumValues

Packed: TypeAlias = dict[int, int | mpq]
"""A combination of words of one weight. It may hold zeros. Whole coefficients are int, which is faster."""

ByWeight: TypeAlias = dict[int, Packed]

_ONE = mpq(1)


def _weight(word: int) -> int:
    return (word.bit_length() - 1) // 2 if word else 0


def _plain(c: int | mpq) -> int | mpq:
    return int(c) if c.denominator == 1 else c


def add_to(total: Packed, x: Packed, scalar: mpq = _ONE, offset: int = 0) -> None:
    known, factor = total.get, _plain(scalar)
    for word, c in x.items():
        word += offset
        total[word] = known(word, 0) + factor * c


class _Branches(list["_Branches"]):
    """Words of one weight, by their outermost index. A branch knows the digit of that index."""

    def __init__(self, words: Packed, weight: int, digit: int = 0) -> None:
        self.words, self.weight, self.digit = words, weight, digit
        branches: dict[tuple[int, int], Packed] = {}
        for word, c in words.items() if weight else ():
            first, rest = divmod(word, 4**weight)
            branches.setdefault((_weight(rest), first), {})[rest] = c
        super().__init__(_Branches(rest, *key) for key, rest in branches.items())


def _product(basis: Basis, x: _Branches, y: _Branches, known: dict[tuple[int, int], Packed]) -> Packed:
    """An index a sums a weight w_a times the mean of the inner sum before and after. So

    (aU)(bV) = a(U bV) + b(aU V) - the sum of w_a w_b / 4 times the differences of U V,

    and the last term is U V with its outermost index raised by a + b. It needs all three to have one sign.
    """
    if not x.weight or not y.weight:
        number, other = (y, x) if x.weight else (x, y)
        return {word: number.words[0] * c for word, c in other.words.items()}
    if (total := known.get((id(x), id(y)))) is None:
        total = known[id(x), id(y)] = {}
        front, quarter = 4 ** (x.weight + y.weight), -(basis.moves[0].total ** 2) / 4
        for digit, u, v in [*((u.digit, u, y) for u in x), *((v.digit, x, v) for v in y)]:
            add_to(total, _product(basis, u, v, known), offset=digit * front)
        for u, v in ((u, v) for u in x for v in y if u.digit == v.digit and u.weight + v.weight):
            inner, end = _product(basis, u, v, known), 4 ** (u.weight + v.weight)
            alike = (
                {word: c for word, c in inner.items() if word // end == u.digit} if basis is OMEGA else inner
            )
            add_to(total, alike, quarter, u.digit * (front - end))
    return total


def add_product(basis: Basis, total: ByWeight, x: ByWeight, y: ByWeight, scalar: mpq = _ONE) -> None:
    """For binomial or Omega sums."""
    left, right = ([_Branches(words, weight) for weight, words in z.items() if words] for z in (x, y))
    for u, v in ((u, v) for u in left for v in right):
        add_to(total.setdefault(u.weight + v.weight, {}), _product(basis, u, v, {}), scalar)


def packed(basis: Basis, words: Words) -> ByWeight:
    """In binomial sums, each run of moves 1, ..., 1, 0 is one index. They then multiply as Omega sums."""
    result: ByWeight = {}
    for word, c in words.items():
        if basis is BINOMIAL:
            word = tuple(len(run) + 1 for run in bytes(basis.spell(word)).split(b"\0")[:-1])
        ends = accumulate(map(abs, reversed(word)))
        number = sum((1 if a > 0 else 2) * 4**end for a, end in zip(reversed(word), ends))
        result.setdefault(_weight(number), {})[number] = _plain(c)
    return result


def unpacked(basis: Basis, x: ByWeight) -> Words:
    """The inverse of :func:`packed`."""
    known: dict[int, Indices] = {0: ()}

    def indices(word: int) -> Indices:
        if word not in known:
            end = _weight(word)
            digit, rest = divmod(word, 4**end)
            size = end - _weight(rest)
            known[word] = (size if digit == 1 else -size, *indices(rest))
        return known[word]

    words = {indices(word): mpq(c) for each in x.values() for word, c in each.items() if c}
    known.clear()
    return {binomial_indices(spell_by_index(w)): c for w, c in words.items()} if basis is BINOMIAL else words


class _OverPowers(NamedTuple):
    """Harmonic sums, each over the power of the variable that it lacks of a weight."""

    weight: int
    plain: Packed
    marked: Packed
    """Those that will give a negative index: with (-1)^k or, in mixed sums, over k - 1/2."""


class _InHarmonicSums(Summation[mpq, _OverPowers]):
    one = _OverPowers(0, {0: 1}, {})

    def combine(self, terms: list[tuple[mpq, _OverPowers]]) -> _OverPowers:
        plain, marked = Packed(), Packed()
        for c, f in terms:
            add_to(plain, f.plain, c)
            add_to(marked, f.marked, c)
        return _OverPowers(max((f.weight for _, f in terms if f.plain or f.marked), default=0), plain, marked)

    def combinations(self, rows: list[dict[int, mpq]], functions: list[_OverPowers]) -> Iterator[_OverPowers]:
        return (self.combine([(c, functions[place]) for place, c in row.items()]) for row in rows)

    def over_k(self, f: _OverPowers) -> _OverPowers:
        return _OverPowers(f.weight + 1, f.plain, f.marked)

    def over_half(self, f: _OverPowers) -> _OverPowers:
        marked = dict(f.marked)
        add_to(marked, f.plain)
        return _OverPowers(f.weight + 1, {}, marked)

    def summed_before(self, f: _OverPowers) -> _OverPowers:
        return self.summed(f)

    def alternated(self, f: _OverPowers) -> _OverPowers:
        return _OverPowers(f.weight, f.marked, f.plain)

    def summed(self, f: _OverPowers) -> _OverPowers:
        front = 4**f.weight
        signs = ((front, f.plain), (2 * front, f.marked))
        return _OverPowers(
            f.weight, {word + digit: c for digit, x in signs for word, c in x.items() if c}, {}
        )


def add_in_harmonic(basis: Basis, total: ByWeight, x: ByWeight, order: int = 0, scalar: mpq = _ONE) -> None:
    """Add a Taylor coefficient of binomial or Omega sums, formally derived, as harmonic or mixed sums."""
    for weight, words in x.items():
        if weight:
            sums = SumValues(_InHarmonicSums(), basis, order + 1)
            words = sums.evaluate(unpacked(basis, {weight: words}))[order].plain
        if weight or not order:
            add_to(total.setdefault(weight + order, {}), words, scalar)
