"""What an algorithm may ask of its coefficient ring."""

from abc import ABC, abstractmethod
from typing import Generic, TypeVar

from qscalg._kernels.gmp import mpq

E = TypeVar("E")


class Ring(ABC, Generic[E]):
    """A commutative ring that contains the rationals. Elements are opaque and never mutated."""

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

    def ratio(self, numerator: int, denominator: int = 1) -> E:
        return self.of(mpq(numerator, denominator))

    def add(self, x: E, y: E) -> E:
        return self.dot([self.one, self.one], [x, y])

    def subtract(self, x: E, y: E) -> E:
        return self.dot([self.one, self.minus_one], [x, y])

    def multiply(self, x: E, y: E) -> E:
        return self.dot([x], [y])

    def negate(self, x: E) -> E:
        return self.dot([self.minus_one], [x])
