/* V+jet at points, for the A_i of a matched result.
 *
 * Those multiply only what matching adds, and so need fewer digits than the bins. But they need
 * them up to the kinematic edge, which these tables follow. */
#ifndef DYH_TOTAL_COEFFICIENT_TABLES_H
#define DYH_TOTAL_COEFFICIENT_TABLES_H

#include "tables/integrator.h"
#include "total/layout.h"

/* Each level has about a digit more. */
enum { DYH_COEFFICIENT_LEVELS = 4 };

/* Start from all zeros. */
typedef struct {
    dyh_table_request request;
    dyh_partition rapidities;
    double masses[2], ratios[2];
    dyh_integrator *integrator; /* NULL until it is needed */
} dyh_coefficient_tables;

/* Makes those of this variation, on a plan that follows from the level alone. `ratios` are the ends
 * in qT/m. */
dyhel_status dyh_coefficient_tables_update(dyh_coefficient_tables *tables,
                                           const dyh_total_layout *layout, const double ratios[2],
                                           int level, const dyh_context *context,
                                           const dyh_variation *variation, dyhel_error *error);
void dyh_coefficient_tables_clear(dyh_coefficient_tables *tables);

/* The helicities that are not resummed. */
enum { DYH_ANGULAR_HELICITIES = DYHEL_HELICITIES - 2 };

static inline int dyh_angular_helicity(size_t index)
{
    return DYH_H0 + (int)index + (DYH_H0 + (int)index >= DYH_H4);
}

/* The components are the remainder of sigma_UL, and then V+jet's first and second powers of
 * alpha_s. Each power has sigma_UL and the other helicities that exist at that order. At NLO there
 * are no second powers. */
enum {
    DYH_FIRST_POWERS = 1,
    DYH_SECOND_POWERS = DYH_FIRST_POWERS + DYH_T_EVEN - 1,
    DYH_COEFFICIENT_COMPONENTS = DYH_SECOND_POWERS + 1 + DYH_ANGULAR_HELICITIES
};

static inline int dyh_coefficient_helicity(size_t component)
{
    const size_t place =
        component - (component < DYH_SECOND_POWERS ? DYH_FIRST_POWERS : DYH_SECOND_POWERS);
    return place == 0 ? DYH_UL : dyh_angular_helicity(place - 1);
}

#endif
