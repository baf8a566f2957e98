"""The Baxter operator at any twist L, which is a band matrix in the basis Q_n."""

from typing import TypeVar

from qscalg.calculus.baxter import BaxterOperator
from qscalg.calculus.polynomials import LEFT, RIGHT, Polynomial, combination, multiply
from qscalg.errors import ConsistencyError
from qscalg.rings.linear_systems import LinearSystem
from qscalg.rings.ring import Coefficient
from qscalg.rings.series import Series
from qscalg.rings.space import DenseSpace, Factor, Index, Profile

E = TypeVar("E")
V = TypeVar("V")

_CASIMIR = Profile((Factor(1, 0, 0), Factor(1, 0, 1)))


class Banded(BaxterOperator[E, V]):
    """B, given its potential U. The polynomial Q is then found as the solution of B Q = 0.

    B Q_n lies between the degrees n - w and n + w, where w = L - 2. Its highest term vanishes only at n = S,
    so a source is reduced from its top degree down, in time linear in S. That leaves L - 1 numbers: the terms
    of degree S + w, and of the degrees below w.
    """

    def __init__(self, space: DenseSpace[E, V], twist: int, potential: Series[E]) -> None:
        super().__init__(twist, Polynomial.zero(space), potential)
        self._dense, self._width = space, twist - 2
        # The term of degree n + w in B Q_n is (S - n) (S + n + L - 1) times that in t^w Q_n.
        raising = (
            f for k in range(self._width) for f in (Factor(-4, 0, -4 * k - 2), Factor(1, 0, k + 1, -2))
        )
        self._over_top = Profile((Factor(-1, 1, 0, -1), Factor(1, 1, twist - 1, -1), *raising))
        self._bands = [(-self._scaled(band)).sequence for band in self._diagonals()[1:]]

        q = Polynomial(space, space.recur(space.unit(Index(0, from_spin=True)), self._bands))
        self.q = (1 / q.at_left() * q).settled()
        if self._apply(self.q) or self.q.mirror().at_left() - 1:
            raise ConsistencyError("no polynomial of zero momentum solves B Q = 0 with these charges")
        images = (
            (self.q_times(LEFT, k) - self.q_times(RIGHT, k)).polynomial for k in range(twist - 1, 0, -1)
        )
        self._images = LinearSystem(space.ring, list(map(self._remainder, images)))

    def _apply(self, f: Polynomial[E, V]) -> Polynomial[E, V]:
        """B f. With C Q_n = n (n + 1) Q_n, s^2 (f(t + 1) - f) = (1 - Psi) C f,

        and s'^2 (f(t - 1) - f) = Psi C f.
        """
        casimir, power = f.weighed(_CASIMIR), Series.power(self.space.ring, self._width)
        behind = casimir.psi()
        terms = [(self.potential, f), (power, behind - casimir), (-power.recentred(-1), behind)]
        return multiply(self.space, terms).polynomial

    def _diagonals(self) -> list[Polynomial[E, V]]:
        """For k = -w .. w, the sequence of the coefficients of Q_m in B Q_{m+k}.

        They are read off the images of combs, whose teeth are so far apart that their images do not overlap.
        """
        space, period = self.space, 2 * self._width + 1
        ones = Polynomial(space, space.tails(space.unit(Index(self.twist + 2 + self._width, from_spin=True))))
        combs = [Profile(period=period, residue=r) for r in range(period)]
        images = [self._apply(ones.weighed(comb)) for comb in combs]
        return [
            combination(
                space, [(space.ring(1), f.weighed(combs[(r - k) % period])) for r, f in enumerate(images)]
            )
            for k in range(-self._width, self._width + 1)
        ]

    def _scaled(self, f: Polynomial[E, V]) -> Polynomial[E, V]:
        """At each n, the term of degree n + w over that of B Q_n."""
        return (
            Polynomial(self.space, self.space.displace(f.sequence, self._width))
            .weighed(self._over_top)
            .settled()
        )

    def _remainder(self, f: Polynomial[E, V]) -> list[Coefficient[E]]:
        rest = f - self._apply(self.inverse(f))
        return [rest[Index(self._width, from_spin=True)], *(rest[Index(n)] for n in range(self._width))]

    def obstruction(self, f: Polynomial[E, V]) -> dict[int, Coefficient[E]]:
        return dict(enumerate(self._images.solve(self._remainder(f)), 1))

    def inverse(self, f: Polynomial[E, V]) -> Polynomial[E, V]:
        return Polynomial(self.space, self._dense.recur(self._scaled(f).sequence, self._bands)).settled()
