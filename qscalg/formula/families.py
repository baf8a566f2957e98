"""The families of states that have a formula for all even spins, each with its kind of sums."""

from collections.abc import Callable
from typing import NamedTuple, TypeVar

from qscalg._support import arguments
from qscalg.curve.leading import twist_two_charges
from qscalg.errors import LimitError
from qscalg.rings.space import DenseSpace
from qscalg.rings.words import Indices, compositions
from qscalg.sums.bases import BINOMIAL, OMEGA, Basis

E = TypeVar("E")
V = TypeVar("V")


class Family(NamedTuple):
    twist: int
    basis: Basis
    divisor: int
    """The argument of the sums is S / divisor."""
    admits: Callable[[Indices], bool]
    """Which sums may occur in the rational part."""
    stored_loops: int
    most_loops: int

    def checked_loops(self, loops: object, stored: bool) -> int:
        name = f"the number of loops of {'the stored formula' if stored else 'a reconstruction'}"
        if self.twist == 3:
            name += " at twist 3, where sums of S/2 do not span a sixth,"
        return arguments.integer(loops, name, 1, self.stored_loops if stored else self.most_loops)

    def words(self, loop: int, zeta_weight: int) -> list[Indices]:
        """The sums that may multiply a product of zeta values of this weight."""
        return [word for word in compositions(2 * loop - 1 - zeta_weight) if zeta_weight or self.admits(word)]

    def charges(self, space: DenseSpace[E, V]) -> list[E]:
        """The lowest state of twist 3 has the modes (S/2, S/2). By its parity, z_3 vanishes."""
        if self.twist == 2:
            return twist_two_charges(space)
        S, ring = space.in_spin(1, 0), space.ring
        return [z.value for z in (ring(2), ring(0), 4 * S * (S + 2) + 6, ring(0))]


TWIST_TWO = Family(2, BINOMIAL, 1, lambda word: True, stored_loops=8, most_loops=9)
TWIST_THREE = Family(
    3, OMEGA, 2, lambda word: sum(index % 2 == 0 for index in word) % 2 == 0, stored_loops=5, most_loops=5
)


def family_of(twist: object) -> Family:
    if (twist := arguments.integer(twist, "the twist", 2)) > 3:
        raise LimitError(
            f"a formula for all spins exists at twist 2 and 3 only, got {twist}; solve one state instead"
        )
    return TWIST_TWO if twist == 2 else TWIST_THREE
