"""A formula, a combination of sums or a file as a series about 0, -1, -2, ... or about infinite spin."""

from decimal import Decimal
from functools import partial
from itertools import chain
from math import inf
from typing import TypeAlias, TypeVar, overload

from qscalg._support import arguments
from qscalg._support.computation import computation
from qscalg.algebra import Constant
from qscalg.errors import InputError, LimitError, ParseError
from qscalg.formats.reading.expression import Expression, sums_in
from qscalg.formats.reading.results import formula_in
from qscalg.formats.reading.summands import summands_of
from qscalg.formula.complex_spin.constants import MAX_EXACT_WEIGHT
from qscalg.formula.complex_spin.expansions import Expandable, SeriesTerm
from qscalg.formula.complex_spin.results import ExpansionTerm, SpinExpansion
from qscalg.formula.complex_spin.series import MAX_DISTANCE, Centre, Powers
from qscalg.formula.complex_spin.source import (
    AnyFormula,
    Continuable,
    Parity,
    continuable,
    parity_sign,
)
from qscalg.rings.lattice import SPARE_DIGITS
from qscalg.rings.zeta.value import ZetaValue
from qscalg.runs.checkpoint import Folder, checksum, run_header
from qscalg.runs.estimates import planned_by
from qscalg.runs.progress import Progress, silent
from qscalg.runs.run import Plan, Run
from qscalg.sums.combinations import AnySums

T = TypeVar("T", ZetaValue, Decimal)

_AnyExpansion: TypeAlias = SpinExpansion[ZetaValue] | SpinExpansion[Decimal]

MAX_POWER = 40


def _checked_centre(around: Centre) -> Centre:
    if around in ("infinity", "inf", inf):
        return "infinity"
    real, imag = arguments.complex_number(around, "the spin to expand about, unless it is 'infinity',")
    if imag or real > 0 or real.denominator != 1:
        raise InputError(f"a formula is expanded about 0, -1, -2, ... or 'infinity', got {around!r}")
    around = int(real)
    return -arguments.integer(-around, "the distance of that spin from 0", most=MAX_DISTANCE)


def _whole(value: object) -> tuple[Continuable, str | None]:
    """With the name of its quantity. A file with sums of S/2 stands for what it holds, be that gamma or P."""
    if not isinstance(value, Expression):
        return (source := continuable(value)), "gamma" if source.first_loop else None
    try:
        return continuable(formula_in(value))._replace(reciprocal=False), value.quantity
    except ParseError:
        raise InputError(
            "the sums of a file to expand have the argument n plus an integer, "
            "unless it is a formula of twist 3"
        ) from None


def _plan(
    _: Run, formula: object, around: Centre, through: int, digits: int | None, continue_from: Parity
) -> Plan[_AnyExpansion]:
    sign, around = parity_sign(continue_from), _checked_centre(around)
    digits = None if digits is None else arguments.digit_count(digits)
    if isinstance(formula, Expression) and all(each.argument.slope == 1 for each in sums_in(formula)):
        through = arguments.integer(through, "the last power", -MAX_POWER, MAX_POWER)
        summands, loops = summands_of(formula, around, through, sign, takes_decimals=digits is not None)
        quantity, twist, origin = formula.quantity, 2, f"; {formula.provenance}"
        sources = checksum([[x.source.header("expand"), x.loop, x.power] for x in summands])
        header = partial(run_header, formula=sources)
    else:
        source, quantity = _whole(formula)
        lowest = 0 if around == "infinity" else -source.weight
        through = arguments.integer(through, "the last power", lowest, MAX_POWER)
        summands, loops, header = [SeriesTerm(source)], source.loops[-1], partial(source.header)
        twist, origin = source.twist, source.origin
    asked = Expandable(summands, around, through, sign)
    if (
        digits is None
        and (top := max((x.top_weight for x in asked.uniform_parts()), default=0)) > MAX_EXACT_WEIGHT
    ):
        raise LimitError(
            f"these terms need zeta values of weight {top}, and the limit is {MAX_EXACT_WEIGHT}; "
            "ask for fewer, or for decimals, with a number of digits"
        )

    def expansion(terms: dict[Powers, T], remark: str = "") -> SpinExpansion[T]:
        keys = sorted(terms, key=lambda key: (key.loop, key.power, -key.log))
        rows = tuple(ExpansionTerm(*key, terms[key]) for key in keys if terms[key])
        how = f"continued from the {continue_from} integers, with an estimated error{remark}{origin}"
        return SpinExpansion(
            around, loops, through, rows, digits, twist, how, continue_from=continue_from, quantity=quantity
        )

    def solve(run: Run) -> _AnyExpansion:
        if digits is not None:
            return expansion(asked.in_decimals(digits, run))
        remark = (
            f"; the constants are recognised by integer relations, confirmed by {SPARE_DIGITS} spare digits"
        )
        return expansion(asked.exactly(run), remark)

    fewer = (
        (f"the powers through {k}", asked._replace(through=k).cost(digits))
        for k in range(through - 1, -1, -1)
    )
    decimals = ((f"{d} digits through the power 0", asked._replace(through=0).cost(d)) for d in (30, 10))
    header = partial(header, "expand", around=around, through=through, digits=digits, sign=sign)
    return Plan(solve, asked.cost(digits), chain(fewer, decimals), header)


@overload
def expand(
    formula: AnyFormula | AnySums | Constant | Expression,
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
    formula: AnyFormula | AnySums | Constant | Expression,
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
    formula: AnyFormula | AnySums | Constant | Expression,
    around: Centre,
    through: int,
    digits: int | None = None,
    *,
    continue_from: Parity = "even",
    checkpoint: Folder = None,
    try_anyway: bool = False,
    progress: Progress = silent,
) -> SpinExpansion[ZetaValue] | SpinExpansion[Decimal]:
    """gamma, a combination of sums or an expression from a file, as a series about a spin or about infinity.

    The coefficients are computed as numbers. Exact ones are then recognised by integer relations, with 50
    digits to spare, up to the weight 17. The weight is 2 loops - 1 at infinity, and ``through`` more
    elsewhere.

    A file holds a formula, or else harmonic and binomial sums of the spin plus an integer, with rational
    functions of it.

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
