/* Vectors of DYH_LANES doubles, for *_simd.c files (see base/isa.h).
 *
 * They are the vector extension of GCC and Clang: + - * / work lane by lane, also with a double on
 * one side, v[k] is a lane, and a comparison gives a mask.
 */
#ifndef DYH_BASE_SIMD_H
#define DYH_BASE_SIMD_H

#include <math.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#if DYH_LANES > 2
#include <immintrin.h>
#endif

typedef double dyh_vec __attribute__((vector_size(DYH_LANES * sizeof(double))));

/* All bits of a lane are set where a comparison holds. */
typedef __typeof__((dyh_vec){0} < (dyh_vec){0}) dyh_mask;

/* Whether dyh_fma rounds only once. */
#if DYH_LANES > 2 || defined(FP_FAST_FMA)
#define DYH_FUSED 1
#else
#define DYH_FUSED 0
#endif

/* Compilers stop inlining by themselves in functions as long as the generated ones. */
#define DYH_INLINE static inline __attribute__((always_inline))

DYH_INLINE dyh_vec dyh_splat(double x)
{
    return x - (dyh_vec){0};
}

/* Loads and stores need no alignment. */
DYH_INLINE dyh_vec dyh_load(const double *from)
{
    dyh_vec v;
    memcpy(&v, from, sizeof v);
    return v;
}

DYH_INLINE void dyh_store(double *to, dyh_vec v)
{
    memcpy(to, &v, sizeof v);
}

/* Loads up to n > 0 values, and repeats the last in the lanes that are left. */
DYH_INLINE dyh_vec dyh_load_some(const double *from, size_t n)
{
    if (n >= DYH_LANES) {
        return dyh_load(from);
    }
    dyh_vec v = dyh_splat(from[n - 1]);
    for (size_t k = 0; k < n; k++) {
        v[k] = from[k];
    }
    return v;
}

/* a b + c. */
DYH_INLINE dyh_vec dyh_fma(dyh_vec a, dyh_vec b, dyh_vec c)
{
#if DYH_LANES == 8
    return _mm512_fmadd_pd(a, b, c);
#elif DYH_LANES == 4
    return _mm256_fmadd_pd(a, b, c);
#elif DYH_FUSED
    return (dyh_vec){fma(a[0], b[0], c[0]), fma(a[1], b[1], c[1])};
#else
    return a * b + c;
#endif
}

DYH_INLINE dyh_vec dyh_sqrt(dyh_vec x)
{
#if DYH_LANES == 8
    return _mm512_sqrt_pd(x);
#elif DYH_LANES == 4
    return _mm256_sqrt_pd(x);
#else
    return (dyh_vec){sqrt(x[0]), sqrt(x[1])};
#endif
}

DYH_INLINE dyh_vec dyh_select(dyh_mask where, dyh_vec then, dyh_vec otherwise)
{
    return (dyh_vec)((where & (dyh_mask)then) | (~where & (dyh_mask)otherwise));
}

DYH_INLINE dyh_vec dyh_abs(dyh_vec x)
{
    return (dyh_vec)((dyh_mask)x & INT64_MAX);
}

/* Both give b if either is NaN. */
DYH_INLINE dyh_vec dyh_max(dyh_vec a, dyh_vec b)
{
    return dyh_select(a > b, a, b);
}

DYH_INLINE dyh_vec dyh_min(dyh_vec a, dyh_vec b)
{
    return dyh_select(a < b, a, b);
}

DYH_INLINE bool dyh_any(dyh_mask mask)
{
    int64_t any = 0;
    for (int k = 0; k < DYH_LANES; k++) {
        any |= mask[k];
    }
    return any != 0;
}

#endif
