"""One set of laws, over every public algebra."""

import pickle
import random
from fractions import Fraction
from itertools import combinations_with_replacement

import pytest

from qscalg import binomial_sum, harmonic_sum, omega_sum, zeta
from qscalg.algebra import BaxterQ, Pole, S, Xi, bracket, i, j, ket, periodic, sign, u, xi

GENERATORS = {
    "zeta": [zeta(2), zeta(3), zeta(5, 3)],
    "harmonic": [harmonic_sum(1), harmonic_sum(-2, 1), zeta(3) * harmonic_sum(-1)],
    "binomial": [binomial_sum(1), binomial_sum(2, 1), zeta(3) * binomial_sum(2)],
    "constant": [S, i / (2 * S + 1), bracket(sign / (2 * S + 1 - j))],
    "weight": [j, sign / j, 1 / (S + 1 - j)],
    "ket": [ket(1 / j), sign * ket(1 / (S + 1 - j)), ket() / j],
    "function": [u, xi(1) / (u + i / 2), periodic(1)],
    "omega": [omega_sum(1), omega_sum(1, 3), zeta(3) * omega_sum(2)],
    "part": [Xi((2,)), Pole(Fraction(1, 2), 1), BaxterQ(2)],
}
# A weight and a function of u are in no one algebra.
PAIRS = [
    pair
    for pair in combinations_with_replacement(GENERATORS, 2)
    if not ({"weight", "ket"} & set(pair) and {"function", "part"} & set(pair))
]


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("pair", PAIRS, ids="-".join)
def test_laws(pair, seed):
    rng = random.Random(seed)
    first, second = pair[:: (-1) ** seed]
    generators = rng.sample(GENERATORS[first], 3)
    if first != second:
        generators[1] = rng.choice(GENERATORS[second])
    assert generators[0] * generators[1] + generators[2] == generators[2] - generators[1] * -generators[0]
    x, y, z = (
        Fraction(rng.randint(1, 9), rng.randint(1, 9)) * generator + rng.randint(-2, 2)
        for generator in generators
    )
    assert (x + y) + z == x + (z + y)
    assert (x * y) * z == x * (z * y)
    assert x * (y - z) == x * y - x * z != x * y
    assert x**2 == x * x
    assert x * x**0 == x / 1 == 0 + x == -(0 - x)
    assert x
    assert not x - x
    assert x + y - y - x == 0
    assert hash(x + y - y) == hash(x)
    assert not x * 0
    assert hash(x * y) == hash(y * x)
    assert pickle.loads(pickle.dumps(x * y)) == x * y
