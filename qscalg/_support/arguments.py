"""Checks and conversions of arguments, made once at the public edge."""

import operator
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from numbers import Complex, Rational
from typing import SupportsIndex

from qscalg._kernels.gmp import mpq
from qscalg.errors import InexactError, InputError, LimitError

MAX_SPIN = 2000
MAX_DIGITS = 2000


def integer(value: object, name: str, least: int | None = None, most: int | None = None) -> int:
    """The value as an int. Below ``least`` it has no meaning; above ``most`` it is past a limit."""
    if isinstance(value, bool) or not isinstance(value, SupportsIndex):
        error = InexactError if isinstance(value, float | complex | Decimal) else InputError
        raise error(f"{name} must be an integer, got {value!r}")
    result = operator.index(value)
    if least is not None and result < least:
        raise InputError(f"{name} must be at least {least}, got {result}")
    if most is not None and result > most:
        raise LimitError(f"{name} is limited to {most}, got {result}; ask for {most} or less")
    return result


def even_spin(value: object) -> int:
    spin = integer(value, "the spin", 0, MAX_SPIN)
    if spin % 2:
        raise InputError(
            f"spin {spin} is odd, and there is no such state in this sector; "
            f"take an even spin such as {spin + 1}"
        )
    return spin


def digit_count(value: object) -> int:
    return integer(value, "the number of digits", 1, MAX_DIGITS)


def indices(values: Iterable[object], of: str) -> tuple[int, ...]:
    return tuple(integer(value, f"an index of {of}", 1) for value in values)


def is_number(value: object) -> bool:
    """Whether :func:`rational` should judge the value, rather than another operand's method."""
    return isinstance(value, Complex | Decimal)


def rational(value: object) -> mpq:
    if isinstance(value, Rational):
        return mpq(int(value.numerator), int(value.denominator))
    if is_number(value):
        raise InexactError(
            f"{value!r} is a floating-point number, and this code is exact; "
            "use int or fractions.Fraction, and qscalg.algebra.i for the imaginary unit"
        )
    raise InputError(f"expected an int or a fractions.Fraction, got {value!r}")


def fraction(value: mpq) -> Fraction:
    return Fraction(int(value.numerator), int(value.denominator))
