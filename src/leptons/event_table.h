/* The nine cross sections at the points of many events, interpolated from a table. */
#ifndef DYH_LEPTONS_EVENT_TABLE_H
#define DYH_LEPTONS_EVENT_TABLE_H

#include "leptons/region.h"
#include "leptons/samples.h"

/* Start from all zeros. */
typedef struct {
    dyh_region region;
    dyh_boson_box box;
    dyh_node_grid grid;
    dyh_axis log_ratio;
    dyh_resonance resonance;
    /* qT/m times d(sigma_i)/(dm d(qT/m) dy) over the square of the propagator, at
     * [panel in qT/m][in m][in y][degree in qT/m][degree in y][helicity][node in m]. */
    double *cells;
    double *errors; /* one bound for each cell */
} dyh_event_table;

/* Lays out the nodes, which then serve every source. The region's pointers are borrowed. */
dyhel_status dyh_event_table_init(dyh_event_table *table, const dyh_region *region,
                                  dyhel_error *error);
void dyh_event_table_clear(dyh_event_table *table);

/* The source has all nine helicities within the table's box. */
dyhel_status dyh_event_table_fill(dyh_event_table *table, const dyh_context *context,
                                  const dyh_source *source, dyhel_error *error);

/* The arguments of dyhel_fit_sigma. */
typedef struct {
    size_t count;
    const double *m, *qt, *y;
    double *sigma, *errors;
} dyh_event_arrays;

/* Refuses an event outside the region. */
dyhel_status dyh_event_table_read(const dyh_event_table *table, const dyh_context *context,
                                  const dyh_event_arrays *events, dyhel_error *error);

#endif
