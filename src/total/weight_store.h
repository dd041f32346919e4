/* The bins' weights on one surface. They know no densities, and are kept for the next variation. */
#ifndef DYH_TOTAL_WEIGHT_STORE_H
#define DYH_TOTAL_WEIGHT_STORE_H

#include "total/panel_weights.h"

/* Those of one bin in m and qT. */
typedef struct {
    dyh_integral_weights *pairs;
    size_t count;
} dyh_cell_weights;

/* Empties the store if it was for other panels or inputs. `*store` may be NULL. */
dyhel_status dyh_weight_store_update(dyh_weight_store **store, const dyh_surface *surface,
                                     const dyh_surface_weights *inputs, dyhel_error *error);
void dyh_weight_store_free(dyh_weight_store *store);

/* Makes them if they are not there: in `scratch` if the bins are too many to keep. Threads may ask
 * for different cells at once. Returns false if memory runs out. */
bool dyh_weight_store_get(dyh_weight_store *store, const dyh_surface *surface,
                          const dyh_surface_weights *inputs, size_t cell, dyh_arena *scratch,
                          dyh_cell_weights *weights);

#endif
