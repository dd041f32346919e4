/* What the integrator keeps between calls, and how that follows the inputs. */
#ifndef DYH_TABLES_STATE_H
#define DYH_TABLES_STATE_H

#include "tables/bins.h"
#include "tables/integrator.h"
#include "tables/spectra.h"

/* Weights are kept for this many cells at a time, which bounds their memory. */
enum { DYH_CELLS_AT_ONCE = 2048 };

#define DYH_MAX_TABLE_BYTES 8e9

/* The W's structures are several times cheaper if folded into one, which serves one CKM matrix. */
enum { DYH_SEPARATE, DYH_FOLDED, DYH_FOLDINGS };

/* A plan, with the weights of the bins on it. */
typedef struct {
    dyh_plan plan;
    dyh_thresholds thresholds;
    dyh_observable_weights weights; /* of the cells that were summed last */
} dyh_stage;

struct dyh_integrator {
    dyh_layout *layout;
    dyh_flavour_sums
        *flavours[DYH_FOLDINGS][DYH_TABLE_TERMS]; /* each made when it is first needed */
    bool foldable;
    double shares[DYH_MAX_STRUCTURES];
    dyh_pool pool;
    int threads;
    dyh_arena *arenas;

    dyh_stage *settled; /* what the first variation arrived at, and each later one starts from */
    dyh_stage *present; /* that or another */
    bool restart;
    dyh_tables tables; /* on the present plan */
    double tables_mtop;
    dyh_spectra *spectra;
    bool without_spectra; /* they would not pay */

    dyh_cell_sums sums;
    dyh_bin_state *states;
    double *excess; /* of each bin */
};

double dyh_table_bytes(const dyh_integrator *integrator, const dyh_mesh *mesh);

/* Starts from the settled plan or else a first mesh, cut where a scale meets a threshold. */
dyhel_status dyh_start_stage(dyh_integrator *integrator, const dyh_variation *variation,
                             dyhel_error *error);

/* Goes on to a new mesh, which it takes over. If that came from the present one, the elements that
 * have not changed keep their tables. */
dyhel_status dyh_adopt_mesh(dyh_integrator *integrator, const dyh_context *context, dyh_mesh mesh,
                            bool from_present, const dyh_thresholds *thresholds,
                            dyhel_error *error);

/* Freezes the present plan if it is new, and applies it where tables are missing or out of date. */
dyhel_status dyh_make_tables(dyh_integrator *integrator, const dyh_context *context,
                             const dyh_variation *variation, dyhel_error *error);

/* Makes the present stage's weights those of the cells from `first` on. */
dyhel_status dyh_make_weights(dyh_integrator *integrator, const dyh_context *context,
                              const dyh_bin_goal *goal, const dyh_resonance *resonance,
                              size_t first, dyhel_error *error);

#endif
