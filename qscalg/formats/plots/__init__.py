"""Plot gamma against the coupling or the spin, with Matplotlib, which is an optional dependency."""

import os
import warnings
from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from math import ceil, floor, nan
from typing import TYPE_CHECKING

from qscalg._support import arguments
from qscalg._support.arguments import RealNumber
from qscalg.errors import ConvergenceWarning, InputError
from qscalg.formats.at_complex import at_complex_points
from qscalg.formula.complex_spin.source import AnyFormula
from qscalg.runs.progress import Progress, silent
from qscalg.runs.run import Run
from qscalg.spectrum.results import AlgebraicGamma, Gamma, NumericalGamma
from qscalg.spectrum.summation import RADIUS, pade, partial_sum

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_POINTS = 240
_WIDEST = 1000


def _against_coupling(
    figure: "Figure",
    series: Gamma | AlgebraicGamma | NumericalGamma,
    reference: Mapping[Fraction, Decimal] | None,
) -> None:
    axes = figure.add_subplot(1, 2 if reference else 1, 1)
    couplings = [k / 200 for k in range(101)]
    methods = {f"sum of {series.loops} loops": partial_sum, "Padé approximant": pade}
    with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
        curves = {
            name: [float(method(series, g).value) for g in couplings] for name, method in methods.items()
        }
        points = {
            name: [method(series, g).value for g in reference or {}] for name, method in methods.items()
        }
    for name, curve in curves.items():
        axes.plot(couplings, curve, label=name)
    axes.axvline(float(RADIUS), color="grey", linestyle=":", label="radius of convergence")
    axes.set(
        xlabel="$g$",
        ylabel=rf"$\gamma$ at $L = {series.twist}$, $S = {series.spin}$",
        ylim=(0, 1.1 * max(curves["Padé approximant"]) or 1),
    )
    if reference:
        known = list(map(float, reference))
        axes.plot(known, list(map(float, reference.values())), "ko", label="finite coupling")
        errors = figure.add_subplot(1, 2, 2)
        for values in points.values():
            errors.semilogy(known, [float(abs(x - y)) for x, y in zip(values, reference.values())], "o-")
        errors.set(xlabel="$g$", ylabel="distance to the finite-coupling value")
    axes.legend()


def _against_spin(
    figure: "Figure", formula: AnyFormula, spins: tuple[RealNumber, RealNumber], g: RealNumber, run: Run
) -> None:
    ends = [
        arguments.real_number(x, "an end of the range of spins") for x in arguments.listed(spins, "the spins")
    ]
    if len(ends) != 2 or not 0 < ends[1] - ends[0] <= _WIDEST:
        raise InputError(f"the spins are a pair (lowest, highest), at most {_WIDEST} apart; got {spins!r}")
    coupling, (low, high) = float(arguments.real_number(g, "the coupling g")), map(float, ends)
    count = max(
        2, round(_POINTS / (high - low))
    )  # to a unit: points that differ by integers share their work
    grid = [Fraction(2 * k + 1, 2 * count) for k in range(floor(low * count), ceil(high * count))]
    table = at_complex_points(formula, grid, 6, progress=run.progress)
    twist, axes = table[0].twist, figure.add_subplot()
    poles = [spin for spin in range(ceil(low), min(floor(high), -1) + 1) if spin % (twist - 1) == 0]
    rows = {
        float(x): [float(c.real) * coupling ** (2 * k) for k, c in enumerate(value.gamma, 1)]
        for x, value in zip(grid, table)
    }
    places = sorted([*rows, *poles])
    for loops in range(1, formula.loops + 1):
        axes.plot(
            places,
            [sum(rows[x][:loops]) if x in rows else nan for x in places],
            label=f"through $g^{{{2 * loops}}}$",
        )
    for pole in poles:
        axes.axvline(pole, color="grey", linestyle=":")
    height = 2 * sorted(abs(row[0]) for row in rows.values())[len(rows) * 9 // 10] or 1
    axes.set(
        xlabel="$S$",
        ylabel=rf"$\gamma$ at $L = {twist}$, $g = {coupling:g}$",
        xlim=(low, high),
        ylim=(-height, height),
    )
    axes.legend()


def plot(
    series: Gamma | AlgebraicGamma | NumericalGamma | AnyFormula,
    path: str | os.PathLike[str],
    reference: Mapping[Fraction, Decimal] | None = None,
    *,
    spins: tuple[RealNumber, RealNumber] = (-3.5, 4),
    g: RealNumber = 0.1,
    progress: Progress = silent,
) -> None:
    """Draw gamma into an image file. This needs the extra ``plot``.

    For one state it draws the plain sum and the Pade approximant for g up to 1/2. For a formula it draws the
    sum through each loop order against the real spin, with the poles marked.

    :param reference: for one state, values of gamma by g. They are marked, and a second panel shows the
        distance to them.
    :param spins: for a formula, the lowest and the highest.
    :param g: for a formula, the coupling.

    >>> from qscalg import gamma
    >>> plot(gamma(2, 4), "konishi.png")
    """
    try:
        from matplotlib.figure import Figure
    except ImportError as error:
        raise InputError("plotting needs Matplotlib; install qscalg with its extra [plot]") from error
    figure = Figure(figsize=(9 if reference else 5, 3.6), layout="constrained")
    if not isinstance(series, AnyFormula):
        _against_coupling(figure, series, reference)
    elif reference:
        raise InputError("a reference is for one state; plot formula.at(spin) with it")
    else:
        _against_spin(figure, series, spins, g, Run(progress))
    try:
        figure.savefig(path)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot write {path}: {error}") from error
