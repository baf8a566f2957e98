"""The finished pieces of a long run, as plain data in a checkpoint.

A value is written as a list of a tag and its parts. Numbers are written in base 16, and balls exactly.
"""

from __future__ import annotations

import time
from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

from attrs import evolve, frozen
from flint import acb, acb_mat, acb_series, arb, arb_mat, arb_series, fmpq, fmpq_poly

from qscalg._kernels.gmp import mpq
from qscalg._kernels.rational import Vector
from qscalg._support import arguments
from qscalg._support.plain_data import Json
from qscalg.runs.checkpoint import Checkpoint, Folder, run_header
from qscalg.runs.progress import Progress

T = TypeVar("T")

_SLOW_SECONDS = 1.0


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


@frozen
class Journal:
    """A place in a checkpoint. Without one it is false, and keeps nothing."""

    _checkpoint: Checkpoint | None = None
    _prefix: str = ""
    _layouts: tuple[Layout, ...] = ()

    def __bool__(self) -> bool:
        return self._checkpoint is not None

    def within(self, name: str) -> Journal:
        """The place of one part of the work. No two parts of a run may have the same."""
        return evolve(self, prefix=f"{self._prefix}{name}.")

    def knowing(self, *layouts: Layout) -> Journal:
        return evolve(self, layouts=(*self._layouts, *layouts))

    def remembered(self, name: str, compute: Callable[[], T], if_slow: bool = False) -> T:
        """What an earlier run found under this name; or else compute it and keep it."""
        if self._checkpoint is None:
            return compute()
        if (name := self._prefix + name) in self._checkpoint.names:
            value: T = restored(self._checkpoint.load(name), self._layouts)
            return value
        start, value = time.monotonic(), compute()
        if not if_slow or time.monotonic() - start > _SLOW_SECONDS:
            self._checkpoint.save(name, written(value, self._layouts))
        return value


NO_JOURNAL = Journal()


def journal_in(folder: Folder, progress: Progress, run: str, **request: Json) -> Journal:
    return NO_JOURNAL if folder is None else Journal(Checkpoint(folder, run_header(run, **request), progress))
