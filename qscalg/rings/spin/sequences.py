"""Operations on true sequences: a formal identity, with the entries at poles and at the ends put right.

Entries near n = 0 hold sums <W>. These stay unexpanded here, since most of them cancel, and (-1)^S is kept.
"""

from collections.abc import Callable, Iterable, Set
from itertools import accumulate

from qscalg._kernels.gmp import mpq
from qscalg._kernels.sparse import Sparse
from qscalg.rings.space import Index
from qscalg.rings.spin import formal
from qscalg.rings.spin.constants import RING, SIGN, SPIN_CACHES, from_terms, linear, slot, substitute
from qscalg.rings.spin.names import BASICS, SLOT, SLOTS, KetTerm, Letters, Point

# With more explicit entries than this, it pays to sort them by index first.
_FEW = 16


def top(j: int) -> Index:
    """The index n = S - j."""
    return Index(-j, from_spin=True)


@SPIN_CACHES.cache
def basic_at(number: int, spin: int | mpq, constant: int | mpq) -> Sparse:
    """A basic at j = spin * S + constant, or zero if that is its pole. A sign needs an integer j."""
    basic = BASICS[number]
    if basic.power < 0 and basic.slope == spin and basic.offset == constant:
        return RING.zero
    value = linear(mpq(spin) - basic.slope, mpq(constant) - basic.offset, basic.power)
    if basic.alternating:
        value *= (SIGN if int(spin) % 2 else RING.one) * (-1 if int(constant) % 2 else 1)
    return value


def weight_at(weight: Sparse, spin: int | mpq, constant: int | mpq) -> Sparse:
    """A formula without sums at j = spin * S + constant."""
    return substitute(weight, (SLOT,), lambda number: basic_at(formal.term_of(number).basic, spin, constant))


@SPIN_CACHES.cache
def _word_at(word: Letters, spin: int, constant: int) -> Sparse:
    """|word>_j at j = constant, summed up from j = 1, or at j = S + constant, down from <word>."""
    if not word:
        return RING.one
    if constant >= 1 if spin else constant <= len(word):
        return slot(Point(None, word)) if spin else RING.zero
    step = constant if spin else constant - 1
    summand = basic_at(word[0], spin, step) * _word_at(word[1:], spin, step)
    if spin:
        return _word_at(word, spin, constant + 1) - summand
    return _word_at(word, spin, step) + summand


@SPIN_CACHES.cache
def _slot_entry(number: int, index: Index) -> Sparse:
    value = SLOTS[number]
    if isinstance(value, Point):
        return slot(Point(None, value.word)) if value.place == index else RING.zero
    if index.offset >= 0 if index.from_spin else index.offset < 0:
        return RING.zero
    spin, constant = int(not index.from_spin), -index.offset
    word = _word_at(value.word, spin, constant)
    return word and basic_at(value.basic, spin, constant) * word


def entry(x: Sparse, index: Index) -> Sparse:
    return substitute(x, (SLOT,), lambda number: _slot_entry(number, index))


def explicit_entries(x: Sparse) -> dict[Index, Sparse]:
    """What the sequence holds beside its formula, in one pass."""
    groups: dict[Index, list[tuple[tuple[int, int, int, int], mpq]]] = {}
    for (number, word, fraction, unit), c in x.terms():
        if isinstance(value := SLOTS[number], Point) and value.place is not None:
            scalar = SLOTS.number(Point(None, value.word))
            groups.setdefault(value.place, []).append(((scalar, word, fraction, unit), c))
    return {index: from_terms(terms) for index, terms in groups.items()}


def _formula_of(x: Sparse) -> Sparse:
    return substitute(x, (SLOT,), lambda number: RING.zero if isinstance(SLOTS[number], Point) else None)


def point_of(number: int) -> Point:
    point = SLOTS[number]
    assert isinstance(point, Point)
    return point


def only_at(x: Sparse, indices: Set[Index]) -> Sparse:
    """Of a sequence without a formula, the entries at these indices."""
    return substitute(x, (SLOT,), lambda number: None if point_of(number).place in indices else RING.zero)


def placed(value: Sparse, index: Index) -> Sparse:
    """The sequence with this one entry."""
    if index.offset < 0 and not index.from_spin:
        return RING.zero
    return substitute(value, (SLOT,), lambda number: slot(Point(index, point_of(number).word)))


@SPIN_CACHES.cache
def _pole(basic: int) -> Index | None:
    return BASICS[basic].pole


@SPIN_CACHES.cache
def _special_index(number: int) -> Index | None:
    value = SLOTS[number]
    return value.place if isinstance(value, Point) else _pole(value.basic)


def special_indices(*sequences: Sparse) -> set[Index]:
    """Where the sequences have a pole or an explicit entry."""
    return {index for x in sequences for n in x.numbers(SLOT) if (index := _special_index(n)) is not None}


def corrected(formula: Sparse, indices: Iterable[Index], true_entry: Callable[[Index], Sparse]) -> Sparse:
    errors = [placed(true_entry(index) - entry(formula, index), index) for index in indices]
    return RING.sum([formula, *errors]) if errors else formula


def product(x: Sparse, y: Sparse, value: Callable[[Sparse, Index], Sparse] = entry) -> Sparse:
    """Entry by entry. If both hold sums, ``value`` must give entries in normal form."""
    indices = special_indices(x, y)
    if len(indices) <= _FEW:
        return corrected(formal.product(x, y), indices, lambda n: value(x, n) * value(y, n))
    (f, a), (g, b) = ((_formula_of(z), explicit_entries(z)) for z in (x, y))
    if not f and not g and all(z.numbers(SLOT) == {0} for z in (*a.values(), *b.values())):
        shared = [n for n in a if n in b]
        return RING.dot([a[n] * b[n] for n in shared], [slot(Point(n)) for n in shared])

    def at(formula: Sparse, entries: dict[Index, Sparse], n: Index) -> Sparse:
        return value(formula + placed(entries.get(n, RING.zero), n), n)

    return corrected(formal.product(f, g), indices, lambda n: at(f, a, n) * at(g, b, n))


@SPIN_CACHES.cache
def _is_regular(weight: Sparse) -> bool:
    return not special_indices(weight)


def slot_times(number: int, weight: Sparse) -> Sparse:
    if isinstance(SLOTS[number], KetTerm) and _special_index(number) is None and _is_regular(weight):
        return formal.term_times(number, weight)
    return product(slot(SLOTS[number]), weight)


_weighted = SPIN_CACHES.cache(slot_times)


def weighted(x: Sparse, weight: Sparse) -> Sparse:
    """The product with a formula that holds no sums."""
    return substitute(x, (SLOT,), lambda number: _weighted(number, weight))


def _moved(index: Index, step: int) -> Index:
    return Index(index.offset + step, index.from_spin)


@SPIN_CACHES.cache
def _displaced(number: int, step: int) -> Sparse:
    value, x = SLOTS[number], slot(SLOTS[number])
    if isinstance(value, Point):
        assert value.place is not None
        return placed(entry(x, value.place), _moved(value.place, -step))
    formula = formal.shift(x, -step)
    ends = [top(1)] if step > 0 else [top(0), Index(0)]
    indices = {*ends, *special_indices(formula), *(_moved(index, -step) for index in special_indices(x))}
    return corrected(formula, indices, lambda index: entry(x, _moved(index, step)))


def displace(x: Sparse, step: int) -> Sparse:
    """Entry n becomes the old entry n + step."""
    for _ in range(abs(step)):
        x = substitute(x, (SLOT,), lambda number: _displaced(number, 1 if step > 0 else -1))
    return x


def _point_tails(point: Point) -> Sparse:
    assert point.place is not None
    offset, from_spin = point.place
    if not from_spin:
        return RING.sum([slot(Point(Index(n), point.word)) for n in range(offset + 1)])
    offsets = range(offset + 1) if offset >= 0 else range(offset + 1, 0)
    ends = RING.sum([slot(Point(Index(k, True))) for k in offsets])
    return formal.ONES + ends if offset >= 0 else formal.ONES - ends


@SPIN_CACHES.cache
def _tails(number: int) -> Sparse:
    value, x = SLOTS[number], slot(SLOTS[number])
    if isinstance(value, Point):
        return _point_tails(value)
    formula = formal.antidifference(x) + x
    special = special_indices(formula, x)
    first = 1 + max((-index.offset for index in special if index.from_spin), default=0)
    last = 1 + max((index.offset for index in special if not index.from_spin), default=-1)
    true: dict[Index, Sparse] = {}
    running = RING.zero
    for j in range(1, first + 1):
        true[top(j)] = running = running + entry(x, top(j))
    constant = true.pop(top(first)) - entry(formula, top(first))
    formula = formula + constant * formal.ONES
    for n in range(last - 1, -1, -1):
        above = true[Index(n + 1)] if n + 1 < last else entry(formula, Index(last))
        true[Index(n)] = above + entry(x, Index(n))
    return corrected(formula, true, true.__getitem__)


def tails(x: Sparse) -> Sparse:
    """Entry m becomes the sum of the entries n >= m."""
    return substitute(x, (SLOT,), _tails)


def _prefixed(number: int) -> Letters | None:
    """For a term with a canonical weight, the word of its sum."""
    value = SLOTS[number]
    if isinstance(value, Point) or BASICS[value.basic].power >= 0 or BASICS[value.basic].displacement:
        return None
    return (value.basic, *value.word)


@SPIN_CACHES.cache
def _regular_sum(number: int) -> Sparse | None:
    """The sum over the indices below j, if no pole is met and so the formal one serves."""
    if _special_index(number) is not None or isinstance(SLOTS[number], Point):
        return None
    formula = formal.antidifference(slot(SLOTS[number]))
    return None if special_indices(formula) else formula - entry(formula, top(1)) * formal.ONES


@SPIN_CACHES.cache
def _past_the_end(number: int) -> Sparse | None:
    """A term at j = S + 1, where |W>_j is <W>, unless that is its pole."""
    basic, word = formal.term_of(number)
    return basic_at(basic, 1, 1) * slot(Point(None, word)) or None


@SPIN_CACHES.cache
def _strict_sum(number: int) -> Sparse:
    if word := _prefixed(number):
        return slot(KetTerm(0, word))
    if (formula := _regular_sum(number)) is not None:
        return formula
    return displace(_tails(number), 1)


def strict_sum(x: Sparse) -> Sparse:
    """The sum over the indices below j. A long polynomial of fixed degree is summed from its top down."""
    if len(x.numbers(SLOT)) <= _FEW or has_formula(x):
        return substitute(x, (SLOT,), _strict_sum)
    entries = explicit_entries(x)
    degrees = range(max(index.offset for index in entries), 0, -1)
    sums = accumulate(entries.get(Index(n), RING.zero) for n in degrees)
    return RING.sum([placed(total, Index(n - 1)) for n, total in zip(degrees, sums)])


@SPIN_CACHES.cache
def _total(number: int) -> Sparse:
    if word := _prefixed(number):
        return slot(Point(None, word))
    formula = _regular_sum(number)
    if formula is not None and all(map(_past_the_end, formula.numbers(SLOT))):
        return substitute(formula, (SLOT,), _past_the_end)
    return entry(_tails(number), Index(0))


def total(x: Sparse) -> Sparse:
    """The sum of all entries."""
    return substitute(x, (SLOT,), _total)


def has_formula(x: Sparse) -> bool:
    """Whether the sequence reaches up to the symbolic spin, unlike a polynomial of fixed degree."""
    values = (SLOTS[number] for number in x.numbers(SLOT))
    return any(isinstance(v, KetTerm) or (v.place is not None and v.place.from_spin) for v in values)
