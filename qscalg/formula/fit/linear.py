"""The linear system that identifies a function among sums of one weight, modulo a prime."""

from collections.abc import Iterator
from functools import reduce
from itertools import islice, pairwise

from flint import nmod_mat

from qscalg.formula.families import Candidate, Family
from qscalg.formula.fit.residual import at_even_spins, sums_space
from qscalg.runs.run import Run
from qscalg.sums.values import AtIntegers, SumValues

# FLINT works on blocks of this size. That keeps one copy of the matrix in memory, and returns to Python,
# for Ctrl-C and progress, every few seconds.
_BLOCK = 2048


def _columns(family: Family, prime: int, basis: list[Candidate]) -> Iterator[tuple[Candidate, list[int]]]:
    """Each with its values at S = 2 * count, ..., 4, 2."""
    space = sums_space(family, prime, 2 * len(basis))
    sums = SumValues(AtIntegers(space), family.basis)
    for front in dict.fromkeys(each.front for each in basis):
        factors = [values for _, values in sums.each((index,) for index in front)]
        for word, values in sums.each(each.word for each in basis if each.front == front):
            yield (
                Candidate(word, front),
                at_even_spins(family, space, reduce(space.batch.times, factors, values)),
            )


def _bounds(count: int) -> list[tuple[int, int]]:
    blocks = -(-count // _BLOCK)
    return list(pairwise(count * k // blocks for k in range(blocks + 1)))


def _matrix(
    family: Family, prime: int, basis: list[Candidate], run: Run
) -> tuple[list[Candidate], list[list[nmod_mat]]]:
    """The words, and their values in blocks by spin and word."""
    columns, bounds = _columns(family, prime, basis), _bounds(len(basis))
    stage = f"sums of weight {sum(basis[0].word)}"
    words: list[Candidate] = []
    blocks: list[list[nmod_mat]] = [[] for _ in bounds]
    for first, last in bounds:
        entries: list[list[int]] = [[] for _ in bounds]
        for word, column in islice(columns, last - first):
            run.progress(stage, len(words), len(basis))
            words.append(word)
            for (start, stop), part in zip(bounds, entries):
                part += column[start:stop]
        for (start, stop), row in zip(bounds, blocks):
            row.append(nmod_mat(last - first, stop - start, entries.pop(0), prime).transpose())
    run.progress(stage, len(words), len(basis))
    return words, blocks


def _eliminate(rows: list[list[nmod_mat]], stage: str, run: Run) -> list[nmod_mat]:
    """Gaussian elimination on blocks. Each row ends with its part of the right-hand side."""
    count = len(rows)
    total, done = sum(k * k for k in range(1, count + 1)), 0
    for k in range(count):
        inverse = rows[k][0].inv()
        pivot = rows[k] = [inverse * block for block in rows[k][1:]]
        for row in rows[k + 1 :]:
            factor = row.pop(0)
            for j, block in enumerate(pivot):
                run.progress(stage, done := done + 1, total)
                row[j] -= factor * block
    solution: list[nmod_mat] = []
    for *blocks, value in reversed(rows):
        for block, known in zip(blocks, solution):
            value -= block * known
        solution.insert(0, value)
    return solution


def solve(
    family: Family, prime: int, basis: list[Candidate], values: list[int], run: Run
) -> dict[Candidate, int]:
    """The coefficients that give these values at S = 2, 4, ..., one spin for each sum.

    :raises ZeroDivisionError: if a pivot block is singular modulo this prime.
    """
    words, rows = _matrix(family, prime, basis, run)
    falling = values[: len(words)][::-1]
    for (start, stop), row in zip(_bounds(len(words)), rows):
        row.append(nmod_mat(stop - start, 1, falling[start:stop], prime))
    with run.threads():
        parts = _eliminate(rows, f"solving for {len(words)} unknowns", run)
    return dict(zip(words, (int(entry) for part in parts for entry in part.entries())))
