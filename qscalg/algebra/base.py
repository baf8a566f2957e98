"""What constants, weights, nested sums and functions share: a normal form, and their small spins.

A symbolic identity holds for all large spins. So each operation is also carried out at the few small even
spins where it might fail, and the result keeps whichever of those values differ from its formula.
"""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable, Iterable
from decimal import Decimal
from fractions import Fraction
from functools import partial
from typing import Any, ClassVar, Self, TypeVar

from attrs import frozen

from qscalg._kernels.sparse import Sparse
from qscalg._support.arithmetic import Arithmetic, Other
from qscalg._support.computation import computation
from qscalg._support.plain_data import Json, integer_in, items_in, list_in
from qscalg.algebra.pieces import Pieces, Shape, gathered, only, pieces_data, pieces_from
from qscalg.errors import PoleError
from qscalg.rings.space import Index
from qscalg.rings.spin import specialise
from qscalg.rings.spin.names import BASICS, FRACTION, SLOT, SLOTS, UNITS, WORD, KetTerm, Point
from qscalg.rings.zeta.value import zeta_value

# The reductions move a pole or an explicit entry at most this far beyond where it starts or ends.
_MARGIN = 4


def _reach(data: Pieces) -> tuple[bool, int]:
    """Whether S occurs, and how far poles and explicit entries lie from the two ends, in all."""
    top = low = pole = 0
    symbolic = False
    for _, x in data:
        symbolic |= bool((x.numbers(WORD) | x.numbers(FRACTION)) - {0})
        pole = max([pole, *(int(BASICS[number].offset) for number in x.numbers(FRACTION))])
        for value in (SLOTS[number] for number in x.numbers(SLOT)):
            if isinstance(value, KetTerm):
                symbolic, basic = True, BASICS[value.basic]
                distance = abs(basic.displacement)
                top, low = (top, max(low, distance)) if basic.slope > 0 else (max(top, distance), low)
            elif value.place is not None and value.place.from_spin:
                symbolic, top = True, max(top, abs(value.place.offset))
            elif value.place is not None:
                low = max(low, value.place.offset)
    return symbolic, max(top + low, pole)


def unsafe_spins(parts: list[Pieces], uses_spin: bool) -> range:
    """The even spins at which a symbolic identity between these might fail."""
    reaches = list(map(_reach, parts))
    if not uses_spin and not any(symbolic for symbolic, _ in reaches):
        return range(0)
    return range(0, sum(distance for _, distance in reaches) + _MARGIN + 1, 2)


def depends_on_spin(data: Pieces) -> bool:
    return _reach(data)[0]


@frozen(repr=False, eq=False, getstate_setstate=False)
class Symbolic(Arithmetic[Other]):
    """Equality and hashing go by the normal form, and so mean equality at all large even spins."""

    _shaped: ClassVar[bool] = False
    """Whether the pieces may have other shapes than the default."""

    _data: Pieces = ()
    _small: tuple[tuple[int, Pieces | None], ...] = ()
    """The spins at which the normal form is not the value, each with the value, or None if there is none."""

    @property
    def valid_from(self) -> int:
        """The even spin from which the printed formula holds. Below it, the object keeps separate values."""
        return self._small[-1][0] + 2 if self._small else 0

    def __bool__(self) -> bool:
        return bool(self._data)

    def __eq__(self, other: object) -> bool:
        operand = None if isinstance(other, float | complex | Decimal) else self._coerce(other)
        return NotImplemented if operand is None else self._data == operand._data

    def __hash__(self) -> int:
        return _value_hash(self._data)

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
    kind: type[Kind], operation: Callable[..., Pieces], *operands: Symbolic[Any], uses_spin: bool = False
) -> Kind:
    """Apply ``operation(spin, *pieces)``, where spin is None for the symbol, and again at each small spin."""
    data = operation(None, *(operand._data for operand in operands))
    spins = unsafe_spins([data, *(operand._data for operand in operands)], uses_spin)
    spins = range(0, max([spins.stop, *(operand.valid_from for operand in operands)]), 2)
    return checked(kind, data, spins, lambda spin: operation(spin, *(pieces_at(x, spin) for x in operands)))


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


def _value_hash(data: Pieces) -> int:
    """A hash that a constant keeps when it is taken as a weight or a function, or as a plain number."""
    slots = {SLOTS[number] for _, x in data for number in x.numbers(SLOT)}
    if any(shape != Shape() for shape, _ in data) or not slots <= {
        Point(None),
        Point(Index(0)),
        KetTerm(0, ()),
    }:
        return hash(data)
    terms = [(key[1:], c) for key, c in only(data).terms()]
    if any(word or fraction or UNITS[unit].imaginary for (word, fraction, unit), _ in terms):
        return hash(tuple(terms))
    return hash(zeta_value({UNITS[unit].zetas: c for (_, _, unit), c in terms}))


def _or_none(value: Callable[[int], Pieces], spin: int) -> Pieces | None:
    try:
        return value(spin)
    except PoleError:
        return None
