"""The sequences of this package, behind the interface that the algorithms are written for."""

from math import prod

from qscalg._kernels.gmp import mpq
from qscalg._kernels.sparse import Sparse
from qscalg.rings.space import Index, Profile, Space
from qscalg.rings.spin import formal, sequences
from qscalg.rings.spin.brackets import normal_form
from qscalg.rings.spin.constants import RING, SPIN_CACHES, linear, slot, substitute
from qscalg.rings.spin.names import SLOT, SLOTS, Point


@SPIN_CACHES.cache
def _weight(profile: Profile) -> Sparse:
    """The profile as a formula in j = S - n, at even spin."""
    weight = formal.ALTERNATING if profile.alternating else formal.ONES
    for slope, spin, constant, power in profile.factors:
        factor = formal.power_of(1 + spin // slope, mpq(constant, slope), power)
        weight = formal.product(weight, mpq(-slope) ** power * factor)
    return weight


@SPIN_CACHES.cache
def _weighed(number: int, profile: Profile, spin: int | None) -> Sparse:
    value = SLOTS[number]
    if not isinstance(value, Point) or value.place is None:
        return sequences.slot_times(number, _weight(profile))
    n, from_spin = value.place
    if spin is not None:
        return profile.at(n, spin) * slot(value)
    forms = [(f.slope * from_spin + f.spin, f.slope * n + f.constant, f.power) for f in profile.factors]
    factors = [linear(a, b, power) if a or b else RING.zero for a, b, power in forms]
    return prod(factors, start=-slot(value) if profile.alternating and n % 2 else slot(value))


class SymbolicSpace(Space[Sparse, Sparse]):
    """At a symbolic even spin, or at an integer one, where sequences have explicit entries only."""

    def __init__(self, spin: int | None = None) -> None:
        self.ring = RING
        self.spin = spin

    def _index(self, index: Index) -> Index:
        return index if self.spin is None else Index(index.at(self.spin))

    def linear(self, spin: int, constant: int, power: int = 1) -> Sparse:
        return (
            linear(spin, constant, power)
            if self.spin is None
            else linear(0, spin * self.spin + constant, power)
        )

    def unit(self, index: Index) -> Sparse:
        return sequences.placed(RING.one, self._index(index))

    def entry(self, sequence: Sparse, index: Index) -> Sparse:
        return normal_form(sequences.entry(sequence, self._index(index)))

    def combine(self, scalars: list[Sparse], sequences: list[Sparse]) -> Sparse:
        return RING.dot(scalars, sequences)

    def weigh(self, sequence: Sparse, profile: Profile) -> Sparse:
        return substitute(sequence, (SLOT,), lambda number: _weighed(number, profile, self.spin))

    def displace(self, sequence: Sparse, step: int) -> Sparse:
        return sequences.displace(sequence, step)

    def tails(self, sequence: Sparse) -> Sparse:
        return sequences.tails(sequence)

    def strict_tails(self, sequence: Sparse) -> Sparse:
        return sequences.strict_sum(sequence)

    def total(self, sequence: Sparse) -> Sparse:
        return normal_form(sequences.total(sequence))

    def nested_sum(self, sequence: Sparse, inner: Profile, outer: Profile) -> Sparse:
        # With its middle index lowered by one, the weights 1/n^k fall on their canonical place.
        factors = tuple(f._replace(constant=f.constant + f.slope) for f in inner.factors)
        middle = self.weigh(self.strict_tails(sequence), inner._replace(factors=factors))
        nested = self.weigh(self.strict_tails(middle) + middle, outer)
        return -nested if inner.alternating else nested

    def is_zero(self, sequence: Sparse) -> bool:
        return not sequence

    def settle(self, sequence: Sparse) -> Sparse:
        return normal_form(sequence)
