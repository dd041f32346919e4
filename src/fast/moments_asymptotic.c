/* The moments of the asymptotic term.
 *
 * Its kernel is a short sum of products, with one factor for each beam, so that its moments are
 * products of single integrals. Each way for two partons to become an annihilating pair has the
 * flavour weight of one of V+jet's classes, and the term goes through the same rows. */
#include <math.h>

#include "asymptotic/expansion.h"
#include "base/error.h"
#include "fast/dense.h"
#include "fast/moments.h"

/* The bare density, and then each operator. */
enum { BARE, FIRST_OPERATOR, FACTORS = FIRST_OPERATOR + DYH_OPERATORS };

/* The second order is linear in ln(m^2/muF^2), and is evaluated where that is 0 and 1. */
enum { AT_M, ONE_BELOW, SCALES };

typedef struct {
    const dyh_moments_request *request;
    const dyh_asymptotic_routines *routines;
    const dyh_dense *dense;
    size_t functions;
    dyh_line_rule rule;
    double u[DYH_MAX_LINE_NODES];     /* ln(1/z), which is xi, at the rule's nodes */
    double t[DYH_MAX_LINE_NODES + 1]; /* likewise, and then of z = 1 */
    double weight[DYH_MAX_LINE_NODES + 1];
    double *values; /* of the basis at each t, times its weight */

    double single[SCALES][DYH_SOURCES][FACTORS][DYH_MAX_FUNCTIONS]; /* one beam's moments */
    double form[SCALES][2][FACTORS][FACTORS]; /* their coefficients in each order */

    /* The two factors of one row's moments, each [term][function]. */
    double left[SCALES * DYH_REAL_CLASSES * FACTORS][DYH_MAX_FUNCTIONS];
    double right[SCALES * DYH_REAL_CLASSES * FACTORS][DYH_MAX_FUNCTIONS];
    size_t terms;
} workspace;

/* Returns false if memory runs out. */
static bool lay_rule(workspace *work, dyh_arena *arena)
{
    const dyh_moments_request *request = work->request;
    const dyh_basis *basis = &request->sheet->basis;
    dyh_line_design design = dyh_moments_design(request, 0);
    /* Near x = 1 the high shells are large and cancel. These moments can afford to resolve them. */
    design.digits = fmax(design.digits, 20);
    design.functions *= 2;
    /* The rule is in 1/z - 1, and the kernels are regular out to z = -1. */
    dyh_line_rule_append(&design, 0, 0, expm1(basis->end), 0.5, false, &work->rule);
    const size_t n = work->rule.count;
    for (size_t k = 0; k < n; k++) {
        work->u[k] = log1p(work->rule.distance[k]);
        work->t[k] = dyh_basis_t(basis, work->u[k]);
        work->weight[k] = work->rule.weight[k] / (1 + work->rule.distance[k]);
    }
    work->t[n] = 0;
    work->weight[n] = 1;
    work->values = dyh_arena_take(arena, (n + 1) * work->functions, sizeof(double));
    if (work->values != NULL) {
        dyh_basis_values(n + 1, work->t, work->weight, work->functions, work->values);
    }
    return work->values != NULL;
}

static void integrate_kernels(const workspace *work, const dyh_expansion *expansion,
                              double sums[DYH_SPLITTING_KERNELS][DYH_MAX_FUNCTIONS])
{
    for (size_t first = 0; first < work->rule.count; first += DYH_NODE_BATCH) {
        const size_t left = work->rule.count - first;
        const size_t n = left < DYH_NODE_BATCH ? left : DYH_NODE_BATCH;
        dyh_kernel_values kernels;
        work->routines->evaluate(expansion, n, work->u + first, kernels);
        for (size_t kernel = 0; kernel < DYH_SPLITTING_KERNELS; kernel++) {
            for (size_t k = 0; k < n; k++) {
                const double *values = work->values + (first + k) * work->functions;
                for (size_t j = 0; j < work->functions; j++) {
                    sums[kernel][j] += kernels[kernel][k] * values[j];
                }
            }
        }
    }
}

static void find_single_moments(const workspace *work, const dyh_expansion *expansion,
                                double single[DYH_SOURCES][FACTORS][DYH_MAX_FUNCTIONS])
{
    double sums[DYH_SPLITTING_KERNELS][DYH_MAX_FUNCTIONS] = {{0}};
    integrate_kernels(work, expansion, sums);
    const double *at_born = work->values + work->rule.count * work->functions;
    for (int op = 0; op < DYH_OPERATORS; op++) {
        /* Function 0 is the unit density. */
        const double local = dyh_local_term(expansion, op, work->request->sheet->basis.end,
                                            sums[DYH_KERNEL_PLUS0][0], sums[DYH_KERNEL_PLUS1][0]);
        for (size_t j = 0; j < work->functions; j++) {
            single[DYH_FROM_SAME][FIRST_OPERATOR + op][j] =
                sums[DYH_KERNEL_SAME + op][j] + local * at_born[j];
            single[DYH_FROM_GLUON][FIRST_OPERATOR + op][j] = sums[DYH_KERNEL_GLUON + op][j];
        }
    }
    for (size_t j = 0; j < work->functions; j++) {
        single[DYH_FROM_SAME][BARE][j] = at_born[j];
        single[DYH_FROM_SEA][FIRST_OPERATOR + DYH_OP_SECOND][j] = sums[DYH_KERNEL_SEA][j];
        single[DYH_FROM_ANTI][FIRST_OPERATOR + DYH_OP_SECOND][j] = sums[DYH_KERNEL_ANTI][j];
    }
}

static dyh_dressed unit_factor(int factor)
{
    dyh_dressed unit = {.bare = factor == BARE ? 1 : 0};
    if (factor != BARE) {
        unit.after[factor - FIRST_OPERATOR] = 1;
    }
    return unit;
}

static void find_form(const dyh_expansion *expansion, double form[2][FACTORS][FACTORS])
{
    for (int p = 0; p < FACTORS; p++) {
        for (int q = 0; q < FACTORS; q++) {
            const dyh_dressed own = unit_factor(p);
            const dyh_dressed other = unit_factor(q);
            double term[DYH_HALF_TERMS];
            dyh_half_terms(expansion, &own, &other, term);
            for (int k = 0; k < DYH_HALF_TERMS; k++) {
                form[k >= DYH_SECOND_BORN][p][q] += term[k];
                form[k >= DYH_SECOND_BORN][q][p] += term[k];
            }
        }
    }
}

/* Appends to the row's factors `factor` times one order, 0 or 1, at one scale. */
static void add_order(workspace *work, const dyh_moment_row *row, int scale, int order,
                      double factor)
{
    for (dyh_class c = 0; c < DYH_CLASSES; c++) {
        const dyh_born_route route = dyh_born_route_of(c);
        const double weight =
            factor * row->mixture[c] * (row->helicity == DYH_UL ? route.in_ul : route.in_sigma_4);
        for (int p = 0; p < FACTORS && weight != 0; p++, work->terms++) {
            for (size_t j = 0; j < work->functions; j++) {
                double sum = 0;
                for (int q = 0; q < FACTORS; q++) {
                    sum +=
                        work->form[scale][order][p][q] * work->single[scale][route.source[1]][q][j];
                }
                work->left[work->terms][j] = weight * work->single[scale][route.source[0]][p][j];
                work->right[work->terms][j] = sum;
            }
        }
    }
}

static void store_row(workspace *work, const dyh_moment_row *row, double *out)
{
    /* The rows are in powers of g^2 = 4 pi alpha_s. */
    const double first = dyh_asymptotic_normalisation() / (4 * DYH_PI);
    const double second = first / (8 * DYH_PI * DYH_PI);
    work->terms = 0;
    if (row->part == DYH_KERNEL_BORN) {
        add_order(work, row, AT_M, 0, first);
    } else if (row->part == DYH_KERNEL_FINITE) {
        add_order(work, row, AT_M, 1, second);
    } else {
        add_order(work, row, ONE_BELOW, 1, second);
        add_order(work, row, AT_M, 1, -second);
    }
    const int shells = work->request->shells;
    for (int j = 0; j < shells; j++) {
        for (int k = 0; j + k < shells; k++) {
            work->dense->tile(work->terms, (double *)work->left + j * DYH_TILE_SIDE,
                              (double *)work->right + k * DYH_TILE_SIDE, DYH_MAX_FUNCTIONS,
                              out + dyh_tile_offset(j, k));
        }
    }
}

dyhel_status dyh_asymptotic_moments(const dyh_moments_request *request, dyh_arena *arena,
                                    double *out, size_t stride, dyhel_error *error)
{
    workspace *work = dyh_arena_zeros(arena, 1, sizeof *work);
    if (work == NULL) {
        return DYH_NO_MEMORY(error);
    }
    work->request = request;
    work->routines = DYH_ISA_SELECT(request->isa, dyh_asymptotic_kernels);
    work->dense = DYH_ISA_SELECT(request->isa, dyh_dense_ops);
    work->functions = (size_t)request->shells * DYH_TILE_SIDE;
    if (!lay_rule(work, arena)) {
        return DYH_NO_MEMORY(error);
    }
    for (int scale = 0; scale < SCALES; scale++) {
        dyh_expansion expansion;
        work->routines->expand(-2 * request->log_r, scale, scale, &expansion);
        find_single_moments(work, &expansion, work->single[scale]);
        find_form(&expansion, work->form[scale]);
    }
    const dyh_flavour_sums *flavours = request->sheet->flavours;
    for (size_t row = 0; row < flavours->row_count; row++) {
        store_row(work, &flavours->rows[row], out + row * stride);
    }
    return DYHEL_OK;
}
