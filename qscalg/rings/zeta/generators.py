"""The search for the generators of the zeta values. Stored results depend on its choices. To list them again:

python -m qscalg.rings.zeta.generators > generators.new && mv generators.new qscalg/rings/zeta/generators.json
"""

import json
from collections.abc import Iterator

from flint import nmod_mat

from qscalg._kernels.rational import Vector
from qscalg._support.computation import computation
from qscalg.rings.words import Indices, compositions
from qscalg.rings.zeta.reduction import MAX_WEIGHT, basis, derivatives, lowerings, products

# Where the literature has settled on generators, they are tried first. This is a convention only:
# like any other candidate, one is accepted if it is independent of those before it.
_CUSTOMARY = ((3, 5, 3), (5, 3, 5), (3, 7, 3), (5, 7, 3), (3, 9, 3))
_PRIME = (1 << 61) - 1


def _odd_words(weight: int, depth: int) -> Iterator[Indices]:
    for parts in compositions((weight - depth) // 2):
        if len(parts) == depth:
            yield tuple(2 * part + 1 for part in parts)


def _candidates(weight: int) -> Iterator[Indices]:
    """Words with odd indices, by depth; each depth is followed by its words with two ones split off."""
    yield from (word for word in _CUSTOMARY if sum(word) == weight)
    for depth in range(2 + weight % 2, weight // 3 + 1, 2):
        words = sorted(_odd_words(weight, depth), reverse=True)
        yield from words
        yield from ((a - 1, b - 1, *rest, 1, 1) for a, b, *rest in reversed(words) if a >= b >= 5)
    yield from (word for word in compositions(weight) if word[0] > 1)


@computation()
def search(weight: int) -> list[Indices]:
    """Those of two or more indices, given the lower weights. Rank modulo a prime proves independence."""
    rows = [Vector(derivatives(monomial)).residues(_PRIME) for monomial in products(weight)]
    found, candidates = [], _candidates(weight)
    while len(rows) < sum(len(basis(weight - r)) for r in lowerings(weight)):
        candidate = next(candidates)
        row = Vector(derivatives((candidate,))).residues(_PRIME)
        if nmod_mat([*rows, row], _PRIME).rank() > len(rows):
            rows.append(row)
            found.append(candidate)
    return found


if __name__ == "__main__":
    print(json.dumps({weight: search(weight) for weight in range(8, MAX_WEIGHT + 1)}))
