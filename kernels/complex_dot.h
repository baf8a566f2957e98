/* Sums of products of gmpy2's complex numbers, gathered in fixed point and rounded once.
 *
 * A sum of k terms is right to a few times k units in the last place of its largest term. It is several
 * times faster than MPFR's correctly rounded products and sums, and needs only MPFR's layout of a number. */
#include <string.h>
#include "gmpy2.h"
#include "word_size.h"

typedef __mpc_struct Complex;
typedef unsigned __int128 two_limbs;

#define c_of(object) MPC(object)
#define c_new() ((PyObject *)GMPy_MPC_New(0, 0, NULL))
#define limbs_of(x) ((int)((mpfr_get_prec(x) + 63) / 64))
#define INLINE static inline __attribute__((always_inline))
#define MOST_LIMBS 512
#define MOST_EXPONENT (1L << 29)
#define NO_EXPONENT (-4 * MOST_EXPONENT)

/* The highest n limbs of a number, padded in the spare space if it has fewer. */
INLINE const mp_limb_t *highest(mpfr_srcptr x, const int n, mp_limb_t *spare) {
    const mp_limb_t *limbs = mpfr_custom_get_significand(x);
    int own = limbs_of(x);
    if (own >= n) return limbs + own - n;
    for (int i = 0; i < n; i++) spare[i] = i < n - own ? 0 : limbs[i - n + own];
    return spare;
}

/* Add x y to n + 2 limbs in two's complement. The last is for carries, and the others end below 2^top. */
INLINE void add_product(mp_limb_t *total, mpfr_srcptr x, mpfr_srcptr y, int negate, long top, const int n) {
    if (mpfr_zero_p(x) || mpfr_zero_p(y)) return;
    long shift = top - mpfr_custom_get_exp(x) - mpfr_custom_get_exp(y);
    if (shift >= 64 * (n + 1)) return;
    mp_limb_t spare[2][n], product[2 * n + 3];
    const mp_limb_t *a = highest(x, n, spare[0]), *b = highest(y, n, spare[1]);
    two_limbs column = 0;
    _Pragma("GCC unroll 8") for (int k = 0; k < n; k++) { /* the upper half of the product, column by column */
        mp_limb_t carries = 0;
        _Pragma("GCC unroll 8") for (int i = k; i < n; i++)
            carries += __builtin_add_overflow(column, (two_limbs)a[i] * b[n - 1 + k - i], &column);
        product[k] = (mp_limb_t)column;
        column = column >> 64 | (two_limbs)carries << 64;
    }
    product[n] = (mp_limb_t)column;
    for (int k = n + 1; k < 2 * n + 3; k++) product[k] = 0;
    const mp_limb_t *from = product + shift / 64;
    mp_limb_t carry = negate ^ mpfr_signbit(x) ^ mpfr_signbit(y), complement = -carry;
    _Pragma("GCC unroll 10") for (int k = 0; k < n + 2; k++) {
        mp_limb_t limb = ((two_limbs)from[k + 1] << 64 | from[k]) >> (shift & 63);
        two_limbs sum = (two_limbs)total[k] + (limb ^ complement) + carry;
        total[k] = (mp_limb_t)sum;
        carry = sum >> 64;
    }
}

INLINE void set_kind(mpfr_ptr result, int kind, long exponent) {
    mpfr_prec_t bits = mpfr_get_prec(result);
    mpfr_custom_init_set(result, kind, exponent, bits, mpfr_custom_get_significand(result));
}

/* Round a total towards zero. */
INLINE void store(mpfr_ptr result, mp_limb_t *total, long top, const int n) {
    mp_limb_t is_negative = total[n + 1] >> 63, carry = is_negative, *limbs = mpfr_custom_get_significand(result);
    for (int k = 0; k < n + 2; k++) carry = __builtin_add_overflow(total[k] ^ -is_negative, carry, total + k);
    int high = n + 1;
    while (high >= 0 && !total[high]) high--;
    if (high < 0) return set_kind(result, MPFR_ZERO_KIND, 0);
    int zeros = __builtin_clzl(total[high]);
    long exponent = top + 64 * (high - n) - zeros;
    if (exponent > MOST_EXPONENT) return set_kind(result, MPFR_NAN_KIND, 0);
    if (exponent < -MOST_EXPONENT) return set_kind(result, MPFR_ZERO_KIND, 0);
    for (int k = 0, from = high - n + 1; k < n; k++, from++)
        limbs[k] = ((two_limbs)(from >= 0 ? total[from] : 0) << 64 | (from > 0 ? total[from - 1] : 0)) << zeros >> 64;
    limbs[0] &= ~0UL << (64 * n - mpfr_get_prec(result));
    set_kind(result, is_negative ? -MPFR_REGULAR_KIND : MPFR_REGULAR_KIND, exponent);
}

INLINE long exponent_of(mpfr_srcptr x) {
    return mpfr_regular_p(x) ? mpfr_custom_get_exp(x) : mpfr_zero_p(x) ? NO_EXPONENT : -4 * NO_EXPONENT;
}

/* That of the larger part. It is very low for zero, and very high for what is no number. */
INLINE long c_exponent(const Complex *x) {
    long real = exponent_of(x->re), imag = exponent_of(x->im);
    return real > imag ? real : imag;
}

INLINE void dot_in(Complex *result, Complex **x, Complex **y, unsigned minus, size_t count, const int n) {
    mp_limb_t real[n + 2], imag[n + 2];
    long top = NO_EXPONENT;
    for (size_t i = 0; i < count; i++) {
        long own = c_exponent(x[i]) + c_exponent(y[i]);
        top = own > top ? own : top;
    }
    if (top > 4 * MOST_EXPONENT) return set_kind(result->re, MPFR_NAN_KIND, 0), set_kind(result->im, MPFR_NAN_KIND, 0);
    for (int k = 0; k < n + 2; k++) real[k] = imag[k] = 0;
    for (size_t i = 0; i < count; i++, minus >>= 1) {
        add_product(real, x[i]->re, y[i]->re, minus & 1, top, n);
        add_product(real, x[i]->im, y[i]->im, ~minus & 1, top, n);
        add_product(imag, x[i]->re, y[i]->im, minus & 1, top, n);
        add_product(imag, x[i]->im, y[i]->re, minus & 1, top, n);
    }
    store(result->re, real, top, n);
    store(result->im, imag, top, n);
}

/* The sum of the x[i] y[i], each with a minus sign if that bit of the mask is set. -1 for a bad precision. */
static int c_dot(Complex *result, Complex **x, Complex **y, unsigned minus, size_t count) {
    int n = limbs_of(result->re);
    if (n > MOST_LIMBS || n != limbs_of(result->im)) {
        PyErr_SetString(PyExc_ValueError, "both parts need one precision, of up to 32768 bits");
        return -1;
    }
    switch (n) {
#define UNROLLED(n) case n: dot_in(result, x, y, minus, count, n); break;
        UNROLLED(2) UNROLLED(3) UNROLLED(4) UNROLLED(5) UNROLLED(6)
        default: dot_in(result, x, y, minus, count, n);
    }
    return 0;
}
