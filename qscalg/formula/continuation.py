"""Sums and formulas at any place of the continuation, with the precision raised until they are settled."""

from collections.abc import Callable, Sequence
from typing import Literal, NamedTuple, TypeAlias, TypeVar

from flint import arb, ctx

from qscalg._kernels.gmp import mpq
from qscalg._support.progress import Progress
from qscalg.algebra import Constant
from qscalg.errors import InputError, LimitError
from qscalg.formula.derivation import Derivation
from qscalg.formula.families import family_of
from qscalg.formula.result import Formula, HarmonicFormula, OmegaFormula
from qscalg.rings import balls
from qscalg.rings.words import Indices
from qscalg.rings.zeta.value import monomial_ball
from qscalg.sums.bases import Basis
from qscalg.sums.combinations import AnySums, basis_of
from qscalg.sums.continuation.places import Place
from qscalg.sums.reciprocity import gamma_from_taylor
from qscalg.sums.values import SumValues

E = TypeVar("E")
T = TypeVar("T")

AnyFormula: TypeAlias = Formula | OmegaFormula | HarmonicFormula | Derivation
Parity: TypeAlias = Literal["even", "odd"]

_MOST_DIGITS = 30000


class Continuable(NamedTuple):
    """The orders of gamma, or of P if reciprocal, or one combination of sums."""

    orders: Sequence[AnySums]
    reciprocal: bool = False
    twist: int = 2
    provenance: str | None = None
    """That of the formula, if this is one."""

    @property
    def divisor(self) -> int:
        return family_of(self.twist).divisor

    @property
    def basis(self) -> Basis:
        return basis_of(self.orders[0])

    @property
    def weight(self) -> int:
        """The highest weight of a sum in gamma."""
        if self.provenance is not None:
            return 2 * len(self.orders) - 1
        return max((sum(map(abs, word)) for _, word, _ in self.orders[0].terms), default=0)

    def described(self, how: str) -> str:
        return how if self.provenance is None else f"{how}; the formula was {self.provenance}"


def continuable(value: object) -> Continuable:
    if isinstance(value, Constant | Derivation):
        value = value.harmonic() if isinstance(value, Derivation) else value.as_harmonic_sums()
    if isinstance(value, Formula | OmegaFormula):
        return Continuable(value.reciprocal, True, value.twist, value.provenance)
    if isinstance(value, HarmonicFormula):
        return Continuable(value.gamma, False, value.twist, value.provenance)
    if isinstance(value, AnySums):
        return Continuable([value])
    raise InputError(
        f"expected a formula for all spins or a combination of sums, got a {type(value).__name__}; "
        "see stored_formula and harmonic_sum"
    )


def parity_sign(continue_from: object) -> int:
    if continue_from not in ("even", "odd"):
        raise InputError(f"sums are continued from the 'even' or the 'odd' integers, got {continue_from!r}")
    return 1 if continue_from == "even" else -1


def _coefficients(sums: AnySums) -> dict[Indices, arb]:
    zetas = {monomial: monomial_ball(monomial, ctx.prec) for monomial in {term[0] for term in sums.terms}}
    words: dict[Indices, arb] = {}
    for monomial, word, c in sums.terms:
        value = zetas[monomial] * c.numerator / c.denominator
        words[word] = words[word] + value if word in words else value
    return words


def orders_at(place: Place[E], source: Continuable, progress: Progress) -> list[list[E]]:
    """For each thing that the place reads, the orders of gamma."""
    path, taylor = place.path, []
    for loop, order in enumerate(source.orders, 1):
        words = _coefficients(order)
        (constant,) = path.combinations([{0: words.pop(())} if () in words else {}], [path.one])
        weight = source.weight if source.provenance is None else 2 * loop - 1
        sums = SumValues(path, source.basis, len(source.orders) - loop + 1 if source.reciprocal else 1)
        first, *derivatives = sums.evaluate(words, progress, f"sums of weight {weight}")
        values = [path.combine([(mpq(1), first), (mpq(1), constant)]), *derivatives]
        taylor.append(list(zip(*(place.read(u, weight + j) for j, u in enumerate(values)))))
    if source.reciprocal:
        return [gamma_from_taylor(place.ring, orders, source.divisor) for orders in zip(*taylor)]
    return [[value for (value,) in orders] for orders in zip(*taylor)]


def at_rising_digits(attempt: Callable[[int], T | None], digits: int) -> T:
    """``attempt(digits)`` aims at so many digits in each sum, of which a combination loses some."""
    while digits <= _MOST_DIGITS:
        with balls.precision(balls.bits_for(digits) + 64):
            if (result := attempt(digits)) is not None:
                return result
        digits += digits // 2 + 8
    raise LimitError(
        f"this needs more than the limit of {_MOST_DIGITS} digits on the way; move further from the pole"
    )
