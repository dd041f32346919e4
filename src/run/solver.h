/* One variation at a time, by the method that the settings choose. */
#ifndef DYH_RUN_SOLVER_H
#define DYH_RUN_SOLVER_H

#include "fast/fast.h"
#include "run/limits.h"

/* The W's structures differ only by their CKM elements, and are several times cheaper if folded
 * into one. Those tables serve as long as the elements are the card's. */
typedef enum { DYH_TABLES_FOLDED, DYH_TABLES_SEPARATE, DYH_TABLE_KINDS } dyh_table_kind;

typedef struct {
    const dyh_settings *settings;
    const double *point; /* {m, y, qT}, or NULL for the bins */
    dyh_span span;
    size_t count;   /* of outcomes */
    bool tabulated; /* or else everything is integrated directly */
    dyh_needs needs;
    dyh_electroweak card_inputs;
    dyh_fast *fast[DYH_TABLE_KINDS]; /* each made when it is first needed */
    bool current[DYH_TABLE_KINDS];   /* its tables are those of the present densities and scales */
} dyh_solver;

/* The settings and the point are borrowed. */
dyhel_status dyh_solver_init(dyh_solver *solver, const dyh_settings *settings, const double *point,
                             dyh_needs needs, dyhel_error *error);
void dyh_solver_clear(dyh_solver *solver);

/* To be called whenever anything but the electroweak inputs changes. */
void dyh_solver_forget(dyh_solver *solver);

/* All processes of the context take part, and all get the outcomes. The context always has the same
 * number of threads. */
dyhel_status dyh_solver_solve(dyh_solver *solver, const dyh_context *context,
                              const dyh_variation *variation, dyh_outcome *outcomes,
                              dyhel_error *error);

/* Makes the tables that a change of the CKM elements would need. It overwrites the outcomes. */
dyhel_status dyh_solver_prepare_ckm(dyh_solver *solver, const dyh_context *context,
                                    const dyh_variation *variation, dyh_outcome *outcomes,
                                    dyhel_error *error);

#endif
