"""The paper's class of functions, in its variable u and with its signs, at symbolic or integer spin."""

from qscalg._support.complex_value import ComplexValue
from qscalg.algebra.comparison import Differences, differences
from qscalg.algebra.constants import Constant, S, i
from qscalg.algebra.decomposition import BaxterQ, Periodic, Pole, QSum, Term, Xi, terms
from qscalg.algebra.evaluation import evaluate
from qscalg.algebra.expansion import LaurentSeries, laurent
from qscalg.algebra.function import Function, Part, u
from qscalg.algebra.generators import Q, Qn, periodic, q_sum, qn_sum, xi
from qscalg.algebra.nested import Ket, bracket, ket
from qscalg.algebra.operators import (
    B_S,
    F_S,
    Z_S,
    Psi,
    derivative,
    fixed_spin_solution,
    nabla,
    partial_fraction,
    shift,
    specialise,
    spin_shift,
    times_u,
)
from qscalg.algebra.weights import Weight, Word, j, sign

__all__ = [
    "B_S",
    "F_S",
    "Z_S",
    "BaxterQ",
    "ComplexValue",
    "Constant",
    "Differences",
    "Function",
    "Ket",
    "LaurentSeries",
    "Part",
    "Periodic",
    "Pole",
    "Psi",
    "Q",
    "QSum",
    "Qn",
    "S",
    "Term",
    "Weight",
    "Word",
    "Xi",
    "bracket",
    "derivative",
    "differences",
    "evaluate",
    "fixed_spin_solution",
    "i",
    "j",
    "ket",
    "laurent",
    "nabla",
    "partial_fraction",
    "periodic",
    "q_sum",
    "qn_sum",
    "shift",
    "sign",
    "specialise",
    "spin_shift",
    "terms",
    "times_u",
    "u",
    "xi",
]
