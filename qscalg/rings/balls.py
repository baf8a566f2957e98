"""Real numbers with error bounds, and their sequences, at one integer spin."""

from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal
from itertools import accumulate
from math import ceil, log2
from operator import mul

from flint import arb, ctx

from qscalg._kernels.gmp import mpq
from qscalg._support.computation import computation
from qscalg.rings.rationals import to_flint
from qscalg.rings.ring import Ring
from qscalg.rings.space import Index, Profile, Space


@contextmanager
def precision(bits: int, terms: int = 10) -> Iterator[None]:
    """Set FLINT's working precision and series length, and put the caller's back afterwards."""
    with computation():
        before = ctx.prec, ctx.cap
        ctx.prec, ctx.cap = bits, terms
        try:
            yield
        finally:
            ctx.prec, ctx.cap = before


def bits_for(digits: int) -> int:
    return ceil(digits * log2(10))


def ball(value: mpq) -> arb:
    return arb(to_flint(value))


def exact_value(point: arb) -> mpq:
    """The midpoint of a ball."""
    mantissa, exponent = point.mid().man_exp()
    return int(mantissa) * mpq(2) ** int(exponent)


def _rounded(value: mpq, digits: int) -> Decimal:
    size = abs(value)
    exponent = int((size.numerator.bit_length() - size.denominator.bit_length()) / log2(10)) - digits - 2
    while (mantissa := int(size / mpq(10) ** exponent + mpq(1, 2))) >= 10**digits:
        exponent += 1
    return Decimal(f"{'-' * (value < 0)}{mantissa}e{exponent}")


def decimal(value: arb, digits: int) -> Decimal | None:
    """The value rounded to so many significant digits, or None if the ball does not settle them.

    A ball that straddles a rounding tie counts as settled once it is narrower than the square of the
    last place, since the value may be the tie itself.
    """
    if value.is_zero():
        return Decimal(0)
    if not value.is_finite() or value.contains(arb(0)):
        return None
    middle, radius = exact_value(value), exact_value(value.rad())
    low, high = (_rounded(end, digits) for end in (middle - radius, middle + radius))
    if low == high or radius * 10 ** (2 * digits + 20) < abs(middle):
        return high if middle > 0 else low
    return None


class Balls(Ring[arb]):
    """Balls at FLINT's current precision. One that contains zero is taken to be zero."""

    def of(self, value: mpq) -> arb:
        return ball(value)

    def dot(self, xs: list[arb], ys: list[arb]) -> arb:
        return sum(map(mul, xs, ys), self.zero)

    def is_zero(self, x: arb) -> bool:
        return x.contains(self.zero)


class BallSpace(Space[arb, list[arb]]):
    def __init__(self, spin: int) -> None:
        self.ring = Balls()
        self.spin = spin
        self._profiles: dict[Profile, list[arb]] = {}

    def linear(self, spin: int, constant: int, power: int = 1) -> arb:
        return ball(mpq(spin * self.spin + constant) ** power)

    def unit(self, index: Index) -> list[arb]:
        return [self.ring.zero] * index.at(self.spin) + [self.ring.one]

    def entry(self, sequence: list[arb], index: Index) -> arb:
        place = index.at(self.spin)
        return sequence[place] if 0 <= place < len(sequence) else self.ring.zero

    def combine(self, scalars: list[arb], sequences: list[list[arb]]) -> list[arb]:
        total = [self.ring.zero] * max(map(len, sequences), default=0)
        for scalar, sequence in zip(scalars, sequences):
            total[: len(sequence)] = [y + scalar * x for x, y in zip(sequence, total)]
        return total

    def weigh(self, sequence: list[arb], profile: Profile) -> list[arb]:
        weights = self._profiles.setdefault(profile, [])
        weights += [ball(profile.at(n, self.spin)) for n in range(len(weights), len(sequence))]
        return list(map(mul, sequence, weights))

    def displace(self, sequence: list[arb], step: int) -> list[arb]:
        return [self.ring.zero] * -step + sequence[max(step, 0) :]

    def tails(self, sequence: list[arb]) -> list[arb]:
        return list(accumulate(reversed(sequence)))[::-1]

    def is_zero(self, sequence: list[arb]) -> bool:
        return all(map(self.ring.is_zero, sequence))

    def settle(self, sequence: list[arb]) -> list[arb]:
        size = len(sequence)
        while size and self.ring.is_zero(sequence[size - 1]):
            size -= 1
        return sequence[:size]
