/* The guesses here are what LHC bins typically end up with. A wrong one costs another round, but no
 * accuracy. */
#include "tables/mesh.h"
#include "tables/moments/prebuilt.h"

static const double FIRST_WIDTH_IN_HARD = 1.1, FIRST_WIDTH_IN_RATIO = 1.2;

/* The moments aim at this share of the precision; and at much less where V+jet and the asymptotic
 * term cancel. */
static const double MOMENT_SHARE = 0.1, CANCELLING_SHARE = 0.01;

/* Floats halve the memory of moments and its traffic. They serve down to this aim. */
static const double FINEST_FOR_FLOATS = 1e-8;

/* Beyond all but the last edges of the bins, the cross section falls at least like this power of
 * the hard scale, once that has grown by this factor. */
static const double TAIL_POWER = 3, TAIL_START = 1.5, ROUGHEST_TAIL = 4e-2;

/* A shell is added at each of these distances from the edge, as far as the prebuilt moments go. */
enum { STEPS = 3 };
static const double STEPS_AT_HIGH_RATIO[STEPS] = {2.5, 2.3, 1.2},
                    STEPS_AT_LOW_RATIO[STEPS] = {0.65, 0.65};

/* Within this distance a grid's ripple grows like its inverse square, down to the second, and
 * exceeds this precision. A rough table does not feel the edge at all. */
static const double RIPPLE_DISTANCE = 2, LEAST_DISTANCE = 0.6, RIPPLE = 1e-4, ROUGH = 1e-3;

/* Elements are then as wide in ln M as this share of the distance. */
static const double WIDTH_OVER_DISTANCE = 0.3;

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
    dyh_segment own = {ratio, dyh_first_shells(precision), MOMENT_SHARE * precision,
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
                                       DYH_TAIL_RATIO,    DYH_GREATEST_RATIO};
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

/* The distance in y from the kinematic edge at the M that matters most: of the interval's inner
 * end, which holds most of a bin, or else of its outer end. */
static double distance_of(const dyh_layout *layout, const dyh_element *element)
{
    const dyh_table_request *request = &layout->request;
    const double pole = log(dyh_boson_mass(request->process.boson, &request->usual_inputs));
    const double log_m = pole < log(layout->m.high) ? pole : log(layout->m.low);
    const double log_hard = fmax(log_m, element->log_hard.low);
    const dyh_range y = dyh_layout_rapidities(layout, element->interval, log_hard);
    return log(request->process.sqrt_s) - log_hard -
           (request->y_over_edge ? fmax(y.high, -y.low) : fmax(y.low, -y.high));
}

/* Densities fall faster towards the edge, and a kernel at high qT/m sees most of that. */
static int shells_near_edge(const dyh_family *family, dyh_range ratio, double distance)
{
    int more = 0;
    const bool is_high = ratio.high > dyh_stretch(DYH_TURNING_RATIO);
    for (size_t k = 0; k < STEPS; k++) {
        more += distance < (is_high ? STEPS_AT_HIGH_RATIO : STEPS_AT_LOW_RATIO)[k];
    }
    return more - (more > 0 && (family->hard == DYH_HARD_IS_MT || dyh_is_cancelling(ratio)));
}

static void append_first(const dyh_layout *layout, dyh_mesh *mesh, dyh_element element)
{
    const dyh_family *family = &layout->families[element.family];
    const double precision = precision_at(layout, family, exp(element.log_hard.low));
    const bool feels_edge = family->terms[0]->size == 1 && precision < ROUGH;
    const double distance =
        feels_edge ? fmax(distance_of(layout, &element), LEAST_DISTANCE) : INFINITY;
    element.sampling =
        log(precision) / log(family->precision) * fmax(pow(RIPPLE_DISTANCE / distance, 2), 1);
    for (size_t k = 0; k < element.segment_count; k++) {
        dyh_segment *own = &element.segments[k];
        const int most = dyh_prebuilt_key(1).shells;
        own->shells =
            dyh_first_shells(precision) < own->shells ? dyh_first_shells(precision) : own->shells;
        if (own->shells > DYH_FEWEST_SHELLS && own->shells < most) {
            own->shells += shells_near_edge(family, own->ratio, distance);
            own->shells = own->shells < most ? own->shells : most;
        }
    }
    /* Tables that follow the edge have no ripple along ln M. */
    const bool rippled =
        !layout->request.y_over_edge && precision < RIPPLE && distance < RIPPLE_DISTANCE;
    const dyh_range whole = element.log_hard;
    const size_t pieces =
        rippled ? (size_t)ceil(dyh_range_width(whole) / (WIDTH_OVER_DISTANCE * distance)) : 1;
    element.resolution = dyh_range_width(whole) / (double)pieces;
    element.hard_nodes = rippled ? DYH_MAX_HARD_NODES
                                 : dyh_hard_nodes_for(-log10(precision) * (1 + element.resolution) -
                                                      (layout->request.y_over_edge ? 1 : 0));
    if (family->terms[0]->depends_on_mtop && element.hard_nodes > DYH_NODES_AT_KINK) {
        element.hard_nodes = DYH_NODES_AT_KINK;
    }
    for (size_t k = 0; k < pieces; k++) {
        element.log_hard = dyh_range_piece(whole, k, pieces);
        dyh_mesh_append(layout, mesh, element);
    }
}

static void cover_zone(const dyh_layout *layout, dyh_mesh *mesh, dyh_element element,
                       dyh_range zone)
{
    const dyh_family *family = &layout->families[element.family];
    const dyh_table_request *request = &layout->request;
    cut_segments(layout, &element, zone);
    element.log_hard = dyh_hard_range(layout, family, dyh_range_common(zone, family->ratio));
    if (element.segment_count == 0 || dyh_range_is_empty(element.log_hard)) {
        return;
    }
    element.rapidity_nodes = request->rapidity_nodes > 1 ? request->rapidity_nodes : 1;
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
