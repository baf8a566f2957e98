"""From one kind of sums to another, and between gamma and P."""

from collections.abc import Sequence
from typing import Protocol, runtime_checkable

from qscalg._support.progress import Progress, counted, silent
from qscalg.errors import InputError
from qscalg.rings.ring import Coefficient
from qscalg.sums import harmonic
from qscalg.sums.combinations import (
    HARMONIC_RING,
    BinomialSums,
    HarmonicSums,
    OmegaSums,
    Parts,
    from_harmonic,
    in_harmonic,
    mapped,
    parts_of,
    sums_of,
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
    """The same function in ordinary harmonic sums."""
    _expect(sums, BinomialSums, OmegaSums)
    return sums_of(HarmonicSums, in_harmonic(sums))


def to_binomial(sums: HarmonicSums | WithHarmonicSums) -> BinomialSums:
    """The same function in binomial sums, found algebraically.

    :raises OutsideClassError: if the binomial sums do not span it.
    """
    sums = _harmonic(sums)
    return from_harmonic(BinomialSums, parts_of(sums))


def formal_derivative(sums: HarmonicSums | WithHarmonicSums) -> HarmonicSums:
    """The derivative by the argument with its zeta values dropped, as gamma = P(S + gamma/2) needs it.

    >>> from qscalg import harmonic_sum
    >>> formal_derivative(harmonic_sum(1, -2))
    -2 S[1,-3] - S[2,-2]
    """
    sums = _harmonic(sums)
    return sums_of(HarmonicSums, mapped(harmonic.derivative, parts_of(sums)))


def _walk(orders: list[Parts], given_gamma: bool, progress: Progress, divisor: int = 1) -> list[Parts]:
    walk = Reciprocity(HARMONIC_RING, divisor)
    results = []
    for loop, parts in enumerate(counted(orders, "shifting the argument by gamma/2", progress)):
        given = Coefficient(HARMONIC_RING, parts)
        gamma, p = (given, given - walk.shift()) if given_gamma else (given + walk.shift(), given)
        results.append((p if given_gamma else gamma).value)
        taylor = [p]
        for j in range(1, len(orders) - loop):
            taylor.append(Coefficient(HARMONIC_RING, mapped(harmonic.derivative, taylor[-1].value)) / j)
        walk.advance(gamma, taylor)
    return results


def reciprocal_to_gamma(
    reciprocal: Sequence[BinomialSums | OmegaSums], *, progress: Progress = silent
) -> tuple[HarmonicSums, ...]:
    """The orders g^2, g^4, ... of gamma from those of P, by gamma(S) = P(S + gamma/2).

    Omega sums are taken to have the argument S/2, and so have the harmonic sums that they give.
    """
    for order in reciprocal:
        _expect(order, BinomialSums, OmegaSums)
        _expect(order, type(reciprocal[0]))
    orders = list(map(in_harmonic, reciprocal))
    divisor = 2 if any(isinstance(order, OmegaSums) for order in reciprocal) else 1
    return tuple(sums_of(HarmonicSums, order) for order in _walk(orders, False, progress, divisor))


def gamma_to_reciprocal(
    gamma: Sequence[HarmonicSums | WithHarmonicSums], *, progress: Progress = silent
) -> tuple[BinomialSums, ...]:
    """The inverse of :func:`reciprocal_to_gamma`."""
    orders = [parts_of(_harmonic(order)) for order in gamma]
    return tuple(to_binomial(sums_of(HarmonicSums, order)) for order in _walk(orders, True, progress))
