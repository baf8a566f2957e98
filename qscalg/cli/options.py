"""The arguments that several commands take."""

import argparse

from qscalg._support import arguments
from qscalg.curve.states import State


def integer(text: str) -> int:
    try:
        return int(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text[:40]!r} is not an integer") from None


def _modes(text: str) -> list[int]:
    return [integer(part) for part in text.strip("[]() ").replace(",", " ").split()]


def add_sector(command: argparse.ArgumentParser) -> None:
    command.add_argument("--twist", type=integer, metavar="L", help="up to 32 (default: 2)")
    command.add_argument(
        "--spin",
        type=integer,
        required=True,
        metavar="S",
        help="even and up to 2000 at twist 2, else up to 200",
    )


def add_state(command: argparse.ArgumentParser) -> None:
    add_sector(command)
    command.add_argument(
        "--state",
        type=_modes,
        metavar="MODES",
        help="such as 1,0,1, from 'qscalg states' (default: the lowest)",
    )


def state_asked(options: argparse.Namespace) -> State | int:
    """The state with the modes given, or else the spin."""
    if options.state is None:
        return int(options.spin)
    return State(
        len(options.state) + 1 if options.twist is None else options.twist, options.spin, options.state
    )


def add_family(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "--twist",
        type=integer,
        default=2,
        metavar="L",
        help="2, or 3 for its lowest states of even spin (default: 2)",
    )


def add_basis(command: argparse.ArgumentParser, default: str) -> None:
    command.add_argument(
        "--basis",
        choices=("binomial", "harmonic"),
        default=default,
        help=f"P(S) in binomial or Omega sums, or gamma(S) in harmonic sums (default: {default})",
    )


def add_at(command: argparse.ArgumentParser, required: bool = False) -> None:
    command.add_argument(
        "--at", type=integer, required=required, metavar="S", help="print the value at this even spin"
    )


def spin_asked(options: argparse.Namespace) -> int | None:
    """The value of --at, checked before any work is done."""
    return None if options.at is None else arguments.even_spin(options.at)
