"""Every result and algebra object as JSON, and back."""

import json
import re
from collections.abc import Callable
from decimal import Decimal
from functools import partial
from typing import TypeVar

from qscalg._kernels.gmp import mpq
from qscalg._support.notation.dialects import Printable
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
from qscalg.algebra import Constant, Function, Ket, LaurentSeries, Weight, Word
from qscalg.algebra.base import restored, stored
from qscalg.algebra.parts import Part, terms
from qscalg.curve.iteration import Table
from qscalg.errors import InputError, ParseError
from qscalg.formats.expression import Evaluation
from qscalg.formula import document
from qscalg.formula.derivation import Derivation, OrderCost
from qscalg.formula.result import Formula, HarmonicFormula
from qscalg.rings.words import collect
from qscalg.rings.zeta.value import ZetaValue, monomial_from_key, zeta_value
from qscalg.spectrum.results import Gamma, NumericalGamma, Solution
from qscalg.sums.combinations import BinomialSums, HarmonicSums

T = TypeVar("T")

VERSION = 1

_FUNCTIONS = ("q1", "q3", "q4", "r2")


def _zeta_data(value: ZetaValue) -> Json:
    return {key: str(mpq(c)) for key, c in value.as_dict().items()}


def _zeta_from(data: Json) -> ZetaValue:
    return zeta_value(
        collect((monomial_from_key(key), rational_in(c)) for key, c in mapping_in(data).items())
    )


def _table_data(table: Table[T], write: Callable[[T], Json]) -> Json:
    return [{"a": a, "k": k, "orders": list(map(write, orders))} for (a, k), orders in table]


def _each(read: Callable[[Json], T], data: Json, key: str) -> tuple[T, ...]:
    return tuple(map(read, list_in(items_in(data, key)[0])))


def _integer(data: Json, key: str, least: int | None = None) -> int:
    return integer_in(items_in(data, key)[0], least)


def _table_from(read: Callable[[Json], T], data: Json) -> Table[T]:
    return _each(
        lambda row: ((_integer(row, "a"), _integer(row, "k")), _each(read, row, "orders")), data, "c"
    )


def _gamma_data(value: Gamma) -> dict[str, Json]:
    data: dict[str, Json] = {
        "spin": value.spin,
        "loops": value.loops,
        "gamma": list(map(_zeta_data, value.gamma)),
    }
    if isinstance(value, Solution):
        data |= {"a3": list(map(_zeta_data, value.a3)), "c": _table_data(value.coefficients, _zeta_data)}
    if isinstance(value, Evaluation):
        data["constant"] = _zeta_data(value.constant)
    return data | {"provenance": value.provenance}


def _gamma_from(data: Json) -> tuple[int, tuple[ZetaValue, ...], str]:
    return (
        _integer(data, "spin", 0),
        _each(_zeta_from, data, "gamma"),
        text_in(items_in(data, "provenance")[0]),
    )


def _decimal_from(data: Json) -> Decimal:
    require(
        bool(re.fullmatch(r"-?[0-9]+(\.[0-9]+)?([eE][-+]?[0-9]{1,6})?", text_in(data))), data, "a decimal"
    )
    return Decimal(text_in(data))


def _derivation_data(value: Derivation) -> dict[str, Json]:
    data: dict[str, Json] = {"loops": value.loops, "c": _table_data(value.coefficients, stored)}
    data |= {name: [stored(order) for order in getattr(value, name)] for name in ("gamma", "a3", *_FUNCTIONS)}
    return data | {
        "costs": [{"milliseconds": round(1000 * cost.seconds), "terms": cost.terms} for cost in value.costs]
    }


def _derivation_from(data: Json) -> Derivation:
    gamma, a3 = (_each(partial(restored, Constant), data, name) for name in ("gamma", "a3"))
    q1, q3, q4, r2 = (_each(partial(restored, Function), data, name) for name in _FUNCTIONS)
    costs = _each(
        lambda cost: OrderCost(_integer(cost, "milliseconds") / 1000, _integer(cost, "terms")), data, "costs"
    )
    return Derivation(gamma, a3, _table_from(partial(restored, Constant), data), q1, q3, q4, r2, costs)


def _part_from(name: str, data: Json) -> Part:
    """A part is stored as a function, which has it as its only term or as a factor of that."""
    function = restored(Function, data)
    parts = [part for t in terms(function) for part in (t, t.rational, t.xi, t.periodic)]
    found = [part for part in parts if type(part).__name__ == name and part.as_function() == function]
    require(bool(found), data, f"a {name}")
    return found[0]


def _data(value: Printable) -> dict[str, Json]:
    match value:
        case ZetaValue():
            return {"value": _zeta_data(value)}
        case Gamma():
            return _gamma_data(value)
        case NumericalGamma():
            orders = [str(order) for order in value.gamma]
            return {
                "spin": value.spin,
                "loops": value.loops,
                "digits": value.digits,
                "gamma": orders,
                "provenance": value.provenance,
            }
        case HarmonicSums() | BinomialSums():
            return {"terms": document.sums_data(value)}
        case Formula():
            return document.formula_data(value.reciprocal, "binomial", value.confirmation)
        case HarmonicFormula():
            return document.formula_data(value.gamma, "harmonic", value.confirmation)
        case Derivation():
            return _derivation_data(value)
        case Constant() | Weight() | Ket() | Function():
            return stored(value)
        case Part():
            return stored(value.as_function())
        case Word():
            return {"weights": [stored(weight) for weight in value]}
        case LaurentSeries():
            rows = [{"power": power, **stored(c)} for power, c in value.terms]
            return {"side": value.side, "order": value.order, "terms": rows}
    raise InputError(
        f"a {type(value).__name__} has no JSON form; pass a result or an algebra object of qscalg"
    )


_READERS: dict[str, Callable[[Json], Printable]] = {
    "ZetaValue": lambda data: _zeta_from(items_in(data, "value")[0]),
    "Gamma": lambda data: Gamma(*_gamma_from(data)),
    "Solution": lambda data: Solution(
        *_gamma_from(data), _each(_zeta_from, data, "a3"), _table_from(_zeta_from, data)
    ),
    "Evaluation": lambda data: Evaluation(*_gamma_from(data), _zeta_from(items_in(data, "constant")[0])),
    "NumericalGamma": lambda data: NumericalGamma(
        _integer(data, "spin", 0), _integer(data, "digits", 1), _each(_decimal_from, data, "gamma")
    ),
    "HarmonicSums": lambda data: document.sums_from(HarmonicSums, list_in(items_in(data, "terms")[0])),
    "BinomialSums": lambda data: document.sums_from(BinomialSums, list_in(items_in(data, "terms")[0])),
    "Formula": lambda data: Formula(*document.formula_from(BinomialSums, data)),
    "HarmonicFormula": lambda data: HarmonicFormula(*document.formula_from(HarmonicSums, data)),
    "Derivation": _derivation_from,
    "Constant": partial(restored, Constant),
    "Weight": partial(restored, Weight),
    "Ket": partial(restored, Ket),
    "Function": partial(restored, Function),
    **{name: partial(_part_from, name) for name in ("Term", "BaxterQ", "QSum", "Pole", "Xi", "Periodic")},
    "Word": lambda data: Word(*_each(partial(restored, Weight), data, "weights")),
    "LaurentSeries": lambda data: LaurentSeries(
        _integer(data, "side"),
        _integer(data, "order"),
        _each(lambda term: (_integer(term, "power"), restored(Constant, term)), data, "terms"),
    ),
}


def to_json(value: Printable) -> str:
    return json.dumps({"format": "qscalg", "version": VERSION, "type": type(value).__name__, **_data(value)})


def from_json(text: str, kind: type[T]) -> T:
    """Read back what ``export(value, "json")`` wrote. Pass ``object`` as the kind to accept any.

    >>> from qscalg import Gamma, export, gamma
    >>> from_json(export(gamma(2, 4), "json"), Gamma) == gamma(2, 4)
    True
    """
    try:
        data = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise ParseError(f"this is not valid JSON: {error}") from None
    marker, version, name = items_in(data, "format", "version", "type")
    require(marker == "qscalg", marker, "the format 'qscalg'")
    if integer_in(version, 1) > VERSION:
        raise ParseError(
            f"the data has format version {version}, and this qscalg reads up to {VERSION}; upgrade qscalg"
        )
    require(text_in(name) in _READERS, name, "the name of a type of qscalg")
    if not isinstance(value := _READERS[text_in(name)](data), kind):
        raise ParseError(f"the data holds a {name}, not a {kind.__name__}; ask for that type")
    return value
