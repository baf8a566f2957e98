"""The coefficients of an expansion as exact zeta values, recognised by integer relations."""

from functools import partial
from typing import NamedTuple

from flint import arb, ctx

from qscalg._kernels.gmp import mpq
from qscalg.errors import OutsideClassError
from qscalg.formula.complex_spin.series import Centre, Powers, in_spin, series_at
from qscalg.formula.complex_spin.source import Continuable, at_rising_digits
from qscalg.formula.costs import relations_cost, series_cost
from qscalg.rings.zeta.numerics import LN_TWO
from qscalg.rings.zeta.reduction import weight_of
from qscalg.rings.zeta.relations import digits_to_recognise, recognise_any
from qscalg.rings.zeta.scales import separated
from qscalg.rings.zeta.value import ZetaValue, zeta_value
from qscalg.runs.cost import Cost
from qscalg.runs.run import Run
from qscalg.sums.combinations import Parts, parts_of, sums_of

MAX_EXACT_WEIGHT = 17


class UniformSeries(NamedTuple):
    """The expansion of sums of one weight, zeta values included. A formula has that of its last order."""

    source: Continuable
    weight: int
    around: Centre
    through: int

    @property
    def top_weight(self) -> int:
        """Each power of S - around raises the weight of its coefficient by one."""
        return self.weight + (0 if self.around == "infinity" else self.through)

    @property
    def scale_count(self) -> int:
        """One for each weight, if a coefficient can hold several: in powers of 1/S, and beyond a pole."""
        if isinstance(self.around, str):
            is_mixed = self.through > 0
        else:
            first_pole = 0 if self.source.halves else -self.source.divisor
            is_mixed = self.around < first_pole and self.around % self.source.divisor == 0
        return self.top_weight + 1 if is_mixed else 1

    @property
    def digits(self) -> int:
        """Those of a relation, and two for each unit of weight and each scale, which the sums and the
        separation of weights lose.
        """
        relation = digits_to_recognise(self.top_weight, products=self.around == "infinity")
        return relation + 2 * self.weight + 2 * self.scale_count

    def cost(self) -> Cost:
        source, weight, around, through = self
        count = (weight + 1) * (through + 1) if around == "infinity" else self.scale_count
        return series_cost(
            source.size, source.weight, around, through, self.digits, self.scale_count, source.halves
        ) + relations_cost(count, self.top_weight, self.digits)

    def _by_weight(self, key: Powers, values: list[arb]) -> dict[int, arb]:
        """The parts of a coefficient, from its value at each scale x. A lack of d in weight gives x^d."""
        most = (2 * key.loop - 1 if key.loop else self.weight) + (
            0 if self.around == "infinity" else key.power
        )
        if self.scale_count == 1:
            return {most - key.log: values[0]}
        return {most - lack: part for lack, part in enumerate(separated(values, range(most + 1)))}

    def _attempt(self, sign: int, run: Run, digits: int) -> dict[Powers, ZetaValue] | None:
        by_scale = series_at(self.source, self.around, self.through, sign, digits, self.scale_count, run)
        found = dict.fromkeys(sorted({key for terms in by_scale for key in terms}), ZetaValue())
        for key in run.counted(list(found), "integer relations"):
            for weight, part in self._by_weight(key, [x.get(key, arb(0)) for x in by_scale]).items():
                name = "-".join(map(str, ("digits", digits, "term", *key, weight)))
                value = run.remembered(name, partial(recognise_any, part, weight, ctx.prec), if_slow=True)
                if value is not None:
                    found[key] += zeta_value(value)
                elif part.rad() * arb(10) ** (2 * digits_to_recognise(weight)) < 1:  # twice the usual digits
                    raise OutsideClassError(
                        f"the term of power {key.power}{f' in g^{2 * key.loop}' if key.loop else ''} is no "
                        "combination of zeta values, and needs alternating sums; ask for "
                        "decimals, with a number of digits"
                    )
                else:
                    return None
        return found

    def recognised(self, sign: int, run: Run) -> dict[Powers, ZetaValue]:
        own = run.within(f"exact-{self.weight}")
        return at_rising_digits(partial(self._attempt, sign, own), self.digits, run)


def uniform_parts(source: Continuable, around: Centre, through: int) -> list[UniformSeries]:
    """A formula whole, and a combination of sums weight by weight."""
    if source.first_loop:
        return [UniformSeries(source, source.weight, around, through)]
    (sums,), by_weight = source.orders, dict[int, Parts]()
    for monomial, words in parts_of(sums).items():
        for word, c in words.items():
            weight = weight_of(monomial) + sum(map(abs, word))
            by_weight.setdefault(weight, {}).setdefault(monomial, {})[word] = c
    pieces = {weight: Continuable([sums_of(type(sums), parts)]) for weight, parts in by_weight.items()}
    return [UniformSeries(piece, weight, around, through) for weight, piece in pieces.items()]


def exact_terms(
    source: Continuable, around: Centre, through: int, sign: int, run: Run
) -> dict[Powers, ZetaValue]:
    """A long formula starts with three loops alone, which show at once if zeta values are not enough."""
    total: dict[Powers, ZetaValue] = {}
    if len(source.orders) > 4:
        total = UniformSeries(source._replace(orders=source.orders[:3]), 5, around, through).recognised(
            sign, run
        )
    start = set(total)
    for part in uniform_parts(source, around, through):
        for key, value in part.recognised(sign, run).items():
            total[key] = total.get(key, ZetaValue()) + (0 if key in start else value)
    return in_spin(total, around, source.divisor, zeta_value({(LN_TWO,): mpq(1)}))
