#include "fast/plan.h"

#include <math.h>
#include <stdlib.h>

#include "base/error.h"

/* `k` is the only earlier slice that may be the same as this side. */
static void add_side(dyh_plan *plan, dyh_y_bin *bin, dyh_range abs_y, bool negative, bool mirror,
                     size_t k)
{
    if (!(abs_y.low < abs_y.high)) {
        return;
    }
    const dyh_range y = negative && !mirror ? (dyh_range){-abs_y.high, -abs_y.low} : abs_y;
    if (k >= plan->slice_count || plan->slices[k].low != y.low || plan->slices[k].high != y.high) {
        k = plan->slice_count++;
        plan->slices[k] = y;
    }
    for (int i = 0; i < DYHEL_HELICITIES; i++) {
        const double swap = negative && mirror && dyh_odd_in_beams(i) ? -1 : 1;
        bin->sign[bin->count][i] =
            swap * dyh_convention_sign(plan->process.convention, i, negative);
    }
    bin->slice[bin->count++] = k;
}

static void cut_slices(dyh_plan *plan, bool mirror)
{
    const dyh_axis *axis = &plan->binning.axes[DYHEL_AXIS_Y];
    size_t opposite = axis->bins - 1; /* the bin at -y */
    for (size_t k = 0; k < axis->bins; k++) {
        while (opposite > 0 && axis->edges[opposite] > -axis->edges[k + 1]) {
            opposite--;
        }
        const dyh_range above = {fmax(axis->edges[k], 0), axis->edges[k + 1]};
        const dyh_range below = {fmax(-axis->edges[k + 1], 0), -axis->edges[k]};
        add_side(plan, &plan->y_bins[k], above, false, mirror, plan->y_bins[opposite].slice[0]);
        add_side(plan, &plan->y_bins[k], plan->binning.abs_y ? above : below, true, mirror,
                 plan->slice_count - 1);
    }
}

static bool lay_sheets(dyh_plan *plan)
{
    for (int content = 0; content < DYH_CONTENTS; content++) {
        dyh_flavour_sums *flavours =
            dyh_flavour_sums_new(&plan->process, &plan->needs, (dyh_content)content);
        if ((plan->flavours[content] = flavours) == NULL) {
            return false;
        }
        if (flavours->output_count > 0) {
            plan->sheet_count +=
                dyh_sheets_cover(&plan->process, &plan->binning, (dyh_content)content, flavours,
                                 plan->sheets + plan->sheet_count);
        }
    }
    return true;
}

dyhel_status dyh_plan_new(const dyh_process *process, const dyh_binning *binning, double precision,
                          dyh_needs needs, dyh_plan **plan, dyhel_error *error)
{
    dyh_plan *made = calloc(1, sizeof *made);
    if (made == NULL) {
        return DYH_NO_MEMORY(error);
    }
    const size_t y_bins = binning->axes[DYHEL_AXIS_Y].bins;
    made->process = *process;
    made->binning = *binning;
    made->precision = precision;
    made->needs = needs;
    made->sheets = calloc((size_t)DYH_CONTENTS * DYH_MAX_SHEETS, sizeof *made->sheets);
    made->slices = calloc(2 * y_bins, sizeof *made->slices);
    made->y_bins = calloc(y_bins, sizeof *made->y_bins);
    if (made->sheets == NULL || made->slices == NULL || made->y_bins == NULL || !lay_sheets(made)) {
        dyh_plan_free(made);
        return DYH_NO_MEMORY(error);
    }
    cut_slices(made, needs.equal_beams && process->antiparticle[0] == process->antiparticle[1]);
    dyh_gauss_rules_init(&made->gauss);
    *plan = made;
    return DYHEL_OK;
}

void dyh_plan_free(dyh_plan *plan)
{
    if (plan == NULL) {
        return;
    }
    for (int content = 0; content < DYH_CONTENTS; content++) {
        dyh_flavour_sums_free(plan->flavours[content]);
    }
    free(plan->sheets);
    free(plan->slices);
    free(plan->y_bins);
    free(plan);
}

void dyh_plan_couplings(const dyh_plan *plan, const dyh_electroweak *inputs,
                        dyh_couplings *couplings)
{
    dyh_couplings_init(couplings, plan->process.boson, inputs);
    for (int s = 1; plan->needs.folded && s < dyh_structures(plan->process.boson); s++) {
        for (int i = 0; i < DYHEL_HELICITIES; i++) {
            for (int p = 0; p < DYH_PRODUCTS; p++) {
                couplings->coupling[0][i][p] += couplings->coupling[s][i][p];
            }
        }
    }
}

double dyh_plan_accuracy(const dyh_plan *plan, const dyh_sheet *sheet)
{
    const double loosest = 3e-3;
    if (sheet->content == DYH_CONTENT_MASSLESS && plan->process.term == DYH_TERM_ASYMPTOTIC) {
        return loosest;
    }
    /* The top terms are at most a few per mille of the cross section. */
    return fmin(loosest, plan->precision * (sheet->content == DYH_CONTENT_TOP ? 100 : 1));
}
