"""The value of a combination of sums, a formula or a file at complex spins."""

from collections.abc import Iterable
from fractions import Fraction
from functools import partial
from itertools import repeat
from typing import NamedTuple, TypeAlias, overload

from qscalg._support import arguments
from qscalg._support.arguments import ComplexNumber
from qscalg._support.computation import computation
from qscalg.algebra import ComplexValue, Constant
from qscalg.errors import InputError
from qscalg.formats.reading.expression import (
    Expression,
    balls_of,
    heading_in,
    quantity_of,
    sums_header,
    sums_in,
    weight_in,
)
from qscalg.formula.complex_spin.points import balls_at, lost_digits, settled_values
from qscalg.formula.complex_spin.results import ComplexGamma, ComplexTable, R
from qscalg.formula.complex_spin.source import AnyFormula, Continuable, Parity, continuable, parity_sign
from qscalg.formula.costs import points_cost
from qscalg.runs.checkpoint import Folder, Header, checksum
from qscalg.runs.cost import fewer_digits
from qscalg.runs.estimates import planned_by
from qscalg.runs.progress import Progress, silent
from qscalg.runs.run import Plan, Run
from qscalg.sums.combinations import AnySums
from qscalg.sums.continuation.places import Argument

_Rows: TypeAlias = list[tuple[ComplexValue, ...]]
_Values: TypeAlias = ComplexTable[ComplexValue] | ComplexTable[ComplexGamma]


class _Spins(NamedTuple):
    """Where values are asked, and how."""

    points: list[Argument]
    digits: int
    continue_from: Parity
    lost: int
    """The digits that are expected to cancel near a pole."""

    @property
    def how(self) -> str:
        is_exact = self.continue_from == "even" and any(z.sign < 0 for z in self.points)
        odd = ", but exact at the odd ones" * is_exact
        return f"continued from the {self.continue_from} integers{odd}, with an estimated error"

    def table(self, values: Iterable[R], how: str) -> ComplexTable[R]:
        return ComplexTable.of(values, self.fractions, self.continue_from, how)

    @property
    def fractions(self) -> list[tuple[Fraction, Fraction]]:
        return [(arguments.fraction(z.real), arguments.fraction(z.imag)) for z in self.points]

    def series(
        self, rows: _Rows, names: Iterable[str | None], twist: int, how: str
    ) -> ComplexTable[ComplexGamma]:
        """Each row starts with the term without g."""
        values = (
            ComplexGamma(
                spin, self.digits, row[1:], row[0], name, "even" if z.sign > 0 else "odd", twist, how
            )
            for z, spin, row, name in zip(self.points, self.fractions, rows, names)
        )
        return self.table(values, how)


def _of_file(expression: Expression, spins: _Spins, run: Run) -> _Values:
    weight = weight_in(expression)
    rows = settled_values(
        partial(balls_of, expression, run=run), spins.points, spins.digits, weight, spins.lost, run
    )
    width = max(map(len, rows), default=0)
    rows, how = (
        [row + (ComplexValue.ZERO,) * (width - len(row)) for row in rows],
        f"{expression.provenance}, {spins.how}",
    )
    names = (quantity_of(expression, point[:2]) for point in spins.points)
    twist = own.twist if (own := heading_in(expression)) else 2
    return spins.series(rows, names, twist, how)


def _of_sums(source: Continuable, spins: _Spins, run: Run) -> _Values:
    rows = settled_values(
        partial(balls_at, source, run=run), spins.points, spins.digits, source.weight, spins.lost, run
    )
    how = spins.how + source.origin
    if not source.first_loop:
        return spins.table((value for (value,) in rows), how)
    return spins.series([(ComplexValue.ZERO, *row) for row in rows], repeat("gamma"), source.twist, how)


def _plan(
    _: Run, value: object, spins: Iterable[ComplexNumber], digits: int, continue_from: Parity | None
) -> Plan[_Values]:
    parity = "even" if continue_from is None else continue_from
    sign, digits = parity_sign(parity), arguments.digit_count(digits)
    if isinstance(spins, str) or not isinstance(spins, Iterable):
        raise InputError(f"expected a list or an array of spins, got {spins!r}; for one spin use at_complex")
    points = [Argument(*arguments.complex_spin(spin), sign) for spin in spins]
    if continue_from is None and isinstance(value, Expression):  # it has its exact value at every integer
        points = [odd if (odd := z._replace(sign=-1)).is_exact else z for z in points]
    if isinstance(value, Expression):
        asked = _Spins(points, digits, parity, lost_digits(points))
        solve, named = partial(_of_file, value, asked), partial(sums_header, value)
        cost = partial(points_cost, len(sums_in(value)), len(points), singly=True)
    else:
        source = continuable(value)
        asked = _Spins(points, digits, parity, lost_digits(points, source.divisor))
        solve, named = partial(_of_sums, source, asked), partial(source.header)
        cost = partial(points_cost, source.size, len(points), halves=source.halves)

    def header() -> Header:
        where = checksum([(str(z.real), str(z.imag)) for z in points])
        return named("at_complex", digits=digits, sign=min([sign, *(z.sign for z in points)]), spins=where)

    return Plan(
        solve, cost(digits + asked.lost), fewer_digits(lambda x: cost(x + asked.lost), digits), header
    )


@overload
def at_complex_points(
    value: AnySums | Constant,
    spins: Iterable[ComplexNumber],
    digits: int = ...,
    *,
    continue_from: Parity | None = ...,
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
    continue_from: Parity | None = ...,
    checkpoint: Folder = ...,
    try_anyway: bool = ...,
    progress: Progress = ...,
) -> ComplexTable[ComplexGamma]: ...
@planned_by(_plan)
@computation()
def at_complex_points(
    value: AnySums | Constant | AnyFormula | Expression,
    spins: Iterable[ComplexNumber],
    digits: int = 15,
    *,
    continue_from: Parity | None = None,
    checkpoint: Folder = None,
    try_anyway: bool = False,
    progress: Progress = silent,
) -> ComplexTable[ComplexValue] | ComplexTable[ComplexGamma]:
    """:func:`at_complex` at many spins, which share the work.

    >>> import numpy, qscalg
    >>> numpy.asarray(at_complex_points(qscalg.harmonic_sum(1), numpy.linspace(0, 1, 3))).real
    array([0.        , 0.61370564, 1.        ])
    """
    run = Run.of(progress, checkpoint, try_anyway)
    return run.carry_out(_plan(run, value, spins, digits, continue_from))


@overload
def at_complex(
    value: AnySums | Constant,
    spin: ComplexNumber,
    digits: int = ...,
    *,
    continue_from: Parity | None = ...,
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
    continue_from: Parity | None = ...,
    checkpoint: Folder = ...,
    try_anyway: bool = ...,
    progress: Progress = ...,
) -> ComplexGamma: ...
@planned_by(lambda run, value, spin, *rest: _plan(run, value, [spin], *rest))
def at_complex(
    value: AnySums | Constant | AnyFormula | Expression,
    spin: ComplexNumber,
    digits: int = 15,
    *,
    continue_from: Parity | None = None,
    checkpoint: Folder = None,
    try_anyway: bool = False,
    progress: Progress = silent,
) -> ComplexValue | ComplexGamma:
    """A combination of sums, gamma from a formula, or an expression from a file, at any complex spin.

    The precision is raised until the error estimate is below the digits asked.

    :param spin: a number of any library, a pair of its parts, or a text such as ``"1/2+0.3i"``. Each part is
        up to 10^9 in size.
    :param digits: of the modulus of each coefficient; up to 2000.
    :param continue_from: the integers at which the value is the exact one. By default they are the even ones,
        and a file has its exact value at the odd ones too. At twist 3 it is the parity of S/2, on which
        nothing depends.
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
