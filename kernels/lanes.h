/* Arithmetic modulo a prime below 2^28 on eight residues at a time, in Montgomery form (R = 2^32).
 *
 * The loops in lanes_loops.h are compiled twice, for AVX2 and for any processor. */
#include <stddef.h>
#include <stdint.h>
#include <string.h>
#include "word_size.h"

typedef uint32_t cell __attribute__((vector_size(32), aligned(4), may_alias));
typedef uint64_t wide __attribute__((vector_size(32), aligned(4), may_alias));

/* 240 products of residues, and Montgomery's correction, stay below 16 p R <= 2^64. */
#define LAZY_PRODUCTS 240
/* Entries worked on at once, so that the inputs of a Horner scheme stay in the level-2 cache. */
#define STRIP 128

typedef struct { uint32_t prime, minus_inverse; } modulus;
typedef struct { const cell *scalar, *vector; } term;

typedef struct {
    void (*accumulate)(modulus, cell *, const term *, size_t, size_t, size_t);
    void (*horner)(modulus, cell *, const term *, const size_t *, size_t, size_t, const cell *,
                   const cell *, cell *);
    void (*times)(modulus, cell *, const cell *, const cell *, size_t);
    void (*tails)(modulus, cell *, const cell *, size_t);
    uint64_t (*bare)(modulus, const cell *, size_t);
} loops;

#pragma GCC diagnostic ignored "-Wpsabi"

#define NAME(name) name##_portable
#define TARGET
#define LOW_PRODUCT(a, b) (((wide)(a) & 0xffffffffu) * ((wide)(b) & 0xffffffffu))
#define MINIMUM(a, b) ((b) ^ (((a) ^ (b)) & (cell)((a) < (b))))
#include "lanes_loops.h"

#if defined(__x86_64__)
#include <immintrin.h>
#define NAME(name) name##_avx2
#define TARGET __attribute__((target("avx2")))
#define LOW_PRODUCT(a, b) ((wide)_mm256_mul_epu32((__m256i)(a), (__m256i)(b)))
#define MINIMUM(a, b) ((cell)_mm256_min_epu32((__m256i)(a), (__m256i)(b)))
#include "lanes_loops.h"
#endif

static const loops *choose_loops(int portable) {
#if defined(__x86_64__)
    if (!portable && __builtin_cpu_supports("avx2")) return &loops_avx2;
#endif
    return &loops_portable;
}
