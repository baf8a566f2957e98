"""Recognise a number as a single-valued combination of zeta values of one weight."""

from functools import lru_cache

from flint import arb, fmpz_mat

from qscalg._kernels.gmp import mpq
from qscalg.rings import balls
from qscalg.rings.zeta.reduction import SPARE_DIGITS, Monomial, ZetaPolynomial
from qscalg.rings.zeta.single_valued import expanded, single_valued_basis
from qscalg.rings.zeta.value import ball_of, zeta_value


@lru_cache(maxsize=256)
def _value(monomial: Monomial, bits: int) -> arb:
    return ball_of(zeta_value(expanded({monomial: mpq(1)})), bits)


def _deepest(monomial: Monomial) -> int:
    return max((sum(generator) for generator in monomial if len(generator) > 1), default=0)


def _relation(numbers: list[arb]) -> list[int] | None:
    """Integers that combine the numbers to zero, found without their last digits and checked with them."""
    error = max(balls.exact_value(number.rad()) for number in numbers)
    scale = int(1 / (error * 10**SPARE_DIGITS * 2**128))
    if scale < 10**SPARE_DIGITS:
        return None
    rows = [
        [*(int(i == j) for j in range(len(numbers))), int(balls.exact_value(number) * scale)]
        for i, number in enumerate(numbers)
    ]
    relation = [int(entry) for entry in fmpz_mat(rows).lll().tolist()[0][:-1]]
    total = sum((number * c for number, c in zip(numbers, relation)), arb(0))
    confirmed = total.contains(arb(0)) and balls.exact_value(total.rad()) * scale * 10**SPARE_DIGITS < 1
    return relation if confirmed and relation[0] else None


def recognise(number: arb, weight: int, bits: int) -> ZetaPolynomial | None:
    """The combination, or None if the ball is too wide to confirm one. Smaller bases are tried first."""
    if number.contains(arb(0)):
        return {} if balls.exact_value(number.rad()) * 10 ** (2 * SPARE_DIGITS) < 1 else None
    basis = single_valued_basis(weight)
    for bound in sorted(set(map(_deepest, basis))):
        trial = [monomial for monomial in basis if _deepest(monomial) <= bound]
        if relation := _relation([number, *(_value(monomial, bits) for monomial in trial)]):
            return expanded({monomial: mpq(-c, relation[0]) for monomial, c in zip(trial, relation[1:]) if c})
    return None
