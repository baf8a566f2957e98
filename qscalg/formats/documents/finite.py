"""The documents of values at finite coupling."""

from collections.abc import Callable

from qscalg._kernels.gmp import mpq
from qscalg._support import arguments
from qscalg._support.notation.dialects import Printable
from qscalg._support.plain_data import Json, integer_in, items_in, list_in, rational_in, require
from qscalg.finite.results import BfklSeries, FiniteFunctions, FinitePoint, FiniteTable
from qscalg.formats.documents.fields import (
    complex_data,
    complex_from,
    each_at,
    integer_at,
    point_data,
    point_from,
)
from qscalg.formats.documents.spectrum import ansatz_data, ansatz_terms_from, state_data, state_from

_CHARGES = ("spin", "delta", "gamma")


def _point_data(point: FinitePoint) -> dict[str, Json]:
    data: dict[str, Json] = {name: complex_data(getattr(point, name)) for name in _CHARGES}
    return {"g": str(mpq(point.g)), **data, "twist": point.twist, "modes": point.modes, "given": point.given}


def _table_data(points: tuple[FinitePoint, ...]) -> dict[str, Json]:
    """The twist is null if the points have several."""
    twist = points[0].twist if len({point.twist for point in points}) == 1 else None
    return {"twist": twist, "digits": points[0].digits, "points": list(map(_point_data, points))}


def finite_data(value: Printable) -> dict[str, Json] | None:
    data: dict[str, Json]
    match value:
        case FinitePoint():
            data = _table_data((value,))
        case FiniteTable():
            data = _table_data(value.points)
        case FiniteFunctions():
            data = state_data(value.state) | {"g": str(mpq(value.g)), "point": point_data(value.point)}
            data |= {"digits": value.digits, "gamma": complex_data(value.gamma)}
            data |= {"P": list(map(complex_data, value.P))}
            data |= ansatz_data(value.state.twist, value.terms, "value", complex_data)
        case BfklSeries():
            data = {
                "twist": 2,
                "delta": point_data(value.delta),
                "loops": value.loops,
                "digits": value.digits,
            }
            data |= {"spin": list(map(complex_data, value.spin))}
        case _:
            return None
    return data | {"provenance": value.provenance}


def _points_from(data: Json, count: int | None = None) -> tuple[FinitePoint, ...]:
    def point(row: Json) -> FinitePoint:
        g, modes, given = items_in(row, "g", "modes", "given")
        require(given in ("spin", "delta"), given, "'spin' or 'delta'")
        spin, delta, gamma = map(complex_from, items_in(row, *_CHARGES))
        return FinitePoint(
            integer_at(row, "twist", 2),
            None if modes is None else each_at(integer_in, row, "modes"),
            arguments.fraction(rational_in(g)),
            spin,
            delta,
            gamma,
            integer_at(data, "digits", 1),
            "spin" if given == "spin" else "delta",
        )

    require(bool(rows := list_in(items_in(data, "points")[0], count)), data, "at least one point")
    return tuple(map(point, rows))


def _functions_from(data: Json) -> FiniteFunctions:
    state, (g, point, gamma, p) = state_from(data), items_in(data, "g", "point", "gamma", "P")
    terms = ansatz_terms_from(data, state.twist, "value", complex_from)
    return FiniteFunctions(
        state,
        arguments.fraction(rational_in(g)),
        point_from(point),
        integer_at(data, "digits", 1),
        complex_from(gamma),
        tuple(map(complex_from, list_in(p, 4))),
        tuple((key, terms[key]) for key in sorted(terms, key=lambda key: (key[0], -key[1]))),
    )


FINITE_READERS: dict[str, Callable[[Json], Printable]] = {
    "FinitePoint": lambda data: _points_from(data, 1)[0],
    "FiniteTable": lambda data: FiniteTable(_points_from(data)),
    "FiniteFunctions": _functions_from,
    "BfklSeries": lambda data: BfklSeries(
        point_from(items_in(data, "delta")[0]),
        integer_at(data, "digits", 1),
        each_at(complex_from, data, "spin"),
    ),
}
