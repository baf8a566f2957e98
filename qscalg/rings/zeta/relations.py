"""Recognise a number as a single-valued combination of zeta values of one weight."""

from functools import lru_cache

from flint import arb

from qscalg._kernels.gmp import mpq
from qscalg.rings import balls
from qscalg.rings.lattice import SPARE_DIGITS, integer_relation
from qscalg.rings.zeta.reduction import Monomial, ZetaPolynomial
from qscalg.rings.zeta.single_valued import expanded, single_valued_basis
from qscalg.rings.zeta.value import ball_of, zeta_value


@lru_cache(maxsize=256)
def _value(monomial: Monomial, bits: int) -> arb:
    return ball_of(zeta_value(expanded({monomial: mpq(1)})), bits)


def _deepest(monomial: Monomial) -> int:
    return max((sum(generator) for generator in monomial if len(generator) > 1), default=0)


def recognise(number: arb, weight: int, bits: int) -> ZetaPolynomial | None:
    """The combination, or None if the ball is too wide to confirm one. Smaller bases are tried first."""
    if number.contains(arb(0)):
        return {} if balls.exact_value(number.rad()) * 10 ** (2 * SPARE_DIGITS) < 1 else None
    basis = single_valued_basis(weight)
    for bound in sorted(set(map(_deepest, basis))):
        trial = [monomial for monomial in basis if _deepest(monomial) <= bound]
        relation = integer_relation([number, *(_value(monomial, bits) for monomial in trial)])
        if relation and relation[0]:
            return expanded({monomial: mpq(-c, relation[0]) for monomial, c in zip(trial, relation[1:]) if c})
    return None
