/* The asymptotic term.
 *
 * Its kernel is a short sum of products, with one factor for each beam, so that its moments are
 * products of single integrals. Each way for two partons to become an annihilating pair has the
 * flavour weight of one of V+jet's classes, and the term goes through the same luminosities.
 *
 * The hard scale may be mT if the basis reaches from the x of mT down to that of m. */
#include <math.h>
#include <string.h>

#include "asymptotic/expansion.h"
#include "tables/moments/term.h"

/* The bare density, and then each operator. */
enum { BARE, FIRST_OPERATOR, FACTORS = FIRST_OPERATOR + DYH_OPERATORS };

/* The second order is linear in ln(M^2/muF^2), and is evaluated where that is 0 and 1. */
enum { AT_HARD, ONE_BELOW, SCALES };

/* Near x = 1 the high shells are large and cancel, and these moments can afford to resolve them:
 * the rule aims at least this high, for this many times the functions. */
static const double LEAST_E_FOLDS = 24, FUNCTION_SURPLUS = 2;

typedef struct {
    const dyh_moment_request *request;
    const dyh_asymptotic_routines *routines;
    size_t functions;
    dyh_line_rule rule;
    double u[DYH_MAX_LINE_NODES];     /* ln(1/z) at the rule's nodes */
    double t[DYH_MAX_LINE_NODES + 1]; /* likewise, and then of z = 1 */
    double weight[DYH_MAX_LINE_NODES + 1];
    double *values; /* of the basis at each t, times its weight */

    double single[SCALES][DYH_PARENTS][FACTORS][DYH_MAX_FUNCTIONS]; /* one beam's moments */
    double form[SCALES][2][FACTORS][FACTORS]; /* their coefficients in each order */
} workspace;

/* Returns false if memory runs out. */
static bool lay_rule(workspace *work, dyh_arena *arena)
{
    const dyh_moment_request *request = work->request;
    const dyh_basis *basis = request->design.basis;
    const double below = dyh_log_hard_over_m(request->hard, request->qt_over_m);
    dyh_line_design design = request->design;
    design.shift = 0;
    design.e_folds = fmax(design.e_folds, LEAST_E_FOLDS);
    design.functions = FUNCTION_SURPLUS * (double)request->functions;
    /* The rule is in 1/z - 1, and the kernels are regular out to z = -1. */
    dyh_line_rule_append(&design, 0, 0, expm1(basis->end), 0.5, false, &work->rule);
    const size_t n = work->rule.count;
    for (size_t k = 0; k < n; k++) {
        work->u[k] = log1p(work->rule.distance[k]);
        work->t[k] = dyh_basis_t(basis, work->u[k] - below);
        work->weight[k] = work->rule.weight[k] / (1 + work->rule.distance[k]);
    }
    work->t[n] = dyh_basis_t(basis, -below);
    work->weight[n] = 1;
    work->values = dyh_arena_take(arena, (n + 1) * work->functions, sizeof(double));
    if (work->values != NULL) {
        dyh_basis_values(basis, n + 1, work->t, work->weight, work->functions, work->values);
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
            double batch[DYH_MAX_FUNCTIONS];
            DYH_ISA_SELECT(work->request->isa, dyh_dense_ops)
                ->product(1, work->functions, n, (dyh_dense_rows){kernels[kernel], 1},
                          (dyh_dense_rows){work->values + first * work->functions, work->functions},
                          (dyh_dense_target){batch, 0});
            for (size_t j = 0; j < work->functions; j++) {
                sums[kernel][j] += batch[j];
            }
        }
    }
}

static void find_single_moments(const workspace *work, const dyh_expansion *expansion,
                                double single[DYH_PARENTS][FACTORS][DYH_MAX_FUNCTIONS])
{
    double sums[DYH_SPLITTING_KERNELS][DYH_MAX_FUNCTIONS] = {{0}};
    integrate_kernels(work, expansion, sums);
    const double *at_born = work->values + work->rule.count * work->functions;
    for (int op = 0; op < DYH_OPERATORS; op++) {
        /* Function 0 is the unit density. */
        const double local = dyh_local_term(expansion, op, work->request->design.basis->end,
                                            sums[DYH_KERNEL_PLUS0][0], sums[DYH_KERNEL_PLUS1][0]);
        for (size_t j = 0; j < work->functions; j++) {
            single[DYH_PARENT_SAME][FIRST_OPERATOR + op][j] =
                sums[DYH_KERNEL_SAME + op][j] + local * at_born[j];
            single[DYH_PARENT_GLUON][FIRST_OPERATOR + op][j] = sums[DYH_KERNEL_GLUON + op][j];
        }
    }
    for (size_t j = 0; j < work->functions; j++) {
        single[DYH_PARENT_SAME][BARE][j] = at_born[j];
        single[DYH_PARENT_SEA][FIRST_OPERATOR + DYH_OP_SECOND][j] = sums[DYH_KERNEL_SEA][j];
        single[DYH_PARENT_ANTI][FIRST_OPERATOR + DYH_OP_SECOND][j] = sums[DYH_KERNEL_ANTI][j];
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

/* One power of the coupling at one scale. `right` has room for the factors of beam 2. */
static dyh_outer_products products_of(const workspace *work, dyh_kernel kernel, int scale,
                                      double right[FACTORS][DYH_MAX_FUNCTIONS])
{
    static const double ones[FACTORS] = {1, 1, 1, 1};
    const dyh_born_route route = dyh_born_route_of(kernel.class);
    const int second = dyh_perturbative_orders[kernel.order].coupling_power - 1;
    DYH_ISA_SELECT(work->request->isa, dyh_dense_ops)
        ->product(FACTORS, work->functions, FACTORS,
                  (dyh_dense_rows){(const double *)work->form[scale][second], FACTORS},
                  (dyh_dense_rows){(const double *)work->single[scale][route.parent[1]],
                                   DYH_MAX_FUNCTIONS},
                  (dyh_dense_target){(double *)right, DYH_MAX_FUNCTIONS});
    /* The moments are in powers of g^2 = 4 pi alpha_s. */
    const double factor = dyh_asymptotic_normalisation() / (4 * DYH_PI) /
                          (second == 1 ? 8 * DYH_PI * DYH_PI : 1) *
                          (kernel.helicity == DYH_UL ? route.in_ul : route.in_sigma_4);
    return (dyh_outer_products){
        factor,
        FACTORS,
        ones,
        {(const double *)work->single[scale][route.parent[0]], DYH_MAX_FUNCTIONS},
        {(const double *)right, DYH_MAX_FUNCTIONS}};
}

static void store_kernel(const workspace *work, size_t index)
{
    const dyh_kernel kernel = dyh_kernel_at(index);
    const size_t scales = kernel.order == DYH_LOG_ORDER ? SCALES : 1;
    double right[SCALES][FACTORS][DYH_MAX_FUNCTIONS];
    dyh_outer_products parts[SCALES];
    for (size_t scale = 0; scale < scales; scale++) {
        parts[scale] = products_of(work, kernel, (int)scale, right[scale]);
    }
    parts[AT_HARD].factor *= scales == 1 ? 1 : -1;
    dyh_moments_store(work->request, index, parts, scales);
}

/* NULL if memory runs out. */
static workspace *begin(const dyh_moment_request *request, bool with_rule, dyh_arena *arena)
{
    workspace *work = dyh_arena_zeros(arena, 1, sizeof *work);
    if (work != NULL) {
        work->request = request;
        work->routines = DYH_ISA_SELECT(request->isa, dyh_asymptotic_kernels);
        work->functions = request->functions;
    }
    return work == NULL || (with_rule && !lay_rule(work, arena)) ? NULL : work;
}

/* Which of a parton's convolutions each factor is. The second order is linear in its coefficient of
 * P0P0, and takes two: where that is 0, and the slope. */
static const struct {
    dyh_parent parent;
    int factor, parton, index;
    bool has_slope;
} CONVOLUTIONS[] = {{DYH_PARENT_SAME, BARE, DYH_OF_QUARK, 0, false},
                    {DYH_PARENT_SAME, FIRST_OPERATOR + DYH_OP_P0, DYH_OF_QUARK, 1, false},
                    {DYH_PARENT_SAME, FIRST_OPERATOR + DYH_OP_C1, DYH_OF_QUARK, 2, false},
                    {DYH_PARENT_SAME, FIRST_OPERATOR + DYH_OP_SECOND, DYH_OF_QUARK, 3, true},
                    {DYH_PARENT_SEA, FIRST_OPERATOR + DYH_OP_SECOND, DYH_OF_QUARK, 5, true},
                    {DYH_PARENT_ANTI, FIRST_OPERATOR + DYH_OP_SECOND, DYH_OF_QUARK, 7, false},
                    {DYH_PARENT_GLUON, FIRST_OPERATOR + DYH_OP_P0, DYH_OF_GLUON, 0, false},
                    {DYH_PARENT_GLUON, FIRST_OPERATOR + DYH_OP_C1, DYH_OF_GLUON, 1, false},
                    {DYH_PARENT_GLUON, FIRST_OPERATOR + DYH_OP_SECOND, DYH_OF_GLUON, 2, true}};

enum { KINDS = sizeof CONVOLUTIONS / sizeof CONVOLUTIONS[0], P0P0 = 1 };

static bool find_convolutions(const dyh_moment_request *request, dyh_arena *arena,
                              dyh_convolution_moments moments)
{
    workspace *work = begin(request, true, arena);
    for (int slope = 0; work != NULL && slope < SCALES; slope++) {
        dyh_expansion expansion;
        work->routines->expand(0, slope, slope, &expansion);
        find_single_moments(work, &expansion, work->single[slope]);
    }
    memset(moments, 0, sizeof(dyh_convolution_moments));
    for (size_t k = 0; work != NULL && k < KINDS; k++) {
        const double *at_0 = work->single[0][CONVOLUTIONS[k].parent][CONVOLUTIONS[k].factor];
        const double *at_1 = work->single[1][CONVOLUTIONS[k].parent][CONVOLUTIONS[k].factor];
        double(*own)[DYH_MAX_FUNCTIONS] = moments[CONVOLUTIONS[k].parton] + CONVOLUTIONS[k].index;
        for (size_t j = 0; j < work->functions; j++) {
            own[0][j] = at_0[j];
            if (CONVOLUTIONS[k].has_slope) {
                own[1][j] = at_1[j] - at_0[j];
            }
        }
    }
    return work != NULL;
}

/* One beam's moments, if its functions are the convolutions themselves. */
static void pick_convolutions(const workspace *work, const dyh_expansion *expansion,
                              double single[DYH_PARENTS][FACTORS][DYH_MAX_FUNCTIONS])
{
    for (size_t first = 0; first < work->functions; first += DYH_CONVOLUTION_PLACES) {
        for (size_t k = 0; k < KINDS; k++) {
            double *own = single[CONVOLUTIONS[k].parent][CONVOLUTIONS[k].factor] + first +
                          CONVOLUTIONS[k].index;
            own[0] = 1;
            if (CONVOLUTIONS[k].has_slope) {
                own[1] = expansion->h2_second[P0P0];
            }
        }
    }
}

static bool find_in_form(const dyh_moment_request *request, bool in_convolutions, dyh_arena *arena,
                         bool *unsafe)
{
    workspace *work = begin(request, !in_convolutions, arena);
    if (work == NULL) {
        return false;
    }
    for (int scale = 0; scale < SCALES; scale++) {
        const double log_mu = scale - 2 * dyh_log_hard_over_m(request->hard, request->qt_over_m);
        dyh_expansion expansion;
        work->routines->expand(-2 * log(request->qt_over_m), log_mu, log_mu, &expansion);
        (in_convolutions ? pick_convolutions : find_single_moments)(work, &expansion,
                                                                    work->single[scale]);
        find_form(&expansion, work->form[scale]);
    }
    for (size_t k = 0; k < DYH_KERNELS; k++) {
        if (request->shells[k] > 0) {
            store_kernel(work, k);
        }
    }
    *unsafe = false;
    return true;
}

static bool find_moments(const dyh_moment_request *request, dyh_arena *arena, bool *unsafe)
{
    return find_in_form(request, false, arena, unsafe);
}

static bool find_convolved_moments(const dyh_moment_request *request, dyh_arena *arena,
                                   bool *unsafe)
{
    return find_in_form(request, true, arena, unsafe);
}

static bool has_kernel(dyh_kernel kernel)
{
    return dyh_is_singular(kernel.helicity) && dyh_born_route_of(kernel.class).in_ul != 0 &&
           dyh_vjet_term.has_kernel(kernel);
}

/* It has few nodes in qT/m, since at the scale mT each has luminosities of its own. */
static const dyh_table_term convolved = {.part_of = DYH_TERM_ASYMPTOTIC,
                                         .size = 1,
                                         .ratio_nodes = 8,
                                         .has_kernel = has_kernel,
                                         .find_moments = find_convolved_moments,
                                         .find_convolutions = find_convolutions};

const dyh_table_term dyh_asymptotic_term = {.part_of = DYH_TERM_ASYMPTOTIC,
                                            .size = 1,
                                            .ratio_nodes = 16,
                                            .has_kernel = has_kernel,
                                            .find_moments = find_moments,
                                            .alone = &convolved};
