"""The series of a formula about a spin or about infinity, in balls."""

from functools import lru_cache
from math import comb
from typing import Literal, NamedTuple, TypeAlias, TypeVar

from flint import arb

from qscalg._kernels.gmp import mpq
from qscalg.formula.complex_spin.source import Continuable, orders_at
from qscalg.rings import balls
from qscalg.rings.words import Indices, collect
from qscalg.rings.zeta.scales import scales
from qscalg.rings.zeta.value import ZetaValue
from qscalg.runs.run import QUIET, Run
from qscalg.sums.combinations import HarmonicSums, sums_of
from qscalg.sums.continuation.places import Argument, Infinity, Neighbourhood

Centre: TypeAlias = int | Literal["infinity"]

N = TypeVar("N", arb, ZetaValue)

MAX_DISTANCE = 100


class Powers(NamedTuple):
    """Those of g^2, of the small variable and of the logarithm in one term."""

    loop: int
    power: int
    log: int = 0


def series_at(
    source: Continuable,
    around: Centre | mpq,
    through: int,
    sign: int,
    digits: int,
    scale_count: int,
    run: Run,
) -> list[dict[Powers, arb]]:
    """For each of so many scales, the coefficients in the argument k = S / divisor of the sums."""
    run, xs = run.within(f"around-{around}-digits-{digits}".replace("/", "_")), scales(scale_count)
    if isinstance(around, str):
        return [
            {
                Powers(loop, power, log): c
                for loop, order in zip(source.loops, orders)
                for power, logs in order.terms.items()
                for log, c in logs.terms.items()
            }
            for orders in orders_at(Infinity(sign, through, digits, source.weight, xs), source, run)
        ]
    centre = Argument(mpq(around) / source.divisor, mpq(0), sign)
    place = Neighbourhood(centre, through, digits, source.weight, xs, source.halves)
    return [
        {
            Powers(loop, power): order[power].value
            for loop, order in zip(source.loops, orders)
            for power in range(order.valuation, through + 1)
        }
        for orders in orders_at(place, source, run)
    ]


@lru_cache(maxsize=1024)
def alternating_zeta(indices: Indices, bits: int) -> arb:
    """The sum over k_1 > k_2 > ..., with (-1)^k for a negative index, from harmonic sums at infinity.

    Those let neighbouring variables coincide, so each such case is taken away.
    """
    words = [(indices[:1], mpq(1))]
    for b in indices[1:]:
        merged = [((*w[:-1], (abs(w[-1]) + abs(b)) * (1 if w[-1] * b > 0 else -1)), -c) for w, c in words]
        words = [((*w, b), c) for w, c in words] + merged
    source = Continuable([sums_of(HarmonicSums, {(): collect(words)})])
    with balls.precision(bits + 64):
        return series_at(source, "infinity", 0, 1, bits * 3 // 10, 1, QUIET)[0].get(Powers(0, 0), arb(0))


def in_spin(terms: dict[Powers, N], around: Centre, divisor: int, ln_two: N) -> dict[Powers, N]:
    """From the argument k = S / divisor to S. The divisor is 1 or 2, and then ln k = ln S - ln 2."""
    if divisor == 1:
        return terms
    result: dict[Powers, N] = {}
    for (loop, power, log), c in terms.items():
        twos = power if around == "infinity" else -power
        for kept in range(log + 1):
            term = c * comb(log, kept) * (-ln_two) ** (log - kept) * 2 ** max(twos, 0) / 2 ** max(-twos, 0)
            key = Powers(loop, power, kept)
            result[key] = result[key] + term if key in result else term
    return result
