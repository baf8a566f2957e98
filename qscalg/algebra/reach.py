"""The small spins at which a symbolic identity might fail, from how far its poles and entries reach."""

from __future__ import annotations

from collections.abc import Set

from qscalg.algebra.normal_form import Pieces
from qscalg.rings.letters import Basic
from qscalg.rings.spin.names import BASICS, FRACTION, SLOT, SLOTS, WORD, KetTerm

# The reductions move a pole or an explicit entry at most this far beyond where it starts or ends.
_MARGIN = 4


def _basics(data: Pieces) -> set[Basic]:
    values = (SLOTS[number] for _, x in data for number in x.numbers(SLOT))
    return {BASICS[n] for value in values if isinstance(value, KetTerm) for n in (value.basic, *value.word)}


def _harmless(parts: list[Pieces], uses_spin: bool) -> set[int]:
    """The slopes a for which a pole at j = a S + b, outside 1 .. S, meets no other pole at any spin."""
    poles = {basic for data in parts for basic in _basics(data) if basic.power < 0}
    slopes = {basic.slope for basic in poles} | ({2} if uses_spin else set())
    return {0, 1} if slopes <= {0, 1} else {0} if min(slopes) >= 0 else set()


def _reach(data: Pieces, harmless: Set[int] = frozenset()) -> tuple[bool, int]:
    """Whether S occurs, and how far poles and explicit entries lie from the two ends, in all."""
    top = low = pole = 0
    symbolic = False
    for _, x in data:
        symbolic |= bool((x.numbers(WORD) | x.numbers(FRACTION)) - {0})
        pole = max([pole, *(int(BASICS[number].offset) for number in x.numbers(FRACTION))])
        for value in (SLOTS[number] for number in x.numbers(SLOT)):
            if isinstance(value, KetTerm):
                symbolic, basic = True, BASICS[value.basic]
                distance = abs(basic.displacement)
                if basic.slope in harmless and (basic.offset > 0) == (basic.slope > 0):
                    distance = min(distance, _MARGIN)
                top, low = (top, max(low, distance)) if basic.slope > 0 else (max(top, distance), low)
            elif value.place is not None and value.place.from_spin:
                symbolic, top = True, max(top, abs(value.place.offset))
            elif value.place is not None:
                low = max(low, value.place.offset)
    return symbolic, max(top + low, pole)


def unsafe_spins(parts: list[Pieces], uses_spin: bool) -> range:
    """The even spins at which a symbolic identity between these might fail."""
    reaches = list(map(_reach, parts))
    if not uses_spin and not any(symbolic for symbolic, _ in reaches):
        return range(0)
    if max(distance for _, distance in reaches) > 2 * _MARGIN:
        harmless = _harmless(parts, uses_spin)
        reaches = [_reach(data, harmless) for data in parts]
    return range(0, sum(distance for _, distance in reaches) + _MARGIN + 1, 2)


def depends_on_spin(data: Pieces) -> bool:
    return _reach(data)[0]


def moving_poles(data: Pieces) -> set[int]:
    """The even spins at which a pole such as j = 2 S - 1 lies within 1 .. S."""
    basics = _basics(data)
    poles = {
        (b.slope, int(b.offset))
        for b in basics
        if b.power < 0 and b.slope not in (0, 1) and b.offset.denominator == 1
    }
    return {spin for a, b in poles for spin in range(2, abs(b) + 1, 2) if 1 <= a * spin + b <= spin}
