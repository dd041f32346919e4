#include "base/context.h"

#include <omp.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdint.h>
#include <string.h>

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
        own->threads = omp_get_max_threads();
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

typedef struct {
    const dyh_context *context;
    size_t count;
    dyh_task task;
    void *data;
    atomic_size_t next;
    pthread_mutex_t lock; /* guards the first failure, below */
    size_t failed;
    dyhel_status status;
    dyhel_error *error;
} task_queue;

static void work(task_queue *queue, int thread)
{
    dyhel_error error;
    for (size_t index = queue->next++; index < queue->count; index = queue->next++) {
        dyhel_status status = DYHEL_OK;
        if (thread == 0) {
            status =
                dyh_context_report(queue->context, (double)index / (double)queue->count, &error);
        }
        if (status == DYHEL_OK) {
            status = queue->task(queue->data, index, thread, &error);
        }
        if (status != DYHEL_OK) {
            queue->next = queue->count;
            pthread_mutex_lock(&queue->lock);
            if (index < queue->failed) {
                queue->failed = index;
                queue->status = DYH_FAIL(queue->error, status, "%s", error.message);
            }
            pthread_mutex_unlock(&queue->lock);
        }
    }
}

dyhel_status dyh_parallel_for(const dyh_context *context, size_t count, dyh_task task, void *data,
                              dyhel_error *error)
{
    task_queue queue = {.context = context,
                        .count = count,
                        .task = task,
                        .data = data,
                        .lock = PTHREAD_MUTEX_INITIALIZER,
                        .failed = SIZE_MAX,
                        .error = error};
    if (context->options.threads == 1 || count <= 1) {
        work(&queue, 0);
    } else {
#pragma omp parallel num_threads(context->options.threads)
        work(&queue, omp_get_thread_num());
    }
    pthread_mutex_destroy(&queue.lock);
    return queue.status;
}
