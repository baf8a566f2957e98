"""The functions p_1 .. p_4 on both sheets: the paper's equations (3.22) to (3.26), in the gauge A_4 = 1."""

from math import factorial, prod
from typing import Generic, TypeVar

from qscalg._kernels.gmp import mpq
from qscalg.rings.orders import Perturbative, unknown
from qscalg.rings.ring import Ring
from qscalg.rings.series import EXACT, Series

E = TypeVar("E")


def zhukovsky(power: int | mpq, order: int) -> mpq:
    """The coefficient of h^order t^(power - 2 order) in y^power, where t = y + h/y.

    By Lagrange inversion it is (-1)^l (p/l) binomial(p - l - 1, l - 1), for the power p and the order l > 0.
    """
    if order == 0:
        return mpq(1)
    falling = prod((power - k for k in range(order + 1, 2 * order)), start=1)
    return mpq((-1) ** order, factorial(order)) * power * falling


def _powers_of_y(ring: Ring[E], terms: list[tuple[E, int, int]], stop: int = EXACT) -> Series[E]:
    """The sum of c times one order of y^power, for the terms (c, power, order)."""
    groups: dict[int, tuple[list[E], list[E]]] = {}
    for c, power, order in terms:
        if power - 2 * order < stop:
            coefficients, numbers = groups.setdefault(power - 2 * order, ([], []))
            coefficients.append(c)
            numbers.append(ring.of(zhukovsky(power, order)))
    return Series.of(ring, ((k, ring.dot(*group)) for k, group in groups.items()), stop)


def at_h_over_y(c: Perturbative[E]) -> Perturbative[E]:
    """The sum over k > 0 of c_k (h/y)^k. Each order needs only lower orders of c."""

    def rule(order: int) -> Series[E]:
        places = ((m, k) for m in range(order) for k in range(1, order - m + 1))
        return _powers_of_y(c.ring, [(x.value, -k, order - m - k) for m, k in places if (x := c[m][k])])

    return Perturbative(c.ring, rule)


def at_y(c: Perturbative[E]) -> Perturbative[E]:
    """The sum of c_k y^k, as far in t as the c_k are known."""

    def rule(order: int) -> Series[E]:
        known = [(c[m], order - m) for m in range(order + 1)]
        stop = min((x.stop - 2 * rest for x, rest in known if x.stop < EXACT), default=EXACT)
        return _powers_of_y(
            c.ring, [(value, k, rest) for x, rest in known for k, value in x.terms.items()], stop
        )

    return Perturbative(c.ring, rule, c)


class Ansatz(Generic[E]):
    """At twist L, with the lower polynomial terms m_j and n_j:

    p_1 =     sum_{k >= 1} c_{1,k} (h/y)^k
    p_2 = 1 + sum_{k >= 2} c_{2,k} (h/y)^k
    p_3 = A_3 t^(L-1) + sum_{0 < j < L-1} m_j t^j + sum_{k >= 1} c_{3,k} (h/y)^k
    p_4 =     t^L     + sum_{0 < j < L}   n_j t^j + sum_{k >= 2} c_{4,k} (h/y)^k

    On the second sheet, p~_a has y in place of h/y. Coefficients count as zero until they are found.
    """

    def __init__(self, ring: Ring[E], twist: int) -> None:
        self.ring, self.twist = ring, twist
        self.polynomial = {a: unknown(ring) for a in (1, 2, 3, 4)}
        """The part of p_a that is a polynomial in t, the same on both sheets."""
        self.polynomial[2][0] = Series.power(ring, 0)
        self.polynomial[4][0] = Series.power(ring, twist)
        self.c = {a: unknown(ring) for a in (1, 2, 3, 4)}
        """c[a][order][k]"""

        self.p = {a: self.polynomial[a] + at_h_over_y(c) for a, c in self.c.items()}
        self.p_tilde = {a: self.polynomial[a] + at_y(c) for a, c in self.c.items()}
        self.r = {a: self.p[a] / self.p[2] for a in (1, 3, 4)}
        self.y_to_twist = Perturbative(ring, lambda order: _powers_of_y(ring, [(ring.one, twist, order)]))

    def parity(self, a: int) -> int:
        """The sign that p_a takes under t -> -t with complex conjugation."""
        return -1 if (1, 0, self.twist - 1, self.twist)[a - 1] % 2 else 1

    def _allowed(self, a: int, powers: range) -> list[int]:
        """Over a real ring, the state is its own parity partner, and every other power is absent."""
        return [k for k in powers if not self.ring.is_real or (-1) ** k == self.parity(a)]

    def lower_powers(self, a: int) -> list[int]:
        """The j of the m_j for a = 3, and of the n_j for a = 4."""
        return self._allowed(a, range(1, self.twist + a - 4))

    def inverse_powers(self, a: int, stop: int) -> list[int]:
        """The k of the c_{a,k}, below a stop."""
        return self._allowed(a, range(2 - a % 2, stop))
