"""The command line. Each command parses its arguments and calls one public function."""

import argparse
import os
import signal
import sys
from collections.abc import Sequence
from typing import NoReturn

import qscalg
from qscalg._support import arguments
from qscalg._support.notation.dialects import Printable
from qscalg._support.progress import Progress, ProgressPrinter, silent
from qscalg.errors import InputError, QscalgError
from qscalg.formats.export import FORMATS


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see '{self.prog} --help')")


def _integer(text: str) -> int:
    try:
        return int(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text[:40]!r} is not an integer") from None


def _gamma(options: argparse.Namespace, progress: Progress) -> Printable:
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


def _derive(options: argparse.Namespace, progress: Progress) -> Printable:
    if options.save:
        folder = os.path.dirname(os.path.abspath(options.save))
        if os.path.isdir(options.save) or not os.access(folder, os.W_OK):
            raise InputError(f"cannot write {options.save}; name a file in a folder that you can write to")
    if options.load:
        result = qscalg.load(options.load, qscalg.Derivation)
    else:
        result = qscalg.derive(options.loops, gamma_only=not options.save, progress=progress)
    if options.save:
        qscalg.save(result, options.save)
    if options.at is not None:
        return result.at(options.at)
    return result.formula() if options.basis == "binomial" else result.harmonic()


def _formula(options: argparse.Namespace, progress: Progress) -> Printable:
    running = {name: getattr(options, name) for name in ("jobs", "checkpoint", "scheduler")}
    if options.recompute:
        result = qscalg.reconstruct(options.loops, **running, progress=progress)
    elif given := [name for name, value in running.items() if value is not None]:
        raise InputError(f"--{given[0]} applies to a new run; add --recompute")
    else:
        result = qscalg.stored_formula(options.loops)
    if options.at is not None:
        return result.at(options.at, progress=progress)
    return result if options.basis == "binomial" else result.harmonic(progress=progress)


def _evaluate(options: argparse.Namespace, progress: Progress) -> Printable:
    return qscalg.read_expression(options.file, options.name).at(options.at, progress=progress)


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="qscalg",
        description="Anomalous dimensions of twist-2 operators in planar N=4 SYM, "
        "in powers of g^2, with g = sqrt(lambda)/(4 pi).",
        epilog="example: qscalg gamma --spin 2 --loops 6",
    )
    parser.add_argument("--version", action="version", version=f"qscalg {qscalg.__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    purposes = {
        "gamma": (_gamma, "solve the spectral curve at one even spin"),
        "derive": (_derive, "solve it with the spin as a symbol, for gamma in harmonic sums"),
        "formula": (_formula, "the closed form for all spins, stored or fitted anew"),
        "evaluate": (_evaluate, "the value of a Mathematica or FORM expression in harmonic sums"),
    }
    gamma, derive, formula, evaluate = (
        commands.add_parser(name, help=text, description=text) for name, (_, text) in purposes.items()
    )

    gamma.add_argument(
        "--spin", type=_integer, required=True, metavar="S", help="even, up to 2000; 2 is Konishi"
    )
    gamma.add_argument(
        "--loops",
        type=_integer,
        required=True,
        metavar="N",
        help="up to 11, or 12 at spin 2; 30 with --digits; 40 with --rational-part",
    )
    gamma.add_argument("--rational-part", action="store_true", help="set every zeta value to 0")
    gamma.add_argument(
        "--digits", type=_integer, metavar="D", help="give decimals, with D correct significant digits"
    )
    gamma.add_argument(
        "--method",
        choices=("normal-form", "dictionary"),
        default="normal-form",
        help="the route; dictionary is the paper's, and slower",
    )

    origin = derive.add_mutually_exclusive_group(required=True)
    origin.add_argument(
        "--loops",
        type=_integer,
        metavar="N",
        help="3 take seconds, 4 take minutes, and 5 far more than 14 GB",
    )
    origin.add_argument("--load", metavar="FILE", help="use a saved derivation instead of solving")
    derive.add_argument("--save", metavar="FILE", help="keep the whole solution, with its functions, as JSON")

    formula.add_argument(
        "--loops", type=_integer, required=True, metavar="N", help="up to 8; 9 with --recompute"
    )
    formula.add_argument("--recompute", action="store_true", help="fit and confirm the formula from nothing")
    formula.add_argument("--jobs", type=_integer, metavar="J", help="processes (default: one for each core)")
    formula.add_argument("--checkpoint", metavar="DIR", help="keep finished work here, and resume from it")
    formula.add_argument("--scheduler", metavar="ADDRESS", help="run the spins on this Dask cluster")

    for command, default in ((derive, "harmonic"), (formula, "binomial")):
        command.add_argument(
            "--basis",
            choices=("binomial", "harmonic"),
            default=default,
            help=f"P(S) in binomial sums, or gamma(S) in harmonic sums (default: {default})",
        )
    evaluate.add_argument("file", metavar="FILE", help="the file; it is parsed, never executed")
    evaluate.add_argument("--name", help="the assignment to take, if the file has several")
    for command in (derive, formula, evaluate):
        command.add_argument(
            "--at",
            type=_integer,
            required=command is evaluate,
            metavar="S",
            help="print the value at this even spin",
        )
    for command, (run, _) in zip((gamma, derive, formula, evaluate), purposes.values()):
        command.add_argument("--format", choices=FORMATS, default="text", help="(default: text)")
        command.add_argument("--quiet", action="store_true", help="print no progress and no provenance")
        command.set_defaults(run=run)
    return parser


def _run(argv: Sequence[str] | None) -> None:
    options = _parser().parse_args(argv)
    if getattr(options, "at", None) is not None:
        arguments.even_spin(options.at)
    result = options.run(options, silent if options.quiet else ProgressPrinter(sys.stderr))
    print(qscalg.export(result, options.format), flush=True)
    if not options.quiet and options.format == "text":
        print(f"({result.provenance})", file=sys.stderr)


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command. The status is 0, 2 for a bad request, 1 for a failure, and 130 after Ctrl-C."""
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
    return 0
