#include "tables/apply.h"

#include <stdlib.h>

#include "base/error.h"
#include "base/share.h"
#include "base/sort.h"
#include "tables/contraction.h"

typedef struct {
    size_t element;
    double cost;
} task;

typedef struct {
    const dyh_plan *plan;
    const dyh_context *context;
    dyh_tables *tables;
    dyh_arena *arenas;
    task *tasks;
    size_t count;
} job;

static dyhel_status run_task(void *data, size_t index, int thread, dyhel_error *error)
{
    const job *work = data;
    const task *own = &work->tasks[index];
    if (!dyh_share_owns(work->context, index)) {
        return DYHEL_OK;
    }
    dyh_arena_reset(&work->arenas[thread]);
    return dyh_contract_element(work->plan, work->tables, own->element, work->context->isa,
                                &work->arenas[thread], error);
}

/* So that no thread is left alone with a long task at the end. */
static int dearest_first(const void *left, const void *right)
{
    const task *p = left;
    const task *q = right;
    const double keys[] = {q->cost - p->cost, (double)p->element - (double)q->element};
    return dyh_compare_keys(keys, sizeof keys / sizeof keys[0]);
}

static size_t size_of(const job *work, const task *own)
{
    const dyh_element *element = &work->plan->mesh.elements[own->element];
    return dyh_element_size(work->plan->layout, element, work->tables->flavours[element->family]);
}

static dyhel_status list_tasks(job *work, dyhel_error *error)
{
    const dyh_mesh *mesh = &work->plan->mesh;
    if ((work->tasks = calloc(mesh->count + 1, sizeof *work->tasks)) == NULL) {
        return DYH_NO_MEMORY(error);
    }
    for (size_t k = 0; k < mesh->count; k++) {
        task own = {k, 0};
        double **place = &work->tables->of_element[own.element];
        if (*place != NULL) {
            continue;
        }
        if ((*place = dyh_vector_alloc(size_of(work, &own), sizeof(double))) == NULL) {
            return DYH_NO_MEMORY(error);
        }
        const dyh_element *element = &mesh->elements[own.element];
        const double shells = dyh_element_shells(element);
        own.cost = shells * shells * (double)element->hard_nodes *
                   ((double)element->segment_count + element->sampling);
        work->tasks[work->count++] = own;
    }
    qsort(work->tasks, work->count, sizeof *work->tasks, dearest_first);
    return DYHEL_OK;
}

dyhel_status dyh_plan_apply(const dyh_plan *plan, const dyh_context *context, dyh_tables *tables,
                            dyh_arena *arenas, dyhel_error *error)
{
    job work = {.plan = plan, .context = context, .tables = tables, .arenas = arenas};
    dyhel_status status = list_tasks(&work, error);
    if (status == DYHEL_OK) {
        status = dyh_parallel_for(context, work.count, run_task, &work, error);
    }
    status = dyh_share_status(context, status, error);
    for (size_t k = 0; status == DYHEL_OK && k < work.count; k++) {
        const task *own = &work.tasks[k];
        status = dyh_share_bytes(context, k, tables->of_element[own->element],
                                 size_of(&work, own) * sizeof(double), error);
    }
    for (size_t k = 0; status != DYHEL_OK && k < work.count; k++) {
        dyh_tables_drop(tables, work.tasks[k].element);
    }
    free(work.tasks);
    return status;
}
