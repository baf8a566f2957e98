"""How the costs grow: python tests/benchmarks/scaling.py [NAME ...]"""

import time
from functools import partial

from measure import main, seconds

import qscalg
from qscalg.algebra import Q, j, q_sum
from qscalg.curve.leading import lowest_charges
from qscalg.formula.fit.sampling import BATCH, Sampler, SpinBatch, solve
from qscalg.rings.residues import ResidueSpace, primes
from qscalg.runs.run import Run
from qscalg.spectrum.exact import exact_expansion

PRIME = next(primes())


def spins():
    """the rational part modulo a prime, in milliseconds a spin"""
    for loops in (7, 8, 9):
        times = {
            s: seconds(partial(solve, SpinBatch(PRIME, s, 0), loops), 4) / BATCH
            for s in (1000, 2000, 5000, 10000)
        }
        print(f"{loops} loops: " + "  ".join(f"S = {s}: {1e3 * t:5.1f}" for s, t in times.items()))


class TimedSpace(ResidueSpace):
    operations = elapsed = 0

    def horner(self, levels, inner, outer):
        self._profile(inner), self._profile(outer)
        terms = sum(not scalar.is_zero() for scalars, _ in levels for scalar in scalars)
        self.operations += (terms + 2 * (len(levels) - 1)) * self.size * len(self.batch.spins)
        start = time.perf_counter()
        result = super().horner(levels, inner, outer)
        self.elapsed += time.perf_counter() - start
        return result


def hot_loop():
    """modular multiply-adds in a real run at 8 loops and S = 10,000; the target is half the bare rate"""
    space = TimedSpace(PRIME, SpinBatch(PRIME, 10000, 0).spins, 10040)
    exact_expansion(space, lowest_charges(space), 8, 0, gamma_only=True)
    bare = space.batch.bare_loop(10**5) / seconds(lambda: space.batch.bare_loop(10**5))
    rate = space.operations / space.elapsed
    print(f"Horner loop {rate:.2e} /s  bare loop {bare:.2e} /s  ratio {rate / bare:.2f}")


def jobs():
    """64 batches of spins from 4,000 on at 7 loops; the target for two jobs is 1.8"""
    tasks = [SpinBatch(PRIME, 4000 + 2 * BATCH * k, 0) for k in range(64)]

    def run(count):
        Sampler(7, 2, Run(jobs=count)).solve(tasks)

    one, two = (seconds(partial(run, count), 100 / count) for count in (1, 2))
    print(f"one job {one:.1f} s  two jobs {two:.1f} s  ratio {one / two:.2f}")


def routes():
    """the dictionary route against the normal-form route, with the zeta tables made beforehand"""
    for spin in (2, 20):
        for loops in range(4, 8):
            qscalg.gamma(spin, loops)
            ours, theirs = (
                seconds(partial(qscalg.gamma, spin, loops, method=m)) for m in ("normal-form", "dictionary")
            )
            print(f"S = {spin}, {loops} loops: {ours:.2f} s, {theirs:.2f} s, ratio {theirs / ours:.1f}")


def decimals():
    """Konishi in ball arithmetic"""
    for loops, digits in ((4, 30), (8, 30), (12, 30), (16, 30), (8, 100), (8, 300), (8, 1000)):
        elapsed = seconds(partial(qscalg.numerical_gamma, 2, loops, digits))
        print(f"{loops} loops, {digits} digits: {elapsed:.1f} s")


def derivation():
    """each order of the whole solution at symbolic spin, to four loops"""
    start = time.perf_counter()
    for order, cost in enumerate(qscalg.derive(4).costs, 1):
        print(f"{order} loops: {cost.terms} terms, {cost.seconds:.1f} s")
    print(f"with the small spins: {time.perf_counter() - start:.0f} s")


def parsing():
    """parsing and evaluating a sum of so many terms"""
    for count in (10**3, 10**4, 10**5):
        text = " + ".join(f"{k}*g^4*z3*S[-2, {k % 5 + 1}, {k % 7 + 1}]/3" for k in range(count))
        print(f"{count} terms: {seconds(lambda text=text: qscalg.parse_expression(text).at(10)):.2f} s")


def complex_spin():
    """the targets are 1 s for the formula and 10 ms for the sum"""
    formula, single = qscalg.stored_formula(8), qscalg.harmonic_sum(-2, 1, 1, -2)
    print(f"8 loops, 25 digits: {seconds(partial(qscalg.at_complex, formula, '0.5+2i', 25), 4):.2f} s")
    print(
        "a sum of weight 6, 30 digits: "
        f"{1e3 * seconds(partial(qscalg.at_complex, single, '0.5+2i', 30)):.1f} ms"
    )
    points = [0.5 + 0.1j * k for k in range(50)]
    print(
        f"8 loops, 15 digits, 50 points: {seconds(partial(qscalg.at_complex_points, formula, points)):.1f} s"
    )


def small_inputs():
    """the target is 2 s for each"""
    print(f"q_sum(1 / (j + 200)): {seconds(lambda: q_sum(1 / (j + 200)), 1e-9):.2f} s")
    print(f"str(Q(1000)): {seconds(lambda: str(Q(1000))):.2f} s")


def every_state():
    """the slowest of each sector: to L + S = 10 at 8 loops and 30 digits, and to 8 at 7 exact loops"""
    for most, solve_one in (
        (10, partial(qscalg.numerical_gamma, loops=8)),
        (8, partial(qscalg.gamma, loops=7)),
    ):
        for twist, spin in ((L, S) for L in range(3, most - 1) for S in range(2, most + 1 - L)):
            own = [state for state in qscalg.states(twist, spin) if state.modes >= state.partner.modes]
            print(
                f"L = {twist}, S = {spin}: {max(seconds(partial(solve_one, state)) for state in own):.1f} s"
            )


if __name__ == "__main__":
    main(
        spins, hot_loop, jobs, routes, decimals, derivation, parsing, complex_spin, small_inputs, every_state
    )
