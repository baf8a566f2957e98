"""The terms of an expansion about a spin or about infinity, exactly or in decimals."""

from collections.abc import Callable
from decimal import Decimal
from functools import partial
from typing import NamedTuple

from flint import arb

from qscalg.formula.complex_spin.constants import UniformSeries, exact_terms, uniform_parts
from qscalg.formula.complex_spin.series import Centre, N, Powers, in_spin, series_at
from qscalg.formula.complex_spin.source import (
    Continuable,
    at_rising_digits,
)
from qscalg.formula.costs import series_cost
from qscalg.rings import balls
from qscalg.rings.zeta.value import ZetaValue
from qscalg.runs.cost import Cost
from qscalg.runs.run import Run

_ZERO_PLACES = 20


class SeriesTerm(NamedTuple):
    """Sums times a power of g^2 and one of the small variable. A formula is a single one."""

    source: Continuable
    loop: int = 0
    power: int = 0


class Expandable(NamedTuple):
    """What is expanded, and where."""

    summands: list[SeriesTerm]
    around: Centre
    through: int
    sign: int

    def _total(self, terms: Callable[[Continuable, int, Run], dict[Powers, N]], run: Run) -> dict[Powers, N]:
        """``terms(source, through, run)`` expands the sums of one summand."""
        total: dict[Powers, N] = {}
        is_single = len(self.summands) == 1
        for source, loop, power in self.summands if is_single else run.counted(self.summands, "factors"):
            own = run if is_single else run.within(f"factor-{loop}-{power}")
            for key, c in terms(source, self.through - power, own).items():
                key = Powers(key.loop + loop, key.power + power, key.log)
                total[key] = total[key] + c if key in total else c
        return total

    def _first_aim(self, digits: int) -> int:
        """The places that tell a term from zero, four to round by, and two lost for each unit of weight."""
        return digits + _ZERO_PLACES + 4 + 2 * max((x.source.weight for x in self.summands), default=0)

    def exactly(self, run: Run) -> dict[Powers, ZetaValue]:
        return self._total(lambda x, through, run: exact_terms(x, self.around, through, self.sign, run), run)

    def in_decimals(self, digits: int, run: Run) -> dict[Powers, Decimal]:
        def balls_of(aim: int, source: Continuable, through: int, run: Run) -> dict[Powers, arb]:
            (found,) = series_at(source, self.around, through, self.sign, aim, 1, run)
            return in_spin(found, self.around, source.divisor, arb.const_log2())

        def attempt(aim: int) -> dict[Powers, Decimal] | None:
            negligible = arb(10) ** -(digits + _ZERO_PLACES)
            rounded = {
                key: balls.decimal(c, digits)
                for key, c in self._total(partial(balls_of, aim), run).items()
                if not (c.contains(0) and abs(c) < negligible)
            }
            return None if None in rounded.values() else {key: c for key, c in rounded.items() if c}

        return at_rising_digits(attempt, self._first_aim(digits), run)

    def uniform_parts(self) -> list[UniformSeries]:
        return [
            part
            for x in self.summands
            for part in uniform_parts(x.source, self.around, self.through - x.power)
        ]

    def cost(self, digits: int | None) -> Cost:
        if digits is None:
            return sum((part.cost() for part in self.uniform_parts()), Cost(0, 0))
        aim = self._first_aim(digits)
        costs = (
            series_cost(x.size, x.weight, self.around, max(self.through - power, 0), aim, 1, x.halves)
            for x, _, power in self.summands
        )
        return sum(costs, Cost(0, 0))
