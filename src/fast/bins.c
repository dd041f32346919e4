#include "fast/bins.h"

#include <math.h>

#include "base/error.h"

/* One slice's sums in one cell, for V+jet or for the asymptotic term. */
typedef struct {
    double value[DYH_LEADING + 1], error[DYH_LEADING + 1];
} slice_sum;

/* The rules over a cell have no estimate of their own, and are charged this many times their aim.
 */
static const double CELL_MARGIN = 10;

/* For add_margins: the largest factor on an error, and the worst error over the least. */
static const double MARGIN = 3, WORST_OVER_LEAST = 300;

enum { VJET, ASYMPTOTIC, TERMS };

static dyh_estimate add_slices(const dyh_plan *plan, const dyh_y_bin *bin, slice_sum (*sums)[TERMS],
                               int term)
{
    dyh_estimate estimate = {{0}, {0}, 0};
    for (size_t side = 0; side < bin->count; side++) {
        const slice_sum *sum = &sums[bin->slice[side]][term];
        for (int i = 0; i < DYHEL_HELICITIES; i++) {
            estimate.sigma[i] += bin->sign[side][i] * sum->value[i];
            estimate.error[i] +=
                sum->error[i] + CELL_MARGIN * dyh_cell_accuracy(plan) * fabs(sum->value[i]);
        }
        estimate.leading += sum->value[DYH_LEADING];
    }
    return estimate;
}

/* An estimate can be small by accident: two rules agree by luck on a grid's ripple, or a helicity
 * changes sign. Margins guard against that wherever they need no refinement: on all errors while
 * they stay within half of the tolerance, and on all but the largest in any case. */
static void add_margins(double precision, dyh_outcome *outcome)
{
    double *error = outcome->estimate.error;
    const double worst = dyh_estimate_worst_error(&outcome->estimate);
    for (int i = 0; i < DYHEL_HELICITIES; i++) {
        if (error[i] > 0) {
            const double common = fmax(1, fmin(MARGIN, precision * outcome->scale / (2 * worst)));
            error[i] = common * fmin(worst, MARGIN * error[i] + worst / WORST_OVER_LEAST);
        }
    }
}

/* A sliver at the kinematic edge can slip between the nodes of a table, which then has no value and
 * no error for it. A thinner one can be all but missed by the rule in m, whose error is not
 * estimated. The distances are well above those of the first node of each. */
static bool is_unseen(const dyh_plan *plan, dyh_term term, const dyh_bin *bin,
                      const dyh_estimate *estimate)
{
    const dyh_content content =
        term == DYH_TERM_VJET ? DYH_CONTENT_MASSLESS : DYH_CONTENT_ASYMPTOTIC;
    const double error = dyh_estimate_worst_error(estimate);
    if (plan->flavours[content]->output_count == 0 || error > dyh_estimate_scale(estimate)) {
        return false;
    }
    return dyh_bin_starts_near_edge(&plan->process, term, bin, error == 0 ? 0.1 : 0.005);
}

static dyh_outcome bin_outcome(const dyh_plan *plan, size_t index, size_t y,
                               slice_sum (*sums)[TERMS])
{
    const dyh_process *process = &plan->process;
    const dyh_bin bin = dyh_binning_bin(&plan->binning, index);
    /* An interpolation does not vanish exactly beyond the kinematic edge, but the bin must. */
    dyh_estimate vjet = {0};
    dyh_estimate asymptotic = {0};
    bool unseen = false;
    if (!dyh_bin_is_empty(process, DYH_TERM_VJET, &bin)) {
        vjet = add_slices(plan, &plan->y_bins[y], sums, VJET);
        unseen =
            process->term != DYH_TERM_ASYMPTOTIC && is_unseen(plan, DYH_TERM_VJET, &bin, &vjet);
    }
    if (process->term != DYH_TERM_VJET && !dyh_bin_is_empty(process, DYH_TERM_ASYMPTOTIC, &bin)) {
        asymptotic = add_slices(plan, &plan->y_bins[y], sums, ASYMPTOTIC);
        unseen = unseen || is_unseen(plan, DYH_TERM_ASYMPTOTIC, &bin, &asymptotic);
    }
    dyh_outcome outcome = dyh_outcome_of(process->term, &vjet, &asymptotic);
    outcome.unseen = unseen;
    add_margins(plan->precision, &outcome);
    return outcome;
}

static void add_patch(const dyh_cell *cell, const dyh_couplings *couplings, const dyh_sheet *sheet,
                      const dyh_cell_weights *weights, const double *table, slice_sum *sum)
{
    const size_t outputs = sheet->flavours->output_count;
    double values[DYH_MAX_OUTPUTS][DYH_PRODUCTS];
    double errors[DYH_MAX_OUTPUTS][DYH_PRODUCTS];
    dyh_cell_integrate(cell, sheet, weights, table, outputs, false, values);
    dyh_cell_integrate(cell, sheet, weights, table + dyh_table_errors(sheet), outputs, true,
                       errors);
    for (size_t o = 0; o < outputs; o++) {
        const dyh_output output = sheet->flavours->outputs[o];
        const int helicity = output.helicity == DYH_LEADING ? DYH_UL : output.helicity;
        const double *coupling = couplings->coupling[output.structure][helicity];
        double value = 0;
        double error = 0;
        for (int p = 0; p < DYH_PRODUCTS; p++) {
            value += coupling[p] * values[o][p];
            error += fabs(coupling[p]) * errors[o][p];
        }
        sum->value[output.helicity] += value;
        sum->error[output.helicity] += error;
    }
}

static dyhel_status sum_cell(const dyh_cell_visit *visit, dyhel_error *error)
{
    const dyh_plan *plan = visit->tour->plan;
    slice_sum(*sums)[TERMS] = dyh_arena_zeros(visit->arena, plan->slice_count, sizeof *sums);
    dyh_cell cell;
    if (!dyh_cell_init(&cell, visit->cells, visit->m, visit->qt, visit->arena)) {
        return DYH_NO_MEMORY(error);
    }
    for (size_t s = 0; s < cell.stack_count; s++) {
        const dyh_stack *stack = cell.stacks[s];
        const int term = stack->sheet->content == DYH_CONTENT_ASYMPTOTIC ? ASYMPTOTIC : VJET;
        dyh_cell_weights weights;
        const size_t count = dyh_cell_weigh(&cell, stack, &weights) ? stack->count : 0;
        for (size_t k = 0; k < count; k++) {
            const dyh_patch *patch = stack->patches[k];
            add_patch(&cell, visit->couplings, stack->sheet, &weights, patch->table,
                      &sums[patch->slice][term]);
        }
    }
    dyh_outcome *outcomes = visit->data;
    for (size_t y = 0; y < plan->binning.axes[DYHEL_AXIS_Y].bins; y++) {
        const size_t index = visit->first_bin + y * visit->bin_step;
        outcomes[index] = bin_outcome(plan, index, y, sums);
    }
    return DYHEL_OK;
}

dyhel_status dyh_bins_sum(const dyh_tour *tour, dyh_outcome *outcomes, dyhel_error *error)
{
    return dyh_visit_cells(tour, sum_cell, outcomes, error);
}
