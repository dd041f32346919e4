/* The resummed term on a grid: beam functions at the nodes in b, their luminosities W(b), and the
 * transform to qT. */
#ifndef DYH_RESUMMATION_RESUMMED_H
#define DYH_RESUMMATION_RESUMMED_H

#include "collinear/born_job.h"

/* The weights of resummation/hankel.h for a grid. Start from all zeros. */
typedef struct {
    const dyh_partition *panels;
    size_t sets;    /* one for each mass if some qT depends on it, and otherwise one */
    size_t stride;  /* the number of qT nodes, rounded up for the vectors */
    double *weight; /* [set][node in b][qT node] */
    double *bound;  /* [set][panel][qT node] */
    dyh_arena memory;
} dyh_transform;

/* The panels must outlive the transform. */
dyhel_status dyh_transform_fill(const dyh_context *context, const dyh_partition *panels,
                                const dyh_born_grid *grid, dyh_transform *transform,
                                dyhel_error *error);

/* The largest errors, each over the job's tolerance. */
typedef struct {
    double of_cells, of_panels;
    bool *guilty; /* for each panel, whether it is to be halved; in the job's memory */
} dyh_resummed_excess;

/* Fills the tables of `count` jobs, which differ in their masses and rapidities alone. If
 * `convolved` is set, they hold the convolutions of these densities
 * at these panels already. */
dyhel_status dyh_resummed_fill(const dyh_born_job *jobs, size_t count,
                               const dyh_transform *transform, bool convolved,
                               dyh_resummed_excess *excess, dyhel_error *error);

#endif
