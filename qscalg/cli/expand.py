"""The command ``qscalg expand``."""

import argparse

import qscalg
from qscalg._support.notation.dialects import Printable
from qscalg.cli.options import add_family, add_long_run, integer, long_run
from qscalg.runs.progress import Progress

PURPOSE = "the stored formula as a series about the spin 0, -1, -2, ... or about infinity"


def _centre(text: str) -> int | str:
    return "infinity" if text.lower() in ("infinity", "inf") else integer(text)


def add_arguments(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "--around", type=_centre, required=True, metavar="X", help="0 down to -100, or infinity"
    )
    command.add_argument("--loops", type=integer, required=True, metavar="N", help="up to 8")
    command.add_argument(
        "--through", type=integer, required=True, metavar="K", help="the last power of S - X, or of 1/S"
    )
    add_family(command)
    command.add_argument("--digits", type=integer, metavar="D", help="give decimals; up to 2000")
    command.add_argument(
        "--continue-from",
        choices=("even", "odd"),
        default="even",
        help="the integers that the sums are continued from (default: even)",
    )
    add_long_run(command)


def run(options: argparse.Namespace, progress: Progress) -> Printable:
    formula = qscalg.stored_formula(options.loops, twist=options.twist)
    result: Printable = qscalg.expand(
        formula,
        options.around,
        options.through,
        options.digits,
        continue_from=options.continue_from,
        **long_run(options, progress),
    )
    return result
