/* A vector made of the lanes of two others. */
#ifndef DYH_BASE_SIMD_SHUFFLE_H
#define DYH_BASE_SIMD_SHUFFLE_H

#include "base/simd.h"

/* One constant for each lane: k takes a[k], and DYH_LANES + k takes b[k]. GCC has Clang's builtin
 * only from version 12, and AlmaLinux 9 has 11. */
#ifdef __clang__
#define DYH_SHUFFLE(a, b, ...) __builtin_shufflevector(a, b, __VA_ARGS__)
#else
typedef int64_t dyh_lane_indices __attribute__((vector_size(sizeof(dyh_vec))));
#define DYH_SHUFFLE(a, b, ...) __builtin_shuffle(a, b, (dyh_lane_indices){__VA_ARGS__})
#endif

#endif
