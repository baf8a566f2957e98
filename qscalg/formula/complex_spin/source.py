"""A formula or a combination of sums as what is continued, and its orders at any place."""

from collections.abc import Callable, Sequence
from functools import partial, reduce
from itertools import takewhile
from typing import Literal, NamedTuple, TypeAlias, TypeVar

from flint import arb, ctx

from qscalg._kernels.gmp import mpq
from qscalg._support.plain_data import Json
from qscalg.algebra import Constant
from qscalg.errors import InputError, LimitError
from qscalg.formula.derivation import Derivation
from qscalg.formula.families import family_of
from qscalg.formula.result import Formula, HarmonicFormula, MixedFormula, OmegaFormula
from qscalg.rings import balls
from qscalg.rings.series import series_layout
from qscalg.rings.words import Indices
from qscalg.rings.zeta.value import monomial_ball
from qscalg.runs.checkpoint import Header, checksum, run_header
from qscalg.runs.run import Run, rising
from qscalg.sums.bases import Basis
from qscalg.sums.combinations import AnySums, basis_of, has_halves
from qscalg.sums.continuation.path import OnPath
from qscalg.sums.continuation.places import Place
from qscalg.sums.reciprocity import gamma_from_taylor
from qscalg.sums.values import SumValues

E = TypeVar("E")
T = TypeVar("T")

AnyFormula: TypeAlias = Formula | OmegaFormula | HarmonicFormula | MixedFormula | Derivation
Parity: TypeAlias = Literal["even", "odd"]

_MOST_DIGITS = 30000
_RECORD_TERMS = 2048  # in one record of a checkpoint


class Continuable(NamedTuple):
    """The orders of gamma, or of P if reciprocal, from one loop on; or one combination of sums."""

    orders: Sequence[AnySums]
    first_loop: int = 0
    """0 for a combination of sums, and 1 for a formula."""
    reciprocal: bool = False
    twist: int = 2
    origin: str = ""
    """What the provenance of a result says of it."""

    @property
    def loops(self) -> range:
        return range(self.first_loop, self.first_loop + len(self.orders))

    @property
    def divisor(self) -> int:
        return family_of(self.twist).divisor

    @property
    def basis(self) -> Basis:
        return basis_of(self.orders[0])

    def weight_at(self, loop: int) -> int:
        """The highest weight of a sum in one order."""
        if loop:
            return 2 * loop - 1
        return max((sum(map(abs, word)) for _, word, _ in self.orders[0].terms), default=0)

    @property
    def weight(self) -> int:
        return self.weight_at(self.loops[-1])

    @property
    def halves(self) -> bool:
        return any(map(has_halves, self.orders))

    @property
    def size(self) -> int:
        return sum(len(order.terms) for order in self.orders)

    def header(self, run: str, **request: Json) -> Header:
        terms = [[(monomial, word, str(c)) for monomial, word, c in order.terms] for order in self.orders]
        formula = checksum([self.basis.name, self.reciprocal, self.twist, not self.first_loop, terms])
        return run_header(run, formula=formula, **request)


def continuable(value: object) -> Continuable:
    if isinstance(value, Constant | Derivation):
        value = value.harmonic() if isinstance(value, Derivation) else value.as_harmonic_sums()
    if isinstance(value, Formula | OmegaFormula):
        return Continuable(value.reciprocal, 1, True, value.twist, f"; the formula was {value.provenance}")
    if isinstance(value, HarmonicFormula | MixedFormula):
        return Continuable(value.gamma, 1, False, value.twist, f"; the formula was {value.provenance}")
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


def _taylor_values(
    place: Place[E], sums: SumValues[arb, OnPath], words: dict[Indices, arb], weight: int, run: Run
) -> list[list[E]]:
    """For each Taylor coefficient, all that the place reads."""
    path = place.path
    (constant,) = path.combinations([{0: words[()]} if () in words else {}], [path.one])
    first, *derivatives = sums.evaluate(
        {w: c for w, c in words.items() if w}, run, f"sums of weight {weight}"
    )
    values = [path.combine([(mpq(1), first), (mpq(1), constant)]), *derivatives]
    return [place.read(u, weight + j) for j, u in enumerate(values)]


def orders_at(place: Place[E], source: Continuable, run: Run) -> list[list[E]]:
    """For each thing that the place reads, the orders of gamma."""
    run, taylor = run.knowing(series_layout(place.ring)), []
    for loop, order in enumerate(run.counted(source.orders, "loop orders", growth=3), 1):
        words = _coefficients(order)
        terms = (
            sorted(words.items(), key=lambda term: source.basis.spell(term[0]))
            if run.remembers
            else list(words.items())
        )
        size = _RECORD_TERMS if run.remembers else len(terms) + 1
        weight = source.weight_at(source.loops[loop - 1])
        sums = SumValues(place.path, source.basis, len(source.orders) - loop + 1 if source.reciprocal else 1)
        parts = [
            run.remembered(
                f"order-{loop}-terms-{k}",
                partial(_taylor_values, place, sums, dict(terms[k : k + size]), weight, run),
            )
            for k in range(0, len(terms) or 1, size)
        ]
        totals = ([reduce(place.ring.add, values) for values in zip(*each)] for each in zip(*parts))
        taylor.append(list(zip(*totals)))
    if source.reciprocal:
        return [gamma_from_taylor(place.ring, orders, source.divisor) for orders in zip(*taylor)]
    return [[value for (value,) in orders] for orders in zip(*taylor)]


def at_rising_digits(attempt: Callable[[int], T | None], digits: int, run: Run) -> T:
    """``attempt(digits)`` aims at so many digits in each sum, of which a combination loses some.

    The arithmetic has one word more, so that rounding stays below the error of the interpolation.
    """
    aims = takewhile(lambda aim: aim <= _MOST_DIGITS, rising(digits, extra=8))
    failure = LimitError(
        f"this needs more than the limit of {_MOST_DIGITS} digits on the way; move further from the pole"
    )
    return run.settled(attempt, aims, failure, bits=lambda aim: balls.bits_for(aim) + 64)
