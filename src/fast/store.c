#include "fast/store.h"

#include <math.h>
#include <stdatomic.h>
#include <stdlib.h>

#include "base/error.h"
#include "fast/moments.h"

/* Beyond this, sets that are not needed at the moment are dropped. */
static const double COMFORTABLE_BYTES = 8e8;

/* The main pass has this many times the nodes of the check. */
static const double MAIN_SURPLUS = 1.15;

static dyh_moment_set key_of(const dyh_plan *plan, const dyh_patch *patch, double mtop)
{
    dyh_moment_set key = {
        .sheet = patch->sheet, .area.v = patch->area.v, .grade = patch->grade, .layers = 1};
    if (plan->sheets[patch->sheet].content == DYH_CONTENT_TOP) {
        key.area.a = patch->area.a;
        key.mtop = mtop;
        key.layers = plan->sheets[patch->sheet].nodes_a.count;
    }
    return key;
}

static bool same_key(const dyh_moment_set *p, const dyh_moment_set *q)
{
    return p->sheet == q->sheet && p->grade == q->grade && p->mtop == q->mtop &&
           p->area.v.low == q->area.v.low && p->area.v.high == q->area.v.high &&
           p->area.a.low == q->area.a.low && p->area.a.high == q->area.a.high;
}

const dyh_moment_set *dyh_store_find(const dyh_store *store, const dyh_plan *plan,
                                     const dyh_patch *patch, double mtop)
{
    const dyh_moment_set key = key_of(plan, patch, mtop);
    for (size_t k = 0; k < store->count; k++) {
        if (same_key(&store->sets[k], &key)) {
            return &store->sets[k];
        }
    }
    return NULL;
}

static void release(dyh_moment_set *set)
{
    free(set->data[DYH_PASS_MAIN]);
    free(set->data[DYH_PASS_CHECK]);
    free(set->vanishes);
}

static size_t nodes_of(const dyh_plan *plan, const dyh_moment_set *set, dyh_pass pass)
{
    return set->layers *
           (pass == DYH_PASS_MAIN ? plan->sheets[set->sheet].nodes_v.count : DYH_CHECK_NODES);
}

static size_t numbers_of(const dyh_plan *plan, const dyh_moment_set *set, dyh_pass pass)
{
    return plan->sheets[set->sheet].flavours->row_count * nodes_of(plan, set, pass) *
           set->size[pass];
}

typedef struct {
    const dyh_context *context;
    const dyh_plan *plan;
    dyh_moment_set *set;
    dyh_arena *arenas;
    atomic_size_t unsafe;
} job;

static dyhel_status compute_node(void *data, size_t index, int thread, dyhel_error *error)
{
    job *work = data;
    const dyh_moment_set *set = work->set;
    const dyh_sheet *sheet = &work->plan->sheets[set->sheet];
    const size_t main_nodes = nodes_of(work->plan, set, DYH_PASS_MAIN);
    const bool check = index >= main_nodes;
    const size_t node = check ? index - main_nodes : index;
    const size_t nodes = nodes_of(work->plan, set, check ? DYH_PASS_CHECK : DYH_PASS_MAIN);
    const size_t along_v = node % (nodes / set->layers);
    const int shells = dyh_grade_shells(work->plan, sheet, set->grade);
    const double a = dyh_chebyshev_node(&sheet->nodes_a, set->area.a, node / (nodes / set->layers));
    const double v = dyh_chebyshev_node(&sheet->nodes_v, set->area.v,
                                        check ? dyh_check_node(sheet, along_v) : along_v);
    const dyh_moments_request request = {.sheet = sheet,
                                         .gauss = &work->plan->gauss,
                                         .isa = work->context->isa,
                                         .log_r = dyh_log_r_of_v(v),
                                         .mtop = set->mtop * exp(-a),
                                         .shells = check ? dyh_check_shells(shells) : shells,
                                         .accuracy =
                                             dyh_grade_accuracy(work->plan, sheet, set->grade),
                                         .surplus = check ? 1 : MAIN_SURPLUS};
    const size_t size = set->size[check];
    double *out = set->data[check] + node * size;
    dyh_arena *arena = &work->arenas[thread];
    dyh_arena_reset(arena);
    if (sheet->content == DYH_CONTENT_ASYMPTOTIC) {
        return dyh_asymptotic_moments(&request, arena, out, nodes * size, error);
    }
    size_t unsafe = 0;
    DYH_TRY(dyh_vjet_moments(&request, arena, out, nodes * size, &unsafe, error));
    work->unsafe += unsafe;
    return DYHEL_OK;
}

/* Some kernels are identically zero, and the top terms are below their threshold. Such rows are
 * exact zeros throughout, so a few entries tell. */
static void mark_vanishing_rows(dyh_moment_set *set, size_t rows, size_t nodes)
{
    for (size_t row = 0; row < rows; row++) {
        set->vanishes[row] = true;
        for (size_t node = 0; node < nodes; node++) {
            const double *tile =
                set->data[DYH_PASS_MAIN] + (row * nodes + node) * set->size[DYH_PASS_MAIN];
            set->vanishes[row] &= tile[0] == 0 && tile[1] == 0 && tile[DYH_TILE - 1] == 0;
        }
    }
}

static dyhel_status compute(job *work, dyhel_error *error)
{
    dyh_moment_set *set = work->set;
    const dyh_sheet *sheet = &work->plan->sheets[set->sheet];
    const size_t rows = sheet->flavours->row_count;
    const size_t nodes = nodes_of(work->plan, set, DYH_PASS_MAIN);
    const int shells = dyh_grade_shells(work->plan, sheet, set->grade);
    set->size[DYH_PASS_MAIN] = dyh_shells_size(shells);
    set->size[DYH_PASS_CHECK] = dyh_shells_size(dyh_check_shells(shells));
    for (int pass = 0; pass < DYH_PASSES; pass++) {
        set->data[pass] =
            dyh_vector_alloc(numbers_of(work->plan, set, (dyh_pass)pass), sizeof(double));
    }
    set->vanishes = calloc(rows, sizeof *set->vanishes);
    if (set->data[DYH_PASS_MAIN] == NULL || set->data[DYH_PASS_CHECK] == NULL ||
        set->vanishes == NULL) {
        return DYH_NO_MEMORY(error);
    }
    DYH_TRY(dyh_parallel_for(work->context, nodes + nodes_of(work->plan, set, DYH_PASS_CHECK),
                             compute_node, work, error));
    set->unsafe = work->unsafe > 0;
    mark_vanishing_rows(set, rows, nodes);
    return DYHEL_OK;
}

/* Another top mass is seldom asked for again, so its sets go at once. */
static void make_room(dyh_store *store, const dyh_plan *plan, const dyh_mesh *mesh, double mtop)
{
    double bytes = 0;
    size_t kept = 0;
    for (size_t k = 0; k < store->count; k++) {
        dyh_moment_set *set = &store->sets[k];
        if (plan->sheets[set->sheet].content == DYH_CONTENT_TOP && set->mtop != mtop) {
            release(set);
            continue;
        }
        bytes += (double)(sizeof(double) * (numbers_of(plan, set, DYH_PASS_MAIN) +
                                            numbers_of(plan, set, DYH_PASS_CHECK)));
        bool keep = bytes < COMFORTABLE_BYTES;
        for (size_t p = 0; !keep && p < mesh->count; p++) {
            const dyh_moment_set key = key_of(plan, &mesh->patches[p], mtop);
            keep = mesh->patches[p].table == NULL && same_key(set, &key);
        }
        if (keep) {
            store->sets[kept++] = *set;
        } else {
            release(set);
        }
    }
    store->count = kept;
}

dyhel_status dyh_store_supply(dyh_store *store, const dyh_context *context, const dyh_plan *plan,
                              const dyh_mesh *mesh, double mtop, dyh_arena *arenas,
                              dyhel_error *error)
{
    make_room(store, plan, mesh, mtop);
    for (size_t k = 0; k < mesh->count; k++) {
        const dyh_patch *patch = &mesh->patches[k];
        if (patch->table != NULL || dyh_store_find(store, plan, patch, mtop) != NULL) {
            continue;
        }
        dyh_moment_set *sets = realloc(store->sets, (store->count + 1) * sizeof *sets);
        if (sets == NULL) {
            return DYH_NO_MEMORY(error);
        }
        store->sets = sets;
        sets[store->count] = key_of(plan, patch, mtop);
        const double done = (double)k / (double)mesh->count;
        const dyh_context part = dyh_context_part(context, done, done);
        job work = {.context = &part, .plan = plan, .set = &sets[store->count], .arenas = arenas};
        const dyhel_status status = compute(&work, error);
        if (status != DYHEL_OK) {
            release(work.set);
            return status;
        }
        store->count++;
    }
    return DYHEL_OK;
}

void dyh_store_clear(dyh_store *store)
{
    for (size_t k = 0; k < store->count; k++) {
        release(&store->sets[k]);
    }
    free(store->sets);
    *store = (dyh_store){0};
}
