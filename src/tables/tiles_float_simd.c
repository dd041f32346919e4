#include "base/simd_float.h"
#include "tables/tiles.h"

typedef float number;
typedef float vector __attribute__((vector_size(sizeof(dyh_vec))));

DYH_INLINE vector load_moments(dyh_packed_moments from, size_t place)
{
    vector loaded;
    memcpy(&loaded, (const float *)from.data + place, sizeof loaded);
    return loaded;
}

#include "tables/tile_loops.h"

const dyh_tile_loops DYH_ISA_SYMBOL(dyh_float_tiles) = {sizeof(number), narrow, widen, multiply,
                                                        contract};
