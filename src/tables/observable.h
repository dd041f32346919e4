/* Boson bins as an observable: the weights of some cells on all tables of a plan. */
#ifndef DYH_TABLES_OBSERVABLE_H
#define DYH_TABLES_OBSERVABLE_H

#include "tables/bin_weights.h"

typedef struct {
    const dyh_plan *plan;
    dyh_cells cells;
    dyh_bin_weights **of_interval; /* NULL until it is made */
    size_t *first_element;         /* of each interval of y, and then their end */
} dyh_observable_weights;

/* Takes over what it can from the weights of an `earlier` plan, which may be NULL or empty. After a
 * failure it is empty. */
dyhel_status dyh_observable_init(dyh_observable_weights *observable, const dyh_plan *plan,
                                 const dyh_context *context, const dyh_cells *cells,
                                 const dyh_observable_weights *earlier, dyhel_error *error);
void dyh_observable_clear(dyh_observable_weights *observable);

/* Whether it has been made, and for these cells. */
bool dyh_observable_serves(const dyh_observable_weights *observable, const dyh_cells *cells);

void dyh_observable_set_resonance(const dyh_observable_weights *observable,
                                  const dyh_resonance *resonance);

/* Goes through the segments of one interval. Start with dyh_first_place. */
typedef struct {
    size_t interval, element, segment;
    const dyh_rectangle_weights *weights; /* NULL past the last */
} dyh_place;

dyh_place dyh_first_place(const dyh_observable_weights *observable, size_t interval);
void dyh_next_place(const dyh_observable_weights *observable, dyh_place *place);

#endif
