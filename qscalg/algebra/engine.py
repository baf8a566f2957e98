"""The bridge from public functions of u to the elements in t = -iu that the algorithms work on."""

from collections.abc import Iterator
from functools import lru_cache
from math import factorial

from qscalg._kernels.gmp import mpq
from qscalg._kernels.sparse import Sparse
from qscalg.algebra.base import Data
from qscalg.calculus.baxter import Baxter
from qscalg.calculus.elements import LEFT, Calculus, Element, Label, Multiple, RationalFunction
from qscalg.calculus.inverses import Inverses
from qscalg.calculus.periodic import periodic_product
from qscalg.errors import LimitError, OutsideClassError
from qscalg.rings.series import Series
from qscalg.rings.spin import convolution, sequences
from qscalg.rings.spin.constants import RING, from_zetas
from qscalg.rings.spin.space import SymbolicSpace
from qscalg.rings.words import Indices, index_stuffle
from qscalg.rings.zeta import reduction

Terms = Element[Sparse, Sparse]


@lru_cache(maxsize=64)
def calculus(spin: int | None) -> Calculus[Sparse, Sparse]:
    return Calculus(Baxter(SymbolicSpace(spin)))


@lru_cache(maxsize=64)
def inverses(spin: int | None) -> Inverses[Sparse, Sparse]:
    return Inverses(calculus(spin))


def flatten(f: Terms) -> Data:
    """A label is (period, centre, order of the pole, *word), with centre and order 0 for the polynomial."""
    parts: dict[tuple[int, ...], Sparse] = {}
    for (period, word), (polynomial, poles) in f.items():
        parts[period, 0, 0, *word] = polynomial
        parts |= {(period, centre, -k, *word): c for centre, x in poles.items() for k, c in x.terms.items()}
    return tuple((label, parts[label]) for label in sorted(parts) if parts[label])


def unflatten(data: Data) -> Terms:
    polynomials: dict[Label, Sparse] = {}
    poles: dict[Label, dict[int, list[tuple[int, Sparse]]]] = {}
    for (period, centre, order, *word), x in data:
        label = Label(period, tuple(word))
        centres = poles.setdefault(label, {})
        if order:
            centres.setdefault(centre, []).append((-order, x))
        else:
            polynomials[label] = x
    make = calculus(None).series.make
    return {
        label: RationalFunction(
            polynomials.get(label, RING.zero), {centre: make(terms) for centre, terms in centres.items()}
        )
        for label, centres in poles.items()
    }


def in_powers(polynomial: Sparse) -> Series[Sparse]:
    """A polynomial of fixed degree, in powers of t + 1/2."""
    degree = max((index.offset for index in sequences.special_indices(polynomial)), default=0)
    return Series(calculus(None).taylor(polynomial, LEFT, degree + 1).terms)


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
    terms = [(c, xi_coefficient(rest, order)) for c, rest in euler_terms(word, 1)]
    return RING.dot([c for c, _ in terms], [value for _, value in terms])


def _label_product(a: Label, b: Label) -> Iterator[tuple[Label, Sparse]]:
    periods = {a.period + b.period: RING.one}
    if a.period and b.period:
        periods = periodic_product(
            calculus(None).series, lambda n: xi_coefficient((n,), 0), a.period, b.period
        )
    for word, count in index_stuffle(a.word, b.word).items():
        yield from ((Label(period, word), count * c) for period, c in periods.items())


def multiply(f: Terms, g: Terms) -> Terms:
    tools = calculus(None)
    if any(sequences.has_formula(part.polynomial) for part in g.values()):
        f, g = g, f
    products: list[Multiple[Sparse, Sparse]] = []
    for b, (polynomial, poles) in g.items():
        if sequences.has_formula(polynomial):
            raise OutsideClassError(
                "the product of two Baxter polynomials or Q-sums at symbolic spin is not in the class; "
                "specialise them to an integer spin first"
            )
        factors = [(LEFT, in_powers(polynomial)), *poles.items()]
        for a, part in f.items():
            for label, c in _label_product(a, b):
                products += [
                    (label, tools.series.scale(c, factor), centre, part) for centre, factor in factors
                ]
    return tools.total(products)


def differentiate(f: Terms) -> Terms:
    """The derivative by t."""
    series = calculus(None).series
    products: list[Multiple[Sparse, Sparse]] = []
    for label, part in f.items():
        period, word = label
        poles = {
            c: series.make((k - 1, k * x) for k, x in pole.terms.items()) for c, pole in part.poles.items()
        }
        products.append(
            (label, series.one, LEFT, RationalFunction(convolution.derivative(part.polynomial), poles))
        )
        raised = [(Label(period, (*word[:k], a + 1, *word[k + 1 :])), a) for k, a in enumerate(word)]
        raised.append((Label(period + (1 if period > 0 else -1), word), abs(period)))
        products += [(higher, series.monomial(RING.ratio(-index)), LEFT, part) for higher, index in raised]
    return calculus(None).total(products)
