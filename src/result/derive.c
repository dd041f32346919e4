/* Results made from results: with coarser bins, or in another sign convention. */
#include "result/data.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "text/buffer.h"

static dyhel_status allocate_like(const dyhel_result *result, const dyh_binning *binning,
                                  dyhel_result **derived, dyhel_error *error)
{
    DYH_TRY(dyh_result_allocate(&result->record, binning, result->variations, derived, error));
    for (size_t v = 0; v < result->variations; v++) {
        (*derived)->labels[v] = result->labels[v];
        (*derived)->labels[v].name = strdup(result->labels[v].name);
        if ((*derived)->labels[v].name == NULL) {
            return DYH_NO_MEMORY(error);
        }
    }
    return DYHEL_OK;
}

/* Keeps the recorded card true, so that running it gives the derived result. The card of a later
 * release may be beyond us, and must not stand in the way. */
static dyhel_status amend_card(dyhel_result *result, const char *key, const char *value,
                               dyhel_error *error)
{
    dyhel_card *card = NULL;
    char *text = NULL;
    dyhel_status status = dyhel_card_parse(result->record.card, &card, error);
    status = status == DYHEL_OK ? dyhel_card_set(card, key, value, error) : status;
    status = status == DYHEL_OK ? dyhel_card_yaml(card, &text, error) : status;
    status = status == DYHEL_OK ? dyh_record_set_card(&result->record, text, error) : status;
    dyhel_text_free(text);
    dyhel_card_free(card);
    if (status != DYHEL_BAD_INPUT) {
        return status;
    }
    return dyh_result_add_note(result, "the bins or signs were changed after the card was run",
                               error);
}

/* ---- Rebinning ------------------------------------------------------------------------------- */

/* Edges that were computed, say as 0.1 * k, are a few roundings away from those in a card. */
static size_t find_edge(const dyh_axis *axis, double edge, size_t from)
{
    for (size_t k = from; k <= axis->bins; k++) {
        const double width = fmin(k > 0 ? axis->edges[k] - axis->edges[k - 1] : INFINITY,
                                  k < axis->bins ? axis->edges[k + 1] - axis->edges[k] : INFINITY);
        const double slack = 1e-9 * fmin(width, 1 + fabs(edge));
        if (edge == axis->edges[k] || (isfinite(edge) && fabs(edge - axis->edges[k]) <= slack)) {
            return k;
        }
    }
    return axis->bins + 1;
}

/* The place of each new edge among the old ones. */
static dyhel_status match_edges(const dyh_axis *old, const char *name, const double *edges,
                                size_t count, size_t *place, dyhel_error *error)
{
    for (size_t k = 0; k < count; k++) {
        place[k] = find_edge(old, edges[k], k > 0 ? place[k - 1] + 1 : 0);
        if (place[k] <= old->bins) {
            continue;
        }
        if (find_edge(old, edges[k], 0) <= old->bins) {
            return DYH_FAIL(error, DYHEL_BAD_INPUT, "the new %s edges must rise, but %s follows %s",
                            name, dyh_number_format(edges[k]).text,
                            dyh_number_format(edges[k - 1]).text);
        }
        return DYH_FAIL(error, DYHEL_BAD_INPUT,
                        "%s = %s is not an edge of the result, and bins can only be merged", name,
                        dyh_number_format(edges[k]).text);
    }
    return DYHEL_OK;
}

static void add(double *sum, const double *term, size_t count)
{
    for (size_t k = 0; k < count; k++) {
        sum[k] += term[k];
    }
}

/* The numbers are laid out as [outer][bin along the axis][inner]. */
static void sum_bins(const dyhel_result *result, dyhel_axis axis, const size_t *place,
                     dyhel_result *merged)
{
    const size_t old_bins = result->binning.axes[axis].bins;
    const size_t new_bins = merged->binning.axes[axis].bins;
    size_t inner = DYHEL_HELICITIES;
    for (int k = (int)axis + 1; k < DYH_AXES; k++) {
        inner *= result->binning.axes[k].bins;
    }
    const size_t outer = dyh_result_index(result, result->variations, 0) / (old_bins * inner);
    for (size_t row = 0; row < outer; row++) {
        for (size_t bin = 0; bin < new_bins; bin++) {
            const size_t to = (row * new_bins + bin) * inner;
            for (size_t old = place[bin]; old < place[bin + 1]; old++) {
                add(merged->sigma + to, result->sigma + (row * old_bins + old) * inner, inner);
                add(merged->error + to, result->error + (row * old_bins + old) * inner, inner);
            }
        }
    }
}

static const char *axis_key(const dyhel_result *result, dyhel_axis axis)
{
    return axis == DYHEL_AXIS_Y && result->binning.abs_y ? "abs_y" : dyh_axis_name(axis);
}

static dyhel_status record_edges(dyhel_result *merged, dyhel_axis axis, dyhel_error *error)
{
    const dyh_axis *own = &merged->binning.axes[axis];
    dyh_buffer key = {0};
    dyh_buffer list = {0};
    dyh_buffer_printf(&key, "bins.%s", axis_key(merged, axis));
    for (size_t k = 0; k <= own->bins; k++) {
        dyh_buffer_printf(&list, "%s%s", k > 0 ? ", " : "[", dyh_number_format(own->edges[k]).text);
    }
    dyh_buffer_puts(&list, "]");
    const dyhel_status status = key.failed || list.failed
                                    ? DYH_NO_MEMORY(error)
                                    : amend_card(merged, key.data, list.data, error);
    dyh_buffer_clear(&key);
    dyh_buffer_clear(&list);
    return status;
}

static dyhel_status merge(const dyhel_result *result, dyhel_axis axis, const size_t *place,
                          size_t count, dyhel_result **merged, dyhel_error *error)
{
    dyh_binning binning = result->binning;
    binning.axes[axis].bins = count - 1;
    DYH_TRY(allocate_like(result, &binning, merged, error));
    for (size_t k = 0; k < count; k++) {
        (*merged)->binning.axes[axis].edges[k] = result->binning.axes[axis].edges[place[k]];
    }
    sum_bins(result, axis, place, *merged);
    return record_edges(*merged, axis, error);
}

dyhel_status dyhel_result_rebin(const dyhel_result *result, dyhel_axis axis, const double *edges,
                                size_t count, dyhel_result **merged, dyhel_error *error)
{
    *merged = NULL;
    if ((unsigned)axis >= DYH_AXES) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT, "there is no axis %d", (int)axis);
    }
    if (dyh_result_is_point(result)) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT, "a point has no bins to merge");
    }
    const char *name = axis_key(result, axis);
    if (count < 2) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT, "at least two new %s edges are needed", name);
    }
    size_t *place = calloc(count, sizeof *place);
    if (place == NULL) {
        return DYH_NO_MEMORY(error);
    }
    dyhel_status status =
        match_edges(&result->binning.axes[axis], name, edges, count, place, error);
    if (status == DYHEL_OK) {
        status = merge(result, axis, place, count, merged, error);
    }
    free(place);
    return dyh_result_keep_if(status, merged);
}

/* ---- Sign conventions ------------------------------------------------------------------------ */

static double sign_between(dyh_convention from, dyh_convention to, int helicity, bool negative_y)
{
    return dyh_convention_sign(from, helicity, negative_y) *
           dyh_convention_sign(to, helicity, negative_y);
}

static dyhel_status convert_bin(const dyhel_result *result, size_t index, dyh_convention from,
                                dyh_convention to, dyhel_result *converted, dyhel_error *error)
{
    const dyh_bin bin = dyh_binning_bin(&result->binning, index);
    const bool negative_y = bin.low[DYHEL_AXIS_Y] < 0;
    const bool both_signs = bin.abs_y || (negative_y && bin.high[DYHEL_AXIS_Y] > 0);
    for (int i = 0; i < DYHEL_HELICITIES; i++) {
        const double sign = sign_between(from, to, i, negative_y);
        if (both_signs && sign != sign_between(from, to, i, !negative_y)) {
            return DYH_FAIL(error, DYHEL_BAD_INPUT,
                            "a bin that sums both signs of y cannot go from the convention %s to "
                            "%s: run again with convention: %s",
                            dyh_convention_label(from), dyh_convention_label(to),
                            dyh_convention_label(to));
        }
        for (size_t v = 0; v < result->variations; v++) {
            const size_t at = dyh_result_index(result, v, index) + (size_t)i;
            converted->sigma[at] = sign * result->sigma[at] + 0.0;
            converted->error[at] = result->error[at];
        }
    }
    return DYHEL_OK;
}

static dyhel_status convert(const dyhel_result *result, const char *name, dyhel_result **converted,
                            dyhel_error *error)
{
    dyh_convention from = DYH_CONVENTION_PAPER;
    dyh_convention to = DYH_CONVENTION_PAPER;
    DYH_TRY(dyh_convention_from_label(dyh_record_text(&result->record, DYH_FIELD_CONVENTION), &from,
                                      error));
    DYH_TRY(dyh_convention_from_label(name, &to, error));
    DYH_TRY(allocate_like(result, &result->binning, converted, error));
    for (size_t bin = 0; bin < dyhel_result_bins(result); bin++) {
        DYH_TRY(convert_bin(result, bin, from, to, *converted, error));
    }
    DYH_TRY(dyh_record_set(&(*converted)->record, DYH_FIELD_CONVENTION, dyh_convention_label(to),
                           error));
    return amend_card(*converted, "convention", dyh_convention_label(to), error);
}

dyhel_status dyhel_result_convert(const dyhel_result *result, const char *convention,
                                  dyhel_result **converted, dyhel_error *error)
{
    *converted = NULL;
    return dyh_result_keep_if(convert(result, convention, converted, error), converted);
}
