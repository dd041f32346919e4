/* The guesses here are what LHC bins typically end up with. A wrong one costs another round, but no
 * accuracy. */
#include "tables/mesh.h"
#include "tables/moments/prebuilt.h"
#include "tables/table.h"

static const double FIRST_WIDTH_IN_HARD = 1.1, FIRST_WIDTH_IN_RATIO = 1.2;

/* That of a large term with eight nodes in qT/m, at a precision of 1e-5. */
static const double NARROW_WIDTH_IN_RATIO = 0.65;

/* The moments aim at this share of the precision; and at much less where V+jet and the asymptotic
 * term cancel. */
static const double MOMENT_SHARE = 0.1, CANCELLING_SHARE = 0.01;

/* Floats halve the memory of moments and its traffic. They serve down to this aim. */
static const double FINEST_FOR_FLOATS = 1e-8;

/* Luminosities in floats are twice as fast, and round a table by about 1e-7. They serve down to
 * this precision, less near the edge, where a table is a small difference. */
static const double FINEST_IN_FLOATS = 3e-6;

/* Beyond all but the last edges of the bins, the cross section falls at least like this power of
 * the hard scale, once that has grown by this factor. */
static const double TAIL_POWER = 3, TAIL_START = 1.5, ROUGHEST_TAIL = 4e-2;

/* Half of all bosons lie below this qT/m. A tail in qT may have this share of its bins' error. */
static const double MEDIAN_RATIO = 0.2, TAIL_SHARE = 0.1;

/* Where V+jet and the asymptotic term both count, their errors add up to this multiple of one's. */
static const double BOTH_TERMS = 3;

/* Below this qT/m the terms with the top mass are so small that one segment will do. */
static const double LEAST_RATIO_OF_TOP = 0.15;

/* A shell is added at each of these distances from the edge, as far as the prebuilt moments go. */
enum { STEPS = 3 };
static const double STEPS_AT_HIGH_RATIO[STEPS] = {2.5, 2.3, 1.2},
                    STEPS_AT_LOW_RATIO[STEPS] = {0.65, 0.65};

/* A grid's ripple is this large at this distance. It goes like this power of the inverse, up to
 * this size, and is not foreseen farther off. Samples in y grow like the square. */
static const double RIPPLE = 4e-5, RIPPLE_DISTANCE = 2, RIPPLE_POWER = 5, GREATEST_RIPPLE = 1e-4,
                    FARTHEST_RIPPLE = 3;

/* No distance counts as less than this, and a rougher table does not feel the edge at all. */
static const double LEAST_DISTANCE = 0.6, ROUGH = 1e-3;

/* Where the ripple exceeds the precision, elements are as wide in ln M as this share of the
 * distance. */
static const double WIDTH_OVER_DISTANCE = 0.3;

/* The share of the bosons above this qT/m, roughly. */
static double share_above(double qt_over_m)
{
    const double square = qt_over_m * qt_over_m;
    return 1 / ((1 + square / (MEDIAN_RATIO * MEDIAN_RATIO)) * (1 + square));
}

/* The precision that a first attempt needs from this hard scale and this qT on. It is rough in the
 * tail of the last bins, which may reach to the kinematic edge. */
static double precision_at(const dyh_layout *layout, const dyh_family *family, double hard,
                           double qt)
{
    const dyh_table_request *request = &layout->request;
    const dyh_axis *m_axis = &request->binning.axes[DYHEL_AXIS_M];
    const dyh_axis *qt_axis = &request->binning.axes[DYHEL_AXIS_QT];
    const double bulk_m =
        fmin(layout->m.high, fmax(m_axis->edges[m_axis->bins - 1], request->usual_inputs.mz));
    const double bulk_qt =
        fmax(qt_axis->edges[qt_axis->bins - 1] * (request->qt_edges_over_m ? bulk_m : 1),
             layout->qt.low);
    const double in_hard = pow(hard / (TAIL_START * hypot(bulk_m, bulk_qt)), TAIL_POWER);
    const double in_qt = TAIL_SHARE * share_above(bulk_qt / bulk_m) / share_above(qt / bulk_m);
    return request->y_over_edge /* it has no bins */
               ? family->precision
               : fmax(family->precision,
                      fmin(family->precision * fmax(in_hard, in_qt), ROUGHEST_TAIL));
}

static double precision_from(const dyh_layout *layout, const dyh_family *family, double log_hard)
{
    const double hard = exp(log_hard);
    const double square = hard * hard - layout->m.high * layout->m.high;
    return precision_at(layout, family, hard, sqrt(fmax(square, 0)));
}

static void add_segment(const dyh_layout *layout, dyh_element *element, dyh_range ratio)
{
    const dyh_family *family = &layout->families[element->family];
    if (dyh_range_is_empty(dyh_range_common(ratio, family->ratio))) {
        return;
    }
    const double qt = layout->m.low * dyh_unstretch(ratio.low);
    const double precision = precision_at(layout, family, qt, qt);
    dyh_segment own = {ratio, dyh_first_shells(precision), MOMENT_SHARE * precision,
                       MOMENT_SHARE * precision >= FINEST_FOR_FLOATS};
    if (layout->from_zero && ratio.high <= dyh_stretch(DYH_VANISHING_RATIO)) {
        own.shells = DYH_FEWEST_SHELLS; /* only powers of qT/m count here */
    } else if (layout->from_zero && dyh_family_has(family, 1, ratio) && dyh_is_cancelling(ratio)) {
        own.accuracy *= CANCELLING_SHARE;
    } else if (dyh_family_has(family, 1, ratio) && ratio.high == dyh_stretch(DYH_TURNING_RATIO)) {
        own.shells = dyh_first_shells(precision / BOTH_TERMS);
    }
    element->segments[element->segment_count++] = own;
}

static void cut_evenly(const dyh_layout *layout, dyh_element *element, dyh_range whole,
                       double width)
{
    const size_t pieces = (size_t)ceil(fmax(dyh_range_width(whole), 0) / width);
    for (size_t k = 0; k < pieces; k++) {
        add_segment(layout, element, dyh_range_piece(whole, k, pieces));
    }
}

/* A term that has no prebuilt moments has no use for the landmarks. */
static void cut_segments(const dyh_layout *layout, dyh_element *element, dyh_range zone)
{
    static const double landmarks[] = {DYH_LEAST_RATIO,   DYH_VANISHING_RATIO, DYH_CANCELLING_RATIO,
                                       DYH_TURNING_RATIO, DYH_ZONE_RATIO,      DYH_LARGE_RATIO,
                                       DYH_TAIL_RATIO,    DYH_GREATEST_RATIO};
    const dyh_family *family = &layout->families[element->family];
    const dyh_range whole = dyh_range_common(zone, family->ratio);
    if (family->terms[0]->depends_on_mtop) {
        const double start = layout->from_zero ? dyh_stretch(LEAST_RATIO_OF_TOP) : -INFINITY;
        add_segment(layout, element, (dyh_range){whole.low, fmin(start, whole.high)});
        cut_evenly(layout, element, (dyh_range){fmax(start, whole.low), whole.high},
                   FIRST_WIDTH_IN_RATIO);
        return;
    }
    if (family->terms[0]->ratio_nodes < DYH_MAX_RATIO_NODES) {
        const double width = NARROW_WIDTH_IN_RATIO * pow(family->precision / 1e-5, 1.0 / 7);
        cut_evenly(layout, element, whole,
                   fmax(width, dyh_range_width(whole) / (DYH_MAX_SEGMENTS - 1)));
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
    const double abs_y = request->y_over_edge ? fmax(y.high, -y.low) : fmax(y.low, -y.high);
    return fmax(log(request->process.sqrt_s) - log_hard - abs_y, LEAST_DISTANCE);
}

/* Densities fall faster towards the edge, and V+jet at high qT/m sees most of that. */
static int shells_near_edge(const dyh_family *family, const dyh_segment *segment, double distance)
{
    const int most = dyh_prebuilt_key(1).shells;
    const bool is_high = segment->ratio.high > dyh_stretch(DYH_TURNING_RATIO) &&
                         family->terms[0]->part_of == DYH_TERM_VJET;
    int more = 0;
    for (size_t k = 0; k < STEPS; k++) {
        more += distance < (is_high ? STEPS_AT_HIGH_RATIO : STEPS_AT_LOW_RATIO)[k];
    }
    more -= more > 0 && (family->hard == DYH_HARD_IS_MT || dyh_is_cancelling(segment->ratio));
    if (segment->shells == DYH_FEWEST_SHELLS || segment->shells >= most) {
        return segment->shells;
    }
    return segment->shells + more < most ? segment->shells + more : most;
}

static size_t first_hard_nodes(const dyh_layout *layout, const dyh_element *element,
                               double precision, double distance)
{
    const dyh_family *family = &layout->families[element->family];
    const double wanted = -log10(precision) * (1 + element->resolution);
    /* A tail falls steeply, however little it holds. */
    const bool is_tail = precision > family->precision && precision < ROUGHEST_TAIL;
    const double least = is_tail ? DYH_NODES_AT_KINK : 0;
    const double most = family->terms[0]->depends_on_mtop ? DYH_NODES_AT_KINK : INFINITY;
    /* Tables that follow the edge change least with M, where the densities are not steep. */
    const bool is_slow = layout->request.y_over_edge && distance > LEAST_DISTANCE;
    return dyh_hard_nodes_for(fmax(fmin(wanted - is_slow, most), least));
}

static void append_first(const dyh_layout *layout, dyh_mesh *mesh, dyh_element element)
{
    const dyh_family *family = &layout->families[element.family];
    const double precision = precision_from(layout, family, element.log_hard.low);
    const bool feels_edge =
        family->terms[0]->size == 1 && precision < fmin(ROUGH, 2 * family->precision);
    const double distance = feels_edge ? distance_of(layout, &element) : INFINITY;
    const double steepness = fmax(pow(RIPPLE_DISTANCE / distance, 2), 1);
    element.sampling = steepness * log(precision) / log(family->precision);
    element.in_floats = precision >= steepness * FINEST_IN_FLOATS;
    for (size_t k = 0; k < element.segment_count; k++) {
        dyh_segment *own = &element.segments[k];
        if (precision > family->precision && dyh_first_shells(precision) < own->shells) {
            own->shells = dyh_first_shells(precision);
        }
        own->shells = shells_near_edge(family, own, distance);
    }
    /* Tables that follow the edge have no ripple along ln M. */
    const double ripple = RIPPLE * pow(RIPPLE_DISTANCE / distance, RIPPLE_POWER);
    const bool rippled = !layout->request.y_over_edge &&
                         precision < fmin(ripple, GREATEST_RIPPLE) && distance < FARTHEST_RIPPLE;
    const dyh_range whole = element.log_hard;
    const size_t pieces =
        rippled ? (size_t)ceil(dyh_range_width(whole) / (WIDTH_OVER_DISTANCE * distance)) : 1;
    element.resolution = dyh_range_width(whole) / (double)pieces;
    element.hard_nodes =
        rippled ? DYH_MAX_HARD_NODES : first_hard_nodes(layout, &element, precision, distance);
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
        const double precision = precision_from(layout, family, element.log_hard.low);
        if (precision >= ROUGHEST_TAIL && precision > family->precision) {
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
