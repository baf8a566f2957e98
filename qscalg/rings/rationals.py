"""Rational numbers and their sequences, at one integer spin."""

from flint import fmpq

from qscalg._kernels import rational
from qscalg._kernels.gmp import mpq
from qscalg._kernels.rational import Vector
from qscalg.rings.lists import solve_downwards
from qscalg.rings.ring import Ring
from qscalg.rings.space import DenseSpace, Index, Profile


def to_flint(value: mpq) -> fmpq:
    return fmpq(int(value.numerator), int(value.denominator))


def from_flint(value: fmpq) -> mpq:
    return mpq(int(value.p), int(value.q))


class Rationals(Ring[mpq]):
    def of(self, value: mpq) -> mpq:
        return value

    def dot(self, xs: list[mpq], ys: list[mpq]) -> mpq:
        return rational.dot(xs, ys)

    def is_zero(self, x: mpq) -> bool:
        return not x

    def inverse(self, x: mpq) -> mpq:
        return 1 / x


class RationalSpace(DenseSpace[mpq, Vector]):
    def __init__(self, spin: int) -> None:
        self.ring = Rationals()
        self.spin = spin
        self._profiles: dict[tuple[Profile, int], Vector] = {}

    def linear(self, spin: int, constant: int, power: int = 1) -> mpq:
        return mpq(spin * self.spin + constant) ** power

    def unit(self, index: Index) -> Vector:
        place = index.at(self.spin)
        return Vector([mpq(1)]).window(-place, place + 1)

    def entry(self, sequence: Vector, index: Index) -> mpq:
        return sequence.entry(index.at(self.spin))

    def combine(self, scalars: list[mpq], sequences: list[Vector]) -> Vector:
        return rational.combine(scalars, sequences)

    def weigh(self, sequence: Vector, profile: Profile) -> Vector:
        # Lengths are rounded up so that few weights are kept; times() ignores the excess.
        key = (profile, len(sequence) + -len(sequence) % 4)
        if key not in self._profiles:
            self._profiles[key] = Vector(profile.at(n, self.spin) for n in range(key[1]))
        return sequence.times(self._profiles[key])

    def displace(self, sequence: Vector, step: int) -> Vector:
        return sequence.window(step, len(sequence) - step)

    def tails(self, sequence: Vector) -> Vector:
        return sequence.tails()

    def is_zero(self, sequence: Vector) -> bool:
        return sequence.is_zero()

    def settle(self, sequence: Vector) -> Vector:
        return sequence.reduced()

    def recur(self, sequence: Vector, bands: list[Vector]) -> Vector:
        return Vector(solve_downwards(self.ring, sequence.entries(), [band.entries() for band in bands]))

    def contract(self, scalars: list[mpq], rows: list[Vector], size: int) -> list[mpq]:
        return rational.combine(scalars, rows).window(0, size).entries()
