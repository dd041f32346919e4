#include "tables/bins.h"

#include <stdlib.h>

#include "process/outcome.h"

/* A sliver at the kinematic edge can slip between the nodes of a table, which then has no value and
 * no error for it. A thinner one can be all but missed by the rule in m, whose error is not
 * estimated. These distances, in ln m and ln qT, are well above those of the first node of each. */
static const double NEAR_EDGE = 0.1, AT_EDGE = 0.005;

static dyh_edge_distance distance_of(const dyh_process *process, dyh_term term, const dyh_bin *bin)
{
    if (dyh_bin_is_empty(process, term, bin)) {
        return DYH_BEYOND_EDGE;
    }
    if (!dyh_bin_starts_near_edge(process, term, bin, NEAR_EDGE)) {
        return DYH_FAR_FROM_EDGE;
    }
    return dyh_bin_starts_near_edge(process, term, bin, AT_EDGE) ? DYH_AT_EDGE : DYH_NEAR_EDGE;
}

dyh_bin_state *dyh_bin_states_new(const dyh_layout *layout)
{
    const dyh_table_request *request = &layout->request;
    const size_t count = dyh_binning_count(&request->binning);
    dyh_bin_state *states = calloc(count, sizeof *states);
    for (size_t k = 0; states != NULL && k < count; k++) {
        dyh_bin bin = dyh_binning_bin(&request->binning, k);
        if (request->qt_edges_over_m) {
            bin.low[DYHEL_AXIS_QT] *= bin.low[DYHEL_AXIS_M];
            bin.high[DYHEL_AXIS_QT] *= bin.high[DYHEL_AXIS_M];
        }
        const dyh_edge_distance vjet = distance_of(&request->process, DYH_TERM_VJET, &bin);
        const dyh_edge_distance asymptotic =
            distance_of(&request->process, DYH_TERM_ASYMPTOTIC, &bin);
        states[k].distance[DYH_TERM_VJET] = (unsigned char)vjet;
        states[k].distance[DYH_TERM_ASYMPTOTIC] = (unsigned char)asymptotic;
        states[k].distance[DYH_TERM_REMAINDER] = (unsigned char)asymptotic;
    }
    return states;
}

/* A remainder that has nothing subtracted is V+jet. */
static dyh_term term_of(const dyh_integrand *integrand)
{
    const dyh_term term = integrand->component.term;
    return term == DYH_TERM_REMAINDER && integrand->portion != DYH_INSIDE ? DYH_TERM_VJET : term;
}

static void add_margins(const dyh_table_request *request, const dyh_bin_state *state,
                        double *errors)
{
    for (size_t k = 0; k < request->component_count && !request->without_margins; k++) {
        if (!request->components[k].auxiliary) {
            errors[k] =
                dyh_with_margin(errors[k], state->worst_error, request->precision * state->scale);
        }
    }
}

/* `first` is the place of the bin's cell in the first interval. Returns the distance from the edge
 * of the term that is farthest from it, which dwarfs a sliver of any other. */
static dyh_edge_distance add_sides(const dyh_observable_weights *observable, const dyh_y_bin *sides,
                                   const double *first, size_t stride, dyh_bin_state *state,
                                   double *values, double *errors)
{
    const dyh_layout *layout = observable->plan->layout;
    const size_t count = layout->request.component_count;
    unsigned char farthest = DYH_BEYOND_EDGE;
    state->worst_error = 0;
    for (size_t k = 0; k < count; k++) {
        const dyh_integrand *integrand = &layout->integrands[k];
        const unsigned char distance = state->distance[term_of(integrand)];
        double value = 0;
        double error = 0;
        /* An interpolation does not vanish exactly beyond the edge, but the bin must. */
        for (size_t side = 0; distance != DYH_BEYOND_EDGE && side < sides->count; side++) {
            const double *sum = first + sides->interval[side] * observable->cells.count;
            value += sides->sign[side][integrand->component.helicity] * sum[k * stride];
            error += sum[(count + k) * stride];
        }
        values[k] = value;
        errors[k] = error;
        if (distance != DYH_BEYOND_EDGE && !integrand->component.auxiliary) {
            farthest = distance > farthest ? distance : farthest;
            state->worst_error = error > state->worst_error ? error : state->worst_error;
        }
    }
    return (dyh_edge_distance)farthest;
}

void dyh_form_bins(const dyh_observable_weights *observable, dyh_cell_sums sums,
                   const dyh_bin_goal *goal, bool expected, dyh_bin_state *states,
                   dyh_bin_integrals bins)
{
    const dyh_layout *layout = observable->plan->layout;
    const dyh_table_request *request = &layout->request;
    for (size_t y = 0; y < request->binning.axes[DYHEL_AXIS_Y].bins; y++) {
        for (size_t cell = 0; cell < observable->cells.count; cell++) {
            const size_t bin = dyh_layout_bin(layout, observable->cells.first + cell, y);
            dyh_bin_state *state = &states[bin];
            double *values = bins.value + bin * request->component_count;
            double *errors = bins.error + bin * request->component_count;
            const dyh_edge_distance farthest =
                add_sides(observable, &layout->y_bins[y], sums.data + cell, sums.stride, state,
                          values, errors);
            state->scale = goal->scale(goal->user, bin, values);
            const dyh_edge_distance doubtful =
                state->worst_error == 0 ? DYH_NEAR_EDGE : DYH_AT_EDGE;
            bins.unseen[bin] = expected && farthest != DYH_BEYOND_EDGE && farthest <= doubtful &&
                               state->worst_error <= state->scale;
            add_margins(request, state, errors);
        }
    }
}
