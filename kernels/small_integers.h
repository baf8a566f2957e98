/* Integers that take one machine word while they are small, as nearly all coefficients of Q-sums are.
 *
 * An even word is twice the value. An odd word points, less one, to a GMP integer that no word could hold.
 * So zeroed memory holds zeros, and two small integers are equal if their words are. */
#include <stdint.h>
#include <stdlib.h>

typedef int64_t Number;

#define n_is_large(n) ((n) & 1)
#define n_large(n) ((mpz_ptr)(intptr_t)((n) - 1))
#define N_ONE ((Number)2)

/* A small integer in the shape of a GMP one, for reading. */
typedef struct {
    __mpz_struct z;
    mp_limb_t limb;
} NumberView;

static inline mpz_srcptr n_view(NumberView *view, Number n) {
    if (n_is_large(n)) return n_large(n);
    view->limb = labs(n / 2);
    view->z._mp_alloc = 0;
    view->z._mp_size = (n > 0) - (n < 0);
    view->z._mp_d = &view->limb;
    return &view->z;
}

static inline void n_clear(Number *n) {
    if (n_is_large(*n)) {
        z_clear(n_large(*n));
        free(n_large(*n));
    }
    *n = 0;
}

static mpz_ptr n_enlarge(Number *n) {
    if (!n_is_large(*n)) {
        mpz_ptr z = malloc(sizeof(__mpz_struct));
        if (!z) abort(); /* as GMP itself does */
        z_init(z);
        z_set_si(z, *n / 2);
        *n = (Number)(intptr_t)z + 1;
    }
    return n_large(*n);
}

static inline int z_is_small(mpz_srcptr z) {
    return !z->_mp_size || (abs(z->_mp_size) == 1 && z->_mp_d[0] < (1ULL << 62) + (z->_mp_size < 0));
}

static void n_from_z(Number *n, mpz_srcptr z) {
    if (z_is_small(z)) {
        Number value = z->_mp_size ? (Number)(2 * (uint64_t)z->_mp_size * z->_mp_d[0]) : 0;
        n_clear(n);
        *n = value;
    } else {
        z_set(n_enlarge(n), z);
    }
}

/* result = operation(a, b) by GMP. The result may be one of the two. */
static void n_by_gmp(void (*operation)(mpz_ptr, mpz_srcptr, mpz_srcptr), Number *result, Number a, Number b) {
    NumberView x, y;
    mpz_ptr z = n_enlarge(result);
    operation(z, n_view(&x, a), n_view(&y, b));
    if (z_is_small(z)) n_from_z(result, z);
}

static inline void n_addmul(Number *result, Number a, Number b) {
    Number product, sum;
    if (n_is_large(*result | a | b) || __builtin_mul_overflow(a / 2, b, &product)
        || __builtin_add_overflow(*result, product, &sum))
        n_by_gmp(z_addmul, result, a, b);
    else
        *result = sum;
}

static inline void n_mul(Number *result, Number a, Number b) {
    Number product;
    if (n_is_large(*result | a | b) || __builtin_mul_overflow(a / 2, b, &product))
        n_by_gmp(z_mul, result, a, b);
    else
        *result = product;
}

static inline void n_set(Number *result, Number a) { n_mul(result, a, N_ONE); }

/* b is positive. */
static inline void n_divexact(Number *result, Number a, Number b) {
    if (n_is_large(*result | a | b))
        n_by_gmp(z_divexact, result, a, b);
    else
        *result = b == N_ONE ? a : 2 * (a / b);
}

/* a is positive. */
static inline void n_gcd(Number *result, Number a, Number b) {
    if (n_is_large(*result | a | b)) {
        n_by_gmp(z_gcd, result, a, b);
        return;
    }
    for (Number rest; (rest = b % a); a = labs(rest)) b = a;
    *result = a;
}

/* Make a positive integer a multiple of another. */
static inline void n_include_factor(Number *multiple, Number factor) {
    if (n_is_large(*multiple | factor) || (factor != N_ONE && *multiple % factor))
        n_by_gmp(z_lcm, multiple, *multiple, factor);
}

static inline int n_is_negative(Number n) { return n_is_large(n) ? n_large(n)->_mp_size < 0 : n < 0; }

static inline int n_equal(Number a, Number b) {
    return n_is_large(a & b) ? !z_cmp(n_large(a), n_large(b)) : a == b;
}

static inline uint64_t n_hash(Number n) {
    return n_is_large(n) ? z_fdiv_ui(n_large(n), 4294967291U) : (uint64_t)n;
}
