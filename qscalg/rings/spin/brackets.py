"""Reduce a sum <W> in the paper's weights to harmonic sums of S.

At spin S - 1 the poles of the weights are displaced, so reducing that sum gives a first-order recurrence
in S whose other terms have lower depth. The same reduction, with S as the index, then solves it.
"""

from qscalg._kernels.sparse import Sparse
from qscalg.rings.space import Index
from qscalg.rings.spin import formal, sequences, specialise
from qscalg.rings.spin.constants import RING, SIGN, SPIN_CACHES, at_even_spin, single, slot, substitute
from qscalg.rings.spin.names import (
    BASICS,
    FRACTION,
    SLOT,
    SLOTS,
    UNIT,
    UNITS,
    WORD,
    WORDS,
    KetTerm,
    Letters,
    Point,
)

# The recurrence holds from this spin on, where its constant is fixed by direct summation.
ANCHOR = 4


@SPIN_CACHES.cache
def _summand_before(word: Letters) -> Sparse:
    """w(j) |W>_j for the word (w, W), with S - 1 in place of S."""
    letter = BASICS[word[0]]
    inner = sequences.strict_sum(_summand_before(word[1:])) if word[1:] else formal.ONES
    return sequences.weighted(inner, formal.basic_term(letter._replace(offset=letter.offset - letter.slope)))


@SPIN_CACHES.cache
def _past_the_end(number: int) -> Sparse:
    """A term without S at j = S + 1, where |W>_j is <W>."""
    term = formal.term_of(number)
    return sequences.basic_at(term.basic, 1, 1) * single(word=WORDS.number(term.word))


@SPIN_CACHES.cache
def _at_anchor(word: int, fraction: int, unit: int) -> Sparse:
    return specialise.coefficients(single(word=word, fraction=fraction, unit=unit), ANCHOR)


@SPIN_CACHES.cache
def _summed(word: int, fraction: int, unit: int) -> Sparse:
    """The sum of one term of a constant over the spins above the anchor, up to S."""
    weight = formal.basic_term(BASICS[fraction]._replace(alternating=UNITS[unit].signed))
    summand = formal.product(formal.shift(slot(KetTerm(0, WORDS[word])), 1), weight)
    total = substitute(formal.antidifference(summand), (SLOT,), _past_the_end)
    return total - substitute(total, (WORD, FRACTION, UNIT), _at_anchor)


@SPIN_CACHES.cache
def _bracket(word: Letters) -> Sparse:
    """<word> at a spin of either parity."""
    if not any(BASICS[letter].slope for letter in word):
        return single(word=WORDS.number(word))
    flips = sum(BASICS[letter].slope for letter in word if BASICS[letter].alternating) % 2
    before = sequences.entry(sequences.tails(_summand_before(word)), Index(1))
    step = slot(Point(None, word)) + (2 * flips - 1) * before
    step = substitute(
        step, (SLOT,), lambda number: _bracket(sequences.point_of(number).word) if number else None
    )
    sign = SIGN if flips else RING.one
    total = substitute(sign * step, (WORD, FRACTION, UNIT), _summed)
    anchor = single(specialise.word_values([word], ANCHOR)[0])
    return sign * (total + anchor)


@SPIN_CACHES.cache
def _expanded(number: int) -> Sparse | None:
    point = SLOTS[number]
    if isinstance(point, KetTerm) or not point.word:
        return None
    return at_even_spin(_bracket(point.word)) * slot(Point(point.place))


def normal_form(x: Sparse) -> Sparse:
    """A constant or a sequence at even spin, with every <W> reduced."""
    return substitute(at_even_spin(x), (SLOT,), _expanded)
