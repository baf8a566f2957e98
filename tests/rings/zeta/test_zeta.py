import json
import random
import re
from decimal import Decimal
from fractions import Fraction
from math import factorial

import mpmath
import pytest

from qscalg import parse_expression, zeta
from qscalg.errors import InexactError, InputError, LimitError
from qscalg.rings import balls
from qscalg.rings.words import compositions, index_stuffle, no_merge, stuffle
from qscalg.rings.zeta import generators, reduction, relations, single_valued
from qscalg.rings.zeta.numerics import binary
from qscalg.rings.zeta.value import ball_of, polynomial_of, zeta_value


def random_indices(rng, weight):
    return rng.choice([word for word in compositions(weight) if word[0] > 1])


def test_dimensions_follow_zagier():
    expected = [1, 0, 1]
    while len(expected) <= 23:
        expected.append(expected[-2] + expected[-3])
    assert [len(reduction.basis(weight)) for weight in range(24)] == expected


@pytest.mark.parametrize("weights", [range(8, 20), pytest.param(range(20, 24), marks=pytest.mark.slow)])
def test_the_stored_generators_are_those_of_a_fresh_search(weights):
    for weight in weights:
        assert generators.search(weight) == [word for word in reduction.generators(weight) if word[1:]]


def test_divergent_words_obey_the_shuffle_product():
    def value(word):
        return zeta_value(reduction.polynomial(reduction.shuffled("".join(word)), len(word)))

    for a, b in [("1", "001"), ("10", "0110"), ("110", "0100"), ("011", "10010")]:
        product = stuffle({tuple(a): 1}, {tuple(b): 1}, no_merge)
        assert sum(int(c) * value(word) for word, c in product.items()) == value(a) * value(b)
    assert value("10") == -zeta(2)


@pytest.mark.parametrize("weight", [3, 6, 9, 11])
def test_sum_theorem(weight):
    for depth in range(1, weight):
        words = [word for word in compositions(weight) if word[0] > 1 and len(word) == depth]
        assert sum(zeta(*word) for word in words) == zeta(weight)


@pytest.mark.parametrize("n", [1, 2, 3, 4])
def test_closed_forms(n):
    pi_squared = 6 * zeta(2)
    assert zeta(*[2] * 2 * n) == pi_squared ** (2 * n) / factorial(4 * n + 1)
    assert zeta(*[3, 1] * n) == 2 * pi_squared ** (2 * n) / factorial(4 * n + 2)
    assert zeta(*[2, 1] * n) == zeta(*[3] * n)


@pytest.mark.parametrize(("left", "right"), [(2, 3), (4, 5), (3, 8), (6, 7), (5, 10), (8, 9)])
def test_both_products_hold(left, right):
    """The reduction uses neither the stuffle nor the shuffle relations, so they check it."""
    rng = random.Random(left)
    a, b = random_indices(rng, left), random_indices(rng, right)
    if left + right > 13:
        a, b = (left - 2, 2), (right - 3, 3)
    product = zeta(*a) * zeta(*b)
    assert sum(int(c) * zeta(*word) for word, c in index_stuffle(a, b).items()) == product
    shuffled = stuffle({tuple(binary(a)): 1}, {tuple(binary(b)): 1}, no_merge)
    words = {tuple(len(run) + 1 for run in "".join(word).split("1")[:-1]): c for word, c in shuffled.items()}
    assert sum(int(c) * zeta(*word) for word, c in words.items()) == product


# From zetamult in PARI/GP 2.15, rounded to 30 digits.
PARI = {
    (5, 3): "3.77076729848475440113047822937e-2",
    (2, 1, 4): "5.84210099342196636745312091768e-1",
    (3, 5, 3): "2.63007258764746734524847638164e-3",
    (6, 4, 1, 1): "2.66293534581979000607148215127e-6",
    (2, 3, 1, 2, 5): "1.28344732752037110274625599575e-3",
    (4, 1, 3, 3, 2, 2): "2.61408302539849720128738909803e-7",
    (7, 3, 5, 2): "1.04814222447343488989748515298e-7",
    (3, 2, 2, 1, 4, 2, 3): "1.18002713700243173793672468231e-7",
}


@pytest.mark.parametrize("indices", PARI)
def test_values_agree_with_pari(indices):
    assert zeta(*indices).evaluate(30) == Decimal(PARI[indices])


def test_values_agree_with_mpmath():
    with mpmath.workdps(60):
        assert mpmath.almosteq(
            mpmath.mpf(str((zeta(2, 1) - zeta(4)).evaluate(55))), mpmath.zeta(3) - mpmath.zeta(4), 1e-54
        )
    assert float(zeta(2)) == pytest.approx(mpmath.pi**2 / 6)


def test_single_valued_dimensions():
    """F. Brown, arXiv:1309.5309."""
    counts = [len(single_valued.single_valued_basis(weight)) for weight in range(1, 18)]
    assert counts == [0, 0, 1, 0, 1, 1, 1, 1, 2, 2, 3, 3, 5, 5, 8, 8, 13]


def test_the_first_single_valued_combination():
    """Brown's zeta_sv(3,5,3) over -2, less its product of single zeta values."""
    assert str(-zeta(3, 5, 3) + zeta(3) * zeta(5, 3)) == "Z11_2"
    assert "Z11" not in str(zeta(3, 5, 3))


@pytest.mark.parametrize("name", ["Z11_2", "Z13_2", "Z13_3", "Z15_2", "Z15_3", "Z15_4"])
def test_the_published_single_valued_combinations(name, data):
    text = json.loads((data / "single_valued.json").read_text())["definitions"][name]
    in_our_order = re.sub(r"z([\d_]+)", lambda m: "z" + "_".join(m[1].split("_")[::-1]), text)
    value = parse_expression(in_our_order).at(0).constant
    assert single_valued.single_valued(polynomial_of(value)) is not None
    if name != "Z15_4":  # ours is another choice, and has another name
        assert str(value) == name
        assert parse_expression(name).at(0).constant == value


def test_relations_are_found_only_with_digits_to_spare():
    value = Fraction(1234567, 5) * (zeta(3, 5, 3) - zeta(3) * zeta(5, 3)) - 9876543 * zeta(11)
    with balls.precision(900):
        assert zeta_value(relations.recognise(ball_of(value, 900), 11, 900)) == value
        assert relations.recognise(ball_of((zeta(2) * zeta(9)), 900), 11, 900) is None
    with balls.precision(200):
        assert relations.recognise(ball_of(value, 200), 11, 200) is None


def test_names():
    assert (zeta(5, 3) * zeta(3) + zeta(5) * zeta(3) ** 2 / 2).as_dict() == {
        "z3^2*z5": Fraction(1, 2),
        "z3*z5_3": 1,
    }
    assert zeta() == 1
    assert (zeta(3) + 7).rational_part == 7


@pytest.mark.parametrize(
    ("call", "error", "text"),
    [
        (lambda: zeta(1, 2), InputError, "diverges"),
        (lambda: zeta(2, 0), InputError, "at least 1"),
        (lambda: zeta(2.0), InexactError, "2.0"),
        (lambda: zeta(22, 2), LimitError, "weight 24"),
        (lambda: zeta(3) * 0.5, InexactError, "0.5"),
        (lambda: zeta(3) ** -1, InputError, "at least 0"),
        (lambda: zeta(3).evaluate(0), InputError, "digits"),
    ],
)
def test_bad_input(call, error, text):
    with pytest.raises(error, match=text):
        call()
