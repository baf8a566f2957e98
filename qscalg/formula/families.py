"""The families of states that have a formula for all even spins, each with its kind of sums."""

from collections.abc import Callable, Iterator
from itertools import combinations_with_replacement
from typing import NamedTuple, TypeVar

from qscalg._support import arguments
from qscalg.curve.leading import twist_two_charges
from qscalg.errors import LimitError
from qscalg.rings.space import DenseSpace
from qscalg.rings.words import Indices, compositions
from qscalg.sums.bases import BINOMIAL, OMEGA, Basis

E = TypeVar("E")
V = TypeVar("V")

STORED_LOOPS = 8


class Candidate(NamedTuple):
    """A sum, times the single sum of each index in front."""

    word: Indices
    front: Indices = ()


class Family(NamedTuple):
    twist: int
    basis: Basis
    divisor: int
    """The argument of the sums is S / divisor."""
    candidates: Callable[[int, int], list[Candidate]]
    """At a loop order, what may multiply a product of zeta values of a weight."""
    most_loops: int

    def checked_loops(self, loops: object, stored: bool) -> int:
        name = f"the number of loops of {'the stored formula' if stored else 'a reconstruction'}"
        return arguments.integer(loops, name, 1, STORED_LOOPS if stored else self.most_loops)

    def charges(self, space: DenseSpace[E, V]) -> list[E]:
        """The lowest state of twist 3 has the modes (S/2, S/2). By its parity, z_3 vanishes."""
        if self.twist == 2:
            return twist_two_charges(space)
        S, ring = space.in_spin(1, 0), space.ring
        return [z.value for z in (ring(2), ring(0), 4 * S * (S + 2) + 6, ring(0))]


def _binomial_candidates(loop: int, zeta_weight: int) -> list[Candidate]:
    return list(map(Candidate, compositions(2 * loop - 1 - zeta_weight)))


def _with_halves(weight: int, halves: int, ones: int) -> Iterator[Indices]:
    """Words with negative indices of the weight ``halves``, none in front, and with few indices 1."""
    for frame in compositions(weight - halves):
        for indices in compositions(halves) if frame.count(1) <= ones else ():
            for places in combinations_with_replacement(range(len(frame)), len(indices)):
                word = list(frame)
                for place, index in reversed(list(zip(places, indices))):
                    word.insert(place + 1, -index)
                yield tuple(word)


def _omega_candidates(loop: int, zeta_weight: int) -> list[Candidate]:
    """This pattern was read off the solutions, and is known to span eight loops only.

    Negative indices of weight h start at 5 + h loops, with Omega_1^(2 + h) in front, and each further loop
    allows two more indices 1. In the rational part, even indices come in pairs.
    """
    weight = 2 * loop - 1 - zeta_weight
    found = list(map(Candidate, compositions(weight)))
    for h in range(1, loop - 4):
        found += (
            Candidate(word, (1,) * (2 + h)) for word in _with_halves(weight - 2 - h, h, 2 * (loop - 5 - h))
        )
    if loop == 8:  # with a first index 1 these would not be independent of the others
        found += (Candidate(word, (1, 1, 3)) for word in _with_halves(weight - 5, 1, 2) if word[0] > 1)
    return [each for each in found if zeta_weight or sum(index % 2 == 0 for index in each.word) % 2 == 0]


TWIST_TWO = Family(2, BINOMIAL, 1, _binomial_candidates, most_loops=9)
TWIST_THREE = Family(3, OMEGA, 2, _omega_candidates, most_loops=8)


def family_of(twist: object) -> Family:
    if (twist := arguments.integer(twist, "the twist", 2)) > 3:
        raise LimitError(
            f"a formula for all spins exists at twist 2 and 3 only, got {twist}; solve one state instead"
        )
    return TWIST_TWO if twist == 2 else TWIST_THREE
