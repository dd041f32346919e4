/* Sharing tasks between processes. Task k belongs to process k mod ranks. With one process these
 * functions do nothing of their own. */
#ifndef DYH_BASE_SHARE_H
#define DYH_BASE_SHARE_H

#include "base/context.h"

bool dyh_share_owns(const dyh_context *context, size_t task);

/* Gives every process the same status and message: those of the first process that failed. */
dyhel_status dyh_share_status(const dyh_context *context, dyhel_status status, dyhel_error *error);

/* Copies what a task produced from its owner to all other processes. */
dyhel_status dyh_share_bytes(const dyh_context *context, size_t task, void *data, size_t bytes,
                             dyhel_error *error);

#endif
