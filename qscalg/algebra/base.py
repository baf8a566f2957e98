"""What constants, weights, nested sums and functions share: a normal form, and their small spins.

A symbolic identity holds for all large spins. So each operation is also carried out at the few small even
spins where it might fail, and the result keeps whichever of those values differ from its formula.
"""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable, Iterable
from decimal import Decimal
from fractions import Fraction
from typing import Any, Self, TypeAlias, TypeVar

from attrs import frozen

from qscalg._kernels.sparse import Sparse
from qscalg._support.arithmetic import Arithmetic
from qscalg._support.plain_data import Json, integer_in, items_in, list_in, require
from qscalg.errors import PoleError
from qscalg.rings.space import Index
from qscalg.rings.spin import specialise, storage
from qscalg.rings.spin.constants import RING
from qscalg.rings.spin.names import BASICS, FRACTION, SLOT, SLOTS, UNITS, WORD, KetTerm, Point
from qscalg.rings.zeta.value import ZetaValue

Data: TypeAlias = tuple[tuple[tuple[int, ...], Sparse], ...]
"""Non-zero parts, sorted by their labels. Only a function has more than one."""

Other = TypeVar("Other")

# The reductions move a pole or an explicit entry at most this far beyond where it starts or ends.
_MARGIN = 4


def whole(x: Sparse) -> Data:
    return (((), x),) if x else ()


def only(data: Data) -> Sparse:
    return data[0][1] if data else RING.zero


def _reach(data: Data) -> tuple[bool, int]:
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


def unsafe_spins(parts: list[Data], uses_spin: bool) -> range:
    """The even spins at which a symbolic identity between these might fail."""
    reaches = list(map(_reach, parts))
    if not uses_spin and not any(symbolic for symbolic, _ in reaches):
        return range(0)
    return range(0, sum(distance for _, distance in reaches) + _MARGIN + 1, 2)


def depends_on_spin(data: Data) -> bool:
    return _reach(data)[0]


@frozen(repr=False, eq=False, getstate_setstate=False)
class Symbolic(Arithmetic[Other]):
    """Equality and hashing go by the normal form, and so mean equality at all large even spins."""

    _data: Data = ()
    _small: tuple[tuple[int, Data | None], ...] = ()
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
        def add(_: int | None, x: Data, y: Data) -> Data:
            parts = dict(x)
            for label, value in y:
                parts[label] = parts[label] + value if label in parts else value
            return tuple((label, parts[label]) for label in sorted(parts) if parts[label])

        return self._lift(add, self, other)

    @staticmethod
    def _specialised(x: Sparse, spin: int) -> Sparse:
        return specialise.sequence(x, spin)

    def _formula_at(self, spin: int) -> Data:
        parts = ((label, self._specialised(x, spin)) for label, x in self._data)
        return tuple(part for part in parts if part[1])

    def _at(self, spin: int) -> Data:
        known = dict(self._small)
        if spin not in known:
            return self._formula_at(spin)
        if (data := known[spin]) is None:
            raise PoleError(
                f"this is undefined at S = {spin}, where a pole is met; it holds from S = {self.valid_from}"
            )
        return data

    @classmethod
    def _checked(cls, data: Data, spins: Iterable[int], true_value: Callable[[int], Data]) -> Self:
        """The element with this normal form, given its true values at the spins where that may fail."""
        plain = cls(data)
        pairs = ((spin, _or_none(true_value, spin)) for spin in spins)
        return cls(
            data,
            tuple(
                (s, value) for s, value in pairs if value is None or value != _or_none(plain._formula_at, s)
            ),
        )

    @classmethod
    def _lift(cls, operation: Callable[..., Data], *operands: Symbolic[Any], uses_spin: bool = False) -> Self:
        """Apply operation(spin, *data), where spin is None for the symbol."""
        data = operation(None, *(operand._data for operand in operands))
        spins = unsafe_spins([data, *(operand._data for operand in operands)], uses_spin)
        spins = range(0, max([spins.stop, *(operand.valid_from for operand in operands)]), 2)
        return cls._checked(data, spins, lambda spin: operation(spin, *(x._at(spin) for x in operands)))

    def _stored(self) -> dict[str, Json]:
        def parts(data: Data) -> Json:
            return [{"label": list(label), **storage.encode(x)} for label, x in data]

        small = [{"spin": spin, "parts": None if data is None else parts(data)} for spin, data in self._small]
        return {"parts": parts(self._data), "small_spins": small}

    @staticmethod
    @abstractmethod
    def _admits(label: tuple[int, ...], value: KetTerm | Point) -> bool:
        """Whether a stored part of this kind may hold the term."""

    @classmethod
    def _restored(cls, stored: Json) -> Self:
        def parts(data: Json) -> Data:
            labels = (tuple(map(integer_in, list_in(items_in(part, "label")[0]))) for part in list_in(data))
            decoded = dict(zip(labels, map(storage.decode, list_in(data))))
            for label, x in decoded.items():
                require(all(cls._admits(label, SLOTS[n]) for n in x.numbers(SLOT)), data, f"a {cls.__name__}")
            return tuple((label, decoded[label]) for label in sorted(decoded) if decoded[label])

        data, small = items_in(stored, "parts", "small_spins")
        rows = (items_in(row, "spin", "parts") for row in list_in(small))
        values = {integer_in(spin, 0): None if value is None else parts(value) for spin, value in rows}
        return cls(parts(data), tuple((spin, values[spin]) for spin in sorted(values)))

    def __reduce__(self) -> tuple[Callable[[Json], Self], tuple[Json]]:
        return self._restored, (self._stored(),)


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


def _value_hash(data: Data) -> int:
    """A hash that a constant keeps when it is taken as a weight or a function, or as a plain number."""
    slots = {SLOTS[number] for _, x in data for number in x.numbers(SLOT)}
    if any(any(label) for label, _ in data) or not slots <= {Point(None), Point(Index(0)), KetTerm(0, ())}:
        return hash(data)
    terms = [(key[1:], c) for key, c in only(data).terms()]
    if any(word or fraction or UNITS[unit].imaginary for (word, fraction, unit), _ in terms):
        return hash(tuple(terms))
    return hash(ZetaValue._of({UNITS[unit].zetas: c for (_, _, unit), c in terms}))


def _or_none(value: Callable[[int], Data], spin: int) -> Data | None:
    try:
        return value(spin)
    except PoleError:
        return None
