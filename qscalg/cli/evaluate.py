"""The command ``qscalg evaluate``."""

import argparse

import qscalg
from qscalg._support.notation.dialects import Printable
from qscalg.cli.options import add_at, add_long_run, in_decimals, long_run, spin_asked
from qscalg.errors import InputError
from qscalg.formats.reading import LANGUAGES
from qscalg.runs.progress import Progress
from qscalg.runs.run import Run

PURPOSE = "the value of a Mathematica or FORM expression in harmonic sums"


def add_arguments(command: argparse.ArgumentParser) -> None:
    command.add_argument("file", metavar="FILE", help="the file; it is parsed, never executed")
    command.add_argument("--name", help="the assignment to take, if the file has several")
    command.add_argument("--language", choices=LANGUAGES, help="(default: told from the text and the suffix)")
    command.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="SYMBOL=VALUE",
        help="such as cf=4/3, m=n or w=1/(N+1); may be repeated",
    )
    add_at(command, required=True)
    add_long_run(command)


def _values(settings: list[str]) -> dict[str, str]:
    values: dict[str, str] = {}
    for setting in settings:
        name, _, value = (part.strip() for part in setting.rpartition("="))
        if not name or values.setdefault(name, value) != value:
            raise InputError(
                f"--set takes SYMBOL=VALUE, such as cf=4/3, with one value for a symbol; got {setting!r}"
            )
    return values


def run(options: argparse.Namespace, progress: Progress) -> Printable:
    from qscalg.formats.reading.results import exact_value  # the other commands need no reader

    spin = spin_asked(options, even=False)
    expression = qscalg.read_expression(
        options.file, options.name, language=options.language, values=_values(options.set)
    )
    return (
        in_decimals(expression, options, progress)
        if spin is None
        else exact_value(expression, spin, Run.of(**long_run(options, progress)))
    )
