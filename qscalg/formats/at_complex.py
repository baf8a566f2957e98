"""The value of a combination of sums, a formula or a file at complex spins."""

from collections.abc import Iterable
from decimal import Decimal
from functools import partial
from typing import overload

from qscalg._support import arguments
from qscalg._support.arguments import ComplexNumber
from qscalg._support.computation import computation
from qscalg._support.plain_data import Json
from qscalg.algebra import ComplexValue, Constant
from qscalg.errors import InputError
from qscalg.formats.reading.expression import (
    Expression,
    balls_of,
    heading_in,
    quantity_of,
    sums_in,
    sums_journal,
)
from qscalg.formula.complex_spin.points import balls_at, settled_values
from qscalg.formula.complex_spin.results import ComplexGamma, ComplexTable
from qscalg.formula.complex_spin.source import AnyFormula, Parity, continuable, parity_sign
from qscalg.formula.costs import fewer_digits, points_cost
from qscalg.runs.checkpoint import Folder, checksum
from qscalg.runs.cost import admit
from qscalg.runs.progress import Progress, silent
from qscalg.sums.combinations import AnySums
from qscalg.sums.continuation.places import Argument

_ZERO = ComplexValue(Decimal(0), Decimal(0))


def _floats(values: Iterable[ComplexValue]) -> tuple[complex, ...]:
    return tuple(map(complex, values))


@overload
def at_complex_points(
    value: AnySums | Constant,
    spins: Iterable[ComplexNumber],
    digits: int = ...,
    *,
    continue_from: Parity = ...,
    checkpoint: Folder = ...,
    try_anyway: bool = ...,
    progress: Progress = ...,
) -> ComplexTable[ComplexValue]: ...
@overload
def at_complex_points(
    value: AnyFormula | Expression,
    spins: Iterable[ComplexNumber],
    digits: int = ...,
    *,
    continue_from: Parity = ...,
    checkpoint: Folder = ...,
    try_anyway: bool = ...,
    progress: Progress = ...,
) -> ComplexTable[ComplexGamma]: ...
@computation()
def at_complex_points(
    value: AnySums | Constant | AnyFormula | Expression,
    spins: Iterable[ComplexNumber],
    digits: int = 15,
    *,
    continue_from: Parity = "even",
    checkpoint: Folder = None,
    try_anyway: bool = False,
    progress: Progress = silent,
) -> ComplexTable[ComplexValue] | ComplexTable[ComplexGamma]:
    """:func:`at_complex` at many spins, which share the work.

    >>> import numpy, qscalg
    >>> numpy.asarray(at_complex_points(qscalg.harmonic_sum(1), numpy.linspace(0, 1, 3))).real
    array([0.        , 0.61370564, 1.        ])
    """
    sign, digits = parity_sign(continue_from), arguments.digit_count(digits)
    if isinstance(spins, str) or not isinstance(spins, Iterable):
        raise InputError(f"expected a list or an array of spins, got {spins!r}; for one spin use at_complex")
    points = [Argument(*arguments.complex_spin(spin), sign) for spin in spins]
    how = f"continued from the {continue_from} integers, with an estimated error"
    request: dict[str, Json] = {"digits": digits, "sign": sign}
    if checkpoint is not None:
        request["spins"] = checksum([(str(z.real), str(z.imag)) for z in points])

    def admit_sums(count: int, singly: bool, halves: bool = False) -> None:
        cost = partial(points_cost, count, len(points), singly=singly, halves=halves)
        admit(cost(digits), fewer_digits(cost, digits), progress, try_anyway)

    if isinstance(value, Expression):
        sums = sums_in(value)
        admit_sums(len(sums), singly=True)
        journal = sums_journal(value, checkpoint, progress, "at_complex", **request)
        weight = max((sum(map(abs, each.indices)) for each in sums), default=0)
        rows = settled_values(
            partial(balls_of, value, progress=progress, journal=journal), points, digits, weight
        )
        width = max(map(len, rows), default=0)
        rows = [row + (_ZERO,) * (width - len(row)) for row in rows]
        floats, how = tuple(map(_floats, rows)), f"{value.provenance}, {how}"
        quantities = [quantity_of(value, point[:2]) for point in points]
        twist = own.twist if (own := heading_in(value)) else 2
    else:
        source = continuable(value)
        admit_sums(source.size, singly=False, halves=source.halves)
        journal = source.journal(checkpoint, progress, "at_complex", **request)
        rows = settled_values(
            partial(balls_at, source, progress=progress, journal=journal), points, digits, source.weight
        )
        floats, how, twist = tuple(map(_floats, rows)), source.described(how), source.twist
        if source.provenance is None:
            return ComplexTable(tuple(row[0] for row in rows), how, tuple(row[0] for row in floats))
        rows, quantities = [(_ZERO, *row) for row in rows], ["gamma"] * len(points)
    results = (
        ComplexGamma(
            (arguments.fraction(z.real), arguments.fraction(z.imag)),
            digits,
            row[1:],
            row[0],
            quantity,
            continue_from,
            twist,
            how,
        )
        for z, row, quantity in zip(points, rows, quantities)
    )
    return ComplexTable(tuple(results), how, floats)


@overload
def at_complex(
    value: AnySums | Constant,
    spin: ComplexNumber,
    digits: int = ...,
    *,
    continue_from: Parity = ...,
    checkpoint: Folder = ...,
    try_anyway: bool = ...,
    progress: Progress = ...,
) -> ComplexValue: ...
@overload
def at_complex(
    value: AnyFormula | Expression,
    spin: ComplexNumber,
    digits: int = ...,
    *,
    continue_from: Parity = ...,
    checkpoint: Folder = ...,
    try_anyway: bool = ...,
    progress: Progress = ...,
) -> ComplexGamma: ...
def at_complex(
    value: AnySums | Constant | AnyFormula | Expression,
    spin: ComplexNumber,
    digits: int = 15,
    *,
    continue_from: Parity = "even",
    checkpoint: Folder = None,
    try_anyway: bool = False,
    progress: Progress = silent,
) -> ComplexValue | ComplexGamma:
    """A combination of sums, gamma from a formula, or an expression from a file, at any complex spin.

    The precision is raised until the error estimate is below the digits asked.

    :param spin: a number of any library, a pair of its parts, or a text such as ``"1/2+0.3i"``. Each part is
        up to 10^9 in size.
    :param digits: of the modulus of each coefficient; up to 2000.
    :param continue_from: the integers at which the value is the exact one. At twist 3 it is the parity of
        S/2, on which nothing depends.
    :param checkpoint: a folder that keeps finished work. The same call resumes from it.
    :param try_anyway: start even if the run is not expected to fit in the memory.
    :raises PoleError: at a pole, where :func:`expand` gives the Laurent series.

    >>> from qscalg import stored_formula
    >>> at_complex(stored_formula(2), "-1/2", 10)
    gamma(-0.5) = -1.109035489e1 g^2
        + 2.769787205e1 g^4
    """
    return at_complex_points(
        value,
        [spin],
        digits,
        continue_from=continue_from,
        checkpoint=checkpoint,
        try_anyway=try_anyway,
        progress=progress,
    )[0]
