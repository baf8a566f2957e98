"""Real and complex numbers with error bounds, and their rounding to decimals."""

from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal
from math import ceil, log2
from operator import mul
from typing import Protocol, Self, TypeVar

from flint import acb, arb, ctx, fmpq

from qscalg._kernels.gmp import mpq
from qscalg._support.computation import computation
from qscalg.rings.rationals import to_flint
from qscalg.rings.ring import Ring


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


class _Ball(Protocol):
    """What arb and acb share."""

    def __init__(self, value: fmpq | arb, /) -> None: ...
    def __add__(self, other: Self, /) -> Self: ...
    def __mul__(self, other: Self, /) -> Self: ...
    def __neg__(self) -> Self: ...
    def __rtruediv__(self, other: int, /) -> Self: ...
    def contains(self, other: Self, /) -> bool: ...
    def is_zero(self) -> bool: ...


B = TypeVar("B", bound=_Ball)


class Balls(Ring[B]):
    """Real or complex balls at FLINT's current precision. One that contains zero is taken to be zero."""

    def __init__(self, kind: type[B]) -> None:
        self.kind, self.is_real = kind, issubclass(kind, arb)
        super().__init__()

    def of(self, value: mpq) -> B:
        return self.kind(to_flint(value))

    def dot(self, xs: list[B], ys: list[B]) -> B:
        return sum(map(mul, xs, ys), self.zero)

    def is_zero(self, x: B) -> bool:
        return x.contains(self.zero)

    def add(self, x: B, y: B) -> B:
        return x + y

    def negate(self, x: B) -> B:
        return -x

    def inverse(self, x: B) -> B:
        if self.is_zero(x):
            raise ZeroDivisionError("a divisor cannot be told from zero")
        return 1 / x

    def conjugate(self, x: B) -> B:
        return x.conjugate() if isinstance(x, acb) else x
