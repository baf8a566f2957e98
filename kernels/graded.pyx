"""The bookkeeping of sums of products, which hands the arithmetic to a coefficient ring."""

from cpython.exc cimport PyErr_CheckSignals


def gather(xs, ys, list products):
    """Sort the products in sum(x * y) by the monomial they land on.

    Each x and y maps monomial numbers, rising, to coefficients. products[a][b] is the number of the
    product, where monomial 0 is 1; a row ends where the product would pass the highest weight.
    """
    cdef list slots = [None] * (len(products[0]) if products else 0)
    cdef list row
    cdef dict x, y
    cdef tuple slot
    cdef Py_ssize_t b, target, reach
    for x, y in zip(xs, ys, strict=True):
        if not y:
            continue
        for a, left in x.items():
            row = products[a]
            reach = len(row)
            for key, right in y.items():
                b = key
                if b >= reach:
                    break
                target = row[b]
                slot = slots[target]
                if slot is None:
                    slot = slots[target] = ([], [])
                (<list>slot[0]).append(left)
                (<list>slot[1]).append(right)
    PyErr_CheckSignals()
    return [(target, slots[target][0], slots[target][1])
            for target in range(len(slots)) if slots[target] is not None]


def convolve(pairs, Py_ssize_t start, Py_ssize_t stop):
    """Sort the products in a sum of products of series by exponent, start <= exponent < stop.

    A series maps exponents, rising, to coefficients.
    """
    cdef list slots = [([], []) for _ in range(stop - start)]
    cdef dict x, y
    cdef tuple slot
    cdef Py_ssize_t a, exponent
    for x, y in pairs:
        for a, left in x.items():
            for key, right in y.items():
                exponent = a + <Py_ssize_t>key
                if exponent >= stop:
                    break
                if exponent >= start:
                    slot = slots[exponent - start]
                    (<list>slot[0]).append(left)
                    (<list>slot[1]).append(right)
    return [(start + a, slots[a][0], slots[a][1]) for a in range(len(slots)) if slots[a][0]]
