"""The command ``qscalg functions``."""

import argparse

import qscalg
from qscalg._support.notation.dialects import Printable
from qscalg.cli.options import add_long_run, add_state, integer, long_run, state_asked
from qscalg.runs.progress import Progress

PURPOSE = "P, P~ and mu of a state at a complex u, with the coefficients of the ansatz"


def add_arguments(command: argparse.ArgumentParser) -> None:
    add_state(command)
    command.add_argument("--loops", type=integer, required=True, metavar="N", help="up to 40")
    command.add_argument("--point", required=True, metavar="U", help="such as 0.75+0.25i, or --point=-1/2+i")
    command.add_argument("--digits", type=integer, default=30, metavar="D", help="(default: 30)")
    add_long_run(command, jobs="threads")


def run(options: argparse.Namespace, progress: Progress) -> Printable:
    return qscalg.functions_at(
        state_asked(options),
        options.loops,
        options.point,
        options.digits,
        twist=options.twist,
        **long_run(options, progress),
    )
