/* A plan is a mesh with all that its tables need but the densities: moments and projections. */
#ifndef DYH_TABLES_PLAN_H
#define DYH_TABLES_PLAN_H

#include "tables/flavour_sums.h"
#include "tables/segment_moments.h"

/* Neighbouring nodes in y sample the densities at different x, by two of this many rules. What the
 * samples miss then alternates in y, and the estimate for the quadrature in y includes it. */
enum { DYH_SAMPLING_RULES = 3 };

typedef struct {
    const dyh_moments *moments[DYH_MAX_SEGMENTS][DYH_FAMILY_TERMS]; /* NULL for an absent term */
    const dyh_basis_projection *projections[DYH_SAMPLING_RULES];    /* the largest last */
} dyh_element_plan;

typedef struct {
    const dyh_layout *layout;
    dyh_mesh mesh;
    dyh_element_plan *elements;
    double mtop;
} dyh_plan;

/* The moments and projections that the plans of one layout share. Start from all zeros. */
typedef struct {
    struct dyh_pool_entry *entries;
} dyh_pool;

/* What freezing a plan takes. */
typedef struct {
    dyh_pool *pool;
    dyh_flavour_sums *const *flavours; /* of each family */
    dyh_arena *arenas;                 /* one for each thread */
    const dyh_plan *other;             /* a plan that is still in use, or NULL */
} dyh_plan_sources;

/* Completes a plan that has its layout and mesh, or gives a frozen one another top mass. */
dyhel_status dyh_plan_freeze(dyh_plan *plan, const dyh_context *context, dyh_plan_sources sources,
                             double mtop, dyhel_error *error);
void dyh_plan_clear(dyh_plan *plan);

void dyh_pool_clear(dyh_pool *pool);

#endif
