"""The numbers of NumPy, gmpy2, mpmath, SymPy and python-flint at the public edge."""

import operator
from fractions import Fraction

import flint
import gmpy2
import mpmath
import numpy
import pytest
import sympy

import qscalg
from qscalg import harmonic_sum, to_sympy, zeta
from qscalg.algebra import Q, S, Xi, evaluate, j, q_sum, u, xi

INTEGERS = [numpy.int64(2), numpy.uint8(2), gmpy2.mpz(2), sympy.Integer(2), flint.fmpz(2)]
RATIONALS = [gmpy2.mpq(1, 8), sympy.Rational(1, 8), flint.fmpq(1, 8)]
FLOATS = [numpy.float32(0.125), gmpy2.mpfr(0.125), mpmath.mpf(0.125), sympy.Float(0.125), flint.arb(0.125)]
EXACT = [zeta(3), harmonic_sum(1), S, j, xi(2), Xi((2,))]


@pytest.mark.parametrize("two", INTEGERS, ids=lambda x: type(x).__name__)
def test_integers(two):
    series = qscalg.gamma(two, two)
    assert series == qscalg.gamma(2, 2) == qscalg.stored_formula(two).at(two)
    assert qscalg.pade(qscalg.gamma(2, 4), two) == qscalg.pade(qscalg.gamma(2, 4), 2)
    assert (zeta(two) ** two, harmonic_sum(two).at(two), Q(two)) == (zeta(2) ** 2, Fraction(5, 4), Q(2))


@pytest.mark.parametrize("eighth", RATIONALS + FLOATS, ids=lambda x: type(x).__name__)
def test_real_numbers(eighth):
    series = qscalg.gamma(2, 4)
    assert qscalg.pade(series, eighth) == qscalg.pade(series, 0.125)
    assert qscalg.partial_sum(series, eighth) == qscalg.partial_sum(series, 0.125)
    assert evaluate(u**2, eighth) == evaluate(u**2, 0.125)
    assert qscalg.at_complex(harmonic_sum(1), eighth) == qscalg.at_complex(harmonic_sum(1), "1/8")


@pytest.mark.parametrize("x", EXACT, ids=str)
@pytest.mark.parametrize("operation", [operator.add, operator.sub, operator.mul, operator.truediv])
def test_an_exact_value_never_becomes_a_float(x, operation):
    for other in [*INTEGERS, *RATIONALS, sympy.Symbol("y"), sympy.pi]:
        for pair in ((x, other), (other, x))[
            : 1 if operation is operator.truediv and not isinstance(other, sympy.Basic) else 2
        ]:
            result = operation(*pair)
            assert not (result if isinstance(result, sympy.Basic) else to_sympy(result)).has(sympy.Float)
    for other in FLOATS:
        with pytest.raises(TypeError):
            operation(x, other)


def test_lambdify():
    g, spin, point = sympy.symbols("g S u")
    series = qscalg.gamma(2, 8)
    with mpmath.workdps(30):
        value = sympy.lambdify(g, to_sympy(series), "mpmath")(mpmath.mpf(1) / 8)
        assert abs(value - mpmath.mpf(str(qscalg.partial_sum(series, 0.125).value))) < 1e-28
    assert sympy.lambdify((spin, g), to_sympy(qscalg.stored_formula(2).harmonic()), "mpmath")(2, 1) == -36
    sums = sympy.lambdify(spin, to_sympy(harmonic_sum(1) + zeta(5, 3)), "numpy")(numpy.arange(3))
    assert list(sums - float(zeta(5, 3))) == pytest.approx([0, 1, 1.5])
    f = u * q_sum(1 / j, j) * xi(2) + q_sum(j) + Q(S - 1) / (S - 2 + 1)
    assert complex(sympy.lambdify((spin, point), to_sympy(f), "mpmath")(4, 0.5)) == pytest.approx(
        complex(evaluate(f, 0.5, 4))
    )
