"""The command ``qscalg formula``."""

import argparse

import qscalg
from qscalg._support.notation.dialects import Printable
from qscalg.cli.options import (
    add_at,
    add_basis,
    add_family,
    add_long_run,
    in_decimals,
    integer,
    long_run,
    spin_asked,
)
from qscalg.errors import InputError
from qscalg.runs.progress import Progress

PURPOSE = "the closed form for all spins, stored or fitted anew"


def add_arguments(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "--loops", type=integer, required=True, metavar="N", help="up to 8; 9 at twist 2 with --recompute"
    )
    add_family(command)
    command.add_argument("--recompute", action="store_true", help="fit and confirm the formula from nothing")
    add_long_run(command, jobs="processes", scheduler=True)
    add_basis(command, "binomial")
    add_at(command)


def run(options: argparse.Namespace, progress: Progress) -> Printable:
    spin = spin_asked(options)
    twist: int = options.twist
    unused = ("jobs", "scheduler") if options.digits is not None else ("jobs", "checkpoint", "scheduler")
    result: qscalg.Formula | qscalg.OmegaFormula
    if options.recompute:
        result = qscalg.reconstruct(options.loops, twist=twist, **long_run(options, progress))
    elif given := [name for name in unused if getattr(options, name) is not None]:
        raise InputError(f"--{given[0]} applies to a new run; add --recompute")
    else:
        result = qscalg.stored_formula(options.loops, twist=twist)
    if options.digits is not None:
        return in_decimals(result, options, progress, is_fresh=options.recompute)
    if spin is not None:
        return result.at(spin, progress=progress)
    return result if options.basis == "binomial" else result.harmonic(progress=progress)
