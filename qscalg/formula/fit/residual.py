"""P modulo a prime: as the solver's gamma implies it, and as a formula gives it."""

from qscalg._kernels.modular import Batch, Block
from qscalg.curve.iteration import zeta_weight
from qscalg.formula.families import Family
from qscalg.formula.fit.sampling import Samples
from qscalg.rings.residues import Residues, ResidueSpace
from qscalg.rings.ring import Coefficient
from qscalg.rings.words import Words
from qscalg.rings.zeta.adjoined import ZetaRing
from qscalg.rings.zeta.reduction import Monomial
from qscalg.sums.combinations import Parts
from qscalg.sums.reciprocity import Reciprocity
from qscalg.sums.values import AtIntegers, SumValues


def sums_space(family: Family, prime: int, spin: int) -> ResidueSpace:
    """It holds the sums at every spin up to this one."""
    return ResidueSpace(prime, [spin // family.divisor], spin // family.divisor + 1)


def at_even_spins(family: Family, space: ResidueSpace, values: Block) -> list[int]:
    """From the highest spin down."""
    return space.batch.residues(values, 0, 0, 2 // family.divisor)


def formula_values(family: Family, words: Words, prime: int, spins: range, terms: int = 1) -> list[list[int]]:
    """Taylor coefficients of a combination of sums, each at these consecutive even spins."""
    space = sums_space(family, prime, spins[-1])
    series = SumValues(AtIntegers(space), family.basis, terms).evaluate(words)
    return [at_even_spins(family, space, values)[: len(spins)][::-1] for values in series]


class ImpliedValues:
    """The values that each order of P must have at some spins, given gamma there and P's lower orders."""

    def __init__(self, family: Family, prime: int, spins: range, gamma: Samples) -> None:
        self.family, self.prime, self.spins = family, prime, spins
        self._residues = Residues(Batch(prime, spins))
        self._ring = ZetaRing(self._residues, zeta_weight(len(gamma)))
        self._gamma = [self._element(order) for order in gamma]
        self._walk = Reciprocity(self._ring, family.divisor)
        self._known = 0

    def _element(self, values: dict[Monomial, list[int]]) -> Coefficient[dict[int, Block]]:
        scalars = {monomial: self._residues.scalar(each) for monomial, each in values.items()}
        return Coefficient(self._ring, self._ring.join(scalars))

    def after(self, lower: list[Parts], known: Parts) -> dict[Monomial, list[int]]:
        """The order that follows these, less a known part. Successive calls may only extend the list."""
        for parts in lower[self._known :]:
            terms = len(self._gamma) - self._known
            values = {
                m: formula_values(self.family, words, self.prime, self.spins, terms)
                for m, words in parts.items()
            }
            taylor = [self._element({m: series[j] for m, series in values.items()}) for j in range(terms)]
            self._walk.advance(self._gamma[self._known], taylor)
            self._known += 1
        part = {
            m: formula_values(self.family, words, self.prime, self.spins)[0] for m, words in known.items()
        }
        implied = (self._gamma[self._known] - self._walk.shift() - self._element(part)).value
        return {
            monomial: self._residues.values(value) for monomial, value in self._ring.split(implied).items()
        }
