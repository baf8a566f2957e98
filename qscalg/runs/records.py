"""The values that a run remembers, as plain data.

A value is written as a list of a tag and its parts. Numbers are written in base 16, and balls exactly.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

from flint import acb, acb_mat, acb_series, arb, arb_mat, arb_series, fmpq, fmpq_poly

from qscalg._kernels.gmp import mpq
from qscalg._kernels.rational import Vector
from qscalg._support import arguments
from qscalg._support.plain_data import Json


class Layout(NamedTuple):
    """How the values of one type are taken apart and put together. Stored files depend on the tag."""

    tag: str
    kind: type
    parts: Callable[[Any], Any]
    build: Callable[..., Any]
    is_plain: bool = False
    """Whether the parts are plain data already."""


def tuple_layout(tag: str, kind: type) -> Layout:
    """For a named tuple."""
    return Layout(tag, kind, tuple, kind)


def _ball_parts(x: arb) -> list[str]:
    return [" ".join(f"{int(n):x}" for y in (x.mid(), x.rad()) for n in y.man_exp()) if x.is_finite() else ""]


def _ball(text: str) -> arb:
    if not text:
        return arb("nan")
    middle, place, radius, scale = (int(n, 16) for n in text.split())
    return arb((middle, place), (radius, scale))


def _rational(top: str, bottom: str) -> mpq:
    return mpq(int(top, 16), int(bottom, 16))


def _matrix_layout(tag: str, kind: type) -> Layout:
    return Layout(tag, kind, lambda x: (x.nrows(), x.ncols(), x.entries()), kind)


def _taylor_layout(tag: str, kind: Any) -> Layout:
    return Layout(tag, kind, lambda x: (x.coeffs(), x.prec), lambda terms, length: kind(terms, prec=length))


_COMMON = (
    Layout("list", list, list, lambda *items: list(items)),
    Layout("tuple", tuple, tuple, lambda *items: items),
    Layout("map", dict, lambda x: (*x, *x.values()), lambda *xs: dict(zip(xs, xs[len(xs) // 2 :]))),
    Layout("q", mpq, lambda x: [f"{int(x.numerator):x}", f"{int(x.denominator):x}"], _rational, True),
    Layout("vector", Vector, Vector.entries, lambda *entries: Vector(entries)),
    Layout(
        "field",
        fmpq_poly,
        lambda x: map(arguments.rational, x.coeffs()),
        lambda *x: fmpq_poly([fmpq(int(c.numerator), int(c.denominator)) for c in x]),
    ),
    Layout("r", arb, _ball_parts, _ball, True),
    Layout("c", acb, lambda x: (x.real, x.imag), acb),
    _matrix_layout("real matrix", arb_mat),
    _matrix_layout("complex matrix", acb_mat),
    _taylor_layout("real taylor", arb_series),
    _taylor_layout("complex taylor", acb_series),
)


def written(value: object, layouts: tuple[Layout, ...] = ()) -> Json:
    by_kind = {layout.kind: layout for layout in (*_COMMON, *layouts)}

    def write(x: object) -> Json:
        if x is None or isinstance(x, int | str):
            return x
        layout = by_kind[type(x)]
        return [layout.tag, *(layout.parts(x) if layout.is_plain else map(write, layout.parts(x)))]

    return write(value)


def restored(data: Json, layouts: tuple[Layout, ...] = ()) -> Any:
    """The inverse of :func:`written`."""
    by_tag = {layout.tag: layout for layout in (*_COMMON, *layouts)}

    def read(x: Any) -> Any:
        if not isinstance(x, list):
            return x
        layout = by_tag[x[0]]
        return layout.build(*(x[1:] if layout.is_plain else map(read, x[1:])))

    return read(data)
