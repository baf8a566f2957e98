"""Polynomials in t = -iu, held as their sequences of coefficients in the Baxter basis Q_n.

Every operation is written over the primitives of a space, so it serves exact numbers, residues, balls
and Q-sums at symbolic spin alike.
"""

from collections.abc import Iterable
from typing import Generic, TypeVar

from qscalg.rings.series import Series, SeriesRing
from qscalg.rings.space import Factor, Index, Level, Profile, Space

E = TypeVar("E")
V = TypeVar("V")

_SIGN = Profile(alternating=True)
_OUTER = Profile((Factor(4, 0, 2),), alternating=True)
_SHIFT_INNER = Profile((Factor(1, 0, 0, -1),))
_DIVISION_INNER = Profile((Factor(1, 0, 0, -2),), alternating=True)
_TAYLOR_STEP = Profile((Factor(1, 0, 1, -1),))
_INVERSE_EIGENVALUE = Profile((Factor(-1, 1, 0, -1), Factor(1, 1, 1, -1)))
_EIGENVALUE = Profile((Factor(-1, 1, 0), Factor(1, 1, 1)))


class Baxter(Generic[E, V]):
    """The operations on polynomials. Below, s stands for t + 1/2."""

    def __init__(self, space: Space[E, V]) -> None:
        self.space = space
        self.ring = space.ring
        self.series = SeriesRing(space.ring)
        self.zero = space.combine([], [])
        self.one = space.unit(Index(0))
        self.q_spin = space.unit(Index(0, from_spin=True))

    def mirror(self, f: V) -> V:
        """f(-t)"""
        return self.space.weigh(f, _SIGN)

    def step(self, f: V) -> V:
        """f(t + 1) - f(t)"""
        return self.space.settle(self.space.nested_sum(self.mirror(f), _SHIFT_INNER, _OUTER))

    def _three_terms(self, f: V, power: int, sign: int, middle: E) -> V:
        """Send Q_n to middle Q_n + (n^power Q_{n-1} + sign (n+1)^power Q_{n+1}) / (4n + 2)."""
        space = self.space
        down, up = (Profile((Factor(1, 0, k, power), Factor(4, 0, 2, -1))) for k in (0, 1))
        parts = [f, space.displace(space.weigh(f, down), 1), space.displace(space.weigh(f, up), -1)]
        return space.settle(space.combine([middle, self.ring.one, self.ring.ratio(sign)], parts))

    def times_linear(self, f: V, constant: E) -> V:
        """(t + constant) f"""
        return self._three_terms(f, 2, -1, constant)

    def psi(self, f: V) -> V:
        """A polynomial r with r(t) - r(t + 1) = f(t)."""
        return self._three_terms(f, 1, 1, self.ring.ratio(1, 2))

    def operator(self, f: V) -> V:
        """B_S f"""
        return self.space.weigh(f, _EIGENVALUE)

    def inverse(self, f: V) -> V:
        """F_S f, leaving out the component of f along Q_S."""
        return self.space.settle(self.space.weigh(f, _INVERSE_EIGENVALUE))

    def spin_component(self, f: V) -> E:
        return self.space.entry(f, Index(0, from_spin=True))

    def taylor(self, f: V, length: int) -> Series[E]:
        """f as a series in s, by repeated division, which is one pass of the modular kernel."""
        _, poles = self.multiply([(self.series.one.shifted(-length), f)])
        return poles.shifted(length).cut(length)

    def taylor_by_sums(self, f: V, length: int) -> Series[E]:
        """The same series, by sums without a polynomial weight, under which Q-sums do not swell.

        If T_k(n) is the coefficient of s^k in Q_n, then T_k(n) - T_k(n - 1) is -2/n times T_{k-1}, taken at
        n for even n + k and at n - 1 otherwise. This is summed by parts, once for each parity of k.
        """
        space, ring = self.space, self.ring
        terms = {0: space.total(f)} if length > 0 else {}
        first = space.weigh(space.strict_tails(f), _TAYLOR_STEP) if length > 1 else self.zero
        for last in range(max(length - 2, 1), length):
            x = first
            for k in range(1, last + 1):
                scale = ring.ratio((-2) ** k)
                if (last - k) % 2 == 0:
                    terms[k] = ring.multiply(scale, space.total(x))
                if k < last:
                    scalars = [ring.one, ring.ratio(1, 2), ring.ratio((-1) ** (last - k), 2)]
                    x = space.combine(scalars, [space.strict_tails(x), x, self.mirror(x)])
                    x = space.weigh(x, _TAYLOR_STEP)
        return self.series.make(terms.items(), length)

    def multiply(self, terms: Iterable[tuple[Series[E], V]]) -> tuple[V, Series[E]]:
        """The sum of (a Laurent polynomial in s) times f, as its polynomial part and its poles."""
        levels: dict[int, Level[E, V]] = {}
        for factor, f in terms:
            if factor.terms and not self.space.is_zero(f):
                for exponent, scalar in factor.terms.items():
                    scalars, polynomials = levels.setdefault(exponent, ([], []))
                    scalars.append(scalar)
                    polynomials.append(f)
        for exponent in range(max(levels, default=0), 0, -1):
            raised = self.times_linear(self.space.combine(*levels[exponent]), self.ring.ratio(1, 2))
            scalars, polynomials = levels.setdefault(exponent - 1, ([], []))
            scalars.append(self.ring.one)
            polynomials.append(raised)
        lowest = min(levels, default=0)
        ordered = [levels.get(exponent, ([], [])) for exponent in range(lowest, 1)]
        polynomial, remainders = self.space.horner(ordered, _DIVISION_INNER, _OUTER)
        return self.space.settle(polynomial), self.series.make(enumerate(remainders, lowest))
