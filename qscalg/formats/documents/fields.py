"""The values that documents of several types hold."""

import re
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from typing import TypeVar

from qscalg._kernels.gmp import mpq
from qscalg._support import arguments
from qscalg._support.complex_value import ComplexValue
from qscalg._support.notation.tree import rational_text
from qscalg._support.plain_data import (
    Json,
    integer_in,
    items_in,
    list_in,
    mapping_in,
    rational_in,
    require,
    text_in,
)
from qscalg.curve.iteration import Table
from qscalg.rings.words import collect
from qscalg.rings.zeta.value import ZetaValue, monomial_from_key, zeta_value

T = TypeVar("T")


def zeta_data(value: ZetaValue) -> Json:
    return {key: str(mpq(c)) for key, c in value.as_dict().items()}


def zeta_from(data: Json) -> ZetaValue:
    return zeta_value(
        collect((monomial_from_key(key), rational_in(c)) for key, c in mapping_in(data).items())
    )


def table_data(table: Table[T], write: Callable[[T], Json]) -> Json:
    return [{"a": a, "k": k, "orders": list(map(write, orders))} for (a, k), orders in table]


def each_at(read: Callable[[Json], T], data: Json, key: str) -> tuple[T, ...]:
    return tuple(map(read, list_in(items_in(data, key)[0])))


def integer_at(data: Json, key: str, least: int | None = None) -> int:
    return integer_in(items_in(data, key)[0], least)


def text_at(data: Json, key: str) -> str:
    return text_in(items_in(data, key)[0])


def table_from(read: Callable[[Json], T], data: Json) -> Table[T]:
    return each_at(
        lambda row: ((integer_at(row, "a"), integer_at(row, "k")), each_at(read, row, "orders")), data, "c"
    )


def decimal_from(data: Json) -> Decimal:
    require(
        bool(re.fullmatch(r"-?[0-9]+(\.[0-9]+)?([eE][-+]?[0-9]{1,6})?", text_in(data))), data, "a decimal"
    )
    return Decimal(text_in(data))


def complex_data(value: ComplexValue) -> Json:
    return list(map(str, value))


def complex_from(data: Json) -> ComplexValue:
    return ComplexValue(*map(decimal_from, list_in(data, 2)))


def point_data(point: tuple[Fraction, Fraction]) -> Json:
    """Each part as a decimal if it has one, and else as p/q."""
    return list(map(rational_text, point))


def point_from(data: Json) -> tuple[Fraction, Fraction]:
    parts = (
        rational_in(x) if "/" in text_in(x) else mpq(Fraction(decimal_from(x))) for x in list_in(data, 2)
    )
    real, imag = map(arguments.fraction, parts)
    return real, imag


def quantity_from(data: Json) -> str | None:
    quantity = mapping_in(data).get("quantity")
    return None if quantity is None else text_in(quantity)
