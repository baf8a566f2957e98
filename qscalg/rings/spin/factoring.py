"""Invert a rational function of S and one more variable whose numerator splits into linear factors."""

from collections.abc import Iterable
from math import prod

from flint import fmpq_mpoly, fmpq_mpoly_ctx

from qscalg._kernels.gmp import mpq
from qscalg._kernels.sparse import Sparse
from qscalg.errors import OutsideClassError, PoleError
from qscalg.rings.letters import Basic
from qscalg.rings.rationals import from_flint, to_flint
from qscalg.rings.spin.constants import RING, imaginary_power, linear
from qscalg.rings.spin.names import BASICS, UNITS

Root = tuple[mpq, mpq]
"""(a, b) stands for x - a S - b."""


def reciprocal(
    terms: Iterable[tuple[Basic, Sparse]], name: object, zeros: str = "rational zeros"
) -> tuple[Sparse, dict[Root, int]]:
    """One over the sum of basic(x) times constant, as a constant and the powers of linear factors in x."""
    context = fmpq_mpoly_ctx.get(("x", "S"), "lex")
    x, spin = context.gens()
    monomials: list[tuple[bool, mpq, dict[tuple[int, int, mpq], int]]] = []
    for basic, constant in terms:
        for (_, word, fraction, unit), c in constant.terms():
            if word or UNITS[unit].zetas:
                raise OutsideClassError(
                    f"cannot divide by {name}: a divisor may hold neither sums nor zeta values"
                )
            powers = {
                (1, basic.slope, basic.offset): basic.power,
                (0, -1, BASICS[fraction].offset): BASICS[fraction].power,
            }
            monomials.append((UNITS[unit].imaginary, c, powers))
    if not monomials:
        raise PoleError("division by zero")
    forms = {form for *_, powers in monomials for form in powers}
    lowest = {form: min(0, *(powers.get(form, 0) for *_, powers in monomials)) for form in forms}

    def cleared(powers: dict[tuple[int, int, mpq], int]) -> fmpq_mpoly:
        factors = (
            (a * x - b * spin - to_flint(c)) ** (powers.get((a, b, c), 0) - k)
            for (a, b, c), k in lowest.items()
        )
        return prod(factors, start=context.constant(1))

    real, imaginary = (
        sum(
            (to_flint(c) * cleared(powers) for part, c, powers in monomials if part == side),
            context.constant(0),
        )
        for side in (False, True)
    )
    common = real.gcd(imaginary)
    real, imaginary = real / common, imaginary / common
    content, factors = common.factor()
    if not real.is_constant() or not imaginary.is_constant() or any(f.total_degree() > 1 for f, _ in factors):
        raise OutsideClassError(
            f"cannot divide by {name}: a divisor must be a product of linear factors with {zeros}"
        )
    re, im = (from_flint(part(0, 0) * content) for part in (real, imaginary))
    scalars = [(re * RING.one - im * imaginary_power(1)) / (re * re + im * im)]
    roots: dict[Root, int] = {}
    linears = [((mpq(a), mpq(-b), -c), -k) for (a, b, c), k in lowest.items()]
    linears += [
        ((from_flint(f(1, 0) - f(0, 0)), from_flint(f(0, 1) - f(0, 0)), from_flint(f(0, 0))), -k)
        for f, k in factors
    ]
    for (a, b, c), power in linears:
        scalars.append(RING.of(a**power) if a else linear(b, c, power))
        if a:
            roots[-b / a, -c / a] = roots.get((-b / a, -c / a), 0) + power
    return prod(scalars, start=RING.one), {root: power for root, power in roots.items() if power}
