"""The strict comparison, which also looks at the small spins that ``==`` leaves out."""

from typing import Any, final

from attrs import frozen

from qscalg._support.arithmetic import coerce
from qscalg.algebra.constants import Constant
from qscalg.algebra.function import AnyFunction, Function
from qscalg.algebra.nested import Ket
from qscalg.algebra.symbolic import Symbolic, small_values, value_at
from qscalg.algebra.weights import Weight
from qscalg.errors import InputError


@final
@frozen
class Differences:
    """Where two objects differ. It is false if they differ nowhere."""

    spins: tuple[int, ...]
    """The even spins below either ``valid_from`` at which the values differ, or only one exists."""
    in_formula: bool
    """Whether the formulas differ, so that ``==`` is false."""

    def __bool__(self) -> bool:
        return self.in_formula or bool(self.spins)


def differences(x: AnyFunction | Weight | Ket, y: AnyFunction | Weight | Ket) -> Differences:
    """Compare two objects at every even spin, where ``==`` compares them at the large ones.

    >>> from qscalg.algebra import S
    >>> differences((S - 4) / (S - 4), 1)
    Differences(spins=(4,), in_formula=False)
    """
    kinds: tuple[type[Symbolic[Any]], ...] = (Constant, Function, Weight, Ket)
    for kind in kinds:
        if (a := coerce(kind, x)) is not None and (b := coerce(kind, y)) is not None:
            spins = (
                sorted({*small_values(a), *small_values(b)})
                if a == b
                else range(0, max(a.valid_from, b.valid_from), 2)
            )
            return Differences(
                tuple(spin for spin in spins if value_at(a, spin) != value_at(b, spin)), a != b
            )
    raise InputError(
        f"a {type(x).__name__} and a {type(y).__name__} are in no one algebra; compare two of a kind"
    )
