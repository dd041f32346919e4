#include "tables/demands.h"

#include <stdlib.h>

#include "base/error.h"

/* The cheap remedies are tried alone while the errors that they leave take less than this share of
 * the allowance. */
static const double CHEAP_LIMIT = 0.7;

/* The errors that are left alone may take this share of what remains, and each of the others is
 * asked to fall to the second. */
static const double UNTOUCHED_SHARE = 0.85, REDUCED_SHARE = 0.4;

/* Noise at the nodes shows in the last coefficients of an interpolation too, where more nodes would
 * not remove it. An interpolation's error counts as noise if it is below this multiple of that. */
static const double NOISE_SHARE = 1;

typedef enum { NO_REMEDY, DEAR_REMEDY, CHEAP_REMEDY } remedy;

typedef struct {
    const dyh_observable_weights *observable;
    const dyh_tables *tables;
    double coupling[DYH_MAX_STRUCTURES][DYH_PRODUCTS]; /* the largest of any helicity */
    double *excess;                                    /* [interval][cell]: that of its worst bin */
    dyh_arena *arenas;
    dyh_demands *demands;
} job;

/* One source of error in one segment. */
typedef struct {
    remedy remedy;
    double *demand;
} suspect;

/* Adds the segment's part in the error of each cell, by source, to rows of this stride. */
static bool measure(const job *work, const dyh_place *place, double *errors, size_t stride,
                    dyh_arena *arena)
{
    const dyh_bin_weights *weights = work->observable->of_interval[place->interval];
    const dyh_table table =
        dyh_table_of(work->observable->plan, work->tables, place->element, place->segment);
    const size_t structures = work->tables->flavours[0]->structure_count;
    for (int which = 0; which < DYH_PORTIONS; which++) {
        const dyh_portion_weights *portion = &place->weights->portions[which];
        if (portion->cell_count == 0) {
            continue;
        }
        dyh_coupled_planes sources[DYH_ERROR_SOURCES] = {0};
        for (size_t k = 0; k < DYH_ERROR_SOURCES * structures; k++) {
            sources[k / structures].planes[k % structures] =
                table.by_source[which] + k * table.plane;
            sources[k / structures].couplings[k % structures] = work->coupling[k % structures];
        }
        dyh_arena_reset(arena);
        const double *integrals = dyh_integrate_planes(weights, portion, DYH_ERRORS, table.plane,
                                                       sources, DYH_ERROR_SOURCES, arena);
        if (integrals == NULL) {
            return false;
        }
        for (size_t cell = 0; cell < portion->cell_count; cell++) {
            for (size_t source = 0; source < DYH_ERROR_SOURCES; source++) {
                errors[portion->cells[cell] * stride + source] +=
                    integrals[cell * dyh_dense_padded(DYH_ERROR_SOURCES) + source];
            }
        }
    }
    return true;
}

static void move_noise(double errors[DYH_ERROR_SOURCES])
{
    double *noise = &errors[errors[DYH_FROM_BASIS] > errors[DYH_FROM_SAMPLING] ? DYH_FROM_BASIS
                                                                               : DYH_FROM_SAMPLING];
    const double limit = NOISE_SHARE * *noise;
    for (int source = DYH_FROM_MOMENTS; source < DYH_ERROR_SOURCES; source++) {
        if (errors[source] < limit) {
            *noise += errors[source];
            errors[source] = 0;
        }
    }
    if (errors[DYH_FROM_RATIO] < NOISE_SHARE * errors[DYH_FROM_MOMENTS]) {
        errors[DYH_FROM_MOMENTS] += errors[DYH_FROM_RATIO];
    } else {
        errors[DYH_FROM_RATIO] += errors[DYH_FROM_MOMENTS];
    }
    errors[errors[DYH_FROM_RATIO] < errors[DYH_FROM_MOMENTS] ? DYH_FROM_RATIO : DYH_FROM_MOMENTS] =
        0;
}

/* The sum of the errors below `limit` that have such a remedy. */
static double sum_below(const suspect *suspects, const double *errors, size_t count, remedy least,
                        double limit)
{
    double sum = 0;
    for (size_t k = 0; k < count; k++) {
        sum += errors[k] < limit && suspects[k].remedy >= least ? errors[k] : 0;
    }
    return sum;
}

/* Demands the reduction of the largest errors of one cell, so that the others fit. */
static void demand(const suspect *suspects, double *errors, size_t count, double excess)
{
    for (size_t k = 0; k < count; k += DYH_ERROR_SOURCES) {
        move_noise(errors + k);
    }
    const double total = sum_below(suspects, errors, count, NO_REMEDY, INFINITY);
    const double allowed = total / excess;
    const double cheap = sum_below(suspects, errors, count, CHEAP_REMEDY, INFINITY);
    const remedy least = total - cheap > CHEAP_LIMIT * allowed ? DEAR_REMEDY : CHEAP_REMEDY;
    double limit = sum_below(suspects, errors, count, least, INFINITY);
    const double room = allowed - (total - limit);
    if (!(room > 0)) {
        return;
    }
    while (sum_below(suspects, errors, count, least, limit) > UNTOUCHED_SHARE * room) {
        limit *= 0.8;
    }
    size_t reduced = 0;
    for (size_t k = 0; k < count; k++) {
        reduced += errors[k] >= limit && suspects[k].remedy >= least;
    }
    const double each = REDUCED_SHARE * room / sqrt((double)reduced);
    for (size_t k = 0; k < count; k++) {
        if (errors[k] >= limit && suspects[k].remedy >= least) {
            *suspects[k].demand = fmax(*suspects[k].demand, fmax(errors[k] / each, 1.5));
        }
    }
}

static bool list_suspects(const job *work, size_t interval, size_t count, suspect *suspects,
                          double *errors, dyh_arena *arena)
{
    const dyh_plan *plan = work->observable->plan;
    for (dyh_place place = dyh_first_place(work->observable, interval); place.weights != NULL;
         dyh_next_place(work->observable, &place)) {
        const dyh_element *element = &plan->mesh.elements[place.element];
        if (!measure(work, &place, errors, count, arena)) {
            return false;
        }
        errors += DYH_ERROR_SOURCES;
        for (dyh_error_source source = 0; source < DYH_ERROR_SOURCES; source++) {
            const bool dear = dyh_refining_is_dear(plan->layout, element, place.segment, source);
            const bool possible = dyh_can_refine(plan->layout, element, place.segment, source);
            *suspects++ = (suspect){possible ? (dear ? DEAR_REMEDY : CHEAP_REMEDY) : NO_REMEDY,
                                    &work->demands[place.element].factor[place.segment][source]};
        }
    }
    return true;
}

static dyhel_status examine_interval(void *data, size_t interval, int thread, dyhel_error *error)
{
    const job *work = data;
    const dyh_observable_weights *observable = work->observable;
    const double *excess = work->excess + interval * observable->cells.count;
    bool missed = false;
    for (size_t cell = 0; cell < observable->cells.count; cell++) {
        missed |= excess[cell] > 1;
    }
    const size_t count = observable->of_interval[interval]->rectangle_count * DYH_ERROR_SOURCES;
    if (!missed || count == 0) {
        return DYHEL_OK;
    }
    suspect *suspects = calloc(count, sizeof *suspects);
    double *errors = calloc(count * observable->cells.count, sizeof *errors);
    const bool listed =
        suspects != NULL && errors != NULL &&
        list_suspects(work, interval, count, suspects, errors, &work->arenas[thread]);
    for (size_t cell = 0; listed && cell < observable->cells.count; cell++) {
        if (excess[cell] > 1) {
            demand(suspects, errors + cell * count, count, excess[cell]);
        }
    }
    free(suspects);
    free(errors);
    return listed ? DYHEL_OK : DYH_NO_MEMORY(error);
}

dyhel_status dyh_raise_demands(const dyh_observable_weights *observable, const dyh_context *context,
                               const dyh_tables *tables, const dyh_couplings *couplings,
                               const double *excess, dyh_arena *arenas, dyh_demands *demands,
                               dyhel_error *error)
{
    const dyh_layout *layout = observable->plan->layout;
    job work = {.observable = observable, .tables = tables, .arenas = arenas, .demands = demands};
    if ((work.excess = calloc(layout->interval_count * observable->cells.count + 1,
                              sizeof(double))) == NULL) {
        return DYH_NO_MEMORY(error);
    }
    dyh_observable_set_resonance(observable, &couplings->resonance);
    for (size_t y = 0; y < layout->request.binning.axes[DYHEL_AXIS_Y].bins; y++) {
        for (size_t n = 0; n < layout->y_bins[y].count * observable->cells.count; n++) {
            const size_t cell = n % observable->cells.count;
            double *own = &work.excess[layout->y_bins[y].interval[n / observable->cells.count] *
                                           observable->cells.count +
                                       cell];
            *own = fmax(*own, excess[dyh_layout_bin(layout, observable->cells.first + cell, y)]);
        }
    }
    for (int s = 0; s < DYH_MAX_STRUCTURES; s++) {
        for (int i = 0; i < DYHEL_HELICITIES; i++) {
            for (int p = 0; p < DYH_PRODUCTS; p++) {
                work.coupling[s][p] = fmax(work.coupling[s][p], fabs(couplings->coupling[s][i][p]));
            }
        }
    }
    const dyhel_status status =
        dyh_parallel_for(context, layout->interval_count, examine_interval, &work, error);
    free(work.excess);
    return status;
}
