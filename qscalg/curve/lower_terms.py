"""The m_j and n_j: the lower polynomial terms of p_3 and p_4, which a state of twist 2 does not have.

They enter the difference equations of their own order. So each order is first solved without them, and they
are then found from what that trial leaves in the gluing.
"""

from functools import partial
from typing import Generic, TypeVar

from qscalg._kernels.gmp import mpq
from qscalg.calculus.elements import Element, total
from qscalg.calculus.inverses import solve_first_order, solve_second_order
from qscalg.calculus.laurent import Laurent
from qscalg.calculus.polynomials import LEFT, RIGHT
from qscalg.curve.gluing import Gluing, Mismatch
from qscalg.curve.route import Route, Sides, self_check
from qscalg.rings.linear_systems import LinearSystem
from qscalg.rings.ring import Coefficient
from qscalg.rings.series import Series, binomial_coefficient
from qscalg.rings.words import Indices

E = TypeVar("E")
V = TypeVar("V")


def _xi_coefficient(route: Route[E, V], word: Indices, order: int) -> E:
    """Only single sums occur here. The gluing absorbs their constants, so zeta(1) may be anything."""
    (k,) = word
    return (binomial_coefficient(-k, order) * route.zeta(max(k + order, 2))).value


class LowerTerms(Generic[E, V]):
    """2L - 3 unknowns an order, and half as many if the state has a parity, from 2L - 1 linear conditions.

    The m_j cancel the poles t^-1 .. t^-(L-1) of the difference of q1. The n_j then cancel the terms
    t^1 .. t^(L-1) and t^(L+1) of the relation for p~2. One matrix serves every order.
    """

    def __init__(self, route: Route[E, V], gluing: Gluing[E, V]) -> None:
        self.route, self.gluing, self.ansatz, self.ring = route, gluing, route.ansatz, route.ring
        L, S = route.operator.twist, route.space.in_spin(1, 0)
        self.stop = L + 2
        """How far the conditions need the series of q1 and q3."""
        self._m, self._n = self.ansatz.lower_powers(3), self.ansatz.lower_powers(4)
        self._poles, self._powers = range(-1, -L, -1), (*range(1, L), L + 1)
        self._q1 = -(S - 1) * (S + L) / L * Element.of(route.operator.q)  # at leading order
        self._laurent = Laurent(self.ring, partial(_xi_coefficient, route))
        self._by_m: list[Mismatch[E]] = []
        self._in_m = self._in_n = LinearSystem(self.ring, [])

    def __bool__(self) -> bool:
        return bool(self._m or self._n)

    def _sides(self, q: Element[E, V]) -> Sides[E]:
        return Sides(*(self._laurent.expand(q, centre, self.stop) for centre in (RIGHT, LEFT)))

    def _q3(self, r4: Series[E], q1: Element[E, V]) -> Element[E, V]:
        """The solution of q3(t + 1) - q3(t) = r4^+ (q1(t + 1) - q1(t))."""
        return solve_first_order(total(q1.space, q1.nabla().times(r4, LEFT)))

    def _effect_in_p4(self, r4: Series[E]) -> list[Coefficient[E]]:
        """The terms that this part of r4 adds to r4 q1^+ - q3^+."""
        relation = r4 * self._sides(self._q1).plus - self._sides(self._q3(r4, self._q1)).plus
        return [relation[k] for k in self._powers]

    def _effect_in_p3(self, r3: Series[E]) -> Mismatch[E]:
        """What this part of r3 leaves in the gluing. It adds D(r3) q1 to the first equation."""
        source = total(self._q1.space, [*self._q1.times(r3, LEFT), *self._q1.times(-r3, RIGHT)])
        q1 = solve_second_order(self.route.operator, source)
        q3 = self._q3(self.ansatz.polynomial[4][0], q1)
        return self.gluing.mismatch(0, {1: self._sides(q1), 3: self._sides(q3)})

    def _add(self, a: int, order: int, powers: list[int], values: list[Coefficient[E]]) -> None:
        self.ansatz.polynomial[a][order] += Series.of(self.ring, zip(powers, (x.value for x in values)))

    def _start(self) -> None:
        """The leading order, where the Baxter equation gives the m_j by D p3 = -U, and the matrices."""
        half, p3 = mpq(1, 2), self.ansatz.polynomial[3]

        def excess() -> Series[E]:
            return (
                p3[0].recentred(half) - p3[0].recentred(-half) + self.route.operator.potential.recentred(half)
            )

        for j in reversed(self._m):
            p3[0] -= Series.monomial(excess()[j - 1] / j, j)
        self_check(not excess(), "the Baxter equation has the spin of the state", 0)
        self._in_n = LinearSystem(
            self.ring, [self._effect_in_p4(Series.power(self.ring, j)) for j in self._n]
        )
        self._add(4, 0, self._n, self._in_n.solve(self._effect_in_p4(-self.ansatz.polynomial[4][0])))
        if self._m:
            self.route.solve(
                0, (1, 3), self.stop + self.route.operator.twist
            )  # for its homogeneous solutions
        self._by_m = [self._effect_in_p3(Series.power(self.ring, j)) for j in self._m]
        self._in_m = LinearSystem(self.ring, [[x.difference[k] for k in self._poles] for x in self._by_m])

    def find(self, order: int) -> None:
        """Put this order of the m_j and n_j into the ansatz, which must have that of A3."""
        if order == 0:
            self._start()
            return
        difference, relation = self.gluing.mismatch(order, self.route.solve(order, (1, 3), self.stop))
        m = self._in_m.solve([-difference[k] for k in self._poles])
        for value, effect in zip(m, self._by_m):
            relation += value * effect.relation
        self._add(3, order, self._m, m)
        self._add(4, order, self._n, self._in_n.solve([-relation[k] for k in self._powers]))
