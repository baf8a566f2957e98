"""The values of sums at many arguments at once, by their moves, for any kind of argument and of number."""

from abc import ABC, abstractmethod
from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from functools import reduce
from itertools import starmap
from typing import Generic, TypeVar

from qscalg._kernels.gmp import mpq
from qscalg.rings.rationals import RationalSpace
from qscalg.rings.space import Factor, Index, Profile, Space
from qscalg.rings.words import Indices
from qscalg.runs.run import QUIET, Run
from qscalg.sums import harmonic
from qscalg.sums.bases import HARMONIC, Basis, Move, Spelling

C = TypeVar("C")
E = TypeVar("E")
V = TypeVar("V")

# Sums of up to this many moves are kept and combined directly, which is several times cheaper than
# making the moves again for each longer word.
_KEPT_MOVES = 7
_OVER_K = Profile((Factor(-1, 1, 0, -1),))
_OVER_HALF = Profile((Factor(-2, 2, -1, -1), Factor(-2, 2, 0), Factor(-1, 1, 0, -1)))  # zero at k = 0
_SIGN = Profile(alternating=True)


class Summation(ABC, Generic[C, V]):
    """Functions V of the argument k, which combine with coefficients C."""

    one: V

    @abstractmethod
    def combine(self, terms: list[tuple[mpq, V]]) -> V: ...

    @abstractmethod
    def combinations(self, rows: list[dict[int, C]], functions: list[V]) -> Iterator[V]:
        """Many combinations of the same functions, each from its coefficients by place."""

    @abstractmethod
    def over_k(self, f: V) -> V: ...

    @abstractmethod
    def over_half(self, f: V) -> V:
        """f / (k - 1/2)"""

    @abstractmethod
    def alternated(self, f: V) -> V:
        """(-1)^k f"""

    @abstractmethod
    def summed(self, f: V) -> V:
        """The U with U(k) - U(k - 1) = f(k) and U(0) = 0."""

    def summed_before(self, f: V) -> V:
        """U(k - 1)"""
        return self.combine([(mpq(1), self.summed(f)), (mpq(-1), f)])


class AtIntegers(Summation[mpq, V], Generic[E, V]):
    """Every argument k up to the space's spin S, held at the index S - k. For a sign, S must be even."""

    def __init__(self, space: Space[E, V]) -> None:
        self.space = space
        self.one = space.tails(space.unit(Index(0, from_spin=True)))

    def combine(self, terms: list[tuple[mpq, V]]) -> V:
        return self.space.combine([self.space.ring.of(c) for c, _ in terms], [f for _, f in terms])

    def combinations(self, rows: list[dict[int, mpq]], functions: list[V]) -> Iterator[V]:
        return (self.combine([(c, functions[place]) for place, c in row.items()]) for row in rows)

    def over_k(self, f: V) -> V:
        return self.space.weigh(f, _OVER_K)

    def over_half(self, f: V) -> V:
        return self.space.weigh(f, _OVER_HALF)

    def alternated(self, f: V) -> V:
        return self.space.weigh(f, _SIGN)

    def summed(self, f: V) -> V:
        return self.space.tails(f)


class SumValues(Generic[C, V]):
    """The sums of a basis, each with so many Taylor coefficients in e.

    With k + e in place of each denominator k, these coefficients are the formal derivatives.
    """

    def __init__(self, summation: Summation[C, V], basis: Basis, terms: int = 1) -> None:
        self.summation, self.basis, self.terms = summation, basis, terms
        self._kept: dict[Spelling, list[V]] = {}

    def _moved(self, inner: Mapping[int, list[V] | None]) -> list[V]:
        """The sum of moves, each on the differences of an inner sum, or on 1 where there is None."""
        by_divisor: dict[bool, list[tuple[Move, list[V] | None]]] = {}
        for place, differences in inner.items():
            move = self.basis.moves[place]
            by_divisor.setdefault(move.half, []).append((move, differences))
        return reduce(self._added, starmap(self._divided, by_divisor.items()))

    def _added(self, x: list[V], y: list[V]) -> list[V]:
        return [self.summation.combine([(mpq(1), a), (mpq(1), b)]) for a, b in zip(x, y)]

    def _divided(self, half: bool, moves: list[tuple[Move, list[V] | None]]) -> list[V]:
        summation = self.summation
        divide = summation.over_half if half else summation.over_k
        result: list[V] = []
        for j in range(self.terms):
            terms = [(mpq(-1), result[-1])] if j else []
            for move, differences in moves:
                if differences is None:
                    own = [] if j else [(move.total, summation.one)]
                else:
                    summed = summation.summed_before if move.before else summation.summed
                    own = [(move.total, summed(differences[j]))] if move.total else []
                    own += [(move.difference, differences[j])] if move.difference else []
                terms += [(c, summation.alternated(f)) for c, f in own] if move.alternating else own
            result.append(divide(summation.combine(terms)))
        return result

    def _single(self, spelling: Spelling) -> list[V]:
        if spelling not in self._kept:
            self._kept[spelling] = self._moved(
                {spelling[0]: self._single(spelling[1:]) if spelling[1:] else None}
            )
        return self._kept[spelling]

    def evaluate(self, words: Mapping[Indices, C], run: Run = QUIET, stage: str = "sums") -> list[V]:
        """A linear combination of sums, none of them empty, by Horner's rule in the outer moves."""
        spellings = {self.basis.spell(word): c for word, c in words.items()}
        cut = -min(_KEPT_MOVES, (max(map(len, spellings), default=1) + 1) // 2)
        rows: dict[Spelling, dict[int, C]] = {} if spellings else {(): {}}
        places: dict[Spelling, int] = {}
        for spelling, c in spellings.items():
            rows.setdefault(spelling[:cut], {})[places.setdefault(spelling[cut:], len(places))] = c
        outer, ordered = {prefix[:k] for prefix in rows for k in range(len(prefix) + 1)}, sorted(rows)
        inner = ([self._single(spelling)[j] for spelling in places] for j in range(self.terms))
        combined = zip(
            *(self.summation.combinations([rows[prefix] for prefix in ordered], kept) for kept in inner)
        )
        own = (list(values) for _, values in zip(run.counted(ordered, stage), combined))
        return list(map(self.summation.summed, self._horner((), outer, rows, own)))

    def _horner(
        self, prefix: Spelling, outer: Container[Spelling], rows: Container[Spelling], own: Iterator[list[V]]
    ) -> list[V]:
        """The differences of all that stands inside these moves. It meets the rows in their sorted order."""
        here = next(own) if prefix in rows else None
        moves = [move for move in range(len(self.basis.moves)) if (*prefix, move) in outer]
        if not moves:
            assert here is not None
            return here
        moved = self._moved({move: self._horner((*prefix, move), outer, rows, own) for move in moves})
        return moved if here is None else self._added(here, moved)

    def each(self, words: Iterable[Indices]) -> Iterator[tuple[Indices, V]]:
        """The sums one by one, in an order in which those that end alike share their work."""
        stack: list[tuple[Spelling, list[V] | None]] = [((), None)]
        for path, word in sorted((self.basis.spell(word)[::-1], word) for word in words):
            while stack[-1][0] != path[: len(stack) - 1]:
                stack.pop()
            for length in range(len(stack), len(path) + 1):
                stack.append((path[:length], self._moved({path[length - 1]: stack[-1][1]})))
            differences = stack[-1][1]
            yield word, self.summation.one if differences is None else self.summation.summed(differences[0])


def values_at(basis: Basis, words: Sequence[Indices], n: int) -> list[mpq]:
    """Each sum at an integer n >= 0."""
    if basis is HARMONIC:
        return harmonic.values(words, n)
    sums = SumValues(AtIntegers(RationalSpace(n + n % 2)), basis).each(words)
    found = {word: values.entry(n % 2) for word, values in sums}
    return [found[word] for word in words]
