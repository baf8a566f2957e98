"""Numerical values of Q_n, the xi and the periodic functions at complex t, as balls."""

from collections import defaultdict

from flint import acb, arb, ctx

from qscalg.rings.balls import asymptotic_terms
from qscalg.rings.words import Indices

Asymptotic = dict[tuple[int, int], arb]
"""The coefficient of z^-k log(z)^p, by (k, p)."""


def baxter_values(t: acb, count: int) -> list[acb]:
    """Q_0(t), Q_1(t), ..."""
    values = [acb(1), -2 * t]
    for n in range(1, count - 1):
        values.append((n * n * values[n - 1] - (4 * n + 2) * t * values[n]) / (n + 1) ** 2)
    return values[:count]


def periodic_value(k: int, t: acb) -> acb:
    """P_k(t), from P_1 = pi cot(pi t) and P_2 = P_1^2 + pi^2 by the recurrence that this equation gives."""
    values = [acb(1), acb.pi() * t.cot_pi()]
    for n in range(1, k):
        square = sum((values[m] * values[n + 1 - m] for m in range(1, n + 1)), acb(0))
        values.append((square + acb.pi() ** 2 * (n == 1)) / n)
    return values[k]


def _derivative(f: Asymptotic, terms: int) -> Asymptotic:
    result: Asymptotic = defaultdict(arb)
    for (k, p), c in f.items():
        if k + 1 < terms:
            result[k + 1, p] -= c * k
            if p:
                result[k + 1, p - 1] += c * p
    return result


def _integral(f: Asymptotic) -> Asymptotic:
    result: Asymptotic = defaultdict(arb)
    for (k, p), c in f.items():
        if k == 1:
            result[0, p + 1] += c / (p + 1)
            continue
        for lower in range(p, -1, -1):
            result[k - 1, lower] -= c / (k - 1)
            c = c * lower / (k - 1)
    return result


class XiValues:
    """The xi at one point: an asymptotic series far to the right, and the shift rule from there.

    The series has no constant term, which is the regularisation that makes xi_1 = -psi(t + 1/2).
    """

    def __init__(self, t: acb) -> None:
        distance = max(ctx.prec // 2, 32)
        steps = distance + max(0, -int(float(t.real.mid())))
        self._points = [t + arb(0.5) + n for n in range(steps + 1)]
        self._terms = asymptotic_terms(distance, ctx.prec)
        self._series: dict[Indices, Asymptotic] = {(): {(0, 0): arb(1)}}
        self._values: dict[Indices, list[acb]] = {(): [acb(1)] * (steps + 2)}

    def _asymptotic(self, word: Indices) -> Asymptotic:
        """xi_word(z + 1/2) at large z, by the Euler-Maclaurin formula."""
        if word not in self._series:
            terms = self._terms + sum(word)
            summand = {(k + word[0], p): c for (k, p), c in self._asymptotic(word[1:]).items()}
            slope: Asymptotic = defaultdict(arb)
            for j in range(terms):
                factor = arb.bernoulli(j) / arb.fac_ui(j) * (-1) ** (j + 1)
                for key, c in summand.items():
                    slope[key] += factor * c
                summand = _derivative(summand, terms + 1)
            self._series[word] = _integral(slope)
        return self._series[word]

    def _chain(self, word: Indices) -> list[acb]:
        """xi_word at t, t + 1, ..."""
        if word not in self._values:
            far, inner, series = self._points[-1], self._chain(word[1:]), self._asymptotic(word)
            terms = {(k, p): c * far**-k * far.log() ** p for (k, p), c in series.items()}
            last = max(k for k, _ in terms) - len(word) - 2
            error = sum((abs(term) for (k, _), term in terms.items() if k >= last), arb(0))
            values = [sum(terms.values(), acb(arb(0, error), arb(0, error)))]
            for n in range(len(self._points) - 1, -1, -1):
                values.append(values[-1] + inner[n + 1] / self._points[n] ** word[0])
            self._values[word] = values[::-1]
        return self._values[word]

    def __call__(self, word: Indices) -> acb:
        return self._chain(word)[0]
