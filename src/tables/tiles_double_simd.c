#include "base/simd_float.h"
#include "tables/tiles.h"

typedef double number;
typedef dyh_vec vector;

DYH_INLINE vector load_moments(dyh_packed_moments from, size_t place)
{
    return from.single ? dyh_load_floats((const float *)from.data + place)
                       : dyh_load((const double *)from.data + place);
}

#include "tables/tile_loops.h"

const dyh_tile_loops DYH_ISA_SYMBOL(dyh_double_tiles) = {sizeof(number), narrow, widen, multiply,
                                                         contract};
