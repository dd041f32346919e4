/* How a calculation runs: threads, instruction set, progress and cancellation. */
#ifndef DYH_BASE_CONTEXT_H
#define DYH_BASE_CONTEXT_H

#include "base/isa.h"
#include "dyhel.h"

enum { DYH_MAX_THREADS = 1024 };

typedef struct {
    dyhel_options options; /* complete, and with `threads` at least 1 */
    dyh_isa isa;
    double from, to; /* the span of the whole job's progress that the present work covers */
} dyh_context;

/* `options` may be NULL, or come from a program built against another release. */
dyhel_status dyh_context_init(dyh_context *context, const dyhel_options *options,
                              dyhel_error *error);

/* The context for the part [from, to] of this context's work. */
dyh_context dyh_context_part(const dyh_context *context, double from, double to);

/* One thread and no progress reports: for work inside a task. */
dyh_context dyh_context_serial(const dyh_context *context);

/* Reports the fraction done of this context's work; DYHEL_CANCELLED if the user wants to stop. */
dyhel_status dyh_context_report(const dyh_context *context, double fraction, dyhel_error *error);

/* `thread` is below options.threads, for indexing scratch space. */
typedef dyhel_status (*dyh_task)(void *data, size_t index, int thread, dyhel_error *error);

/* Runs tasks 0 ... count - 1 on the threads and reports progress. Tasks write only to places of
 * their own, so that results do not depend on the number of threads. Of several failures, the one
 * with the lowest index is returned. The caller is thread 0, and the others end with the call. */
dyhel_status dyh_parallel_for(const dyh_context *context, size_t count, dyh_task task, void *data,
                              dyhel_error *error);

#endif
