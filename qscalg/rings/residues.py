"""Residues modulo a prime and their sequences, at many spins side by side."""

from collections.abc import Iterator, Sequence
from functools import lru_cache

from qscalg._kernels.gmp import is_prime, mpq
from qscalg._kernels.modular import Batch, Block
from qscalg._kernels.rational import Vector
from qscalg.rings.ring import Ring
from qscalg.rings.space import DenseSpace, Factor, Index, Level, Profile

PRIME_BOUND = 1 << 28


def primes(below: int = PRIME_BOUND) -> Iterator[int]:
    """The primes that the kernel accepts, from the largest down."""
    return (candidate for candidate in range(below - 1, 2, -1) if is_prime(candidate))


def residue(value: mpq, prime: int) -> int:
    return int(value.numerator * pow(value.denominator, -1, prime) % prime)


@lru_cache(maxsize=32)
def _powers(prime: int, power: int, bound: int) -> list[int]:
    """k^power for -bound <= k <= bound, with zero at k = 0."""
    positive = [pow(k, power, prime) for k in range(1, bound + 1)]
    return [-x if power % 2 else x for x in reversed(positive)] + [0] + positive


class Residues(Ring[Block]):
    def __init__(self, batch: Batch) -> None:
        self.batch = batch
        self._images: dict[mpq, Block] = {}
        super().__init__()

    def scalar(self, values: Sequence[int]) -> Block:
        """The element with one given residue at each spin."""
        return self.batch.profile(values, 1, 0, range(len(values)))

    def values(self, scalar: Block) -> list[int]:
        return [self.batch.residues(scalar, lane)[0] for lane in range(len(self.batch.spins))]

    def of(self, value: mpq) -> Block:
        if value not in self._images:
            self._images[value] = self.batch.constant([residue(value, self.batch.prime)])
        return self._images[value]

    def dot(self, xs: list[Block], ys: list[Block]) -> Block:
        return self.batch.combine(xs, ys)

    def is_zero(self, x: Block) -> bool:
        return x.is_zero()

    def inverse(self, x: Block) -> Block:
        if 0 in (values := self.values(x)):
            raise ZeroDivisionError(f"a divisor vanishes modulo {self.batch.prime}")
        return self.scalar([pow(value, -1, self.batch.prime) for value in values])


class ResidueSpace(DenseSpace[Block, Block]):
    """Sequences of one fixed size; an entry displaced past the end is lost."""

    ring: Residues

    def __init__(self, prime: int, spins: Sequence[int], size: int) -> None:
        self.batch = Batch(prime, spins)
        self.ring = Residues(self.batch)
        self.size = size
        self._profiles: dict[Profile, Block] = {}
        self._rows: dict[Vector, Block] = {}

    def linear(self, spin: int, constant: int, power: int = 1) -> Block:
        return self.ring.scalar([pow(spin * S + constant, power, self.batch.prime) for S in self.batch.spins])

    def unit(self, index: Index) -> Block:
        return self.batch.unit(self.size, [index.at(spin) for spin in self.batch.spins])

    def entry(self, sequence: Block, index: Index) -> Block:
        return self.batch.pick(sequence, [index.at(spin) for spin in self.batch.spins])

    def combine(self, scalars: list[Block], sequences: list[Block]) -> Block:
        return self.batch.combine(scalars, sequences, self.size)

    def _factor(self, factor: Factor) -> Block:
        starts = [factor.spin * spin + factor.constant for spin in self.batch.spins]
        reach = max(map(abs, starts)) + abs(factor.slope) * self.size
        bound = 1 << reach.bit_length()
        powers = _powers(self.batch.prime, factor.power, bound)[bound - reach : bound + reach + 1]
        return self.batch.profile(powers, self.size, factor.slope, [start + reach for start in starts])

    def _profile(self, profile: Profile) -> Block:
        if profile not in self._profiles:
            cycle = list(map(profile.pattern, range(2 * profile.period)))
            weights = self.batch.constant(cycle * (self.size // len(cycle) + 1))
            weights = self.batch.window(weights, 0, self.size)
            for factor in profile.factors:
                weights = self.batch.times(weights, self._factor(factor))
            self._profiles[profile] = weights
        return self._profiles[profile]

    def weigh(self, sequence: Block, profile: Profile) -> Block:
        return self.batch.times(sequence, self._profile(profile))

    def displace(self, sequence: Block, step: int) -> Block:
        return self.batch.window(sequence, step, self.size)

    def tails(self, sequence: Block) -> Block:
        return self.batch.tails(sequence)

    def is_zero(self, sequence: Block) -> bool:
        return sequence.is_zero()

    def nested_sum(self, sequence: Block, inner: Profile, outer: Profile) -> Block:
        return self.horner([([self.ring.one], [sequence]), ([], [])], inner, outer)[0]

    def horner(
        self, levels: Sequence[Level[Block, Block]], inner: Profile, outer: Profile
    ) -> tuple[Block, list[Block]]:
        return self.batch.horner(list(levels), self._profile(inner), self._profile(outer))

    def recur(self, sequence: Block, bands: list[Block]) -> Block:
        return self.batch.recur(sequence, bands)

    def contract(self, scalars: list[Block], rows: list[Vector], size: int) -> list[Block]:
        for row in rows:
            if row not in self._rows:
                self._rows[row] = self.batch.constant(row.window(0, size).residues(self.batch.prime))
        total = self.batch.combine(scalars, [self._rows[row] for row in rows], size)
        return [self.batch.window(total, place, 1) for place in range(size)]
