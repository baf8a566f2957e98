"""Constants and sequences as formulas, in the paper's weights and in ordinary harmonic sums."""

from collections.abc import Iterator
from math import prod

from qscalg._kernels.gmp import mpq
from qscalg._kernels.sparse import Sparse
from qscalg._support.notation import tree
from qscalg._support.notation.dialects import TEXT
from qscalg.rings.letters import Basic
from qscalg.rings.space import Index
from qscalg.rings.spin.constants import SPIN_CACHES, from_terms, plain_product, substitute
from qscalg.rings.spin.factored import Factored, factored, factored_notation
from qscalg.rings.spin.names import BASICS, SLOTS, UNITS, WORD, WORDS, KetTerm, Letters, Point, Unit
from qscalg.rings.words import Words, collect
from qscalg.rings.zeta.reduction import Monomial
from qscalg.rings.zeta.value import monomial_notation, monomial_order


def by_slot(x: Sparse) -> dict[KetTerm | Point, Sparse]:
    """The coefficient of each term of a sequence, in an order that does not depend on the process."""
    groups: dict[int, list[tuple[tuple[int, int, int, int], mpq]]] = {}
    for (number, word, fraction, unit), c in x.terms():
        groups.setdefault(number, []).append(((0, word, fraction, unit), c))
    return {SLOTS[number]: from_terms(groups[number]) for number in sorted(groups, key=_slot_order)}


def letters(word: Letters) -> tuple[Basic, ...]:
    return tuple(BASICS[letter] for letter in word)


def _slot_order(number: int) -> tuple[int, int, tuple[Basic, ...]]:
    value = SLOTS[number]
    if isinstance(value, KetTerm):
        return 1, len(value.word), letters((value.basic, *value.word))
    return (2, 0, ()) if value.place is None else (0 if value.place.from_spin else 2, -value.place.offset, ())


@SPIN_CACHES.cache
def _non_strict(word: Letters) -> dict[Letters, mpq]:
    """<word> in sums whose indices may be equal."""
    if len(word) < 2:
        return {word: mpq(1)}
    terms = [((word[0], *rest), c) for rest, c in _non_strict(word[1:]).items()]
    for letter, factor in plain_product(word[0], word[1]):
        terms += [(rest, -factor * c) for rest, c in _non_strict((letter, *word[2:])).items()]
    return collect(terms)


def non_strict(x: Sparse) -> Sparse:
    """The same constant, with each word now standing for a sum whose indices may be equal."""

    def image(number: int) -> Sparse:
        return from_terms(
            ((0, WORDS.number(word), 0, 0), c) for word, c in _non_strict(WORDS[number]).items()
        )

    return substitute(x, (WORD,), image)


@SPIN_CACHES.cache
def _strict(indices: tuple[int, ...]) -> dict[Letters, mpq]:
    """A harmonic sum in sums whose indices differ."""
    if not indices:
        return {(): mpq(1)}
    first = BASICS.number(Basic(-abs(indices[0]), alternating=indices[0] < 0))
    terms = [((first, *rest), c) for rest, c in _strict(indices[1:]).items()]
    for (_, *rest), c in terms[:] if indices[1:] else ():
        terms += [((letter, *rest[1:]), factor * c) for letter, factor in plain_product(first, rest[0])]
    return collect(terms)


def from_harmonic(parts: dict[Monomial, Words]) -> Sparse:
    """The constant that a combination of harmonic sums is."""
    return from_terms(
        collect(
            ((0, WORDS.number(word), 0, UNITS.number(Unit(monomial))), c * count)
            for monomial, words in parts.items()
            for indices, c in words.items()
            for word, count in _strict(indices).items()
        ).items()
    )


def harmonic_indices(word: Letters) -> tuple[int, ...] | None:
    indices = tuple(index for letter in letters(word) if (index := letter.harmonic_index))
    return indices if len(indices) == len(word) else None


def _sum_notation(word: Letters) -> tree.Node:
    if (indices := harmonic_indices(word)) is not None:
        return tree.Call("harmonic", indices) if word else tree.number(1)
    triples, scale = [], 1
    for power, _, offset, alternating in letters(word):
        triples += [int(offset.denominator), -int(offset.numerator), power if alternating else -power]
        scale *= offset.denominator**-power
    return tree.multiply(tree.number(scale), tree.Call("cyclotomic", tuple(triples)))


def basic_notation(basic: Basic, variable: tree.Node = tree.INDEX) -> tree.Node:
    """With integer coefficients, and as S + 1 - j rather than j - S - 1."""
    scale = int(basic.offset.denominator) * (-1 if basic.slope > 0 else 1)
    spin = [(-scale * basic.slope, tree.SPIN)]
    form = tree.add([tree.linear(*spin, constant=int(-scale * basic.offset)), tree.linear((scale, variable))])
    if scale > 0:
        form = tree.linear((scale, variable), *spin, constant=int(-scale * basic.offset))
    sign = [tree.Call("sign", (), (variable,))] if basic.alternating else []
    return tree.multiply(tree.number(mpq(scale) ** -basic.power), *sign, tree.power(form, basic.power))


def constant_notation(x: Sparse) -> tree.Node:
    """Each rational function is factored, and what they all share stands in front."""
    groups: dict[tuple[int, int], list[tuple[Basic, mpq]]] = {}
    for (_, word, fraction, unit), c in non_strict(x).terms():
        groups.setdefault((unit, word), []).append((BASICS[fraction], c))

    def order(key: tuple[int, int]) -> tuple[object, ...]:
        unit, word = UNITS[key[0]], WORDS[key[1]]
        return unit.imaginary, monomial_order(unit.zetas), len(word), letters(word)

    terms: list[tuple[Factored, tree.Node]] = []
    for unit, word in sorted(groups, key=order):
        imaginary = tree.power(tree.Call("i"), UNITS[unit].imaginary)
        rest = tree.multiply(imaginary, monomial_notation(UNITS[unit].zetas), _sum_notation(WORDS[word]))
        fractions = tuple(sorted(groups[unit, word], key=lambda term: (-term[0].power, term[0])))
        terms += [(function, rest) for function in factored(fractions)]
    return factored_notation(terms)


def _weight_notation(basic: Basic) -> tuple[mpq, tree.Node]:
    """A number, and the rest. A pole within 1 .. S is shown to be left out."""
    scale, factors = tree.factors_of(basic_notation(basic))
    node = tree.multiply(*factors)
    if (pole := basic.pole) is None:
        return scale, node
    return scale, tree.Call("except", (), (index_notation(Index(-pole.offset, not pole.from_spin)), node))


def index_notation(index: Index) -> tree.Node:
    return tree.linear((index.from_spin, tree.SPIN), constant=index.offset)


def _sum_over(head: str, word: Letters, coefficient: Sparse) -> tuple[tree.Node, tree.Node]:
    """A coefficient and a sum over weights, whose numerical factors go into the coefficient."""
    weights = list(map(_weight_notation, letters(word)))
    call = tree.Call(head, (), tuple(node for _, node in weights))
    scale = prod((c for c, _ in weights), start=mpq(1))
    return constant_notation(scale * coefficient), call if word else tree.number(1)


def q_sum_terms(x: Sparse) -> Iterator[tree.Node]:
    """The terms of the sum of x_n Q_n."""
    for value, coefficient in by_slot(x).items():
        if isinstance(value, Point):
            assert value.place is not None
            polynomial = tree.Call("Q", (), (index_notation(value.place),))
            yield tree.multiply(constant_notation(coefficient), polynomial)
        else:
            yield tree.multiply(*_sum_over("Qsum", (value.basic, *value.word), coefficient))


def sequence_notation(x: Sparse, skips_poles: bool = False) -> tree.Node:
    """The sequence as a function of j."""
    terms = []
    for value, coefficient in by_slot(x).items():
        if isinstance(value, Point):
            assert value.place is not None
            j = index_notation(Index(-value.place.offset, not value.place.from_spin))
            terms.append(tree.multiply(constant_notation(coefficient), tree.Call("delta", (), (j,))))
        else:
            basic = BASICS[value.basic]
            scale, weight = _weight_notation(basic) if skips_poles else (mpq(1), basic_notation(basic))
            factor, nested = _sum_over("ket", value.word, scale * coefficient)
            terms.append(tree.multiply(factor, weight, nested))
    return tree.add(terms)


def index_text(index: Index) -> str:
    return TEXT.write(index_notation(index))
