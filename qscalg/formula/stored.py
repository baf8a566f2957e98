"""The formula that ships with the package. To make it again:

qscalg formula --loops 8 --recompute --format json | xz -9 > qscalg/formula/stored.json.xz
"""

import json
import lzma
from pathlib import Path

from attrs import evolve

from qscalg._support import arguments
from qscalg.errors import QscalgError
from qscalg.formula.document import formula_from
from qscalg.formula.result import Formula
from qscalg.sums.combinations import BinomialSums

STORED_LOOPS = 8


def stored_formula(loops: int) -> Formula:
    """The formula for all spins through up to eight loops, as :func:`reconstruct` found it.

    >>> stored_formula(4).at(2)
    gamma(2) = 12 g^2
        - 48 g^4
        + 336 g^6
        + (-2496 + 576 z3 - 1440 z5) g^8
    """
    loops = arguments.integer(loops, "the number of loops of the stored formula", 1, STORED_LOOPS)
    path = Path(__file__).with_suffix(".json.xz")
    try:
        data = json.loads(lzma.decompress(path.read_bytes()))
    except (OSError, lzma.LZMAError) as error:
        raise QscalgError(f"cannot read {path}: {error}; reinstall qscalg") from error
    reciprocal, confirmation = formula_from(BinomialSums, data, loops)
    return Formula(reciprocal, evolve(confirmation, stored_loops=STORED_LOOPS))
