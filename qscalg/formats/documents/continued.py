"""The documents of a value at a complex spin, and of an expansion."""

from collections.abc import Callable
from decimal import Decimal
from typing import Any, Literal

from qscalg._support.complex_value import ComplexValue
from qscalg._support.notation.dialects import Printable
from qscalg._support.plain_data import Json, integer_in, items_in, list_in, mapping_in, require
from qscalg.formats.documents.fields import (
    complex_data,
    complex_from,
    decimal_from,
    each_at,
    integer_at,
    point_data,
    point_from,
    quantity_from,
    text_at,
    zeta_data,
    zeta_from,
)
from qscalg.formula.complex_spin.results import ComplexGamma, ComplexTable, ExpansionTerm, SpinExpansion
from qscalg.formula.summation import Estimate


def continued_data(value: Printable) -> dict[str, Json] | None:
    data: dict[str, Json]
    if isinstance(value, ComplexValue):
        return {"value": complex_data(value)}
    if isinstance(value, Estimate):
        number = complex_data(value.value) if isinstance(value.value, ComplexValue) else str(value.value)
        return {"value": number, "error": str(value.error), "provenance": value.provenance}
    if isinstance(value, ComplexTable):
        data = {"spins": list(map(point_data, value.spins)), "values": list(map(continued_data, value))}
        return data | {"continue_from": value.continue_from, "provenance": value.provenance}
    if isinstance(value, ComplexGamma):
        data = {"spin": point_data(value.spin), "loops": value.loops, "digits": value.digits}
        data |= {"gamma": list(map(complex_data, value.gamma)), "constant": complex_data(value.constant)}
        data |= {"quantity": value.quantity, "continue_from": value.continue_from}
    elif isinstance(value, SpinExpansion):
        terms: list[Json] = [
            {
                **term._asdict(),
                "value": str(term.value) if isinstance(term.value, Decimal) else zeta_data(term.value),
            }
            for term in value.terms
        ]
        data = {"around": value.around, "loops": value.loops, "through": value.through}
        data |= {"digits": value.digits, "terms": terms}
        data |= {"quantity": value.quantity, "continue_from": value.continue_from}
    else:
        return None
    return {"twist": value.twist, **data, "provenance": value.provenance}


def _parity_from(data: Json) -> Literal["even", "odd"]:
    (parity,) = items_in(data, "continue_from")
    require(parity in ("even", "odd"), parity, "'even' or 'odd'")
    return "even" if parity == "even" else "odd"


def _value_from(data: Json) -> ComplexValue:
    return complex_from(items_in(data, "value")[0])


def _estimate_from(data: Json) -> Estimate[Any]:
    value, error = items_in(data, "value", "error")
    number: Any = decimal_from(value) if isinstance(value, str) else complex_from(value)
    return Estimate(number, decimal_from(error))


def _table_from(data: Json) -> ComplexTable[Any]:
    spins = each_at(point_from, data, "spins")
    rows = list_in(items_in(data, "values")[0], len(spins))
    read: Callable[[Json], Any] = (
        _complex_gamma_from if rows and "gamma" in mapping_in(rows[0]) else _value_from
    )
    return ComplexTable.of(map(read, rows), spins, _parity_from(data), text_at(data, "provenance"))


def _complex_gamma_from(data: Json) -> ComplexGamma:
    spin, constant = items_in(data, "spin", "constant")
    return ComplexGamma(
        point_from(spin),
        integer_at(data, "digits", 1),
        each_at(complex_from, data, "gamma"),
        complex_from(constant),
        quantity_from(data),
        _parity_from(data),
        integer_at(data, "twist", 2),
        text_at(data, "provenance"),
    )


def _expansion_from(data: Json) -> SpinExpansion[Any]:
    centre, digits = items_in(data, "around", "digits")
    around: int | Literal["infinity"] = "infinity" if centre == "infinity" else integer_in(centre, None, 0)
    loops = integer_in(items_in(data, "loops")[0], 0, 1000)

    # Older documents lack these two keys, and their provenance tells the parity.
    parity = "odd" if "from the odd" in text_at(data, "provenance") else "even"
    data = {"continue_from": parity, "quantity": "gamma" if loops else None, **mapping_in(data)}

    def term(row: Json) -> ExpansionTerm[Any]:
        loop, value = items_in(row, "loop", "value")
        number: Any = zeta_from(value) if digits is None else decimal_from(value)
        return ExpansionTerm(
            integer_in(loop, 0, loops), integer_at(row, "power"), integer_at(row, "log", 0), number
        )

    return SpinExpansion(
        around,
        loops,
        integer_at(data, "through"),
        each_at(term, data, "terms"),
        None if digits is None else integer_in(digits, 1),
        integer_at(data, "twist", 2),
        text_at(data, "provenance"),
        continue_from=_parity_from(data),
        quantity=quantity_from(data),
    )


CONTINUED_READERS: dict[str, Callable[[Json], Printable]] = {
    "ComplexValue": _value_from,
    "Estimate": _estimate_from,
    "ComplexTable": _table_from,
    "ComplexGamma": _complex_gamma_from,
    "SpinExpansion": _expansion_from,
}
