"""Products and conversions of whole formulas, with each word packed into an integer.

Count the weight of a word from its innermost end. Where an index ends, the word has the digit 1 in base 4, or
2 if that index is negative. In a combination of one weight, putting an index in front of every word then adds
one number to them all.
"""

from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

from qscalg._kernels.gmp import mpq
from qscalg.rings.words import Indices, Words
from qscalg.sums.bases import Basis, Spelling, indices_of
from qscalg.sums.values import Summation, SumValues

Packed: TypeAlias = dict[int, int | mpq]
"""A combination of words of one weight. It may hold zeros. Whole coefficients are int, which is faster."""

ByWeight: TypeAlias = dict[int, Packed]

_ONE = mpq(1)


def _plain(c: int | mpq) -> int | mpq:
    return int(c) if c.denominator == 1 else c


def add_to(total: Packed, x: Packed, scalar: mpq = _ONE, offset: int = 0) -> None:
    known, factor = total.get, _plain(scalar)
    for word, c in x.items():
        word += offset
        total[word] = known(word, 0) + factor * c


def _outer_indices(x: Packed, weight: int) -> dict[int, Packed]:
    """The words without their outermost index, by its size."""
    branches: dict[int, Packed] = {}
    for word, c in x.items():
        rest = word - 4**weight
        branches.setdefault(weight - rest.bit_length() // 2, {})[rest] = c
    return branches


class _Branches(dict[int, "_Branches"]):
    def __init__(self, words: Packed, weight: int) -> None:
        inner = _outer_indices(words, weight).items() if weight else ()
        super().__init__({a: _Branches(rest, weight - a) for a, rest in inner})
        self.words, self.weight = words, weight


def _product(basis: Basis, x: _Branches, y: _Branches, known: dict[tuple[int, int], Packed]) -> Packed:
    """Call the moves 1, ..., 1, 0 an index. It sums a weight w_a times the mean of U(k) and U(k - 1). So

    (aU)(bV) = a(U bV) + b(aU V) - the sum of w_a w_b / 4 times the differences of U V,

    and the last term is U V with its outermost index raised by a + b.
    """
    if not x.weight or not y.weight:
        number, other = (y, x) if x.weight else (x, y)
        return {word: number.words[0] * c for word, c in other.words.items()}
    if (total := known.get((id(x), id(y)))) is None:
        total = known[id(x), id(y)] = {}
        front, quarter = 4 ** (x.weight + y.weight), -(basis.moves[0].total ** 2) / 4
        for u, v in [*((u, y) for u in x.values()), *((x, v) for v in y.values())]:
            add_to(total, _product(basis, u, v, known), offset=front)
        for u, v in ((u, v) for u in x.values() for v in y.values() if u.weight + v.weight):
            add_to(total, _product(basis, u, v, known), quarter, front - 4 ** (u.weight + v.weight))
    return total


def add_product(basis: Basis, total: ByWeight, x: ByWeight, y: ByWeight, scalar: mpq = _ONE) -> None:
    """For binomial or Omega sums."""
    left, right = ([_Branches(words, weight) for weight, words in z.items() if words] for z in (x, y))
    for u, v in ((u, v) for u in left for v in right):
        add_to(total.setdefault(u.weight + v.weight, {}), _product(basis, u, v, {}), scalar)


def packed(basis: Basis, words: Words) -> ByWeight:
    """Binomial or Omega sums, with the indices of :func:`_product`."""
    result: ByWeight = {}
    for word, c in words.items():
        moves = basis.spell(word)[::-1]
        ends = (k for k in range(1, len(moves) + 1) if k == len(moves) or not moves[k])
        result.setdefault(len(moves), {})[sum(4**k for k in ends)] = _plain(c)
    return result


def _spelling(word: int, weight: int) -> Spelling:
    return tuple(int(k > 0 and not word >> 2 * k & 1) for k in range(weight - 1, -1, -1))


def unpacked(basis: Basis, x: ByWeight) -> Words:
    """The inverse of :func:`packed`."""
    terms = ((_spelling(word, weight), c) for weight, words in x.items() for word, c in words.items() if c)
    return {indices_of(basis, spelling): mpq(c) for spelling, c in terms}


class _Summand(NamedTuple):
    """Harmonic sums of k, each over the power of k that it lacks of a weight, and the same times (-1)^k."""

    weight: int
    plain: Packed
    alternating: Packed


class _InHarmonicSums(Summation[mpq, _Summand]):
    one = _Summand(0, {0: 1}, {})

    def combine(self, terms: list[tuple[mpq, _Summand]]) -> _Summand:
        plain, alternating = Packed(), Packed()
        for c, f in terms:
            add_to(plain, f.plain, c)
            add_to(alternating, f.alternating, c)
        return _Summand(
            max((f.weight for _, f in terms if f.plain or f.alternating), default=0), plain, alternating
        )

    def combinations(self, rows: list[dict[int, mpq]], functions: list[_Summand]) -> Iterator[_Summand]:
        return (self.combine([(c, functions[place]) for place, c in row.items()]) for row in rows)

    def over_k(self, f: _Summand) -> _Summand:
        return _Summand(f.weight + 1, f.plain, f.alternating)

    def alternated(self, f: _Summand) -> _Summand:
        return _Summand(f.weight, f.alternating, f.plain)

    def summed(self, f: _Summand) -> _Summand:
        front = 4**f.weight
        signs = ((front, f.plain), (2 * front, f.alternating))
        return _Summand(f.weight, {word + digit: c for digit, x in signs for word, c in x.items() if c}, {})


def add_in_harmonic(basis: Basis, total: ByWeight, x: ByWeight, order: int = 0, scalar: mpq = _ONE) -> None:
    """Add one Taylor coefficient of binomial or Omega sums, with formal derivatives, as harmonic sums."""
    for weight, words in x.items():
        if weight:
            sums = SumValues(_InHarmonicSums(), basis, order + 1)
            words = sums.evaluate(unpacked(basis, {weight: words}))[order].plain
        if weight or not order:
            add_to(total.setdefault(weight + order, {}), words, scalar)


def harmonic_words(x: ByWeight) -> Words:
    known: dict[int, Indices] = {0: ()}

    def indices(word: int) -> Indices:
        if word not in known:
            end = (word.bit_length() - 1) // 2
            digit, rest = divmod(word, 4**end)
            size = end - max(rest.bit_length() - 1, 0) // 2
            known[word] = (size if digit == 1 else -size, *indices(rest))
        return known[word]

    try:
        return {indices(word): mpq(c) for words in x.values() for word, c in words.items() if c}
    finally:
        known.clear()
