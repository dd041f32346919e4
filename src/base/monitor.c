#include "dyhel.h"

int dyhel_monitor_progress(void *monitor, double fraction)
{
    dyhel_monitor *own = monitor;
    __atomic_store(&own->fraction, &fraction, __ATOMIC_RELAXED);
    return __atomic_load_n(&own->cancel, __ATOMIC_RELAXED);
}
