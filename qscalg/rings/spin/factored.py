"""Rational functions of S as a physicist writes them: factored, unless partial fractions are shorter."""

from functools import lru_cache
from math import prod
from typing import NamedTuple, TypeAlias

from flint import fmpq_poly

from qscalg._kernels.gmp import mpq
from qscalg._support.notation import tree
from qscalg.rings.letters import Basic
from qscalg.rings.rationals import to_flint

Primitive: TypeAlias = tuple[int, ...]
"""The coprime integer coefficients of a polynomial, lowest power first."""

# A sum of more poles than this is not put over one denominator.
_MOST_POLES = 30


class Factored(NamedTuple):
    content: mpq
    powers: dict[Primitive, int]


def _over_one_denominator(terms: tuple[tuple[Basic, mpq], ...]) -> Factored:
    orders: dict[mpq, int] = {}
    for basic, _ in terms:
        orders[basic.offset] = max(orders.get(basic.offset, 0), -basic.power)
    linears = {root: fmpq_poly([to_flint(-root), 1]) for root in orders}
    denominator = prod((linears[root] ** order for root, order in orders.items()), start=fmpq_poly([1]))
    numerator = fmpq_poly()
    for basic, c in terms:
        factor = linears[basic.offset] ** abs(basic.power)
        numerator += to_flint(c) * (denominator * factor if basic.power >= 0 else denominator // factor)
    content, factors = numerator.numer().factor()
    scale = mpq(int(content), int(numerator.denom())) * prod(
        root.denominator**k for root, k in orders.items()
    )
    powers = {tuple(map(int, factor.coeffs())): k for factor, k in factors}
    return Factored(
        scale, powers | {(-int(root.numerator), int(root.denominator)): -k for root, k in orders.items() if k}
    )


@lru_cache(maxsize=1024)
def factored(terms: tuple[tuple[Basic, mpq], ...]) -> list[Factored]:
    """Terms whose sum is these partial fractions."""
    if sum(basic.power < 0 for basic, _ in terms) <= _MOST_POLES:
        whole = _over_one_denominator(terms)
        if sum(len(factor) for factor in whole.powers if len(factor) > 2) <= len(terms) + 1:
            return [whole]
    return [_over_one_denominator((term,)) for term in terms]


def _product(content: mpq, powers: dict[Primitive, int], *rest: tree.Node) -> tree.Node:
    def polynomial(factor: Primitive) -> tree.Node:
        return tree.linear(*reversed([(c, tree.power(tree.SPIN, k)) for k, c in enumerate(factor)]))

    ordered = sorted((f for f in powers if powers[f]), key=lambda f: (f != (0, 1), len(f), mpq(f[0], f[-1])))
    node = tree.multiply(
        tree.number(content), *(tree.power(polynomial(f), powers[f]) for f in ordered), *rest
    )
    c, factors = tree.factors_of(node)
    if c.denominator == 1 or not ordered or ordered == [(0, 1)] or min(powers.values()) < 0:
        return node
    return tree.Product(mpq(c.numerator), (*factors, tree.Power(tree.number(mpq(c.denominator)), -1)))


def factored_notation(terms: list[tuple[Factored, tree.Node]]) -> tree.Node:
    """The sum of the products, with the factors that all of them share in front."""
    shared: dict[Primitive, int] = {}
    for factor in terms[0][0].powers if terms[1:] else ():
        powers = [function.powers.get(factor, 0) for function, _ in terms]
        shared[factor] = max(min(powers), 0) + min(max(powers), 0)
    inner = (
        _product(content, {factor: k - shared.get(factor, 0) for factor, k in powers.items()}, rest)
        for (content, powers), rest in terms
    )
    return _product(mpq(1), shared, tree.add(inner))
