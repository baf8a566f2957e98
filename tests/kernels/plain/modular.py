"""The twin of kernels/modular.pyx. A block is one list of residues for each spin."""

from collections.abc import Iterable, Sequence
from itertools import accumulate

Block = list[list[int]]


class Batch:
    def __init__(self, prime: int, spins: Sequence[int]) -> None:
        self.prime = prime
        self.spins = tuple(spins)

    def _reduced(self, lanes: Iterable[Iterable[int]]) -> Block:
        return [[x % self.prime for x in lane] for lane in lanes]

    def constant(self, values: Sequence[int]) -> Block:
        return self._reduced(values for _ in self.spins)

    def profile(self, values: Sequence[int], size: int, step: int, offsets: Sequence[int]) -> Block:
        return self._reduced([values[step * n + offset] for n in range(size)] for offset in offsets)

    def unit(self, size: int, indices: Sequence[int]) -> Block:
        return [[int(n == index) for n in range(size)] for index in indices]

    def pick(self, block: Block, indices: Sequence[int]) -> Block:
        return [[lane[index]] for lane, index in zip(block, indices)]

    def residues(self, block: Block, lane: int, start: int = 0, step: int = 1) -> list[int]:
        return block[lane][start::step]

    def window(self, block: Block, start: int, size: int) -> Block:
        return [[lane[n] if 0 <= n < len(lane) else 0 for n in range(start, start + size)] for lane in block]

    def times(self, a: Block, b: Block) -> Block:
        return self._reduced([x * y for x, y in zip(left, right)] for left, right in zip(a, b))

    def tails(self, block: Block) -> Block:
        return self._reduced(list(accumulate(reversed(lane)))[::-1] for lane in block)

    def recur(self, block: Block, bands: list[Block]) -> Block:
        result = [list(lane) for lane in block]
        for lane, x in enumerate(result):
            for n in range(len(x) - 1, -1, -1):
                x[n] = (x[n] + sum(band[lane][n] * y for band, y in zip(bands, x[n + 1 :]))) % self.prime
        return result

    def combine(self, scalars: list[Block], blocks: list[Block], size: int = 1) -> Block:
        return self._reduced(
            [sum(c[lane][0] * x[lane][n] for c, x in zip(scalars, blocks)) for n in range(size)]
            for lane in range(len(self.spins))
        )

    def horner(
        self, levels: list[tuple[list[Block], list[Block]]], inner: Block, outer: Block
    ) -> tuple[Block, list[Block]]:
        size = len(inner[0])
        total = self.combine(*levels[0], size)
        remainders = []
        for scalars, blocks in levels[1:]:
            tails = self.tails(total)
            remainders.append(self.window(tails, 0, 1))
            nested = self.times(outer, self.window(self.tails(self.times(inner, tails)), 1, size))
            total = self.combine([self.constant([1]), *scalars], [nested, *blocks], size)
        return total, remainders
