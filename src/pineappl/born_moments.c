#include "pineappl/born_moments.h"

#include <math.h>
#include <stdlib.h>

#include "asymptotic/expansion.h"
#include "base/arena.h"
#include "base/error.h"
#include "collinear/formulas.h"
#include "tables/coordinates.h"

/* Near x = 1 the high shells are large and cancel, and one dimension can afford to resolve them. */
static const double E_FOLDS = 24, FUNCTION_SURPLUS = 2;

enum { TERMS = DYH_ONE_BEAM_TERMS };

typedef struct {
    const dyh_collinear_formulas *formulas;
    size_t functions;
    dyh_line_rule rule;
    double u[DYH_MAX_LINE_NODES], t[DYH_MAX_LINE_NODES], weight[DYH_MAX_LINE_NODES];
    double kernels[DYH_KERNEL_OUTPUTS][DYH_MAX_LINE_NODES];
    double values[DYH_MAX_LINE_NODES * DYH_MAX_FUNCTIONS];
    double sums[DYH_KERNEL_OUTPUTS][DYH_MAX_FUNCTIONS];
    /* What each term does to the basis functions of one beam. */
    double single[DYH_PARENTS][TERMS][DYH_MAX_FUNCTIONS];
} workspace;

bool dyh_node_is_born_like(const dyh_measured_ratio *node)
{
    return node->origin_top > 0 && node->ratio < DYH_VANISHING_RATIO;
}

/* ---- One beam -------------------------------------------------------------------------------- */

static void integrate_kernels(workspace *work, dyh_line_design design)
{
    design.shift = 0;
    design.e_folds = E_FOLDS;
    design.functions *= FUNCTION_SURPLUS;
    /* The rule is in 1/z - 1, and the kernels are regular out to z = -1. */
    dyh_line_rule_append(&design, 0, 0, expm1(design.basis->end), 0.5, false, &work->rule);
    const size_t n = work->rule.count;
    for (size_t j = 0; j < n; j++) {
        work->u[j] = log1p(work->rule.distance[j]);
        work->t[j] = dyh_basis_t(design.basis, work->u[j]);
        work->weight[j] = work->rule.weight[j] / (1 + work->rule.distance[j]);
    }
    dyh_basis_values(design.basis, n, work->t, work->weight, work->functions, work->values);
    work->formulas->kernels(n, work->u, &work->kernels[0][0], DYH_MAX_LINE_NODES);
    for (size_t k = 0; k < DYH_KERNEL_OUTPUTS; k++) {
        for (size_t j = 0; j < n * work->functions; j++) {
            work->sums[k][j % work->functions] +=
                work->kernels[k][j / work->functions] * work->values[j];
        }
    }
}

/* Function 0 is the unit density, and the only one that is not zero at z = 1. */
static void find_single_moments(workspace *work, double end)
{
    const dyh_collinear_constants constants = work->formulas->constants();
    const double log_rest = log(-expm1(-end));
    work->single[DYH_PARENT_SAME][DYH_WITH_NOTHING][0] = 1;
    for (int k = 0; k < DYH_CONVOLUTIONS; k++) {
        const int term = DYH_WITH_P0 + k;
        const int second = k - DYH_FIRST_ORDER_CONVOLUTIONS;
        for (size_t j = 0; j < work->functions; j++) {
            work->single[DYH_PARENT_SAME][term][j] = work->sums[DYH_SAME_KERNELS + k][j];
            work->single[DYH_PARENT_GLUON][term][j] = work->sums[DYH_GLUON_KERNELS + k][j];
            if (second >= 0) {
                work->single[DYH_PARENT_SEA][term][j] = work->sums[DYH_SEA_KERNELS + second][j];
            }
            if (term == DYH_WITH_P1 || term == DYH_WITH_C2) {
                work->single[DYH_PARENT_ANTI][term][j] =
                    work->sums[DYH_ANTI_KERNELS + (second > 0)][j];
            }
        }
        work->single[DYH_PARENT_SAME][term][0] +=
            constants.delta[k] + constants.plus0[k] * (log_rest - work->sums[DYH_BARE_PLUS0][0]) +
            constants.plus1[k] * (log_rest * log_rest / 2 - work->sums[DYH_BARE_PLUS1][0]);
    }
}

/* ---- Coefficients ---------------------------------------------------------------------------- */

/* Of each term at one node, at this power of a = alpha_s/(2 pi) and this ln(m^2/mu^2). The
 * asymptotic term of the formulae is a derivative in ln qT^2. */
static void coefficients_at(const workspace *work, const dyh_measure *measure, size_t node,
                            int power, double log_mu, double *sum)
{
    for (int term = 0; term < DYH_COLLINEAR_TERMS; term++) {
        sum[term] = power == 0 && node == 0 && term == DYH_WITH_NOTHING;
    }
    for (size_t k = 0; power > 0 && k < measure->node_count; k++) {
        const dyh_measured_ratio *own = &measure->nodes[k];
        if (own->origin_top == 0 || (node > 0 && k != node)) {
            continue;
        }
        const dyh_cumulant_coefficients all = work->formulas->cumulant(
            -2 * log(k == 0 ? own->origin_top : own->ratio), log_mu, log_mu);
        const double factor = k == 0 ? 1 : (node > 0 ? 2 : -2 * own->origin_weight / own->ratio);
        for (int term = 0; term < DYH_COLLINEAR_TERMS; term++) {
            sum[term] += factor * (k == 0 ? all.cumulant : all.asymptotic)[power - 1][term];
        }
    }
}

/* The coefficients of one power of that logarithm, in which they are at most quadratic, as a form
 * in the terms of the two beams. */
static void find_form(const workspace *work, const dyh_measure *measure, size_t node, int power,
                      int logs, double form[TERMS][TERMS])
{
    static const double stencil[DYH_HIGHEST_POWER + 1][3] = {
        {0, 1, 0}, {-0.5, 0, 0.5}, {0.5, -1, 0.5}};
    double of[DYH_COLLINEAR_TERMS] = {0};
    for (int k = 0; k < 3; k++) {
        double at[DYH_COLLINEAR_TERMS];
        coefficients_at(work, measure, node, power, k - 1, at);
        for (int term = 0; term < DYH_COLLINEAR_TERMS; term++) {
            of[term] += stencil[logs][k] * at[term];
        }
    }
    for (int term = 0; term < TERMS; term++) {
        form[term][DYH_WITH_NOTHING] = form[DYH_WITH_NOTHING][term] = of[term];
    }
    form[DYH_WITH_P0][DYH_WITH_P0] = of[DYH_WITH_P0_P0];
    form[DYH_WITH_C1][DYH_WITH_P0] = form[DYH_WITH_P0][DYH_WITH_C1] = of[DYH_WITH_C1_P0];
    form[DYH_WITH_C1][DYH_WITH_C1] = of[DYH_WITH_C1_C1];
}

/* ---- Both beams ------------------------------------------------------------------------------ */

/* The Born term, times (alpha_s/(2 pi))^power in powers of g^2. */
static double normalisation(dyh_class class, int helicity, int power)
{
    const dyh_born_route route = dyh_born_route_of(class);
    return DYH_PI * dyh_asymptotic_normalisation() / pow(8 * DYH_PI * DYH_PI, power) *
           (helicity == DYH_UL ? route.in_ul : route.in_sigma_4);
}

static void store(const workspace *work, double form[TERMS][TERMS], dyh_class class, int shells,
                  double factor, double *entries)
{
    const dyh_born_route route = dyh_born_route_of(class);
    for (int column = 0; column < shells; column++) {
        double *out = entries + dyh_column_start(shells, column);
        for (int k = 0; k < (shells - column) * DYH_TILE; k++) {
            const int left = column * DYH_TILE_SIDE + k % DYH_TILE_SIDE;
            for (int p = 0; p < TERMS * TERMS; p++) {
                out[k] += factor * form[p / TERMS][p % TERMS] *
                          work->single[route.parent[0]][p / TERMS][left] *
                          work->single[route.parent[1]][p % TERMS][k / DYH_TILE_SIDE];
            }
        }
    }
}

/* The power of alpha_s at which a class starts. It has a logarithm from the first one on that makes
 * a quark of its partons with splitting functions of one loop. */
static bool has_order(dyh_class class, int power, int logs)
{
    const int first = class == DYH_QQBAR ? 0 : (class < DYH_BORN_CLASSES ? 1 : 2);
    const bool two_loops = class == DYH_X11 || class == DYH_X22;
    return power >= first && !(two_loops && logs == 2);
}

static bool store_order(const workspace *work, const dyh_measure *measure, size_t node, int power,
                        int logs, dyh_stack *stack)
{
    static const int helicities[] = {DYH_UL, DYH_H4};
    const size_t order = dyh_kernel_order(power, logs);
    double form[TERMS][TERMS] = {{0}};
    find_form(work, measure, node, power, logs, form);
    for (int k = 0; k < 2 * DYH_CLASSES; k++) {
        const dyh_class class = (dyh_class)(k / 2);
        const double factor = normalisation(class, helicities[k % 2], power);
        if (factor == 0 || !has_order(class, power, logs)) {
            continue;
        }
        if (!dyh_stack_expect(stack, order, class, helicities[k % 2])) {
            return false;
        }
        double *entries = dyh_stack_entries(stack, order, class, helicities[k % 2], node, 0);
        if (entries != NULL) {
            store(work, form, class, stack->shells[class], factor, entries);
        }
    }
    return true;
}

dyhel_status dyh_born_moments(dyh_isa isa, const dyh_line_design *design,
                              const dyh_measure *measure, int power, dyh_stack *stack,
                              dyhel_error *error)
{
    workspace *work = calloc(1, sizeof *work);
    if (work == NULL) {
        return DYH_NO_MEMORY(error);
    }
    work->formulas = DYH_ISA_SELECT(isa, dyh_formulas);
    work->functions = (size_t)design->functions;
    integrate_kernels(work, *design);
    find_single_moments(work, design->basis->end);
    bool stored = true;
    for (size_t node = stack->first; node < stack->end; node++) {
        for (int own = 0; own <= power; own++) {
            for (int logs = 0; logs <= own; logs++) {
                stored = stored && store_order(work, measure, node, own, logs, stack);
            }
        }
    }
    free(work);
    return stored ? DYHEL_OK : DYH_NO_MEMORY(error);
}

dyhel_status dyh_singlet_moments(dyh_stack *stack, dyhel_error *error)
{
    static const int helicities[] = {DYH_UL, DYH_H4};
    const size_t order = dyh_kernel_order(DYH_HIGHEST_POWER, 0);
    for (int k = 0; k < 2; k++) {
        if (!dyh_stack_expect(stack, order, DYH_QQBAR, helicities[k])) {
            return DYH_NO_MEMORY(error);
        }
        double *entries = dyh_stack_entries(stack, order, DYH_QQBAR, helicities[k], 0, 0);
        if (entries != NULL) {
            entries[0] = normalisation(DYH_QQBAR, helicities[k], DYH_HIGHEST_POWER);
        }
    }
    return DYHEL_OK;
}
