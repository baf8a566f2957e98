"""Numerical values of Q_n, the xi and the periodic functions at complex t, as balls."""

from collections.abc import Iterator
from itertools import count, islice
from typing import TypeVar

from flint import acb, arb, arb_mat, ctx, fmpq_poly

from qscalg.calculus.euler_maclaurin import AsymptoticSeries, asymptotic_terms
from qscalg.rings.balls import BallKind
from qscalg.rings.words import Indices

X = TypeVar("X", acb, fmpq_poly)


def baxter_sequence(t: X) -> Iterator[X]:
    """Q_0(t), Q_1(t), ..., for a number t or a polynomial."""
    before, here = 0 * t, 0 * t + 1
    for n in count():
        yield here
        before, here = here, (n * n * before - (4 * n + 2) * t * here) / (n + 1) ** 2


def baxter_values(t: acb, size: int) -> list[acb]:
    return list(islice(baxter_sequence(t), size))


def periodic_value(k: int, t: acb) -> acb:
    """P_k(t), from P_1 = pi cot(pi t) and P_2 = P_1^2 + pi^2 by the recurrence that this equation gives."""
    values = [acb(1), acb.pi() * t.cot_pi()]
    for n in range(1, k):
        square = sum((values[m] * values[n + 1 - m] for m in range(1, n + 1)), acb(0))
        values.append((square + acb.pi() ** 2 * (n == 1)) / n)
    return values[k]


class XiValues:
    """The xi at one point: an asymptotic series far to the right, and the shift rule from there.

    xi_A(t + 1/2) is the corner of the ordered product whose M(s) has the s^-a of the word above its diagonal.
    Its series has no constant term, which is the regularisation that makes xi_1 = -psi(t + 1/2).
    """

    def __init__(self, t: acb) -> None:
        distance = max(ctx.prec // 2, 32)
        steps = distance + max(0, -int(float(t.real.mid())))
        self._points = [t + arb(0.5) + n for n in range(steps + 1)]
        self._terms = asymptotic_terms(distance, ctx.prec)
        self._values: dict[Indices, list[acb]] = {(): [acb(1)] * (steps + 2)}

    def _far_values(self, word: Indices) -> list[acb]:
        """The xi of the word and of each of its tails, half a step beyond the last point."""
        size, terms = len(word) + 1, self._terms + sum(word)
        m = {a: arb_mat(size, size) for a in word}
        for row, a in enumerate(word):
            m[a][row, row + 1] = 1
        series = AsymptoticSeries(BallKind(is_real=True), size)
        series.solve(0, m, terms)
        return [row[-1] for row in series.at(self._points[-1])[0].tolist()]

    def __call__(self, word: Indices) -> acb:
        far = [] if word in self._values else self._far_values(word)
        for cut in range(len(word) - 1, -1, -1):
            if word[cut:] not in self._values:
                values, inner = [far[cut]], self._values[word[cut + 1 :]]
                for n in range(len(self._points) - 1, -1, -1):
                    values.append(values[-1] + inner[n + 1] / self._points[n] ** word[cut])
                self._values[word[cut:]] = values[::-1]
        return self._values[word][0]
