"""Numerical values of functions at complex u."""

from functools import cache

from flint import acb, arb, ctx

from qscalg._kernels.gmp import mpq
from qscalg._kernels.sparse import Sparse
from qscalg._support import arguments
from qscalg._support.complex_value import ComplexValue
from qscalg.algebra.constants import Constant
from qscalg.algebra.function import AnyFunction
from qscalg.algebra.normal_form import Pieces, only
from qscalg.algebra.operators import as_function, specialise
from qscalg.algebra.reach import depends_on_spin
from qscalg.algebra.symbolic import pieces_of
from qscalg.calculus.numerics import XiValues, baxter_values, periodic_value
from qscalg.errors import InputError, LimitError, PoleError
from qscalg.rings import balls
from qscalg.rings.spin import sequences
from qscalg.rings.spin.names import UNITS
from qscalg.rings.zeta.value import monomial_ball

MAX_DIGITS = 500
MAX_SIZE = 10**5


def _point(at: arguments.ComplexNumber | Constant) -> tuple[mpq, mpq]:
    if isinstance(at, Constant):
        terms = [(key[:3], UNITS[key[3]], c) for key, c in only(pieces_of(at)).terms()]
        if any(any(key) or unit.zetas for key, unit, _ in terms):
            raise InputError(f"the point u = {at} holds S or a zeta value; give one made of rationals and i")
        real, imag = (
            sum((c for _, unit, c in terms if unit.imaginary == part), mpq(0)) for part in (False, True)
        )
    else:
        real, imag = arguments.complex_number(at, "u")
    if imag < -MAX_SIZE:
        raise LimitError(f"the imaginary part of u is limited to -{MAX_SIZE} from below, got {at!r}")
    return real, imag


def _pole_order(data: Pieces, real: mpq, imag: mpq) -> int:
    """The highest that a single term can have at the point."""
    centre, orders = -imag - mpq(1, 2), [0]
    for shape, _ in data if not real else ():
        periodic = abs(shape.period) * ((centre if shape.period > 0 else imag).denominator == 1)
        xi = max(shape.word, default=0) * (centre.denominator == 1 and centre >= 0)
        orders.append(periodic + xi + shape.order * (shape.centre == centre))
    return max(orders)


def _limit(data: Pieces, imag: mpq, order: int) -> acb:
    """The value where terms have poles, from the Laurent coefficients on a tiny circle about it."""
    count = order + 1
    size = max(c.numerator.bit_length() + c.denominator.bit_length() for _, x in data for _, c in x.terms())
    bits = ctx.prec + 2 * size + 200
    exponent = bits // count + 64
    with balls.precision(bits + 2 * count * exponent):
        steps = [acb(balls.ball(mpq(2 * k, count))).exp_pi_i() / arb(2) ** exponent for k in range(count)]
        values = [_value(data, balls.ball(imag) + step, ctx.prec) for step in steps]
        value, *residues = (
            sum((x * step**k for x, step in zip(values, steps)), acb(0)) / count for k in range(count)
        )
        error = arb(0, (1 + abs(value)) / arb(2) ** bits)
        if not all((residue + acb(error, error)).contains(0) for residue in residues):
            raise PoleError(
                f"the function has a pole at u = {imag} i; move off it, or use laurent at u = +-i/2"
            )
        return value + acb(error, error)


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
    f: AnyFunction, at: arguments.ComplexNumber | Constant, spin: int | None = None, digits: int = 30
) -> ComplexValue:
    """The value of f at a complex u, each part rounded to so many significant digits.

    The point is taken exactly as given, so a float counts with its binary value; a pair of fractions, or a
    text such as ``"0.1+i/3"``, gives any other. A part that is indistinguishable from zero at 2 * digits + 50
    decimal places is returned as zero.

    Single terms may have poles at the point, if they cancel.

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
    data = pieces_of(function)
    order = _pole_order(data, real, imag)

    def parts() -> tuple[arb, arb]:
        t = acb(balls.ball(imag), balls.ball(-real))
        value = _limit(data, imag, order) if order else _value(data, t, ctx.prec)
        return value.real, value.imag

    return ComplexValue(*balls.decimals(parts, digits))
