#include "support/watcher.h"

static int watch(void *user, double fraction)
{
    watcher *seen = user;
    seen->backwards |= fraction < seen->last - 1e-12;
    seen->last = fraction;
    seen->calls++;
    return fraction > seen->stop_above;
}

void watcher_start(watcher *seen, double stop_above, dyhel_options *options)
{
    *seen = (watcher){.stop_above = stop_above};
    options->progress = watch;
    options->progress_user = seen;
}
