/* Vectors of doubles from floats. */
#ifndef DYH_BASE_SIMD_FLOAT_H
#define DYH_BASE_SIMD_FLOAT_H

#include "base/simd.h"

DYH_INLINE dyh_vec dyh_load_floats(const float *from)
{
#if DYH_LANES == 8
    return _mm512_cvtps_pd(_mm256_loadu_ps(from));
#elif DYH_LANES == 4
    return _mm256_cvtps_pd(_mm_loadu_ps(from));
#else
    return (dyh_vec){from[0], from[1]};
#endif
}

#endif
