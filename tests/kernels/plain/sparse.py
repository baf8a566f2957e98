"""The twin of kernels/sparse.pyx, on dictionaries of gmpy2 rationals."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from functools import cache
from math import gcd, lcm
from weakref import WeakValueDictionary

from qscalg._kernels.gmp import mpq

Key = tuple[int, int, int, int]
ProductTable = Callable[[int, int], Iterable[tuple[int, mpq]]]


class Sparse:
    def __init__(self, algebra: Algebra, terms: list[tuple[Key, mpq]]) -> None:
        self._algebra, self._terms = algebra, terms

    def __len__(self) -> int:
        return len(self._terms)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sparse) and self._terms == other._terms

    def __hash__(self) -> int:
        return hash(tuple(self._terms))

    def __add__(self, other: Sparse) -> Sparse:
        return self._algebra.from_terms([*self._terms, *other._terms])

    def __sub__(self, other: Sparse) -> Sparse:
        return self + -other

    def __mul__(self, other: Sparse | int | mpq) -> Sparse:
        if isinstance(other, Sparse):
            return self._algebra.dot([self], [other])
        return self._algebra.from_terms((key, c * other) for key, c in self._terms)

    __rmul__ = __mul__

    def __truediv__(self, other: int | mpq) -> Sparse:
        return self * (mpq(1) / other)

    def __neg__(self) -> Sparse:
        return self * -1

    def terms(self) -> list[tuple[Key, mpq]]:
        return self._terms

    def numbers(self, field: int) -> set[int]:
        return {key[field] for key, _ in self._terms}


class Algebra:
    def __init__(self, tables: Sequence[ProductTable]) -> None:
        self._given = tables
        self._alive: WeakValueDictionary[int, Sparse] = WeakValueDictionary()
        self.forget_products()

    def forget_products(self) -> None:
        def remembered(table: ProductTable) -> ProductTable:
            return cache(lambda a, b: list(table(a, b)) if a and b else [(a + b, mpq(1))])

        self._tables = list(map(remembered, self._given))

    def footprint(self) -> int:
        return len(self._alive)

    def numbers_in_use(self) -> tuple[set[int], ...]:
        return tuple({n for x in self._alive.values() for n in x.numbers(field)} for field in range(4))

    def from_terms(self, terms: Iterable[tuple[Key, mpq]]) -> Sparse:
        total: dict[Key, mpq] = {}
        for key, value in terms:
            total[key] = total[key] + value if key in total else value
        result = Sparse(self, sorted(term for term in total.items() if term[1]))
        self._alive[id(result)] = result
        return result

    def _products(self, key: Sequence[int], value: mpq, y: Sparse) -> Iterator[tuple[Key, mpq]]:
        first, second, third = self._tables
        for other, factor in y.terms():
            if key[0] and other[0]:
                raise ValueError("two terms of sequences cannot be multiplied")
            for a, c in first(key[1], other[1]):
                for d, e in third(key[3], other[3]):
                    scale = value * factor * c * e
                    for b, f in second(key[2], other[2]):
                        yield (key[0] + other[0], a, b, d), scale * f

    def dot(self, xs: Iterable[Sparse], ys: Iterable[Sparse]) -> Sparse:
        pairs = zip(xs, ys, strict=True)
        return self.from_terms(
            term for x, y in pairs for key, c in x.terms() for term in self._products(key, c, y)
        )

    def substitute(self, x: Sparse, fields: tuple[int, ...], image: Callable[..., Sparse | None]) -> Sparse:
        terms: list[tuple[Key, mpq]] = []
        for key, value in x.terms():
            y = image(*(key[field] for field in fields))
            rest = [0 if field in fields else number for field, number in enumerate(key)]
            terms += [(key, value)] if y is None else self._products(rest, value, y)
        return self.from_terms(terms)

    def factor(
        self, x: Sparse, group: Callable[[int], Hashable]
    ) -> tuple[Sparse, list[Sparse], list[Sparse]]:
        parts: dict[tuple[Hashable, Key], list[tuple[Key, mpq]]] = {}
        for (number, a, b, c), value in x.terms():
            parts.setdefault((group(number), (0, a, b, c)), []).append(((number, 0, 0, 0), value))
        scalars, combinations = [], []
        for (own, key), terms in parts.items():
            if own is not None:
                content = mpq(gcd(*(c.numerator for _, c in terms)), lcm(*(c.denominator for _, c in terms)))
                content *= 1 if terms[0][1] > 0 else -1
                scalars.append(self.from_terms([(key, content)]))
                combinations.append(self.from_terms(terms) / content)
        return self.from_terms(term for term in x.terms() if group(term[0][0]) is None), scalars, combinations
