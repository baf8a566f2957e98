"""The chain of matrices 1 + P_a P^b and its adjoint, and sums of products, on gmpy2's complex numbers.

Results have the precision of gmpy2's current context. P^ is (-P_4, P_3, -P_2, P_1).
"""

from cpython.exc cimport PyErr_CheckSignals
from cpython.mem cimport PyMem_Free, PyMem_Malloc

cdef extern from "complex_dot.h":
    ctypedef struct Complex:
        pass
    int import_gmpy2() except -1
    bint MPC_Check(object)
    Complex *c_of(object)
    object c_new()
    long c_exponent(Complex *)
    int c_dot(Complex *, Complex **, Complex **, unsigned minus, size_t) except -1

import_gmpy2()

from gmpy2 import mpc

cdef object ONE = mpc(1)


cdef inline Complex *number(object value) except NULL:
    if not MPC_Check(value):
        raise TypeError(f"expected an mpc, got {type(value).__name__}")
    return c_of(value)


cdef inline object summed(Complex **x, Complex **y, Py_ssize_t count, unsigned minus=0):
    result = c_new()
    c_dot(c_of(result), x, y, minus, count)
    return result


cdef class Factors:
    """Room for the two factors of each term of a sum. The numbers belong to the caller's lists."""

    cdef Complex **x
    cdef Complex **y
    cdef Py_ssize_t count

    def __cinit__(self, size_t room):
        self.x = <Complex **>PyMem_Malloc((2 * room + 1) * sizeof(Complex *))
        if self.x == NULL:
            raise MemoryError
        self.y = self.x + room

    def __dealloc__(self):
        PyMem_Free(self.x)

    cdef inline int add(self, x, y) except -1:
        self.x[self.count], self.y[self.count] = number(x), number(y)
        self.count += 1
        return 0

    cdef inline object total(self):
        count, self.count = self.count, 0
        return summed(self.x, self.y, count)


def dots(list xs not None, list vectors not None):
    """The sum of x_k v_k for each vector v, as far as both reach."""
    cdef Factors terms = Factors(len(xs))
    cdef list vector, results = []
    cdef Py_ssize_t k
    for vector in vectors:
        for k in range(min(len(xs), len(vector))):
            terms.add(xs[k], vector[k])
        results.append(terms.total())
    return results


def combine(list scalars not None, list vectors not None):
    """The sum of scalars[k] vectors[k], as far as both reach. Absent entries at the ends are zero."""
    cdef Py_ssize_t place, k, count = min(len(scalars), len(vectors))
    cdef Factors terms = Factors(count)
    cdef list vector, results = []
    for place in range(max([len(vector) for vector in vectors[:count]], default=0)):
        for k in range(count):
            vector = vectors[k]
            if place < len(vector):
                terms.add(scalars[k], vector[place])
        results.append(terms.total())
    return results


def jet_dot(list xs not None, list ys not None):
    """The sum of products of jets, each of which is a value and then its derivatives."""
    cdef Py_ssize_t place, k, count = min(len(xs), len(ys))
    cdef Factors terms = Factors(2 * count)
    cdef list x, y, results = []
    for place in range(max([len(x) for x in xs[:count] + ys[:count]], default=0)):
        for k in range(count):
            x, y = xs[k], ys[k]
            if place < len(y):
                terms.add(x[0], y[place])
            if 0 < place < len(x):
                terms.add(x[place], y[0])
        results.append(terms.total())
    return results


def geometric(first, ratio, Py_ssize_t count):
    """first, first ratio, ..."""
    cdef Complex *x = number(first)
    cdef Complex *y = number(ratio)
    cdef list results = [first][:count]
    while len(results) < count:
        results.append(summed(&x, &y, 1))
        x = c_of(results[-1])
    return results


def exponents(list xs not None):
    """For each number, the least e with both parts below 2^e: under -2^30 for 0, and over 2^30 for none."""
    return [c_exponent(number(x)) for x in xs]


cdef inline int unpack(Complex **entries, object vector) except -1:
    if type(vector) is not tuple or len(<tuple>vector) != 4:
        raise TypeError("expected a tuple of four numbers")
    for a in range(4):
        entries[a] = number((<tuple>vector)[a])
    return 0


cdef inline object skew(Complex **p, Complex **f):
    """P^a f_a"""
    cdef Complex *dual[4]
    dual[:] = [p[3], p[2], p[1], p[0]]
    return summed(dual, f, 4, 0b0101)


cdef inline object two_terms(Complex *a, Complex *b, Complex *c, Complex *d, bint minus):
    """a b + c d, or a b - c d"""
    cdef Complex *x[2]
    cdef Complex *y[2]
    x[:], y[:] = [a, c], [b, d]
    return summed(x, y, 2, 2 * minus)


def descend(list ps not None, far):
    """f_0, ..., f_N, where f_N is given and f_k = (1 + P P^) f_{k+1} with P = ps[k]."""
    cdef Complex *p[4]
    cdef Complex *f[4]
    cdef list fs = [far]
    for vector in ps[::-1]:
        unpack(p, vector)
        unpack(f, fs[-1])
        kappa = skew(p, f)
        fs.append(tuple([two_terms(f[a], c_of(ONE), p[a], c_of(kappa), False) for a in range(4)]))
    PyErr_CheckSignals()
    return fs[::-1]


def ascend(list ps not None, list fs not None, row):
    """The derivatives of row . f_0 by each P_a, as four lists by k, and by f_N."""
    cdef Complex *p[4]
    cdef Complex *f[4]
    cdef Complex *r[4]
    cdef list by_p = [[], [], [], []]
    cdef Py_ssize_t k, a
    for k in range(len(ps)):
        unpack(p, ps[k])
        unpack(f, fs[k + 1])
        unpack(r, row)
        kappa, weight = skew(p, f), summed(r, p, 4)
        for a in range(4):
            by_p[a].append(two_terms(r[a], c_of(kappa), c_of(weight), f[3 - a], a % 2))
        row = tuple([two_terms(r[a], c_of(ONE), c_of(weight), p[3 - a], 1 - a % 2) for a in range(4)])
    PyErr_CheckSignals()
    return by_p, row
