"""What the gluing asks of a route, which is a way to solve the difference equations."""

from abc import ABC, abstractmethod
from typing import Generic, NamedTuple, TypeVar

from qscalg.curve.ansatz import Ansatz
from qscalg.errors import ConsistencyError
from qscalg.rings.series import Series

E = TypeVar("E")

# The five homogeneous solutions, named by what they add to which function.
Q_IN_4, Z_IN_4, ONE_IN_3, Q_IN_1, Z_IN_1 = SOLUTIONS = range(5)
PAIRS = {1: (Q_IN_1, Z_IN_1), 4: (Q_IN_4, Z_IN_4)}


class Sides(NamedTuple, Generic[E]):
    """q(t + 1/2) and q(t - 1/2) as series at t = 0."""

    plus: Series[E]
    minus: Series[E]


class Route(ABC, Generic[E]):
    @abstractmethod
    def solve(self, ansatz: Ansatz[E], order: int, components: tuple[int, ...]) -> None:
        """Find a particular solution of the next order for these functions."""

    @abstractmethod
    def particular(self, component: int, stop: int) -> Sides[E]:
        """The solution just found, up to t^stop."""

    @abstractmethod
    def homogeneous(self, solution: int, component: int, stop: int) -> Sides[E]:
        """One function of a homogeneous solution at leading order, up to t^stop."""

    @abstractmethod
    def periodic(self, k: int, stop: int) -> Series[E]:
        """P_k(t), the sum over all integers n of (t + n)^-k, up to t^stop."""

    @abstractmethod
    def complete(self, coefficients: list[dict[int, E]]) -> None:
        """Add each homogeneous solution, times the sum of its coefficients[k] P_k, where P_0 = 1."""


def self_check(holds: bool, identity: str, order: int) -> None:
    if not holds:
        raise ConsistencyError(
            f"a self-check failed at order g^{2 * order}: {identity}. No result is returned; "
            "please report this with the arguments of the call"
        )
