#include "base/context.h"

#include <string.h>

#include "base/cores.h"
#include "base/error.h"

dyhel_status dyh_context_init(dyh_context *context, const dyhel_options *options,
                              dyhel_error *error)
{
    *context = (dyh_context){.options = DYHEL_OPTIONS_INIT, .from = 0, .to = 1};
    dyhel_options *own = &context->options;
    if (options != NULL) {
        if (options->size < offsetof(dyhel_options, broadcast_user) + sizeof(void *)) {
            return DYH_FAIL(error, DYHEL_BAD_INPUT, "options: start from DYHEL_OPTIONS_INIT");
        }
        memcpy(own, options, options->size < sizeof *own ? options->size : sizeof *own);
    }
    if (own->threads < 0 || own->threads > DYH_MAX_THREADS) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT, "threads: %d is not between 0 and %d", own->threads,
                        DYH_MAX_THREADS);
    }
    if (own->rank < 0 || own->rank >= own->ranks || (own->ranks > 1 && own->broadcast == NULL)) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT,
                        "options: sharing needs 0 <= rank < ranks and a broadcast function");
    }
    if (own->threads == 0) {
        own->threads = dyh_default_threads();
    }
    if (own->threads > 1) {
        const int limit = dyh_thread_limit();
        own->threads = own->threads < limit ? own->threads : limit;
        own->threads = own->threads < DYH_MAX_THREADS ? own->threads : DYH_MAX_THREADS;
    }
    return dyh_isa_choose(own->instruction_set, &context->isa, error);
}

dyh_context dyh_context_part(const dyh_context *context, double from, double to)
{
    dyh_context part = *context;
    part.from = context->from + from * (context->to - context->from);
    part.to = context->from + to * (context->to - context->from);
    return part;
}

dyh_context dyh_context_serial(const dyh_context *context)
{
    dyh_context serial = *context;
    serial.options.threads = 1;
    serial.options.progress = NULL;
    serial.options.rank = 0;
    serial.options.ranks = 1;
    return serial;
}

dyhel_status dyh_context_report(const dyh_context *context, double fraction, dyhel_error *error)
{
    const dyhel_options *options = &context->options;
    const double done = context->from + fraction * (context->to - context->from);
    if (options->progress != NULL && options->progress(options->progress_user, done) != 0) {
        return DYH_FAIL(error, DYHEL_CANCELLED, "cancelled");
    }
    return DYHEL_OK;
}
