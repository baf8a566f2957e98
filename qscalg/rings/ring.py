"""What an algorithm may ask of its coefficient ring, and the elements of a ring with operators."""

from __future__ import annotations

from abc import ABC, abstractmethod
from math import prod
from typing import Generic, TypeVar

from attrs import frozen

from qscalg._kernels.gmp import mpq

E = TypeVar("E")


class Ring(ABC, Generic[E]):
    """A commutative ring that contains the rationals. Elements are opaque and never mutated.

    The hot loops hand whole lists of elements to :meth:`dot`. All other code computes with
    :class:`Coefficient`, which calling the ring makes of a rational number.
    """

    is_real = True
    """Whether :meth:`conjugate` changes nothing."""

    def __init__(self) -> None:
        self.zero = self.of(mpq(0))
        self.one = self.of(mpq(1))
        self.minus_one = self.of(mpq(-1))

    @abstractmethod
    def of(self, value: mpq) -> E:
        """The image of a rational number."""

    @abstractmethod
    def dot(self, xs: list[E], ys: list[E]) -> E:
        """The sum of the products x y."""

    @abstractmethod
    def is_zero(self, x: E) -> bool: ...

    def inverse(self, x: E) -> E:
        """1/x, which only the solver at a twist above 2 needs.

        :raises ZeroDivisionError: if this ring cannot divide by x.
        """
        raise ZeroDivisionError(f"{type(self).__name__} does not divide")

    def conjugate(self, x: E) -> E:
        """The complex conjugate."""
        return x

    def __call__(self, value: Coefficient[E] | int | mpq) -> Coefficient[E]:
        return value if isinstance(value, Coefficient) else Coefficient(self, self.of(mpq(value)))

    def add(self, x: E, y: E) -> E:
        return self.dot([self.one, self.one], [x, y])

    def subtract(self, x: E, y: E) -> E:
        return self.dot([self.one, self.minus_one], [x, y])

    def multiply(self, x: E, y: E) -> E:
        return self.dot([x], [y])

    def negate(self, x: E) -> E:
        return self.dot([self.minus_one], [x])


@frozen(eq=False)
class Coefficient(Generic[E]):
    """An element together with its ring. It is true unless it is zero."""

    ring: Ring[E]
    value: E

    def __bool__(self) -> bool:
        return not self.ring.is_zero(self.value)

    def __add__(self, other: Coefficient[E] | int | mpq) -> Coefficient[E]:
        if not isinstance(other, Coefficient | int | mpq):
            return NotImplemented
        return Coefficient(self.ring, self.ring.add(self.value, self.ring(other).value))

    def __sub__(self, other: Coefficient[E] | int | mpq) -> Coefficient[E]:
        if not isinstance(other, Coefficient | int | mpq):
            return NotImplemented
        return Coefficient(self.ring, self.ring.subtract(self.value, self.ring(other).value))

    def __mul__(self, other: Coefficient[E] | int | mpq) -> Coefficient[E]:
        if not isinstance(other, Coefficient | int | mpq):
            return NotImplemented
        return Coefficient(self.ring, self.ring.multiply(self.value, self.ring(other).value))

    def __truediv__(self, other: Coefficient[E] | int | mpq) -> Coefficient[E]:
        return self * (1 / other if isinstance(other, Coefficient) else 1 / mpq(other))

    def __rtruediv__(self, other: int | mpq) -> Coefficient[E]:
        return other * Coefficient(self.ring, self.ring.inverse(self.value))

    def __pow__(self, exponent: int) -> Coefficient[E]:
        return prod([self if exponent >= 0 else 1 / self] * abs(exponent), start=self.ring(1))

    def __neg__(self) -> Coefficient[E]:
        return Coefficient(self.ring, self.ring.negate(self.value))

    def __radd__(self, other: int | mpq) -> Coefficient[E]:
        return self + other

    def __rsub__(self, other: int | mpq) -> Coefficient[E]:
        return self.ring(other) - self

    def __rmul__(self, other: int | mpq) -> Coefficient[E]:
        return self * other


def sum_of_products(ring: Ring[E], pairs: list[tuple[Coefficient[E], Coefficient[E]]]) -> Coefficient[E]:
    return Coefficient(ring, ring.dot([x.value for x, _ in pairs], [y.value for _, y in pairs]))
