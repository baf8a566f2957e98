"""The families of states that have a formula for all even spins, each with its kind of sums."""

from collections.abc import Callable, Iterator
from itertools import combinations_with_replacement
from typing import NamedTuple

from qscalg._support import arguments
from qscalg.errors import InputError, LimitError
from qscalg.rings.words import Indices, compositions
from qscalg.sums.bases import BINOMIAL, OMEGA, Basis
from qscalg.sums.combinations import BinomialSums, OmegaSums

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
    sums: type[BinomialSums] | type[OmegaSums]
    stored: str
    """The file of the formula that ships with the package."""

    def checked_loops(self, loops: object, stored: bool) -> int:
        name = f"the number of loops of {'the stored formula' if stored else 'a reconstruction'}"
        return arguments.integer(loops, name, 1, STORED_LOOPS if stored else self.most_loops)

    def checked_spin(self, spin: object) -> int:
        if self.twist > 2 and (odd := arguments.integer(spin, "the spin", 0)) % 2 and odd > 1:
            raise InputError(
                f"the formula holds for the even spins, got {odd}; solve that state with "
                f"gamma({odd}, loops, twist={self.twist}), or take the spin {odd + 1}"
            )
        return arguments.even_spin(spin)

    @property
    def argument(self) -> str:
        return f"S/{self.divisor}".removesuffix("/1")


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


FAMILIES = {
    2: Family(2, BINOMIAL, 1, _binomial_candidates, 9, BinomialSums, "stored.json.xz"),
    3: Family(3, OMEGA, 2, _omega_candidates, 8, OmegaSums, "stored_twist_3.json.xz"),
}


def family_of(twist: object) -> Family:
    if (twist := arguments.integer(twist, "the twist", 2)) not in FAMILIES:
        raise LimitError(
            f"a formula for all spins exists at twist 2 and 3 only, got {twist}; solve one state instead"
        )
    return FAMILIES[twist]
