"""What a file means in decimals, at its singular points, and with symbols that are set."""

from fractions import Fraction

import mpmath
import pytest

from qscalg import at_complex, expand, export, parse_expression, stored_formula, zeta
from qscalg.errors import InputError, ParseError, PoleError


def value(text, spin, values=None, **options):
    return complex(at_complex(parse_expression(text, values=values), spin, 14, **options).constant)


@pytest.mark.parametrize("spin", range(5))
@pytest.mark.parametrize(
    "text",
    ["S[-2,1,n] + (-1)^n S[-1,n+1]", "theta(N-3) S[1,N] + delta(N-1)", "S[-2,2n] + (-2)^n", "BS[2,1,n]"],
)
def test_at_an_integer_the_decimals_are_those_of_the_exact_value(text, spin):
    assert value(text, spin) == pytest.approx(float(parse_expression(text).at(spin).constant.evaluate(20)))


def test_a_continuation_that_is_named_is_taken():
    assert value("S[-2,n]", 3, continue_from="even") == pytest.approx(31 / 36 - float(mpmath.zeta(2)))
    assert value("S[-1,n/2]", 2) == -1


@pytest.mark.parametrize("text", ["2.5 S[1,n] - 0.75/(n+1)", "Local a = 2.5*S(R(1),N) - 7.5E-1/(N+1);"])
def test_decimals_need_digits(text):
    assert value(text, 2) == 3.5
    assert "decimals are taken as exact" in parse_expression(text).provenance
    with pytest.raises(ParseError, match=r"column \d+: decimals are not exact.*--digits"):
        parse_expression(text).at(2)


def test_alternating_zeta_values():
    z2, z3, ln2 = map(float, (mpmath.zeta(2), mpmath.zeta(3), mpmath.log(2)))
    known = {"-2,1": z3 / 8, "-1": -ln2, "-1,-1": (ln2**2 - z2) / 2, "-1,1,1": -(ln2**3) / 6}
    for indices, expected in known.items():
        assert value(f"MZV[{indices}]", 2) == pytest.approx(expected, rel=1e-13)
    with pytest.raises(ParseError, match="--digits"):
        parse_expression("MZV[-2,1]").at(2)
    with pytest.raises(ParseError, match="no first index 1"):
        parse_expression("MZV[1,-2]")


def test_forms_own_zeta_values():
    assert parse_expression("Local a = mzv_(2,1) + S(R(1),N);").at(2).constant == zeta(3) + Fraction(3, 2)


def test_a_symbol_is_set_to_a_formula():
    text = "Local a = w*S(R(1),N) + w^2;"
    assert parse_expression(text, values={"w": "1/(N+1)"}).at(2).constant == Fraction(11, 18)
    assert parse_expression("S[1,m]/m", values={"m": "n"}).at(2).constant == Fraction(3, 4)
    assert parse_expression("S[1,j-2] + j", values={"j": "n+2"}).at(2).constant == Fraction(11, 2)
    for values, message in [
        ({"w": "w+1"}, "formula itself"),
        ({"w": "1+"}, "value of w"),
        ({"w": "x"}, "'x'"),
    ]:
        with pytest.raises(InputError, match=message):
            parse_expression(text, values=values)
    with pytest.raises(InputError, match="unknown symbol 'N'"):
        parse_expression("N S[1,m]", values={"m": "n"})


def test_a_removable_singularity_has_its_limit():
    z2 = float(mpmath.zeta(2))
    assert value("(S[1,n] - 1)/(n - 1)", 1) == pytest.approx(z2 - 1, rel=1e-13)
    assert value("(S[1,n] - 1)/(n - 1) + delta(n - 1)", 1) == pytest.approx(z2, rel=1e-13)
    assert value("S[1,n] + 1/(n + 1)", -1) == 0
    assert value("(S[1,n] - z2 n)/n^2", 0) == pytest.approx(-float(mpmath.zeta(3)), rel=1e-13)
    with pytest.raises(PoleError, match="--digits"):
        parse_expression("(S[1,n] - 1)/(n - 1)").at(1)
    with pytest.raises(PoleError, match="so has the whole"):
        value("(S[1,n] - 1)/(n - 1)^2", 1)


def test_a_file_is_expanded():
    series = expand(parse_expression("a = 8 S[1,n];"), -1, 1)
    assert [(x.power, x.value) for x in series.terms] == [(-1, -8), (1, 8 * zeta(2))]
    for formula in (stored_formula(2).harmonic(), stored_formula(2, twist=3).harmonic()):
        assert expand(parse_expression(export(formula, "form")), 0, 2).terms == expand(formula, 0, 2).terms
    with pytest.raises(InputError, match="n plus an integer"):
        expand(parse_expression("S[1,2n]"), 0, 1)


@pytest.mark.parametrize(("around", "near"), [(0, 0.001), (-2, -2.001), ("infinity", 1000)])
def test_the_expansion_of_a_file_approaches_its_value(around, near):
    text = parse_expression("0.5 S[1,n+1] S[2,n]/(n+2) + (-1)^n S[-2,1,n-1] - n/(n^2 + 1)")
    small, log = (1 / near, mpmath.log(near) + mpmath.euler) if near > 1 else (near - around, 0)
    total = sum(float(x.value) * small**x.power * log**x.log for x in expand(text, around, 3, 16).terms)
    assert abs(total - float(at_complex(text, near, 20).constant)) < 1e-9 + 1e-13 * abs(total)


@pytest.mark.parametrize(
    ("text", "source", "message"),
    [
        ("a = 3*S[R[1],N]\n+ 1;", "a.m", "ends a statement"),
        ("{S[R[2],N] -> 1/w}", "a.m", "rules are not read"),
        ("L a = S(R(2),N) -> 1;", "a.frm", "rules are not read"),
        ('(* a comment *)\nNotebook[{Cell["a = 1"]}]', "a.nb", "Put"),
        ("Local a = 2/S + N*S;", "a.frm", "--set S="),
        ("a = 1.2.3", "a.m", "two numbers"),
    ],
)
def test_a_refusal_names_its_true_reason(text, source, message):
    with pytest.raises(ParseError, match=message):
        parse_expression(text, source=source)


def test_index_lists_do_not_make_a_mathematica_file_form():
    assert parse_expression("a = S[R[1],N]/2^2^2;", source="a.m").at(2).constant == Fraction(3, 32)
