"""The Baxter operator B, and its inverse on polynomials. Below, s = t + 1/2 and s' = t - 1/2."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import Generic, TypeVar

from qscalg.calculus.elements import Element, Label, Multiple, RationalFunction, total
from qscalg.calculus.polynomials import LEFT, RIGHT, PartialFraction, Polynomial, multiply
from qscalg.rings.ring import Coefficient
from qscalg.rings.series import Series
from qscalg.rings.space import Factor, Index, Profile, Space

E = TypeVar("E")
V = TypeVar("V")

_AT_SPIN = Index(0, from_spin=True)
_EIGENVALUE = Profile((Factor(-1, 1, 0), Factor(1, 1, 1)))
_INVERSE_EIGENVALUE = Profile((Factor(-1, 1, 0, -1), Factor(1, 1, 1, -1)))


class BaxterOperator(ABC, Generic[E, V]):
    """B f = s^L (f - f(t + 1)) + s'^L (f - f(t - 1)) + U f, with a polynomial U such that B Q = 0.

    At twist L = 2 this is the paper's B_S, equation (4.52). Q is scaled to Q(1/2) = Q(-1/2) = 1.
    """

    def __init__(self, twist: int, q: Polynomial[E, V], potential: Series[E]) -> None:
        self.twist, self.q, self.space = twist, q, q.space
        self.potential = potential
        """U, in powers of s."""
        self._moved: dict[int, Polynomial[E, V]] = {}
        self._multiples: dict[tuple[int, int], PartialFraction[E, V]] = {}

    @abstractmethod
    def obstruction(self, f: Polynomial[E, V]) -> dict[int, Coefficient[E]]:
        """The b_k, 0 < k < L, such that f less the sum of b_k B[Q xi_k] is the image of a polynomial."""

    @abstractmethod
    def inverse(self, f: Polynomial[E, V]) -> Polynomial[E, V]:
        """The polynomial g with B g = f and no term Q_S, for an f whose obstruction is zero."""

    def _on_rational(self, label: Label, f: RationalFunction[E, V]) -> Iterator[Multiple[E, V]]:
        """The terms of B f, times a label."""
        power = Series.power(self.space.ring, self.twist)
        for direction, centre in ((1, LEFT), (-1, RIGHT)):
            yield Multiple(label, power, centre, f)
            yield Multiple(label, -power, centre, f.moved(direction))
        yield Multiple(label, self.potential, LEFT, f)

    def __call__(self, f: Element[E, V]) -> Element[E, V]:
        """B[R xi_A] is B[R] xi_A, and the terms with shorter words that the shifts of xi_A bring."""
        own = (term for label, rational in f.parts.items() for term in self._on_rational(label, rational))
        shorter = (*f.shifted_terms(1, first=1), *f.shifted_terms(-1, first=1))
        return total(self.space, [*own, *(x._replace(factor=-x.factor.shifted(self.twist)) for x in shorter)])

    def q_times(self, centre: int, power: int) -> PartialFraction[E, V]:
        """s^power Q(t + 1) for the centre LEFT, and s'^power Q(t - 1) for RIGHT. They make up

        B[Q xi_{k,A}] = s^(L-k) Q(t + 1) xi_A(t + 1) - s'^(L-k) Q(t - 1) xi_A(t).
        """
        if centre not in self._moved:
            self._moved[centre] = self.q.moved(2 * centre + 1)
        if (centre, power) not in self._multiples:
            term = (Series.power(self.space.ring, power), self._moved[centre])
            self._multiples[centre, power] = multiply(self.space, [term], centre)
        return self._multiples[centre, power]


class TwistTwo(BaxterOperator[E, V]):
    """B_S, for which Q = Q_S and U = S (S + 1). It is diagonal, by the paper's equation (4.53):

    B_S[Q_n] = (S - n) (S + n + 1) Q_n
    """

    def __init__(self, space: Space[E, V]) -> None:
        potential = Series.monomial(space.in_spin(1, 0) * space.in_spin(1, 1))
        super().__init__(2, Polynomial(space, space.unit(_AT_SPIN)), potential)

    def _on_rational(self, label: Label, f: RationalFunction[E, V]) -> Iterator[Multiple[E, V]]:
        yield from Element.of(f.polynomial.weighed(_EIGENVALUE), label).times(1)
        yield from super()._on_rational(label, f._replace(polynomial=Polynomial.zero(self.space)))

    def obstruction(self, f: Polynomial[E, V]) -> dict[int, Coefficient[E]]:
        """B_S misses Q_S, and B_S[Q_S xi_1] holds it 2S + 1 times."""
        return {1: f[_AT_SPIN] * self.space.in_spin(2, 1, -1)}

    def inverse(self, f: Polynomial[E, V]) -> Polynomial[E, V]:
        return f.weighed(_INVERSE_EIGENVALUE).settled()
