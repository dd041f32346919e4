/* The moments of V+jet that most runs need. The build computes them, by prebuild/moments.c, and
 * puts them in the library. They are ordinary sets: a run computes any other in the same way. */
#ifndef DYH_TABLES_MOMENTS_PREBUILT_H
#define DYH_TABLES_MOMENTS_PREBUILT_H

#include <stdint.h>

#include "tables/moments/moments.h"

enum { DYH_PREBUILT_SETS = 9 };

static inline dyh_moment_key dyh_prebuilt_key(size_t set)
{
    static const struct {
        double low, high;
        dyh_hard_scale hard;
        int shells;
    } sets[DYH_PREBUILT_SETS] = {{DYH_LEAST_RATIO, DYH_VANISHING_RATIO, DYH_HARD_IS_MT, 3},
                                 {DYH_VANISHING_RATIO, DYH_CANCELLING_RATIO, DYH_HARD_IS_MT, 7},
                                 {DYH_CANCELLING_RATIO, DYH_TURNING_RATIO, DYH_HARD_IS_MT, 7},
                                 {DYH_TURNING_RATIO, DYH_ZONE_RATIO, DYH_HARD_IS_MT, 7},
                                 {DYH_ZONE_RATIO, DYH_LARGE_RATIO, DYH_HARD_IS_MT, 7},
                                 {DYH_LARGE_RATIO, DYH_TAIL_RATIO, DYH_HARD_IS_MT, 3},
                                 {DYH_VANISHING_RATIO, DYH_CANCELLING_RATIO, DYH_HARD_IS_M, 7},
                                 {DYH_CANCELLING_RATIO, DYH_TURNING_RATIO, DYH_HARD_IS_M, 7},
                                 {DYH_TURNING_RATIO, DYH_ZONE_RATIO, DYH_HARD_IS_M, 7}};
    return (dyh_moment_key){.term = &dyh_vjet_term,
                            .hard = sets[set].hard,
                            .basis = dyh_standard_basis(),
                            .ratio = {dyh_stretch(sets[set].low), dyh_stretch(sets[set].high)},
                            .shells = sets[set].shells,
                            .accuracy = sets[set].high == DYH_CANCELLING_RATIO ? 1e-10 : 1e-8,
                            .single = true};
}

/* The data start with this, and go on with the moments. */
typedef struct {
    _Alignas(64) uint32_t offset[DYH_PREBUILT_SETS][DYH_KERNELS]; /* 0 if the kernel vanishes */
} dyh_prebuilt_index;

/* The set that has all that the key asks for, or DYH_PREBUILT_SETS if none has. */
size_t dyh_prebuilt_find(const dyh_moment_key *key);

dyh_moments dyh_prebuilt_moments(size_t set);

#endif
