from fractions import Fraction
from math import comb

import pytest

from qscalg import Derivation, derive, gamma, load, save, stored_formula
from qscalg.algebra import Function, Q, i, shift, specialise, u
from qscalg.errors import InputError, LimitError, PoleError


@pytest.fixture(scope="module", params=[3, pytest.param(4, marks=pytest.mark.slow)])
def derivation(request):
    return derive(request.param)


def test_published_values(derivation, six_loops):
    for spin, orders in six_loops.items():
        assert [order.as_dict() for order in derivation.at(spin).gamma] == orders[: derivation.loops]


@pytest.mark.parametrize("spin", [0, 2, 4, 100])
def test_the_normal_form_route_agrees(derivation, spin):
    solution = gamma(spin, derivation.loops)
    assert derivation.at(spin) == solution
    if spin:
        assert tuple(specialise(order, spin) for order in derivation.a3) == solution.a3
        for (a, k), orders in solution.coefficients:
            assert tuple(specialise(order, spin) for order in derivation.c(a, k)) == orders


def test_the_papers_formula_comes_out_with_no_fit(derivation, published_reciprocal):
    formula = derivation.formula()
    assert formula.reciprocal == published_reciprocal[: derivation.loops]
    assert formula.confirmation.method == "algebraic"


def test_saving_and_loading(derivation, tmp_path):
    save(derivation, tmp_path / "solution.json")
    copy = load(tmp_path / "solution.json", Derivation)
    assert copy == derivation
    assert specialise(copy.q4[-1], 2) == specialise(derivation.q4[-1], 2)
    assert copy.at(8) == derivation.at(8)


class InG:
    """A series in g^2 of functions of u. The test below shares no code with the solver's equations."""

    def __init__(self, orders):
        self.orders = [Function() + order for order in orders]

    def __add__(self, other):
        return InG(x + y for x, y in zip(self.orders, other.orders))

    def __sub__(self, other):
        return InG(x - y for x, y in zip(self.orders, other.orders))

    def __mul__(self, other):
        count = min(len(self.orders), len(other.orders))
        return InG(sum(self.orders[m] * other.orders[n - m] for m in range(n + 1)) for n in range(count))

    def inverse(self):
        orders = [1 / self.orders[0]]
        for n in range(1, len(self.orders)):
            orders.append(-orders[0] * sum(self.orders[n - m] * orders[m] for m in range(n)))
        return InG(orders)

    def shifted(self, steps):
        return InG(shift(order, steps) for order in self.orders)


def factors(derivation, t, at):
    """y^2 / p2^2 and the r_a at t, from the ansatz as docs/theory/curve.rst gives it."""
    count = derivation.loops

    def padded(orders):
        return InG([*map(at, orders), *[0] * count][:count])

    small = InG(
        [0, *((-1) ** n * Fraction(comb(2 * n - 2, n - 1), n) * t ** (1 - 2 * n) for n in range(1, count))]
    )
    p = {1: padded([]), 2: padded([t**0]), 3: padded(derivation.a3) * padded([t]), 4: padded([t**2])}
    for (a, k), orders in derivation.coefficients:
        term = padded(orders)
        for _ in range(k):
            term *= small
        p[a] += term
    inverse, y = p[2].inverse(), padded([t]) - small
    return y * y * inverse * inverse, p[1] * inverse, p[3] * inverse, p[4] * inverse


def residuals(derivation, at):
    q1, q3, q4, r2 = (InG(map(at, x)) for x in (derivation.q1, derivation.q3, derivation.q4, derivation.r2))
    plus, minus = (factors(derivation, -i * u + Fraction(side, 2), at) for side in (1, -1))

    def second_order(q):
        return plus[0] * (q.shifted(1) - q) + minus[0] * (q.shifted(-1) - q)

    def jump(factor):
        return factor(*plus[1:]) - factor(*minus[1:])

    first = second_order(q1) + jump(lambda r1, r3, r4: r3 - r1 * r4) * q1
    yield first + jump(lambda r1, r3, r4: r1 + r1) * q3 - jump(lambda r1, r3, r4: r1 * r1) * q4
    yield q3.shifted(1) - q3 - plus[3] * (q1.shifted(1) - q1) - plus[1] * (q4.shifted(1) - q4)
    last = second_order(q4) + jump(lambda r1, r3, r4: r3 + r1 * r4) * q4
    yield last - jump(lambda r1, r3, r4: r4 + r4) * q3 + jump(lambda r1, r3, r4: r4 * r4) * q1
    yield minus[1] * q4 + minus[3] * q1 - q3 - r2


@pytest.mark.parametrize("spin", [2, 4, 20])
def test_each_order_solves_its_equation_at_an_integer_spin(derivation, spin):
    for residual in residuals(derivation, lambda x: specialise(x, spin)):
        assert residual.orders == [0] * derivation.loops


@pytest.mark.slow
def test_each_order_solves_its_equation_at_symbolic_spin():
    solution = derive(3)
    assert solution.q1[0] * Q(0) != 0
    for residual in residuals(solution, lambda x: x):
        assert residual.orders == [0] * 3


@pytest.mark.slow
def test_five_loops_equal_the_fitted_formula():
    assert derive(5, gamma_only=True).formula() == stored_formula(5)


def test_gamma_alone():
    short = derive(2, gamma_only=True)
    assert (short.gamma, short.q1, short.coefficients) == (derive(2).gamma, (), ())


def test_bad_requests():
    with pytest.raises(LimitError, match="limited to"):
        derive(6)
    with pytest.raises(InputError, match="odd"):
        derive(1).at(3)
    with pytest.raises(PoleError, match="S = 0"):
        specialise(derive(1).q1[0], 0)
