"""Checked access to data that was read from JSON."""

import re
import reprlib
from collections.abc import Mapping, Sequence
from typing import TypeAlias

from qscalg._kernels.gmp import mpq
from qscalg.errors import ParseError

Json: TypeAlias = "Mapping[str, Json] | Sequence[Json] | str | int | None"

_RATIONAL = re.compile(r"-?[0-9]+(/0*[1-9][0-9]*)?")


def _error(data: object, expected: str) -> ParseError:
    return ParseError(
        f"expected {expected}, found {reprlib.repr(data)}; the data is damaged or not from qscalg"
    )


def require(holds: bool, data: object, expected: str) -> None:
    if not holds:
        raise _error(data, expected)


def integer_in(data: Json, least: int | None = None, most: int | None = None) -> int:
    if type(data) is not int or (least is not None and data < least) or (most is not None and data > most):
        raise _error(
            data,
            "an integer" + f" from {least}" * (least is not None) + f" up to {most}" * (most is not None),
        )
    return data


def text_in(data: Json) -> str:
    if not isinstance(data, str):
        raise _error(data, "a string")
    return data


def rational_in(data: Json) -> mpq:
    require(bool(_RATIONAL.fullmatch(text_in(data))), data, "an integer or p/q")
    return mpq(text_in(data))


def list_in(data: Json, length: int | None = None) -> list[Json]:
    if not isinstance(data, list) or length not in (None, len(data)):
        raise _error(data, "a list" if length is None else f"a list of {length}")
    return data


def mapping_in(data: Json) -> dict[str, Json]:
    if not isinstance(data, dict):
        raise _error(data, "an object")
    return data


def items_in(data: Json, *keys: str) -> list[Json]:
    mapping = mapping_in(data)
    for key in keys:
        require(key in mapping, list(mapping), f"the key {key!r}")
    return [mapping[key] for key in keys]
