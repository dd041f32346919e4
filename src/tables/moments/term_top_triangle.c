/* The triangle with a top quark in its loop. */
#include "tables/moments/half_plane.h"

typedef struct {
    const dyh_moment_request *request;
    dyh_triangle *triangles; /* at the end of each line */
} state;

static bool has_kernel(dyh_kernel kernel)
{
    return kernel.order == DYH_FINITE_ORDER && kernel.class >= DYH_REAL_CLASSES;
}

static size_t place_of(dyh_kernel kernel)
{
    return (size_t)(kernel.class - DYH_REAL_CLASSES) * DYHEL_HELICITIES + (size_t)kernel.helicity;
}

static bool begin(void *data, size_t lines, const double *u1, dyh_arena *arena)
{
    state *own = data;
    const dyh_moment_request *request = own->request;
    own->triangles = dyh_arena_take(arena, lines, sizeof *own->triangles);
    if (own->triangles != NULL) {
        dyh_top_triangle_kernels(request->isa, request->qt_over_m, request->mtop_over_mt, lines, u1,
                                 own->triangles);
    }
    return own->triangles != NULL;
}

static void evaluate(void *data, const dyh_half_plane_line *line, void *at_nodes, void *endpoint)
{
    (void)at_nodes;
    const state *own = data;
    *(dyh_triangle *)endpoint = dyh_triangle_as_real(&own->triangles[line->index]);
}

static bool find_moments(const dyh_moment_request *request, dyh_arena *arena, bool *unsafe)
{
    state own = {.request = request};
    const dyh_recoil_kernels kernels = {.size = sizeof(dyh_triangle) / sizeof(double),
                                        .place = place_of,
                                        .cusp = 4 * request->mtop_over_mt * request->mtop_over_mt,
                                        .state = &own,
                                        .begin = begin,
                                        .evaluate = evaluate};
    *unsafe = false;
    return dyh_integrate_half_plane(request, &kernels, arena);
}

const dyh_table_term dyh_top_triangle_term = {.part_of = DYH_TERM_VJET,
                                              .size = 5e-3,
                                              .depends_on_mtop = true,
                                              .ratio_nodes = 8,
                                              .is_present = dyh_has_top_terms,
                                              .has_kernel = has_kernel,
                                              .find_moments = find_moments};
