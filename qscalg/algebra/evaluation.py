"""Numerical values of functions at complex u."""

from decimal import Decimal
from functools import cache
from typing import NamedTuple

from flint import acb, arb, ctx

from qscalg._kernels.gmp import mpq
from qscalg._kernels.sparse import Sparse
from qscalg._support import arguments
from qscalg.algebra.base import depends_on_spin, pieces_of
from qscalg.algebra.constants import Scalar
from qscalg.algebra.function import Function
from qscalg.algebra.operators import as_function, specialise
from qscalg.algebra.pieces import Pieces
from qscalg.calculus.numerics import XiValues, baxter_values, periodic_value
from qscalg.errors import InputError, LimitError, PoleError
from qscalg.rings import balls
from qscalg.rings.spin import sequences
from qscalg.rings.spin.names import UNITS
from qscalg.rings.zeta.value import monomial_ball

MAX_DIGITS = 500
MAX_SIZE = 10**5


class ComplexValue(NamedTuple):
    """A complex number in decimals; ``complex(value)`` rounds it to machine precision."""

    real: Decimal
    imag: Decimal

    def __complex__(self) -> complex:
        return complex(float(self.real), float(self.imag))


def _point(at: arguments.ComplexNumber) -> tuple[mpq, mpq]:
    real, imag = arguments.complex_number(at, "u")
    if imag < -MAX_SIZE:
        raise LimitError(f"the imaginary part of u is limited to -{MAX_SIZE} from below, got {at!r}")
    return real, imag


def _check_regular(data: Pieces, real: mpq, imag: mpq) -> None:
    centre = -imag - mpq(1, 2)
    for shape, _ in data if not real else ():
        periodic = shape.period and (centre if shape.period > 0 else imag).denominator == 1
        xi = shape.word and centre.denominator == 1 and centre >= 0
        if periodic or xi or (shape.order and shape.centre == centre):
            raise PoleError(f"a term has a pole at u = {imag} i; move off it, or use laurent at u = +-i/2")


def _value(data: Pieces, t: acb, bits: int) -> acb:
    degrees = sequences.special_indices(*(x for _, x in data))
    q = baxter_values(t, 1 + max((index.offset for index in degrees), default=0))
    xi = XiValues(t)

    @cache
    def unit(number: int) -> acb:
        return monomial_ball(UNITS[number].zetas, bits) * (acb(0, 1) if UNITS[number].imaginary else acb(1))

    def part(x: Sparse) -> acb:
        places = ((sequences.point_of(key[0]).place, key[3], c) for key, c in x.terms())
        return sum(
            (balls.ball(c) * unit(n) * q[place.offset if place else 0] for place, n, c in places), acb(0)
        )

    total = acb(0)
    for shape, x in data:
        factor = periodic_value(abs(shape.period), t + arb(0.5) * (shape.period > 0)) * xi(shape.word)
        total += part(x) * (factor / (t + arb(0.5) + shape.centre) ** shape.order if shape.order else factor)
    return total


def evaluate(
    f: Function | Scalar, at: arguments.ComplexNumber, spin: int | None = None, digits: int = 30
) -> ComplexValue:
    """The value of f at a complex u, each part rounded to so many significant digits.

    The point is taken exactly as given, so a float counts with its binary value; a pair of fractions, or a
    text such as ``"0.1+i/3"``, gives any other. A part that is indistinguishable from zero at 2 * digits + 50
    decimal places is returned as zero.

    :param spin: an even integer, needed if f depends on S.
    :param digits: up to 500.

    >>> from qscalg.algebra import xi
    >>> evaluate(xi(2), 0.5j, digits=10)
    ComplexValue(real=Decimal('-1.644934067'), imag=Decimal('0'))
    """
    digits = arguments.integer(digits, "the number of digits", 1, MAX_DIGITS)
    function = as_function(f) if spin is None else specialise(as_function(f), spin)
    if depends_on_spin(pieces_of(function)):
        raise InputError("the function depends on S; pass an even integer as spin")
    real, imag = _point(at)
    _check_regular(pieces_of(function), real, imag)

    def parts() -> tuple[arb, arb]:
        value = _value(pieces_of(function), acb(balls.ball(imag), balls.ball(-real)), ctx.prec)
        return value.real, value.imag

    return ComplexValue(*balls.decimals(parts, digits))
