/* The kernels pass 64-bit integers as long, to GMP and to Python. */
_Static_assert(sizeof(long) == 8, "the kernels of qscalg need a 64-bit long, as on 64-bit Linux");
