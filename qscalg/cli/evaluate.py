"""The command ``qscalg evaluate``."""

import argparse

import qscalg
from qscalg._support.notation.dialects import Printable
from qscalg._support.progress import Progress
from qscalg.cli.options import add_at

PURPOSE = "the value of a Mathematica or FORM expression in harmonic sums"


def add_arguments(command: argparse.ArgumentParser) -> None:
    command.add_argument("file", metavar="FILE", help="the file; it is parsed, never executed")
    command.add_argument("--name", help="the assignment to take, if the file has several")
    add_at(command, required=True)


def run(options: argparse.Namespace, progress: Progress) -> Printable:
    return qscalg.read_expression(options.file, options.name).at(options.at, progress=progress)
