"""Formulas and their sums as JSON data. The stored results and the exchange format share it."""

from collections.abc import Sequence
from typing import TypeVar

from attrs import asdict

from qscalg._kernels.gmp import mpq
from qscalg._support.plain_data import (
    Json,
    integer_in,
    items_in,
    list_in,
    mapping_in,
    rational_in,
    require,
    text_in,
)
from qscalg.formula.families import family_of
from qscalg.formula.result import Confirmation
from qscalg.rings.zeta.value import monomial_from_key, monomial_key
from qscalg.sums.combinations import (
    MAX_INDEX,
    AnySums,
    BinomialSums,
    HarmonicSums,
    MixedSums,
    OmegaSums,
    Parts,
    basis_of,
    sums_of,
)

T = TypeVar("T", HarmonicSums, BinomialSums, OmegaSums, MixedSums)

_MAX_LOOPS = 100


def sums_data(sums: AnySums) -> list[dict[str, Json]]:
    return [
        {"zeta": monomial_key(monomial), "sums": [list(word)] if word else [], "coefficient": str(mpq(c))}
        for monomial, word, c in sums.terms
    ]


def _parts_in(kind: type[AnySums], terms: list[Json]) -> Parts:
    parts: Parts = {}
    for term in terms:
        zeta, sums, coefficient = items_in(term, "zeta", "sums", "coefficient")
        require(len(list_in(sums)) <= 1, sums, "at most one sum in a term")
        least = 1 if kind is BinomialSums else -MAX_INDEX
        word = tuple(integer_in(index, least, MAX_INDEX) for each in list_in(sums) for index in list_in(each))
        words, value = parts.setdefault(monomial_from_key(text_in(zeta)), {}), rational_in(coefficient)
        require(0 not in word and word not in words and bool(value), term, "a new term, with no zero in it")
        words[word] = value
    return parts


def sums_from(kind: type[T], terms: list[Json]) -> T:
    return sums_of(kind, _parts_in(kind, terms))


def formula_data(orders: Sequence[AnySums], twist: int, confirmation: Confirmation) -> dict[str, Json]:
    terms = [{"loop": loop, **term} for loop, order in enumerate(orders, 1) for term in sums_data(order)]
    sums: dict[str, Json] = {"basis": basis_of(orders[0]).name, "argument": family_of(twist).argument}
    return {
        "twist": twist,
        "loops": len(orders),
        **sums,
        "confirmation": asdict(confirmation),
        "terms": terms,
    }


def formula_from(kind: type[T], data: Json) -> tuple[tuple[T, ...], Confirmation]:
    orders, confirmation = parts_from(kind, data, _MAX_LOOPS)
    return tuple(sums_of(kind, order) for order in orders), confirmation


def parts_from(kind: type[AnySums], data: Json, loops: int) -> tuple[list[Parts], Confirmation]:
    """The orders up to ``loops``, and the record of their confirmation."""
    count, terms, record = items_in(data, "loops", "terms", "confirmation")
    orders: list[list[Json]] = [[] for _ in range(integer_in(count, 1, _MAX_LOOPS))]
    for term in list_in(terms):
        orders[integer_in(items_in(term, "loop")[0], 1, len(orders)) - 1].append(term)
    method, largest, prime = items_in(record, "method", "largest_fit_spin", "spare_prime")
    require(method in ("fit", "algebraic", "read"), method, "the method 'fit', 'algebraic' or 'read'")
    lists = items_in(record, "exact_spins", "fit_primes", "spare_spins")
    exact, primes, spare = (tuple(map(integer_in, list_in(each))) for each in lists)
    confirmation = Confirmation(
        "fit" if method == "fit" else "read" if method == "read" else "algebraic",
        exact,
        primes,
        integer_in(largest),
        spare,
        integer_in(prime),
        integer_in(mapping_in(record).get("stored_loops", 0), 0),
    )
    return [_parts_in(kind, order) for order in orders[:loops]], confirmation
