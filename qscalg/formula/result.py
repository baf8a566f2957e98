"""The formula for all spins, as users receive it."""

from __future__ import annotations

from typing import Literal

from attrs import field, frozen

from qscalg._support import arguments
from qscalg._support.notation import tree
from qscalg._support.notation.dialects import notation_of
from qscalg._support.progress import Progress, counted, silent
from qscalg.curve.iteration import zeta_weight
from qscalg.rings.rationals import Rationals, RationalSpace
from qscalg.rings.zeta.adjoined import ZetaRing
from qscalg.rings.zeta.value import zeta_value
from qscalg.spectrum.results import CouplingSeries, Gamma
from qscalg.sums.binomial import BinomialValues
from qscalg.sums.combinations import BinomialSums, HarmonicSums, parts_of, reciprocal_to_gamma
from qscalg.sums.reciprocity import gamma_from_taylor


@frozen
class Confirmation:
    """How a formula was found, and what it was then checked against."""

    method: Literal["fit", "algebraic"]
    """``"fit"``: identified from values at many spins. ``"algebraic"``: reduced from a derivation."""
    exact_spins: tuple[int, ...]
    """Spins at which it equals the exact solver, zeta terms included."""
    fit_primes: tuple[int, ...] = ()
    largest_fit_spin: int = 0
    spare_spins: tuple[int, ...] = ()
    """Spins outside the fit at which it equals the solver modulo ``spare_prime``, zeta terms included."""
    spare_prime: int = 0
    """A prime that the fit did not use."""
    stored_loops: int = 0
    """For a formula read from the package, the loops of the stored run, which the other fields describe."""

    def __str__(self) -> str:
        exact = f"against the exact solver at S = {', '.join(map(str, self.exact_spins))}"
        if self.method == "algebraic":
            derived = "derived at symbolic spin and reduced algebraically, with no fit"
            return f"{derived}; confirmed {exact}" if self.exact_spins else derived
        stored = f"stored with the package, from a run at {self.stored_loops} loops that was "
        return (
            f"{stored if self.stored_loops else ''}fitted at even spins up to {self.largest_fit_spin}, in "
            "the basis that reciprocity and maximal transcendentality conjecture; confirmed at "
            f"{len(self.spare_spins)} spare spins modulo the unused prime {self.spare_prime}, and {exact}"
        )


@frozen(repr=False)
class HarmonicFormula(CouplingSeries):
    """gamma(S) at every even spin, in ordinary harmonic sums."""

    gamma: tuple[HarmonicSums, ...]
    """The coefficients of g^2, g^4, ..."""
    confirmation: Confirmation = field(eq=False)

    @property
    def loops(self) -> int:
        """The number of coefficients."""
        return len(self.gamma)

    @property
    def provenance(self) -> str:
        """The confirmation in words."""
        return str(self.confirmation)

    def _orders(self) -> tuple[str, list[tree.Node]]:
        return "gamma(S)", [notation_of(order) for order in self.gamma]


@frozen(repr=False)
class Formula(CouplingSeries):
    """P(S) in binomial sums, which gives gamma at every even spin by gamma(S) = P(S + gamma/2)."""

    reciprocal: tuple[BinomialSums, ...]
    """The coefficients of g^2, g^4, ... in P."""
    confirmation: Confirmation = field(eq=False)

    @property
    def loops(self) -> int:
        """The number of coefficients."""
        return len(self.reciprocal)

    def at(self, spin: int, *, progress: Progress = silent) -> Gamma:
        """gamma at one even spin up to 2000, exactly."""
        spin = arguments.even_spin(spin)
        orders = [parts_of(order) for order in self.reciprocal]
        ring = ZetaRing(Rationals(), zeta_weight(self.loops))
        space = RationalSpace(spin)
        taylor = []
        for loop, parts in enumerate(counted(orders, "binomial sums", progress)):
            sums = BinomialValues(space, self.loops - loop)
            values = {monomial: sums.evaluate(words) for monomial, words in parts.items()}
            taylor.append(
                [ring.join({m: v[j].entry(0) for m, v in values.items()}) for j in range(sums.terms)]
            )
        gamma = tuple(zeta_value(ring.split(order)) for order in gamma_from_taylor(ring, taylor))
        return Gamma(spin, gamma, f"the value of a formula that was {self.confirmation}")

    def harmonic(self, *, progress: Progress = silent) -> HarmonicFormula:
        """gamma(S) itself, in ordinary harmonic sums."""
        return HarmonicFormula(reciprocal_to_gamma(self.reciprocal, progress=progress), self.confirmation)

    @property
    def provenance(self) -> str:
        """The confirmation in words."""
        return str(self.confirmation)

    def _orders(self) -> tuple[str, list[tree.Node]]:
        return "P(S)", [notation_of(order) for order in self.reciprocal]
