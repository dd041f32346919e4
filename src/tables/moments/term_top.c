/* What the top mass adds to V+jet: the top triangle, and Z t tbar. */
#include "kernels/axial.h"
#include "tables/moments/half_plane.h"

typedef struct {
    double pair[DYH_T_EVEN];
    dyh_triangle triangle;
} values;

typedef struct {
    const dyh_moment_request *request;
    double mtop;             /* in units of mT */
    dyh_triangle *triangles; /* at the end of each line */
} state;

static bool has_kernel(dyh_kernel kernel)
{
    return kernel.order == DYH_FINITE_ORDER &&
           (kernel.class >= DYH_REAL_CLASSES ||
            (kernel.class == DYH_IP && kernel.helicity < DYH_T_EVEN));
}

static size_t place_of(dyh_kernel kernel)
{
    const size_t first =
        kernel.class == DYH_IP
            ? 0
            : DYH_T_EVEN + (size_t)(kernel.class - DYH_REAL_CLASSES) * DYHEL_HELICITIES;
    return first + (size_t)kernel.helicity;
}

static bool begin(void *data, size_t lines, const double *u1, dyh_arena *arena)
{
    state *own = data;
    own->triangles = dyh_arena_take(arena, lines, sizeof *own->triangles);
    if (own->triangles != NULL) {
        dyh_top_triangle_kernels(own->request->isa, own->request->qt_over_m, own->mtop, lines, u1,
                                 own->triangles);
    }
    return own->triangles != NULL;
}

static void evaluate(void *data, const dyh_half_plane_line *line, void *at_nodes, void *endpoint)
{
    const state *own = data;
    dyh_top_pair_kernels(own->request->isa, own->request->qt_over_m, own->mtop, line->rule->count,
                         line->u1, line->s2, at_nodes);
    ((values *)endpoint)->triangle = dyh_triangle_as_real(&own->triangles[line->index]);
}

static bool find_moments(const dyh_moment_request *request, dyh_arena *arena, bool *unsafe)
{
    state own = {.request = request, .mtop = request->mtop_over_hard * exp(-request->design.shift)};
    const dyh_recoil_kernels kernels = {.size = sizeof(values) / sizeof(double),
                                        .real_size = DYH_T_EVEN,
                                        .place = place_of,
                                        .threshold = 4 * own.mtop * own.mtop,
                                        .state = &own,
                                        .begin = begin,
                                        .evaluate = evaluate};
    *unsafe = false;
    return dyh_integrate_half_plane(request, &kernels, arena);
}

const dyh_table_term dyh_top_term = {.part_of = DYH_TERM_VJET,
                                     .size = 3e-3,
                                     .depends_on_mtop = true,
                                     .ratio_nodes = 8,
                                     .is_present = dyh_has_top_terms,
                                     .has_kernel = has_kernel,
                                     .find_moments = find_moments};
