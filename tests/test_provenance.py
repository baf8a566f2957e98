"""Every result says how it was obtained, and what it says is true of that very object."""

import qscalg
from qscalg import derive, export, from_json, gamma, numerical_gamma, reconstruct, stored_formula


def test_a_stored_formula_says_so_and_a_fresh_one_does_not():
    stored, fresh = stored_formula(2), reconstruct(2, jobs=1)
    for result in (
        stored,
        stored.harmonic(),
        stored.at(4),
        from_json(export(stored, "json"), qscalg.Formula),
    ):
        assert "stored with the package, from a run at 8 loops" in result.provenance
        assert "conjecture" in result.provenance
    assert "stored" not in fresh.provenance
    assert "conjecture" in fresh.provenance


def test_a_derivation_rests_on_no_fit():
    whole, alone = derive(1), derive(1, gamma_only=True)
    for result in (whole, alone, whole.at(2), whole.harmonic(), whole.formula()):
        assert "no fit" in result.provenance
    assert ("gamma alone" in whole.provenance, "gamma alone" in alone.provenance) == (False, True)


def test_one_spin():
    assert "recognised" in gamma(2, 4).provenance
    assert "set to zero" in gamma(2, 4, rational_part=True).provenance
    assert "dictionary" in gamma(2, 2, method="dictionary").provenance
    assert "protected" in gamma(0, 2).provenance == numerical_gamma(0, 2).provenance
    assert "ball arithmetic" in numerical_gamma(2, 2).provenance == qscalg.NumericalGamma.provenance
    assert "estimated" in qscalg.pade(gamma(2, 4), 0.1).provenance
