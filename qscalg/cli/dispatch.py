"""Parse a command line, run its command, and print the result."""

import argparse
import sys
from collections.abc import Sequence
from typing import NoReturn

import qscalg
from qscalg.cli import derive, evaluate, expand, formula, functions, gamma, states
from qscalg.errors import InputError
from qscalg.formats.export import FORMATS, export
from qscalg.runs.progress import ProgressPrinter, silent

_COMMANDS = {
    "states": states,
    "gamma": gamma,
    "functions": functions,
    "derive": derive,
    "formula": formula,
    "expand": expand,
    "evaluate": evaluate,
}


class _CommandParser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see '{self.prog} --help')")


def _parser() -> argparse.ArgumentParser:
    parser = _CommandParser(
        prog="qscalg",
        description="Anomalous dimensions of the sl(2) sector of planar N=4 SYM, "
        "in powers of g^2, with g = sqrt(lambda)/(4 pi).",
        epilog="example: qscalg gamma --spin 2 --loops 6",
    )
    parser.add_argument("--version", action="version", version=f"qscalg {qscalg.__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    for name, module in _COMMANDS.items():
        command = commands.add_parser(name, help=module.PURPOSE, description=module.PURPOSE)
        module.add_arguments(command)
        command.add_argument("--format", choices=FORMATS, default="text", help="(default: text)")
        command.add_argument("--quiet", action="store_true", help="print no progress and no provenance")
    return parser


def dispatch(argv: Sequence[str] | None) -> None:
    options = _parser().parse_args(argv)
    result = _COMMANDS[options.command].run(options, silent if options.quiet else ProgressPrinter(sys.stderr))
    print(export(result, options.format), flush=True)
    if not options.quiet and options.format == "text":
        print(f"({result.provenance})", file=sys.stderr)
