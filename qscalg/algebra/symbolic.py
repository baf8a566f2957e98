"""What constants, weights, nested sums and functions share: a normal form, and their small spins.

A symbolic identity holds for all large spins. So each operation is also carried out at the few small even
spins where it might fail, and the result keeps whichever of those values differ from its formula.
"""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import partial
from typing import Any, ClassVar, Self, TypeVar

from attrs import frozen

from qscalg._kernels.sparse import Sparse
from qscalg._support import arguments
from qscalg._support.arithmetic import Arithmetic, Other, element
from qscalg._support.computation import computation
from qscalg._support.notation import tree
from qscalg._support.notation.dialects import notation_of
from qscalg._support.plain_data import Json, integer_in, items_in, list_in
from qscalg.algebra.normal_form import Piece, Pieces, Shape, gathered, only, pieces_data, pieces_from
from qscalg.algebra.reach import unsafe_spins
from qscalg.errors import PoleError
from qscalg.rings.spin import specialise
from qscalg.rings.spin.constants import RING, substitute
from qscalg.rings.spin.names import FRACTION, SLOT, SLOTS, UNIT, UNITS, KetTerm, Point
from qscalg.rings.zeta.value import zeta_value
from qscalg.runs.run import QUIET, Run
from qscalg.sums.combinations import HASHED_AT, AnySums


@frozen(repr=False, eq=False, getstate_setstate=False)
class Symbolic(Arithmetic[Other]):
    """Equality and hashing go by the normal form, and so mean equality at all large even spins."""

    _shaped: ClassVar[bool] = False
    """Whether the pieces may have other shapes than the default."""

    _data: Pieces = ()
    _small: tuple[tuple[int, Pieces | None], ...] = ()
    """The spins at which the normal form is not the value, each with the value, or None if there is none."""

    _one: ClassVar[KetTerm | Point]
    """The term that the number 1 is. Kinds that share it have the same normal forms."""

    def __attrs_post_init__(self) -> None:
        data: object = self._data
        if (
            isinstance(data, tuple)
            and all(isinstance(piece, Piece) for piece in data)
            and isinstance(self._small, tuple)
        ):
            return
        value = element(type(self), data, f"the argument of {type(self).__name__}")
        arguments.settle(self, _data=value._data, _small=value._small)

    def _singular_spins(self) -> set[int]:
        """Those at which a weight in a printed sum meets its pole, although it does not at large spins."""
        return set()

    def _exceptional_spins(self) -> set[int]:
        return {*small_values(self), *self._singular_spins()}

    @property
    def valid_from(self) -> int:
        """The even spin from which the printed formula holds. Below it, the object keeps separate values."""
        return max(self._exceptional_spins(), default=-2) + 2

    def _holds_from(self) -> int:
        spin = self.valid_from
        return 0 if spin == 2 and self._small == ((0, None),) else spin

    def _exceptions(self) -> dict[int, tree.Node | None]:
        spins = sorted(self._exceptional_spins()) if self._holds_from() else []
        values = {spin: value_at(self, spin) for spin in spins}
        return {
            spin: None if data is None else notation_of(type(self)(data)) for spin, data in values.items()
        }

    def __bool__(self) -> bool:
        return bool(self._data)

    @computation()
    def _as_constant(self) -> Sparse | None:
        x = only(self._data)
        if any(shape != Shape() for shape, _ in self._data) or any(
            SLOTS[n] != self._one for n in x.numbers(SLOT)
        ):
            return None
        return substitute(x, (SLOT,), lambda _: RING.one)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Symbolic):
            if arguments.is_number(other) and not arguments.is_exact(other):
                return NotImplemented
            if isinstance(other, AnySums) and hash(self) != hash(other):
                return False
            if (other := self._coerce(other)) is None:
                return NotImplemented
        if self._one == other._one:
            return self._data == other._data
        return (constant := self._as_constant()) is not None and constant == other._as_constant()

    @computation()
    def __hash__(self) -> int:
        """A constant keeps its hash when it is taken as a weight or a function, as sums or as a number."""
        if (x := self._as_constant()) is None:
            return hash(self._data)
        if x.numbers(FRACTION) - {0} or any(UNITS[unit].imaginary for unit in x.numbers(UNIT)):
            return hash(x)
        value = specialise.coefficients(x, HASHED_AT)
        return hash(zeta_value({UNITS[unit].zetas: c for (*_, unit), c in value.terms()}))

    def _plus(self, other: Self) -> Self:
        def add(_: int | None, x: Pieces, y: Pieces) -> Pieces:
            values = dict(x)
            return gathered(values | {shape: values[shape] + z if shape in values else z for shape, z in y})

        return lift(type(self), add, self, other)

    @staticmethod
    def _specialised(x: Sparse, spin: int) -> Sparse:
        return specialise.sequence(x, spin)

    @staticmethod
    @abstractmethod
    def _admits(shape: Shape, value: KetTerm | Point) -> bool:
        """Whether a stored piece of this kind may hold the term."""

    def __reduce__(self) -> tuple[Callable[[type[Self], Json], Self], tuple[type[Self], Json]]:
        return restored, (type(self), stored(self))


Kind = TypeVar("Kind", bound=Symbolic[Any])


def pieces_of(x: Symbolic[Any]) -> Pieces:
    """The normal form."""
    return x._data


def small_values(x: Symbolic[Any]) -> dict[int, Pieces | None]:
    """The spins at which the normal form is not the value, each with the value, or None if there is none."""
    return dict(x._small)


def _formula_at(x: Symbolic[Any], spin: int) -> Pieces:
    return gathered({shape: x._specialised(value, spin) for shape, value in x._data})


@computation()
def pieces_at(x: Symbolic[Any], spin: int) -> Pieces:
    """The true value at an even spin."""
    known = small_values(x)
    if spin not in known:
        return _formula_at(x, spin)
    if (data := known[spin]) is None:
        raise PoleError(
            f"this is undefined at S = {spin}, where a pole is met; it holds from S = {x.valid_from}"
        )
    return data


def value_at(x: Symbolic[Any], spin: int) -> Pieces | None:
    """None where it has none."""
    return _or_none(partial(pieces_at, x), spin)


def checked(
    kind: type[Kind], data: Pieces, spins: Iterable[int], true_value: Callable[[int], Pieces]
) -> Kind:
    """The element with this normal form, given its true values at the spins where that may fail."""
    formula = partial(_formula_at, kind(data))
    values = ((spin, _or_none(true_value, spin)) for spin in spins)
    return kind(
        data, tuple((s, value) for s, value in values if value is None or value != _or_none(formula, s))
    )


@computation()
def lift(
    kind: type[Kind],
    operation: Callable[..., Pieces],
    *operands: Symbolic[Any],
    uses_spin: bool = False,
    run: Run = QUIET,
) -> Kind:
    """Apply ``operation(spin, *pieces)``, where spin is None for the symbol, and again at each small spin."""
    run.progress("symbolic spin", 0, 1)
    data = operation(None, *(operand._data for operand in operands))
    spins = unsafe_spins([data, *(operand._data for operand in operands)], uses_spin)
    spins = range(0, max([spins.stop, *(spin + 2 for operand in operands for spin, _ in operand._small)]), 2)
    return checked(
        kind,
        data,
        run.counted(spins, "small spins"),
        lambda spin: operation(spin, *(pieces_at(x, spin) for x in operands)),
    )


def stored(x: Symbolic[Any]) -> dict[str, Json]:
    """The element as plain data, which mean the same in every process."""
    small = [
        {"spin": spin, "parts": None if data is None else pieces_data(data, x._shaped)}
        for spin, data in x._small
    ]
    return {"parts": pieces_data(x._data, x._shaped), "small_spins": small}


@computation()
def restored(kind: type[Kind], data: Json) -> Kind:
    """The inverse of :func:`stored`."""
    read = partial(pieces_from, shaped=kind._shaped, admits=kind._admits, kind=kind.__name__)
    parts, small = items_in(data, "parts", "small_spins")
    rows = (items_in(row, "spin", "parts") for row in list_in(small))
    values = {integer_in(spin, 0): None if value is None else read(value) for spin, value in rows}
    return kind(read(parts), tuple((spin, values[spin]) for spin in sorted(values)))


class Divisible(Symbolic[Other]):
    """An algebra in which an element that splits into linear factors can be a divisor."""

    __slots__ = ()

    @abstractmethod
    def _reciprocal(self) -> Self: ...

    def _power_of_inverse(self, exponent: int) -> Self:
        return self._reciprocal() ** exponent

    def __truediv__(self, other: Self | Other | int | Fraction) -> Self:
        operand = self._coerce(other)
        return NotImplemented if operand is None else self * operand._reciprocal()

    def __rtruediv__(self, other: Other | int | Fraction) -> Self:
        operand = self._coerce(other)
        return NotImplemented if operand is None else operand * self._reciprocal()


def _or_none(value: Callable[[int], Pieces], spin: int) -> Pieces | None:
    try:
        return value(spin)
    except PoleError:
        return None
