"""The command ``qscalg formula``."""

import argparse
from typing import Any

import qscalg
from qscalg._support.notation.dialects import Printable
from qscalg._support.progress import Progress
from qscalg.cli.options import add_at, add_basis, add_family, in_decimals, integer, spin_asked
from qscalg.errors import InputError

PURPOSE = "the closed form for all spins, stored or fitted anew"


def add_arguments(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "--loops", type=integer, required=True, metavar="N", help="up to 8; 9 with --recompute; 5 at twist 3"
    )
    add_family(command)
    command.add_argument("--recompute", action="store_true", help="fit and confirm the formula from nothing")
    command.add_argument("--jobs", type=integer, metavar="J", help="processes (default: one for each core)")
    command.add_argument("--checkpoint", metavar="DIR", help="keep finished work here, and resume from it")
    command.add_argument("--scheduler", metavar="ADDRESS", help="run the spins on this Dask cluster")
    add_basis(command, "binomial")
    add_at(command)


def run(options: argparse.Namespace, progress: Progress) -> Printable:
    spin = spin_asked(options)
    running: dict[str, Any] = {name: getattr(options, name) for name in ("jobs", "checkpoint", "scheduler")}
    twist: int = options.twist
    result: qscalg.Formula | qscalg.OmegaFormula
    if options.recompute:
        result = qscalg.reconstruct(options.loops, twist=twist, **running, progress=progress)
    elif given := [name for name, value in running.items() if value is not None]:
        raise InputError(f"--{given[0]} applies to a new run; add --recompute")
    else:
        result = qscalg.stored_formula(options.loops, twist=twist)
    if options.digits is not None:
        return in_decimals(result, options, progress)
    if spin is not None:
        return result.at(spin, progress=progress)
    return result if options.basis == "binomial" else result.harmonic(progress=progress)
