"""From one kind of sums to another, and between gamma and P."""

from collections.abc import Iterator, Sequence
from typing import Protocol, runtime_checkable

from qscalg._kernels.gmp import mpq
from qscalg._support.arithmetic import element
from qscalg.errors import InputError, OutsideClassError
from qscalg.rings.ring import Coefficient
from qscalg.runs.progress import Progress, silent
from qscalg.runs.run import Run
from qscalg.sums import harmonic
from qscalg.sums.bases import BINOMIAL, OMEGA, Basis
from qscalg.sums.combinations import (
    HARMONIC_RING,
    BinomialSums,
    HarmonicSums,
    OmegaSums,
    PackedParts,
    Parts,
    add_products,
    basis_of,
    from_harmonic,
    harmonic_parts,
    has_halves,
    mapped,
    packed_parts,
    parts_of,
    sums_of,
    with_argument,
)
from qscalg.sums.reciprocity import Reciprocity


def _expect(value: object, *kinds: type) -> None:
    if not isinstance(value, kinds):
        names = " or ".join(kind.__name__ for kind in kinds)
        raise InputError(f"expected {names}, got {type(value).__name__}; see to_harmonic and to_binomial")


@runtime_checkable
class WithHarmonicSums(Protocol):
    """A constant of the algebra."""

    def as_harmonic_sums(self) -> HarmonicSums: ...


def _harmonic(value: HarmonicSums | WithHarmonicSums) -> HarmonicSums:
    sums = value.as_harmonic_sums() if isinstance(value, WithHarmonicSums) else value
    _expect(sums, HarmonicSums)
    return sums


def to_harmonic(sums: BinomialSums | OmegaSums) -> HarmonicSums:
    """The same function in ordinary harmonic sums.

    :raises OutsideClassError: for Omega sums with negative indices, which :class:`MixedSums` converts.

    >>> from qscalg import binomial_sum
    >>> to_harmonic(binomial_sum(1))
    2 S[1]
    """
    _expect(sums, BinomialSums, OmegaSums)
    return element(HarmonicSums, sums, "a sum")


def to_binomial(sums: HarmonicSums | WithHarmonicSums) -> BinomialSums:
    """The same function in binomial sums, found algebraically.

    :raises OutsideClassError: if the binomial sums do not span it.

    >>> from qscalg import harmonic_sum
    >>> to_binomial(4 * harmonic_sum(1))
    2 BS[1]
    """
    sums = _harmonic(sums)
    return with_argument(from_harmonic(parts_of(sums)), sums.halved)


def formal_derivative(sums: HarmonicSums | WithHarmonicSums) -> HarmonicSums:
    """The derivative by the argument with its zeta values dropped, as gamma = P(S + gamma/2) needs it.

    >>> from qscalg import harmonic_sum
    >>> formal_derivative(harmonic_sum(1, -2))
    -2 S[1,-3] - S[2,-2]
    """
    sums = _harmonic(sums)
    return sums_of(HarmonicSums, mapped(harmonic.derivative, parts_of(sums)), sums.halved)


def _powers(p: list[PackedParts], basis: Basis, run: Run) -> list[list[PackedParts]]:
    """For each order of g^2, that order of P, P^2, ..."""
    powers: list[list[PackedParts]] = []
    for loop in run.counted(range(len(p)), "powers of P", growth=5):
        own = [p[loop], *(PackedParts() for _ in range(loop))]
        for m in range((loop + 1) // 2):
            add_products(basis, own[1], p[m], p[loop - 1 - m], 1 if 2 * m == loop - 1 else 2)
        for k in range(2, loop + 1):
            for m in range(loop - k + 1):
                add_products(basis, own[k], p[m], powers[loop - 1 - m][k - 1])
        powers.append(own)
    return powers


def gamma_parts(reciprocal: Sequence[BinomialSums | OmegaSums], run: Run) -> Iterator[Parts]:
    """By Lagrange's formula, gamma is the sum of the k-th Taylor coefficient of P^(k+1) over (k + 1) 2^k.

    It comes in harmonic sums from binomial sums, and in mixed sums of S/2 from Omega sums.
    """
    basis = basis_of(reciprocal[0]) if reciprocal else BINOMIAL
    powers = _powers([packed_parts(basis, parts_of(order)) for order in reciprocal], basis, run)
    two = 4 if basis is OMEGA else 2
    for order in run.counted(powers, "harmonic sums", growth=6):
        yield harmonic_parts([(x, k, mpq(1, (k + 1) * two**k)) for k, x in enumerate(order)], basis)


def reciprocal_to_gamma(
    reciprocal: Sequence[BinomialSums | OmegaSums], *, progress: Progress = silent
) -> tuple[HarmonicSums, ...]:
    """The orders g^2, g^4, ... of gamma from those of P, by gamma(S) = P(S + gamma/2).

    Omega sums are taken to have the argument S/2, and so have the harmonic sums that they give.

    >>> from qscalg import binomial_sum
    >>> reciprocal_to_gamma([4 * binomial_sum(1)])
    (8 S[1],)
    """
    for order in reciprocal:
        _expect(order, BinomialSums, OmegaSums)
        _expect(order, type(reciprocal[0]))
    if any(map(has_halves, reciprocal)):
        raise OutsideClassError(
            "Omega sums with negative indices give no ordinary harmonic sums; use the method harmonic of "
            "the formula"
        )
    halved = any(isinstance(order, OmegaSums) for order in reciprocal)
    return tuple(sums_of(HarmonicSums, order, halved) for order in gamma_parts(reciprocal, Run(progress)))


def gamma_to_reciprocal(
    gamma: Sequence[HarmonicSums | WithHarmonicSums], *, progress: Progress = silent
) -> tuple[BinomialSums, ...]:
    """The orders g^2, g^4, ... of P from those of gamma: the inverse of :func:`reciprocal_to_gamma`.

    >>> from qscalg import harmonic_sum
    >>> gamma_to_reciprocal([8 * harmonic_sum(1)])
    (4 BS[1],)
    """
    orders = [Coefficient(HARMONIC_RING, parts_of(_harmonic(order))) for order in gamma]
    walk, results = Reciprocity(HARMONIC_RING), []
    for loop, order in enumerate(Run(progress).counted(orders, "shifting the argument by gamma/2", growth=6)):
        taylor = [order - walk.shift()]
        results.append(from_harmonic(taylor[0].value))
        for j in range(1, len(orders) - loop):
            taylor.append(Coefficient(HARMONIC_RING, mapped(harmonic.derivative, taylor[-1].value)) / j)
        walk.advance(order, taylor)
    return tuple(results)
