"""Y(t) as numbers: expand it at large t, then recur down to t = 0 by Y(t - 1) = (1 + M(t)) Y(t)."""

from collections.abc import Iterable

from flint import arb, arb_mat, arb_series, ctx

from qscalg._support.progress import Progress, counted
from qscalg.calculus.euler_maclaurin import AsymptoticSeries, asymptotic_terms
from qscalg.curve.route import SOLUTIONS
from qscalg.curve.routes.normal_form import Matrix
from qscalg.curve.routes.ordered_product import OrderedProduct, by_power
from qscalg.rings.orders import at_order
from qscalg.rings.ring import Coefficient, Ring
from qscalg.rings.series import Series, binomial_coefficient

Taylors = dict[tuple[int, int], arb_series]

_PLACES = [(i, j) for i in SOLUTIONS for j in SOLUTIONS]


def _constant(entries: dict[tuple[int, int], arb]) -> arb_mat:
    return arb_mat([[entries.get((i, j), 0) for j in SOLUTIONS] for i in SOLUTIONS])


def _taylor_products(pairs: Iterable[tuple[Taylors, Taylors]], start: Taylors) -> Taylors:
    total = dict(start)
    for left, right in pairs:
        for (i, j), x in left.items():
            for k in SOLUTIONS:
                if (j, k) in right:
                    term = x * right[j, k]
                    total[i, k] = total[i, k] + term if (i, k) in total else term
    return total


def _inverse_powers(base: int, exponent: int, length: int) -> list[arb]:
    """The Taylor coefficients of (base + t)^-exponent."""
    first = arb(base) ** -exponent
    return [first * binomial_coefficient(-exponent, j) / base**j if j else first for j in range(length)]


class NumericalProduct(OrderedProduct[arb]):
    """Y at FLINT's current precision. With a scale x, each zeta value of weight w is multiplied by x^w."""

    def __init__(self, ring: Ring[arb], progress: Progress, scale: int = 1) -> None:
        super().__init__(ring)
        self.progress, self.scale = progress, scale
        # The k-th term at t = start is about k! / (2 pi start)^k, and the least of them 2^(-9 start).
        self._start = ctx.prec // 7 + 8
        self._asymptotics = AsymptoticSeries(len(SOLUTIONS), asymptotic_terms(self._start, ctx.prec + 16))
        self._expansion: list[Taylors] = []  # sum of F_k (start + t)^-k
        self._binomial: list[list[arb_mat]] = []  # (1 + t/start)^(-M_1), by power of t and then by order
        self._power: list[Taylors] = []  # the same, by order
        self._m: list[list[Taylors]] = [[] for _ in range(self._start)]  # M(n + 1 + t), by n and order
        self._y: list[list[Taylors]] = [[] for _ in range(self._start)]  # Y(n + 1 + t)

    def zeta(self, n: int) -> Coefficient[arb]:
        return Coefficient(self.ring, arb(n).zeta() * arb(self.scale) ** n)

    def _far_value(self, order: int, length: int) -> Taylors:
        """Y(start + t), with the last two terms of the asymptotic series as its error."""
        f, m1 = self._asymptotics.f, self._asymptotics.m1
        weights = [_inverse_powers(self._start, k, length) for k in range(len(f))]
        weights[-2:] = [[x * arb(1, 4) for x in row] for row in weights[-2:]]
        expansion = (arb_mat([term[order].entries() for term in f]).transpose() * arb_mat(weights)).tolist()
        self._expansion.append(self._taylors(expansion))
        self._binomial += [[] for _ in range(length - len(self._binomial))]
        self._binomial[0].append(self._asymptotics.zero if order else self._asymptotics.one)
        for j, (before, now) in enumerate(zip(self._binomial, self._binomial[1:length]), 1):
            now.append(
                (before[order] * (j - 1) + self._asymptotics.products(at_order(before, m1, order)))
                / (-j * self._start)
            )
        self._power.append(
            self._taylors(list(zip(*(term[order].entries() for term in self._binomial[:length]))))
        )
        return _taylor_products(at_order(self._expansion, self._power, order), {})

    def _taylors(self, rows: Iterable[Iterable[arb]]) -> Taylors:
        entries = zip(_PLACES, map(list, rows))
        return {
            place: arb_series(row, prec=len(row))
            for place, row in entries
            if not all(x.is_zero() for x in row)
        }

    def extend(self, m: list[Matrix[arb]], length: int) -> Matrix[arb]:
        order, ctx.cap = len(m) - 1, length
        parts = {a: _constant(part) * self.scale**a for a, part in by_power(m[-1]).items()}
        terms = range(len(self._asymptotics.f))
        self._asymptotics.extend(
            parts, counted(terms, f"asymptotic series at {order + 1} loops", self.progress)
        )
        flat = arb_mat([part.entries() for part in parts.values()]).transpose()
        y = self._far_value(order, length)
        for n in counted(range(self._start, 0, -1), f"ordered product at {order + 1} loops", self.progress):
            self._m[n - 1].append(
                self._taylors((flat * arb_mat([_inverse_powers(n, a, length) for a in parts])).tolist())
            )
            self._y[n - 1].append(y)
            y = _taylor_products(at_order(self._m[n - 1], self._y[n - 1], order), y)
        return {
            place: Series.of(
                self.ring, ((j, c * self.scale**j) for j, c in enumerate(entry.coeffs())), length
            )
            for place, entry in y.items()
        }
