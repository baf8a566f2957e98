"""Anomalous dimensions of twist-2 operators in planar N=4 SYM, from the quantum spectral curve.

The public interface is this namespace, :mod:`qscalg.algebra` and :mod:`qscalg.errors`. Every other module
is internal and may change.
"""

from qscalg import algebra, errors
from qscalg._support.progress import ProgressPrinter
from qscalg.formats.documents import from_json
from qscalg.formats.export import export
from qscalg.formats.expression import Evaluation, Expression
from qscalg.formats.files import load, read_expression, save
from qscalg.formats.parser import parse_expression
from qscalg.formats.plotting import plot
from qscalg.formats.sympy_export import to_sympy
from qscalg.formula.derivation import Derivation, derive
from qscalg.formula.fit.reconstruction import reconstruct
from qscalg.formula.result import Confirmation, Formula, HarmonicFormula
from qscalg.formula.stored import stored_formula
from qscalg.rings.zeta.value import ZetaValue, zeta
from qscalg.spectrum.exact import gamma
from qscalg.spectrum.numerical import numerical_gamma
from qscalg.spectrum.results import Gamma, NumericalGamma, Solution
from qscalg.spectrum.summation import Estimate, pade, partial_sum
from qscalg.sums.combinations import (
    BinomialSums,
    HarmonicSums,
    binomial_sum,
    formal_derivative,
    gamma_to_reciprocal,
    harmonic_sum,
    reciprocal_to_gamma,
    to_binomial,
    to_harmonic,
)

__version__ = "0.1.0"

__all__ = [
    "BinomialSums",
    "Confirmation",
    "Derivation",
    "Estimate",
    "Evaluation",
    "Expression",
    "Formula",
    "Gamma",
    "HarmonicFormula",
    "HarmonicSums",
    "NumericalGamma",
    "ProgressPrinter",
    "Solution",
    "ZetaValue",
    "algebra",
    "binomial_sum",
    "derive",
    "errors",
    "export",
    "formal_derivative",
    "from_json",
    "gamma",
    "gamma_to_reciprocal",
    "harmonic_sum",
    "load",
    "numerical_gamma",
    "pade",
    "parse_expression",
    "partial_sum",
    "plot",
    "read_expression",
    "reciprocal_to_gamma",
    "reconstruct",
    "save",
    "stored_formula",
    "to_binomial",
    "to_harmonic",
    "to_sympy",
    "zeta",
]
