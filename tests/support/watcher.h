/* A progress callback that keeps a record, and can cancel. */
#ifndef TESTS_SUPPORT_WATCHER_H
#define TESTS_SUPPORT_WATCHER_H

#include <stdbool.h>

#include "dyhel.h"

typedef struct {
    double last, stop_above;
    int calls;
    bool backwards; /* some fraction was below the one before */
} watcher;

/* Starts a new record, of the runs that use these options. */
void watcher_start(watcher *seen, double stop_above, dyhel_options *options);

#endif
