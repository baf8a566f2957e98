"""Solve the curve exactly at one even spin."""

from typing import Literal, TypeVar

from qscalg._support import arguments
from qscalg._support.computation import computation
from qscalg._support.progress import Progress, silent
from qscalg.calculus.baxter import TwistTwo
from qscalg.curve.iteration import Expansion, iterate, zeta_weight
from qscalg.curve.routes.dictionary import DictionaryRoute
from qscalg.curve.routes.normal import NormalRoute
from qscalg.curve.routes.ordered_product import RationalProduct, WordProduct
from qscalg.errors import InputError, LimitError
from qscalg.rings.rationals import RationalSpace
from qscalg.rings.space import DenseSpace
from qscalg.rings.zeta.adjoined import ZetaSpace
from qscalg.rings.zeta.reduction import BY_TABLES, SPARE_DIGITS, Monomial, ZetaPolynomial
from qscalg.rings.zeta.value import ZetaValue, zeta_value
from qscalg.spectrum.recognition import with_higher_weights
from qscalg.spectrum.results import PROTECTED, Solution

E = TypeVar("E")
V = TypeVar("V")

MAX_LOOPS = 12
MAX_RATIONAL_LOOPS = 40
MAX_DICTIONARY_LOOPS = 8

# Tables cost about five times the time and memory for every two units of weight: 14 GB at weight 21.
_TABLE_WEIGHT = 19
_TABLE_WEIGHT_BESIDE_RELATIONS = 17


@computation()
def normal_form_expansion(
    base: DenseSpace[E, V], loops: int, weight: int, progress: Progress, gamma_only: bool = False
) -> Expansion[dict[Monomial, E]]:
    """The normal-form route over any dense space, with the zeta values up to a weight."""
    if weight == 0:
        route = NormalRoute(TwistTwo(base), RationalProduct(base.ring))
        expansion = iterate(route, loops, progress, gamma_only)
        return expansion.mapped(lambda x: {} if base.ring.is_zero(x) else {(): x})
    space = ZetaSpace(base, weight)
    graded = NormalRoute(TwistTwo(space), WordProduct(space.ring, base, progress))
    return iterate(graded, loops, progress, gamma_only).mapped(space.ring.split)


def dictionary_expansion(spin: int, loops: int, weight: int, progress: Progress) -> Expansion[ZetaPolynomial]:
    """The dictionary route at an integer spin, with the zeta values up to a weight."""
    space = ZetaSpace(RationalSpace(spin), weight)
    route = DictionaryRoute(TwistTwo(space), space.ring.xi_coefficient, progress)
    return iterate(route, loops, progress).mapped(space.ring.split)


@computation()
def gamma(
    spin: int,
    loops: int,
    *,
    rational_part: bool = False,
    method: Literal["normal-form", "dictionary"] = "normal-form",
    progress: Progress = silent,
) -> Solution:
    """The anomalous dimension of the twist-2 operator of an even spin, exactly, from the spectral curve.

    Every identity that must hold by itself is checked on the way. No stored result is read.

    :param spin: an even integer from 0 to 2000. Spin 0 is protected: gamma is zero, with no coefficients.
    :param loops: up to 11, or 12 at spin 2; up to 40 for the rational part; up to 8 by the dictionary route.
    :param rational_part: set every zeta value to zero.
    :param method: ``"dictionary"`` is the paper's route; the default is much faster.

    >>> gamma(2, 4)
    gamma(2) = 12 g^2
        - 48 g^4
        + 336 g^6
        + (-2496 + 576 z3 - 1440 z5) g^8
    >>> gamma(4, 2).gamma[1]
    -1850/27
    """
    spin = arguments.even_spin(spin)
    if method not in ("normal-form", "dictionary"):
        raise InputError(f"the method is 'normal-form' or 'dictionary', got {method!r}")
    name, most = "the number of loops with exact zeta values (decimals go further)", MAX_LOOPS
    if method == "dictionary":
        name, most = "the number of loops by the dictionary route", MAX_DICTIONARY_LOOPS
    elif rational_part:
        name, most = "the number of loops", MAX_RATIONAL_LOOPS
    loops = arguments.integer(arguments.integer(loops, "the number of loops", 1), name, most=most)
    if spin == 0:
        return Solution(0, (ZetaValue(),) * loops, PROTECTED, (), ())
    weight = 0 if rational_part else zeta_weight(loops)
    zetas = "set to zero" if rational_part else BY_TABLES
    if method == "dictionary":
        expansion = dictionary_expansion(spin, loops, weight, progress)
    elif weight <= _TABLE_WEIGHT:
        expansion = normal_form_expansion(RationalSpace(spin), loops, weight, progress)
    else:
        if spin != 2:
            raise LimitError(
                f"{loops} exact loops are limited to spin 2, got {spin}; ask for {loops - 1}, or for decimals"
            )
        lower = normal_form_expansion(RationalSpace(spin), loops, _TABLE_WEIGHT_BESIDE_RELATIONS, progress)
        expansion = with_higher_weights(lower, spin, _TABLE_WEIGHT_BESIDE_RELATIONS, progress)
        zetas = (
            f"up to weight {_TABLE_WEIGHT_BESIDE_RELATIONS} {BY_TABLES}; higher weights recognised by "
            f"integer relations in the conjectured single-valued basis, with {SPARE_DIGITS} spare digits"
        )
    values = expansion.mapped(zeta_value)
    provenance = f"derived by the {method} route; zeta values {zetas}"
    return Solution(spin, values.gamma, provenance, values.a3, values.c)
