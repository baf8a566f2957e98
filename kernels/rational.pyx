"""Vectors of rationals, held as integer numerators over one denominator."""

cimport cython

include "borrowed_gmp.pxi"

cdef object UNSET = object()  # the values of a vector that is allocated afterwards


@cython.no_gc
cdef class Vector:
    """An immutable sequence of rationals; entries past its end count as zero."""

    cdef Integers storage  # the numerators, then the denominator
    cdef Integer *top
    cdef Integer *bottom
    cdef Py_ssize_t size

    def __cinit__(self, values=()):
        if values is UNSET:
            return
        cdef Py_ssize_t i
        cdef list entries = list(values)
        self.allocate(len(entries))
        for value in entries:
            include_factor(self.bottom, q_denominator(rational(value)))
        for i in range(self.size):
            z_divexact(self.top + i, self.bottom, q_denominator(entries[i]))
            z_mul(self.top + i, self.top + i, q_numerator(entries[i]))

    cdef int allocate(self, Py_ssize_t size) except -1:
        self.storage = integers(size + 1)
        self.size = size
        self.top = self.storage.at
        self.bottom = self.top + size
        z_set_si(self.bottom, 1)
        return 0

    cdef Vector like(self, Py_ssize_t size):
        cdef Vector result = zeros(size)
        z_set(result.bottom, self.bottom)
        return result

    def __len__(self):
        return self.size

    def is_zero(self):
        cdef Py_ssize_t i
        for i in range(self.size):
            if not z_is_zero(self.top + i):
                return False
        return True

    def entry(self, Py_ssize_t index):
        if 0 <= index < self.size:
            return quotient(self.top + index, self.bottom)
        return gmpy2.mpq(0)

    def entries(self):
        return [quotient(self.top + i, self.bottom) for i in range(self.size)]

    def residues(self, unsigned long modulus):
        """The entries modulo a prime that does not divide the denominator."""
        inverse = pow(<object>z_fdiv_ui(self.bottom, modulus), -1, <object>modulus)
        return [<object>z_fdiv_ui(self.top + i, modulus) * inverse % modulus for i in range(self.size)]

    def window(self, Py_ssize_t start, Py_ssize_t size):
        """Entries start .. start + size - 1; the start may be negative."""
        cdef Vector result = self.like(max(size, 0))
        cdef Py_ssize_t i
        for i in range(max(0, -start), min(size, self.size - start)):
            z_set(result.top + i, self.top + start + i)
        return result

    def times(self, Vector weights not None):
        """The product entry by entry."""
        cdef Vector result = zeros(min(self.size, weights.size))
        cdef Py_ssize_t i
        z_mul(result.bottom, self.bottom, weights.bottom)
        for i in range(result.size):
            z_mul(result.top + i, self.top + i, weights.top + i)
        return result

    def inner(self, Vector other not None):
        """The sum of the products entry by entry."""
        cdef Vector total = zeros(1)
        cdef Py_ssize_t i
        z_mul(total.bottom, self.bottom, other.bottom)
        for i in range(min(self.size, other.size)):
            z_addmul(total.top, self.top + i, other.top + i)
        return total.entry(0)

    def tails(self):
        """Entry m is the sum of the entries n >= m."""
        cdef Vector result = self.like(self.size)
        cdef Py_ssize_t i
        if self.size:
            z_set(result.top + self.size - 1, self.top + self.size - 1)
        for i in range(self.size - 2, -1, -1):
            z_add(result.top + i, result.top + i + 1, self.top + i)
        return result

    def reduced(self):
        """The same vector over its least denominator, without trailing zeros."""
        cdef Py_ssize_t size = self.size
        while size and z_is_zero(self.top + size - 1):
            size -= 1
        cdef Vector result = self.window(0, size)
        cancel_content(result.top, size, result.bottom)
        return result


cdef Vector zeros(Py_ssize_t size):
    cdef Vector result = Vector.__new__(Vector, UNSET)
    result.allocate(size)
    return result


def combine(scalars, vectors):
    """The sum of scalar times vector."""
    cdef list factors = list(scalars), terms = list(vectors)
    cdef Py_ssize_t i, k, size = 0, count = len(terms)
    if len(factors) != count:
        raise ValueError("there are not as many scalars as vectors")
    cdef Vector vector, result
    for k in range(count):
        vector = <Vector?>terms[k]
        if vector is None:
            raise TypeError("expected a Vector, got None")
        if not z_is_zero(q_numerator(rational(factors[k]))):
            size = max(size, vector.size)
    result = zeros(size)
    cdef Integers scratch = integers(1)
    cdef Integer *factor = scratch.at
    for k in range(count):
        scalar, vector = factors[k], <Vector>terms[k]
        if vector.size and not z_is_zero(q_numerator(scalar)):
            z_mul(factor, q_denominator(scalar), vector.bottom)
            include_factor(result.bottom, factor)
    PyErr_CheckSignals()
    for k in range(count):
        scalar, vector = factors[k], <Vector>terms[k]
        if not vector.size or z_is_zero(q_numerator(scalar)):
            continue
        if vector.size > 64:
            PyErr_CheckSignals()
        z_mul(factor, q_denominator(scalar), vector.bottom)
        z_divexact(factor, result.bottom, factor)
        z_mul(factor, factor, q_numerator(scalar))
        for i in range(vector.size):
            if z_is_zero(vector.top + i):
                continue
            if z_is_zero(result.top + i):  # room for the later terms, which saves growing it again and again
                z_realloc2(result.top + i, 64 * (z_limbs(factor) + z_limbs(vector.top + i) + 1))
            z_addmul(result.top + i, factor, vector.top + i)
    return result


def dot(xs, ys):
    """The sum of x times y, reduced to lowest terms once."""
    cdef Integers scratch = integers(4)
    cdef Integer *top = scratch.at
    cdef Integer *bottom = top + 1
    cdef Integer *part = top + 2
    cdef Integer *factor = top + 3
    z_set_si(bottom, 1)
    for x, y in zip(xs, ys, strict=True):
        if z_is_zero(q_numerator(rational(x))) or z_is_zero(q_numerator(rational(y))):
            continue
        z_mul(part, q_denominator(x), q_denominator(y))
        if not z_divisible_p(bottom, part):
            z_gcd(factor, bottom, part)
            z_divexact(factor, part, factor)
            z_mul(top, top, factor)
            z_mul(bottom, bottom, factor)
        z_divexact(factor, bottom, part)
        z_mul(factor, factor, q_numerator(x))
        z_addmul(top, factor, q_numerator(y))
    return quotient(top, bottom)


def nested_sums(words, list letters, bint strict):
    """For each word, the sum of the product of letters[a][k] over falling indices k.

    A word lists positions in `letters`, outermost first. Words that end alike share that work.
    """
    cdef Py_ssize_t size = len(letters[0]) if letters else 0
    cdef Py_ssize_t k, shared, lag = 0 if strict else 1
    cdef Vector letter, inner, outer
    for letter in letters:
        if len(letter) != size:
            raise ValueError("the letters differ in length")
    # Entry k of a level sums the indices below k.
    cdef list levels = [Vector([gmpy2.mpq(1)] * (size + 1))]
    cdef list results = [None] * len(words)
    cdef tuple path, previous = ()
    for path, place in sorted([(tuple(word)[::-1], place) for place, word in enumerate(words)]):
        PyErr_CheckSignals()
        shared = 0
        while shared < min(len(path), len(previous)) and path[shared] == previous[shared]:
            shared += 1
        del levels[shared + 1:]
        for position in path[shared:]:
            letter, inner, outer = letters[position], levels[-1], zeros(size + 1)
            z_mul(outer.bottom, inner.bottom, letter.bottom)
            for k in range(size):
                z_mul(outer.top + k + 1, letter.top + k, inner.top + k + lag)
                z_add(outer.top + k + 1, outer.top + k + 1, outer.top + k)
            levels.append(outer)
        results[place] = levels[-1].entry(size)
        previous = path
    return results
