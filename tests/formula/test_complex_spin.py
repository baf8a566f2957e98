from fractions import Fraction

import mpmath
import numpy
import pytest

import qscalg
from qscalg import at_complex, at_complex_points, binomial_sum, harmonic_sum, omega_sum, stored_formula
from qscalg.errors import InputError, LimitError, PoleError

POINTS = [
    "0.5+2i",
    "-1/2",
    "-7.25-0.01i",
    "3+90i",
    "1e6",
    "-999999.5+i",
    "300-700000i",
    "-2.99999999999999999999",
]


@pytest.fixture(autouse=True)
def precise():
    with mpmath.workdps(80):
        yield


def number(value):
    return mpmath.mpc(*map(str, value))


def point(text):
    return mpmath.mpmathify(text.replace("+i", "+1i").replace("i", "j"))


def close(value, expected, digits=30):
    return abs(number(value) - expected) <= abs(expected) * mpmath.mpf(10) ** (1 - digits)


def polygamma(m, z):
    """Reflected on the left, where mpmath would recur for long."""
    if z.real > -100:
        return mpmath.psi(m, z)
    return (-1) ** m * mpmath.psi(m, 1 - z) - cot_derivative(m, z)


def cot_derivative(m, z):
    c = mpmath.cospi(z) / mpmath.sinpi(z)
    return mpmath.pi ** (m + 1) * [c, -1 - c * c, 2 * c * (1 + c * c)][m]


@pytest.mark.parametrize("spin", POINTS)
def test_single_sums_are_polygamma_functions(spin):
    z = point(spin)
    assert close(at_complex(harmonic_sum(1), spin, 30), polygamma(0, z + 1) + mpmath.euler)
    assert close(at_complex(harmonic_sum(3), spin, 30), mpmath.zeta(3) + polygamma(2, z + 1) / 2)
    tail = (polygamma(1, (z + 1) / 2) - polygamma(1, z / 2 + 1)) / 4
    for parity, sign in (("even", 1), ("odd", -1)):
        assert close(
            at_complex(harmonic_sum(-2), spin, 30, continue_from=parity), sign * tail - mpmath.zeta(2) / 2
        )


@pytest.mark.parametrize("spin", POINTS[:5])
def test_the_recurrence_and_products(spin):
    z, x, y = point(spin), harmonic_sum(1, -2), harmonic_sum(-1, 1)
    before = at_complex(harmonic_sum(-2, 1, -2), z - 1, 60, continue_from="odd")
    inner = number(at_complex(x, z, 60))
    assert close(at_complex(harmonic_sum(-2, 1, -2), z, 30), number(before) + inner / z**2)
    assert close(at_complex(x * y, z, 30), inner * number(at_complex(y, z, 40)))


@pytest.mark.parametrize(
    "sums", [binomial_sum(2, 1, 2), omega_sum(1, 3), harmonic_sum(-2, 1) * qscalg.zeta(3) + 1]
)
def test_integers_of_the_parity_are_exact_and_bases_agree(sums):
    for n, parity in ((6, "even"), (7, "odd"), (1500, "even")):
        assert at_complex(sums, n, 40, continue_from=parity) == (sums.at(n).evaluate(40), 0)
    for parity in ("even", "odd"):
        same = at_complex(sums + 0 * harmonic_sum(1), "0.3+i", 40, continue_from=parity)
        assert close(at_complex(sums, "0.3+i", 30, continue_from=parity), number(same))


@pytest.mark.parametrize("twist", [2, 3])
def test_a_formula_its_harmonic_form_and_its_export_agree(twist):
    formula = stored_formula(4, twist=twist)
    value = at_complex(formula, "0.5+2i", 25)
    text = qscalg.parse_expression(qscalg.export(formula.harmonic(), "form"))
    for other in (formula.harmonic(), text):
        assert all(
            close(x, number(y), 25)
            for x, y in zip(at_complex(other, "0.5+2i", 25).gamma, value.gamma, strict=True)
        )
    assert [x.real for x in at_complex(formula, 8, 30).gamma] == [x.evaluate(30) for x in formula.at(8).gamma]


def test_many_points_make_an_array():
    spins = numpy.array([0, 2, 0.25 + 1j, 2.25 + 1j, -0.5])
    table = at_complex_points(stored_formula(3), spins)
    array = numpy.asarray(table)
    assert array.shape == (5, 3)
    assert list(array[0]) == [0, 0, 0]
    assert list(array[1]) == [12, -48, 336]
    assert list(table) == [at_complex(stored_formula(3), z) for z in spins]


def test_theta_delta_and_signs_in_a_file():
    text = qscalg.parse_expression(
        "L F = theta(N-3)*den(N-2)*sign(N+1) + 7*delta(N-2) + S(R(-1),N+1) - S(R(-1),N);"
    )
    for spin, parity, expected in (
        (2, "even", Fraction(20, 3)),
        ("1/2", "even", 0),
        (2, "odd", None),
        (1, "odd", 0.5),
        (3, "even", -1.25),
    ):
        if expected is None:
            with pytest.raises(PoleError, match="column 18"):
                at_complex(text, spin, continue_from=parity)
        else:
            assert complex(at_complex(text, spin, continue_from=parity).constant) == pytest.approx(
                float(expected)
            )


def test_refusals():
    with pytest.raises(PoleError, match=r"pole at the spin -1.*expand"):
        at_complex(stored_formula(2), -1)
    with pytest.raises(PoleError, match="expand"):
        at_complex(qscalg.parse_expression("S[1,n+1]"), -2)
    with pytest.raises(InputError, match="'both'"):
        at_complex(harmonic_sum(1), 1, continue_from="both")
    with pytest.raises(LimitError, match="1e10"):
        at_complex(harmonic_sum(1), "1e10")


def test_plot_against_the_spin(tmp_path):
    qscalg.plot(stored_formula(2), tmp_path / "spin.png", spins=(-2.5, 2))
    assert (tmp_path / "spin.png").read_bytes().startswith(b"\x89PNG")
