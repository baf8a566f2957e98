"""The command ``qscalg derive``."""

import argparse
import os

import qscalg
from qscalg._support.notation.dialects import Printable
from qscalg.cli.options import add_at, add_basis, add_long_run, in_decimals, integer, long_run, spin_asked
from qscalg.errors import InputError
from qscalg.runs.progress import Progress

PURPOSE = "solve it with the spin as a symbol, for gamma in harmonic sums"


def add_arguments(command: argparse.ArgumentParser) -> None:
    origin = command.add_mutually_exclusive_group(required=True)
    origin.add_argument("--loops", type=integer, metavar="N", help="up to 5")
    origin.add_argument("--load", metavar="FILE", help="use a saved derivation instead of solving")
    command.add_argument(
        "--save", metavar="FILE", help="keep the whole solution, with its functions, as JSON"
    )
    add_basis(command, "harmonic")
    add_at(command)
    add_long_run(command)


def run(options: argparse.Namespace, progress: Progress) -> Printable:
    spin = spin_asked(options)
    if options.save:
        folder = os.path.dirname(os.path.abspath(options.save))
        if os.path.isdir(options.save) or not os.access(folder, os.W_OK):
            raise InputError(f"cannot write {options.save}; name a file in a folder that you can write to")
    if options.load:
        result = qscalg.load(options.load, qscalg.Derivation)
    else:
        result = qscalg.derive(options.loops, gamma_only=not options.save, **long_run(options, progress))
    if options.save:
        qscalg.save(result, options.save)
    if options.digits is not None:
        return in_decimals(result, options, progress, is_fresh=not options.load)
    if spin is not None:
        return result.at(spin)
    return result.formula() if options.basis == "binomial" else result.harmonic()
