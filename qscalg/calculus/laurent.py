"""Laurent series of elements at t = -1/2 and t = 1/2."""

from collections.abc import Callable
from typing import Generic, TypeVar

from qscalg._support.progress import Progress, counted, silent
from qscalg.calculus.elements import LEFT, RIGHT, Calculus, Element, RationalFunction
from qscalg.calculus.periodic import periodic_series
from qscalg.rings.series import Series
from qscalg.rings.words import Indices

E = TypeVar("E")
V = TypeVar("V")


class Laurent(Generic[E, V]):
    """``coefficient(A, k)`` is the coefficient of t^k in xi_A(t + 1/2), in the ring."""

    def __init__(self, calculus: Calculus[E, V], coefficient: Callable[[Indices, int], E]) -> None:
        self.calculus, self.series = calculus, calculus.series
        self._coefficient = coefficient

    def zeta(self, n: int) -> E:
        return self._coefficient((n,), 0)

    def _xi(self, word: Indices, centre: int, stop: int) -> Series[E]:
        if not word:
            return self.series.one
        regular = self.series.make(((k, self._coefficient(word, k)) for k in range(stop)), stop)
        if centre != LEFT:
            return regular
        return self.series.add(regular, self._xi(word[1:], RIGHT, stop + word[0]).shifted(-word[0]))

    def _rational(self, part: RationalFunction[E, V], centre: int, stop: int) -> Series[E]:
        terms = [self.calculus.taylor(part.polynomial, centre, max(stop, 0))]
        for other, poles in part.poles.items():
            terms.append(
                poles if other == centre else self.calculus.recentred(poles, other - centre, max(stop, 0))
            )
        return self.series.add(*terms)

    def expand(
        self, f: Element[E, V], centre: int, stop: int, progress: Progress = silent, stage: str = ""
    ) -> Series[E]:
        """f as a series in s_centre, for the centre LEFT or RIGHT, up to the power ``stop``."""
        by_period: dict[int, list[tuple[Series[E], Series[E]]]] = {}
        for (period, word), part in counted(f.items(), stage, progress):
            length = stop + max(period, 0)
            rational = self._rational(part, centre, length + (word[0] if word and centre == LEFT else 0))
            xi = self._xi(word, centre, max(length - min(rational.valuation, 0), 0))
            by_period.setdefault(period, []).append((rational, xi))
        pairs = []
        for period, terms in by_period.items():
            total = self.series.dot(terms, stop + max(period, 0))
            reach = max(stop - min(total.valuation, 0), 0)
            pairs.append((total, periodic_series(self.series, self.zeta, period, reach)))
        return self.series.dot(pairs, stop)
