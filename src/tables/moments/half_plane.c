#include "tables/moments/half_plane.h"

#include <string.h>

/* The sums along the lines of one kernel times the functions of beam 2. */
typedef struct {
    size_t place, functions;
    double *sums; /* [line][function] */
} line_sums;

typedef struct {
    const dyh_moment_request *request;
    const dyh_recoil_kernels *kernels;
    const dyh_dense *dense;
    double qt2, m2; /* in units of mT */
    double corner;  /* the u1 of the shortest line */
    size_t functions;

    /* Kernels with as many functions follow each other, the first `real_count` having real parts.
     */
    line_sums summed[DYH_KERNELS];
    size_t count, real_count;
    const line_sums *of_kernel[DYH_KERNELS][2]; /* and of its mirror image */

    dyh_line_rule lines, nodes;
    double line_u1[DYH_MAX_LINE_NODES];

    /* Of the present line, whose endpoint comes after its nodes. */
    double u1[DYH_MAX_LINE_NODES], s2[DYH_MAX_LINE_NODES];
    double t[DYH_MAX_LINE_NODES + 1], weight[DYH_MAX_LINE_NODES + 1];
    double *real, *endpoint;
    double *picked, *basis_values; /* [node][summed kernel] and [node][function] */
} workspace;

dyh_triangle dyh_triangle_as_real(const dyh_triangle *triangle)
{
    dyh_triangle scaled;
    for (int c = 0; c < DYH_TRIANGLE_CLASSES; c++) {
        for (int i = 0; i < DYHEL_HELICITIES; i++) {
            scaled.hard[c][i] = DYH_TWO_BODY_FACTOR * triangle->hard[c][i];
        }
    }
    return scaled;
}

static double t_of_u(const workspace *work, double u)
{
    const dyh_line_design *design = &work->request->design;
    return dyh_basis_t(design->basis, design->shift + log1p(u));
}

static double flux(double u1, double u2)
{
    const double s = (1 + u1) * (1 + u2);
    return 1 / (8 * DYH_PI * s * s);
}

static void lay_lines(workspace *work)
{
    const dyh_line_design *design = &work->request->design;
    const double corner = work->corner = sqrt(work->qt2 + work->kernels->least_s2);
    const double length = expm1(design->basis->end - design->shift) - corner;
    work->lines.count = 0;
    if (length <= 0) {
        return;
    }
    const double half_sum = (work->kernels->cusp - 1 - work->qt2) / 2;
    const double cusp =
        half_sum > corner ? half_sum + sqrt(half_sum * half_sum - work->qt2) - corner : 0;
    const bool split = cusp > 0 && cusp < length;
    dyh_line_rule_append(design, corner, 0, split ? cusp : length, 2 * corner, split, &work->lines);
    if (split) {
        dyh_line_rule_append(design, corner, cusp, length, corner + cusp, false, &work->lines);
    }
    for (size_t k = 0; k < work->lines.count; k++) {
        work->line_u1[k] = corner + work->lines.distance[k];
    }
}

/* The densities may vanish before the diagonal, but their polynomials do not, and to stop there
 * would put a step in the sum over lines. */
static dyh_half_plane_line lay_nodes(workspace *work, size_t line)
{
    const double u1 = work->line_u1[line];
    const double start = work->qt2 / u1;
    const double threshold = work->kernels->least_s2 / u1;
    const double length = threshold + work->lines.distance[line] * (u1 + work->corner) / u1;
    dyh_line_rule *nodes = &work->nodes;
    nodes->count = 0;
    if (work->real_count > 0 && length > threshold) {
        /* The nearest zeros of the kernels' denominators and logarithms at negative s2. */
        const double boson = work->m2 * (work->qt2 + start) / (2 * work->m2 + work->qt2 + u1);
        const double scale = threshold + 2 * fmin(work->qt2, boson) / u1;
        dyh_line_rule_append(&work->request->design, start, threshold, length, scale, false, nodes);
    }
    for (size_t k = 0; k < nodes->count; k++) {
        const double u2 = start + nodes->distance[k];
        work->u1[k] = u1;
        work->s2[k] = u1 * nodes->distance[k];
        work->t[k] = t_of_u(work, u2);
        work->weight[k] = u1 * nodes->weight[k] * flux(u1, u2);
    }
    work->t[nodes->count] = t_of_u(work, start);
    work->weight[nodes->count] = flux(u1, start);
    return (dyh_half_plane_line){line, nodes, work->u1, work->s2, u1 * length};
}

static void sum_line(workspace *work, size_t index)
{
    const dyh_recoil_kernels *kernels = work->kernels;
    const dyh_half_plane_line line = lay_nodes(work, index);
    const size_t n = line.rule->count;
    memset(work->endpoint, 0, kernels->size * sizeof(double));
    kernels->evaluate(kernels->state, &line, work->real, work->endpoint);
    for (size_t node = 0; node <= n; node++) {
        const double *values = node < n ? work->real + node * kernels->real_size : work->endpoint;
        for (size_t k = 0; k < (node < n ? work->real_count : work->count); k++) {
            work->picked[node * work->count + k] = values[work->summed[k].place];
        }
    }
    dyh_basis_values(work->request->design.basis, n + 1, work->t, work->weight, work->functions,
                     work->basis_values);
    for (size_t first = 0, end = 1; first < work->count; first = end++) {
        const line_sums *own = &work->summed[first];
        while (end < work->count && end != work->real_count &&
               work->summed[end].functions == own->functions) {
            end++;
        }
        const size_t from = first < work->real_count ? 0 : n;
        work->dense->product(
            end - first, own->functions, n + 1 - from,
            (dyh_dense_rows){work->picked + from * work->count + first, work->count},
            (dyh_dense_rows){work->basis_values + from * work->functions, work->functions},
            (dyh_dense_target){own->sums + index * own->functions,
                               work->lines.count * own->functions});
    }
}

/* Sums over the lines: beam 1's functions times a kernel's sums, and the mirror image of that. */
static void sum_lines(workspace *work)
{
    const size_t lines = work->lines.count;
    const double r = work->request->qt_over_m;
    double measure[DYH_MAX_LINE_NODES];
    for (size_t line = 0; line < lines; line++) {
        work->t[line] = t_of_u(work, work->line_u1[line]);
        work->weight[line] = 1;
        measure[line] =
            dyh_normalisation(1, r) * r * work->lines.weight[line] / work->line_u1[line];
    }
    dyh_basis_values(work->request->design.basis, lines, work->t, work->weight, work->functions,
                     work->basis_values);
    const dyh_dense_rows basis = {work->basis_values, work->functions};
    for (size_t k = 0; k < DYH_KERNELS; k++) {
        if (work->request->shells[k] == 0) {
            continue;
        }
        double sign = 0;
        (void)dyh_kernel_mirror(dyh_kernel_at(k), &sign);
        const line_sums *own = work->of_kernel[k][0];
        const line_sums *mirror = work->of_kernel[k][1];
        const dyh_outer_products halves[] = {
            {1, lines, measure, basis, {own->sums, own->functions}},
            {sign, lines, measure, {mirror->sums, mirror->functions}, basis}};
        dyh_moments_store(work->request, k, halves, 2);
    }
}

/* Lists the kernels that have these many shells, and a real part or none. */
static void list_kernels(workspace *work, int shells, bool real)
{
    const size_t functions = (size_t)shells * DYH_TILE_SIDE;
    for (size_t k = 0; k < DYH_KERNELS; k++) {
        if (work->request->shells[k] != shells) {
            continue;
        }
        double sign = 0;
        const dyh_kernel kernel = dyh_kernel_at(k);
        const size_t places[] = {work->kernels->place(kernel),
                                 work->kernels->place(dyh_kernel_mirror(kernel, &sign))};
        for (size_t side = 0; side < 2 && (places[0] < work->kernels->real_size) == real; side++) {
            if (side == 0 || places[1] != places[0]) {
                work->summed[work->count++] = (line_sums){places[side], functions, NULL};
            }
            work->of_kernel[k][side] = &work->summed[work->count - 1];
        }
    }
}

static bool take_memory(workspace *work, dyh_arena *arena)
{
    size_t total = 0;
    for (size_t k = 0; k < work->count; k++) {
        total += work->lines.count * work->summed[k].functions;
    }
    double *sums = dyh_arena_take(arena, total, sizeof(double));
    for (size_t k = 0; sums != NULL && k < work->count; k++) {
        work->summed[k].sums = sums;
        sums += work->lines.count * work->summed[k].functions;
    }
    const size_t nodes = DYH_MAX_LINE_NODES + 1;
    work->endpoint = dyh_arena_take(arena, work->kernels->size, sizeof(double));
    work->real = dyh_arena_take(arena, nodes * work->kernels->real_size, sizeof(double));
    work->picked = dyh_arena_take(arena, nodes * work->count, sizeof(double));
    work->basis_values = dyh_arena_take(arena, nodes * work->functions, sizeof(double));
    return !arena->failed;
}

bool dyh_integrate_half_plane(const dyh_moment_request *request, const dyh_recoil_kernels *kernels,
                              dyh_arena *arena)
{
    workspace *work = dyh_arena_take(arena, 1, sizeof *work);
    if (work == NULL) {
        return false;
    }
    const double r = request->qt_over_m;
    const int most_shells = (int)request->functions / DYH_TILE_SIDE;
    work->request = request;
    work->kernels = kernels;
    work->dense = DYH_ISA_SELECT(request->isa, dyh_dense_ops);
    work->m2 = 1 / (1 + r * r);
    work->qt2 = r * r * work->m2;
    work->functions = request->functions;
    work->count = 0;
    for (int pass = 0; pass < 2; pass++) {
        work->real_count = work->count;
        for (int shells = 1; shells <= most_shells; shells++) {
            list_kernels(work, shells, pass == 0);
        }
    }
    lay_lines(work);
    if (!take_memory(work, arena) ||
        (kernels->begin != NULL &&
         !kernels->begin(kernels->state, work->lines.count, work->line_u1, arena))) {
        return false;
    }
    for (size_t line = 0; line < work->lines.count; line++) {
        sum_line(work, line);
    }
    sum_lines(work);
    return true;
}
