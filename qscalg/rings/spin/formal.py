"""Identities between the terms basic(j) |W>_j that hold wherever no pole is met.

:func:`antidifference` is the one general reduction: it gives every rule for Q^{n}-sums.
"""

from qscalg._kernels.gmp import mpq
from qscalg._kernels.sparse import Sparse
from qscalg._support.computation import computation
from qscalg.rings.letters import Basic, partial_fractions
from qscalg.rings.series import binomial_coefficient
from qscalg.rings.spin.constants import RING, SPIN_CACHES, linear, slot, substitute
from qscalg.rings.spin.names import BASICS, SLOT, SLOTS, KetTerm, Letters


def term_of(number: int) -> KetTerm:
    term = SLOTS[number]
    assert isinstance(term, KetTerm)
    return term


def basic_term(basic: Basic, word: Letters = ()) -> Sparse:
    return slot(KetTerm(BASICS.number(basic), word))


with computation():
    ONES = basic_term(Basic())
    ALTERNATING = basic_term(Basic(alternating=True))


def power_of(slope: int, offset: mpq, power: int, alternating: bool = False) -> Sparse:
    """The weight (j - slope * S - offset)^power, times (-1)^j if alternating."""
    if power < 0:
        return basic_term(Basic(power, slope, offset, alternating))
    ks = range(power + 1)
    scalars = [binomial_coefficient(power, k) * linear(-slope, -offset, power - k) for k in ks]
    return RING.dot(scalars, [basic_term(Basic(k, alternating=alternating)) for k in ks])


def _basic_product(a: int, b: int) -> Sparse:
    fractions = list(partial_fractions(BASICS[a], BASICS[b]))
    scalars = [c * linear(*factor) for _, c, factor in fractions]
    return RING.dot(scalars, [basic_term(basic) for basic, _, _ in fractions])


@SPIN_CACHES.cache
def _basic_times(basic: int, weight: Sparse) -> Sparse:
    return substitute(weight, (SLOT,), lambda number: _basic_product(basic, term_of(number).basic))


def term_times(number: int, weight: Sparse) -> Sparse:
    """One term times a formula without sums. Its word is carried along."""
    basic, word = term_of(number)
    weights = _basic_times(basic, weight)
    return (
        substitute(weights, (SLOT,), lambda each: slot(KetTerm(term_of(each).basic, word)))
        if word
        else weights
    )


_term_times = SPIN_CACHES.cache(term_times)


def times_weight(x: Sparse, weight: Sparse) -> Sparse:
    return substitute(x, (SLOT,), lambda number: _term_times(number, weight))


def times_basic(x: Sparse, basic: int) -> Sparse:
    return times_weight(x, slot(KetTerm(basic, ()))) if basic else x


@SPIN_CACHES.cache
def _stuffle(left: Letters, right: Letters) -> Sparse:
    """|left>_j |right>_j, as the sum of its own differences. Merged letters may bring in factors of S."""
    if not left or not right:
        return slot(KetTerm(0, left + right))
    steps = [
        times_basic(_stuffle(left[1:], right), left[0]),
        times_basic(_stuffle(left, right[1:]), right[0]),
        times_basic(times_basic(_stuffle(left[1:], right[1:]), left[0]), right[0]),
    ]
    return antidifference(RING.sum(steps))


@SPIN_CACHES.cache
def _term_product(a: int, b: int) -> Sparse:
    x, y = SLOTS[a], SLOTS[b]
    if not isinstance(x, KetTerm) or not isinstance(y, KetTerm):
        return RING.zero
    if not y.word:
        return term_times(a, slot(y))
    return times_basic(times_basic(_stuffle(x.word, y.word), x.basic), y.basic)


def product(x: Sparse, y: Sparse) -> Sparse:
    """The product of two formulas; explicit entries are left out."""
    return substitute(x, (SLOT,), lambda a: substitute(y, (SLOT,), lambda b: _term_product(a, b)))


@SPIN_CACHES.cache
def _shifted_basic(number: int, step: int) -> Sparse:
    basic = BASICS[number]
    weight = power_of(basic.slope, basic.offset - step, basic.power, basic.alternating)
    return -weight if basic.alternating and step % 2 else weight


@SPIN_CACHES.cache
def _shifted_word(word: Letters, step: int) -> Sparse:
    here = slot(KetTerm(0, word))
    if not word:
        return here
    if step > 0:
        return here + slot(KetTerm(word[0], word[1:]))
    return here - _shifted_term(KetTerm(word[0], word[1:]), step)


@SPIN_CACHES.cache
def _shifted_term(term: KetTerm, step: int) -> Sparse:
    return times_weight(_shifted_word(term.word, step), _shifted_basic(term.basic, step))


def shift(x: Sparse, step: int) -> Sparse:
    """The formula at j + step."""
    for _ in range(abs(step)):
        x = substitute(x, (SLOT,), lambda number: _shifted_term(term_of(number), 1 if step > 0 else -1))
    return x


@SPIN_CACHES.cache
def _polynomial_antidifference(basic: Basic) -> Sparse:
    """Guess the leading term, and sum what its difference leaves over, which has a lower degree."""
    if basic.alternating:
        guess = -basic_term(basic) / 2
    else:
        guess = basic_term(Basic(basic.power + 1)) / (basic.power + 1)
    rest = basic_term(basic) + guess - shift(guess, 1)
    return guess + antidifference(rest)


@SPIN_CACHES.cache
def _antidifference(number: int) -> Sparse:
    term = term_of(number)
    basic = BASICS[term.basic]
    if basic.power >= 0:
        summed = _polynomial_antidifference(basic)
        if not term.word:
            return summed
        rest = times_weight(slot(KetTerm(term.word[0], term.word[1:])), shift(summed, 1))
        return times_weight(slot(KetTerm(0, term.word)), summed) - antidifference(rest)
    if basic.displacement > 0:
        return antidifference(_shifted_term(term, 1)) - slot(term)
    if basic.displacement < 0:
        return antidifference(_shifted_term(term, -1)) + _shifted_term(term, -1)
    return slot(KetTerm(0, (term.basic, *term.word)))


def antidifference(x: Sparse) -> Sparse:
    """A formula F with F(j + 1) - F(j) = x(j).

    A pole at its canonical place becomes a new letter, a displaced pole is shifted towards that place,
    and a polynomial is summed by parts. The last two leave terms of lower depth.
    """
    return substitute(x, (SLOT,), _antidifference)
