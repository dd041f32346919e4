#include "tables/cell_sums.h"

#include <string.h>

#include "base/error.h"

/* The couplings go in first, which leaves one plane for each product of propagators. */
const double *dyh_integrate_planes(const dyh_bin_weights *weights,
                                   const dyh_portion_weights *portion, int figure, size_t plane,
                                   const dyh_coupled_planes *sums, size_t count, dyh_arena *arena)
{
    const size_t products = dyh_products_used(weights->layout);
    const size_t depth = products * plane;
    const size_t columns = (count + 3) / 4 * 4;
    double *coupled = dyh_arena_take(arena, columns * depth, sizeof(double));
    double *integrals =
        dyh_arena_zeros(arena, portion->cell_count * dyh_dense_padded(count), sizeof(double));
    if (arena->failed) {
        return NULL;
    }
    for (size_t k = 0; k < columns * products; k++) {
        const double *sources[DYH_MAX_STRUCTURES];
        double factors[DYH_MAX_STRUCTURES];
        size_t terms = 0;
        for (size_t s = 0; k < count * products && s < DYH_MAX_STRUCTURES; s++) {
            const dyh_coupled_planes *own = &sums[k / products];
            const double coupling = own->planes[s] != NULL ? own->couplings[s][k % products] : 0;
            sources[terms] = own->planes[s];
            factors[terms] = figure == DYH_ERRORS ? fabs(coupling) : coupling;
            terms += coupling != 0;
        }
        weights->dense->combine(terms, factors, sources, plane, coupled + k * plane);
    }
    weights->dense->dots(
        portion->cell_count, columns, depth, (dyh_dense_rows){portion->of_cells[figure], depth},
        (dyh_dense_rows){coupled, depth}, (dyh_dense_target){integrals, dyh_dense_padded(count)});
    return integrals;
}

typedef struct {
    const dyh_observable_weights *observable;
    const dyh_tables *tables;
    const dyh_couplings *couplings;
    dyh_arena *arenas;
    dyh_cell_sums sums;
} job;

/* Lists the integrands of one portion that a table has, and their targets. */
static size_t list_planes(const job *work, const dyh_flavour_sums *flavours, const dyh_table *table,
                          dyh_portion portion, int figure, dyh_coupled_planes *list,
                          size_t *targets)
{
    const dyh_layout *layout = work->observable->plan->layout;
    size_t count = 0;
    for (size_t k = 0; k < flavours->output_count; k++) {
        const dyh_table_output output = flavours->outputs[k];
        const dyh_integrand *integrand = &layout->integrands[output.integrand];
        if (integrand->portion != portion) {
            continue;
        }
        if (k == 0 || flavours->outputs[k - 1].integrand != output.integrand) {
            targets[count] = integrand->target;
            list[count++] = (dyh_coupled_planes){0};
        }
        list[count - 1].planes[output.structure] = table->mean[figure] + k * table->plane;
        list[count - 1].couplings[output.structure] =
            work->couplings->coupling[output.structure][integrand->component.helicity];
    }
    return count;
}

static bool add_segment(const job *work, const dyh_place *place, dyh_arena *arena)
{
    const dyh_plan *plan = work->observable->plan;
    const dyh_bin_weights *weights = work->observable->of_interval[place->interval];
    const dyh_layout *layout = plan->layout;
    const dyh_element *own = &plan->mesh.elements[place->element];
    const dyh_table table = dyh_table_of(plan, work->tables, place->element, place->segment);
    const double width = dyh_range_width(layout->intervals[own->interval]);
    for (int n = 0; n < DYH_PORTIONS * DYH_FIGURES; n++) {
        const dyh_portion_weights *portion = &place->weights->portions[n / DYH_FIGURES];
        const int figure = n % DYH_FIGURES;
        if (portion->cell_count == 0) {
            continue;
        }
        dyh_coupled_planes list[DYH_MAX_INTEGRANDS];
        size_t targets[DYH_MAX_INTEGRANDS];
        const size_t count = list_planes(work, work->tables->flavours[own->family], &table,
                                         (dyh_portion)(n / DYH_FIGURES), figure, list, targets);
        dyh_arena_reset(arena);
        const double *integrals =
            dyh_integrate_planes(weights, portion, figure, table.plane, list, count, arena);
        if (integrals == NULL) {
            return false;
        }
        for (size_t k = 0; k < count; k++) {
            double *sums =
                work->sums.data + own->interval * weights->cells.count +
                ((size_t)figure * layout->request.component_count + targets[k]) * work->sums.stride;
            for (size_t cell = 0; cell < portion->cell_count; cell++) {
                sums[portion->cells[cell]] += width * integrals[cell * dyh_dense_padded(count) + k];
            }
        }
    }
    return true;
}

static dyhel_status sum_interval(void *data, size_t interval, int thread, dyhel_error *error)
{
    const job *work = data;
    for (dyh_place place = dyh_first_place(work->observable, interval); place.weights != NULL;
         dyh_next_place(work->observable, &place)) {
        if (!add_segment(work, &place, &work->arenas[thread])) {
            return DYH_NO_MEMORY(error);
        }
    }
    return DYHEL_OK;
}

dyhel_status dyh_sum_cells(const dyh_observable_weights *observable, const dyh_context *context,
                           const dyh_tables *tables, const dyh_couplings *couplings,
                           dyh_arena *arenas, dyh_cell_sums sums, dyhel_error *error)
{
    const dyh_layout *layout = observable->plan->layout;
    dyh_observable_set_resonance(observable, &couplings->resonance);
    job work = {observable, tables, couplings, arenas, sums};
    memset(sums.data, 0,
           DYH_FIGURES * layout->request.component_count * sums.stride * sizeof(double));
    return dyh_parallel_for(context, layout->interval_count, sum_interval, &work, error);
}
