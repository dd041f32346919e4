#include "fast/fill.h"

#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/share.h"
#include "base/sort.h"
#include "fast/column.h"

typedef struct {
    size_t first, count;
    double cost;
} span;

typedef struct {
    const dyh_context *context;
    dyh_column common;
    dyh_arena *arenas;
    dyh_patch **patches; /* those that lack a table */
    size_t count;
    span *spans; /* of each column among them, the dearest first */
    size_t columns;
} job;

static dyhel_status fill_column(void *data, size_t index, int thread, dyhel_error *error)
{
    const job *work = data;
    if (!dyh_share_owns(work->context, index)) {
        return DYHEL_OK;
    }
    dyh_column column = work->common;
    column.patches = work->patches + work->spans[index].first;
    column.count = work->spans[index].count;
    const dyh_sheet *sheet = &column.plan->sheets[column.patches[0]->sheet];
    dyh_arena *arena = &work->arenas[thread];
    dyh_arena_reset(arena);
    for (size_t k = 0; k < column.count; k++) {
        memset(column.patches[k]->table, 0, dyh_table_size(sheet) * sizeof(double));
    }
    return dyh_column_fill(&column, arena, error);
}

static size_t table_size(const dyh_plan *plan, const dyh_patch *patch)
{
    return dyh_table_size(&plan->sheets[patch->sheet]);
}

/* So that no thread is left alone with a long task at the end. */
static int dearest_first(const void *left, const void *right)
{
    const span *p = left;
    const span *q = right;
    const double keys[] = {q->cost - p->cost, (double)p->first - (double)q->first};
    return dyh_compare_keys(keys, sizeof keys / sizeof keys[0]);
}

static dyhel_status list_columns(job *work, dyh_mesh *mesh, dyhel_error *error)
{
    work->patches = calloc(mesh->count + 1, sizeof(dyh_patch *));
    work->spans = calloc(mesh->count + 1, sizeof *work->spans);
    if (work->patches == NULL || work->spans == NULL) {
        return DYH_NO_MEMORY(error);
    }
    for (size_t k = 0; k < mesh->count; k++) {
        dyh_patch *patch = &mesh->patches[k];
        if (patch->table != NULL) {
            continue;
        }
        patch->table = dyh_vector_alloc(table_size(work->common.plan, patch), sizeof(double));
        if (patch->table == NULL) {
            return DYH_NO_MEMORY(error);
        }
        if (work->count == 0 || !dyh_same_column(patch, work->patches[work->count - 1])) {
            work->spans[work->columns++].first = work->count;
        }
        work->patches[work->count++] = patch;
        work->spans[work->columns - 1].count++;
        work->spans[work->columns - 1].cost +=
            patch->shells * patch->shells * (1 + patch->sampling);
    }
    qsort(work->spans, work->columns, sizeof *work->spans, dearest_first);
    return DYHEL_OK;
}

static dyhel_status exchange(const job *work, dyhel_error *error)
{
    for (size_t column = 0; column < work->columns; column++) {
        const span *own = &work->spans[column];
        for (size_t k = own->first; k < own->first + own->count; k++) {
            const size_t bytes = table_size(work->common.plan, work->patches[k]) * sizeof(double);
            DYH_TRY(dyh_share_bytes(work->context, column, work->patches[k]->table, bytes, error));
        }
    }
    return DYHEL_OK;
}

dyhel_status dyh_fill_tables(const dyh_context *context, const dyh_plan *plan, dyh_store *store,
                             const dyh_variation *variation, dyh_mesh *mesh, dyh_arena *arenas,
                             dyhel_error *error)
{
    const dyh_context first_half = dyh_context_part(context, 0, 0.5);
    const dyh_context second_half = dyh_context_part(context, 0.5, 1);
    job work = {
        .context = context,
        .common = {.plan = plan, .store = store, .variation = variation, .isa = context->isa},
        .arenas = arenas};
    dyhel_status status = dyh_store_supply(store, &first_half, plan, mesh,
                                           variation->electroweak.mtop, arenas, error);
    if (status == DYHEL_OK) {
        status = list_columns(&work, mesh, error);
    }
    if (status == DYHEL_OK) {
        status = dyh_parallel_for(&second_half, work.columns, fill_column, &work, error);
    }
    status = dyh_share_status(context, status, error);
    if (status == DYHEL_OK) {
        status = exchange(&work, error);
    }
    for (size_t k = 0; status != DYHEL_OK && k < work.count; k++) {
        free(work.patches[k]->table);
        work.patches[k]->table = NULL;
    }
    free(work.patches);
    free(work.spans);
    return status;
}
