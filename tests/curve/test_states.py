from decimal import Decimal
from math import comb, gcd

import mpmath
import pytest

from qscalg import State, gamma, numerical_gamma, states
from qscalg.curve.states import chosen_state, count_states
from qscalg.errors import InexactError, InputError, LimitError

SECTORS = [(L, S) for L in range(2, 9) for S in range(2, 11 - L) if L > 2 or S % 2 == 0]


def cyclic_words(twist, spin):
    """The ways to put S derivatives on L fields in a trace, by Burnside's lemma."""
    fixed = ((twist // gcd(k, twist), gcd(k, twist)) for k in range(twist))
    return (
        sum(comb(spin // turns + size - 1, size - 1) for turns, size in fixed if spin % turns == 0) // twist
    )


@pytest.mark.parametrize(("twist", "spin"), [*SECTORS, (20, 20), (12, 30)])
def test_the_states_are_the_cyclic_words_that_are_no_descendants(twist, spin):
    assert count_states(twist, spin) == cyclic_words(twist, spin) - cyclic_words(twist, spin - 1)
    assert (twist, spin) not in SECTORS or len(states(twist, spin)) == count_states(twist, spin)


@pytest.mark.parametrize("twist", range(3, 11))
def test_the_default_is_the_lowest_of_the_list(twist):
    for spin in range(2, 14 - twist):
        listed = states(twist, spin)
        assert list(listed.one_loop) == sorted(listed.one_loop)
        assert chosen_state(spin, twist) == listed[0]
        assert {state.partner for state in listed} == set(listed)


@pytest.mark.parametrize("modes", [(6,), (3, 0), (0, 2, 0), (1, 1, 1, 0, 0), (21, *[0] * 19), (30, 30)])
def test_roots_and_polynomial_solve_the_bethe_equations(modes):
    state = State(len(modes) + 1, sum(modes), modes)
    with mpmath.workdps(120):
        roots = [mpmath.mpf(str(u)) for u in state.bethe_roots(100)]
        for u in roots:
            scattering = -mpmath.fprod((u - v - 1j) / (u - v + 1j) for v in roots)
            assert abs(((u + 0.5j) / (u - 0.5j)) ** state.twist - scattering) < 1e-95
        assert roots == sorted(roots, reverse=True)
        coefficients = [mpmath.mpf(str(c)) for c in state.baxter_polynomial(100)]
        at_i = mpmath.fsum(c * 1j ** (k % 4) for k, c in enumerate(coefficients))
        assert abs(at_i / mpmath.fprod(1j - u for u in roots) - 1) < 1e-80


def test_two_magnons():
    """One loop is 16 sin^2(pi n / (L + 1)), the result of Beisert, arXiv:hep-th/0211032."""
    with mpmath.workdps(30):
        expected = [
            Decimal(mpmath.nstr(16 * mpmath.sinpi(mpmath.mpf(n) / 21) ** 2, 15)) for n in range(1, 11)
        ]
    assert list(states(20, 2).one_loop) == expected


def test_spin_zero():
    assert list(states(4, 0)) == [State(4, 0, (0, 0, 0))]
    assert gamma(0, 2, twist=4).gamma == (0, 0) == numerical_gamma(0, 2, twist=4).gamma


def test_a_state_freezes_its_modes():
    modes = [1, 1]
    state = State(3, 2, modes)
    modes.append(0)
    assert {state} == {State(3, 2, (1, 1))}


@pytest.mark.parametrize(
    ("call", "error", "text"),
    [
        (lambda: State(4, 2, (1, 1, 0)), InputError, "momentum is not zero.*2 states: 1,0,1; 0,2,0"),
        (lambda: State(4, 2, (1, 1)), InputError, "needs 3 of them"),
        (lambda: State(4, 4, (1, 0, 1)), InputError, "add up to 2"),
        (lambda: State(9, 8, (8, *[0] * 7)), InputError, "715 states, such as 4,0,0,0,0,0,0,4"),
        (lambda: State(3, 2, (3, -1)), InputError, "at least 0"),
        (lambda: State(3, 2, "11"), InputError, "list of 2 integers"),
        (lambda: State(3.0, 2, (1, 1)), InexactError, "twist"),
        (lambda: states(5, 1), InputError, "no state of spin 1.*0, 2, 3"),
        (lambda: states(2, 3), InputError, "even spin"),
        (lambda: states(1, 2), InputError, "at least 2"),
        (lambda: states(33, 2), LimitError, "32"),
        (lambda: states(3, 201), LimitError, "200"),
        (lambda: states(20, 20), LimitError, f"{cyclic_words(20, 20) - cyclic_words(20, 19)} states"),
        (lambda: State(2, 1000, (1000,)).bethe_roots(), LimitError, "200"),
        (lambda: gamma(State(3, 2, (1, 1)), 2, twist=4), InputError, "twist 3, not 4"),
        (lambda: gamma(2, 12, twist=3), LimitError, "ask for 11"),
        (lambda: gamma(10, 2, twist=10), LimitError, "degree above the limit of 16"),
    ],
)
def test_bad_requests(call, error, text):
    with pytest.raises(error, match=text):
        call()
