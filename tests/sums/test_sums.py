import random
from fractions import Fraction
from math import comb

import pytest

from qscalg import (
    binomial_sum,
    formal_derivative,
    gamma_to_reciprocal,
    harmonic_sum,
    reciprocal_to_gamma,
    to_binomial,
    to_harmonic,
    zeta,
)
from qscalg.errors import InexactError, InputError, LimitError, OutsideClassError
from qscalg.rings.words import compositions

seeds = pytest.mark.parametrize("seed", range(12))


def harmonic(indices, n):
    if not indices:
        return 1
    a, *rest = indices
    return sum(Fraction((-1 if a < 0 else 1) ** k, k ** abs(a)) * harmonic(rest, k) for k in range(1, n + 1))


def binomial(indices, n):
    return sum((-1) ** (n + k) * comb(n, k) * comb(n + k, k) * harmonic(indices, k) for k in range(1, n + 1))


def signed_word(rng):
    return rng.choices([-3, -2, -1, 1, 2, 3], k=rng.randint(1, 3))


@seeds
def test_harmonic_values_and_products(seed):
    rng = random.Random(seed)
    a, b = signed_word(rng), signed_word(rng)
    for n in (0, 1, 2, 7):
        assert (harmonic_sum(*a) * harmonic_sum(*b) + 1).at(n) == harmonic(a, n) * harmonic(b, n) + 1


@pytest.mark.parametrize("word", [*compositions(1), *compositions(4), (2, 1, 3, 1, 2), (1,) * 8])
def test_binomial_values_and_conversions(word):
    value = binomial_sum(*word)
    for n in (0, 1, 2, 5, 6):
        assert value.at(n) == to_harmonic(value).at(n) == binomial(word, n)
    assert to_binomial(to_harmonic(value)) == value


@seeds
def test_binomial_products(seed):
    rng = random.Random(seed)
    a, b = (rng.choice(list(compositions(rng.randint(1, 4)))) for _ in range(2))
    assert ((binomial_sum(*a) + zeta(3)) * binomial_sum(*b)).at(5) == (binomial(a, 5) + zeta(3)) * binomial(
        b, 5
    )


@seeds
def test_the_formal_derivative_is_a_derivation(seed):
    rng = random.Random(seed)
    x, y = (harmonic_sum(*signed_word(rng)) for _ in range(2))
    assert formal_derivative(x * y) == formal_derivative(x) * y + x * formal_derivative(y) != 0 * x


def test_gamma_to_p_and_back(published_reciprocal, six_loops):
    gamma = reciprocal_to_gamma(published_reciprocal)
    for spin, orders in six_loops.items():
        assert [order.at(spin).as_dict() for order in gamma] == orders[:4]
    assert gamma_to_reciprocal(gamma) == published_reciprocal


@pytest.mark.parametrize(
    ("call", "error", "text"),
    [
        (lambda: harmonic_sum(1, 0), InputError, "zero"),
        (lambda: harmonic_sum(1.5), InexactError, "1.5"),
        (lambda: binomial_sum(-1), InputError, "at least 1"),
        (lambda: harmonic_sum(1).at(-1), InputError, "at least 0"),
        (lambda: harmonic_sum(1).at(10**6), LimitError, "5000"),
        (lambda: to_binomial(harmonic_sum(2)), OutsideClassError, "reciprocity"),
        (lambda: to_harmonic(harmonic_sum(2)), InputError, "BinomialSums"),
    ],
)
def test_bad_input(call, error, text):
    with pytest.raises(error, match=text):
        call()
