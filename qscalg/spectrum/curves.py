"""The functions of the spectral curve and the coefficients of their ansatz, as users receive them."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterable
from fractions import Fraction
from typing import Any, ClassVar, Generic, TypeVar, final

from attrs import frozen

from qscalg._support import arguments
from qscalg._support.notation import tree
from qscalg._support.notation.dialects import TEXT, Printable, condition_of, holds_from, notation_of
from qscalg._support.notation.orders import FromConstant
from qscalg.algebra import ComplexValue, Constant, Function
from qscalg.curve.iteration import Table
from qscalg.curve.states import State, modes_text
from qscalg.errors import InputError
from qscalg.spectrum.results import IN_BALLS

T = TypeVar("T")
C = TypeVar("C")


def _frozen(orders: Iterable[Any]) -> tuple[Any, ...]:
    """So that they export as a series."""
    return FromConstant(orders)


class _NamedSeries(Printable):
    """Several series in g^2, each under its name."""

    __slots__ = ()

    @abstractmethod
    def _rows(self) -> dict[str, tree.Node]: ...

    @abstractmethod
    def _title(self) -> str: ...

    def _notation(self) -> tree.Node:
        return tree.listed(self._rows().values())

    def _remarks(self) -> list[str]:
        return [f"the entries are {', '.join(self._rows())}"]

    def _table(self) -> list[list[object]]:
        rows: list[list[object]] = [[name, TEXT.write(row)] for name, row in self._rows().items()]
        return [["name", self._title()], *rows]

    def __str__(self) -> str:
        rows = (f"{name} = " + "\n    ".join(TEXT.pieces(row)) for name, row in self._rows().items())
        return "\n".join([self._title(), *rows, *condition_of(self)])


def _series(orders: Iterable[Any]) -> tree.Node:
    return tree.coupling_series(map(notation_of, orders), first=0)


@final
@frozen(repr=False)
class AnsatzCoefficients(_NamedSeries, Generic[T]):
    """Those of the paper's equations (3.22) to (3.25). Each is given by its coefficients of g^0, g^2, ..."""

    twist: int
    terms: tuple[tuple[tuple[int, int], tuple[T, ...]], ...]
    """Under (a, j) the coefficient of u^j in p_a, and under (a, -k) that of (g/x)^k."""

    def _title(self) -> str:
        return f"the coefficients of the ansatz at L={self.twist}"

    def _rows(self) -> dict[str, tree.Node]:
        return {coefficient_label(self.twist, *key): _series(orders) for key, orders in self.terms}

    def _holds_from(self) -> int:
        return holds_from(*(x for _, orders in self.terms for x in orders if isinstance(x, Printable)))

    def _orders(self, name: str, a: int, power: int, exists: bool = True) -> tuple[T, ...]:
        if not exists or (a, power) not in (known := dict(self.terms)):
            raise InputError(
                f"there is no {name} here: m_j has 0 < j < {self.twist - 1}, n_j has "
                f"0 < j < {self.twist}, and c_{{a,k}} has a from 1 to 4 and k from 1 "
                "(for even a, from 2) up to the number of loops"
            )
        return _frozen(known[a, power])

    def A(self, a: int) -> tuple[T, ...]:
        """A_3 or A_4. The gauge has A_1 = g^2 and A_2 = 1."""
        if arguments.integer(a, "a") not in (3, 4):
            raise InputError(f"a must be 3 or 4, got {a}; the gauge has A_1 = g^2 and A_2 = 1")
        return self._orders(f"A_{a}", a, self.twist + a - 4)

    def m(self, j: int) -> tuple[T, ...]:
        """The coefficient of u^j in p_3."""
        return self._orders(f"m_{j}", 3, j, 0 < arguments.integer(j, "j") < self.twist - 1)

    def n(self, j: int) -> tuple[T, ...]:
        """The coefficient of u^j in p_4."""
        return self._orders(f"n_{j}", 4, j, 0 < arguments.integer(j, "j") < self.twist)

    def c(self, a: int, k: int) -> tuple[T, ...]:
        """The coefficient of (g/x)^k in p_a, through the order g^(2 (loops - k))."""
        return self._orders(f"c_{{{a},{k}}}", arguments.integer(a, "a"), -k, arguments.integer(k, "k") > 0)


def coefficient_name(twist: int, a: int, power: int) -> tuple[str, dict[str, int]]:
    """The letter of a term of the ansatz, and its indices by name."""
    if power < 0:
        return "c", {"a": a, "k": -power}
    return ("A", {"a": a}) if power == twist + a - 4 else ("m" if a == 3 else "n", {"j": power})


def coefficient_label(twist: int, a: int, power: int) -> str:
    letter, indices = coefficient_name(twist, a, power)
    return f"{letter}_{','.join(map(str, indices.values()))}"


def ansatz_keys(twist: int, loops: int) -> list[tuple[int, int]]:
    keys = [(a, j) for a in (3, 4) for j in range(twist + a - 4, 0, -1)]
    return keys + [(a, -k) for a in (1, 2, 3, 4) for k in range(2 - a % 2, loops + 1)]


def ansatz_coefficients(
    twist: int, loops: int, found: dict[tuple[int, int], tuple[T, ...]], zero: T
) -> AnsatzCoefficients[T]:
    """With zeros for those that parity forbids."""
    keys = ansatz_keys(twist, loops)
    table: Table[T] = tuple(((a, k), found.get((a, k), (zero,) * min(loops, loops + k + 1))) for a, k in keys)
    return AnsatzCoefficients(twist, table)


@frozen(repr=False)
class _Curve(_NamedSeries, Generic[T, C]):
    P: tuple[tuple[T, ...], ...]
    """P_1 .. P_4, each as its coefficients of g^0, g^2, ..."""
    P_tilde: tuple[tuple[T, ...], ...]
    """g^L times P~_1 .. P~_4."""
    mu: tuple[tuple[T, ...], ...]
    """g^L times mu_1 .. mu_5."""
    coefficients: AnsatzCoefficients[C]

    def __attrs_post_init__(self) -> None:
        groups = {name: tuple(map(_frozen, getattr(self, name))) for name in ("P", "P_tilde", "mu")}
        arguments.settle(self, **groups)

    @property
    def loops(self) -> int:
        """The number of coefficients of each function."""
        return len(self.P[0])

    def _rows(self) -> dict[str, tree.Node]:
        twist = self.coefficients.twist
        groups = {"P": self.P, f"g^{twist} P~": self.P_tilde, f"g^{twist} mu": self.mu}
        rows = {f"{name}_{a}": _series(x) for name, group in groups.items() for a, x in enumerate(group, 1)}
        return rows | self.coefficients._rows()

    def _holds_from(self) -> int:
        series = (*self.P, *self.P_tilde, *self.mu)
        return holds_from(
            self.coefficients, *(x for orders in series for x in orders if isinstance(x, Printable))
        )


@final
@frozen(repr=False)
class CurveValues(_Curve[ComplexValue, ComplexValue]):
    """The functions of one state at one point, in the paper's gauge."""

    provenance: ClassVar[str] = IN_BALLS

    state: State
    point: tuple[Fraction, Fraction]
    """The real and the imaginary part of u."""
    digits: int

    def _title(self) -> str:
        state, u = self.state, arguments.complex_text(*self.point)
        where = f"L={state.twist}, S={state.spin}, modes=[{modes_text(state.modes)}], u={u}"
        return f"the functions at {where}, with loops={self.loops}"


@final
@frozen(repr=False)
class CurveFunctions(_Curve[Function, Constant]):
    """The functions at twist 2 in the paper's gauge, each at u + i/2, which puts its poles into the class."""

    spin: int | None
    """None for the symbol S."""
    denominator: tuple[Constant, ...]
    """A series by which P_1, P~_1, mu_1, mu_2 and the c_{1,k} are still to be divided.

    At an integer spin it is 1. At symbolic spin it starts from a harmonic sum, by which the class cannot
    divide.
    """
    provenance: str

    def _title(self) -> str:
        spin = "any even S" if self.spin is None else f"S={self.spin}"
        return f"the functions at L=2, {spin} and u + i/2, with loops={self.loops}"

    def _rows(self) -> dict[str, tree.Node]:
        rows = _Curve._rows(self)
        if self.spin is not None:
            return rows
        divided = ("P_1", "P~_1", "mu_1", "mu_2", "c_1,")
        rows = {
            f"D {name}" if name.split()[-1].startswith(divided) else name: row for name, row in rows.items()
        }
        return rows | {"D": _series(self.denominator)}
