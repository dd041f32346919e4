#include "tables/observable.h"

#include <stdlib.h>
#include <string.h>

#include "base/error.h"

/* An interval looks this far back for another with the same rectangles. */
enum { RECENT = 16 };

bool dyh_observable_serves(const dyh_observable_weights *observable, const dyh_cells *cells)
{
    const dyh_cells *own = &observable->cells;
    bool same = observable->of_interval != NULL && own->first == cells->first &&
                (observable->plan->layout->request.prepared ||
                 dyh_resonances_equal(&own->resonance, &cells->resonance)) &&
                own->subtraction.weight == cells->subtraction.weight &&
                own->subtraction.break_count == cells->subtraction.break_count &&
                dyh_thresholds_equal(&own->thresholds, &cells->thresholds);
    for (size_t k = 0; same && k < cells->subtraction.break_count; k++) {
        same = own->subtraction.breaks[k] == cells->subtraction.breaks[k];
    }
    return same;
}

static dyhel_status supply(dyh_observable_weights *observable, const dyh_context *context,
                           size_t interval, dyh_bin_weights *earlier, dyhel_error *error)
{
    const dyh_plan *plan = observable->plan;
    const size_t first = observable->first_element[interval];
    const size_t count = observable->first_element[interval + 1] - first;
    const dyh_element *elements = count > 0 ? &plan->mesh.elements[first] : NULL;
    for (size_t back = 0; back <= RECENT && back <= interval; back++) {
        dyh_bin_weights *other = back == 0 ? earlier : observable->of_interval[interval - back];
        if (other != NULL && dyh_bin_weights_serve(other, elements, count)) {
            other->users++;
            observable->of_interval[interval] = other;
            return DYHEL_OK;
        }
    }
    return dyh_bin_weights_new(plan->layout, context, &observable->cells, elements, count,
                               &observable->of_interval[interval], error);
}

dyhel_status dyh_observable_init(dyh_observable_weights *observable, const dyh_plan *plan,
                                 const dyh_context *context, const dyh_cells *cells,
                                 const dyh_observable_weights *earlier, dyhel_error *error)
{
    const size_t intervals = plan->layout->interval_count;
    *observable =
        (dyh_observable_weights){plan, *cells, calloc(intervals + 1, sizeof(dyh_bin_weights *)),
                                 calloc(intervals + 1, sizeof(size_t))};
    if (observable->of_interval == NULL || observable->first_element == NULL) {
        dyh_observable_clear(observable);
        return DYH_NO_MEMORY(error);
    }
    for (size_t k = 0; k < plan->mesh.count; k++) {
        observable->first_element[plan->mesh.elements[k].interval + 1]++;
    }
    const bool inherits = earlier != NULL && dyh_observable_serves(earlier, cells);
    dyhel_status status = DYHEL_OK;
    for (size_t k = 0; k < intervals && status == DYHEL_OK; k++) {
        observable->first_element[k + 1] += observable->first_element[k];
        status = supply(observable, context, k, inherits ? earlier->of_interval[k] : NULL, error);
    }
    if (status != DYHEL_OK) {
        dyh_observable_clear(observable);
    }
    return status;
}

void dyh_observable_clear(dyh_observable_weights *observable)
{
    for (size_t k = 0;
         observable->of_interval != NULL && k < observable->plan->layout->interval_count; k++) {
        dyh_bin_weights_release(observable->of_interval[k]);
    }
    free(observable->of_interval);
    free(observable->first_element);
    *observable = (dyh_observable_weights){0};
}

void dyh_observable_set_resonance(const dyh_observable_weights *observable,
                                  const dyh_resonance *resonance)
{
    for (size_t k = 0; k < observable->plan->layout->interval_count; k++) {
        dyh_bin_weights_set_cells(observable->of_interval[k], resonance);
    }
}

dyh_place dyh_first_place(const dyh_observable_weights *observable, size_t interval)
{
    const dyh_bin_weights *weights = observable->of_interval[interval];
    return (dyh_place){interval, observable->first_element[interval], 0,
                       weights->rectangle_count > 0 ? weights->rectangles : NULL};
}

void dyh_next_place(const dyh_observable_weights *observable, dyh_place *place)
{
    place->weights++;
    if (++place->segment == observable->plan->mesh.elements[place->element].segment_count) {
        place->segment = 0;
        if (++place->element == observable->first_element[place->interval + 1]) {
            place->weights = NULL;
        }
    }
}
