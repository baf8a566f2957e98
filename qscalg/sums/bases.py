"""Every kind of sum, as words in a few moves that cost the same at every argument.

Let D(k) be the difference U(k) - U(k-1) of a sum U. A move makes a sum of the next weight from it. The first
move acts on U = 1.
"""

from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import NamedTuple, TypeAlias

from qscalg._kernels.gmp import mpq
from qscalg.rings.words import Indices, Words, collect
from qscalg.sums.harmonic import raised

Spelling: TypeAlias = tuple[int, ...]
"""Places in the moves of a basis, outermost first."""


class Move(NamedTuple):
    """D becomes (total U + difference D) / k, times (-1)^k if alternating."""

    total: mpq
    difference: mpq
    alternating: bool = False
    half: bool = False
    """Whether the divisor is k - 1/2."""
    before: bool = False
    """Whether U is taken at k - 1."""


class Basis(NamedTuple):
    name: str
    moves: tuple[Move, ...]
    spell: Callable[[Indices], Spelling]


def spell_by_index(indices: Indices) -> Spelling:
    """Each index is begun by the move 0, or 2 if it is negative, and then raised by the move 1."""
    return tuple(move for a in indices for move in (*[1] * (abs(a) - 1), 0 if a > 0 else 2))


@lru_cache(maxsize=128)
def _binomial_moves(index: int) -> Spelling:
    return (1, *[0] * (index - 2), 1) if index > 1 else (0,)


def _spell_binomial(indices: Indices) -> Spelling:
    """Write an index a as the letters y x^(a-1). A letter that repeats its inner neighbour is the move 0."""
    return (*sum(map(_binomial_moves, indices), ())[:-1], 0) if indices else ()


HARMONIC = Basis(
    "harmonic", (Move(mpq(1), mpq(0)), Move(mpq(0), mpq(1)), Move(mpq(1), mpq(0), True)), spell_by_index
)

BINOMIAL = Basis("binomial", (Move(mpq(2), mpq(-1)), Move(mpq(0), mpq(-1), True)), _spell_binomial)
"""The sums of the paper's equation (5.80)."""


def _spell_with_halves(indices: Indices) -> Spelling:
    """An index begins with the move 0, or 2 after a negative one. A negative index has 4 or 5 there."""
    moves: list[int] = []
    for a, inner in zip(indices, (*indices[1:], 1)):
        raising, first = (1, 0 if inner > 0 else 2) if a > 0 else (3, 4 if inner > 0 else 5)
        moves += [*[raising] * (abs(a) - 1), first]
    return tuple(moves)


def _with_halves(name: str, coincidence: mpq) -> Basis:
    """The variable of a negative index runs over half-integers, so it never meets a positive one."""
    meeting, raising, apart = Move(mpq(1), coincidence - 1), Move(mpq(0), mpq(1)), Move(mpq(1), mpq(0))
    halves = (move._replace(half=True) for move in (raising, apart._replace(before=True), meeting))
    return Basis(name, (meeting, raising, apart, *halves), _spell_with_halves)


MIXED = _with_halves("mixed", mpq(1))
"""Harmonic sums without signs, over integers and half-integers."""

OMEGA = _with_halves("omega", mpq(1, 2))
"""The same, where each coincidence of neighbouring variables counts one half."""


def binomial_indices(spelling: Spelling) -> Indices:
    """The inverse of their spelling."""
    indices, continues = [1], False
    for move in spelling[:-1]:
        continues = continues != bool(move)
        indices[-1:] = [indices[-1] + 1] if continues else [indices[-1], 1]
    return tuple(indices) if spelling else ()


def _moved_words(move: Move, words: Words) -> Iterator[tuple[Indices, mpq]]:
    """A move without a sign, on harmonic sums."""
    for word, c in words.items():
        yield (1, *word), move.total * c
        if word:
            yield (raised(word[0]), *word[1:]), move.difference * c


def in_binomial(words: Words) -> Words | None:
    """Harmonic sums as binomial sums, or None if those do not span them."""
    first, second = BINOMIAL.moves

    def contract(words: Words) -> dict[Spelling, mpq] | None:
        """Undo the outermost move: only the first gives the index 1, and the rest is from the second."""
        begun = {word[1:]: c / first.total for word, c in words.items() if word[:1] == (1,)}
        rest = collect([*words.items(), *((word, -c) for word, c in _moved_words(first, begun))])
        result: dict[Spelling, mpq] = {(): rest.pop(())} if () in rest else {}
        if any(word[0] == -1 for word in rest):
            return None
        lowered = {(-raised(word[0], -1), *word[1:]): c / second.difference for word, c in rest.items()}
        for move, inner in enumerate((begun, lowered)):
            if (found := contract(inner) if inner else {}) is None:
                return None
            result |= {(move, *spelling): c for spelling, c in found.items()}
        return result

    found = contract(words)
    return None if found is None else {binomial_indices(spelling): c for spelling, c in found.items()}
