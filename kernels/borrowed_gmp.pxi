# GMP integers and gmpy2 rationals, for the kernels that include this file.

from cpython.exc cimport PyErr_CheckSignals
from cpython.mem cimport PyMem_Calloc, PyMem_Free, PyMem_Realloc

cdef extern from "borrowed_gmp.h":
    ctypedef struct Integer "__mpz_struct":
        pass
    int borrow_gmp(const char *path) except -1
    void z_init(Integer *)
    void z_clear(Integer *)
    void z_set(Integer *, Integer *)
    void z_set_si(Integer *, long)
    void z_swap(Integer *, Integer *)
    void z_add(Integer *, Integer *, Integer *)
    void z_mul(Integer *, Integer *, Integer *)
    void z_addmul(Integer *, Integer *, Integer *)
    void z_gcd(Integer *, Integer *, Integer *)
    void z_lcm(Integer *, Integer *, Integer *)
    void z_divexact(Integer *, Integer *, Integer *)
    bint z_divisible_p(Integer *, Integer *)
    int z_cmp(Integer *, Integer *)
    unsigned long z_fdiv_ui(Integer *, unsigned long)
    void z_realloc2(Integer *, unsigned long)
    int z_limbs(Integer *)
    bint z_is_zero(Integer *)
    bint z_is_one(Integer *)
    bint MPQ_Check(object)
    Integer *q_numerator(object)
    Integer *q_denominator(object)
    object q_new()

import os

import gmpy2

borrow_gmp(os.fsencode(gmpy2.gmpy2.__file__))


cdef class Integers:
    """An array of GMP integers that lives as long as this object."""

    cdef Integer *at
    cdef Py_ssize_t size

    def __dealloc__(self):
        cdef Py_ssize_t i
        for i in range(self.size):
            z_clear(self.at + i)
        PyMem_Free(self.at)

    cdef int grow(self, Py_ssize_t size) except -1:
        cdef Integer *moved = <Integer *>PyMem_Realloc(self.at, (size + 1) * sizeof(Integer))
        if moved == NULL:
            raise MemoryError
        self.at = moved
        while self.size < size:
            z_init(self.at + self.size)
            self.size += 1
        return 0


cdef Integers integers(Py_ssize_t size):
    cdef Integers made = Integers.__new__(Integers)
    made.grow(size)
    return made


cdef inline object rational(object value):
    if not MPQ_Check(value):
        raise TypeError(f"expected a gmpy2 rational, got {value!r}")
    return value


cdef object quotient(Integer *numerator, Integer *denominator):
    """The gmpy2 rational numerator / denominator, for a positive denominator."""
    result = q_new()
    cdef Integer *common = q_denominator(result)
    z_gcd(common, numerator, denominator)
    z_divexact(q_numerator(result), numerator, common)
    z_divexact(common, denominator, common)
    return result


cdef inline void include_factor(Integer *multiple, Integer *factor) noexcept:
    if not z_divisible_p(multiple, factor):
        z_lcm(multiple, multiple, factor)


cdef inline int cancel_content(Integer *numerators, Py_ssize_t size, Integer *denominator) except -1:
    """Divide numerators and their shared denominator by the greatest common divisor of all."""
    cdef Integers scratch = integers(1)
    cdef Integer *common = scratch.at
    cdef Py_ssize_t i
    z_set(common, denominator)
    for i in range(size):
        if z_is_one(common):
            return 0
        if not z_divisible_p(numerators + i, common):
            z_gcd(common, common, numerators + i)
    for i in range(size):
        z_divexact(numerators + i, numerators + i, common)
    z_divexact(denominator, denominator, common)
    return 0
