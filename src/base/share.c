#include "base/share.h"

#include "base/error.h"

bool dyh_share_owns(const dyh_context *context, size_t task)
{
    return task % (size_t)context->options.ranks == (size_t)context->options.rank;
}

dyhel_status dyh_share_bytes(const dyh_context *context, size_t task, void *data, size_t bytes,
                             dyhel_error *error)
{
    const dyhel_options *options = &context->options;
    const int root = (int)(task % (size_t)options->ranks);
    if (options->ranks > 1 && options->broadcast(options->broadcast_user, data, bytes, root) != 0) {
        return DYH_FAIL(error, DYHEL_CALLBACK_FAILED, "the broadcast from process %d failed", root);
    }
    return DYHEL_OK;
}

dyhel_status dyh_share_status(const dyh_context *context, dyhel_status status, dyhel_error *error)
{
    if (context->options.ranks == 1) {
        return status;
    }
    for (size_t rank = 0; rank < (size_t)context->options.ranks; rank++) {
        struct {
            dyhel_status status;
            dyhel_error error;
        } report = {status, {""}};
        if (status != DYHEL_OK && error != NULL) {
            report.error = *error;
        }
        DYH_TRY(dyh_share_bytes(context, rank, &report, sizeof report, error));
        if (report.status != DYHEL_OK) {
            return DYH_FAIL(error, report.status, "%s", report.error.message);
        }
    }
    return DYHEL_OK;
}
