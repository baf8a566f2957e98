"""The command line. Each command has a module, which parses its arguments and calls one public function."""

import argparse
import gc
import os
import signal
import sys
from collections.abc import Sequence
from typing import NoReturn

import qscalg
from qscalg.cli import derive, evaluate, expand, formula, functions, gamma, states
from qscalg.errors import InputError, QscalgError
from qscalg.formats.export import FORMATS
from qscalg.runs.progress import ProgressPrinter, silent

# A run makes millions of containers and hardly any cycles, so searching for those often is wasted time.
_YOUNG_OBJECTS = 200_000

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


def _run(argv: Sequence[str] | None) -> None:
    options = _parser().parse_args(argv)
    result = _COMMANDS[options.command].run(options, silent if options.quiet else ProgressPrinter(sys.stderr))
    print(qscalg.export(result, options.format), flush=True)
    if not options.quiet and options.format == "text":
        print(f"({result.provenance})", file=sys.stderr)


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command. The status is 0, 2 for a bad request, 1 for a failure, and 130 after Ctrl-C."""
    thresholds = gc.get_threshold()
    gc.set_threshold(_YOUNG_OBJECTS)
    try:
        _run(argv)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # for the flush at exit
        return 128 + signal.SIGPIPE
    except KeyboardInterrupt:
        print("qscalg: interrupted", file=sys.stderr)
        return 128 + signal.SIGINT
    except (QscalgError, OSError, MemoryError) as error:
        print(f"qscalg: {str(error) or 'out of memory; ask for less'}", file=sys.stderr)
        return 2 if isinstance(error, InputError) else 1
    finally:
        gc.set_threshold(*thresholds)
    return 0
