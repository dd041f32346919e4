#include "total/layout.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"

/* The bands, by the largest width of a range over its distance from the edge, and the nodes that it
 * then needs at a precision of 1e-5. */
static const struct {
    double share;
    size_t nodes;
} BANDS[DYH_BANDS] = {{0.13, 2}, {0.4, 4}, {INFINITY, 7}};

/* The edges of the strips, which are only counted if there is no room for them. */
typedef struct {
    double *edges;
    size_t count;
} edge_list;

static void append(edge_list *list, double edge)
{
    if (list->edges != NULL) {
        list->edges[list->count] = edge;
    }
    list->count++;
}

/* Densities fall ever faster towards the kinematic edge. So a strip is this share of its distance
 * in y from the edge at the mass that matters most, within these limits. */
static const double SHARE_OF_DISTANCE = 0.4, NARROWEST = 0.25, WIDEST = 1;

/* The number of such strips from a distance to a fixed place, and the way back. */
static double strips_to(double distance)
{
    const double graded =
        fmin(fmax(distance, NARROWEST / SHARE_OF_DISTANCE), WIDEST / SHARE_OF_DISTANCE);
    return log(graded) / SHARE_OF_DISTANCE + (distance - graded) / (SHARE_OF_DISTANCE * graded);
}

static double distance_of(double strips)
{
    const double graded = fmin(fmax(exp(SHARE_OF_DISTANCE * strips), NARROWEST / SHARE_OF_DISTANCE),
                               WIDEST / SHARE_OF_DISTANCE);
    return graded + (strips - strips_to(graded)) * SHARE_OF_DISTANCE * graded;
}

double dyh_total_layout_edge(const dyh_total_layout *layout)
{
    const dyh_electroweak *inputs = &layout->request->usual.electroweak;
    const double pole = dyh_boson_mass(layout->process.boson, inputs);
    const double mass = pole < layout->m_high ? fmax(pole, layout->m_low) : layout->m_low;
    return log(layout->process.sqrt_s / mass);
}

/* How much wider than at 1e-5 a strip may be. The rule in y is of about the eighth order. */
static double widening_of(const dyh_total_layout *layout)
{
    return fmax(1, pow(layout->request->precision / 1e-5, 0.125));
}

/* The inner edges of one side, from `near` to `far` in |y|. Those of y < 0 mirror those of y > 0
 * exactly. */
static void cut_side(const dyh_total_layout *layout, edge_list *list, double near, double far,
                     double sign, unsigned halvings)
{
    const double edge = dyh_total_layout_edge(layout);
    const double ends[] = {strips_to(edge - near), strips_to(edge - far)};
    size_t pieces = far > near ? (size_t)ceil((ends[0] - ends[1]) / widening_of(layout)) : 0;
    pieces <<= halvings;
    for (size_t k = 1; k < pieces; k++) {
        const double share = (double)(sign > 0 ? k : pieces - k) / (double)pieces;
        append(list, sign * (edge - distance_of(ends[0] + share * (ends[1] - ends[0]))));
    }
}

static void cut_bins(const dyh_total_layout *layout, const unsigned *halvings, double reach,
                     edge_list *list)
{
    const dyh_axis *axis = &layout->request->binning.axes[DYHEL_AXIS_Y];
    for (size_t bin = 0; bin < axis->bins; bin++) {
        const double low = axis->edges[bin];
        const double high = axis->edges[bin + 1];
        layout->first_strip[bin] = list->count;
        append(list, low);
        if (dyh_is_matched(&layout->process)) {
            cut_side(layout, list, fmax(-high, 0), fmin(-low, reach), -1, halvings[bin]);
            if (low < 0 && high > 0) {
                append(list, 0);
            }
            cut_side(layout, list, fmax(low, 0), fmin(high, reach), 1, halvings[bin]);
        }
    }
    layout->first_strip[axis->bins] = list->count;
    append(list, dyh_axis_high(axis));
}

static int by_low_end(const void *first, const void *second)
{
    const dyh_y_range *const range[2] = {first, second};
    return (range[0]->low > range[1]->low) - (range[0]->low < range[1]->low);
}

/* The sides at y > 0 come first, in ascending order. */
static void find_sides(dyh_total_layout *layout, double reach)
{
    const dyh_axis *axis = &layout->strips.axes[DYHEL_AXIS_Y];
    size_t positive = 0;
    for (size_t k = 0; k < 2 * axis->bins; k++) {
        const size_t strip = k % axis->bins;
        const bool negative = k >= axis->bins;
        const double *edges = axis->edges + strip;
        const bool turned = negative && !layout->strips.abs_y;
        const dyh_y_range range = {fmax(turned ? -edges[1] : edges[0], 0),
                                   fmin(turned ? -edges[0] : edges[1], reach)};
        dyh_side *side = &layout->sides[strip][negative];
        *side = (dyh_side){range.low < range.high, layout->ranges};
        const dyh_y_range *twin =
            negative && layout->mirrored
                ? bsearch(&range, layout->range, positive, sizeof range, by_low_end)
                : NULL;
        if (twin != NULL && twin->high == range.high) {
            side->range = (size_t)(twin - layout->range);
        } else if (side->exists) {
            layout->range[layout->ranges++] =
                negative && !layout->mirrored ? (dyh_y_range){-range.high, -range.low} : range;
            positive += !negative;
        }
    }
}

/* The cumulant has one band: its cost is in the masses, and not in the ranges. */
static size_t kind_of(const dyh_total_layout *layout, dyh_y_range range)
{
    const double width = dyh_is_matched(&layout->process) ? range.high - range.low : NARROWEST;
    const double distance =
        dyh_total_layout_edge(layout) - fmax(range.low, -range.high) - fmax(width, NARROWEST) / 2;
    size_t kind = 0;
    while (layout->process.accuracy != DYH_ACCURACY_NONE && kind + 1 < DYH_BANDS &&
           width > BANDS[kind].share * widening_of(layout) * distance) {
        kind++;
    }
    return kind;
}

/* Sorts the ranges into bands. `sorted` and `place` have room for each. */
static void find_bands(dyh_total_layout *layout, dyh_y_range *sorted, size_t *place)
{
    size_t count = 0;
    for (size_t kind = 0; kind < DYH_BANDS; kind++) {
        const size_t first = count;
        for (size_t k = 0; k < layout->ranges; k++) {
            if (kind_of(layout, layout->range[k]) == kind) {
                place[k] = count;
                sorted[count++] = layout->range[k];
            }
        }
        const size_t nodes = BANDS[kind].nodes + (layout->request->precision < 1e-5);
        if (count > first) {
            layout->bands[layout->band_count++] = (dyh_band){
                first, count - first, dyh_is_matched(&layout->process) ? nodes : 1, INFINITY};
        }
    }
    memcpy(layout->range, sorted, count * sizeof *sorted);
    const dyh_axis *axis = &layout->request->binning.axes[DYHEL_AXIS_Y];
    for (size_t bin = 0; bin < axis->bins; bin++) {
        const double nearest = fmax(0, fmax(axis->edges[bin], -axis->edges[bin + 1]));
        for (size_t k = 2 * layout->first_strip[bin]; k < 2 * layout->first_strip[bin + 1]; k++) {
            dyh_side *side = &layout->sides[k / 2][k % 2];
            if (side->exists) {
                side->range = place[side->range];
                dyh_band *band = layout->bands;
                while (side->range >= band->first + band->count) {
                    band++;
                }
                band->distance = fmin(band->distance, dyh_total_layout_edge(layout) - nearest);
            }
        }
    }
}

static dyhel_status find_qt_bins(dyh_total_layout *layout, dyhel_error *error)
{
    const dyh_axis *card = &layout->request->binning.axes[DYHEL_AXIS_QT];
    edge_list list = {calloc(card->bins + 3, sizeof(double)), 0};
    if (list.edges == NULL) {
        return DYH_NO_MEMORY(error);
    }
    const double end = layout->request->turn_off_end;
    const double spread = fmax(layout->m_high / layout->m_low, 1 + 1e-6);
    const double low = fmax(dyh_axis_low(card), layout->process.qt_min);
    const double high = dyh_axis_high(card);
    layout->ratio_low = fmax(low / layout->m_high, layout->process.qt_over_m_min);
    layout->ratio_high = fmin(high / layout->m_low, end);
    const bool has_margins = dyh_is_matched(&layout->process) && layout->ranges > 0 && low < high &&
                             layout->ratio_low < layout->ratio_high;
    if (has_margins && low > 0) {
        layout->margin_below = 1;
        layout->process.qt_min = 0;
        layout->process.qt_over_m_min = layout->ratio_low;
        append(&list, low / spread);
        while (card->edges[layout->bins_cut + 1] <= low) {
            layout->bins_cut++;
        }
    }
    append(&list, has_margins ? low : dyh_axis_low(card));
    for (size_t k = layout->bins_cut + 1; k <= card->bins; k++) {
        append(&list, card->edges[k]);
    }
    if (has_margins && high < end * layout->m_high) {
        append(&list, fmin(high * spread, end * layout->m_high));
    }
    layout->ratio_high = has_margins ? layout->ratio_high : 0;
    layout->strips.axes[DYHEL_AXIS_QT] = (dyh_axis){list.edges, list.count - 1};
    return DYHEL_OK;
}

dyhel_status dyh_total_layout_init(dyh_total_layout *layout, const dyh_total_request *request,
                                   const unsigned *halvings, int threads, dyhel_error *error)
{
    const dyh_process *process = &request->process;
    const dyh_axis *axes = request->binning.axes;
    const double nearest =
        fmax(0, fmax(dyh_axis_low(&axes[DYHEL_AXIS_Y]), -dyh_axis_high(&axes[DYHEL_AXIS_Y])));
    *layout = (dyh_total_layout){
        .request = request,
        .threads = threads,
        .process = *process,
        .strips = request->binning,
        .first_strip = calloc(axes[DYHEL_AXIS_Y].bins + 1, sizeof *layout->first_strip),
        .mirrored = request->equal_beams && process->antiparticle[0] == process->antiparticle[1],
        .m_low = dyh_axis_low(&axes[DYHEL_AXIS_M]),
        .m_high = fmin(dyh_axis_high(&axes[DYHEL_AXIS_M]), process->sqrt_s * exp(-nearest))};
    dyh_axis *strips = &layout->strips.axes[DYHEL_AXIS_Y];
    *strips = layout->strips.axes[DYHEL_AXIS_QT] = (dyh_axis){0};
    if (layout->first_strip == NULL) {
        return DYH_NO_MEMORY(error);
    }
    const double reach = log(process->sqrt_s / layout->m_low);
    edge_list list = {0};
    cut_bins(layout, halvings, reach, &list);
    *strips = (dyh_axis){calloc(list.count, sizeof(double)), list.count - 1};
    layout->sides = calloc(list.count, sizeof *layout->sides);
    layout->range = calloc(4 * list.count, sizeof *layout->range); /* half of it for sorting */
    size_t *place = calloc(2 * list.count, sizeof *place);
    if (strips->edges == NULL || layout->sides == NULL || layout->range == NULL || place == NULL) {
        free(place);
        return DYH_NO_MEMORY(error);
    }
    list = (edge_list){strips->edges, 0};
    cut_bins(layout, halvings, reach, &list);
    find_sides(layout, reach);
    find_bands(layout, layout->range + layout->ranges, place);
    free(place);
    return find_qt_bins(layout, error);
}

void dyh_total_layout_clear(dyh_total_layout *layout)
{
    free(layout->strips.axes[DYHEL_AXIS_Y].edges);
    free(layout->strips.axes[DYHEL_AXIS_QT].edges);
    free(layout->first_strip);
    free(layout->sides);
    free(layout->range);
    *layout = (dyh_total_layout){0};
}

bool dyh_total_layout_reaches_zero(const dyh_total_layout *layout)
{
    return dyh_axis_low(&layout->strips.axes[DYHEL_AXIS_QT]) == 0 &&
           dyh_qt_cut(&layout->process, 1) == 0;
}
