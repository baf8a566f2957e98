"""The linear system that identifies a function among sums of one weight, modulo a prime."""

from itertools import islice

from flint import nmod_mat

from qscalg._support.progress import Progress
from qscalg.formula.families import Family
from qscalg.formula.fit.residual import at_even_spins, sums_space
from qscalg.rings import balls
from qscalg.rings.words import Indices
from qscalg.sums.values import AtIntegers, SumValues

# FLINT works on blocks of this size. That keeps one copy of the matrix in memory, and returns to Python,
# for Ctrl-C and progress, every few seconds.
_BLOCK = 2048


def _matrix(
    family: Family, prime: int, basis: list[Indices], progress: Progress
) -> tuple[list[Indices], list[list[nmod_mat]]]:
    """The words, and their values at S = 2 * count, ..., 4, 2 in blocks by spin and word."""
    count = len(basis)  # a power of two
    size = min(count, _BLOCK)
    space = sums_space(family, prime, 2 * count)
    sums = SumValues(AtIntegers(space), family.basis).each(basis)
    words: list[Indices] = []
    blocks: list[list[nmod_mat]] = [[] for _ in range(count // size)]
    while len(words) < count:
        entries: list[list[int]] = [[] for _ in blocks]
        for word, values in islice(sums, size):
            progress(f"sums of weight {sum(word)}", len(words), count)
            words.append(word)
            column = at_even_spins(family, space, values)
            for place, part in enumerate(entries):
                part += column[place * size : (place + 1) * size]
        for row in blocks:
            row.append(nmod_mat(size, size, entries.pop(0), prime).transpose())
    return words, blocks


def _eliminate(rows: list[list[nmod_mat]], stage: str, progress: Progress) -> list[nmod_mat]:
    """Gaussian elimination on blocks. Each row ends with its part of the right-hand side."""
    count = len(rows)
    total, done = sum(k * k for k in range(1, count + 1)), 0
    for k in range(count):
        inverse = rows[k][0].inv()
        pivot = rows[k] = [inverse * block for block in rows[k][1:]]
        for row in rows[k + 1 :]:
            factor = row.pop(0)
            for j, block in enumerate(pivot):
                progress(stage, done := done + 1, total)
                row[j] -= factor * block
    solution: list[nmod_mat] = []
    for *blocks, value in reversed(rows):
        for block, known in zip(blocks, solution):
            value -= block * known
        solution.insert(0, value)
    return solution


def solve(
    family: Family, prime: int, basis: list[Indices], values: list[int], threads: int, progress: Progress
) -> dict[Indices, int]:
    """The coefficients that give these values at S = 2, 4, ..., one spin for each sum.

    :raises ZeroDivisionError: if a pivot block is singular modulo this prime.
    """
    words, rows = _matrix(family, prime, basis, progress)
    size, falling = rows[0][0].nrows(), values[: len(words)][::-1]
    for place, row in enumerate(rows):
        row.append(nmod_mat(size, 1, falling[place * size : (place + 1) * size], prime))
    with balls.threads(threads):
        parts = _eliminate(rows, f"solving for {len(words)} unknowns", progress)
    return dict(zip(words, (int(entry) for part in parts for entry in part.entries())))
