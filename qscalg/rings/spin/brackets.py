"""Reduce sums <W> in the paper's weights to harmonic sums of S.

At spin S + 1 the poles of the weights are displaced, so reducing that sum gives a first-order recurrence
in S whose other terms have lower depth. The same reduction, with S as the index, then solves it.

This is done for whole combinations of words. Most terms of the single words cancel in those that occur.
"""

from collections.abc import Callable, Iterator
from itertools import count
from typing import NamedTuple

from qscalg._kernels.sparse import Sparse
from qscalg.rings.space import Index
from qscalg.rings.spin import formal, sequences, specialise
from qscalg.rings.spin.constants import (
    ALGEBRA,
    RING,
    SIGN,
    SPIN_CACHES,
    at_even_spin,
    single,
    slot,
    substitute,
)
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

# About so many combinations, to the power of the weight, cost as much as all the words in them.
_COMBINATIONS = 2.6


@SPIN_CACHES.cache
def _letter_after(number: int) -> int:
    letter = BASICS[number]
    return BASICS.number(letter._replace(offset=letter.offset + letter.slope))


@SPIN_CACHES.cache
def _summand_after(word: Letters) -> Sparse:
    """w(j) |W>_j for the word (w, W), with S + 1 in place of S."""
    inner = sequences.strict_sum(_summand_after(word[1:])) if word[1:] else formal.ONES
    return sequences.weighted(inner, slot(KetTerm(_letter_after(word[0]), ())))


def _flips(word: Letters) -> int:
    """Whether the word comes back with the other sign at the next spin."""
    return sum(BASICS[letter].slope for letter in word if BASICS[letter].alternating) % 2


@SPIN_CACHES.cache
def _step(number: int) -> Sparse:
    """<word> at S + 1, less its value at S with the sign that cancels the word itself."""
    word = sequences.point_of(number).word
    last = sequences.basic_at(_letter_after(word[0]), 1, 1)
    inner = _total_after(word[1:]) if word[1:] else RING.one
    sign = RING.one if _flips(word) else RING.minus_one
    return RING.dot([RING.one, last, sign], [_total_after(word), inner, slot(Point(None, word))])


@SPIN_CACHES.cache
def _total_after(word: Letters) -> Sparse:
    return sequences.total(_summand_after(word))


@SPIN_CACHES.cache
def _past_the_end(number: int) -> Sparse:
    """A term without S at j = S + 1, where |W>_j is <W>."""
    term = formal.term_of(number)
    return sequences.basic_at(term.basic, 1, 1) * single(word=WORDS.number(term.word))


@SPIN_CACHES.cache
def _weight_before(fraction: int, unit: int) -> Sparse:
    """A function of S as a weight, with j - 1 for S."""
    return formal.shift(formal.basic_term(BASICS[fraction]._replace(alternating=UNITS[unit].signed)), -1)


@SPIN_CACHES.cache
def _summed(word: int, fraction: int, unit: int) -> Sparse:
    """Up to a number, the sum of one term of a constant over the spins below S."""
    summand = formal.times_weight(slot(KetTerm(0, WORDS[word])), _weight_before(fraction, unit))
    return substitute(formal.antidifference(summand), (SLOT,), _past_the_end)


def _at_anchor(word: Letters) -> Sparse:
    return single(specialise.word_values([word], ANCHOR)[0]) if len(word) <= ANCHOR else RING.zero


@SPIN_CACHES.cache
def _word_at_anchor(number: int) -> Sparse:
    return _at_anchor(WORDS[number])


@SPIN_CACHES.cache
def _as_word(number: int) -> Sparse:
    """A sum moved from the field of the slots to that of the words."""
    return single(word=WORDS.number(sequences.point_of(number).word))


@SPIN_CACHES.cache
def _sum_at_anchor(number: int) -> Sparse:
    return _at_anchor(sequences.point_of(number).word)


class _Likeness(NamedTuple):
    """Sums are reduced together if they agree in this."""

    place: Index | None
    weight: int
    flips: int
    holds_spin: bool


@SPIN_CACHES.cache
def _kind(number: int) -> _Likeness | None:
    point = SLOTS[number]
    if isinstance(point, KetTerm) or not point.word:
        return None
    letters = [BASICS[letter] for letter in point.word]
    weight = -sum(letter.power for letter in letters)
    return _Likeness(point.place, weight, _flips(point.word), any(letter.slope for letter in letters))


@SPIN_CACHES.cache
def _counter(kind: _Likeness) -> Iterator[int]:
    return count()


def _by_recurrence(combination: Sparse, flips: int) -> Sparse:
    step = _all_reduced(substitute(combination, (SLOT,), _step), _reduced)
    total = substitute(step * -SIGN if flips else step, (WORD, FRACTION, UNIT), _summed)
    found = specialise.coefficients(substitute(total, (WORD,), _word_at_anchor), ANCHOR)
    total += substitute(combination, (SLOT,), _sum_at_anchor) - found
    return SIGN * total if flips else total


@SPIN_CACHES.cache
def _alone(number: int) -> Sparse:
    return _by_recurrence(single(slot=number), _flips(sequences.point_of(number).word))


@SPIN_CACHES.cache
def _reduced(combination: Sparse) -> Sparse:
    """Sums of one kind, at a spin of either parity."""
    kind = _kind(min(combination.numbers(SLOT)))
    assert kind is not None
    if kind.place is not None:
        return _all_reduced(sequences.entry(combination, kind.place), _reduced) * slot(Point(kind.place))
    if not kind.holds_spin:
        return substitute(combination, (SLOT,), _as_word)
    # Low weights have few words and many combinations. Once those have cost as much, the words take over.
    if len(combination) == 1 or next(_counter(kind)) > _COMBINATIONS**kind.weight:
        return substitute(combination, (SLOT,), _alone)
    return _by_recurrence(combination, kind.flips)


@SPIN_CACHES.cache
def _reduced_at_even_spin(combination: Sparse) -> Sparse:
    return at_even_spin(_reduced(combination))


def _all_reduced(x: Sparse, reduced: Callable[[Sparse], Sparse]) -> Sparse:
    rest, scalars, combinations = ALGEBRA.factor(x, _kind)
    return RING.dot([RING.one, *scalars], [rest, *map(reduced, combinations)]) if scalars else rest


def normal_form(x: Sparse) -> Sparse:
    """A constant or a sequence at even spin, with every <W> reduced."""
    return _all_reduced(at_even_spin(x), _reduced_at_even_spin)
