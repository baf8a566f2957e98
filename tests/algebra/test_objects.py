"""Parts, words and sums as objects that one computes with, and what they show when printed."""

import operator
import random
from fractions import Fraction
from itertools import product

import pytest
import sympy

import qscalg
from qscalg import binomial_sum, export, harmonic_sum, omega_sum, to_sympy, zeta
from qscalg.algebra import (
    B_S,
    F_S,
    BaxterQ,
    Constant,
    Function,
    Ket,
    LaurentSeries,
    Periodic,
    Pole,
    Psi,
    Q,
    QSum,
    S,
    Term,
    Weight,
    Word,
    Xi,
    bracket,
    derivative,
    differences,
    evaluate,
    i,
    j,
    ket,
    laurent,
    nabla,
    periodic,
    q_sum,
    shift,
    sign,
    specialise,
    terms,
    u,
    xi,
)
from qscalg.errors import InputError, PoleError

PARTS = [
    (BaxterQ(S - 1), Q(S - 1)),
    (QSum([1 / j, sign / j]), q_sum(1 / j, sign / j)),
    (QSum(Word()), Q(S)),
    (QSum([1 / (j - 1) + j]), q_sum(1 / (j - 1) + j, lower=2)),
    (Pole(Fraction(1, 2), 2), (u - i / 2) ** -2),
    (Xi([2, 1]), xi(2, 1)),
    (Periodic(2, True), periodic(2, half_shift=True)),
    (Term(3, BaxterQ(2), Xi((1,)), Periodic(0, False)), 3 * Q(2) * xi(1)),
]


@pytest.mark.parametrize(("part", "f"), PARTS, ids=lambda x: type(x).__name__)
def test_a_part_is_its_function(part, f):
    assert part == f == part
    assert hash(part) == hash(f)
    for operation in (
        B_S,
        F_S,
        Psi,
        nabla,
        shift,
        derivative,
        terms,
        operator.neg,
        lambda x: x**1,
        lambda x: specialise(x, 4),
    ):
        assert operation(part) == operation(f)
    assert (laurent(part, 1, 1), evaluate(part, 1, 4)) == (laurent(f, 1, 1), evaluate(f, 1, 4))
    for other, operation in product(
        (2, S, u, zeta(3), harmonic_sum(1), Xi((1,))), (operator.add, operator.sub, operator.mul)
    ):
        assert (operation(part, other), operation(other, part)) == (operation(f, other), operation(other, f))
    assert part / (u + i / 2) == f / (u + i / 2)


def random_function(rng):
    weights = [1 / j, sign / j, j, 1 / (S + 1 - j), sign / (2 * S + 1 - j), 1 / (j + 2), S, j**2]
    f = q_sum(*rng.choices(weights, k=rng.randint(1, 2))) + Q(S + rng.randint(-3, 1))
    operations = [
        lambda x: u * x,
        lambda x: u**3 * x,
        shift,
        lambda x: x / (u - i / 2),
        Psi,
        lambda x: x / (S - 4) * (S - 4),
    ]
    return rng.choice(operations)(f)


@pytest.mark.parametrize("seed", range(12))
def test_terms_and_sympy_agree_with_the_function(seed):
    f = random_function(random.Random(seed))
    assert sum(terms(f)) == f
    formula = to_sympy(f)
    for spin in (2, 4, 6):
        value = formula.subs("S", spin)
        if value is sympy.nan:
            with pytest.raises(PoleError):
                specialise(f, spin)
        else:
            assert sympy.expand((value - to_sympy(specialise(f, spin))).subs("u", 3)) == 0


def test_words_are_sequences():
    word = Word(1 / j, sign) + Word(2)
    assert (len(word), word[0], word[-1], word[1:], word.index(sign)) == (3, 1 / j, 2, Word(sign, 2), 1)
    assert Word(*reversed(word)) == word[::-1]


@pytest.mark.parametrize(
    "make",
    [
        lambda: Xi((0,)),
        lambda: Xi("12"),
        lambda: Xi({1, 2}),
        lambda: BaxterQ(2 * S),
        lambda: Pole(1, 1),
        lambda: Pole(Fraction(1, 2), -1),
        lambda: Periodic(-1, True),
        lambda: Periodic(1, "yes"),
        lambda: QSum([u]),
        lambda: QSum([1, 1 / (j - 2)]),
        lambda: Term(1, u, Xi(()), Periodic(0, False)),
        lambda: Constant(u),
        lambda: Function([1]),
        lambda: Weight(0.5),
        lambda: Ket("j"),
        lambda: LaurentSeries(0, 1, ()),
        lambda: LaurentSeries(1, 1, [(2, 1)]),
        lambda: qscalg.ZetaValue([1]),
        lambda: qscalg.HarmonicSums([((), (0,), 1)]),
        lambda: qscalg.Gamma(2, [0.5], ""),
        lambda: qscalg.NumberField((1, 0, 1), 0),
    ],
)
def test_no_broken_object_can_be_made(make):
    with pytest.raises(InputError):
        make()


def test_constructors_convert_and_freeze():
    indices = [1, 2]
    part = Xi(indices)
    indices.append(3)
    assert part.indices == (1, 2)
    assert Constant(3) + 1 == Function(4) == Weight(4) == Ket(4) == qscalg.ZetaValue(4)
    assert qscalg.ZetaValue([([(2, 1)], 2), ([(3,)], -1)]) == zeta(3)
    assert qscalg.BinomialSums([((), [2, 1], 1)]) == binomial_sum(2, 1)
    assert hash(qscalg.Gamma(2, [12], "")) == hash(qscalg.gamma(2, 1))


def test_equal_objects_of_every_class_are_one_key():
    one = [
        1,
        Fraction(1),
        zeta(),
        harmonic_sum(),
        binomial_sum(),
        omega_sum(),
        Constant(1),
        Weight(1),
        ket(),
        Q(0),
        Xi(()),
    ]
    s = [harmonic_sum(1), binomial_sum(1) / 2, omega_sum(1), bracket(1 / j), qscalg.derive(1).gamma[0] / 8]
    s += [kind(harmonic_sum(1)) for kind in (Weight, Ket, Function)]
    others = [0, zeta(3), ket(1 / j), 1 / (j - 2), u, Word(1), "1", None]
    for group in (one, s):
        assert len(set(group)) == 1
        assert all(x == y for x, y in product(group, group))
        assert not any(x == y or y == x for x, y in product(group, others))
    assert sum(x == y for x, y in product(others, others)) == len(others)
    assert harmonic_sum(1) - harmonic_sum(1) == 0 == binomial_sum(2) - binomial_sum(2)
    assert qscalg.derive(2).gamma == qscalg.stored_formula(2).harmonic().gamma
    assert Constant(harmonic_sum(-2, 1, -1, 3)).as_harmonic_sums().terms == harmonic_sum(-2, 1, -1, 3).terms


def test_a_skipped_pole_is_shown():
    (term,) = (t.rational for t in terms(u * q_sum(1 / j)) if "j - 1" in str(t.rational))
    assert str(term) == "<Q|(1/(j - 1) if j != 1)>"
    assert export(term, "mathematica") == "(QSum[{If[j == 1, 0, 1/(j - 1)]},n,u])"
    assert (u**3 * q_sum(1 / (2 * S + 1 - j))).valid_from >= 4


def test_every_format_says_from_which_spin_a_formula_holds():
    derivation = qscalg.derive(2)
    for value in (derivation.q3[1], derivation.q3):
        assert all("for S >= 4" in export(value, form) for form in ("text", "latex", "mathematica", "form"))
    assert r"S \ge 4" in derivation.q3[1]._repr_latex_()
    assert to_sympy(derivation.q3[1]).subs("S", 2) == to_sympy(specialise(derivation.q3[1], 2))


def test_the_strict_comparison():
    f = F_S(Q(S - 3))
    assert not differences(f, f + 0)
    assert differences(B_S(f), Q(S - 3)).in_formula is False
    assert differences(u * (S - 2) / (S - 2), u).spins == (2,)
    assert differences(j, 1).in_formula


@pytest.mark.parametrize(
    ("value", "text"),
    [
        ((S - 1) * (S + 2) / 2, "(S - 1)(S + 2)/2"),
        (1 / (2 * S + 1) - 1 / (2 * S + 3), "2/((2 S + 1)(2 S + 3))"),
        ((S**2 + S) * (harmonic_sum(1) - zeta(3)), "S (S + 1)(S[1] - z3)"),
        ((S**2 + 1) * (1 - S) * Q(), "-(S - 1)(S^2 + 1) Q(S)"),
    ],
    ids=lambda x: x if isinstance(x, str) else "",
)
def test_coefficients_are_factored(value, text):
    assert str(value) == text


@pytest.mark.parametrize("seed", range(8))
def test_a_printed_constant_has_its_value(seed):
    rng = random.Random(seed)
    factors = [
        S,
        S + 1,
        1 / (2 * S + 1),
        S**2 + 3,
        1 / (S + 2) ** 2,
        Fraction(-3, 4),
        zeta(3),
        harmonic_sum(1),
        harmonic_sum(-2),
    ]
    x = sum(rng.choice(factors) * rng.choice(factors) * rng.choice(factors) for _ in range(seed + 1)) * (
        S - 1
    )
    for form in ("text", "mathematica", "form"):
        assert qscalg.parse_expression(export(x, form)).at(4).constant == x.at(4)


def test_values_where_only_single_terms_have_poles():
    assert evaluate(shift(xi(2)), -i / 2) == evaluate(shift(xi(2), 2), -1.5j) == evaluate(xi(2), i / 2)
    assert evaluate(u * periodic(1), 0) == (1, 0)
    assert evaluate(u**3 * periodic(2), 0) == (0, 0)
    assert evaluate(shift(xi(2, 1) * Q(4), 3), -2.5j, digits=60) == evaluate(xi(2, 1) * Q(4), 0.5j, digits=60)
    for f in (u * periodic(2), u * periodic(1) + periodic(1) / 10**300):
        with pytest.raises(PoleError, match="pole at u = 0"):
            evaluate(f, 0)


@pytest.mark.parametrize("weight", [1 / (j + 14), sign / (S + 15 - j) ** 2], ids=str)
def test_a_far_pole_outside_the_range_needs_no_small_spins(weight):
    for inner in (1 / j, 1 / (S + 1 - j), 1 / (2 * S + 1 - j)):
        f = q_sum(inner, weight)
        for spin in range(2, 22, 2):
            w, v = ([x.at(k).at(spin) for k in range(1, spin + 1)] for x in (inner, weight))
            assert specialise(f, spin) == sum(Q(spin - k - 1) * w[k] * sum(v[:k]) for k in range(spin))


def test_long_work_reports_progress():
    stages = set()
    q_sum(1 / (j - 9), lower=10, progress=lambda stage, *_: stages.add(stage))
    assert "small spins" in stages


def test_series_export_whole():
    derivation = qscalg.derive(2)
    assert export(derivation.a3, "mathematica") == "(-n*(n + 1) - 2*(3*n + 1)*(n + 2)*S[1,n]*g^2)"
    assert export(qscalg.gamma(2, 2).gamma) == "12 g^2 - 48 g^4"
    assert qscalg.from_json(export(derivation.q1, "json"), tuple) == derivation.q1
    with pytest.raises(InputError, match="at which power of g"):
        export(derivation.q1[1:], "form")


def test_messages_name_the_cause():
    with pytest.raises(InputError, match="gamma_only"):
        qscalg.derive(2, gamma_only=True).c(1, 1)
    with pytest.raises(InputError, match="holds S"):
        evaluate(xi(2), S * i)
