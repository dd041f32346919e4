/* What the cumulant and the resummed term are both computed from. */
#ifndef DYH_COLLINEAR_BORN_JOB_H
#define DYH_COLLINEAR_BORN_JOB_H

#include "collinear/convolved.h"
#include "collinear/rapidities.h"

typedef struct {
    const dyh_context *context;
    const dyh_process *process;
    const dyh_variation *variation;
    const dyh_born_grid *grid;
    const dyh_matrices *matrices;
    const dyh_rapidity_rules *rules;
    dyh_born_tolerance tolerance;
    dyh_convolved *convolved; /* room for both beams */
    dyh_arena *scratch;       /* one for each thread */
    dyh_arena *memory;        /* for what lasts no longer than the job */
    dyh_born_table *table;    /* with room for the grid */
} dyh_born_job;

/* How far a density may be from the combination of its grid's knots. Only its convolutions, which
 * are several times smaller, suffer from that. */
static inline double dyh_born_job_stencil_tolerance(const dyh_born_job *job)
{
    return 0.3 * job->tolerance.relative;
}

#endif
