"""Sequences of residues modulo one prime, for many spins side by side."""

from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport uint32_t, uint64_t
from libc.stdlib cimport free, malloc
from libc.string cimport memcpy, memset

cdef extern from "lanes.h":
    ctypedef struct cell:
        pass
    ctypedef struct modulus:
        uint32_t prime
        uint32_t minus_inverse
    ctypedef struct term:
        const cell *scalar
        const cell *vector
    ctypedef struct loops:
        void (*accumulate)(modulus, cell *, const term *, size_t, size_t, size_t) noexcept nogil
        void (*horner)(modulus, cell *, const term *, const size_t *, size_t, size_t, const cell *,
                       const cell *, cell *) noexcept nogil
        void (*times)(modulus, cell *, const cell *, const cell *, size_t) noexcept nogil
        void (*tails)(modulus, cell *, const cell *, size_t) noexcept nogil
        uint64_t (*bare)(modulus, const cell *, size_t) noexcept nogil
    const loops *choose_loops(bint portable)
    enum: STRIP

cdef enum:
    WIDTH = 8
    # Blocks of this many entries come straight from the system, which charges a fault for every
    # page. Keeping a few of them for reuse avoids that.
    LARGE = 1024
    SPARE_BLOCKS = 16


cdef class Memory:
    """Bytes that live as long as this object; `at` is aligned for cells."""

    cdef char *raw
    cdef char *at

    def __dealloc__(self):
        free(self.raw)


cdef Memory memory(size_t size):
    cdef Memory made = Memory.__new__(Memory)
    made.raw = <char *>malloc(size + sizeof(cell))
    if made.raw == NULL:
        raise MemoryError
    made.at = made.raw + (-<size_t>made.raw) % sizeof(cell)
    return made


cdef class Block:
    """An immutable sequence with one residue for each spin. A scalar is a block of one entry."""

    cdef Memory storage
    cdef cell *cells  # one run of `size` cells for each group of eight spins
    cdef Py_ssize_t size, groups
    cdef list spare

    def __init__(self):
        raise TypeError("blocks are made by a Batch")

    def __dealloc__(self):
        if self.spare is not None and self.storage is not None and len(self.spare) < SPARE_BLOCKS:
            self.spare.append(self.storage)

    def __len__(self):
        return self.size

    cpdef bint is_zero(self):
        cdef uint32_t *words = <uint32_t *>self.cells
        cdef Py_ssize_t i
        for i in range(self.size * self.groups * WIDTH):
            if words[i]:
                return False
        return True

    cdef inline uint32_t *place(self, Py_ssize_t lane, Py_ssize_t index) noexcept:
        return <uint32_t *>(self.cells + lane // WIDTH * self.size + index) + lane % WIDTH


cdef class Batch:
    """Arithmetic modulo a prime below 2^28, with one lane for each spin."""

    cdef modulus m
    cdef uint64_t radix
    cdef const loops *run
    cdef Py_ssize_t groups
    cdef dict spare
    cdef readonly object prime
    cdef readonly tuple spins
    cdef readonly bint vectorised

    def __cinit__(self, prime, spins, bint portable=False):
        if not 2 < prime < 1 << 28 or prime % 2 == 0 or not len(spins):
            raise ValueError(f"a batch needs an odd prime below 2^28 and a spin, got {prime} and {spins}")
        self.prime, self.spins = prime, tuple(spins)
        self.m.prime = prime
        self.m.minus_inverse = -pow(prime, -1, 1 << 32) % (1 << 32)
        self.radix = (1 << 32) % prime
        self.run = choose_loops(portable)
        self.vectorised = self.run != choose_loops(True)
        self.groups = (len(spins) + WIDTH - 1) // WIDTH
        self.spare = {}

    cdef Block blank(self, Py_ssize_t size):
        if size < 0:
            raise ValueError(f"a block cannot have {size} entries")
        cdef Block made = Block.__new__(Block)
        made.size, made.groups = size, self.groups
        if size >= LARGE:
            made.spare = self.spare.setdefault(size, [])
        made.storage = made.spare.pop() if made.spare else memory(size * self.groups * sizeof(cell))
        made.cells = <cell *>made.storage.at
        return made

    cdef Block zeros(self, Py_ssize_t size):
        cdef Block made = self.blank(size)
        memset(made.cells, 0, size * self.groups * sizeof(cell))
        return made

    cdef inline Block own(self, object block, Py_ssize_t size):
        cdef Block checked = <Block?>block
        if checked.groups != self.groups or checked.size != size:
            raise ValueError(f"expected a block of {size} entries for {len(self.spins)} spins")
        return checked

    cdef inline uint32_t multiply(self, uint64_t a, uint64_t b) noexcept:
        cdef uint64_t product = a * b
        product = (product + <uint64_t>(<uint32_t>product * self.m.minus_inverse) * self.m.prime) >> 32
        return product - self.m.prime if product >= self.m.prime else product

    cdef inline uint32_t encode(self, object value) except? 0:
        return <uint64_t>(value % self.prime) * self.radix % self.m.prime

    def constant(self, values):
        """The sequence with these integer entries at every spin."""
        cdef Block result = self.blank(len(values))
        cdef Py_ssize_t index, lane
        cdef uint32_t residue
        for index in range(result.size):
            residue = self.encode(values[index])
            for lane in range(self.groups * WIDTH):
                result.place(lane, index)[0] = residue
        return result

    def profile(self, values, Py_ssize_t size, Py_ssize_t step, offsets):
        """The sequence whose entry n at the k-th spin is values[step * n + offsets[k]]."""
        cdef Block result = self.blank(size)
        cdef Py_ssize_t index, lane, offset, count = len(values)
        cdef Memory table = memory(count * sizeof(uint32_t))
        cdef uint32_t *encoded = <uint32_t *>table.at
        for index in range(count):
            encoded[index] = self.encode(values[index])
        for lane in range(self.groups * WIDTH):
            offset = offsets[min(lane, len(self.spins) - 1)]
            if size and not (0 <= offset < count and 0 <= step * (size - 1) + offset < count):
                raise IndexError("the profile reads past its values")
            for index in range(size):
                result.place(lane, index)[0] = encoded[step * index + offset]
        return result

    def unit(self, Py_ssize_t size, indices):
        """The sequence that is 1 at indices[k] for the k-th spin."""
        cdef Block result = self.zeros(size)
        cdef Py_ssize_t lane
        for lane in range(self.groups * WIDTH):
            result.place(lane, self.position(indices, lane, size))[0] = self.radix
        return result

    def pick(self, Block block not None, indices):
        """The scalar that is entry indices[k] at the k-th spin."""
        cdef Block result = self.blank(1)
        cdef Py_ssize_t lane
        self.own(block, block.size)
        for lane in range(self.groups * WIDTH):
            result.place(lane, 0)[0] = block.place(lane, self.position(indices, lane, block.size))[0]
        return result

    cdef Py_ssize_t position(self, indices, Py_ssize_t lane, Py_ssize_t size) except -1:
        cdef Py_ssize_t index = indices[min(lane, len(self.spins) - 1)]
        if not 0 <= index < size:
            raise IndexError(f"entry {index} of a block of {size}")
        return index

    def residues(self, Block block not None, Py_ssize_t lane, Py_ssize_t start=0, Py_ssize_t step=1):
        """Entries start, start + step, ... at one spin, as integers."""
        cdef Py_ssize_t index
        self.own(block, block.size)
        if not 0 <= lane < len(self.spins) or start < 0 or step < 1:
            raise IndexError(f"lane {lane}, start {start}, step {step}")
        return [self.multiply(block.place(lane, start + index * step)[0], 1)
                for index in range((block.size - start + step - 1) // step)]

    def window(self, Block block not None, Py_ssize_t start, Py_ssize_t size):
        """Entries start .. start + size - 1, which are zero outside the block."""
        cdef Block result = self.blank(size)
        cdef Py_ssize_t group, low = min(size, max(0, -start))
        cdef Py_ssize_t high = max(low, min(size, block.size - start))
        cdef cell *out
        self.own(block, block.size)
        for group in range(self.groups):
            out = result.cells + group * size
            memset(out, 0, low * sizeof(cell))
            memset(out + high, 0, (size - high) * sizeof(cell))
            if high > low:
                memcpy(out + low, block.cells + group * block.size + start + low, (high - low) * sizeof(cell))
        return result

    def times(self, Block a not None, b):
        """The product entry by entry."""
        cdef Block result = self.blank(a.size)
        self.run.times(self.m, result.cells, self.own(a, a.size).cells, self.own(b, a.size).cells,
                       a.size * self.groups)
        return result

    def tails(self, Block block not None):
        """Entry m is the sum of the entries n >= m."""
        cdef Py_ssize_t group, size = block.size
        cdef Block result = self.blank(size)
        self.own(block, size)
        for group in range(self.groups):
            self.run.tails(self.m, result.cells + group * size, block.cells + group * size, size)
        return result

    def recur(self, Block block not None, list bands):
        """The x with x[n] = block[n] + the sum over k >= 1 of bands[k - 1][n] * x[n + k]."""
        cdef Py_ssize_t group, n, k, lane, size = block.size, width = len(bands)
        cdef Block result = self.window(block, 0, size)
        cdef Memory scratch = memory(width * sizeof(cell *))
        cdef cell **factors = <cell **>scratch.at
        cdef uint32_t *x
        cdef uint32_t *factor
        cdef uint32_t total
        for k in range(width):
            factors[k] = self.own(bands[k], size).cells
        for group in range(self.groups):
            for n in range(size - 2, -1, -1):
                x = <uint32_t *>(result.cells + group * size + n)
                for k in range(min(width, size - 1 - n)):
                    factor = <uint32_t *>(factors[k] + group * size + n)
                    for lane in range(WIDTH):
                        total = x[lane] + self.multiply(factor[lane], x[(k + 1) * WIDTH + lane])
                        x[lane] = total - self.m.prime if total >= self.m.prime else total
        return result

    cdef Py_ssize_t collect(self, term *terms, list scalars, list blocks, Py_ssize_t size) except -1:
        """Point terms at the first group of each pair whose scalar is not zero, and count them."""
        cdef Py_ssize_t i, count = 0
        cdef Block scalar
        if len(scalars) != len(blocks):
            raise ValueError(f"{len(scalars)} scalars for {len(blocks)} blocks")
        for i in range(len(scalars)):
            scalar = self.own(scalars[i], 1)
            if not scalar.is_zero():
                terms[count].scalar = scalar.cells
                terms[count].vector = self.own(blocks[i], size).cells
                count += 1
        return count

    def combine(self, list scalars, list blocks, Py_ssize_t size=1):
        """The sum of scalar times block, for blocks of the given size."""
        cdef Memory scratch = memory(len(scalars) * sizeof(term))
        cdef term *terms = <term *>scratch.at
        cdef Py_ssize_t group, count = self.collect(terms, scalars, blocks, size)
        cdef Block result = self.zeros(size)
        for group in range(self.groups):
            self.run.accumulate(self.m, result.cells + group * size, terms, count, 0, size)
            next_group(terms, count, size)
        return result

    def horner(self, list levels, Block inner not None, Block outer not None):
        """Add each level's (scalars, blocks) in turn, with one nested sum between two levels.

        That sum takes c to outer[m] * sum_{i > m} inner[i] * sum_{n >= i} c[n]. Returns the last
        sequence, and the sum of the entries that went into each nested sum.
        """
        cdef Py_ssize_t group, level, total = 0, size = inner.size, depth = len(levels)
        cdef Memory scratch = memory(sum([len(pair[0]) for pair in levels]) * sizeof(term))
        cdef Memory sizes = memory(depth * sizeof(size_t)), carried = memory(2 * depth * sizeof(cell))
        cdef term *terms = <term *>scratch.at
        cdef size_t *counts = <size_t *>sizes.at
        cdef cell *sums = <cell *>carried.at
        cdef Block result = self.blank(size)
        cdef list remainders = [self.blank(1) for _ in range(depth - 1)]
        self.own(inner, size)
        self.own(outer, size)
        for level in range(depth):
            counts[level] = self.collect(terms + total, levels[level][0], levels[level][1], size)
            total += counts[level]
        for group in range(self.groups):
            PyErr_CheckSignals()
            memset(sums, 0, 2 * depth * sizeof(cell))
            with nogil:
                self.run.horner(self.m, result.cells + group * size, terms, counts, depth, size,
                                inner.cells + group * size, outer.cells + group * size, sums)
            for level in range(depth - 1):
                memcpy((<Block>remainders[level]).cells + group, sums + 2 * level, sizeof(cell))
            next_group(terms, total, size)
        return result, remainders

    def bare_loop(self, size_t repeats):
        """Run a plain loop of modular multiply-adds, to time others against; returns their number."""
        cdef Block data = self.constant(range(1, STRIP + 1))
        self.run.bare(self.m, data.cells, repeats)
        return repeats * STRIP * WIDTH


cdef inline void next_group(term *terms, Py_ssize_t count, Py_ssize_t size) noexcept:
    cdef Py_ssize_t i
    for i in range(count):
        terms[i].scalar += 1
        terms[i].vector += size
