#include "dyhel.h"

const char *dyhel_version(void)
{
    return DYHEL_VERSION;
}
