/* The moments of V+jet.
 *
 * Only the half u1 >= u2 is integrated; the other is its mirror image. That half is cut into lines
 * of fixed u1, each from s2 = 0 to the diagonal, so that the double integral of a product of basis
 * functions takes one sum along each line and one over the lines. The endpoint subtraction is made
 * along the line, which is as good as at fixed Delta because dDelta ds2 = dln(u1) ds2. */
#include "fast/moments.h"

#include <math.h>
#include <string.h>

#include "base/error.h"
#include "fast/dense.h"
#include "kernels/axial.h"
#include "kernels/real.h"
#include "kernels/two_body.h"

/* Every kernel of one point. The first have values along the line, the others only at its end. */
typedef struct {
    dyh_real real;
    double born[DYH_BORN_CLASSES][DYH_T_EVEN];
    double t_odd[DYH_BORN_CLASSES][DYHEL_HELICITIES - DYH_T_EVEN];
    dyh_triangle triangle;
} kernels;

/* A place in `kernels`, counted in numbers. */
#define PLACE(member) (offsetof(kernels, member) / sizeof(double))

enum { KERNELS = sizeof(kernels) / sizeof(double) };

typedef struct {
    const dyh_moments_request *request;
    const dyh_dense *dense;
    dyh_line_design design;
    double r, qt2, m2, mtop; /* in units of mT */
    size_t functions;
    bool with_real, with_log, with_triangles;
    size_t unsafe;

    dyh_line_rule lines, points;
    double u1[DYH_MAX_LINE_NODES]; /* of each line */
    dyh_two_body *two_body;
    dyh_triangle *triangles;

    /* Of the present line. */
    double point_u1[DYH_MAX_LINE_NODES], point_s2[DYH_MAX_LINE_NODES];
    double t[DYH_MAX_LINE_NODES + 1],
        weight[DYH_MAX_LINE_NODES + 1]; /* with its end after its points */
    dyh_real *real;                     /* likewise */
    double *point_functions;

    /* Each kernel times the functions of beam 2, summed along the lines: [kernel][line][function].
     * `lines_size` is the size of [line][function]. */
    double *sums;
    size_t lines_size;
    /* The two factors of one row's moments, each [2 lines][function]. */
    double *left, *right;
} workspace;

static double t_of_u(const workspace *work, double u)
{
    return dyh_basis_t(work->design.basis, work->design.shift + log1p(u));
}

/* The kernels are normalised like 8 pi R, and the Born and one-loop terms enter with 2 pi. */
static const double TWO_BODY_FACTOR = 16 * DYH_PI * DYH_PI;

static double flux(double u1, double u2)
{
    const double s = (1 + u1) * (1 + u2);
    return 1 / (8 * DYH_PI * s * s);
}

static void lay_lines(workspace *work)
{
    const double corner = sqrt(work->qt2);
    const double length = expm1(work->design.basis->end - work->design.shift) - corner;
    work->lines.count = 0;
    if (length <= 0) {
        return;
    }
    /* The top loop has a cusp where s = 4 mtop^2 on the line's end. */
    const double half_sum = (4 * work->mtop * work->mtop - 1 - work->qt2) / 2;
    const double cusp =
        half_sum > corner ? half_sum + sqrt(half_sum * half_sum - work->qt2) - corner : 0;
    const bool split = cusp > 0 && cusp < length;
    dyh_line_rule_append(&work->design, corner, 0, split ? cusp : length, 2 * corner, split,
                         &work->lines);
    if (split) {
        dyh_line_rule_append(&work->design, corner, cusp, length, corner + cusp, false,
                             &work->lines);
    }
    for (size_t k = 0; k < work->lines.count; k++) {
        work->u1[k] = corner + work->lines.distance[k];
    }
}

/* Lays the points of a line, and returns its s2 at the diagonal. The densities may vanish before
 * that, but their polynomials do not, and to stop there would put a step in the sum over lines. */
static double lay_points(workspace *work, size_t line)
{
    const double u1 = work->u1[line];
    const double start = work->qt2 / u1;
    const double length = work->lines.distance[line] * (u1 + sqrt(work->qt2)) / u1;
    const double threshold = 4 * work->mtop * work->mtop / u1;
    work->points.count = 0;
    if (work->with_real && length > threshold) {
        /* The nearest zeros of the kernels' denominators and logarithms at negative s2. */
        const double boson = work->m2 * (work->qt2 + start) / (2 * work->m2 + work->qt2 + u1);
        const double scale = threshold + 2 * fmin(work->qt2, boson) / u1;
        dyh_line_rule_append(&work->design, start, threshold, length, scale, false, &work->points);
    }
    for (size_t k = 0; k < work->points.count; k++) {
        const double u2 = start + work->points.distance[k];
        work->point_u1[k] = u1;
        work->point_s2[k] = u1 * work->points.distance[k];
        work->t[k] = t_of_u(work, u2);
        work->weight[k] = u1 * work->points.weight[k] * flux(u1, u2);
    }
    return u1 * length;
}

static void evaluate_points(workspace *work)
{
    const dyh_moments_request *request = work->request;
    const size_t n = work->points.count;
    if (request->sheet->content == DYH_CONTENT_MASSLESS) {
        const double rounding = fmax(request->accuracy / 30, 1e-14);
        work->unsafe += dyh_real_kernels(request->isa, work->r, n, work->point_u1, work->point_s2,
                                         rounding, work->real);
        return;
    }
    double pair[DYH_MAX_LINE_NODES][DYH_T_EVEN];
    dyh_top_pair_kernels(request->isa, work->r, work->mtop, n, work->point_u1, work->point_s2,
                         pair);
    for (size_t k = 0; k < n; k++) {
        memcpy(work->real[k].finite[DYH_IP], pair[k], sizeof pair[k]);
    }
}

/* The Born and endpoint terms, less the subtraction on the line's own points. */
static void set_endpoint(const workspace *work, size_t line, double s2_end, kernels *end)
{
    double single_log = 0;
    double half_log_squared = 0;
    if (work->points.count > 0) {
        single_log = log(s2_end);
        half_log_squared = single_log * single_log / 2;
    }
    for (size_t k = 0; k < work->points.count; k++) {
        const double measure = work->points.weight[k] / work->points.distance[k];
        single_log -= measure;
        half_log_squared -= measure * log(work->point_s2[k]);
    }
    for (int c = 0; c < DYH_BORN_CLASSES; c++) {
        const dyh_endpoint *at = &work->two_body[line].classes[c];
        const double finite = at->plus * single_log + at->plus_log_s2 * half_log_squared;
        const double scale_log = at->delta_log_mu + at->plus_log_mu * single_log;
        for (int i = 0; i < DYH_T_EVEN; i++) {
            end->born[c][i] = TWO_BODY_FACTOR * at->born[i];
            end->real.finite[c][i] = at->delta[i] + finite * at->born[i];
            end->real.residue[c][i] = scale_log * at->born[i];
        }
        memcpy(end->t_odd[c], at->delta + DYH_T_EVEN, sizeof end->t_odd[c]);
    }
}

/* Sums kernels [first, end) of `count` points, starting with `point`, into the line's place. */
static void sum_kernels(const workspace *work, size_t line, const void *values, size_t first,
                        size_t end, size_t point, size_t count)
{
    work->dense->product(
        end - first, work->functions, count,
        (dyh_dense_rows){(const double *)values + first, sizeof(dyh_real) / sizeof(double)},
        (dyh_dense_rows){work->point_functions + point * work->functions, work->functions},
        (dyh_dense_target){work->sums + first * work->lines_size + line * work->functions,
                           work->lines_size});
}

static void sum_line(workspace *work, size_t line)
{
    const double s2_end = lay_points(work, line);
    const size_t n = work->points.count;
    const bool top = work->request->sheet->content == DYH_CONTENT_TOP;
    evaluate_points(work);
    kernels end = {0};
    if (!top) {
        set_endpoint(work, line, s2_end, &end);
    }
    for (int c = 0; work->with_triangles && c < DYH_TRIANGLE_CLASSES; c++) {
        for (int i = 0; i < DYHEL_HELICITIES; i++) {
            end.triangle.hard[c][i] = TWO_BODY_FACTOR * work->triangles[line].hard[c][i];
        }
    }
    const double u2 = work->qt2 / work->u1[line];
    work->real[n] = end.real;
    work->t[n] = t_of_u(work, u2);
    work->weight[n] = flux(work->u1[line], u2);
    dyh_basis_values(n + 1, work->t, work->weight, work->functions, work->point_functions);
    if (top) {
        sum_kernels(work, line, work->real, PLACE(real.finite[DYH_IP]),
                    PLACE(real.finite[DYH_IP + 1]), 0, n + 1);
    } else {
        sum_kernels(work, line, &end, PLACE(born), PLACE(triangle), n, 1);
    }
    if (!top && work->with_real) {
        sum_kernels(work, line, work->real, 0, work->with_log ? PLACE(born) : PLACE(real.residue),
                    0, n + 1);
    }
    if (work->with_triangles) {
        sum_kernels(work, line, &end, PLACE(triangle), KERNELS, n, 1);
    }
}

static size_t place_of(dyh_kernel_part part, size_t class, size_t helicity)
{
    if (part == DYH_KERNEL_BORN) {
        return PLACE(born) + class * DYH_T_EVEN + helicity;
    }
    if (class >= DYH_REAL_CLASSES) {
        return PLACE(triangle) + (class - DYH_REAL_CLASSES) * DYHEL_HELICITIES + helicity;
    }
    if (helicity >= DYH_T_EVEN) {
        return PLACE(t_odd) + class * (DYHEL_HELICITIES - DYH_T_EVEN) + helicity - DYH_T_EVEN;
    }
    return (part == DYH_KERNEL_LOG ? PLACE(real.residue) : 0) + class * DYH_T_EVEN + helicity;
}

/* A row's sums along the lines, or along their mirror images. */
static void mix(const workspace *work, const dyh_moment_row *row, bool mirrored, double *out)
{
    /* The kernels come with muF = mT, and the rows have muF = M. */
    const bool shifted = work->design.shift != 0 && row->part == DYH_KERNEL_FINITE &&
                         row->helicity < DYH_T_EVEN &&
                         work->request->sheet->content == DYH_CONTENT_MASSLESS;
    double factor[2 * DYH_CLASSES];
    const double *source[2 * DYH_CLASSES];
    size_t terms = 0;
    for (size_t c = 0; c < DYH_CLASSES; c++) {
        if (row->mixture[c] == 0) {
            continue;
        }
        double sign = 1;
        const size_t class = mirrored ? dyh_class_mirror((dyh_class)c, row->helicity, &sign) : c;
        factor[terms] = sign * row->mixture[c];
        source[terms++] =
            work->sums + place_of(row->part, class, (size_t)row->helicity) * work->lines_size;
        if (shifted && class < DYH_REAL_CLASSES) {
            factor[terms] = sign * row->mixture[c] * 2 * work->design.shift;
            source[terms++] = work->sums + place_of(DYH_KERNEL_LOG, class, (size_t)row->helicity) *
                                               work->lines_size;
        }
    }
    work->dense->combine(terms, factor, source, work->lines_size, out);
}

/* Sums over the lines: beam 1's functions times the rows' sums, and the mirror image of that. */
static void sum_lines(workspace *work, double *out, size_t stride)
{
    const dyh_flavour_sums *flavours = work->request->sheet->flavours;
    const size_t lines = work->lines.count;
    const int shells = work->request->shells;
    const double factor = dyh_normalisation(1, work->r) * work->r;
    for (size_t line = 0; line < lines; line++) {
        work->t[line] = t_of_u(work, work->u1[line]);
        work->weight[line] = factor * work->lines.weight[line] / work->u1[line];
    }
    dyh_basis_values(lines, work->t, work->weight, work->functions, work->left);
    memcpy(work->right + work->lines_size, work->left, work->lines_size * sizeof(double));
    for (size_t row = 0; row < flavours->row_count; row++) {
        mix(work, &flavours->rows[row], false, work->right);
        mix(work, &flavours->rows[row], true, work->left + work->lines_size);
        for (int j = 0; j < shells; j++) {
            for (int k = 0; j + k < shells; k++) {
                work->dense->tile(2 * lines, work->left + j * DYH_TILE_SIDE,
                                  work->right + k * DYH_TILE_SIDE, work->functions,
                                  out + row * stride + dyh_tile_offset(j, k));
            }
        }
    }
}

static void begin(workspace *work, const dyh_moments_request *request)
{
    const dyh_sheet *sheet = request->sheet;
    const double shift = dyh_sheet_log_mt_over_hard(sheet, request->log_r);
    work->request = request;
    work->dense = DYH_ISA_SELECT(request->isa, dyh_dense_ops);
    work->design = dyh_moments_design(request, shift);
    work->r = exp(request->log_r);
    work->m2 = 1 / (1 + work->r * work->r);
    work->qt2 = work->r * work->r * work->m2;
    work->mtop = sheet->content == DYH_CONTENT_TOP ? request->mtop * exp(-shift) : 0;
    work->functions = (size_t)request->shells * DYH_TILE_SIDE;
    work->with_real = work->with_triangles = false;
    work->with_log = shift != 0;
    for (size_t k = 0; k < sheet->flavours->row_count; k++) {
        const dyh_moment_row *row = &sheet->flavours->rows[k];
        work->with_real |= row->part == DYH_KERNEL_FINITE;
        work->with_log |= row->part == DYH_KERNEL_LOG;
        for (int c = DYH_TRIANGLE_QQBAR; c < DYH_CLASSES; c++) {
            work->with_triangles |= row->mixture[c] != 0;
        }
    }
    work->unsafe = 0;
}

static void evaluate_line_ends(workspace *work)
{
    const dyh_isa isa = work->request->isa;
    const size_t n = work->lines.count;
    if (work->request->sheet->content == DYH_CONTENT_TOP) {
        dyh_top_triangle_kernels(isa, work->r, work->mtop, n, work->u1, work->triangles);
        return;
    }
    dyh_two_body_kernels(isa, work->r, n, work->u1, work->two_body);
    if (work->with_triangles) {
        dyh_bottom_triangle_kernels(isa, work->r, n, work->u1, work->triangles);
    }
}

dyhel_status dyh_vjet_moments(const dyh_moments_request *request, dyh_arena *arena, double *out,
                              size_t stride, size_t *unsafe, dyhel_error *error)
{
    workspace *work = dyh_arena_take(arena, 1, sizeof *work);
    if (work == NULL) {
        return DYH_NO_MEMORY(error);
    }
    begin(work, request);
    lay_lines(work);
    const size_t lines = work->lines.count;
    work->lines_size = lines * work->functions;
    work->two_body = dyh_arena_take(arena, lines, sizeof *work->two_body);
    work->triangles = dyh_arena_take(arena, lines, sizeof *work->triangles);
    work->real = dyh_arena_take(arena, DYH_MAX_LINE_NODES + 1, sizeof *work->real);
    work->point_functions =
        dyh_arena_take(arena, (DYH_MAX_LINE_NODES + 1) * work->functions, sizeof(double));
    work->sums = dyh_arena_take(arena, KERNELS * work->lines_size, sizeof(double));
    work->left = dyh_arena_take(arena, 2 * work->lines_size, sizeof(double));
    work->right = dyh_arena_take(arena, 2 * work->lines_size, sizeof(double));
    if (arena->failed) {
        return DYH_NO_MEMORY(error);
    }
    evaluate_line_ends(work);
    for (size_t line = 0; line < lines; line++) {
        sum_line(work, line);
    }
    sum_lines(work, out, stride);
    *unsafe += work->unsafe;
    return DYHEL_OK;
}
