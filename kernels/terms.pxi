# Hash tables of terms, each a key of four numbers and an integer, for the kernel of sparse combinations.

cimport cython
from libc.stdint cimport int64_t, uint32_t, uint64_t

include "borrowed_gmp.pxi"

cdef extern from "small_integers.h":
    ctypedef int64_t Number
    ctypedef struct NumberView:
        pass
    const Number N_ONE
    Integer *n_view "(mpz_ptr)n_view"(NumberView *, Number)
    void n_clear(Number *)
    void n_from_z(Number *, Integer *)
    void n_set(Number *, Number)
    void n_mul(Number *, Number, Number)
    void n_addmul(Number *, Number, Number)
    void n_divexact(Number *, Number, Number)
    void n_gcd(Number *, Number, Number)
    void n_include_factor(Number *, Number)
    bint n_is_negative(Number)
    bint n_equal(Number, Number)
    uint64_t n_hash(Number)

cdef enum:
    FIELDS = 4

cdef struct Key:
    uint32_t field[FIELDS]

cdef struct Term:
    Key key
    Number top


cdef inline bint same(const Key *a, const Key *b) noexcept:
    return (a.field[0] == b.field[0] and a.field[1] == b.field[1]
            and a.field[2] == b.field[2] and a.field[3] == b.field[3])


cdef inline uint64_t scatter(const Key *key) noexcept:
    cdef uint64_t h = (<uint64_t>key.field[0] << 32 | key.field[1]) * 0x9E3779B97F4A7C15ULL
    h = (h ^ h >> 29 ^ (<uint64_t>key.field[2] << 32 | key.field[3])) * 0xBF58476D1CE4E5B9ULL
    return h >> 32


cdef void release(Term *terms, Py_ssize_t size) noexcept:
    cdef Py_ssize_t i
    for i in range(size):
        n_clear(&terms[i].top)
    PyMem_Free(terms)


cdef object fraction(Number top, Number bottom):
    cdef NumberView above, below
    return quotient(n_view(&above, top), n_view(&below, bottom))


@cython.final
@cython.freelist(16)
cdef class Total:
    """A sum in the making: integer numerators by key, in the order of their arrival, over one denominator."""

    cdef Term *terms
    cdef uint32_t *buckets  # a place plus one, or zero
    cdef Py_ssize_t size, capacity
    cdef Number bottom, factor, scaled

    def __cinit__(self):
        self.bottom = N_ONE

    def __dealloc__(self):
        release(self.terms, self.size)
        PyMem_Free(self.buckets)
        n_clear(&self.bottom)
        n_clear(&self.factor)
        n_clear(&self.scaled)

    cdef inline uint32_t *bucket(self, const Key *key) noexcept:
        cdef uint64_t mask = 2 * self.capacity - 1, at = scatter(key) & mask
        while self.buckets[at] and not same(&self.terms[self.buckets[at] - 1].key, key):
            at = (at + 1) & mask
        return self.buckets + at

    cdef int grow(self) except -1:
        cdef Py_ssize_t i, capacity = (4 if self.capacity < 1 << 16 else 2) * self.capacity or 16
        cdef Term *terms = <Term *>PyMem_Realloc(self.terms, capacity * sizeof(Term))
        if terms == NULL:
            raise MemoryError
        self.terms = terms
        cdef uint32_t *buckets = <uint32_t *>PyMem_Calloc(2 * capacity, sizeof(uint32_t))
        if buckets == NULL:
            raise MemoryError
        PyMem_Free(self.buckets)
        self.buckets, self.capacity = buckets, capacity
        for i in range(self.size):
            self.bucket(&terms[i].key)[0] = i + 1
        return 0

    cdef inline Py_ssize_t place(self, const Key *key) except -1:
        if self.size == self.capacity:
            self.grow()
        cdef uint32_t *bucket = self.bucket(key)
        if not bucket[0]:
            self.terms[self.size].key = key[0]
            self.terms[self.size].top = 0
            self.size += 1
            bucket[0] = self.size
        return bucket[0] - 1

    cdef inline int add(self, const Key *key, Number a, Number b) except -1:
        """Add a b to the numerator of a key."""
        cdef Py_ssize_t place = self.place(key)
        n_addmul(&self.terms[place].top, a, b)
        return 0

    cdef void drop_zeros(self) noexcept:
        """After this, no key can be looked up."""
        cdef Py_ssize_t i, size = 0
        for i in range(self.size):
            if self.terms[i].top:
                self.terms[size] = self.terms[i]
                size += 1
        self.size = size

    cdef void divide_out(self, Number start) noexcept:
        """Divide the numerators by factor, the greatest common divisor of a positive start and them all."""
        cdef Py_ssize_t i
        n_set(&self.factor, start)
        for i in range(self.size):
            if self.factor == N_ONE:
                return
            n_gcd(&self.factor, self.factor, self.terms[i].top)
        for i in range(self.size):
            n_divexact(&self.terms[i].top, self.terms[i].top, self.factor)
