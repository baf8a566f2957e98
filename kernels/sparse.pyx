"""Sparse rational combinations of products of numbered factors: the loop that reduces Q^{n}-sums.

A key is four numbers. Field 0 names a term of a sequence, and fields 1 to 3 name the factors of its
coefficient, each with a multiplication table. The number 0 stands for the factor 1.
"""

cimport cython
from libc.stdint cimport uint32_t, uint64_t
from libc.stdlib cimport qsort

include "borrowed_gmp.pxi"

cdef enum:
    FIELDS = 4
    OVERHEAD = 8  # a combination with no terms takes about the memory of so many

# Marks a field that holds the number of a product which is still to be expanded.
cdef uint32_t PENDING = 1U << 31

cdef struct Key:
    uint32_t field[FIELDS]

cdef struct Entry:
    Key key
    Py_ssize_t place


cdef inline bint same(const Key *a, const Key *b) noexcept:
    return (a.field[0] == b.field[0] and a.field[1] == b.field[1]
            and a.field[2] == b.field[2] and a.field[3] == b.field[3])


cdef inline uint64_t scatter(const Key *key) noexcept:
    cdef uint64_t h = (<uint64_t>key.field[0] << 32 | key.field[1]) * 0x9E3779B97F4A7C15ULL
    h = (h ^ h >> 29 ^ (<uint64_t>key.field[2] << 32 | key.field[3])) * 0xBF58476D1CE4E5B9ULL
    return h >> 32


cdef int compare(const void *a, const void *b) noexcept nogil:
    cdef int i
    for i in range(FIELDS):
        if (<Entry *>a).key.field[i] != (<Entry *>b).key.field[i]:
            return -1 if (<Entry *>a).key.field[i] < (<Entry *>b).key.field[i] else 1
    return 0


cdef class Keys:
    """Numbers distinct keys in the order of their arrival."""

    cdef Entry *entries
    cdef uint32_t *buckets  # a place plus one, or zero
    cdef Py_ssize_t size, capacity

    def __dealloc__(self):
        PyMem_Free(self.entries)
        PyMem_Free(self.buckets)

    cdef inline uint32_t *bucket(self, const Key *key) noexcept:
        cdef uint64_t mask = 2 * self.capacity - 1, at = scatter(key) & mask
        while self.buckets[at] and not same(&self.entries[self.buckets[at] - 1].key, key):
            at = (at + 1) & mask
        return self.buckets + at

    cdef int grow(self) except -1:
        cdef Py_ssize_t i, capacity = 4 * self.capacity or 8
        cdef Entry *entries = <Entry *>PyMem_Realloc(self.entries, capacity * sizeof(Entry))
        if entries == NULL:
            raise MemoryError
        self.entries = entries
        cdef uint32_t *buckets = <uint32_t *>PyMem_Calloc(2 * capacity, sizeof(uint32_t))
        if buckets == NULL:
            raise MemoryError
        PyMem_Free(self.buckets)
        self.buckets, self.capacity = buckets, capacity
        for i in range(self.size):
            self.bucket(&entries[i].key)[0] = i + 1
        return 0

    cdef inline Py_ssize_t place(self, const Key *key) except -1:
        if self.size == self.capacity:
            self.grow()
        cdef uint32_t *bucket = self.bucket(key)
        if not bucket[0]:
            self.entries[self.size].key = key[0]
            self.entries[self.size].place = self.size
            self.size += 1
            bucket[0] = self.size
        return bucket[0] - 1


cdef class Total:
    """A sum in the making: integer numerators by key, over one denominator."""

    cdef Keys keys
    cdef Integers tops, scratch
    cdef Integer *bottom
    cdef Integer *factor
    cdef Integer *scaled

    def __cinit__(self):
        self.keys, self.tops, self.scratch = Keys.__new__(Keys), integers(0), integers(3)
        self.bottom, self.factor, self.scaled = self.scratch.at, self.scratch.at + 1, self.scratch.at + 2
        z_set_si(self.bottom, 1)

    cdef inline Integer *top(self, const Key *key) except NULL:
        cdef Py_ssize_t place = self.keys.place(key)
        if place == self.tops.size:
            self.tops.grow(2 * place + 4)
        return self.tops.at + place

    cdef Sparse finish(self, Algebra algebra):
        cdef Py_ssize_t i, size = 0
        cdef Entry *entries = self.keys.entries
        for i in range(self.keys.size):
            if not z_is_zero(self.tops.at + i):
                entries[size] = entries[i]
                size += 1
        if size:
            qsort(entries, size, sizeof(Entry), compare)
        cdef Sparse result = Sparse.__new__(Sparse)
        result.allocate(size)
        for i in range(size):
            result.keys[i] = entries[i].key
            z_swap(result.top + i, self.tops.at + entries[i].place)
        z_swap(result.bottom, self.bottom)
        cancel_content(result.top, size, result.bottom)
        if algebra is not None:
            result.join(algebra)
        return result


@cython.no_gc
cdef class Sparse:
    """An immutable combination, with its keys sorted and no zero coefficient."""

    cdef Key *keys
    cdef Integers storage
    cdef Integer *top
    cdef Integer *bottom
    cdef Py_ssize_t size
    cdef Algebra algebra
    cdef void *older  # its neighbours among the combinations of the algebra that are alive
    cdef void *newer

    def __dealloc__(self):
        if self.algebra is not None:
            self.algebra.held -= self.size + OVERHEAD
            if self.older != NULL:
                (<Sparse>self.older).newer = self.newer
            if self.newer != NULL:
                (<Sparse>self.newer).older = self.older
            else:
                self.algebra.newest = self.older
        PyMem_Free(self.keys)

    def __init__(self):
        raise TypeError("use Algebra.from_terms")

    cdef void join(self, Algebra algebra) noexcept:
        self.algebra, self.older = algebra, algebra.newest
        if self.older != NULL:
            (<Sparse>self.older).newer = <void *>self
        algebra.newest = <void *>self
        algebra.held += self.size + OVERHEAD

    cdef int allocate(self, Py_ssize_t size) except -1:
        self.keys = <Key *>PyMem_Calloc(size + 1, sizeof(Key))
        if self.keys == NULL:
            raise MemoryError
        self.storage = integers(size + 1)
        self.size, self.top, self.bottom = size, self.storage.at, self.storage.at + size
        return 0

    def __len__(self):
        return self.size

    def __eq__(self, other):
        if not isinstance(other, Sparse):
            return NotImplemented
        cdef Sparse that = other
        cdef Py_ssize_t i
        if self.size != that.size or z_cmp(self.bottom, that.bottom):
            return False
        for i in range(self.size):
            if not same(self.keys + i, that.keys + i) or z_cmp(self.top + i, that.top + i):
                return False
        return True

    def __hash__(self):
        cdef uint64_t h = z_fdiv_ui(self.bottom, 4294967291U)
        cdef Py_ssize_t i
        for i in range(self.size):
            h = h * 1000003 + scatter(self.keys + i) + z_fdiv_ui(self.top + i, 4294967291U)
        return h >> 2

    def __add__(self, Sparse other not None):
        return self.algebra.dot([self.algebra.number(1)] * 2, [self, other])

    def __sub__(self, Sparse other not None):
        return self.algebra.dot([self.algebra.number(1), self.algebra.number(-1)], [self, other])

    def __mul__(self, other):
        return self.algebra.dot([self], [other if isinstance(other, Sparse) else self.algebra.number(other)])

    def __rmul__(self, other):
        return self * other

    def __truediv__(self, other):
        return self * (gmpy2.mpq(1) / other)

    def __neg__(self):
        return self * -1

    def terms(self):
        return [(as_tuple(self.keys + i), quotient(self.top + i, self.bottom)) for i in range(self.size)]

    def numbers(self, int field):
        """The distinct numbers in one field."""
        if not 0 <= field < FIELDS:
            raise IndexError(f"field {field}")
        cdef Py_ssize_t i
        return {self.keys[i].field[field] for i in range(self.size)}


cdef inline tuple as_tuple(const Key *key):
    return key.field[0], key.field[1], key.field[2], key.field[3]


cdef Total added_up(terms):
    cdef list pairs = list(terms)
    cdef Total total = Total()
    cdef Key key
    cdef int i
    for _, value in pairs:
        include_factor(total.bottom, q_denominator(rational(value)))
    for numbers, value in pairs:
        for i in range(FIELDS):
            key.field[i] = numbers[i]
            if key.field[i] & PENDING:
                raise OverflowError(f"the key {numbers} is too large")
        z_divexact(total.factor, total.bottom, q_denominator(value))
        z_addmul(total.top(&key), total.factor, q_numerator(value))
    return total


cdef class Algebra:
    """Products of combinations. tables[f - 1](a, b) lists the terms (number, coefficient) of a times b."""

    cdef tuple tables
    cdef Keys pairs
    cdef list products  # by the place of (field, a, b) in pairs
    cdef void *newest
    cdef Py_ssize_t held, remembered

    def __cinit__(self, tables):
        self.tables = tuple(tables)
        self.forget_products()

    def forget_products(self):
        self.pairs, self.products, self.remembered = Keys.__new__(Keys), [], 0

    def footprint(self):
        """The memory of all combinations that are alive, and of the products remembered, in terms."""
        return self.held + self.remembered

    def numbers_in_use(self):
        """For each field, the numbers in any combination that is alive."""
        cdef Keys seen = Keys.__new__(Keys)
        cdef Key key
        cdef Py_ssize_t i
        cdef int field
        cdef void *at = self.newest
        while at != NULL:  # no Python object is made here, so none is collected meanwhile
            for i in range((<Sparse>at).size):
                for field in range(FIELDS):
                    key.field = [field, (<Sparse>at).keys[i].field[field], 0, 0]
                    seen.place(&key)
            at = (<Sparse>at).older
        found = tuple([set() for field in range(FIELDS)])
        for i in range(seen.size):
            found[seen.entries[i].key.field[0]].add(seen.entries[i].key.field[1])
        return found

    def from_terms(self, terms):
        """The sum of the pairs (key, coefficient)."""
        return added_up(terms).finish(self)

    cdef Sparse number(self, value):
        if isinstance(value, int):
            value = gmpy2.mpq(value)
        cdef Sparse result = Sparse.__new__(Sparse)
        result.allocate(not z_is_zero(q_numerator(rational(value))))
        z_set(result.top, q_numerator(value))
        z_set(result.bottom, q_denominator(value))
        return result

    cdef inline uint32_t multiply(self, int field, uint32_t a, uint32_t b) except? 0:
        if not a or not b:
            return a | b
        if field == 0:
            raise ValueError("two terms of sequences cannot be multiplied")
        cdef Key pair
        pair.field = [field, min(a, b), max(a, b), 0]
        cdef Py_ssize_t place = self.pairs.place(&pair)
        while len(self.products) <= place:
            self.products.append(None)
        return PENDING | place

    cdef Sparse product(self, uint32_t pending):
        cdef Py_ssize_t place = pending & ~PENDING
        cdef Key pair
        if self.products[place] is None:
            pair = self.pairs.entries[place].key
            terms = self.tables[pair.field[0] - 1](pair.field[1], pair.field[2])
            self.products[place] = added_up([((0, number, 0, 0), value) for number, value in terms]).finish(None)
            self.remembered += len(self.products[place]) + OVERHEAD
        return self.products[place]

    cdef int add(self, Total total, const Key *key, Sparse y) except -1:
        """Add total.scaled times the key times the numerators of y."""
        cdef Py_ssize_t i
        cdef int field
        cdef Key target
        for i in range(y.size):
            for field in range(FIELDS):
                target.field[field] = self.multiply(field, key.field[field], y.keys[i].field[field])
            z_addmul(total.top(&target), total.scaled, y.top + i)
        return PyErr_CheckSignals()

    cdef Total expand(self, Total total, int field):
        """Multiply out the pending products in one field. Equal ones have been added up by now."""
        cdef Py_ssize_t i, k
        cdef bint found = False
        cdef Key key
        cdef Sparse product
        cdef Total result = Total()
        for i in range(total.keys.size):
            if total.keys.entries[i].key.field[field] & PENDING:
                found = True
                include_factor(result.bottom, self.product(total.keys.entries[i].key.field[field]).bottom)
        if not found:
            return total
        for i in range(total.keys.size):
            key = total.keys.entries[i].key
            if z_is_zero(total.tops.at + i):
                continue
            if not key.field[field] & PENDING:
                z_addmul(result.top(&key), total.tops.at + i, result.bottom)
                continue
            PyErr_CheckSignals()
            product = self.product(key.field[field])
            z_divexact(result.scaled, result.bottom, product.bottom)
            z_mul(result.scaled, result.scaled, total.tops.at + i)
            for k in range(product.size):
                key.field[field] = product.keys[k].field[1]
                z_addmul(result.top(&key), result.scaled, product.top + k)
        z_mul(result.bottom, result.bottom, total.bottom)
        return result

    cdef Sparse finish(self, Total total):
        return self.expand(self.expand(self.expand(total, 3), 2), 1).finish(self)

    def dot(self, xs, ys):
        """The sum of the products x y."""
        cdef list pairs = [(<Sparse?>a, <Sparse?>b) for a, b in zip(xs, ys, strict=True) if len(a) and len(b)]
        cdef Total total = Total()
        cdef Sparse x, y
        cdef Py_ssize_t i
        for x, y in pairs:
            z_mul(total.factor, x.bottom, y.bottom)
            include_factor(total.bottom, total.factor)
        for x, y in pairs:
            z_mul(total.factor, x.bottom, y.bottom)
            z_divexact(total.factor, total.bottom, total.factor)
            for i in range(x.size):
                z_mul(total.scaled, total.factor, x.top + i)
                self.add(total, x.keys + i, y)
        return self.finish(total)

    def substitute(self, Sparse x not None, tuple fields, image):
        """Replace the factors in these fields by image(*their numbers); None keeps them as they are."""
        cdef Keys seen = Keys.__new__(Keys)
        cdef list images = []
        cdef Total total = Total()
        cdef Key mask, key
        cdef Sparse y
        cdef Py_ssize_t i
        cdef int field
        for field in range(FIELDS):
            mask.field[field] = ~0U if field in fields else 0
        for i in range(x.size):
            masked(&key, x.keys + i, &mask, 0)
            if seen.place(&key) == len(images):
                y = image(*[key.field[field] for field in range(FIELDS) if mask.field[field]])
                images.append(y)
                if y is not None:
                    include_factor(total.bottom, y.bottom)
        if all([each is None for each in images]):
            return x
        for i in range(x.size):
            masked(&key, x.keys + i, &mask, 0)
            y = images[seen.place(&key)]
            if y is None:
                z_addmul(total.top(x.keys + i), x.top + i, total.bottom)
                continue
            z_divexact(total.scaled, total.bottom, y.bottom)
            z_mul(total.scaled, total.scaled, x.top + i)
            masked(&key, x.keys + i, &mask, ~0U)
            self.add(total, &key, y)
        z_mul(total.bottom, total.bottom, x.bottom)
        return self.finish(total)


cdef inline void masked(Key *out, const Key *key, const Key *mask, uint32_t invert) noexcept:
    cdef int field
    for field in range(FIELDS):
        out.field[field] = key.field[field] & (mask.field[field] ^ invert)
