"""The bridge from public functions of u to the elements in t = -iu that the calculus works on."""

from collections.abc import Iterator
from math import factorial
from typing import TypeAlias

from flint import fmpq_poly

from qscalg._kernels.gmp import mpq
from qscalg._kernels.sparse import Sparse
from qscalg.algebra.normal_form import Pieces, Shape, gathered
from qscalg.calculus.baxter import TwistTwo
from qscalg.calculus.elements import Element, Label, Multiple, RationalFunction, total
from qscalg.calculus.laurent import Laurent
from qscalg.calculus.numerics import baxter_sequence
from qscalg.calculus.periodic import periodic_product
from qscalg.calculus.polynomials import LEFT, Polynomial
from qscalg.errors import LimitError, OutsideClassError
from qscalg.rings.rationals import from_flint, to_flint
from qscalg.rings.ring import Coefficient
from qscalg.rings.series import Series
from qscalg.rings.space import Index, Space
from qscalg.rings.spin import convolution, sequences
from qscalg.rings.spin.constants import RING, SPIN_CACHES, from_terms, from_zetas
from qscalg.rings.spin.space import SymbolicSpace
from qscalg.rings.words import Indices, index_stuffle
from qscalg.rings.zeta import reduction

SpinElement: TypeAlias = Element[Sparse, Sparse]

_LEFT_POINT = mpq(-1, 2)

SPACE = SymbolicSpace()
"""It also serves polynomials of fixed degree, wherever the spin does not enter."""


@SPIN_CACHES.recent(64)
def baxter_operator(spin: int | None) -> TwistTwo[Sparse, Sparse]:
    return TwistTwo(SymbolicSpace(spin))


def flatten(f: SpinElement) -> Pieces:
    values: dict[Shape, Sparse] = {}
    for (period, word), (polynomial, poles) in f.parts.items():
        values[Shape(period, word=word)] = polynomial.sequence
        values |= {
            Shape(period, centre, -k, word): c for centre, x in poles.items() for k, c in x.terms.items()
        }
    return gathered(values)


def unflatten(pieces: Pieces, space: Space[Sparse, Sparse] = SPACE) -> SpinElement:
    polynomials: dict[Label, Sparse] = {}
    poles: dict[Label, dict[int, list[tuple[int, Sparse]]]] = {}
    for shape, x in pieces:
        label = Label(shape.period, shape.word)
        centres = poles.setdefault(label, {})
        if shape.order:
            centres.setdefault(shape.centre, []).append((-shape.order, x))
        else:
            polynomials[label] = x
    parts = {
        label: RationalFunction(
            Polynomial(space, polynomials.get(label, RING.zero)),
            {centre: Series.of(RING, terms) for centre, terms in centres.items()},
        )
        for label, centres in poles.items()
    }
    return Element(space, parts)


def in_powers(polynomial: Sparse, origin: mpq = _LEFT_POINT) -> Series[Sparse]:
    """A polynomial of fixed degree, in powers of t - origin."""
    entries = sequences.explicit_entries(polynomial)
    last = max((index.offset for index in entries), default=0)
    totals: dict[tuple[int, int, int, int], fmpq_poly] = {}
    for n, q in zip(range(last + 1), baxter_sequence(fmpq_poly([to_flint(origin), 1]))):
        for key, c in entries.get(Index(n), RING.zero).terms():
            totals[key] = totals.get(key, fmpq_poly()) + to_flint(c) * q
    powers = (
        from_terms((key, from_flint(x[k])) for key, x in totals.items() if x[k]) for k in range(last + 1)
    )
    return Series.of(RING, enumerate(powers))


def xi_coefficient(word: Indices, order: int) -> Sparse:
    """The coefficient of t^order in xi_word(t + 1/2), in the regularisation with zeta(1) = 0."""
    weight = sum(word) + order
    if weight > reduction.MAX_WEIGHT:
        raise LimitError(
            f"this needs zeta values of weight {weight}, and the limit is {reduction.MAX_WEIGHT}"
        )
    return from_zetas(reduction.polynomial(reduction.xi_coefficient(word, order), weight))


def euler_terms(word: Indices, sign: int) -> Iterator[tuple[Sparse, Indices]]:
    """The paper's xi_word in those with zeta(1) = 0, or for sign -1 the reverse.

    They differ because the paper's xi_1(1/2) is Euler's constant.
    """
    for count in range(len(word) + 1):
        if count and word[-count] != 1:
            return
        yield from_zetas({((1,),) * count: mpq(sign**count, factorial(count))}), word[: len(word) - count]


def paper_xi_coefficient(word: Indices, order: int) -> Sparse:
    return RING.sum([c * xi_coefficient(rest, order) for c, rest in euler_terms(word, 1)])


def _label_product(a: Label, b: Label) -> Iterator[tuple[Label, Coefficient[Sparse]]]:
    periods = {a.period + b.period: RING(1)}
    if a.period and b.period:
        periods = periodic_product(RING, Laurent(RING, xi_coefficient).zeta, a.period, b.period)
    for word, count in index_stuffle(a.word, b.word).items():
        yield from ((Label(period, word), c * count) for period, c in periods.items())


def _length(f: SpinElement) -> tuple[bool, int]:
    """Whether a polynomial of it reaches up to the symbolic spin, and else its highest degree."""
    polynomials = [part.polynomial.sequence for part in f.parts.values()]
    if any(map(sequences.has_formula, polynomials)):
        return True, 0
    return False, max((index.offset for index in sequences.special_indices(*polynomials)), default=0)


def multiply(f: SpinElement, g: SpinElement) -> SpinElement:
    """The shorter factor is written in powers, and multiplies the other by Horner's rule."""
    g, f = sorted((g, f), key=_length)
    multiples: list[Multiple[Sparse, Sparse]] = []
    for b, (polynomial, poles) in g.parts.items():
        if sequences.has_formula(polynomial.sequence):
            raise OutsideClassError(
                "the product of two Baxter polynomials or Q-sums at symbolic spin is not in the class; "
                "specialise them to an integer spin first"
            )
        factors = [(LEFT, in_powers(polynomial.sequence)), *poles.items()]
        for a, part in f.parts.items():
            for label, c in _label_product(a, b):
                multiples += [Multiple(label, c * factor, centre, part) for centre, factor in factors]
    return total(SPACE, multiples)


def differentiate(f: SpinElement) -> SpinElement:
    """The derivative by t, which raises each index a of a xi-term or a periodic function, times -a."""
    multiples: list[Multiple[Sparse, Sparse]] = []
    for label, part in f.parts.items():
        period, word = label
        own = RationalFunction(
            Polynomial(SPACE, convolution.derivative(part.polynomial.sequence)),
            {
                c: Series.of(RING, ((k - 1, k * x) for k, x in pole.terms.items()))
                for c, pole in part.poles.items()
            },
        )
        multiples.append(Multiple(label, Series.power(RING, 0), LEFT, own))
        raised = [(Label(period, (*word[:k], a + 1, *word[k + 1 :])), a) for k, a in enumerate(word)]
        raised.append((Label(period + (1 if period > 0 else -1), word), abs(period)))
        multiples += [Multiple(higher, Series.monomial(RING(-a)), LEFT, part) for higher, a in raised]
    return total(SPACE, multiples)
