"""The normal form that constants, weights, nested sums and functions share, and its plain data."""

from collections.abc import Callable, Mapping
from typing import NamedTuple, TypeAlias

from qscalg._kernels.sparse import Sparse
from qscalg._support.plain_data import Json, integer_in, items_in, list_in, require
from qscalg.rings.spin import storage
from qscalg.rings.spin.constants import RING
from qscalg.rings.spin.names import SLOT, SLOTS, KetTerm, Point
from qscalg.rings.words import Indices


class Shape(NamedTuple):
    """How a piece of a function depends on t: as a label, times 1 / (t + 1/2 + centre)^order.

    With the order 0 the piece is a polynomial instead. A piece of anything else has the default shape.
    """

    period: int = 0
    centre: int = 0
    order: int = 0
    word: Indices = ()

    @property
    def weight(self) -> int:
        """The power of i by which the shape in u differs from that in t."""
        return abs(self.period) + self.order + sum(self.word)


class Piece(NamedTuple):
    shape: Shape
    value: Sparse


Pieces: TypeAlias = tuple[Piece, ...]
"""Sorted by their shapes, and none of them zero."""


def gathered(values: Mapping[Shape, Sparse]) -> Pieces:
    return tuple(Piece(shape, values[shape]) for shape in sorted(values) if values[shape])


def whole(x: Sparse) -> Pieces:
    """A constant, a weight, a nested sum or a polynomial, which each have a single piece."""
    return gathered({Shape(): x})


def only(pieces: Pieces) -> Sparse:
    """The inverse of :func:`whole`."""
    return pieces[0].value if pieces else RING.zero


def pieces_data(pieces: Pieces, shaped: bool) -> Json:
    return [
        {
            "label": [shape.period, shape.centre, shape.order, *shape.word] if shaped else [],
            **storage.encode(x),
        }
        for shape, x in pieces
    ]


def pieces_from(
    data: Json, shaped: bool, admits: Callable[[Shape, KetTerm | Point], bool], kind: str
) -> Pieces:
    values = {}
    for part in list_in(data):
        label = list(map(integer_in, list_in(items_in(part, "label")[0])))
        require(len(label) >= 3 if shaped else not label, data, f"a {kind}")
        shape = Shape(label[0], label[1], label[2], tuple(label[3:])) if shaped else Shape()
        values[shape] = storage.decode(part)
        require(
            all(admits(shape, SLOTS[number]) for number in values[shape].numbers(SLOT)), data, f"a {kind}"
        )
    return gathered(values)
