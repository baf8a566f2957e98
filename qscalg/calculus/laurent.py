"""Laurent series of elements at t = -1/2 and t = 1/2."""

from collections.abc import Callable
from functools import partial
from typing import Generic, TypeVar

from qscalg.calculus.elements import Element, RationalFunction
from qscalg.calculus.periodic import periodic_series
from qscalg.calculus.polynomials import LEFT, RIGHT
from qscalg.rings.ring import Coefficient, Ring
from qscalg.rings.series import Series, series_dot
from qscalg.rings.words import Indices
from qscalg.runs.run import QUIET, Run

E = TypeVar("E")
V = TypeVar("V")


class Laurent(Generic[E]):
    """``coefficient(A, k)`` is the coefficient of t^k in xi_A(t + 1/2), in the ring."""

    def __init__(self, ring: Ring[E], coefficient: Callable[[Indices, int], E]) -> None:
        self.ring, self._coefficient = ring, coefficient

    def zeta(self, n: int) -> Coefficient[E]:
        return Coefficient(self.ring, self._coefficient((n,), 0))

    def _xi(self, word: Indices, centre: int, stop: int) -> Series[E]:
        if not word:
            return Series.power(self.ring, 0)
        regular = Series.of(self.ring, ((k, self._coefficient(word, k)) for k in range(stop)), stop)
        if centre != LEFT:
            return regular
        return regular + self._xi(word[1:], RIGHT, stop + word[0]).shifted(-word[0])

    def _rational(self, part: RationalFunction[E, V], centre: int, stop: int) -> Series[E]:
        series = part.polynomial.taylor_at(centre, max(stop, 0))
        for other, poles in part.poles.items():
            series += poles if other == centre else poles.recentred(other - centre, max(stop, 0))
        return series

    def expand(
        self, f: Element[E, V], centre: int, stop: int, run: Run = QUIET, stage: str = ""
    ) -> Series[E]:
        """f as a series in s_centre, for the centre LEFT or RIGHT, up to the power ``stop``."""
        by_period: dict[int, list[tuple[Series[E], Series[E]]]] = {}
        for (period, word), part in run.counted(f.parts.items(), stage):
            length = stop + max(period, 0)
            expand = partial(
                self._rational, part, centre, length + (word[0] if word and centre == LEFT else 0)
            )
            rational = run.remembered("_".join(map(str, (period, *word))), expand, if_slow=True)
            xi = self._xi(word, centre, max(length - min(rational.valuation, 0), 0))
            by_period.setdefault(period, []).append((rational, xi))
        pairs = []
        for period, terms in by_period.items():
            total = series_dot(self.ring, terms, stop + max(period, 0))
            reach = max(stop - min(total.valuation, 0), 0)
            pairs.append((total, periodic_series(self.ring, self.zeta, period, reach)))
        return series_dot(self.ring, pairs, stop)
