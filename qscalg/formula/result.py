"""The formula for all spins, as users receive it."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterable, Sequence
from typing import Any, ClassVar, Generic, Literal, TypeVar

from attrs import field, frozen

from qscalg._support import arguments
from qscalg._support.notation import tree
from qscalg._support.notation.dialects import notation_of
from qscalg._support.notation.orders import FromOneLoop
from qscalg.curve.iteration import zeta_weight
from qscalg.curve.states import even_modes
from qscalg.formula.families import Family, family_of
from qscalg.rings.rationals import Rationals, RationalSpace
from qscalg.rings.zeta.adjoined import ZetaRing
from qscalg.rings.zeta.value import ZetaValue, zeta_value
from qscalg.runs.progress import Progress, silent
from qscalg.runs.run import Run
from qscalg.spectrum.results import CouplingSeries, Gamma, orders_of
from qscalg.sums.combinations import (
    HALVES_REMARK,
    AnySums,
    BinomialSums,
    HarmonicSums,
    MixedSums,
    OmegaSums,
    Parts,
    SumsKind,
    has_halves,
    parts_of,
    sums_of,
    with_argument,
)
from qscalg.sums.conversions import gamma_parts, reciprocal_to_gamma
from qscalg.sums.reciprocity import gamma_from_taylor
from qscalg.sums.values import AtIntegers, SumValues

T = TypeVar("T", bound=BinomialSums | OmegaSums)
H = TypeVar("H", bound=HarmonicSums | MixedSums)


@frozen
class Confirmation:
    """How a formula was found, and what it was then checked against."""

    method: Literal["fit", "algebraic", "read"]
    """``"fit"``: identified from values at many spins. ``"algebraic"``: reduced from a derivation.
    ``"read"``: taken from a text."""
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
        if self.method == "read":
            return "read from a text, and checked against nothing"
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
class _AllSpins(CouplingSeries):
    """What the formulas share: their name, the argument of their sums, and their value at a spin."""

    _letter: ClassVar[str]

    @property
    @abstractmethod
    def _family(self) -> Family: ...

    @property
    @abstractmethod
    def _sums(self) -> Sequence[AnySums]: ...

    @property
    def loops(self) -> int:
        """The number of coefficients."""
        return len(self._sums)

    def _name(self) -> str:
        return (
            f"{self._letter}(S)" if self._family.twist == 2 else f"{self._letter}(L={self._family.twist}, S)"
        )

    def _orders(self) -> list[tree.Node]:
        return list(map(notation_of, self._sums))

    def _checked(self, kind: type[SumsKind], orders: object) -> tuple[SumsKind, ...]:
        """Each order keeps its argument when it is taken out."""
        halved = self._family.divisor == 2
        return FromOneLoop(with_argument(x, halved) for x in orders_of(kind, orders, self._letter, 1))

    def _remarks(self) -> list[str]:
        return [HALVES_REMARK] * any(map(has_halves, self._sums))

    def _described(self, confirmation: Confirmation) -> str:
        if confirmation.method == "fit" and any(map(has_halves, self._sums)):
            return f"{confirmation}; the pattern of its sums over half-integers was read off the solutions"
        return str(confirmation)

    def _state_gamma(self, spin: int, gamma: Iterable[ZetaValue], confirmation: Confirmation) -> Gamma:
        twist = self._family.twist
        provenance = f"the value of a formula that was {self._described(confirmation)}"
        return Gamma(spin, tuple(gamma), provenance, twist=twist, modes=even_modes(twist, spin))


@frozen(repr=False)
class _Direct(_AllSpins, Generic[H]):
    _letter: ClassVar[str] = "gamma"

    gamma: tuple[H, ...]
    """The coefficients of g^2, g^4, ..."""
    confirmation: Confirmation = field(eq=False)

    @property
    def _sums(self) -> Sequence[H]:
        return self.gamma

    @property
    def provenance(self) -> str:
        """The confirmation in words."""
        return self._described(self.confirmation)

    def at(self, spin: int, *, progress: Progress = silent) -> Gamma:
        """gamma at one even spin up to 2000, exactly."""
        spin = self._family.checked_spin(spin)
        orders = (
            order.at(spin // self._family.divisor) for order in Run(progress).counted(self.gamma, "sums")
        )
        return self._state_gamma(spin, orders, self.confirmation)


@frozen(repr=False)
class HarmonicFormula(_Direct[HarmonicSums]):
    """gamma(S) at every even spin, in ordinary harmonic sums. At twist 3 their argument is S/2."""

    twist: int = 2

    def __attrs_post_init__(self) -> None:
        arguments.settle(self, gamma=self._checked(HarmonicSums, self.gamma), twist=self._family.twist)

    @property
    def _family(self) -> Family:
        return family_of(self.twist)


@frozen(repr=False)
class MixedFormula(_Direct[MixedSums]):
    """gamma(S) at twist 3 and every even spin, in mixed sums of the argument S/2."""

    twist: ClassVar[int] = 3

    def __attrs_post_init__(self) -> None:
        arguments.settle(self, gamma=self._checked(MixedSums, self.gamma))

    @property
    def _family(self) -> Family:
        return family_of(self.twist)


@frozen(repr=False)
class _Reciprocal(_AllSpins, Generic[T]):
    _letter: ClassVar[str] = "P"
    twist: ClassVar[int]

    reciprocal: tuple[T, ...]
    """The coefficients of g^2, g^4, ... in P."""
    confirmation: Confirmation = field(eq=False)

    def __attrs_post_init__(self) -> None:
        arguments.settle(self, reciprocal=self._checked(self._family.sums, self.reciprocal))

    @property
    def _family(self) -> Family:
        return family_of(self.twist)

    @property
    def _sums(self) -> Sequence[T]:
        return self.reciprocal

    @property
    def provenance(self) -> str:
        """The confirmation in words."""
        return self._described(self.confirmation)

    def at(self, spin: int, *, progress: Progress = silent) -> Gamma:
        """gamma at one even spin up to 2000, exactly."""
        spin, basis, divisor = self._family.checked_spin(spin), self._family.basis, self._family.divisor
        ring = ZetaRing(Rationals(), zeta_weight(self.loops))
        integers = AtIntegers(RationalSpace(spin // divisor))
        taylor = []
        for loop, order in enumerate(Run(progress).counted(self.reciprocal, "sums")):
            sums = SumValues(integers, basis, self.loops - loop)
            values = {monomial: sums.evaluate(words) for monomial, words in parts_of(order).items()}
            taylor.append(
                [ring.join({m: v[j].entry(0) for m, v in values.items()}) for j in range(sums.terms)]
            )
        gamma = (zeta_value(ring.split(order)) for order in gamma_from_taylor(ring, taylor, divisor))
        return self._state_gamma(spin, gamma, self.confirmation)


@frozen(repr=False)
class Formula(_Reciprocal[BinomialSums]):
    """P(S) in binomial sums, which gives gamma at twist 2 and every even spin: gamma(S) = P(S + gamma/2)."""

    twist: ClassVar[int] = 2

    def harmonic(self, *, progress: Progress = silent) -> HarmonicFormula:
        """gamma(S) itself, in ordinary harmonic sums."""
        return HarmonicFormula(reciprocal_to_gamma(self.reciprocal, progress=progress), self.confirmation)


@frozen(repr=False)
class OmegaFormula(_Reciprocal[OmegaSums]):
    """P(S) for the lowest states of twist 3 and even spin, in Omega sums of the argument S/2."""

    twist: ClassVar[int] = 3

    def harmonic(self, *, progress: Progress = silent) -> HarmonicFormula | MixedFormula:
        """gamma(S) itself, in harmonic sums of S/2. From six loops on, some run over half-integers."""
        orders = gamma_parts(self.reciprocal, Run(progress))
        if any(map(has_halves, self.reciprocal)):
            return MixedFormula(tuple(sums_of(MixedSums, order) for order in orders), self.confirmation)
        return HarmonicFormula(tuple(sums_of(HarmonicSums, x) for x in orders), self.confirmation, self.twist)


def formula_of(family: Family, orders: Iterable[Parts], confirmation: Confirmation) -> Formula | OmegaFormula:
    kind: Any = next(kind for kind in (Formula, OmegaFormula) if kind.twist == family.twist)
    formula: Formula | OmegaFormula = kind(tuple(sums_of(family.sums, x) for x in orders), confirmation)
    return formula
