"""Plot gamma against the coupling, with Matplotlib, which is an optional dependency."""

import os
import warnings
from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction

from qscalg.errors import ConvergenceWarning, InputError
from qscalg.spectrum.results import AlgebraicGamma, Gamma, NumericalGamma
from qscalg.spectrum.summation import RADIUS, pade, partial_sum


def plot(
    series: Gamma | AlgebraicGamma | NumericalGamma,
    path: str | os.PathLike[str],
    reference: Mapping[Fraction, Decimal] | None = None,
) -> None:
    """Draw the plain sum and the Pade approximant for g up to 1/2, into an image file.

    This needs the extra ``plot``.

    :param reference: values of gamma by g. They are marked, and a second panel shows the distance to them.
    """
    try:
        from matplotlib.figure import Figure
    except ImportError as error:
        raise InputError("plotting needs Matplotlib; install qscalg with its extra [plot]") from error
    figure = Figure(figsize=(9 if reference else 5, 3.6), layout="constrained")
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
    try:
        figure.savefig(path)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot write {path}: {error}") from error
