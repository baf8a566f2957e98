"""The checksum of the sources that these kernels were built from, which setup.py passes to the compiler."""

cdef extern from *:
    const char *QSCALG_KERNEL_DIGEST

DIGEST = QSCALG_KERNEL_DIGEST.decode("ascii")
