"""From our solution to the paper's P_a and mu_i, over any ring that holds i. Every series here is in g^2.

With g x = i y, the paper's functions (left) are

    p_1 = i p1 / c_{1,1}    p_2 = p2    p_3 = i^L p3    p_4 = i^(L-1) c_{1,1} p4

and g^L mu_1, g^L mu_3 and g^L mu_4, at u + i/2, are q1, q3 and q4 with the factors of p_1, p_3 and p_4.
"""

from typing import Generic, NamedTuple, TypeVar

from qscalg._kernels.gmp import mpq
from qscalg.curve.ansatz import zhukovsky
from qscalg.curve.iteration import Expansion
from qscalg.rings.ring import Coefficient
from qscalg.rings.series import Series

E = TypeVar("E")


class PMu(NamedTuple, Generic[E]):
    """P_1 .. P_4, then g^L times P~_1 .. P~_4, and g^L times mu_1 .. mu_5."""

    p: list[Series[E]]
    p_tilde: list[Series[E]]
    mu: list[Series[E]]


class PaperGauge(Generic[E]):
    """In a ring that cannot divide by c_{1,1}, leave ``divide`` false: whatever has the index 1 is then too
    large by the factor ``c11``. Those are p_1, P~_1, mu_1 = mu_12 and mu_2 = mu_13.
    """

    def __init__(self, solution: Expansion[E], twist: int, i: Coefficient[E], divide: bool = True) -> None:
        self.ring, self.twist, self.loops, self._i = i.ring, twist, len(solution.gamma), i
        one = Series.power(self.ring, 0).cut(self.loops)
        self._terms = {(2, 0): one, (3, twist - 1): self._series(solution.a3), (4, twist): one}
        self._terms |= {key: self._series(orders) for key, orders in solution.lower}
        self._terms |= {(a, -k): self._series(orders) for (a, k), orders in solution.c}
        self.c11 = self._terms[1, -1]
        self._over_c11 = self.c11.reciprocal() if divide else one
        # Since t = -iu, and h/y = -i g/x.
        self._terms = {(a, k): x * i ** (3 * abs(k) % 4) for (a, k), x in self._terms.items()}

    def _series(self, orders: tuple[E, ...]) -> Series[E]:
        return Series.of(self.ring, enumerate(orders), len(orders))

    def _phase(self, a: int) -> Coefficient[E]:
        return self._i ** ((1, 0, self.twist, self.twist - 1)[a - 1] % 4)

    def _rescaled(self, x: Series[E], *indices: int) -> Series[E]:
        """The paper's A_1 = g^2 for our A_4 = 1: an index 1 brings 1 / c_{1,1}, and an index 4 c_{1,1}."""
        power = indices.count(4) - indices.count(1)
        return x * self.c11 if power > 0 else x * self._over_c11 if power < 0 else x

    def coefficients(self) -> dict[tuple[int, int], Series[E]]:
        """Under (a, j) the coefficient of u^j in the paper's p_a, and under (a, -k) that of (g/x)^k."""
        return {(a, k): self._rescaled(x * self._phase(a), a) for (a, k), x in self._terms.items()}

    def _gx(self, power: mpq, u: Coefficient[E]) -> Series[E]:
        """(g x / u)^power, where u = g x + g^2 / (g x)."""
        orders = ((zhukovsky(power, order) * u ** (-2 * order)).value for order in range(self.loops))
        return Series.of(self.ring, enumerate(orders), self.loops)

    def functions(
        self,
        u: Coefficient[E],
        root: Coefficient[E],
        behind: dict[int, Series[E]],
        ahead: dict[int, Series[E]],
    ) -> PMu[E]:
        """At u, given root = u^(-L/2) and our q_i at u - i/2 and at u + i/2.

        P_a = (g x)^(-L/2) p_a. Row 2 of P~ = mu chi P, the paper's equation (2.2), gives P~_2. The jumps
        (2.1) of mu_1 and mu_4 give P~_1 and P~_4. The other three rows then give mu_2, mu_5 and P~_3.
        """
        p = dict.fromkeys((1, 2, 3, 4), Series.of(self.ring, stop=self.loops))
        for (a, k), c in self._terms.items():
            p[a] += c * u**k if k >= 0 else (c * self._gx(mpq(k), u) * u**k).shifted(-k)
        factor = self._gx(mpq(-self.twist, 2), u) * root
        P1, P2, P3, P4 = (factor * x * self._phase(a) for a, x in p.items())
        mu1, mu3, mu4 = (behind[a] * self._phase(a) for a in (1, 3, 4))
        jump1, jump4 = ((behind[a] - ahead[a]) * self._phase(a) for a in (1, 4))
        over_P2 = P2.reciprocal()

        Pt2 = mu1 * P4 - mu3 * P2 + mu4 * P1
        Pt1 = (Pt2 * P1 + jump1) * over_P2
        Pt4 = (Pt2 * P4 - jump4) * over_P2
        mu2 = (mu1 * P3 + mu3 * P1 - Pt1) * over_P2
        mu5 = (Pt4 - mu3 * P4 + mu4 * P3) * over_P2
        Pt3 = mu2 * P4 - mu3 * P3 + mu5 * P1

        pairs = ((1, 2), (1, 3), (1, 4), (2, 4), (3, 4))
        return PMu(
            [self._rescaled(x, a) for a, x in enumerate((P1, P2, P3, P4), 1)],
            [self._rescaled(x, a) for a, x in enumerate((Pt1, Pt2, Pt3, Pt4), 1)],
            [self._rescaled(x, *pair) for pair, x in zip(pairs, (mu1, mu2, mu3, mu4, mu5))],
        )
