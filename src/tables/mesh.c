/* The first guesses here are what LHC bins typically end up with, and the rates at which errors
 * fall are typical ones. A wrong guess costs another round, but no accuracy. */
#include "tables/mesh.h"

#include <stdlib.h>
#include <string.h>

#include "tables/moments/prebuilt.h"

static const double FIRST_WIDTH_IN_HARD = 1.1, FIRST_WIDTH_IN_RATIO = 1.2;
static const double NARROWEST = 1.0 / 256; /* of the whole range or of 1, whichever is less */
static const double MOST_SAMPLING = 40;

/* The moments aim at this share of the precision; and at much less where V+jet and the asymptotic
 * term cancel. */
static const double MOMENT_SHARE = 0.1, CANCELLING_SHARE = 0.01;

/* Moments are refined in few, large steps, so that segments share them. */
static const double MOMENT_STEP = 100, FINEST_MOMENTS = 1e-13;

/* Floats halve the memory of moments and its traffic. They serve down to this aim. */
static const double FINEST_FOR_FLOATS = 1e-8;

/* Beyond all but the last edges of the bins, the cross section falls at least like this power of
 * the hard scale, once that has grown by this factor. */
static const double TAIL_POWER = 3, TAIL_START = 1.5, ROUGHEST_TAIL = 4e-2;

/* Few numbers of nodes in ln M, since elements that agree in them share their weights. */
static const size_t HARD_NODES[] = {5, 7, 9, DYH_MAX_HARD_NODES};
enum {
    HARD_CHOICES = sizeof HARD_NODES / sizeof HARD_NODES[0],
    FEWEST_NODES = 5,
    NODES_AT_KINK = 7
};

/* What one more node, and one more shell, gains. */
static const double GAIN_OF_NODE = 3, GAIN_OF_SHELL = 8;

/* Moments are made with up to so many shells to spare, so that few sets serve all segments. */
enum { FIRST_SPARE_SHELLS = 2, SHELL_STEP = 3 };

/* The standard basis is tried first if the densities fill this much of it, and is kept for as long
 * as the prebuilt moments last if they fill the second. */
static const double NARROW_SUPPORT = 0.1, WIDE_SUPPORT = 0.5;

static int first_shells(double precision)
{
    return (int)fmin(fmax(round(-log10(precision) + 0.3), DYH_FEWEST_SHELLS), 9);
}

/* In xi: the ends of the narrower and the wider of the beams' densities, and where kernels start.
 */
typedef struct {
    double narrow, wide, start;
} support;

static support support_of(const dyh_layout *layout, const dyh_element *element)
{
    const dyh_family *family = &layout->families[element->family];
    const dyh_range y = layout->intervals[element->interval];
    const dyh_range lowest = element->segments[0].ratio;
    const double room =
        log(layout->request.process.sqrt_s) - element->log_hard.low - element->least_xi;
    support own = {room - fmax(y.low, -y.high), room + fmin(fmax(y.high, -y.low), room), 0};
    /* One beam's xi ends where its x is 1. The other's starts at the matching end of s2 = 0. */
    if (family->terms[0]->part_of == DYH_TERM_VJET && !dyh_family_has(family, 1, lowest)) {
        const double r = dyh_unstretch(fmax(lowest.low, family->ratio.low));
        own.start = log1p(r * r / (1 + r * r) / expm1(own.wide));
    }
    for (size_t k = 0; k < element->segment_count; k++) {
        const dyh_range ratio = element->segments[k].ratio;
        if (dyh_family_has(family, 1, ratio)) {
            own.start = -dyh_log_hard_over_m(family->hard, dyh_unstretch(ratio.high));
        }
    }
    return own;
}

/* The power of `step` times `unit` that is next above x. */
static double rung_above(double x, double unit, double step)
{
    return unit * pow(step, ceil(log(x / unit) / log(step)));
}

/* Its numbers are rounded to coarse ladders, so that elements share their moments. */
static dyh_basis fitted_basis(const dyh_layout *layout, const dyh_element *element)
{
    const dyh_basis standard = dyh_standard_basis();
    const support own = support_of(layout, element);
    const double end = rung_above(own.wide, standard.end, own.wide > standard.end ? 1.6 : 3);
    const double start = own.start < 0 ? own.start : floor(own.start / end * 8) * end / 8;
    const double least_knee = end / 1000;
    const double knee = rung_above(fmax((own.narrow - start) / 7, least_knee), standard.knee, 4);
    return dyh_basis_make(element->least_xi + start, element->least_xi + end,
                          fmin(fmin(knee, standard.knee), end / 10));
}

dyh_moment_key dyh_segment_key(const dyh_layout *layout, const dyh_element *element, size_t segment,
                               size_t term, double mtop)
{
    const dyh_family *family = &layout->families[element->family];
    const dyh_segment *own = &element->segments[segment];
    dyh_moment_key key = {.term = family->terms[term],
                          .hard = family->hard,
                          .basis = element->basis,
                          .ratio = own->ratio,
                          .shells = own->shells,
                          .accuracy = own->accuracy,
                          .single = own->single};
    const size_t prebuilt = dyh_prebuilt_find(&key);
    if (prebuilt < DYH_PREBUILT_SETS) {
        return dyh_prebuilt_key(prebuilt);
    }
    if (key.term->find_convolutions != NULL) { /* these are exact, and the same for any basis */
        return (dyh_moment_key){.term = key.term,
                                .hard = key.hard,
                                .ratio = key.ratio,
                                .shells = DYH_FEWEST_SHELLS,
                                .accuracy = FINEST_MOMENTS};
    }
    if (key.term->depends_on_mtop) {
        key.mtop = mtop;
        key.log_hard = element->log_hard;
        key.hard_nodes = element->hard_nodes;
        return key;
    }
    key.shells = own->shells == DYH_FEWEST_SHELLS
                     ? own->shells
                     : first_shells(family->precision) + FIRST_SPARE_SHELLS;
    while (key.shells < own->shells) {
        key.shells += SHELL_STEP;
    }
    key.shells = key.shells < DYH_MAX_SHELLS ? key.shells : DYH_MAX_SHELLS;
    return key;
}

static bool is_prebuilt(const dyh_layout *layout, const dyh_element *element, size_t segment)
{
    const dyh_moment_key key = dyh_segment_key(layout, element, segment, 0, 0);
    return dyh_prebuilt_find(&key) < DYH_PREBUILT_SETS;
}

/* Whether the segment may overlap the bins, within the cuts and the kinematic limit. */
static bool is_needed(const dyh_layout *layout, const dyh_element *element, dyh_range ratio)
{
    const dyh_family *family = &layout->families[element->family];
    const dyh_range y = layout->intervals[element->interval];
    const dyh_term term = family->terms[dyh_family_has(family, 1, ratio) ? 1 : 0]->part_of;
    dyh_range m;
    dyh_range qt;
    dyh_layout_reach(layout, family->hard, element->log_hard, ratio, &m, &qt);
    const double sqrt_s = layout->request.process.sqrt_s;
    const double abs_y = fmax(y.low, -y.high);
    return dyh_ranges_overlap(ratio, family->ratio) && !dyh_range_is_empty(m) &&
           !dyh_range_is_empty(qt) && dyh_within_reach(term, sqrt_s, m.low, qt.low, abs_y) &&
           element->log_hard.low + element->least_xi + abs_y < log(sqrt_s);
}

static void push(dyh_mesh *mesh, const dyh_element *element)
{
    if (mesh->count == mesh->capacity) {
        const size_t capacity = 2 * mesh->capacity + 16;
        dyh_element *elements = realloc(mesh->elements, capacity * sizeof *elements);
        if (elements == NULL) {
            mesh->failed = true;
            return;
        }
        mesh->elements = elements;
        mesh->capacity = capacity;
    }
    mesh->elements[mesh->count++] = *element;
}

/* Appends what the bins need of a new element, and gives it its basis. */
static void append(const dyh_layout *layout, dyh_mesh *mesh, dyh_element element)
{
    size_t kept = 0;
    for (size_t k = 0; k < element.segment_count; k++) {
        if (is_needed(layout, &element, element.segments[k].ratio)) {
            element.segments[kept++] = element.segments[k];
        }
    }
    element.segment_count = kept;
    element.ancestor = DYH_NEW_ELEMENT;
    if (kept == 0) {
        return;
    }
    element.fitted |= element.least_xi > 0 ||
                      support_of(layout, &element).wide > dyh_standard_basis().end ||
                      support_of(layout, &element).narrow < NARROW_SUPPORT;
    element.basis = element.fitted ? fitted_basis(layout, &element) : dyh_standard_basis();
    for (size_t k = 0; k < kept; k++) {
        dyh_range *ratio = &element.segments[k].ratio;
        if (!is_prebuilt(layout, &element, k)) {
            *ratio = dyh_range_common(*ratio, layout->families[element.family].ratio);
        }
    }
    push(mesh, &element);
}

static void append_pieces(const dyh_layout *layout, dyh_mesh *mesh, dyh_element element,
                          size_t pieces)
{
    const dyh_range whole = element.log_hard;
    element.resolution = pieces > 1 ? dyh_range_width(whole) / (double)pieces : element.resolution;
    for (size_t k = 0; k < pieces; k++) {
        element.log_hard = dyh_range_piece(whole, k, pieces);
        append(layout, mesh, element);
    }
}

/* The precision that a first attempt needs at this hard scale. It is rough in the tail of the last
 * bins, which may reach to the kinematic edge. */
static double precision_at(const dyh_layout *layout, const dyh_family *family, double hard)
{
    const dyh_table_request *request = &layout->request;
    const dyh_axis *m = &request->binning.axes[DYHEL_AXIS_M];
    const dyh_axis *qt = &request->binning.axes[DYHEL_AXIS_QT];
    const double bulk_m =
        fmin(layout->m.high, fmax(m->edges[m->bins - 1], request->usual_inputs.mz));
    const double bulk_qt =
        fmax(qt->edges[qt->bins - 1] * (request->qt_edges_over_m ? bulk_m : 1), layout->qt.low);
    const double excess = hard / (TAIL_START * hypot(bulk_m, bulk_qt));
    return fmax(family->precision,
                fmin(family->precision * pow(excess, TAIL_POWER), ROUGHEST_TAIL));
}

static void add_segment(const dyh_layout *layout, dyh_element *element, dyh_range ratio)
{
    const dyh_family *family = &layout->families[element->family];
    if (dyh_range_is_empty(dyh_range_common(ratio, family->ratio))) {
        return;
    }
    const double precision = precision_at(layout, family, layout->m.low * dyh_unstretch(ratio.low));
    dyh_segment own = {ratio, first_shells(precision), MOMENT_SHARE * precision,
                       MOMENT_SHARE * precision >= FINEST_FOR_FLOATS};
    if (layout->from_zero && ratio.high <= dyh_stretch(DYH_VANISHING_RATIO)) {
        own.shells = DYH_FEWEST_SHELLS; /* only powers of qT/m count here */
    } else if (layout->from_zero && dyh_family_has(family, 1, ratio) && dyh_is_cancelling(ratio)) {
        own.accuracy *= CANCELLING_SHARE;
    }
    element->segments[element->segment_count++] = own;
}

/* A term that has its own moments in every element has no use for the landmarks. */
static void cut_segments(const dyh_layout *layout, dyh_element *element, dyh_range zone)
{
    static const double landmarks[] = {DYH_LEAST_RATIO,   DYH_VANISHING_RATIO, DYH_CANCELLING_RATIO,
                                       DYH_TURNING_RATIO, DYH_ZONE_RATIO,      DYH_LARGE_RATIO,
                                       DYH_GREATEST_RATIO};
    const dyh_family *family = &layout->families[element->family];
    if (family->terms[0]->depends_on_mtop) {
        const dyh_range whole = dyh_range_common(zone, family->ratio);
        const size_t pieces = (size_t)ceil(fmax(dyh_range_width(whole), 0) / FIRST_WIDTH_IN_RATIO);
        for (size_t k = 0; k < pieces; k++) {
            add_segment(layout, element, dyh_range_piece(whole, k, pieces));
        }
        return;
    }
    for (size_t k = 0; k + 1 < sizeof landmarks / sizeof landmarks[0]; k++) {
        const dyh_range between = {dyh_stretch(landmarks[k]), dyh_stretch(landmarks[k + 1])};
        add_segment(layout, element, dyh_range_common(zone, between));
    }
}

/* The fewest nodes in ln M that are at least these many, or the most that there can be. */
static size_t hard_nodes_for(double wanted)
{
    size_t k = 0;
    while (k + 1 < HARD_CHOICES && (double)HARD_NODES[k] < wanted) {
        k++;
    }
    return HARD_NODES[k];
}

/* The range of ln M that the bins have in a stretched range of qT/m. */
static dyh_range hard_range(const dyh_layout *layout, const dyh_family *family, dyh_range ratio)
{
    const dyh_range r = {dyh_unstretch(ratio.low), dyh_unstretch(ratio.high)};
    const dyh_range m =
        dyh_range_common(layout->m, (dyh_range){layout->qt.low / r.high, layout->qt.high / r.low});
    const dyh_range qt = dyh_range_common(layout->qt, (dyh_range){r.low * m.low, r.high * m.high});
    const double share = family->hard == DYH_HARD_IS_MT ? 1 : 0;
    return (dyh_range){log(hypot(m.low, share * qt.low)),
                       log(fmin(hypot(m.high, share * qt.high), layout->request.process.sqrt_s))};
}

static void append_first(const dyh_layout *layout, dyh_mesh *mesh, dyh_element element)
{
    const dyh_family *family = &layout->families[element.family];
    const double precision = precision_at(layout, family, exp(element.log_hard.low));
    element.resolution = dyh_range_width(element.log_hard);
    element.hard_nodes = hard_nodes_for(-log10(precision) * (1 + 1 * element.resolution));
    if (family->terms[0]->depends_on_mtop && element.hard_nodes > NODES_AT_KINK) {
        element.hard_nodes = NODES_AT_KINK;
    }
    element.sampling = log(precision) / log(family->precision);
    for (size_t k = 0; k < element.segment_count; k++) {
        int *shells = &element.segments[k].shells;
        *shells = first_shells(precision) < *shells ? first_shells(precision) : *shells;
    }
    append(layout, mesh, element);
}

static void cover_zone(const dyh_layout *layout, dyh_mesh *mesh, dyh_element element,
                       dyh_range zone)
{
    const dyh_family *family = &layout->families[element.family];
    const dyh_table_request *request = &layout->request;
    cut_segments(layout, &element, zone);
    element.log_hard = hard_range(layout, family, dyh_range_common(zone, family->ratio));
    if (element.segment_count == 0 || dyh_range_is_empty(element.log_hard)) {
        return;
    }
    element.rapidity_nodes =
        (size_t)fmax((double)request->rapidity_nodes, request->pointwise ? FEWEST_NODES : 1);
    /* Once a piece is as rough as can be, one element takes all the rest. */
    const dyh_range whole = element.log_hard;
    const size_t pieces = (size_t)ceil(dyh_range_width(whole) / FIRST_WIDTH_IN_HARD);
    for (size_t k = 0; k < pieces; k++) {
        element.log_hard = dyh_range_piece(whole, k, pieces);
        const double precision = precision_at(layout, family, exp(element.log_hard.low));
        if (precision >= ROUGHEST_TAIL && precision > precision_at(layout, family, 0)) {
            element.log_hard.high = whole.high;
            k = pieces;
        }
        append_first(layout, mesh, element);
    }
}

dyh_mesh dyh_mesh_first(const dyh_layout *layout, size_t step)
{
    dyh_mesh mesh = {0};
    for (size_t k = 0; k < (layout->interval_count + step - 1) / step * layout->family_count; k++) {
        dyh_element element = {.interval = k / layout->family_count * step,
                               .family = k % layout->family_count};
        const dyh_family *family = &layout->families[element.family];
        const bool zoned =
            family->hard == DYH_HARD_IS_M && family->terms[0]->part_of == DYH_TERM_VJET;
        dyh_range zone = {-INFINITY, INFINITY};
        for (int count = 1; zone.low < family->ratio.high; count++) {
            const double end = pow(DYH_ZONE_RATIO, count);
            zone.high = zoned ? dyh_stretch(end) : INFINITY;
            cover_zone(layout, &mesh, element, zone);
            zone.low = zone.high;
            element.least_xi = dyh_log_mt_over_m(end);
        }
    }
    return mesh;
}

dyh_mesh dyh_mesh_cut(const dyh_layout *layout, const dyh_mesh *mesh, const double *breaks,
                      size_t break_count)
{
    dyh_mesh cut = {0};
    for (size_t k = 0; k < mesh->count; k++) {
        dyh_element element = mesh->elements[k];
        const dyh_range whole = element.log_hard;
        for (size_t b = 0; b < break_count; b++) {
            if (breaks[b] > element.log_hard.low && breaks[b] < whole.high) {
                element.log_hard.high = breaks[b];
                append(layout, &cut, element);
                element.log_hard = (dyh_range){breaks[b], whole.high};
            }
        }
        element.ancestor = k;
        if (element.log_hard.low == whole.low) {
            push(&cut, &element);
        } else {
            append(layout, &cut, element);
        }
    }
    return cut;
}

bool dyh_can_refine(const dyh_layout *layout, const dyh_element *element, size_t segment,
                    dyh_error_source source)
{
    const dyh_family *family = &layout->families[element->family];
    const dyh_segment *own = &element->segments[segment];
    const double whole = dyh_range_width(hard_range(layout, family, family->ratio));
    switch (source) {
    case DYH_FROM_BASIS:
        return own->shells < DYH_MAX_SHELLS;
    case DYH_FROM_SAMPLING:
        return element->sampling < MOST_SAMPLING;
    case DYH_FROM_HARD:
        return element->resolution > NARROWEST * fmin(1, whole);
    case DYH_FROM_RAPIDITY:
        return element->rapidity_nodes < DYH_MAX_RAPIDITY_NODES;
    default: /* each new range of qT/m costs new moments, so these stop sooner */
        return dyh_range_width(own->ratio) >
               8 * NARROWEST * fmin(1, dyh_range_width(family->ratio));
    }
}

bool dyh_refining_is_dear(const dyh_layout *layout, const dyh_element *element, size_t segment,
                          dyh_error_source source)
{
    const dyh_table_term *term = layout->families[element->family].terms[0];
    if (term != &dyh_vjet_term ||
        (source != DYH_FROM_BASIS && source != DYH_FROM_RATIO && source != DYH_FROM_MOMENTS)) {
        return false;
    }
    return source != DYH_FROM_BASIS || element->segments[segment].shells ==
                                           dyh_segment_key(layout, element, segment, 0, 0).shells;
}

static size_t nodes_to_gain(double factor)
{
    return (size_t)fmin(ceil(log(factor) / log(GAIN_OF_NODE)), DYH_MAX_CHEBYSHEV);
}

static void add_shells(const dyh_layout *layout, dyh_element *element, size_t segment,
                       double factor)
{
    dyh_segment *own = &element->segments[segment];
    const int stored = dyh_segment_key(layout, element, segment, 0, 0).shells;
    int shells = own->shells + (factor > GAIN_OF_SHELL ? 2 : 1);
    shells = own->shells < stored && shells > stored ? stored : shells;
    own->shells = shells < DYH_MAX_SHELLS ? shells : DYH_MAX_SHELLS;
    element->fitted |= own->shells > dyh_prebuilt_key(1).shells ||
                       (factor > GAIN_OF_SHELL * GAIN_OF_SHELL * GAIN_OF_SHELL &&
                        support_of(layout, element).narrow < WIDE_SUPPORT);
}

/* Meets the demands that concern all segments, and returns the pieces to cut ln M into. */
static size_t deepen(const dyh_layout *layout, dyh_element *element,
                     const double most[DYH_ERROR_SOURCES])
{
    if (most[DYH_FROM_SAMPLING] > 0) {
        element->sampling *= fmin(fmax(sqrt(most[DYH_FROM_SAMPLING]), 1.3), 3);
    }
    if (most[DYH_FROM_RAPIDITY] > 0) {
        const size_t nodes = element->rapidity_nodes + nodes_to_gain(most[DYH_FROM_RAPIDITY]);
        element->rapidity_nodes = nodes < DYH_MAX_RAPIDITY_NODES ? nodes : DYH_MAX_RAPIDITY_NODES;
    }
    if (most[DYH_FROM_HARD] == 0) {
        return 1;
    }
    /* The top threshold is a kink, which halving isolates. All intervals then share the moments. */
    if (layout->families[element->family].terms[0]->depends_on_mtop) {
        const bool halved = element->hard_nodes >= NODES_AT_KINK;
        element->hard_nodes = NODES_AT_KINK;
        return !halved ? 1 : (most[DYH_FROM_HARD] > 8 ? 4 : 2);
    }
    const size_t wanted = element->hard_nodes + nodes_to_gain(most[DYH_FROM_HARD]);
    const bool halved =
        element->hard_nodes == DYH_MAX_HARD_NODES || wanted > DYH_MAX_HARD_NODES + 2;
    element->hard_nodes = hard_nodes_for(halved ? 0.65 * (double)wanted : (double)wanted);
    return halved ? 2 : 1;
}

static void refine(const dyh_layout *layout, dyh_mesh *mesh, dyh_element element,
                   const dyh_demands *demands, const double most[DYH_ERROR_SOURCES])
{
    dyh_segment segments[2 * DYH_MAX_SEGMENTS];
    size_t count = 0;
    for (size_t k = 0; k < element.segment_count; k++) {
        if (demands->factor[k][DYH_FROM_BASIS] > 0) {
            add_shells(layout, &element, k, demands->factor[k][DYH_FROM_BASIS]);
        }
        dyh_segment own = element.segments[k];
        /* What looks like the noise of moments that can be no better is a ripple in qT/m. */
        const double accuracy = dyh_segment_key(layout, &element, k, 0, 0).accuracy;
        const bool noisy = demands->factor[k][DYH_FROM_MOMENTS] > 0;
        const bool halved =
            demands->factor[k][DYH_FROM_RATIO] > 0 || (noisy && accuracy <= FINEST_MOMENTS);
        if (noisy && !halved) {
            own.accuracy = accuracy / MOMENT_STEP;
            own.single = false;
        }
        const size_t pieces = halved ? 2 : 1;
        const dyh_range needed =
            dyh_range_common(own.ratio, layout->families[element.family].ratio);
        for (size_t piece = 0; piece < pieces; piece++) {
            segments[count] = own;
            segments[count++].ratio =
                pieces > 1 ? dyh_range_piece(needed, piece, pieces) : own.ratio;
        }
    }
    const size_t pieces = deepen(layout, &element, most);
    const size_t each = count > DYH_MAX_SEGMENTS ? (count + 1) / 2 : count;
    for (size_t first = 0; first < count; first += each) {
        element.segment_count = count - first < each ? count - first : each;
        for (size_t k = 0; k < element.segment_count; k++) {
            element.segments[k] = segments[first + k];
        }
        append_pieces(layout, mesh, element, pieces);
    }
}

/* The largest demands on some segments. Returns whether there is any. */
static bool find_most(const dyh_demands *demands, size_t first, size_t end,
                      double most[DYH_ERROR_SOURCES])
{
    bool any = false;
    for (int source = 0; source < DYH_ERROR_SOURCES; source++) {
        most[source] = 0;
        for (size_t segment = first; segment < end; segment++) {
            most[source] = fmax(most[source], demands->factor[segment][source]);
        }
        any |= most[source] > 0;
    }
    return any;
}

/* Where segments gain little or nothing by sharing luminosities, each segment that must change goes
 * its own way. */
static void refine_apart(const dyh_layout *layout, dyh_mesh *mesh, const dyh_element *element,
                         const dyh_demands *demands)
{
    dyh_element rest = *element;
    rest.segment_count = 0;
    for (size_t k = 0; k < element->segment_count; k++) {
        double most[DYH_ERROR_SOURCES];
        if (!find_most(demands, k, k + 1, most)) {
            rest.segments[rest.segment_count++] = element->segments[k];
            continue;
        }
        dyh_element alone = *element;
        dyh_demands own;
        alone.segment_count = 1;
        alone.segments[0] = element->segments[k];
        memcpy(own.factor[0], most, sizeof most);
        refine(layout, mesh, alone, &own, most);
    }
    append(layout, mesh, rest);
}

dyh_mesh dyh_mesh_refined(const dyh_layout *layout, const dyh_mesh *mesh,
                          const dyh_demands *demands)
{
    dyh_mesh finer = {0};
    for (size_t k = 0; k < mesh->count; k++) {
        dyh_element element = mesh->elements[k];
        double most[DYH_ERROR_SOURCES];
        const dyh_family *family = &layout->families[element.family];
        element.ancestor = k;
        if (!find_most(&demands[k], 0, element.segment_count, most)) {
            push(&finer, &element);
        } else if (family->terms[0]->depends_on_mtop || family->scale_moves) {
            refine_apart(layout, &finer, &element, &demands[k]);
        } else {
            refine(layout, &finer, element, &demands[k], most);
        }
    }
    return finer;
}

void dyh_mesh_clear(dyh_mesh *mesh)
{
    free(mesh->elements);
    *mesh = (dyh_mesh){0};
}

int dyh_element_shells(const dyh_element *element)
{
    int shells = 0;
    for (size_t k = 0; k < element->segment_count; k++) {
        shells = element->segments[k].shells > shells ? element->segments[k].shells : shells;
    }
    return shells;
}
