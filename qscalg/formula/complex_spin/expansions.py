"""Expansions of gamma about the spins 0, -1, -2, ... and about infinity."""

from collections.abc import Sequence
from decimal import Decimal
from functools import partial
from itertools import chain
from math import comb
from typing import Literal, NamedTuple, TypeAlias, TypeVar, overload

from flint import arb, arb_mat, ctx

from qscalg._kernels.gmp import mpq
from qscalg._support import arguments
from qscalg._support.computation import computation
from qscalg.algebra import Constant
from qscalg.errors import InputError, LimitError, OutsideClassError
from qscalg.formula.complex_spin.results import ExpansionTerm, SpinExpansion
from qscalg.formula.complex_spin.source import (
    AnyFormula,
    Continuable,
    Parity,
    at_rising_digits,
    continuable,
    orders_at,
    parity_sign,
)
from qscalg.formula.costs import relations_cost, series_cost
from qscalg.rings import balls
from qscalg.rings.lattice import SPARE_DIGITS
from qscalg.rings.zeta.numerics import LN_TWO
from qscalg.rings.zeta.reduction import weight_of
from qscalg.rings.zeta.relations import digits_to_recognise, recognise_any
from qscalg.rings.zeta.value import ZetaValue, zeta_value
from qscalg.runs.checkpoint import Folder
from qscalg.runs.cost import Cost, admit
from qscalg.runs.progress import Progress, counted, silent
from qscalg.runs.records import NO_JOURNAL, Journal
from qscalg.sums.combinations import AnySums, Parts, parts_of, sums_of
from qscalg.sums.continuation.places import Argument, Infinity, Neighbourhood

Centre: TypeAlias = int | Literal["infinity"]
Powers: TypeAlias = tuple[int, int, int]
"""The loop, the power of the small variable, and that of the logarithm."""

N = TypeVar("N", arb, ZetaValue)
T = TypeVar("T", ZetaValue, Decimal)

MAX_POWER = 40
MAX_DISTANCE = 100
MAX_EXACT_WEIGHT = 17


def series_at(
    source: Continuable,
    around: Centre | mpq,
    through: int,
    sign: int,
    digits: int,
    scales: Sequence[int],
    progress: Progress,
    journal: Journal = NO_JOURNAL,
) -> list[dict[Powers, arb]]:
    """For each scale, the coefficients in the argument k = S / divisor of the sums."""
    first = 1 if source.provenance else 0
    journal = journal.within(f"around-{around}-digits-{digits}".replace("/", "_"))
    if isinstance(around, str):
        results = orders_at(Infinity(sign, through, digits, source.weight, scales), source, progress, journal)
        return [
            {
                (loop, power, log): c
                for loop, order in enumerate(orders, first)
                for power, logs in order.terms.items()
                for log, c in logs.terms.items()
            }
            for orders in results
        ]
    centre = Argument(mpq(around) / source.divisor, mpq(0), sign)
    return [
        {
            (loop, power, 0): order[power].value
            for loop, order in enumerate(orders, first)
            for power in range(order.valuation, through + 1)
        }
        for orders in orders_at(
            Neighbourhood(centre, through, digits, source.weight, scales, source.halves),
            source,
            progress,
            journal,
        )
    ]


def _in_spin(terms: dict[Powers, N], around: Centre, divisor: int, ln_two: N) -> dict[Powers, N]:
    """From the argument S / divisor, where the divisor is 1 or 2, to S."""
    if divisor == 1:
        return terms
    result: dict[Powers, N] = {}
    for (loop, power, log), c in terms.items():
        exponent = power if around == "infinity" else -power
        for kept in range(log + 1):
            term = (
                c
                * comb(log, kept)
                * (-ln_two) ** (log - kept)
                * 2 ** max(exponent, 0)
                / 2 ** max(-exponent, 0)
            )
            result[loop, power, kept] = (
                result[loop, power, kept] + term if (loop, power, kept) in result else term
            )
    return result


def _first_aim(source: Continuable, digits: int) -> int:
    return digits + 24 + 2 * source.weight


def _decimals(
    source: Continuable,
    around: Centre,
    through: int,
    sign: int,
    digits: int,
    progress: Progress,
    journal: Journal,
) -> dict[Powers, Decimal]:
    def attempt(aim: int) -> dict[Powers, Decimal] | None:
        (found,) = series_at(source, around, through, sign, aim, [1], progress, journal)
        terms, negligible = (
            _in_spin(found, around, source.divisor, arb.const_log2()),
            arb(10) ** -(digits + 20),
        )
        rounded = {
            key: balls.decimal(c, digits)
            for key, c in terms.items()
            if not (c.contains(0) and abs(c) < negligible)
        }
        return None if None in rounded.values() else {key: c for key, c in rounded.items() if c}

    return at_rising_digits(attempt, _first_aim(source, digits))


class _Plan(NamedTuple):
    """For exact terms: the highest weight, the scales that separate the weights, and the digits to try."""

    top: int
    scales: list[int]
    digits: int


def _plan(source: Continuable, around: Centre, through: int, weight: int) -> _Plan:
    is_far = around == "infinity"
    top = weight if is_far else weight + through
    uniform = (
        0 if source.halves else -source.divisor
    )  # the last spin to the left about which weights do not mix
    mixed = through > 0 if isinstance(around, str) else around < uniform and around % source.divisor == 0
    scales = [(k // 2 + 1) * (-1) ** k for k in range(top + 1 if mixed else 1)]
    return _Plan(top, scales, digits_to_recognise(top, products=is_far) + 2 * weight + 2 * len(scales))


def _exact(
    source: Continuable,
    around: Centre,
    through: int,
    sign: int,
    weight: int,
    progress: Progress,
    journal: Journal,
) -> dict[Powers, ZetaValue]:
    """For sums of one weight, zeta values included; for a formula, that of its last order."""
    is_far, (_, scales, digits) = around == "infinity", _plan(source, around, through, weight)
    mixed, journal = len(scales) > 1, journal.within(f"exact-{weight}")

    def attempt(aim: int) -> dict[Powers, ZetaValue] | None:
        runs = series_at(source, around, through, sign, aim, scales, progress, journal)
        found = {}
        for key in counted(sorted({key for run in runs for key in run}), "integer relations", progress):
            loop, power, log = key
            most = (2 * loop - 1 if loop else weight) + (0 if is_far else power)
            if mixed:
                matrix = arb_mat([[x**d for d in range(most + 1)] for x in scales[: most + 1]])
                values = matrix.solve(arb_mat([[run.get(key, arb(0))] for run in runs[: most + 1]])).entries()
                parts = {most - d: value for d, value in enumerate(values)}
            else:
                parts = {most - log: runs[0][key]}
            found[key] = ZetaValue()
            for own, value in parts.items():
                name = "-".join(map(str, ("digits", aim, "term", *key, own)))
                recognised = journal.remembered(
                    name, partial(recognise_any, value, own, ctx.prec), if_slow=True
                )
                if recognised is None:
                    if value.rad() * arb(10) ** (2 * digits_to_recognise(own)) < 1:
                        raise OutsideClassError(
                            f"the term of power {power}{f' in g^{2 * loop}' if loop else ''} is no "
                            "combination of zeta values, and needs alternating sums; ask for "
                            "decimals, with a number of digits"
                        )
                    return None
                found[key] += zeta_value(recognised)
        return found

    return at_rising_digits(attempt, digits)


def _by_weight(source: Continuable, around: Centre, through: int) -> dict[int, Continuable]:
    pieces = {source.weight: source}
    if source.provenance is None:
        by_weight: dict[int, Parts] = {}
        for monomial, words in parts_of(source.orders[0]).items():
            for word, c in words.items():
                by_weight.setdefault(weight_of(monomial) + sum(map(abs, word)), {}).setdefault(monomial, {})[
                    word
                ] = c
        pieces = {w: Continuable([sums_of(type(source.orders[0]), parts)]) for w, parts in by_weight.items()}
    if (top := max(pieces, default=0) + (0 if around == "infinity" else through)) > MAX_EXACT_WEIGHT:
        raise LimitError(
            f"these terms need zeta values of weight {top}, and the limit is {MAX_EXACT_WEIGHT}; "
            "ask for fewer, or for decimals, with a number of digits"
        )
    return pieces


def _cost(source: Continuable, around: Centre, through: int, digits: int | None) -> Cost:
    if digits is not None:
        return series_cost(
            source.size, source.weight, around, through, _first_aim(source, digits), 1, source.halves
        )
    total = Cost(0, 0)
    for weight, piece in _by_weight(source, around, through).items():
        top, scales, aim = _plan(piece, around, through, weight)
        count = (weight + 1) * (through + 1) if around == "infinity" else len(scales)
        total += series_cost(piece.size, piece.weight, around, through, aim, len(scales), piece.halves)
        total += relations_cost(count, top, aim)
    return total


def _recognised(
    source: Continuable, around: Centre, through: int, sign: int, progress: Progress, journal: Journal
) -> dict[Powers, ZetaValue]:
    if len(source.orders) > 4:  # a quick way to learn that zeta values are not enough
        _exact(source._replace(orders=source.orders[:3]), around, through, sign, 5, progress, journal)
    total: dict[Powers, ZetaValue] = {}
    for weight, piece in _by_weight(source, around, through).items():
        for key, value in _exact(piece, around, through, sign, weight, progress, journal).items():
            total[key] = total.get(key, ZetaValue()) + value
    return _in_spin(total, around, source.divisor, zeta_value({(LN_TWO,): mpq(1)}))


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
    gamma(S) = 8 L g^2
        + (-16 z2 L - 24 z3) g^4
    where L = ln(S) + gamma_E
    where each order is given through 1/S^0
    """
    source, sign = continuable(formula), parity_sign(continue_from)
    if around != "infinity":
        if isinstance(around, str) or (around := arguments.integer(around, "the spin to expand about")) > 0:
            raise InputError(f"a formula is expanded about 0, -1, -2, ... or 'infinity', got {around!r}")
        arguments.integer(-around, "the distance of that spin from 0", most=MAX_DISTANCE)
    through = arguments.integer(
        through, "the last power", 0 if around == "infinity" else -source.weight, MAX_POWER
    )
    digits = None if digits is None else arguments.digit_count(digits)
    fewer = (
        (f"the powers through {k}", _cost(source, around, k, digits)) for k in range(through - 1, -1, -1)
    )
    decimals = ((f"{d} digits through the power 0", _cost(source, around, 0, d)) for d in (30, 10))
    admit(_cost(source, around, through, digits), chain(fewer, decimals), progress, try_anyway)
    journal = source.journal(
        checkpoint, progress, "expand", around=around, through=through, digits=digits, sign=sign
    )
    how = f"continued from the {continue_from} integers, with an estimated error"

    def result(terms: dict[Powers, T], digits: int | None, provenance: str) -> SpinExpansion[T]:
        rows = tuple(
            ExpansionTerm(*key, terms[key])
            for key in sorted(terms, key=lambda k: (*k[:2], -k[2]))
            if terms[key]
        )
        loops = len(source.orders) if source.provenance else 0
        return SpinExpansion(around, loops, through, rows, digits, source.twist, source.described(provenance))

    if digits is not None:
        return result(_decimals(source, around, through, sign, digits, progress, journal), digits, how)
    how += f"; the constants are recognised by integer relations, confirmed by {SPARE_DIGITS} spare digits"
    return result(_recognised(source, around, through, sign, progress, journal), None, how)
