"""Values at finite coupling, as users receive them."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from importlib import import_module
from typing import Any, ClassVar, Literal, final, overload

from attrs import frozen

from qscalg._support import arguments
from qscalg._support.complex_value import ComplexValue
from qscalg._support.notation import tree
from qscalg._support.notation.dialects import TEXT, Printable, aligned, notation_of
from qscalg.curve.states import State, modes_text
from qscalg.errors import InputError
from qscalg.finite.numbers import in_decimals
from qscalg.spectrum.curves import coefficient_label

CONFIRMED = (
    "derived numerically; the error is estimated, from a second solution with larger cut-offs "
    "and from a gluing condition that was not imposed, or below g = 1e-4 from the last term of the series"
)

_TRAJECTORY = "on the trajectory of the lowest even spins"


def _coupling(g: Fraction, digits: int) -> ComplexValue:
    return in_decimals(arguments.complex_number(g, "g"), max(digits, 17), is_exact=True)


@final
@frozen(repr=False)
class FinitePoint(Printable):
    """The charges of a state, or of a point of a trajectory, at one coupling.

    Each number that was solved for is right to so many digits of its modulus.
    """

    provenance: ClassVar[str] = CONFIRMED

    twist: int
    modes: tuple[int, ...] | None
    """None on the trajectory of the lowest even spins."""
    g: Fraction
    spin: ComplexValue
    delta: ComplexValue
    """Delta = L + S + gamma."""
    gamma: ComplexValue
    digits: int
    given: Literal["spin", "delta"]
    """The charge that was asked for. The other was solved for."""

    def _title(self) -> str:
        g = arguments.short_text(self.g)
        if self.given == "delta":
            return f"S(L={self.twist}, Delta={self.delta}, g={g})"
        modes = "" if self.modes is None else f", modes=[{modes_text(self.modes)}]"
        return f"gamma(L={self.twist}, S={self.spin}{modes}, g={g})"

    def _value(self) -> ComplexValue:
        return self.spin if self.given == "delta" else self.gamma

    def _notation(self) -> tree.Node:
        return notation_of(self._value())

    def _remarks(self) -> list[str]:
        return [f"this lies {_TRAJECTORY}"] * (self.modes is None)

    def _table(self) -> list[list[object]]:
        return FiniteTable((self,))._table()

    def __str__(self) -> str:
        return f"{self._title()} = {self._value()}" + f"  {_TRAJECTORY}" * (self.modes is None)


@final
@frozen(repr=False)
class FiniteTable(Printable, Sequence[FinitePoint]):
    """Points at finite coupling, in the order in which they were asked for.

    ``numpy.asarray`` gives a row of g, S, Delta and gamma for each: of floats, or of complex numbers if any
    is.
    """

    provenance: ClassVar[str] = CONFIRMED

    points: tuple[FinitePoint, ...]

    def __len__(self) -> int:
        return len(self.points)

    @overload
    def __getitem__(self, place: int) -> FinitePoint: ...
    @overload
    def __getitem__(self, place: slice) -> tuple[FinitePoint, ...]: ...
    def __getitem__(self, place: int | slice) -> FinitePoint | tuple[FinitePoint, ...]:
        return self.points[place]

    def _numbers(self) -> list[tuple[ComplexValue, ...]]:
        return [(_coupling(x.g, x.digits), x.spin, x.delta, x.gamma) for x in self]

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Any:
        kind = complex if any(x.imag for row in self._numbers() for x in row) else float
        return import_module("numpy").array([list(map(kind, row)) for row in self._numbers()], dtype=dtype)

    def _labels(self) -> list[str]:
        return [
            f"L={x.twist}, " + (_TRAJECTORY if x.modes is None else f"modes=[{modes_text(x.modes)}]")
            for x in self
        ]

    def _title(self) -> str:
        return "rows of g, S, Delta and gamma"

    def _remarks(self) -> list[str]:
        labels = self._labels()
        starts = [k for k, label in enumerate(labels) if labels[k - 1 : k] != [label]]
        return labels[:1] if len(starts) == 1 else [f"from row {k + 1} on, {labels[k]}" for k in starts]

    def _notation(self) -> tree.Node:
        return tree.listed(tree.listed(map(notation_of, row)) for row in self._numbers())

    def _table(self) -> list[list[object]]:
        names = [f"{name}{part}" for name in ("spin", "delta", "gamma") for part in ("", "_imag")]
        rows: list[list[object]] = [
            [
                g.real,
                *(part for x in charges for part in x),
                point.twist,
                " ".join(map(str, point.modes or ())),
            ]
            for point, (g, *charges) in zip(self, self._numbers())
        ]
        return [["g", *names, "twist", "modes"], *rows]

    def __str__(self) -> str:
        if len(self) == 1:
            return str(self[0])
        labels = self._labels()
        rows = [
            [*map(str, row), *[label] * (len(set(labels)) > 1)] for row, label in zip(self._numbers(), labels)
        ]
        return "\n".join(
            [
                aligned([["g", "S", "Delta", "gamma"], *rows]),
                *[f"where {labels[0]}"] * (len(set(labels)) == 1),
            ]
        )


@final
@frozen(repr=False)
class FiniteFunctions(Printable):
    """The functions P_a of a state at one coupling and one point, in the paper's gauge."""

    provenance: ClassVar[str] = CONFIRMED

    state: State
    g: Fraction
    point: tuple[Fraction, Fraction]
    """The real and the imaginary part of u."""
    digits: int
    gamma: ComplexValue
    P: tuple[ComplexValue, ...]
    """P_1 .. P_4, each to so many digits of its modulus."""
    terms: tuple[tuple[tuple[int, int], ComplexValue], ...]
    """Under (a, j) the coefficient of u^j in p_a, and under (a, -k) that of (g/x)^k.

    Each has the digits that matter on the cut, where a p_a is right to so many digits of its largest term.
    Those that have none are left out.
    """

    def coefficient(self, a: int, power: int) -> ComplexValue:
        """One of the terms: A_3, A_4, m_j, n_j or c_{a,k}. It is zero if it is left out."""
        if not 1 <= arguments.integer(a, "a") <= 4:
            raise InputError(f"a runs from 1 to 4, got {a}")
        return dict(self.terms).get((a, arguments.integer(power, "the power")), ComplexValue.ZERO)

    def _rows(self) -> dict[str, ComplexValue]:
        rows = {f"P_{a}": x for a, x in enumerate(self.P, 1)} | {"gamma": self.gamma}
        return rows | {coefficient_label(self.state.twist, *key): x for key, x in self.terms}

    def _title(self) -> str:
        state, u = self.state, arguments.complex_text(*self.point)
        where = f"L={state.twist}, S={state.spin}, modes=[{modes_text(state.modes)}]"
        return f"the curve at {where}, g={arguments.short_text(self.g)} and u = {u}"

    def _notation(self) -> tree.Node:
        return tree.listed(map(notation_of, self._rows().values()))

    def _remarks(self) -> list[str]:
        return [f"the entries are {', '.join(self._rows())}"]

    def _table(self) -> list[list[object]]:
        return [["name", "real", "imag"], *([name, *x] for name, x in self._rows().items())]

    def __str__(self) -> str:
        return "\n".join([self._title(), *(f"{name} = {x}" for name, x in self._rows().items())])


@final
@frozen(repr=False)
class BfklSeries(Printable):
    """The spin of the horizontal trajectory of twist 2 at one Delta, as a series in g^2."""

    provenance: ClassVar[str] = (
        "derived numerically, by interpolating solutions at weak coupling; the error is estimated, for each "
        "solution from a second one and a gluing condition that was not imposed, and by leaving one out"
    )
    twist: ClassVar[int] = 2

    delta: tuple[Fraction, Fraction]
    """Its real and its imaginary part."""
    digits: int
    spin: tuple[ComplexValue, ...]
    """The coefficients of g^0, g^2, ..., each to so many digits of its modulus."""

    @property
    def loops(self) -> int:
        """The number of coefficients after the first, which is -1."""
        return len(self.spin) - 1

    def _title(self) -> str:
        return f"S(L=2, Delta={arguments.complex_text(*self.delta)})"

    def _notation(self) -> tree.Node:
        return tree.add([tree.number(-1), tree.coupling_series(map(notation_of, self.spin[1:]))])

    def _table(self) -> list[list[object]]:
        return [["power_of_g", "spin", "spin_imag"], *([2 * k, *x] for k, x in enumerate(self.spin))]

    def __str__(self) -> str:
        return f"{self._title()} = " + "\n    ".join(TEXT.pieces(self._notation()))
