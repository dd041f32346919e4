#include "pdf/bundled.h"

#include "base/embed.h"

#define STEM DYH_DATA_DIR "/" DYH_BUNDLED_SET "/" DYH_BUNDLED_SET

DYH_EMBED(dyh_bundled_info, STEM ".info");
DYH_EMBED(dyh_bundled_member, STEM "_0000.dat");
