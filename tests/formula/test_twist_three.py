import json
import re
from fractions import Fraction
from itertools import product
from math import prod

import pytest

from qscalg import OmegaFormula, export, from_json, gamma, omega_sum, reconstruct, stored_formula, to_harmonic
from qscalg.errors import CheckpointError, LimitError


def test_omega_sums_are_what_their_definition_says():
    for word in [(2,), (1, 3), (2, 1, 1), (1, 1, 2, 1)]:
        total = Fraction(0)
        for ks in product(range(1, 6), repeat=len(word)):
            if list(ks) == sorted(ks, reverse=True):
                total += Fraction(1, 2 ** (len(ks) - len(set(ks))) * prod(k**a for k, a in zip(ks, word)))
        assert omega_sum(*word).at(5) == to_harmonic(omega_sum(*word)).at(5) == total
    assert (omega_sum(1, 2) * omega_sum(3)).at(4) == omega_sum(1, 2).at(4) * omega_sum(3).at(4)


def test_the_stored_formula_is_a_fresh_fit(tmp_path):
    fresh = reconstruct(5, twist=3, checkpoint=tmp_path)
    assert fresh == stored_formula(5, twist=3) == from_json(export(fresh, "json"), OmegaFormula)
    assert json.loads((tmp_path / "manifest.json").read_text())["version"] == 2
    with pytest.raises(CheckpointError, match="twist 3, not 2"):
        reconstruct(5, checkpoint=tmp_path)


@pytest.mark.parametrize("spin", [0, 8, 14, 50])
def test_it_equals_the_solver(spin):
    formula = stored_formula(5, twist=3)
    assert formula.at(spin) == formula.harmonic().at(spin) == gamma(spin, 5, twist=3)


def test_every_format_shows_the_argument():
    formula = stored_formula(1, twist=3)
    assert (str(formula), str(formula.harmonic())) == (
        "P(L=3, S) = 8 Omega[1,S/2] g^2",
        "gamma(L=3, S) = 8 S[1,S/2] g^2",
    )
    for result, format in product((formula, formula.harmonic()), ("latex", "mathematica", "form", "json")):
        assert re.search("[SnN]/2", export(result, format))
    assert json.loads(export(formula.harmonic(), "json"))["version"] == 2


def test_six_loops_need_other_sums():
    """No sum of the argument S/2 = 7 has 13 in a denominator."""
    assert [order.rational_part.denominator % 13 == 0 for order in gamma(14, 6, twist=3).gamma] == [
        False
    ] * 5 + [True]
    for call in (reconstruct, stored_formula):
        with pytest.raises(LimitError, match="do not span a sixth"):
            call(6, twist=3)
    with pytest.raises(LimitError, match="twist 2 and 3 only"):
        stored_formula(2, twist=4)
