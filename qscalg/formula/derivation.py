"""The solution at symbolic spin, as users receive it."""

from __future__ import annotations

from typing import NamedTuple

from attrs import field, frozen

from qscalg._support import arguments
from qscalg._support.notation import tree
from qscalg._support.notation.dialects import notation_of
from qscalg.algebra.constants import Constant
from qscalg.algebra.function import Function
from qscalg.algebra.operators import specialise
from qscalg.formula.fit.reconstruction import EXACT_SPINS, confirm_exactly
from qscalg.formula.result import Confirmation, Formula, HarmonicFormula
from qscalg.rings.zeta.reduction import BY_TABLES
from qscalg.spectrum.results import CouplingSeries, Gamma, coefficient_orders, orders_of, table_of
from qscalg.sums.conversions import gamma_to_reciprocal


class OrderCost(NamedTuple):
    """What one order of a derivation took."""

    seconds: float
    terms: int
    """In q1, q3 and q4 together, with every coefficient multiplied out."""


@frozen(repr=False)
class Derivation(CouplingSeries):
    """The solution at symbolic spin. Every series but gamma starts at g^0, and all go in powers of g^2.

    The functions are in the gauge A_4 = 1, which the page on the spectral curve defines.
    """

    gamma: tuple[Constant, ...]
    """The coefficients of g^2, g^4, ..., in harmonic sums of S and zeta values."""
    a3: tuple[Constant, ...]
    coefficients: tuple[tuple[tuple[int, int], tuple[Constant, ...]], ...]
    """Pairs of (a, k) and the result of :meth:`c`."""
    q1: tuple[Function, ...]
    q3: tuple[Function, ...]
    q4: tuple[Function, ...]
    r2: tuple[Function, ...]
    costs: tuple[OrderCost, ...] = field(eq=False, default=())

    def __attrs_post_init__(self) -> None:
        arguments.settle(
            self,
            gamma=orders_of(Constant, self.gamma, "gamma", 1),
            a3=orders_of(Constant, self.a3, "A_3", 0),
            coefficients=table_of(Constant, self.coefficients),
            costs=tuple(self.costs),
            **{name: orders_of(Function, getattr(self, name), name, 0) for name in ("q1", "q3", "q4", "r2")},
        )

    @property
    def loops(self) -> int:
        """The number of coefficients of gamma."""
        return len(self.gamma)

    @property
    def provenance(self) -> str:
        """How the result was obtained."""
        alone = "" if self.q1 else ", for gamma alone"
        return (
            f"derived at symbolic spin by the dictionary route{alone}, with no fit; zeta values {BY_TABLES}"
        )

    def c(self, a: int, k: int) -> tuple[Constant, ...]:
        """The coefficients of g^0, g^2, ... in c_{a,k}, through the order g^(2 (loops - k))."""
        return coefficient_orders(self.coefficients, a, k)

    def at(self, spin: int) -> Gamma:
        """gamma at one even spin, without solving again."""
        values = tuple(specialise(order, spin).as_zeta_value() for order in self.gamma)
        return Gamma(
            arguments.even_spin(spin),
            values,
            "the value of the solution derived at symbolic spin, with no fit",
        )

    def harmonic(self) -> HarmonicFormula:
        """gamma alone, in the algebra of harmonic sums."""
        return HarmonicFormula(
            tuple(order.as_harmonic_sums() for order in self.gamma), Confirmation("algebraic", ())
        )

    def formula(self) -> Formula:
        """The paper's form, P(S) in binomial sums: reduced algebraically, and checked at S = 2, 4, 6."""
        reciprocal = gamma_to_reciprocal(self.harmonic().gamma)
        return confirm_exactly(Formula(reciprocal, Confirmation("algebraic", EXACT_SPINS)))

    def _name(self) -> str:
        return "gamma(S)"

    def _orders(self) -> list[tree.Node]:
        return [notation_of(order) for order in self.gamma]
