/* Going through the panels in qT/m, each with its samples. */
#include <math.h>
#include <stdlib.h>

#include "base/error.h"
#include "leptons/state.h"

enum { NODES = DYH_LAGRANGE_NODES };

/* The errors of a difference come from its wiggles in x, and so alternate in sign along y. At most
 * this share of them counts in a bin that spans several nodes. */
static const double SURVIVING_SHARE = 0.25;

/* Where the Legendre terms fall, the first that is missing is several times below the last, and its
 * polynomial is about 0.3 at a point. Where they show the ripple of a PDF grid, that averages out
 * over the nodes in y that a bin spans. */
static double tail_share(const dyh_fiducial *fiducial, const dyh_axis *panels)
{
    const double least_share = 0.07;
    const dyh_axis *bins = &fiducial->region.binning->axes[DYHEL_AXIS_Y];
    double narrowest = fiducial->box.y_high - fiducial->box.y_low;
    for (size_t k = 0; k < bins->bins; k++) {
        narrowest = fmin(narrowest, bins->edges[k + 1] - bins->edges[k]);
    }
    const double nodes = NODES * narrowest / (2 * dyh_axis_half_width(panels, 0));
    return fmax(least_share, fmin(1 / nodes, 1));
}

dyhel_status dyh_visit_panels(dyh_fiducial *fiducial, const dyh_context *context,
                              const dyh_source *source, dyh_visit_purpose purpose,
                              dyh_panel_visitor visit, dyhel_error *error)
{
    dyh_weighted_panel *chosen[DYH_MAX_RATIO_PANELS];
    dyh_ratio_rule rules[2 * DYH_MAX_RATIO_PANELS];
    const bool checks = purpose == DYH_VISIT_TO_CHECK;
    const dyh_node_grid *grid =
        purpose == DYH_VISIT_TO_SUM_COARSELY ? &fiducial->coarse_grid : &fiducial->grid;
    const double end = purpose == DYH_VISIT_TO_SUM_COARSELY ? fiducial->tail_ratio : INFINITY;
    const size_t each = checks ? 2 : 1;
    size_t count = 0;
    for (size_t k = 0; k < fiducial->panel_count; k++) {
        dyh_weighted_panel *panel = &fiducial->panels[k];
        if (checks ? !(panel->current && panel->sampled) : panel->ratios.low < end) {
            rules[each * count + each - 1] =
                (dyh_ratio_rule){.panel = panel->ratios, .basis = &fiducial->check_basis};
            const bool condensed =
                purpose == DYH_VISIT_TO_SUM_COARSELY && panel->condensed_basis.count > 0;
            rules[each * count] = (dyh_ratio_rule){.panel = panel->ratios,
                                                   .basis = condensed ? &panel->condensed_basis
                                                                      : &fiducial->ratio_basis,
                                                   .condensed = condensed};
            chosen[count++] = panel;
        }
    }
    dyh_samples samples = {.source = source,
                           .grid = grid,
                           .ops = fiducial->layout.ops,
                           .helicities = fiducial->acceptance.helicities,
                           .tail_share = tail_share(fiducial, &grid->rapidity),
                           .source_share = 1};
    if (purpose == DYH_VISIT_TO_SUM_COARSELY) {
        samples.source_share = fmax(SURVIVING_SHARE, samples.tail_share);
    }
    const size_t batch =
        purpose == DYH_VISIT_TO_SUM_COARSELY ? count : dyh_samples_batch(&samples) / each + 1;
    fiducial->spaces = calloc((size_t)context->options.threads, sizeof *fiducial->spaces);
    dyhel_status status = fiducial->spaces != NULL ? DYHEL_OK : DYH_NO_MEMORY(error);
    for (size_t k = 0; status == DYHEL_OK && k < count; k++) {
        const double start = (double)k / (double)count;
        const dyh_context sampling = dyh_context_part(context, start, start);
        const dyh_context part = dyh_context_part(context, start, start + 1 / (double)count);
        if (k % batch == 0) {
            status = dyh_samples_take(&samples, &sampling, rules + each * k,
                                      each * (count - k < batch ? count - k : batch), error);
        }
        if (status == DYHEL_OK) {
            status = visit(fiducial, &part, chosen[k], &samples, rules + each * k, error);
        }
    }
    dyh_samples_clear(&samples);
    for (int k = 0; fiducial->spaces != NULL && k < context->options.threads; k++) {
        dyh_weights_space_clear(&fiducial->spaces[k]);
    }
    free(fiducial->spaces);
    fiducial->spaces = NULL;
    return status;
}
