/* dyh_parallel_for. Its threads live for one call, so there is no pool to share between callers or
 * to lose in a fork. Each starts up to two more, and only while tasks wait: a short job pays for
 * few threads, and a long one has them all after a few steps. */
#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>

#include "base/context.h"
#include "base/error.h"

enum { HELPERS_PER_THREAD = 2 };
/* That of a usual main thread. The default follows `ulimit -s`, which batch systems raise to the
 * job's whole memory. */
enum { STACK_BYTES = 8 << 20 };

typedef struct {
    const dyh_context *context;
    size_t count;
    dyh_task task;
    void *data;
    atomic_size_t next;
    atomic_int threads;   /* the numbers given out so far */
    pthread_mutex_t lock; /* guards the first failure, below */
    size_t failed;
    dyhel_status status;
    dyhel_error *error;
} task_queue;

typedef struct {
    task_queue *queue;
    int number;
    pthread_t handle;
} worker;

static void run_tasks(task_queue *queue, size_t first, int thread)
{
    dyhel_error error;
    for (size_t index = first; index < queue->count; index = queue->next++) {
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

static void *work(void *own);

/* False if no further thread is needed, or if the system refuses one. */
static bool start_helper(task_queue *queue, worker *helper)
{
    if (queue->next >= queue->count) {
        return false;
    }
    *helper = (worker){.queue = queue, .number = queue->threads++};
    pthread_attr_t attributes;
    if (helper->number >= queue->context->options.threads ||
        (size_t)helper->number >= queue->count || pthread_attr_init(&attributes) != 0) {
        return false;
    }
    (void)pthread_attr_setstacksize(&attributes, STACK_BYTES);
    const bool started = pthread_create(&helper->handle, &attributes, work, helper) == 0;
    pthread_attr_destroy(&attributes);
    return started;
}

static void *work(void *own)
{
    const worker *self = own;
    const size_t first = self->queue->next++;
    worker helpers[HELPERS_PER_THREAD];
    int started = 0;
    while (started < HELPERS_PER_THREAD && start_helper(self->queue, &helpers[started])) {
        started++;
    }
    run_tasks(self->queue, first, self->number);
    for (int k = 0; k < started; k++) {
        pthread_join(helpers[k].handle, NULL);
    }
    return NULL;
}

dyhel_status dyh_parallel_for(const dyh_context *context, size_t count, dyh_task task, void *data,
                              dyhel_error *error)
{
    task_queue queue = {.context = context,
                        .count = count,
                        .task = task,
                        .data = data,
                        .threads = 1,
                        .lock = PTHREAD_MUTEX_INITIALIZER,
                        .failed = SIZE_MAX,
                        .error = error};
    worker caller = {.queue = &queue, .number = 0};
    work(&caller);
    pthread_mutex_destroy(&queue.lock);
    return queue.status;
}
