"""Constants and sequences as plain lists, which mean the same in every process.

A list of tables comes first, then one row for each term: its places in the tables and its coefficient.
"""

from typing import TypeAlias

from qscalg._kernels.gmp import mpq
from qscalg._kernels.sparse import Sparse
from qscalg._support.plain_data import Json, integer_in, items_in, list_in, rational_in, require, text_in
from qscalg.rings.letters import Basic
from qscalg.rings.space import Index
from qscalg.rings.spin.constants import from_terms
from qscalg.rings.spin.names import BASICS, SLOTS, UNITS, WORDS, KetTerm, Letters, Point, Unit
from qscalg.rings.zeta.value import monomial_from_key, monomial_key

Stored: TypeAlias = dict[str, Json]

_FIELDS = ("slots", "words", "fractions", "units")


def _basic_data(number: int) -> Json:
    power, slope, offset, alternating = BASICS[number]
    return f"{power} {slope} {offset} {'-' if alternating else '+'}"


def _slot_data(number: int) -> Json:
    value = SLOTS[number]
    if isinstance(value, KetTerm):
        return [_basic_data(basic) for basic in (value.basic, *value.word)]
    return None if value.place is None else {"S" if value.place.from_spin else "n": value.place.offset}


def _unit_data(number: int) -> Json:
    return [monomial_key(UNITS[number].zetas), int(UNITS[number].imaginary)]


def encode(x: Sparse) -> Stored:
    writers = (_slot_data, lambda number: [_basic_data(b) for b in WORDS[number]], _basic_data, _unit_data)
    tables = [
        sorted(((n, write(n)) for n in x.numbers(field)), key=lambda row: str(row[1]))
        for field, write in enumerate(writers)
    ]
    places = [{number: place for place, (number, _) in enumerate(table)} for table in tables]
    rows = sorted(([place[n] for place, n in zip(places, key)], c) for key, c in x.terms())
    stored: Stored = {name: [data for _, data in table] for name, table in zip(_FIELDS, tables)}
    return stored | {"terms": [[*key, str(c)] for key, c in rows]}


def _basic(data: Json) -> Basic:
    parts = text_in(data).split()
    require(len(parts) == 4 and parts[3] in "+-", data, "a weight")
    power, slope, offset = (rational_in(part) for part in parts[:3])
    whole = power.denominator == slope.denominator == 1 and abs(power) <= 1000
    require(whole and (power < 0 or not (slope or offset)), data, "a weight")
    return Basic(int(power), int(slope), offset, parts[3] == "-")


def _word(data: list[Json], of_spin: bool = False) -> Letters:
    basics = list(map(_basic, data))
    require(
        all(b.power < 0 and not b.displacement and not (of_spin and b.slope) for b in basics), data, "a word"
    )
    return tuple(map(BASICS.number, basics))


def _slot(data: Json) -> int:
    if isinstance(data, dict):
        require(list(data) in (["S"], ["n"]), data, "an index")
        return SLOTS.number(
            Point(Index(integer_in(next(iter(data.values())), least=0 if "n" in data else None), "S" in data))
        )
    if data is None:
        return 0
    require(bool(list_in(data)), data, "a Q-sum")
    first, *rest = list_in(data)
    return SLOTS.number(KetTerm(BASICS.number(_basic(first)), _word(rest)))


def _fraction(data: Json) -> int:
    basic = _basic(data)
    require(not basic.slope and not basic.alternating, data, "a function of S")
    return BASICS.number(basic)


def _unit(data: Json) -> int:
    key, imaginary = list_in(data, 2)
    return UNITS.number(Unit(monomial_from_key(text_in(key)), bool(integer_in(imaginary, 0, 1))))


def decode(stored: Json) -> Sparse:
    readers = (_slot, lambda data: WORDS.number(_word(list_in(data), of_spin=True)), _fraction, _unit)
    *lists, rows = map(list_in, items_in(stored, *_FIELDS, "terms"))
    tables = [list(map(read, table)) for read, table in zip(readers, lists)]
    terms: list[tuple[tuple[int, int, int, int], mpq]] = []
    for row in rows:
        *places, value = list_in(row, 5)
        a, b, c, d = (table[integer_in(place, 0, len(table) - 1)] for table, place in zip(tables, places))
        terms.append(((a, b, c, d), rational_in(value)))
    return from_terms(terms)
