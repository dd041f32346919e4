/* The tables of the asymptotic term: its points, summed over the rapidity slice. */
#include <math.h>

#include "asymptotic/asymptotic.h"
#include "base/error.h"
#include "fast/column.h"
#include "fast/rapidity.h"

/* The factor by which each grade tightens the convolutions. */
static const double GAIN_PER_GRADE = 0.03;

typedef struct {
    double values[DYH_MAX_PLANE];
    double errors[DYH_CAUSES][DYH_MAX_PLANE];
} planes;

typedef struct {
    const dyh_column *column;
    const dyh_sheet *sheet;
    dyh_patch *patch;
    dyh_y_rule rules[DYH_PASSES];
    double *y; /* of both rules in turn */
    dyh_asymptotic *points;
    planes *outputs;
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
            work->y[count++] = y.low + dyh_range_width(y) * work->rules[pass].fraction[k];
        }
    }
    const double accuracy = dyh_plan_accuracy(plan, sheet) * pow(GAIN_PER_GRADE, patch->grade + 1);
    DYH_TRY(dyh_asymptotic_points(work->column->isa, &plan->process, work->column->variation, m, qt,
                                  count, work->y, accuracy, work->points, error));
    const double factor = dyh_range_width(y) * qt / m;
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

/* Unless the scale moves with qT, the term is a cubic in ln qT, which four nodes of v fix. */
enum { CUBIC_NODES = 4 };

static void complete_cubic(const workspace *work, size_t row, size_t spacing)
{
    const dyh_sheet *sheet = work->sheet;
    double log_r[DYH_MAX_NODES_V];
    for (size_t v = 0; v < sheet->nodes_v.count; v++) {
        log_r[v] = dyh_log_r_of_v(dyh_chebyshev_node(&sheet->nodes_v, work->patch->area.v, v));
    }
    for (size_t v = 0; v < sheet->nodes_v.count; v++) {
        for (size_t known = 0; v % spacing != 0 && known < sheet->nodes_v.count; known += spacing) {
            double weight = 1;
            for (size_t other = 0; other < sheet->nodes_v.count; other += spacing) {
                weight *=
                    other == known ? 1 : (log_r[v] - log_r[other]) / (log_r[known] - log_r[other]);
            }
            for (size_t o = 0; o < sheet->flavours->output_count; o++) {
                planes *output = &work->outputs[o];
                output->values[row + v] += weight * output->values[row + known];
                for (int cause = 0; cause < DYH_CAUSE_A; cause++) {
                    output->errors[cause][row + v] +=
                        fabs(weight) * output->errors[cause][row + known];
                }
            }
        }
    }
}

static dyhel_status fill_planes(const workspace *work, dyhel_error *error)
{
    const size_t nodes_v = work->sheet->nodes_v.count;
    const bool cubic = work->column->plan->process.central != DYH_CENTRAL_MT;
    const size_t spacing = cubic ? (nodes_v - 1) / (CUBIC_NODES - 1) : 1;
    _Static_assert((DYH_MAX_NODES_V - 1) % (CUBIC_NODES - 1) == 0,
                   "the known nodes span the range");
    for (size_t row = 0; row < dyh_plane_size(work->sheet); row += nodes_v) {
        for (size_t v = 0; v < nodes_v; v += spacing) {
            DYH_TRY(fill_node(work, row + v, error));
        }
        if (cubic) {
            complete_cubic(work, row, spacing);
        }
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
        work.rules[DYH_PASS_MAIN] =
            dyh_y_rule_make(plan, dyh_range_width(y), patch->sampling, arena);
        work.rules[DYH_PASS_CHECK] =
            dyh_y_rule_make(plan, dyh_range_width(y), DYH_CHECK_SAMPLING * patch->sampling, arena);
        const size_t count = work.rules[DYH_PASS_MAIN].count + work.rules[DYH_PASS_CHECK].count;
        work.y = dyh_arena_take(arena, count, sizeof *work.y);
        work.points = dyh_arena_take(arena, count, sizeof *work.points);
        const size_t outputs = work.sheet->flavours->output_count;
        work.outputs = dyh_arena_zeros(arena, outputs, sizeof *work.outputs);
        if (arena->failed) {
            return DYH_NO_MEMORY(error);
        }
        DYH_TRY(fill_planes(&work, error));
        for (size_t o = 0; o < outputs; o++) {
            dyh_table_store(work.sheet, patch->table, o, work.outputs[o].values,
                            work.outputs[o].errors);
        }
    }
    return DYHEL_OK;
}
