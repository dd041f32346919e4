/* The tables of the asymptotic term: its points, summed over the rapidity slice. */
#include <math.h>
#include <string.h>

#include "asymptotic/asymptotic.h"
#include "base/error.h"
#include "fast/column.h"
#include "fast/luminosity.h"

typedef struct {
    const dyh_column *column;
    const dyh_sheet *sheet;
    dyh_patch *patch;
    dyh_y_rule rules[DYH_PASSES];
    double *y; /* of both rules in turn */
    dyh_asymptotic *points;
    struct {
        double values[DYH_MAX_PLANE];
        double errors[DYH_CAUSES][DYH_MAX_PLANE];
    } * outputs;
} workspace;

static dyhel_status fill_node(const workspace *work, size_t node, dyhel_error *error)
{
    const dyh_plan *plan = work->column->plan;
    const dyh_sheet *sheet = work->sheet;
    const dyh_patch *patch = work->patch;
    const double m =
        exp(dyh_chebyshev_node(&sheet->nodes_a, patch->area.a, node / sheet->nodes_v.count));
    const double v =
        dyh_chebyshev_node(&sheet->nodes_v, patch->area.v, node % sheet->nodes_v.count);
    const double qt = m * exp(dyh_log_r_of_v(v));
    const dyh_range y = dyh_slice_within(plan->slices[patch->slice], log(sheet->sqrt_s / m));
    size_t count = 0;
    for (int pass = 0; pass < DYH_PASSES && y.high > y.low; pass++) {
        for (size_t k = 0; k < work->rules[pass].count; k++) {
            work->y[count++] = y.low + (y.high - y.low) * work->rules[pass].fraction[k];
        }
    }
    const double accuracy = dyh_plan_accuracy(plan, sheet) * pow(0.03, patch->grade + 1);
    DYH_TRY(dyh_asymptotic_points(work->column->isa, &plan->process, work->column->variation, m, qt,
                                  count, work->y, accuracy, work->points, error));
    const double factor = (y.high - y.low) * qt / m;
    const size_t main_count = work->rules[DYH_PASS_MAIN].count;
    for (size_t o = 0; o < sheet->flavours->output_count; o++) {
        const dyh_output output = sheet->flavours->outputs[o];
        const bool leading = output.helicity == DYH_LEADING;
        double sum[DYH_PASSES] = {0, 0};
        double inner_error = 0;
        for (size_t k = 0; k < count; k++) {
            const dyh_asymptotic *point = &work->points[k];
            const bool check = k >= main_count;
            const double weight = factor * work->rules[check].weight[check ? k - main_count : k];
            sum[check] += weight * (leading ? point->leading[output.structure]
                                            : point->sigma[output.structure][output.helicity]);
            inner_error +=
                check || leading ? 0 : weight * point->error[output.structure][output.helicity];
        }
        work->outputs[o].values[node] = sum[DYH_PASS_MAIN];
        work->outputs[o].errors[DYH_CAUSE_KERNELS][node] = inner_error;
        work->outputs[o].errors[DYH_CAUSE_SAMPLING][node] =
            fabs(sum[DYH_PASS_MAIN] - sum[DYH_PASS_CHECK]);
    }
    return DYHEL_OK;
}

dyhel_status dyh_column_asymptotic(const dyh_column *column, dyh_arena *arena, dyhel_error *error)
{
    const dyh_plan *plan = column->plan;
    for (size_t p = 0; p < column->count; p++) {
        dyh_patch *patch = column->patches[p];
        workspace work = {.column = column, .sheet = &plan->sheets[patch->sheet], .patch = patch};
        const dyh_range y = dyh_slice_within(plan->slices[patch->slice],
                                             log(work.sheet->sqrt_s) - patch->area.a.low);
        work.rules[DYH_PASS_MAIN] = dyh_y_rule_make(plan, y.high - y.low, patch->sampling, arena);
        work.rules[DYH_PASS_CHECK] =
            dyh_y_rule_make(plan, y.high - y.low, DYH_CHECK_SAMPLING * patch->sampling, arena);
        const size_t count = work.rules[DYH_PASS_MAIN].count + work.rules[DYH_PASS_CHECK].count;
        work.y = dyh_arena_take(arena, count, sizeof *work.y);
        work.points = dyh_arena_take(arena, count, sizeof *work.points);
        const size_t outputs = work.sheet->flavours->output_count;
        work.outputs = dyh_arena_zeros(arena, outputs, sizeof *work.outputs);
        if (arena->failed) {
            return DYH_NO_MEMORY(error);
        }
        for (size_t node = 0; node < dyh_plane_size(work.sheet); node++) {
            DYH_TRY(fill_node(&work, node, error));
        }
        for (size_t o = 0; o < outputs; o++) {
            dyh_table_store(work.sheet, patch->table, o, work.outputs[o].values,
                            work.outputs[o].errors);
        }
    }
    return DYHEL_OK;
}
