"""Binomial sums, by a recurrence that costs the same at every argument.

Write an index a as the letters y x^(a-1), and let D(k) be the difference U(k) - U(k-1) of a sum U. The
innermost letter has D = 2/k. Each letter further out is a move: where it repeats its neighbour,
D becomes (2U - D)/k, and where it differs, -(-1)^k D/k. With k + e in place of each denominator k, the
Taylor coefficients in e are the formal derivatives.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import Generic, TypeAlias, TypeVar

from qscalg._kernels.gmp import mpq
from qscalg.rings.rationals import RationalSpace
from qscalg.rings.space import Factor, Index, Profile, Space
from qscalg.rings.words import Indices, Words, by_first_letter, collect
from qscalg.sums.harmonic import raised

E = TypeVar("E")
V = TypeVar("V")

Moves: TypeAlias = tuple[int, ...]
"""Outermost first: REPEAT or CHANGE."""

REPEAT, CHANGE = 0, 1

# Sums of up to this many moves are kept and combined directly, which is several times cheaper than
# making the moves again for each longer word.
_KEPT_MOVES = 6
_OVER_K = Profile((Factor(-1, 1, 0, -1),))
_SIGN = Profile(alternating=True)


def moves_of(indices: Indices) -> Moves:
    letters = [k > 0 for index in indices for k in range(index)]
    return tuple(int(a != b) for a, b in pairwise(letters))


def indices_of(moves: Moves) -> Indices:
    indices, is_x = [1], False
    for move in moves:
        is_x ^= bool(move)
        indices[-1:] = [indices[-1] + 1] if is_x else [indices[-1], 1]
    return tuple(indices)


def _moved_words(move: int, words: Words) -> Iterator[tuple[Indices, mpq]]:
    for (first, *rest), c in words.items():
        if move == REPEAT:
            yield (1, first, *rest), 2 * c
        yield (raised(first) * (1 if move == REPEAT else -1), *rest), -c


def _expand(combination: dict[Moves, mpq]) -> Words:
    terms = [((1,), 2 * combination[()])] if () in combination else []
    branches = by_first_letter(combination).items()
    return collect([*terms, *(term for move, rest in branches for term in _moved_words(move, _expand(rest)))])


def to_harmonic(words: Words) -> Words:
    constant = {(): words[()]} if () in words else {}
    return constant | _expand({moves_of(word): c for word, c in words.items() if word})


def _contract(words: Words) -> dict[Moves, mpq] | None:
    """Undo the outermost move: only REPEAT gives a first index 1, and what it leaves is from CHANGE."""
    result: dict[Moves, mpq] = {(): words[1,] / 2} if (1,) in words else {}
    repeated = {word[1:]: c / 2 for word, c in words.items() if word[0] == 1 and len(word) > 1}
    rest = collect([*words.items(), *((word, -c) for word, c in _moved_words(REPEAT, repeated))])
    rest.pop((1,), None)
    if any(word[0] == -1 for word in rest):
        return None
    changed = {(-raised(word[0], -1), *word[1:]): -c for word, c in rest.items()}
    for move, inner in ((REPEAT, repeated), (CHANGE, changed)):
        if (found := _contract(inner) if inner else {}) is None:
            return None
        result |= {(move, *moves): c for moves, c in found.items()}
    return result


def from_harmonic(words: Words) -> Words | None:
    """The same function in binomial sums, or None if they do not span it."""
    found = _contract({word: c for word, c in words.items() if word})
    if found is None:
        return None
    return ({(): words[()]} if () in words else {}) | {indices_of(moves): c for moves, c in found.items()}


class BinomialValues(Generic[E, V]):
    """Binomial sums at every argument k up to the space's spin S, held at the index n = S - k.

    Each value comes with ``terms`` Taylor coefficients in e. S must be even.
    """

    def __init__(self, space: Space[E, V], terms: int = 1) -> None:
        self.space, self.terms = space, terms
        ones = space.tails(space.unit(Index(0, from_spin=True)))
        twos = space.combine([space.ring.of(mpq(2))], [ones])
        self._kept: dict[Moves, list[V]] = {(): self._divided([twos, *[space.zero] * (terms - 1)])}

    def _divided(self, series: list[V]) -> list[V]:
        space, ring = self.space, self.space.ring
        result = [space.weigh(series[0], _OVER_K)]
        for term in series[1:]:
            result.append(space.weigh(space.combine([ring.one, ring.minus_one], [term, result[-1]]), _OVER_K))
        return result

    def _moved(self, move: int, differences: list[V]) -> list[V]:
        space, ring = self.space, self.space.ring
        if move == REPEAT:
            moved = [
                space.combine([ring.of(mpq(2)), ring.minus_one], [space.tails(d), d]) for d in differences
            ]
        else:
            moved = [space.combine([ring.minus_one], [space.weigh(d, _SIGN)]) for d in differences]
        return self._divided(moved)

    def _single(self, moves: Moves) -> list[V]:
        if moves not in self._kept:
            self._kept[moves] = self._moved(moves[0], self._single(moves[1:]))
        return self._kept[moves]

    def _differences(self, combination: dict[Moves, mpq]) -> list[V]:
        ring = self.space.ring
        parts = [(ring.of(c), self._single(m)) for m, c in combination.items() if len(m) <= _KEPT_MOVES]
        longer = by_first_letter({m: c for m, c in combination.items() if len(m) > _KEPT_MOVES})
        parts += [(ring.one, self._moved(move, self._differences(rest))) for move, rest in longer.items()]
        scalars = [scalar for scalar, _ in parts]
        return [self.space.combine(scalars, [series[j] for _, series in parts]) for j in range(self.terms)]

    def evaluate(self, words: Words) -> list[V]:
        """A linear combination of binomial sums, none of them empty."""
        return list(map(self.space.tails, self._differences({moves_of(w): c for w, c in words.items()})))

    def each(self, words: Iterable[Indices]) -> Iterator[tuple[Indices, V]]:
        """The sums one by one, in an order in which those that end alike share their work."""
        stack: list[tuple[Moves, list[V]]] = [((), self._kept[()])]
        for path, word in sorted((moves_of(word)[::-1], word) for word in words):
            while stack[-1][0] != path[: len(stack) - 1]:
                stack.pop()
            for length in range(len(stack), len(path) + 1):
                stack.append((path[:length], self._moved(path[length - 1], stack[-1][1])))
            yield word, self.space.tails(stack[-1][1][0])


def values(words: Sequence[Indices], n: int) -> list[mpq]:
    found = {word: sums.entry(n % 2) for word, sums in BinomialValues(RationalSpace(n + n % 2)).each(words)}
    return [found[word] for word in words]
