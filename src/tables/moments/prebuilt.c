#include "tables/moments/prebuilt.h"

#include "base/embed.h"

#ifndef DYH_PREBUILT_FILE
#define DYH_PREBUILT_FILE "moments.bin"
#endif

extern const char dyh_prebuilt_data[];
DYH_EMBED(dyh_prebuilt_data, DYH_PREBUILT_FILE);

size_t dyh_prebuilt_find(const dyh_moment_key *key)
{
    const double indistinct = dyh_stretch(DYH_VANISHING_RATIO); /* mT is m to eight digits */
    size_t set = 0;
    for (; set < DYH_PREBUILT_SETS; set++) {
        const dyh_moment_key own = dyh_prebuilt_key(set);
        if (key->term == own.term && (key->hard == own.hard || own.ratio.high <= indistinct) &&
            dyh_bases_equal(&key->basis, &own.basis) && dyh_ranges_equal(key->ratio, own.ratio) &&
            key->shells <= own.shells && key->accuracy >= own.accuracy && key->single) {
            break;
        }
    }
    return set;
}

dyh_moments dyh_prebuilt_moments(size_t set)
{
    const dyh_prebuilt_index *index = (const void *)dyh_prebuilt_data;
    const dyh_moment_key key = dyh_prebuilt_key(set);
    dyh_moments moments = dyh_moments_blank(&key);
    for (size_t k = 0; k < DYH_KERNELS; k++) {
        const uint32_t offset = index->offset[set][k];
        moments.of_kernel[k] = offset > 0 ? dyh_prebuilt_data + offset : NULL;
    }
    return moments;
}
