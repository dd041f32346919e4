/* The rates at which errors fall are typical ones. A wrong guess costs another round, but no
 * accuracy.
 */
#include "tables/finer_mesh.h"

#include "tables/moments/prebuilt.h"
#include "tables/segment_moments.h"

/* The narrowest ranges of ln M and of qT/m, as shares of the whole or of 1, whichever is less. Each
 * new range of qT/m costs new moments, so those stop sooner. */
static const double NARROWEST_IN_HARD = 1.0 / 256, NARROWEST_IN_RATIO = 1.0 / 32;

/* The sampling grows with the root of its demand, within the first two factors, up to the third. */
static const double LEAST_SAMPLING_STEP = 1.3, GREATEST_SAMPLING_STEP = 3, MOST_SAMPLING = 40;

/* Moments are refined in few, large steps, so that segments share them. */
static const double MOMENT_STEP = 100;

/* What one more node, one more shell, and halving at a kink gain. */
static const double GAIN_OF_NODE = 3, GAIN_OF_SHELL = 8, GAIN_AT_KINK = 8;

/* An element that is narrower than this in ln M resolves a grid's ripple. If that is not enough,
 * the cause may be the rounding of floats. */
static const double FINER_THAN_RIPPLE = 0.11;

/* Each half of an element needs this share of the nodes that the whole would. */
static const double NODES_OF_HALF = 0.65;

/* The standard basis is kept for as long as the prebuilt moments last, if the densities fill this
 * much of xi. */
static const double WIDE_SUPPORT = 0.5;

static void append_pieces(const dyh_layout *layout, dyh_mesh *mesh, dyh_element element,
                          size_t pieces)
{
    const dyh_range whole = element.log_hard;
    element.resolution = pieces > 1 ? dyh_range_width(whole) / (double)pieces : element.resolution;
    for (size_t k = 0; k < pieces; k++) {
        element.log_hard = dyh_range_piece(whole, k, pieces);
        dyh_mesh_append(layout, mesh, element);
    }
}

bool dyh_can_refine(const dyh_layout *layout, const dyh_element *element, size_t segment,
                    dyh_error_source source)
{
    const dyh_family *family = &layout->families[element->family];
    const dyh_segment *own = &element->segments[segment];
    const double whole = dyh_range_width(dyh_hard_range(layout, family, family->ratio));
    switch (source) {
    case DYH_FROM_BASIS:
        return own->shells < DYH_MAX_SHELLS;
    case DYH_FROM_SAMPLING:
        return element->sampling < MOST_SAMPLING;
    case DYH_FROM_HARD:
        return element->resolution > NARROWEST_IN_HARD * fmin(1, whole);
    default:
        return dyh_range_width(own->ratio) >
               NARROWEST_IN_RATIO * fmin(1, dyh_range_width(family->ratio));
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
                        dyh_narrower_support(layout, element) < WIDE_SUPPORT);
}

/* Meets the demands that concern all segments, and returns the pieces to cut ln M into. */
static size_t deepen(const dyh_layout *layout, dyh_element *element,
                     const double most[DYH_ERROR_SOURCES])
{
    if (most[DYH_FROM_SAMPLING] > 0) {
        element->sampling *=
            fmin(fmax(sqrt(most[DYH_FROM_SAMPLING]), LEAST_SAMPLING_STEP), GREATEST_SAMPLING_STEP);
    }
    if (most[DYH_FROM_HARD] == 0) {
        return 1;
    }
    /* The top threshold is a kink, which halving isolates. All intervals then share the moments. */
    if (layout->families[element->family].terms[0]->depends_on_mtop) {
        const bool halved = element->hard_nodes >= DYH_NODES_AT_KINK;
        element->hard_nodes = DYH_NODES_AT_KINK;
        return !halved ? 1 : (most[DYH_FROM_HARD] > GAIN_AT_KINK ? 4 : 2);
    }
    const size_t wanted = element->hard_nodes + nodes_to_gain(most[DYH_FROM_HARD]);
    const bool halved =
        element->hard_nodes == DYH_MAX_HARD_NODES || wanted > DYH_MAX_HARD_NODES + 2;
    element->hard_nodes =
        dyh_hard_nodes_for(halved ? NODES_OF_HALF * (double)wanted : (double)wanted);
    element->in_floats &= !halved || element->resolution > FINER_THAN_RIPPLE;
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
            demands->factor[k][DYH_FROM_RATIO] > 0 || (noisy && accuracy <= DYH_FINEST_MOMENTS);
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

/* Whether the segment goes its own way: where segments gain little by sharing luminosities, and
 * where it would take the others away from their prebuilt moments. */
static bool goes_alone(const dyh_layout *layout, const dyh_element *element, size_t segment,
                       const double demands[DYH_ERROR_SOURCES])
{
    const dyh_family *family = &layout->families[element->family];
    if (family->terms[0]->depends_on_mtop || family->scale_moves) {
        bool any = false;
        for (int source = 0; source < DYH_ERROR_SOURCES; source++) {
            any |= demands[source] > 0;
        }
        return any;
    }
    dyh_element trial = *element;
    if (demands[DYH_FROM_BASIS] > 0) {
        add_shells(layout, &trial, segment, demands[DYH_FROM_BASIS]);
    }
    return trial.fitted && !element->fitted;
}

/* Refines the segments that are `chosen`, as one element. */
static void refine_some(const dyh_layout *layout, dyh_mesh *mesh, const dyh_element *element,
                        const dyh_demands *demands, const bool chosen[DYH_MAX_SEGMENTS])
{
    dyh_element part = *element;
    dyh_demands own;
    double most[DYH_ERROR_SOURCES] = {0};
    bool changed = false;
    part.segment_count = 0;
    for (size_t k = 0; k < element->segment_count; k++) {
        for (int source = 0; chosen[k] && source < DYH_ERROR_SOURCES; source++) {
            own.factor[part.segment_count][source] = demands->factor[k][source];
            most[source] = fmax(most[source], demands->factor[k][source]);
            changed |= most[source] > 0;
        }
        part.segments[part.segment_count] = element->segments[k];
        part.segment_count += chosen[k];
    }
    if (changed || part.segment_count < element->segment_count) {
        refine(layout, mesh, part, &own, most);
    } else {
        dyh_mesh_push(mesh, element);
    }
}

dyh_mesh dyh_mesh_refined(const dyh_layout *layout, const dyh_mesh *mesh,
                          const dyh_demands *demands)
{
    dyh_mesh finer = {0};
    for (size_t k = 0; k < mesh->count; k++) {
        dyh_element element = mesh->elements[k];
        element.ancestor = k;
        bool stays[DYH_MAX_SEGMENTS] = {false};
        for (size_t segment = 0; segment < element.segment_count; segment++) {
            stays[segment] = !goes_alone(layout, &element, segment, demands[k].factor[segment]);
            if (!stays[segment]) {
                bool alone[DYH_MAX_SEGMENTS] = {false};
                alone[segment] = true;
                refine_some(layout, &finer, &element, &demands[k], alone);
            }
        }
        refine_some(layout, &finer, &element, &demands[k], stays);
    }
    return finer;
}
