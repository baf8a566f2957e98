"""The conditions at t = 0, which fix the homogeneous solutions and the coefficients of the ansatz."""

from math import comb
from typing import Generic, NamedTuple, TypeVar

from qscalg.curve.ansatz import Ansatz
from qscalg.curve.equations import COMPONENTS
from qscalg.curve.route import (
    ONE_IN_3,
    PAIRS,
    Q_IN_1,
    Q_IN_4,
    SOLUTIONS,
    Homogeneous,
    PeriodicSum,
    Route,
    Sides,
    self_check,
)
from qscalg.rings.orders import Perturbative, unknown
from qscalg.rings.ring import Coefficient
from qscalg.rings.series import Series, series_dot

E = TypeVar("E")
V = TypeVar("V")


def gluing_relations(
    ansatz: Ansatz[E], q_plus: dict[int, Perturbative[E]], jump: dict[int, Perturbative[E]]
) -> dict[int, Perturbative[E]]:
    """For each a, the relation this = 0 between p~_a and the q's, given q^+ and the jump D q = q^+ - q^-.

    They are the paper's equations (3.13), (3.16), (3.18) and (3.17). While the latest order of the c_{a,k}
    still counts as zero, that order of the relation is the sum of the c_{a,k} t^k, times t^L for a = 2.
    """
    p, tilde, r = ansatz.p, ansatz.p_tilde, ansatz.r
    return {
        2: p[2] * (r[1] * q_plus[4] + r[4] * q_plus[1] - q_plus[3]) - ansatz.y_to_twist * tilde[2],
        1: p[1] * tilde[2] - jump[1] - p[2] * tilde[1],
        4: p[4] * tilde[2] + jump[4] - p[2] * tilde[4],
        3: p[3] * tilde[2] + r[1] * jump[4] + r[4] * jump[1] - p[2] * tilde[3],
    }


class Mismatch(NamedTuple, Generic[E]):
    """What is left when the periodic functions have cancelled all that they can."""

    difference: Series[E]
    """The poles of the difference of q1."""
    relation: Series[E]
    """The relation for p~2."""


class Gluing(Generic[E, V]):
    """Glues one order after another, and checks every identity that must then hold by itself."""

    def __init__(self, route: Route[E, V], homogeneous: Homogeneous[E] | None = None) -> None:
        self._homogeneous = homogeneous or route.homogeneous
        self.route, self.ansatz, self.ring, self.twist = route, route.ansatz, route.ring, route.operator.twist
        self._plus, self._minus = ({i: unknown(self.ring) for i in COMPONENTS} for _ in range(2))
        self._jump = {i: self._plus[i] - self._minus[i] for i in COMPONENTS}
        self._relation = gluing_relations(self.ansatz, self._plus, self._jump)
        self._order = 0
        self._components: tuple[int, ...] = ()
        self._added: list[PeriodicSum[E]] = []

    def _start(self, order: int, particular: dict[int, Sides[E]]) -> None:
        self._order, self._components, self._added = order, tuple(particular), [{} for _ in SOLUTIONS]
        for i, sides in particular.items():
            self._plus[i][order], self._minus[i][order] = sides
        self._cancel_poles(1)
        for k in range(-self._sum(3).valuation, 0, -1):
            self._add(ONE_IN_3, k, -self._sum(3)[-k] / 2)

    def mismatch(self, order: int, trial: dict[int, Sides[E]]) -> Mismatch[E]:
        """For q1 and q3 that were solved with wrong m_j and n_j. No constant can mend what they leave."""
        self._start(order, trial)
        return Mismatch(self._difference(1), self._relation[2][order])

    def glue(self, order: int, particular: dict[int, Sides[E]]) -> list[PeriodicSum[E]]:
        """Find this order of the c_{a,k}, and the homogeneous solutions to add to a particular one."""
        self._start(order, particular)
        self._fix_constants()
        self._read_coefficients(2)
        self._read_coefficients(1)
        if 4 in particular:
            self._cancel_poles(4)
            self._fix_constant_in_q4()
            self._read_coefficients(4)
            self._read_coefficients(3)
        for i in particular:
            self_check(self._sum(i).valuation >= 0, f"q{i}+ + q{i}- is regular", order)
            self_check(
                self._difference(i).valuation > 0, f"(q{i}+ - q{i}-) / sqrt(t^2 - 4h) is regular", order
            )
        return self._added

    def _sum(self, i: int) -> Series[E]:
        """This order of q^+ + q^-, up to t^0. By the paper's (3.29) it has no pole."""
        return self._plus[i][self._order].cut(1) + self._minus[i][self._order].cut(1)

    def _difference(self, i: int) -> Series[E]:
        """This order of (q^+ - q^-) t / sqrt(t^2 - 4h), up to t^0. By the paper's (3.30) it is zero."""
        ring, order = self.ring, self._order
        jumps = [self._plus[i][order].cut(1) - self._minus[i][order].cut(1)]
        jumps += [self._jump[i][order - m] for m in range(1, order + 1)]
        root = (Series.monomial(ring(comb(2 * m, m)), -2 * m) for m in range(order + 1))
        return series_dot(ring, zip(jumps, root), 1)

    def _add(self, solution: int, k: int, coefficient: Coefficient[E]) -> None:
        """Add coefficient * P_k times a homogeneous solution."""
        if not coefficient:
            return
        self._added[solution][k] = coefficient
        stop, one = self._plus[3][self._order].stop, Series.power(self.ring, 0)
        factor = coefficient * self.route.periodic(k, stop + self.twist)
        for i in self._components:
            for q, extra in zip((self._plus[i], self._minus[i]), self._homogeneous(solution, i, stop + k)):
                if extra:
                    q[self._order] = series_dot(self.ring, [(one, q[self._order]), (factor, extra)])

    def _cancel_poles(self, i: int) -> None:
        """From the highest pole down: Z has the jump -1/t^L, and Q the sum 2."""
        q, z = PAIRS[i]
        for k in range(-min(self._sum(i).valuation, self._difference(i).valuation), 0, -1):
            if k >= self.twist:
                self._add(z, k - self.twist, self._difference(i)[-k])
            self._add(q, k, -self._sum(i)[-k] / 2)

    def _fix_constants(self) -> None:
        """In the relation for p~2, Q in q1 adds -L t^L / ((S - 1) (S + L)), and 1 in q3 adds -1."""
        L, S, relation = self.twist, self.route.space.in_spin(1, 0), self._relation[2]
        self._add(Q_IN_1, 0, relation[self._order][L] * (S - 1) * (S + L) / L)
        self._add(ONE_IN_3, 0, relation[self._order][0])

    def _fix_constant_in_q4(self) -> None:
        """Q in q4 adds its jump to the relation for p~4, where c_{4,1} = 0.

        If p4 is even, that says that q4 is odd. Put so, the condition needs no division by a harmonic sum.
        """
        if self.ring.is_real and self.ansatz.parity(4) > 0:
            self._add(Q_IN_4, 0, -self._sum(4)[0] / 2)
        else:
            q = self._homogeneous(Q_IN_4, 4, 2)
            self._add(Q_IN_4, 0, -self._relation[4][self._order][1] / (q.plus - q.minus)[1])

    def _read_coefficients(self, a: int) -> None:
        c = self._relation[a][self._order].shifted(-self.twist if a == 2 else 0)
        stray = set(c.terms).difference(self.ansatz.inverse_powers(a, c.stop)) | set(
            (c - c.reflected(self.ansatz.parity(a))).terms
        )
        self_check(not stray, f"p~{a} has no terms t^k with k in {sorted(stray)}", self._order)
        self.ansatz.c[a][self._order] = c
