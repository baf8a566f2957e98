"""Tables at finite coupling: against the coupling, and along a trajectory."""

from collections.abc import Callable, Iterable
from itertools import pairwise
from math import ceil, floor
from typing import TYPE_CHECKING

from qscalg.errors import InputError
from qscalg.finite.results import FinitePoint, FiniteTable
from qscalg.formats.plots.series import state_label
from qscalg.formula.summation import RADIUS
from qscalg.runs.run import Run
from qscalg.spectrum.numerical import numerical_gamma

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_LOOPS = 4
_FEW = 15  # up to so many points of a curve are marked


def _grouped(
    points: Iterable[FinitePoint], label: Callable[[FinitePoint], str]
) -> dict[str, list[FinitePoint]]:
    groups: dict[str, list[FinitePoint]] = {}
    for point in points:
        groups.setdefault(label(point), []).append(point)
    return groups


def _curve(axes: "Axes", places: list[tuple[float, float]], label: str) -> object:
    """Its colour."""
    (line,) = axes.plot(*zip(*sorted(places)), ".-" if len(places) <= _FEW else "-", label=label)
    return line.get_color()


def _asked(point: FinitePoint) -> str:
    if point.modes is not None:
        return state_label(point.twist, point.modes)
    charge = rf"\Delta = {float(point.delta):g}" if point.given == "delta" else f"S = {float(point.spin):g}"
    return f"$L = {point.twist}$, ${charge}$"


def _gamma_against_coupling(axes: "Axes", table: FiniteTable, run: Run) -> None:
    groups = _grouped(table, _asked)
    colours = [
        _curve(axes, [(float(x.g), float(x.gamma)) for x in own], name) for name, own in groups.items()
    ]
    axes.set(xlabel="$g$", ylabel=r"$\gamma$", xlim=axes.get_xlim(), ylim=axes.get_ylim())
    states = [(own[0].modes, colour) for own, colour in zip(groups.values(), colours) if own[0].modes]
    couplings = [1.4 * float(RADIUS) * k / 100 for k in range(101)]
    for modes, colour in run.counted(states, "the series at weak coupling"):
        orders = numerical_gamma(modes, _LOOPS, 8).gamma
        sums = [sum(float(c) * g ** (2 * k) for k, c in enumerate(orders, 1)) for g in couplings]
        axes.plot(couplings, sums, "--", color=colour, linewidth=1)
    if states:
        axes.plot([], [], "--", color="grey", linewidth=1, label=f"the series through {_LOOPS} loops")


def _spin_against_coupling(axes: "Axes", table: FiniteTable) -> None:
    is_intercept = not any(point.delta for point in table)
    for name, own in _grouped(table, _asked).items():
        _curve(axes, [(float(x.g), float(x.spin) + 2 * is_intercept) for x in own], name)
    axes.set(xlabel="$g$", ylabel="the intercept $S(0) + 2$" if is_intercept else "$S$")


def _trajectories(axes: "Axes", table: FiniteTable) -> None:
    """The states lie where a curve passes an even spin from 0 on."""
    states = []
    for name, own in _grouped(table, lambda x: f"$L = {x.twist}$, $g = {float(x.g):g}$").items():
        places = sorted((float(x.delta), float(x.spin)) for x in own)
        _curve(axes, places, name)
        for (a, s), (b, t) in pairwise(places):
            spins = range(2 * ceil(max(min(s, t), 0) / 2), floor(max(s, t)) + 1, 2) if s != t else ()
            states += [(a + (b - a) * (spin - s) / (t - s), spin) for spin in spins]
    if states:
        axes.plot(*zip(*states), "ko", fillstyle="none", label="physical spins")
    axes.set(xlabel=r"$\Delta$", ylabel="$S$")


def draw_table(axes: "Axes", table: FiniteTable, run: Run) -> None:
    if wrong := [point for point in table if point.spin.imag or point.delta.imag]:
        raise InputError(f"a plot shows real values, got {wrong[0]}; draw numpy.asarray(table) yourself")
    axes.margins(0.02, 0.04)
    couplings, asked = {point.g for point in table}, _grouped(table, _asked)
    if len(couplings) < len(asked) and any(point.modes is None for point in table):
        _trajectories(axes, table)
    elif table[0].given == "delta":
        _spin_against_coupling(axes, table)
    else:
        _gamma_against_coupling(axes, table, run)
    axes.legend(fontsize="small")
