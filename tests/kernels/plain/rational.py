"""The twin of kernels/rational.pyx, as loops over gmpy2 rationals."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import accumulate

from qscalg._kernels.gmp import mpq


class Vector:
    def __init__(self, values: Iterable[mpq] = ()) -> None:
        self._values = list(values)

    def __len__(self) -> int:
        return len(self._values)

    def is_zero(self) -> bool:
        return not any(self._values)

    def entry(self, index: int) -> mpq:
        return self._values[index] if 0 <= index < len(self) else mpq(0)

    def entries(self) -> list[mpq]:
        return list(self._values)

    def residues(self, modulus: int) -> list[int]:
        return [int(x.numerator * pow(x.denominator, -1, modulus) % modulus) for x in self._values]

    def window(self, start: int, size: int) -> Vector:
        return Vector(self.entry(start + i) for i in range(size))

    def times(self, weights: Vector) -> Vector:
        return Vector(x * y for x, y in zip(self._values, weights._values))

    def inner(self, other: Vector) -> mpq:
        return sum(self.times(other)._values, mpq(0))

    def tails(self) -> Vector:
        return Vector(list(accumulate(reversed(self._values)))[::-1])

    def reduced(self) -> Vector:
        return self.window(0, max((i + 1 for i, x in enumerate(self._values) if x), default=0))


def combine(scalars: Iterable[mpq], vectors: Iterable[Vector]) -> Vector:
    total: list[mpq] = []
    for scalar, vector in zip(scalars, vectors, strict=True):
        if scalar:
            total += [mpq(0)] * (len(vector) - len(total))
            total[: len(vector)] = [y + scalar * x for x, y in zip(vector.entries(), total)]
    return Vector(total)


def dot(xs: Iterable[mpq], ys: Iterable[mpq]) -> mpq:
    return sum((x * y for x, y in zip(xs, ys, strict=True)), mpq(0))


def nested_sums(words: Sequence[Sequence[int]], letters: list[Vector], strict: bool) -> list[mpq]:
    levels = [[mpq(1)] * (len(letters[0]) + 1 if letters else 1)]
    results = {}
    previous: tuple[int, ...] = ()
    for path in sorted({tuple(word)[::-1] for word in words}):
        shared = 0
        while shared < min(len(path), len(previous)) and path[shared] == previous[shared]:
            shared += 1
        del levels[shared + 1 :]
        for position in path[shared:]:
            inner = levels[-1] if strict else levels[-1][1:]
            terms = (x * y for x, y in zip(letters[position].entries(), inner))
            levels.append(list(accumulate(terms, initial=mpq(0))))
        results[path[::-1]] = levels[-1][-1]
        previous = path
    return [results[tuple(word)] for word in words]
