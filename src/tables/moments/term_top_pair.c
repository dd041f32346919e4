/* The real partner of the top triangle: the interference in q qbar -> Z t tbar. */
#include "tables/moments/half_plane.h"

static bool has_kernel(dyh_kernel kernel)
{
    return kernel.order == DYH_FINITE_ORDER && kernel.class == DYH_IP &&
           kernel.helicity < DYH_T_EVEN;
}

static size_t place_of(dyh_kernel kernel)
{
    return (size_t)kernel.helicity;
}

static void evaluate(void *data, const dyh_half_plane_line *line, void *at_nodes, void *endpoint)
{
    (void)endpoint;
    const dyh_moment_request *request = data;
    dyh_top_pair_kernels(request->isa, request->qt_over_m, request->mtop_over_mt, line->rule->count,
                         line->u1, line->s2, at_nodes);
}

static bool find_moments(const dyh_moment_request *request, dyh_arena *arena, bool *unsafe)
{
    const dyh_recoil_kernels kernels = {.size = DYH_T_EVEN,
                                        .real_size = DYH_T_EVEN,
                                        .place = place_of,
                                        .least_s2 =
                                            4 * request->mtop_over_mt * request->mtop_over_mt,
                                        .state = (void *)request,
                                        .evaluate = evaluate};
    *unsafe = false;
    return dyh_integrate_half_plane(request, &kernels, arena);
}

const dyh_table_term dyh_top_pair_term = {.part_of = DYH_TERM_VJET,
                                          .size = 3e-4,
                                          .depends_on_mtop = true,
                                          .ratio_nodes = 8,
                                          .is_present = dyh_has_top_terms,
                                          .has_kernel = has_kernel,
                                          .find_moments = find_moments};
