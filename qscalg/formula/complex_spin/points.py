"""Sums and formulas at complex spins."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import zip_longest
from math import floor

from flint import acb, arb

from qscalg._kernels.gmp import mpq
from qscalg.algebra import ComplexValue
from qscalg.errors import PoleError
from qscalg.formula.complex_spin.series import MAX_DISTANCE, Powers, series_at
from qscalg.formula.complex_spin.source import Continuable, at_rising_digits, orders_at
from qscalg.formula.costs import TOGETHER
from qscalg.rings import balls
from qscalg.runs.run import QUIET, Run
from qscalg.sums.continuation.places import Argument, Points


def limit_at(
    compute: Callable[[Sequence[Argument], int], list[list[acb]]], spin: Argument, digits: int, weight: int
) -> list[acb] | None:
    """The limits of ``compute(spins, digits)`` where single terms have poles; None at a true pole.

    They are read at a distance of 10^-digits. On the way there, the differences of a regular function shrink,
    and those at a pole grow.
    """
    distance = mpq(1, 10**digits)
    nodes = [spin._replace(real=spin.real + k * distance) for k in (4, 2, 1)]

    def attempt(aim: int) -> list[tuple[acb, ...]] | None:
        columns = list(zip_longest(*compute(nodes, aim), fillvalue=acb(0)))
        is_sharp = all(z.rad() <= (abs(z).lower() + 1) * arb(10) ** -(digits + 3) for *_, z in columns)
        return columns if is_sharp else None

    columns = at_rising_digits(attempt, digits * (2 + weight // 2), QUIET)
    if any(abs(z - y) > abs(y - x) for x, y, z in columns):
        return None
    return [z + arb(0, 4 * abs(z - y).upper()) for _, y, z in columns]


def pole_remedy(spin: Argument) -> str:
    has_series = not spin.imag and spin.real.denominator == 1 and -MAX_DISTANCE <= spin.real <= 0
    return "move off it" + ", or use expand for the Laurent series" * has_series


def _at_pole_of_sums(source: Continuable, at: Argument, digits: int, run: Run) -> list[acb]:
    """The value, if the poles of the sums cancel. Their series reach only so far."""
    spin, _, sign = at
    error = PoleError(f"there is a pole at the spin {spin}; {pole_remedy(at)}")
    if spin < -MAX_DISTANCE:
        if (
            limits := limit_at(partial(balls_at, source, run=run.forgetful()), at, digits, source.weight)
        ) is None:
            raise error
        return limits
    (terms,) = series_at(source, spin, 0, sign, digits, 1, run)
    poles = [c for (_, power, _), c in terms.items() if power < 0]
    if not all(c.contains(0) for c in poles):
        raise error
    spread = arb(0, sum((c.rad() for c in poles), arb(0)))
    return [acb(terms.get(Powers(loop, 0), arb(0)) + spread) for loop in source.loops]


def balls_at(source: Continuable, spins: Sequence[Argument], digits: int, run: Run) -> list[list[acb]]:
    """For each spin, the orders of gamma, with about so many digits in each sum."""
    points = {
        spin: Argument(spin.real / source.divisor, spin.imag / source.divisor, spin.sign) for spin in spins
    }
    halves = source.halves
    found = {
        spin: _at_pole_of_sums(source, spin, digits, run) for spin, k in points.items() if k.is_pole(halves)
    }
    rest = sorted(
        set(points) - set(found), key=lambda spin: (spin.imag, points[spin].real - floor(points[spin].real))
    )
    for start in range(0, len(rest), TOGETHER):
        batch = rest[start : start + TOGETHER]
        found |= zip(
            batch,
            orders_at(
                Points([points[spin] for spin in batch], digits, source.weight),
                source,
                run.within(f"digits-{digits}-points-{start}"),
            ),
        )
    return [found[spin] for spin in spins]


def _negligible(spin: Argument, digits: int, weight: int) -> arb:
    """Below this a value counts as zero. Sums can be truly small near an integer, and far out."""
    distance = abs(spin.real - round(spin.real)) + abs(spin.imag)
    scale = min(distance or mpq(1), 1 / (1 + abs(spin.real) + abs(spin.imag)))
    return arb(10) ** -(2 * digits + 50) * balls.ball(scale) ** weight


def lost_digits(spins: Sequence[Argument], divisor: int = 1) -> int:
    """Near an odd negative argument the leading poles usually cancel: two at -1, and one further left."""

    def lost(real: mpq, imag: mpq) -> int:
        pole = round(real)
        distance = abs(real - pole) + abs(imag)
        zeros = int(1 / distance).bit_length() * 3 // 10 if distance else 0
        return zeros * (1 + (pole == -1)) if pole < 0 and pole % 2 and zeros > 3 else 0

    return max((lost(spin.real / divisor, spin.imag / divisor) for spin in spins), default=0)


def settled_values(
    compute: Callable[[Sequence[Argument], int], list[list[acb]]],
    spins: Sequence[Argument],
    digits: int,
    weight: int,
    lost: int,
    run: Run,
) -> list[tuple[ComplexValue, ...]]:
    """``compute(spins, digits)`` is repeated with more digits where the values are not settled."""
    done: dict[Argument, tuple[ComplexValue, ...]] = {}

    def attempt(aim: int) -> list[tuple[ComplexValue, ...]] | None:
        waiting = [spin for spin in dict.fromkeys(spins) if spin not in done]
        for spin, values in zip(waiting, compute(waiting, aim)):
            pairs = [
                balls.complex_decimal(value, digits, _negligible(spin, digits, weight)) for value in values
            ]
            if None not in pairs:
                done[spin] = tuple(ComplexValue(*pair) for pair in pairs if pair)
        return [done[spin] for spin in spins] if all(spin in done for spin in waiting) else None

    # A combination of sums loses about a digit for every four units of weight.
    return at_rising_digits(attempt, digits + 3 + weight // 4 + lost, run)
