/* V+jet with massless quarks. The endpoint subtraction is made along each line, which is as good as
 * at fixed Delta because dDelta ds2 = dln(u1) ds2. */
#include <string.h>

#include "kernels/axial.h"
#include "kernels/real.h"
#include "kernels/two_body.h"
#include "tables/moments/half_plane.h"

/* The kernels' rounding stays this far below the quadrature's aim, as far as doubles allow. */
static const double ROUNDING_SHARE = 1.0 / 30, LEAST_ROUNDING = 1e-14;

typedef struct {
    dyh_real real;
    double born[DYH_BORN_CLASSES][DYH_T_EVEN];
    double t_odd[DYH_BORN_CLASSES][DYHEL_HELICITIES - DYH_T_EVEN];
    dyh_triangle triangle;
} values;

#define PLACE(member) (offsetof(values, member) / sizeof(double))

typedef struct {
    const dyh_moment_request *request;
    dyh_two_body *two_body;  /* at the end of each line */
    dyh_triangle *triangles; /* likewise, or NULL if none is wanted */
    size_t unsafe;
} state;

static bool has_kernel(dyh_kernel kernel)
{
    const bool t_even = kernel.helicity < DYH_T_EVEN;
    switch (kernel.order) {
    case DYH_BORN_ORDER:
        return t_even && kernel.class < DYH_BORN_CLASSES;
    case DYH_LOG_ORDER:
        return t_even && dyh_class_is_collinear(kernel.class);
    default:
        return t_even || kernel.class < DYH_BORN_CLASSES || kernel.class >= DYH_REAL_CLASSES;
    }
}

static size_t place_of(dyh_kernel kernel)
{
    const size_t class = kernel.class;
    const size_t helicity = (size_t)kernel.helicity;
    if (kernel.order == DYH_BORN_ORDER) {
        return PLACE(born) + class * DYH_T_EVEN + helicity;
    }
    if (class >= DYH_REAL_CLASSES) {
        return PLACE(triangle) + (class - DYH_REAL_CLASSES) * DYHEL_HELICITIES + helicity;
    }
    if (helicity >= DYH_T_EVEN) {
        return PLACE(t_odd) + class * (DYHEL_HELICITIES - DYH_T_EVEN) + helicity - DYH_T_EVEN;
    }
    return (kernel.order == DYH_LOG_ORDER ? PLACE(real.residue) : 0) + class * DYH_T_EVEN +
           helicity;
}

static bool begin(void *data, size_t lines, const double *u1, dyh_arena *arena)
{
    state *own = data;
    const dyh_moment_request *request = own->request;
    bool with_triangles = false;
    for (size_t k = 0; k < DYH_KERNELS; k++) {
        with_triangles |= request->shells[k] > 0 && dyh_kernel_at(k).class >= DYH_REAL_CLASSES;
    }
    own->two_body = dyh_arena_take(arena, lines, sizeof *own->two_body);
    own->triangles = with_triangles ? dyh_arena_take(arena, lines, sizeof *own->triangles) : NULL;
    if (arena->failed) {
        return false;
    }
    dyh_two_body_kernels(request->isa, request->qt_over_m, lines, u1, own->two_body);
    if (with_triangles) {
        dyh_bottom_triangle_kernels(request->isa, request->qt_over_m, lines, u1, own->triangles);
    }
    return true;
}

/* The Born and endpoint terms, less the subtraction on the line's own nodes. */
static void set_endpoint(const dyh_two_body *two_body, const dyh_half_plane_line *line, values *end)
{
    const dyh_line_rule *rule = line->rule;
    double single_log = rule->count > 0 ? log(line->last_s2) : 0;
    double half_log_squared = single_log * single_log / 2;
    for (size_t k = 0; k < rule->count; k++) {
        const double measure = rule->weight[k] / rule->distance[k];
        single_log -= measure;
        half_log_squared -= measure * log(line->s2[k]);
    }
    for (int c = 0; c < DYH_BORN_CLASSES; c++) {
        const dyh_endpoint *at = &two_body->classes[c];
        const double finite = at->plus * single_log + at->plus_log_s2 * half_log_squared;
        const double scale_log = at->delta_log_mu + at->plus_log_mu * single_log;
        for (int i = 0; i < DYH_T_EVEN; i++) {
            end->born[c][i] = DYH_TWO_BODY_FACTOR * at->born[i];
            end->real.finite[c][i] = at->delta[i] + finite * at->born[i];
            end->real.residue[c][i] = scale_log * at->born[i];
        }
        memcpy(end->t_odd[c], at->delta + DYH_T_EVEN, sizeof end->t_odd[c]);
    }
}

/* The kernels come with muF = mT, and the moments have muF = M. */
static void move_scale(double log_mt_over_hard, dyh_real *real)
{
    for (int c = 0; c < DYH_REAL_CLASSES && log_mt_over_hard != 0; c++) {
        for (int i = 0; i < DYH_T_EVEN; i++) {
            real->finite[c][i] += 2 * log_mt_over_hard * real->residue[c][i];
        }
    }
}

static void evaluate(void *data, const dyh_half_plane_line *line, void *at_nodes, void *endpoint)
{
    state *own = data;
    const dyh_moment_request *request = own->request;
    dyh_real *real = at_nodes;
    values *end = endpoint;
    const double rounding = fmax(ROUNDING_SHARE * exp(-request->design.e_folds), LEAST_ROUNDING);
    own->unsafe += dyh_real_kernels(request->isa, request->qt_over_m, line->rule->count, line->u1,
                                    line->s2, rounding, real);
    set_endpoint(&own->two_body[line->index], line, end);
    for (size_t k = 0; k < line->rule->count; k++) {
        move_scale(request->design.shift, &real[k]);
    }
    move_scale(request->design.shift, &end->real);
    if (own->triangles != NULL) {
        end->triangle = dyh_triangle_as_real(&own->triangles[line->index]);
    }
}

static bool find_moments(const dyh_moment_request *request, dyh_arena *arena, bool *unsafe)
{
    state own = {.request = request};
    const dyh_recoil_kernels kernels = {.size = sizeof(values) / sizeof(double),
                                        .real_size = PLACE(born),
                                        .place = place_of,
                                        .state = &own,
                                        .begin = begin,
                                        .evaluate = evaluate};
    const bool done = dyh_integrate_half_plane(request, &kernels, arena);
    *unsafe = own.unsafe > 0;
    return done;
}

const dyh_table_term dyh_vjet_term = {.part_of = DYH_TERM_VJET,
                                      .size = 1,
                                      .ratio_nodes = 16,
                                      .has_kernel = has_kernel,
                                      .find_moments = find_moments};
