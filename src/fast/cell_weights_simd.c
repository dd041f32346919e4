#include "fast/cell_weights.h"

#include "base/simd_log.h"
#include "fast/dense.h"

/* Points are gathered eight masses at a time, and summed when there are enough. */
enum { GROUP = 8, MAX_POINTS = 64, ROW = MAX_POINTS + GROUP /* against cache conflicts */ };

typedef struct {
    _Alignas(64) double along_a[DYH_PRODUCTS][DYH_MAX_NODES_A][ROW];
    double along_v[DYH_MAX_NODES_V][ROW];
    size_t count;
} points;

/* The Lagrange polynomials of the nodes, as products from the left and from the right. */
DYH_INLINE void lagrange(const dyh_chebyshev *nodes, dyh_range range, dyh_vec x, dyh_vec weight,
                         dyh_vec out[DYH_MAX_NODES_V])
{
    const dyh_vec unit = (2 * x - (range.low + range.high)) * (1 / (range.high - range.low));
    for (size_t k = 0; k < nodes->count; k++) {
        out[k] = weight * nodes->normal[k];
        weight *= unit - nodes->node[k];
    }
    dyh_vec right = dyh_splat(1);
    for (size_t k = nodes->count; k-- > 0;) {
        out[k] *= right;
        right *= unit - nodes->node[k];
    }
}

/* The rule in qT is Gauss's in (r^2)^(1/32), which is as good as ln r and needs no exponential. */
enum { ROOTS = 5 };

/* The part of the cell inside the rectangle, at the masses of one vector. Where there is none, the
 * length is zero, and the rest is a harmless point of the rectangle. */
typedef struct {
    dyh_vec log_mass, start, length;
    dyh_vec weight[DYH_PRODUCTS];
} spans;

static spans spans_at(const dyh_weights_request *request, dyh_range r2, dyh_range hard2,
                      size_t first)
{
    const dyh_mass_nodes *masses = &request->masses;
    const size_t from = first < masses->count ? first : masses->count - 1;
    const size_t left = masses->count - from;
    const dyh_vec mass = dyh_load_some(masses->mass + from, left);
    const dyh_vec least_qt = dyh_load_some(masses->least_qt + from, left);
    const dyh_vec inverse = 1 / (mass * mass);
    spans out = {.log_mass = dyh_load_some(masses->log_mass + from, left)};
    dyh_vec low = dyh_max(least_qt * least_qt * inverse, dyh_splat(r2.low));
    dyh_vec high = dyh_min(request->most_qt * request->most_qt * inverse, dyh_splat(r2.high));
    dyh_vec place = dyh_splat(0);
    for (size_t lane = 0; lane < DYH_LANES; lane++) {
        place[lane] = (double)(first + lane);
    }
    dyh_mask inside = place < (double)masses->count;
    if (request->sheet->m_is_hard_scale) {
        inside &= (out.log_mass >= request->area.a.low) & (out.log_mass < request->area.a.high);
    } else {
        low = dyh_max(low, hard2.low * inverse - 1);
        high = dyh_min(high, hard2.high * inverse - 1);
    }
    inside &= low < high;
    low = dyh_select(inside, low, dyh_splat(r2.low));
    high = dyh_select(inside, high, low);
    /* The difference of the roots is formed without cancellation, for the sake of narrow bins. */
    out.length = high - low;
    for (int root = 0; root < ROOTS; root++) {
        low = dyh_sqrt(low);
        high = dyh_sqrt(high);
        out.length /= low + high;
    }
    out.start = low;
    for (size_t p = 0; p < request->products; p++) {
        out.weight[p] = dyh_load_some(masses->weight[p] + from, left);
    }
    return out;
}

static void add_point(const dyh_weights_request *request, const spans *span, size_t k, size_t place,
                      points *to)
{
    const dyh_sheet *sheet = request->sheet;
    const dyh_vec root = span->start + span->length * request->node[k];
    dyh_vec r2 = root;
    for (int square = 0; square < ROOTS; square++) {
        r2 *= r2;
    }
    const dyh_vec measure = span->length * (request->node_weight[k] * (1U << ROOTS) / 2) / root;
    const dyh_vec x = dyh_log(r2) * (0.5 / DYH_LOG_R_UNIT);
    const dyh_vec v = dyh_log(x + dyh_sqrt(1 + x * x));
    dyh_vec a = span->log_mass;
    if (!sheet->m_is_hard_scale) {
        a += dyh_log(1 + r2) / 2;
    }
    a = dyh_select(span->length > 0, a, dyh_splat(request->area.a.low));
    dyh_vec values[DYH_MAX_NODES_V];
    lagrange(&sheet->nodes_v, request->area.v, v, measure, values);
    for (size_t node = 0; node < sheet->nodes_v.count; node++) {
        dyh_store(to->along_v[node] + place, values[node]);
    }
    lagrange(&sheet->nodes_a, request->area.a, a, dyh_splat(1), values);
    for (size_t p = 0; p < request->products; p++) {
        for (size_t node = 0; node < sheet->nodes_a.count; node++) {
            dyh_store(to->along_a[p][node] + place, values[node] * span->weight[p]);
        }
    }
}

static void flush(const dyh_weights_request *request, points *gathered,
                  double (*weights)[DYH_MAX_PLANE])
{
    const size_t nodes_v = request->sheet->nodes_v.count;
    for (size_t p = 0; p < request->products && gathered->count > 0; p++) {
        DYH_ISA_SYMBOL(dyh_dense_ops)
            .dots(request->sheet->nodes_a.count, nodes_v, gathered->count, NULL,
                  (dyh_dense_rows){(double *)gathered->along_a[p], ROW},
                  (dyh_dense_rows){(double *)gathered->along_v, ROW},
                  (dyh_dense_target){weights[p], nodes_v});
    }
    gathered->count = 0;
}

void DYH_ISA_SYMBOL(dyh_add_weights)(const dyh_weights_request *request,
                                     double (*weights)[DYH_MAX_PLANE])
{
    const dyh_rectangle area = request->area;
    const dyh_range hard2 = {exp(2 * area.a.low), exp(2 * area.a.high)};
    const dyh_range r2 = {exp(2 * dyh_log_r_of_v(area.v.low)),
                          exp(2 * dyh_log_r_of_v(area.v.high))};
    points gathered;
    gathered.count = 0;
    for (size_t first = 0; first < request->masses.count; first += GROUP) {
        spans span[GROUP / DYH_LANES];
        bool any = false;
        for (size_t part = 0; part < GROUP / DYH_LANES; part++) {
            span[part] = spans_at(request, r2, hard2, first + part * DYH_LANES);
            any |= dyh_any(span[part].length > 0);
        }
        for (size_t k = 0; any && k < request->order; k++) {
            for (size_t part = 0; part < GROUP / DYH_LANES; part++) {
                add_point(request, &span[part], k, gathered.count + part * DYH_LANES, &gathered);
            }
            if ((gathered.count += GROUP) == MAX_POINTS) {
                flush(request, &gathered, weights);
            }
        }
    }
    flush(request, &gathered, weights);
}
