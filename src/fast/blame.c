#include "fast/blame.h"

#include <math.h>
#include <pthread.h>

#include "base/error.h"

/* The cheap remedies are tried alone while the errors that they leave take less than this share of
 * the allowance. */
static const double CHEAP_LIMIT = 0.7;

/* The errors that are left alone may take this share of what remains. */
static const double UNTOUCHED_SHARE = 0.85;

typedef struct {
    const dyh_outcome *outcomes;
    dyh_tolerance tolerance;
    double coupling[DYH_MAX_STRUCTURES][DYH_PRODUCTS]; /* the largest of any helicity */
    pthread_mutex_t lock; /* guards the demands, which keep their maximum in any order */
} inquiry;

/* One patch's part in the error of one slice of a cell. */
typedef struct share {
    dyh_patch *patch;
    double error[DYH_CAUSES];
    const struct share *next;
} share;

/* How one slice of a cell misses the tolerance. */
typedef struct {
    double excess; /* of the worst bin that it is part of */
    const share *shares;
} shortfall;

/* Returns whether any bin of the cell misses the tolerance. */
static bool find_shortfalls(const dyh_cell_visit *visit, const inquiry *work, shortfall *slices)
{
    const dyh_plan *plan = visit->tour->plan;
    bool any = false;
    for (size_t y = 0; y < plan->binning.axes[DYHEL_AXIS_Y].bins; y++) {
        const dyh_outcome *outcome = &work->outcomes[visit->first_bin + y * visit->bin_step];
        const double excess = dyh_outcome_excess(outcome, work->tolerance);
        for (size_t side = 0; excess > 1 && side < plan->y_bins[y].count; side++) {
            shortfall *own = &slices[plan->y_bins[y].slice[side]];
            own->excess = fmax(own->excess, excess);
            any = true;
        }
    }
    return any;
}

static void measure(const dyh_cell *cell, const inquiry *work, const dyh_sheet *sheet,
                    const dyh_cell_weights *weights, share *part)
{
    double integrals[DYH_CAUSES][DYH_MAX_STRUCTURES][DYH_PRODUCTS];
    dyh_cell_integrate(cell, sheet, weights, part->patch->table + dyh_table_causes(sheet),
                       DYH_CAUSES * DYH_MAX_STRUCTURES, true, (double(*)[DYH_PRODUCTS])integrals);
    int noisiest = 0;
    for (int cause = 0; cause < DYH_CAUSES; cause++) {
        for (int s = 0; s < DYH_MAX_STRUCTURES; s++) {
            for (int p = 0; p < DYH_PRODUCTS; p++) {
                part->error[cause] += work->coupling[s][p] * integrals[cause][s][p];
            }
        }
        noisiest =
            cause < DYH_CAUSE_A && part->error[cause] > part->error[noisiest] ? cause : noisiest;
    }
    /* Errors at the nodes are noise, which shows in the last coefficients too. Halving the patch
     * would not remove it. */
    const double noise = part->error[noisiest];
    for (int cause = DYH_CAUSE_A; cause < DYH_CAUSES; cause++) {
        if (part->error[cause] < 0.5 * noise) {
            part->error[noisiest] += part->error[cause];
            part->error[cause] = 0;
        }
    }
}

/* The kernels' quadrature and the ranges of v are `dear` to refine, since they need new moments. */
static bool may_refine(const dyh_plan *plan, const share *part, int cause, bool dear)
{
    return (dear || (cause != DYH_CAUSE_KERNELS && cause != DYH_CAUSE_V)) &&
           dyh_patch_can_refine(plan, part->patch, (dyh_cause)cause);
}

/* The sum of the errors below `limit` that may be reduced, and in `rest` that of all others. */
static double reducible(const dyh_plan *plan, const shortfall *own, bool dear, double limit,
                        double *rest)
{
    double sum = 0;
    *rest = 0;
    for (const share *part = own->shares; part != NULL; part = part->next) {
        for (int cause = 0; cause < DYH_CAUSES; cause++) {
            const bool counts = part->error[cause] < limit && may_refine(plan, part, cause, dear);
            *(counts ? &sum : rest) += part->error[cause];
        }
    }
    return sum;
}

/* Demands the reduction of the largest errors, so that the others fit in the allowance. */
static void make_demands(const dyh_plan *plan, inquiry *work, const shortfall *own)
{
    double stuck = 0;
    double limit = reducible(plan, own, false, INFINITY, &stuck);
    const double allowed = (limit + stuck) / own->excess;
    const bool dear = stuck > CHEAP_LIMIT * allowed;
    if (dear) {
        limit = reducible(plan, own, true, INFINITY, &stuck);
    }
    if (!(stuck < allowed)) {
        return;
    }
    const double goal = UNTOUCHED_SHARE * (allowed - stuck);
    while (reducible(plan, own, dear, limit, &stuck) > goal) {
        limit *= 0.8;
    }
    pthread_mutex_lock(&work->lock);
    for (const share *part = own->shares; part != NULL; part = part->next) {
        for (int cause = 0; cause < DYH_CAUSES; cause++) {
            if (part->error[cause] >= limit && may_refine(plan, part, cause, dear)) {
                double *demand = &part->patch->demand[cause];
                *demand = fmax(*demand, 2 * part->error[cause] / goal);
            }
        }
    }
    pthread_mutex_unlock(&work->lock);
}

static dyhel_status blame_cell(const dyh_cell_visit *visit, dyhel_error *error)
{
    const dyh_plan *plan = visit->tour->plan;
    inquiry *work = visit->data;
    shortfall *slices = dyh_arena_zeros(visit->arena, plan->slice_count, sizeof *slices);
    if (slices == NULL) {
        return DYH_NO_MEMORY(error);
    }
    if (!find_shortfalls(visit, work, slices)) {
        return DYHEL_OK;
    }
    share *shares = dyh_arena_take(visit->arena, visit->tour->mesh->count, sizeof *shares);
    dyh_cell cell;
    if (!dyh_cell_init(&cell, visit->cells, visit->m, visit->qt, visit->arena)) {
        return DYH_NO_MEMORY(error);
    }
    for (size_t s = 0; s < cell.stack_count; s++) {
        const dyh_stack *stack = cell.stacks[s];
        const bool counts = plan->process.term != DYH_TERM_ASYMPTOTIC ||
                            stack->sheet->content == DYH_CONTENT_ASYMPTOTIC;
        dyh_cell_weights weights;
        const size_t count = counts && dyh_cell_weigh(&cell, stack, &weights) ? stack->count : 0;
        for (size_t k = 0; k < count; k++) {
            shortfall *own = &slices[stack->patches[k]->slice];
            if (own->excess > 1) {
                *shares = (share){.patch = stack->patches[k], .next = own->shares};
                measure(&cell, work, stack->sheet, &weights, shares);
                own->shares = shares++;
            }
        }
    }
    for (size_t slice = 0; slice < plan->slice_count; slice++) {
        if (slices[slice].shares != NULL) {
            make_demands(plan, work, &slices[slice]);
        }
    }
    return DYHEL_OK;
}

dyhel_status dyh_blame(const dyh_tour *tour, const dyh_outcome *outcomes, dyh_tolerance tolerance,
                       dyhel_error *error)
{
    inquiry work = {
        .outcomes = outcomes, .tolerance = tolerance, .lock = PTHREAD_MUTEX_INITIALIZER};
    dyh_couplings couplings;
    dyh_plan_couplings(tour->plan, tour->electroweak, &couplings);
    for (int s = 0; s < dyh_structures(tour->plan->process.boson); s++) {
        for (int i = 0; i < DYHEL_HELICITIES; i++) {
            for (int p = 0; p < DYH_PRODUCTS; p++) {
                work.coupling[s][p] = fmax(work.coupling[s][p], fabs(couplings.coupling[s][i][p]));
            }
        }
    }
    const dyhel_status status = dyh_visit_cells(tour, blame_cell, &work, error);
    pthread_mutex_destroy(&work.lock);
    return status;
}
