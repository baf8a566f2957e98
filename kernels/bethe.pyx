"""The one-loop Bethe equations in machine numbers, which bring Newton's method near their solution."""

from cpython.mem cimport PyMem_Free, PyMem_Malloc
from libc.math cimport atan


cdef double *allocated(Py_ssize_t count) except NULL:
    cdef double *memory = <double *>PyMem_Malloc(max(count, 1) * sizeof(double))
    if memory == NULL:
        raise MemoryError
    return memory


def phases(int twist, list roots not None):
    """L arctan(2 u_k) + the sum over j of arctan(u_k - u_j), for each k."""
    cdef Py_ssize_t size = len(roots), j, k
    cdef double angle
    cdef double *u = allocated(2 * size)
    cdef double *values = u + size
    try:
        for k in range(size):
            u[k] = roots[k]
            values[k] = twist * atan(2 * u[k])
            for j in range(k):
                angle = atan(u[k] - u[j])
                values[k] += angle
                values[j] -= angle
        return [values[k] for k in range(size)]
    finally:
        PyMem_Free(u)


def newton_step(int twist, list roots not None, list residuals not None):
    """The change of the roots that cancels these residuals of the phases, to first order.

    The Jacobian is symmetric and diagonally dominant, so its upper half is eliminated without pivoting.
    """
    cdef Py_ssize_t size = len(roots), i, j, k
    cdef double factor
    if len(residuals) != size:
        raise ValueError("each root has one residual")
    cdef double *u = allocated(size * (size + 2))
    cdef double *x = u + size
    cdef double *matrix = x + size
    try:
        for k in range(size):
            u[k], x[k] = roots[k], -residuals[k]
            matrix[k * size + k] = 2 * twist / (1 + 4 * u[k] * u[k])
            for j in range(k):
                factor = 1 / (1 + (u[k] - u[j]) * (u[k] - u[j]))
                matrix[j * size + k] = -factor
                matrix[j * size + j] += factor
                matrix[k * size + k] += factor
        for k in range(size):
            for i in range(k + 1, size):
                factor = matrix[k * size + i] / matrix[k * size + k]
                x[i] -= factor * x[k]
                for j in range(i, size):
                    matrix[i * size + j] -= factor * matrix[k * size + j]
        for k in range(size - 1, -1, -1):
            for j in range(k + 1, size):
                x[k] -= matrix[k * size + j] * x[j]
            x[k] /= matrix[k * size + k]
        return [x[k] for k in range(size)]
    finally:
        PyMem_Free(u)
