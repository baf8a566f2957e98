/* The GMP that gmpy2 has already loaded.
 *
 * gmpy2's wheels carry a private GMP whose file name changes with every release, so it cannot be
 * linked. Its functions are looked up at import instead, through gmpy2's own extension module. */
#include <dlfcn.h>
#include "gmpy2.h"
#include "word_size.h"

#define BORROWED_FUNCTIONS(X)                                                                     \
    X(init) X(clear) X(set) X(set_si) X(swap) X(add) X(mul) X(addmul) X(gcd) X(lcm) X(divexact)   \
    X(divisible_p) X(cmp) X(fdiv_ui) X(realloc2)

#define DECLARE_BORROWED(name) static __typeof__(__gmpz_##name) *z_##name;
BORROWED_FUNCTIONS(DECLARE_BORROWED)

#define z_is_zero(z) (mpz_sgn(z) == 0)
#define z_limbs(z) abs((z)->_mp_size)
#define z_is_one(z) ((z)->_mp_size == 1 && (z)->_mp_d[0] == 1)
#define q_numerator(object) mpq_numref(MPQ(object))
#define q_denominator(object) mpq_denref(MPQ(object))
#define q_new() ((PyObject *)GMPy_MPQ_New(NULL))

static int borrow_gmp(const char *gmpy2_path) {
    if (import_gmpy2() < 0) return -1;
    void *handle = dlopen(gmpy2_path, RTLD_NOW | RTLD_NOLOAD);
#define LOOK_UP(name)                                                                             \
    if (!handle || !(z_##name = (__typeof__(z_##name))dlsym(handle, "__gmpz_" #name))) {          \
        PyErr_Format(PyExc_ImportError, "cannot reach GMP's mpz_%s through %s; "                  \
                     "reinstall gmpy2, then qscalg", #name, gmpy2_path);                          \
        return -1;                                                                                \
    }
    BORROWED_FUNCTIONS(LOOK_UP)
    return 0;
}
