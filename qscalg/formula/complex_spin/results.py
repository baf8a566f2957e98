"""Values at complex spins and expansions about a spin, as users receive them."""

from __future__ import annotations

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from importlib import import_module
from typing import Any, Generic, Literal, NamedTuple, TypeVar, final, overload

from attrs import field, frozen

from qscalg._support import arguments
from qscalg._support.notation import tree
from qscalg._support.notation.dialects import TEXT, Printable, notation_of
from qscalg.algebra import ComplexValue
from qscalg.errors import InputError
from qscalg.rings.zeta.value import ZetaValue
from qscalg.spectrum.results import CouplingSeries, definitions_in, quantity_at

T = TypeVar("T", ZetaValue, Decimal)
R = TypeVar("R", ComplexValue, "ComplexGamma")


def point_text(point: tuple[Fraction, Fraction]) -> str:
    real, imag = point
    return tree.rational_text(real) + (
        f" {'-' if imag < 0 else '+'} {tree.rational_text(abs(imag))} i" if imag else ""
    )


@final
@frozen(repr=False)
class ComplexGamma(CouplingSeries):
    """A formula, or the expression in a file, at one complex spin."""

    spin: tuple[Fraction, Fraction]
    """Its real and its imaginary part."""
    digits: int
    """Each coefficient is right to so many digits of its modulus."""
    gamma: tuple[ComplexValue, ...]
    """The coefficients of g^2, g^4, ..."""
    constant: ComplexValue
    """The term without g, which only a file can have."""
    quantity: str | None
    """``"gamma"``, or the name that a file gives to what it holds."""
    continue_from: Literal["even", "odd"]
    twist: int
    provenance: str = field(eq=False)

    @property
    def loops(self) -> int:
        """The number of coefficients."""
        return len(self.gamma)

    def _constant_term(self) -> tree.Node:
        return tree.complex_decimal(*self.constant)

    def _name(self) -> str:
        where = point_text(self.spin) if self.twist == 2 else f"L={self.twist}, S={point_text(self.spin)}"
        return quantity_at(self.quantity, where)

    def _title(self) -> str:
        return f"{self._name()}, to {self.digits} digits"

    def _orders(self) -> list[tree.Node]:
        return [tree.complex_decimal(*order) for order in self.gamma]


@final
@frozen
class ComplexTable(Sequence[R], Generic[R]):
    """The values at many spins, in their order.

    ``numpy.asarray`` makes complex floats of it: one for each spin of a combination of sums, and one row for
    each spin of a formula, from g^2 on. The row of a file starts with the term without g.
    """

    values: tuple[R, ...]
    provenance: str = field(eq=False)
    _rows: tuple[complex | tuple[complex, ...], ...] = field(repr=False)

    def __len__(self) -> int:
        return len(self.values)

    @overload
    def __getitem__(self, place: int) -> R: ...
    @overload
    def __getitem__(self, place: slice) -> tuple[R, ...]: ...
    def __getitem__(self, place: int | slice) -> R | tuple[R, ...]:
        return self.values[place]

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Any:
        return import_module("numpy").array(self._rows, dtype=dtype or complex)


class ExpansionTerm(NamedTuple, Generic[T]):
    """The term value g^(2 loop) (S - around)^power.

    About infinity it is value g^(2 loop) (ln S + gamma_E)^log / S^power.
    """

    loop: int
    power: int
    log: int
    value: T


@final
@frozen(repr=False)
class SpinExpansion(Printable, Generic[T]):
    """gamma about a spin, or about infinity. The terms of a combination of sums have the loop 0."""

    around: int | Literal["infinity"]
    loops: int
    through: int
    terms: tuple[ExpansionTerm[T], ...]
    """Those that are not zero."""
    digits: int | None
    """None if the values are exact."""
    twist: int
    provenance: str = field(eq=False)

    def coefficient(self, loop: int, power: int, log: int = 0) -> T:
        """The value of a term, which may be zero."""
        key = (
            arguments.integer(loop, "the loop", 0),
            arguments.integer(power, "the power"),
            arguments.integer(log, "the power of the logarithm", 0),
        )
        if loop > self.loops or power > self.through:
            raise InputError(
                f"the expansion ends at {self.loops} loops and the power {self.through}; ask expand for more"
            )
        zero: Any = ZetaValue() if self.digits is None else Decimal(0)
        return next((term.value for term in self.terms if term[:3] == key), zero)

    def _written(self, logarithm: tree.Node) -> tree.Node:
        far = self.around == "infinity"
        variable = tree.linear((1, tree.SPIN), constant=0 if isinstance(self.around, str) else -self.around)
        orders: list[list[tree.Node]] = [[] for _ in range(self.loops + 1)]
        for loop, power, log, value in self.terms:
            number = tree.decimal(value) if isinstance(value, Decimal) else notation_of(value)
            factors = tree.power(logarithm, log), tree.power(variable, -power if far else power)
            orders[loop].append(tree.multiply(number, *factors))
        return tree.coupling_series(map(tree.add, orders), first=0)

    def _notation(self) -> tree.Node:
        return self._written(tree.add([tree.Call("ln", (), (tree.SPIN,)), tree.Call("euler")]))

    def _remarks(self) -> list[str]:
        small = "1/S" if isinstance(self.around, str) else f"(S + {-self.around})" if self.around else "S"
        return [f"each order is given through {small}^{self.through}"]

    def __str__(self) -> str:
        name = (
            "" if not self.loops else "gamma(S) = " if self.twist == 2 else f"gamma(twist {self.twist}, S) = "
        )
        series: tree.Node = self._written(tree.Call("L"))
        remarks: list[str] = [
            *definitions_in(series),
            *["L = ln(S) + gamma_E"] * any(term.log for term in self.terms),
            *self._remarks(),
        ]
        return "\n".join(
            [name + "\n    ".join(TEXT.pieces(series)), *(f"where {remark}" for remark in remarks)]
        )
