/* The tables' values at points. */
#ifndef DYH_TABLES_SAMPLE_H
#define DYH_TABLES_SAMPLE_H

#include "tables/table.h"

/* As dyh_integrator_sample_together. */
typedef double *dyh_sampler(const dyh_plan *plan, const dyh_tables *tables,
                            const dyh_point_grid *grid, dyh_arena *arena);

DYH_ISA_DECLARE(dyh_sampler, dyh_sample_tables);

/* The numbers of one point. */
static inline size_t dyh_sample_width(const dyh_plan *plan, const dyh_tables *tables,
                                      const dyh_point_grid *grid)
{
    return (grid->components > 0 ? grid->components : plan->layout->request.component_count) *
           (grid->weights != NULL ? 1 : tables->flavours[0]->structure_count);
}

#endif
