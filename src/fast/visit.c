#include "fast/visit.h"

#include <stdlib.h>

#include "base/error.h"
#include "base/sort.h"

static int by_area(const dyh_patch *p, const dyh_patch *q)
{
    const double keys[] = {(double)p->sheet - (double)q->sheet, p->area.a.low - q->area.a.low,
                           p->area.a.high - q->area.a.high, p->area.v.low - q->area.v.low,
                           p->area.v.high - q->area.v.high};
    return dyh_compare_keys(keys, sizeof keys / sizeof keys[0]);
}

static int by_stack(const void *left, const void *right)
{
    const dyh_patch *p = *(dyh_patch *const *)left;
    const dyh_patch *q = *(dyh_patch *const *)right;
    const int order = by_area(p, q);
    return order != 0 ? order : (p->slice > q->slice) - (p->slice < q->slice);
}

static size_t gather(const dyh_plan *plan, const dyh_mesh *mesh, dyh_patch **sorted,
                     dyh_stack *stacks)
{
    for (size_t k = 0; k < mesh->count; k++) {
        sorted[k] = &mesh->patches[k];
    }
    qsort(sorted, mesh->count, sizeof(dyh_patch *), by_stack);
    size_t count = 0;
    for (size_t k = 0; k < mesh->count; k++) {
        if (k == 0 || by_area(sorted[k], sorted[k - 1]) != 0) {
            dyh_stack *stack = &stacks[count++];
            *stack = (dyh_stack){.sheet = &plan->sheets[sorted[k]->sheet],
                                 .area = sorted[k]->area,
                                 .patches = sorted + k};
            dyh_sheet_reach(stack->sheet, stack->area, &stack->m, &stack->qt);
            stack->log_r =
                (dyh_range){dyh_log_r_of_v(stack->area.v.low), dyh_log_r_of_v(stack->area.v.high)};
        }
        stacks[count - 1].count++;
    }
    return count;
}

typedef struct {
    dyh_cell_visit common;
    dyh_cell_visitor visitor;
} job;

static dyhel_status visit_cell(void *data, size_t index, int thread, dyhel_error *error)
{
    const job *work = data;
    dyh_cell_visit visit = work->common;
    const dyh_axis *axes = visit.tour->plan->binning.axes;
    const size_t qt_bins = axes[DYHEL_AXIS_QT].bins;
    const double *m = axes[DYHEL_AXIS_M].edges + index / qt_bins;
    const double *qt = axes[DYHEL_AXIS_QT].edges + index % qt_bins;
    visit.m = (dyh_range){m[0], m[1]};
    visit.qt = (dyh_range){qt[0], qt[1]};
    visit.first_bin = index / qt_bins * axes[DYHEL_AXIS_Y].bins * qt_bins + index % qt_bins;
    visit.bin_step = qt_bins;
    visit.arena = &visit.tour->arenas[thread];
    dyh_arena_reset(visit.arena);
    return work->visitor(&visit, error);
}

dyhel_status dyh_visit_cells(const dyh_tour *tour, dyh_cell_visitor visitor, void *data,
                             dyhel_error *error)
{
    const dyh_plan *plan = tour->plan;
    dyh_patch **sorted = calloc(tour->mesh->count + 1, sizeof(dyh_patch *));
    dyh_stack *stacks = calloc(tour->mesh->count + 1, sizeof *stacks);
    dyhel_status status = DYHEL_OK;
    if (sorted == NULL || stacks == NULL) {
        status = DYH_NO_MEMORY(error);
    } else {
        dyh_couplings couplings;
        dyh_plan_couplings(plan, tour->electroweak, &couplings);
        const dyh_cells cells = {.plan = plan,
                                 .dense = DYH_ISA_SELECT(tour->context->isa, dyh_dense_ops),
                                 .weigher = DYH_ISA_SELECT(tour->context->isa, dyh_add_weights),
                                 .resonance = couplings.resonance,
                                 .products =
                                     plan->process.boson == DYH_BOSON_Z ? DYH_PRODUCTS : DYH_VV + 1,
                                 .breaks = tour->breaks,
                                 .break_count = tour->break_count,
                                 .stacks = stacks,
                                 .stack_count = gather(plan, tour->mesh, sorted, stacks)};
        job work = {{.tour = tour, .cells = &cells, .couplings = &couplings, .data = data},
                    visitor};
        const dyh_axis *axes = plan->binning.axes;
        status = dyh_parallel_for(tour->context, axes[DYHEL_AXIS_M].bins * axes[DYHEL_AXIS_QT].bins,
                                  visit_cell, &work, error);
    }
    free(sorted);
    free(stacks);
    return status;
}
