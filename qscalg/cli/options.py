"""The arguments that several commands take."""

import argparse

from qscalg._support import arguments


def integer(text: str) -> int:
    try:
        return int(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text[:40]!r} is not an integer") from None


def add_basis(command: argparse.ArgumentParser, default: str) -> None:
    command.add_argument(
        "--basis",
        choices=("binomial", "harmonic"),
        default=default,
        help=f"P(S) in binomial sums, or gamma(S) in harmonic sums (default: {default})",
    )


def add_at(command: argparse.ArgumentParser, required: bool = False) -> None:
    command.add_argument(
        "--at", type=integer, required=required, metavar="S", help="print the value at this even spin"
    )


def spin_asked(options: argparse.Namespace) -> int | None:
    """The value of --at, checked before any work is done."""
    return None if options.at is None else arguments.even_spin(options.at)
