"""The command ``qscalg gamma``."""

import argparse

import qscalg
from qscalg._support.notation.dialects import Printable
from qscalg.cli.options import add_long_run, add_state, integer, long_run, state_asked
from qscalg.errors import InputError
from qscalg.runs.progress import Progress

PURPOSE = "solve the spectral curve for one state"


def add_arguments(command: argparse.ArgumentParser) -> None:
    add_state(command)
    command.add_argument(
        "--loops",
        type=integer,
        required=True,
        metavar="N",
        help="up to 11, or 13 for Konishi; 40 with --digits or --rational-part",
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
    add_long_run(command, jobs="threads for decimals, and processes for 12 and 13 exact loops")


def run(options: argparse.Namespace, progress: Progress) -> Printable:
    if options.digits is None:
        return qscalg.gamma(
            state_asked(options),
            options.loops,
            rational_part=options.rational_part,
            method=options.method,
            twist=options.twist,
            **long_run(options, progress),
        )
    if options.rational_part or options.method != "normal-form":
        raise InputError("--digits has a route of its own; leave out --rational-part and --method dictionary")
    return qscalg.numerical_gamma(
        state_asked(options),
        options.loops,
        options.digits,
        twist=options.twist,
        **long_run(options, progress),
    )
