"""The formulas that ship with the package. To make them again:

qscalg formula --loops 8 --recompute --format json | xz -9 > qscalg/formula/stored.json.xz
qscalg formula --loops 8 --twist 3 --recompute --format json | xz -9 > qscalg/formula/stored_twist_3.json.xz
"""

import json
import lzma
from pathlib import Path
from typing import Literal, overload

from attrs import evolve

from qscalg.errors import QscalgError
from qscalg.formula.document import parts_from
from qscalg.formula.families import STORED_LOOPS, family_of
from qscalg.formula.result import Formula, OmegaFormula, formula_of


@overload
def stored_formula(loops: int, *, twist: Literal[2] = ...) -> Formula: ...
@overload
def stored_formula(loops: int, *, twist: int) -> Formula | OmegaFormula: ...
def stored_formula(loops: int, *, twist: int = 2) -> Formula | OmegaFormula:
    """The formula for all spins through up to eight loops, as :func:`reconstruct` found it.

    :param twist: 2, or 3 for the lowest states of that twist and even spin.

    >>> stored_formula(4).at(2)
    gamma(2) = 12 g^2
        - 48 g^4
        + 336 g^6
        + (-2496 + 576 z3 - 1440 z5) g^8
    """
    family = family_of(twist)
    loops = family.checked_loops(loops, stored=True)
    path = Path(__file__).with_name(family.stored)
    try:
        data = json.loads(lzma.decompress(path.read_bytes()))
    except (OSError, lzma.LZMAError) as error:
        raise QscalgError(f"cannot read {path}: {error}; reinstall qscalg") from error
    orders, confirmation = parts_from(family.sums, data, loops)
    return formula_of(family, orders, evolve(confirmation, stored_loops=STORED_LOOPS))
