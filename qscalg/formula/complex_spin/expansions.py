"""Expansions of gamma about the spins 0, -1, -2, ... and about infinity."""

from decimal import Decimal
from functools import partial
from itertools import chain
from math import inf
from typing import TypeAlias, TypeVar, overload

from flint import arb

from qscalg._support import arguments
from qscalg._support.computation import computation
from qscalg.algebra import Constant
from qscalg.errors import InputError, LimitError
from qscalg.formula.complex_spin.constants import MAX_EXACT_WEIGHT, exact_terms, uniform_parts
from qscalg.formula.complex_spin.results import ExpansionTerm, SpinExpansion
from qscalg.formula.complex_spin.series import MAX_DISTANCE, Centre, Powers, in_spin, series_at
from qscalg.formula.complex_spin.source import (
    AnyFormula,
    Continuable,
    Parity,
    at_rising_digits,
    continuable,
    parity_sign,
)
from qscalg.formula.costs import series_cost
from qscalg.rings import balls
from qscalg.rings.lattice import SPARE_DIGITS
from qscalg.rings.zeta.value import ZetaValue
from qscalg.runs.checkpoint import Folder
from qscalg.runs.cost import Cost
from qscalg.runs.estimates import planned_by
from qscalg.runs.progress import Progress, silent
from qscalg.runs.run import Plan, Run
from qscalg.sums.combinations import AnySums

T = TypeVar("T", ZetaValue, Decimal)

_AnyExpansion: TypeAlias = SpinExpansion[ZetaValue] | SpinExpansion[Decimal]

MAX_POWER = 40
_ZERO_PLACES = 20


def _first_aim(source: Continuable, digits: int) -> int:
    """The places that tell a term from zero, four to round by, and two lost for each unit of weight."""
    return digits + _ZERO_PLACES + 4 + 2 * source.weight


def _decimal_terms(
    source: Continuable, around: Centre, through: int, sign: int, digits: int, run: Run
) -> dict[Powers, Decimal]:
    def attempt(aim: int) -> dict[Powers, Decimal] | None:
        (found,) = series_at(source, around, through, sign, aim, 1, run)
        negligible = arb(10) ** -(digits + _ZERO_PLACES)
        rounded = {
            key: balls.decimal(c, digits)
            for key, c in in_spin(found, around, source.divisor, arb.const_log2()).items()
            if not (c.contains(0) and abs(c) < negligible)
        }
        return None if None in rounded.values() else {key: c for key, c in rounded.items() if c}

    return at_rising_digits(attempt, _first_aim(source, digits), run)


def _cost(source: Continuable, around: Centre, through: int, digits: int | None) -> Cost:
    if digits is None:
        return sum((part.cost() for part in uniform_parts(source, around, through)), Cost(0, 0))
    aim = _first_aim(source, digits)
    return series_cost(source.size, source.weight, around, through, aim, 1, source.halves)


def _checked_centre(around: Centre) -> Centre:
    if around in ("infinity", "inf", inf):
        return "infinity"
    real, imag = arguments.complex_number(around, "the spin to expand about, unless it is 'infinity',")
    if imag or real > 0 or real.denominator != 1:
        raise InputError(f"a formula is expanded about 0, -1, -2, ... or 'infinity', got {around!r}")
    around = int(real)
    return -arguments.integer(-around, "the distance of that spin from 0", most=MAX_DISTANCE)


def _plan(
    _: Run, formula: object, around: Centre, through: int, digits: int | None, continue_from: Parity
) -> Plan[_AnyExpansion]:
    source, sign, around = continuable(formula), parity_sign(continue_from), _checked_centre(around)
    lowest = 0 if around == "infinity" else -source.weight
    through = arguments.integer(through, "the last power", lowest, MAX_POWER)
    if digits is not None:
        digits = arguments.digit_count(digits)
    elif (
        top := max((x.top_weight for x in uniform_parts(source, around, through)), default=0)
    ) > MAX_EXACT_WEIGHT:
        raise LimitError(
            f"these terms need zeta values of weight {top}, and the limit is {MAX_EXACT_WEIGHT}; "
            "ask for fewer, or for decimals, with a number of digits"
        )

    def expansion(terms: dict[Powers, T], remark: str = "") -> SpinExpansion[T]:
        keys = sorted(terms, key=lambda key: (key.loop, key.power, -key.log))
        rows = tuple(ExpansionTerm(*key, terms[key]) for key in keys if terms[key])
        how = f"continued from the {continue_from} integers, with an estimated error{remark}{source.origin}"
        return SpinExpansion(
            around,
            source.loops[-1],
            through,
            rows,
            digits,
            source.twist,
            how,
            continue_from=continue_from,
            quantity="gamma" if source.first_loop else None,
        )

    def solve(run: Run) -> _AnyExpansion:
        if digits is not None:
            return expansion(_decimal_terms(source, around, through, sign, digits, run))
        remark = (
            f"; the constants are recognised by integer relations, confirmed by {SPARE_DIGITS} spare digits"
        )
        return expansion(exact_terms(source, around, through, sign, run), remark)

    fewer = (
        (f"the powers through {k}", _cost(source, around, k, digits)) for k in range(through - 1, -1, -1)
    )
    decimals = ((f"{d} digits through the power 0", _cost(source, around, 0, d)) for d in (30, 10))
    header = partial(source.header, "expand", around=around, through=through, digits=digits, sign=sign)
    return Plan(solve, _cost(source, around, through, digits), chain(fewer, decimals), header)


@overload
def expand(
    formula: AnyFormula | AnySums | Constant,
    around: Centre,
    through: int,
    digits: None = ...,
    *,
    continue_from: Parity = ...,
    checkpoint: Folder = ...,
    try_anyway: bool = ...,
    progress: Progress = ...,
) -> SpinExpansion[ZetaValue]: ...
@overload
def expand(
    formula: AnyFormula | AnySums | Constant,
    around: Centre,
    through: int,
    digits: int,
    *,
    continue_from: Parity = ...,
    checkpoint: Folder = ...,
    try_anyway: bool = ...,
    progress: Progress = ...,
) -> SpinExpansion[Decimal]: ...
@planned_by(_plan)
@computation()
def expand(
    formula: AnyFormula | AnySums | Constant,
    around: Centre,
    through: int,
    digits: int | None = None,
    *,
    continue_from: Parity = "even",
    checkpoint: Folder = None,
    try_anyway: bool = False,
    progress: Progress = silent,
) -> SpinExpansion[ZetaValue] | SpinExpansion[Decimal]:
    """gamma, or a combination of sums, as a series about a spin or about infinity.

    The coefficients are computed as numbers. Exact ones are then recognised by integer relations, with 50
    digits to spare, up to the weight 17. The weight is 2 loops - 1 at infinity, and ``through`` more
    elsewhere.

    :param around: an integer from 0 down to -100, or ``"infinity"``.
    :param through: the last power of S - around, or of 1/S; up to 40.
    :param digits: give decimals with so many significant digits. A term that cannot be told from zero at 20
        decimal places more is left out.
    :param checkpoint: a folder that keeps finished work. The same call resumes from it.
    :param try_anyway: start even if the run is not expected to fit in the memory.
    :raises OutsideClassError: if an exact coefficient needs alternating sums.

    >>> from qscalg import stored_formula
    >>> expand(stored_formula(2), "infinity", 0)
    gamma(S) = 8 ln(Sbar) g^2
        + (-16 z2 ln(Sbar) - 24 z3) g^4
    where Sbar = S exp(gamma_E)
    where each order is given through 1/S^0
    """
    run = Run.of(progress, checkpoint, try_anyway)
    return run.carry_out(_plan(run, formula, around, through, digits, continue_from))
