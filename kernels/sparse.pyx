"""Sparse rational combinations of products of numbered factors: the loop that reduces Q^{n}-sums.

A key is four numbers. Field 0 names a term of a sequence, and fields 1 to 3 name the factors of its
coefficient, each with a multiplication table. The number 0 stands for the factor 1.
"""

from libc.string cimport memcpy
from cpython.mem cimport PyMem_Malloc

include "terms.pxi"

cdef enum:
    OVERHEAD = 10  # a combination with no terms takes about the memory of so many

# Marks a field that holds the number of a product which is still to be expanded.
cdef uint32_t PENDING = 1U << 31
cdef Number MINUS_ONE = -N_ONE
cdef Key NOTHING  # zero in every field


@cython.final
@cython.no_gc
cdef class Sparse:
    """An immutable combination in lowest terms, with no zero coefficient. Its terms are in no order."""

    cdef Term *at
    cdef Py_ssize_t size
    cdef Number bottom
    cdef Py_hash_t digest  # zero until it is asked for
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
        release(self.at, self.size)
        n_clear(&self.bottom)

    def __init__(self):
        raise TypeError("use Algebra.from_terms")

    cdef void join(self, Algebra algebra) noexcept:
        self.algebra, self.older = algebra, algebra.newest
        if self.older != NULL:
            (<Sparse>self.older).newer = <void *>self
        algebra.newest = <void *>self
        algebra.held += self.size + OVERHEAD

    def __len__(self):
        return self.size

    def __eq__(self, other):
        if not isinstance(other, Sparse):
            return NotImplemented
        cdef Sparse that = other
        cdef Py_ssize_t i, place
        if self.size != that.size or not n_equal(self.bottom, that.bottom):
            return False
        cdef Total places = Total.__new__(Total)
        for i in range(self.size):
            places.place(&self.at[i].key)
        for i in range(self.size):
            place = places.place(&that.at[i].key)
            if place == self.size or not n_equal(self.at[place].top, that.at[i].top):
                return False
        return True

    def __hash__(self):
        cdef uint64_t h, total = n_hash(self.bottom)
        cdef Py_ssize_t i
        if not self.digest:
            for i in range(self.size):
                h = (scatter(&self.at[i].key) << 20 ^ n_hash(self.at[i].top)) * 0x9E3779B97F4A7C15ULL
                total += h ^ h >> 31
            self.digest = total >> 2 | 1
        return self.digest

    def __add__(self, Sparse other not None):
        return self.plus(other, N_ONE)

    def __sub__(self, Sparse other not None):
        return self.plus(other, MINUS_ONE)

    cdef Sparse plus(self, Sparse other, Number sign):
        if not other.size:
            return self
        cdef Total total = Total.__new__(Total)
        n_set(&total.bottom, self.bottom)
        n_include_factor(&total.bottom, other.bottom)
        self.add_to(total, N_ONE)
        other.add_to(total, sign)
        return finished(total, self.algebra)

    cdef int add_to(self, Total total, Number sign) except -1:
        cdef Py_ssize_t i
        n_divexact(&total.scaled, total.bottom, self.bottom)
        n_mul(&total.scaled, total.scaled, sign)
        for i in range(self.size):
            total.add(&self.at[i].key, total.scaled, self.at[i].top)
        return 0

    def __mul__(self, other):
        return self.algebra.dot((self,), (other if isinstance(other, Sparse) else number(other),))

    def __rmul__(self, other):
        return self * other

    def __truediv__(self, other):
        return self * (gmpy2.mpq(1) / other)

    def __neg__(self):
        return self * -1

    def terms(self):
        """The pairs (key, coefficient), sorted."""
        cdef Py_ssize_t i
        return sorted([(as_tuple(&self.at[i].key), fraction(self.at[i].top, self.bottom)) for i in range(self.size)])

    def numbers(self, int field):
        """The distinct numbers in one field."""
        if not 0 <= field < FIELDS:
            raise IndexError(f"field {field}")
        cdef Total seen = Total.__new__(Total)
        cdef Key key = NOTHING
        cdef Py_ssize_t i
        for i in range(self.size):
            key.field[0] = self.at[i].key.field[field]
            seen.place(&key)
        return {seen.terms[i].key.field[0] for i in range(seen.size)}


cdef inline tuple as_tuple(const Key *key):
    return key.field[0], key.field[1], key.field[2], key.field[3]


cdef Sparse finished(Total total, Algebra algebra):
    """The combination takes over the numbers of the total."""
    cdef Sparse result = Sparse.__new__(Sparse)
    total.drop_zeros()
    total.divide_out(total.bottom)
    n_divexact(&result.bottom, total.bottom, total.factor)
    if total.size:
        result.at = <Term *>PyMem_Malloc(total.size * sizeof(Term))
        if result.at == NULL:
            raise MemoryError
        memcpy(result.at, total.terms, total.size * sizeof(Term))
        result.size, total.size = total.size, 0
    if algebra is not None:
        result.join(algebra)
    return result


cdef Total added_up(terms):
    cdef list pairs = list(terms)
    cdef Total total = Total.__new__(Total)
    cdef Key key
    cdef int i
    for _, value in pairs:
        n_from_z(&total.factor, q_denominator(rational(value)))
        n_include_factor(&total.bottom, total.factor)
    for numbers, value in pairs:
        for i in range(FIELDS):
            key.field[i] = numbers[i]
            if key.field[i] & PENDING:
                raise OverflowError(f"the key {numbers} is too large")
        n_from_z(&total.factor, q_denominator(value))
        n_divexact(&total.factor, total.bottom, total.factor)
        n_from_z(&total.scaled, q_numerator(value))
        total.add(&key, total.factor, total.scaled)
    return total


cdef Sparse number(value):
    return finished(added_up([((0, 0, 0, 0), gmpy2.mpq(value) if isinstance(value, int) else value)]), None)


cdef inline void masked(Key *out, const Key *key, const Key *mask, uint32_t invert) noexcept:
    cdef int field
    for field in range(FIELDS):
        out.field[field] = key.field[field] & (mask.field[field] ^ invert)


@cython.final
cdef class Algebra:
    """Products of combinations. tables[f - 1](a, b) lists the terms (number, coefficient) of a times b."""

    cdef tuple tables
    cdef Total pairs
    cdef list products  # by the place of (field, a, b) in pairs
    cdef void *newest
    cdef Py_ssize_t held, remembered

    def __cinit__(self, tables):
        self.tables = tuple(tables)
        self.forget_products()

    def forget_products(self):
        self.pairs, self.products, self.remembered = Total.__new__(Total), [], 0

    def footprint(self):
        """The memory of all combinations that are alive, and of the products remembered, in terms."""
        return self.held + self.remembered

    def numbers_in_use(self):
        """For each field, the numbers in any combination that is alive."""
        cdef Total seen = Total.__new__(Total)
        cdef Key key
        cdef Py_ssize_t i
        cdef int field
        cdef void *at = self.newest
        while at != NULL:  # no Python object is made here, so none is collected meanwhile
            for i in range((<Sparse>at).size):
                for field in range(FIELDS):
                    key.field = [field, (<Sparse>at).at[i].key.field[field], 0, 0]
                    seen.place(&key)
            at = (<Sparse>at).older
        found = tuple([set() for field in range(FIELDS)])
        for i in range(seen.size):
            found[seen.terms[i].key.field[0]].add(seen.terms[i].key.field[1])
        return found

    def from_terms(self, terms):
        """The sum of the pairs (key, coefficient)."""
        return finished(added_up(terms), self)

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
            pair = self.pairs.terms[place].key
            terms = self.tables[pair.field[0] - 1](pair.field[1], pair.field[2])
            self.products[place] = finished(added_up([((0, each, 0, 0), value) for each, value in terms]), None)
            self.remembered += len(self.products[place]) + OVERHEAD
        return self.products[place]

    cdef int add(self, Total total, const Key *key, Sparse y) except -1:
        """Add total.scaled times the key times the numerators of y."""
        cdef Py_ssize_t i
        cdef int field
        cdef Key target
        for i in range(y.size):
            for field in range(FIELDS):
                target.field[field] = self.multiply(field, key.field[field], y.at[i].key.field[field])
            total.add(&target, total.scaled, y.at[i].top)
        return PyErr_CheckSignals() if y.size > 16 or not total.size % 256 else 0

    cdef Total expand(self, Total total, int field):
        """Multiply out the pending products in one field. Equal ones have been added up by now."""
        cdef Py_ssize_t i, k
        cdef Key key
        cdef Sparse product
        cdef Total result = None
        for i in range(total.size):
            if total.terms[i].key.field[field] & PENDING and total.terms[i].top:
                if result is None:
                    result = Total.__new__(Total)
                n_include_factor(&result.bottom, self.product(total.terms[i].key.field[field]).bottom)
        if result is None:
            return total
        for i in range(total.size):
            key = total.terms[i].key
            if not total.terms[i].top:
                continue
            if not key.field[field] & PENDING:
                result.add(&key, total.terms[i].top, result.bottom)
                continue
            if not i % 64:
                PyErr_CheckSignals()
            product = self.product(key.field[field])
            n_divexact(&result.scaled, result.bottom, product.bottom)
            n_mul(&result.scaled, result.scaled, total.terms[i].top)
            for k in range(product.size):
                key.field[field] = product.at[k].key.field[1]
                result.add(&key, result.scaled, product.at[k].top)
        n_mul(&result.bottom, result.bottom, total.bottom)
        return result

    cdef Sparse finish(self, Total total):
        return finished(self.expand(self.expand(self.expand(total, 3), 2), 1), self)

    cpdef Sparse dot(self, xs, ys):
        """The sum of the products x y."""
        cdef list pairs = [(<Sparse?>a, <Sparse?>b) for a, b in zip(xs, ys, strict=True) if len(a) and len(b)]
        cdef Total total = Total.__new__(Total)
        cdef Sparse x, y
        cdef Py_ssize_t i
        for x, y in pairs:
            n_mul(&total.factor, x.bottom, y.bottom)
            n_include_factor(&total.bottom, total.factor)
        for x, y in pairs:
            n_mul(&total.factor, x.bottom, y.bottom)
            n_divexact(&total.factor, total.bottom, total.factor)
            if x.size > y.size:
                x, y = y, x
            for i in range(x.size):
                n_mul(&total.scaled, total.factor, x.at[i].top)
                self.add(total, &x.at[i].key, y)
        return self.finish(total)

    def substitute(self, Sparse x not None, tuple fields, image):
        """Replace the factors in these fields by image(*their numbers); None keeps them as they are."""
        cdef Total seen = Total.__new__(Total), total = Total.__new__(Total)
        cdef list images = []
        cdef Key mask = NOTHING, key
        cdef Sparse y
        cdef Py_ssize_t i
        cdef int field = 0
        cdef bint changed = False
        for field in fields:
            if not 0 <= field < FIELDS:
                raise IndexError(f"field {field}")
            mask.field[field] = ~0U
        for i in range(x.size):
            masked(&key, &x.at[i].key, &mask, 0)
            if seen.place(&key) == len(images):
                if len(fields) == 1:
                    y = image(key.field[field])
                else:
                    y = image(*[key.field[<int>each] for each in fields])
                images.append(y)
                if y is not None:
                    changed = True
                    n_include_factor(&total.bottom, y.bottom)
        if not changed:
            return x
        if x.size == 1 and x.at[0].top == x.bottom == N_ONE and same(&key, &x.at[0].key) and y.algebra is self:
            return y
        for i in range(x.size):
            masked(&key, &x.at[i].key, &mask, 0)
            y = <Sparse>images[seen.place(&key)]
            if y is None:
                total.add(&x.at[i].key, x.at[i].top, total.bottom)
                continue
            n_divexact(&total.scaled, total.bottom, y.bottom)
            n_mul(&total.scaled, total.scaled, x.at[i].top)
            masked(&key, &x.at[i].key, &mask, ~0U)
            self.add(total, &key, y)
        n_mul(&total.bottom, total.bottom, x.bottom)
        return self.finish(total)

    def factor(self, Sparse x not None, group):
        """x as a rest plus a sum of products of one term without field 0 and a combination in field 0 alone.

        A combination holds the numbers of one group(number), which is hashable, or None for the rest.
        Its coefficients are integers with no common divisor, and that of its least number is positive.
        """
        cdef Total seen = Total.__new__(Total), places = Total.__new__(Total), rest = Total.__new__(Total)
        cdef Total part, scalar
        cdef list groups = [], parts = [], scalars = [], combinations = []
        cdef dict numbered = {}
        cdef Key key, alone = NOTHING
        cdef Py_ssize_t i, k, least, place
        for i in range(x.size):
            alone.field[0] = x.at[i].key.field[0]
            if seen.place(&alone) == len(groups):
                own = group(alone.field[0])
                groups.append(None if own is None else numbered.setdefault(own, len(numbered)))
        if not numbered:
            return x, [], []
        n_set(&rest.bottom, x.bottom)
        for i in range(x.size):
            key = x.at[i].key
            alone.field[0] = key.field[0]
            own = groups[seen.place(&alone)]
            if own is None:
                rest.add(&key, x.at[i].top, N_ONE)
                continue
            key.field[0] = own
            place = places.place(&key)
            if place == len(parts):
                parts.append(Total.__new__(Total))
            (<Total>parts[place]).add(&alone, x.at[i].top, N_ONE)
        for place in range(len(parts)):
            part, parts[place], scalar, least = parts[place], None, Total.__new__(Total), 0
            for k in range(part.size):
                if part.terms[k].key.field[0] < part.terms[least].key.field[0]:
                    least = k
            sign = MINUS_ONE if n_is_negative(part.terms[least].top) else N_ONE
            for k in range(part.size):
                n_mul(&part.terms[k].top, part.terms[k].top, sign)
            part.divide_out(part.terms[least].top)
            key = places.terms[place].key
            key.field[0] = 0
            scalar.add(&key, part.factor, sign)
            n_set(&scalar.bottom, x.bottom)
            scalars.append(finished(scalar, self))
            combinations.append(finished(part, self))
        return finished(rest, self), scalars, combinations
