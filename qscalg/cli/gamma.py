"""The command ``qscalg gamma``."""

import argparse

import qscalg
from qscalg._support.notation.dialects import Printable
from qscalg._support.progress import Progress
from qscalg.cli.options import integer
from qscalg.errors import InputError

PURPOSE = "solve the spectral curve at one even spin"


def add_arguments(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "--spin", type=integer, required=True, metavar="S", help="even, up to 2000; 2 is Konishi"
    )
    command.add_argument(
        "--loops",
        type=integer,
        required=True,
        metavar="N",
        help="up to 11, or 12 at spin 2; 30 with --digits; 40 with --rational-part",
    )
    command.add_argument("--rational-part", action="store_true", help="set every zeta value to 0")
    command.add_argument(
        "--digits", type=integer, metavar="D", help="give decimals, with D correct significant digits"
    )
    command.add_argument(
        "--method",
        choices=("normal-form", "dictionary"),
        default="normal-form",
        help="the route; dictionary is the paper's, and slower",
    )


def run(options: argparse.Namespace, progress: Progress) -> Printable:
    if options.digits is None:
        return qscalg.gamma(
            options.spin,
            options.loops,
            rational_part=options.rational_part,
            method=options.method,
            progress=progress,
        )
    if options.rational_part or options.method != "normal-form":
        raise InputError("--digits has a route of its own; leave out --rational-part and --method dictionary")
    return qscalg.numerical_gamma(options.spin, options.loops, options.digits, progress=progress)
