"""The derivative by t of a polynomial that is given as a sequence.

dQ_n/dt = -2 sum over m < n of (1 - (-1)^(n-m)) (1/(n-m) - 1/(n+m+1)) Q_m. In j = S - m and k = S - n the
two kernels are 1/(k - x) with x = j and x = 2S + 1 - j. A sum over k < j against either obeys a first-order
recurrence in j whose other terms have lower depth, so it is again a sequence of the class.
"""

from typing import NamedTuple

from qscalg._kernels.gmp import mpq
from qscalg._kernels.sparse import Sparse
from qscalg.rings.letters import Basic
from qscalg.rings.space import Index, Profile
from qscalg.rings.spin import formal, sequences
from qscalg.rings.spin.brackets import normal_form
from qscalg.rings.spin.constants import RING, SPIN_CACHES, slot, substitute
from qscalg.rings.spin.names import BASICS, SLOT, SLOTS, KetTerm, Letters, Point
from qscalg.rings.spin.space import SymbolicSpace


class _Kernel(NamedTuple):
    """x = direction * j + slope * S + offset"""

    direction: int
    slope: int
    offset: int

    def power(self, slope: int, offset: mpq | int, power: int) -> Sparse:
        """(x - slope * S - offset)^power as a weight in j."""
        sign = self.direction
        weight = formal.power_of(sign * (slope - self.slope), sign * (mpq(offset) - self.offset), power)
        return mpq(sign) ** power * weight

    def true_entry(self, x: Sparse, index: Index) -> Sparse:
        """The sum over k < j of x(k) / (k - x), at the j of this index."""
        slope = self.slope + self.direction * (not index.from_spin)
        weight = formal.power_of(slope, mpq(self.offset - self.direction * index.offset), -1)
        if index.from_spin:  # there are only a few terms
            first = min([1, *(-each.offset for each in sequences.special_indices(x) if each.from_spin)])
            ks = range(first, -index.offset)
            return RING.dot(
                [sequences.entry(x, sequences.top(k)) for k in ks],
                [sequences.weight_at(weight, 0, k) for k in ks],
            )
        summand = substitute(x, (SLOT,), lambda number: _times(number, weight))
        return sequences.entry(sequences.tails(summand), Index(index.offset + 1, index.from_spin))


def _times(number: int, weight: Sparse) -> Sparse:
    """A slot times a weight, which here also applies to the explicit entries above n = S - 1."""
    value = SLOTS[number]
    if isinstance(value, KetTerm) or value.place is None or not value.place.from_spin:
        return sequences.weighted(slot(value), weight)
    return sequences.weight_at(weight, 0, -value.place.offset) * slot(value)


_DIFFERENCE, _SUM = _Kernel(1, 0, 0), _Kernel(-1, 2, 1)


def _first_free(*formulas: Sparse) -> int:
    """A j above every pole and explicit entry at the top."""
    return 2 + max(
        (-index.offset for index in sequences.special_indices(*formulas) if index.from_spin), default=0
    )


@SPIN_CACHES.cache
def _bare(kernel: _Kernel, alternating: bool, word: Letters) -> Sparse:
    """The formula for the term (+-1)^k |word>_k."""
    sign = -1 if alternating else 1
    signs = formal.basic_term(Basic(alternating=alternating))
    term = formal.basic_term(Basic(alternating=alternating), word)
    if word:
        lower = _formula(kernel, formal.product(slot(KetTerm(word[0], word[1:])), signs))
    else:
        lower = -kernel.power(0, 0, -1)  # the term k = 0
    # With I the sum, step is sign * I(j + 1) - I(j). It follows from shifting k by one.
    step = lower
    if kernel.direction < 0:
        ends = [formal.product(formal.shift(term, k), formal.power_of(1, mpq(1 - k, 2), -1)) for k in (0, 1)]
        step = (ends[0] + ends[1]) / 2 - sign * formal.shift(lower, 1)
    formula = formal.product(formal.antidifference(formal.product(step, signs)), signs)
    anchor = sequences.top(2 * (_first_free(formula, lower) + len(word)))
    constant = kernel.true_entry(term, anchor) - sequences.entry(formula, anchor)
    return formula + constant * signs


def _formula_of_sum(x: Sparse) -> Sparse:
    return formal.product(sequences.strict_sum(x), formal.ONES)


@SPIN_CACHES.cache
def _slot_formula(kernel: _Kernel, number: int) -> Sparse:
    value = SLOTS[number]
    if isinstance(value, Point):
        assert value.place is not None
        j = -value.place.offset
        return -kernel.power(0, j, -1) if value.place.from_spin else RING.zero
    basic = BASICS[value.basic]
    power, slope, offset, alternating = basic
    # r(k) / (k - x) = r(x) / (k - x) + a sum of products of a function of x and a function of k
    bare = _bare(kernel, alternating, value.word)
    if basic.pole is not None and basic.pole.from_spin:
        left_out = sequences.entry(formal.basic_term(Basic(alternating=alternating), value.word), basic.pole)
        bare = bare + left_out * kernel.power(0, offset, -1)
    parts = [formal.product(bare, kernel.power(slope, offset, power))]
    for i in range(power) if power >= 0 else range(power, 0):
        inner = _formula_of_sum(formal.basic_term(basic._replace(power=power - 1 - i), value.word))
        part = formal.product(inner, kernel.power(slope, offset, i))
        parts.append(part if power >= 0 else -part)
    return RING.sum(parts)


def _formula(kernel: _Kernel, x: Sparse) -> Sparse:
    return substitute(x, (SLOT,), lambda number: _slot_formula(kernel, number))


def _convolution(kernel: _Kernel, x: Sparse) -> Sparse:
    formula = _formula(kernel, x)
    special = sequences.special_indices(formula, x) | {sequences.top(1), Index(0)}
    tops, lows = ([index.offset for index in special if index.from_spin == side] for side in (True, False))
    indices = [Index(n, True) for n in range(min(tops) - 1, max(tops) + 1)] + list(
        map(Index, range(max(lows) + 2))
    )
    return sequences.corrected(formula, indices, lambda index: kernel.true_entry(x, index))


def _low_derivative(n: int) -> Sparse:
    ms = range(n - 1, -1, -2)
    return RING.sum([(mpq(4, n + m + 1) - mpq(4, n - m)) * slot(Point(Index(m))) for m in ms])


def _mirror(x: Sparse) -> Sparse:
    return SymbolicSpace().weigh(x, Profile(alternating=True))


def _both_kernels(x: Sparse) -> Sparse:
    return _convolution(_SUM, x) - _convolution(_DIFFERENCE, x)


def _is_low(number: int) -> bool:
    value = SLOTS[number]
    return isinstance(value, Point) and value.place is not None and not value.place.from_spin


@SPIN_CACHES.cache
def _of_low_entry(number: int) -> Sparse:
    place = sequences.point_of(number).place if _is_low(number) else None
    return RING.zero if place is None else _low_derivative(place.offset)


def derivative(x: Sparse) -> Sparse:
    """The convolutions take the sequence whole, so that its entries at the ends are put right only once."""
    low = substitute(x, (SLOT,), _of_low_entry)
    if x := substitute(x, (SLOT,), lambda number: RING.zero if _is_low(number) else None):
        return normal_form(low + 2 * (_mirror(_both_kernels(_mirror(x))) - _both_kernels(x)))
    return normal_form(low)
