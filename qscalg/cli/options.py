"""The arguments that several commands take."""

import argparse
import os
from typing import TYPE_CHECKING, Any, Literal

import qscalg
from qscalg._support import arguments
from qscalg.curve.states import State
from qscalg.errors import InputError
from qscalg.runs.checkpoint import checksum
from qscalg.runs.progress import Progress

if TYPE_CHECKING:
    from qscalg.formula.complex_spin.source import AnyFormula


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


def add_long_run(command: argparse.ArgumentParser, jobs: str = "") -> None:
    """What every command takes that can run for long, and ``--jobs`` with this help if its work divides."""
    command.add_argument("--checkpoint", metavar="DIR", help="keep finished work here, and resume from it")
    command.add_argument(
        "--try-anyway", action="store_true", help="start even if the run is not expected to fit in the memory"
    )
    if jobs:
        command.add_argument("--jobs", type=integer, metavar="J", help=f"{jobs} (default: one for each core)")


def long_run(options: argparse.Namespace, progress: Progress) -> dict[str, Any]:
    """Those options as arguments."""
    names = [name for name in ("checkpoint", "try_anyway", "jobs") if name in options]
    return {name: getattr(options, name) for name in names} | {"progress": progress}


def add_at(command: argparse.ArgumentParser, required: bool = False) -> None:
    command.add_argument(
        "--at",
        required=required,
        metavar="S",
        help="print the value at this spin; with --digits at any, such as 0.5+2i or --at=-1/2",
    )
    command.add_argument("--digits", type=integer, metavar="D", help="with --at, give decimals; up to 2000")
    command.add_argument(
        "--continue-from",
        choices=("even", "odd"),
        help="with --digits, the integers that the sums are continued from (default: even)",
    )


def spin_asked(options: argparse.Namespace, even: bool = True) -> int | None:
    """Check --at and --digits before any work is done, and give the spin if an exact value is asked."""
    if options.at is None:
        if options.digits is not None:
            raise InputError("--digits applies to a value; add --at")
        return None
    real, imag = arguments.complex_number(options.at.replace("_", ""), "the spin")
    if options.digits is not None:
        arguments.digit_count(options.digits)
        arguments.complex_spin(options.at)
        return None
    if imag or real.denominator != 1 or real < 0:
        raise InputError(
            f"the spin {options.at} is not an integer of at least 0, so the value is not exact; add --digits"
        )
    if options.continue_from == ("even" if int(real) % 2 else "odd"):
        raise InputError(
            f"the continuation from the {options.continue_from} integers is not exact at {real}; add --digits"
        )
    if even and int(real) % 2:
        raise InputError(
            f"spin {real} is odd, and there is no such state in this sector; take an "
            f"even spin such as {real + 1}, or add --digits for the continuation"
        )
    return arguments.integer(int(real), "the spin", most=arguments.MAX_SPIN)


def in_decimals(
    value: "AnyFormula | qscalg.Expression",
    options: argparse.Namespace,
    progress: Progress,
    is_fresh: bool = False,
) -> "qscalg.ComplexGamma":
    """A formula that has just been found has used the checkpoint, so this takes a folder within."""
    folder = options.checkpoint
    parity: Literal["even", "odd"] = options.continue_from or "even"
    if folder and is_fresh:
        folder = os.path.join(folder, f"value-{checksum([options.at, options.digits, parity])[:12]}")
    return qscalg.at_complex(
        value,
        options.at,
        options.digits,
        continue_from=parity,
        checkpoint=folder,
        try_anyway=options.try_anyway,
        progress=progress,
    )
