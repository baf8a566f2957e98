"""The three difference equations. Each route solves what is written here."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Generic, NamedTuple, TypeVar

from attrs import frozen

from qscalg.curve.ansatz import Ansatz
from qscalg.rings.orders import Perturbative

E = TypeVar("E")

COMPONENTS = (1, 3, 4)
"""The unknown functions q_1, q_3 and q_4, in the order in which they are solved for."""


def difference_equations(ansatz: Ansatz[E]) -> dict[int, LinearForm[E]]:
    """The equation, this = 0, that is solved for each of q_1, q_3 and q_4.

    These are the paper's equations (3.19), (3.20) and (3.21), with its r_2 replaced by
    q_3 = r_1^- q_4 + r_4^- q_1 - r_2, as in its equation (3.12). Here r_a = p_a / p_2 and f^+- = f(t +- 1/2).
    """
    r1, r3, r4 = ansatz.r.values()
    a = ansatz.y_to_twist / ansatz.p[2] ** 2
    one = ansatz.polynomial[2]
    q1, q3, q4 = map(Unknown, COMPONENTS)

    def K(q: Unknown) -> LinearForm[E]:
        return plus(a) * q.step(1) + minus(a) * q.step(-1)

    def D(f: Perturbative[E]) -> LinearForm[E]:
        return plus(f) - minus(f)

    return {
        1: K(q1) + D(r3 - r1 * r4) * q1 + D(2 * r1) * q3 - D(r1**2) * q4,
        3: plus(r4) * q1.step(1) + plus(r1) * q4.step(1) - plus(one) * q3.step(1),
        4: K(q4) + D(r3 + r1 * r4) * q4 - D(2 * r4) * q3 + D(r4**2) * q1,
    }


class Unknown(NamedTuple):
    """q_component(t) or, with a direction, q_component(t + direction) - q_component(t)."""

    component: int
    direction: int = 0

    def step(self, direction: int) -> Unknown:
        return Unknown(self.component, direction)


class Summand(NamedTuple, Generic[E]):
    """factor(t + side/2) times an unknown."""

    factor: Perturbative[E]
    side: int
    unknown: Unknown


_NO_UNKNOWN = Unknown(0)


@frozen(eq=False)
class LinearForm(Generic[E]):
    """A sum of summands, or of factors that are still to be multiplied by an unknown."""

    summands: tuple[Summand[E], ...]

    def __iter__(self) -> Iterator[Summand[E]]:
        return iter(self.summands)

    def __add__(self, other: LinearForm[E]) -> LinearForm[E]:
        return LinearForm((*self, *other))

    def __sub__(self, other: LinearForm[E]) -> LinearForm[E]:
        return LinearForm((*self, *(Summand(-factor, side, q) for factor, side, q in other)))

    def __mul__(self, q: Unknown) -> LinearForm[E]:
        return LinearForm(tuple(Summand(factor, side, q) for factor, side, _ in self))


def plus(f: Perturbative[E]) -> LinearForm[E]:
    """f(t + 1/2)"""
    return LinearForm((Summand(f, 1, _NO_UNKNOWN),))


def minus(f: Perturbative[E]) -> LinearForm[E]:
    """f(t - 1/2)"""
    return LinearForm((Summand(f, -1, _NO_UNKNOWN),))
