"""The coefficients of a series in g^2: a tuple, which also knows the power at which it starts."""

from collections.abc import Callable
from typing import Any, ClassVar, TypeVar

from qscalg._support import arguments
from qscalg._support.notation import tree
from qscalg._support.notation.dialects import Printable, holds_from, notation_of

T = TypeVar("T", bound=Printable)


class FromConstant(tuple[T, ...], Printable):
    """The coefficients of g^0, g^2, ..."""

    __slots__ = ()
    first: ClassVar[int] = 0

    def _notation(self) -> tree.Node:
        return tree.coupling_series(map(notation_of, self), self.first)

    def _holds_from(self) -> int:
        return holds_from(*self)

    __str__ = tuple.__repr__


class FromOneLoop(FromConstant[T]):
    """The coefficients of g^2, g^4, ..."""

    __slots__ = ()
    first: ClassVar[int] = 1


def checked_orders(values: object, check: Callable[[Any], T], name: str, first: int) -> tuple[T, ...]:
    return (FromOneLoop if first else FromConstant)(map(check, arguments.listed(values, name)))
