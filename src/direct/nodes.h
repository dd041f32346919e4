/* The nodes of a box of the V+jet term, and the parton densities at them. */
#ifndef DYH_DIRECT_NODES_H
#define DYH_DIRECT_NODES_H

#include "direct/projection.h"
#include "direct/vjet.h"

/* Node j of a line is at line * along + j. The starts of the lines follow, from dyh_nodes_start.
 *
 * Each node has several samples of the densities. For a range of rapidities these are its nodes.
 * For one rapidity, sample 0 gives the integral. If densities are projected along a side, sample
 * 1 + side has their mean in their place, and gives that side's error. */
typedef struct {
    const dyh_vjet *vjet;
    dyh_part part;
    dyh_shape shape;
    const dyh_recoil *recoil;
    const dyh_rule *rule[DYH_SIDES];
    int lines, along, samples;

    double w_end[DYH_MAX_SIDE_NODES], line_weight[DYH_MAX_SIDE_NODES];
    double u[2][DYH_MAX_SIDE_NODES * (DYH_MAX_SIDE_NODES + 1)];
    double s2[DYH_MAX_SIDE_NODES * DYH_MAX_SIDE_NODES], w[DYH_MAX_SIDE_NODES * DYH_MAX_SIDE_NODES];
    double dw[DYH_MAX_SIDE_NODES * DYH_MAX_SIDE_NODES],
        jacobian[DYH_MAX_SIDE_NODES * DYH_MAX_SIDE_NODES];

    int projected_along[2]; /* the side, for each beam, or DYH_SIDE_Y for none */
    dyh_projection projection[2];

    /* One line at a time: the samples of each of its nodes, then those of its start. */
    double *log_x;
    double (*xf[2])[DYH_PDF_ROW];
    double flux[DYH_MAX_SIDE_NODES + 1]; /* the length of the open rapidities, over s^2 */
} dyh_nodes;

/* Call dyh_nodes_clear afterwards, also if this fails. */
dyhel_status dyh_nodes_init(dyh_nodes *nodes, const dyh_vjet *vjet, const dyh_box *box,
                            dyhel_error *error);
void dyh_nodes_clear(dyh_nodes *nodes);

static inline int dyh_nodes_start(const dyh_nodes *nodes, int line)
{
    return nodes->lines * nodes->along + line;
}

/* The sample that gives a side's error, or 0 if the integral's own values do. */
int dyh_nodes_error_sample(const dyh_nodes *nodes, int side);

/* Fills `xf` and `flux`. */
dyhel_status dyh_nodes_visit_line(dyh_nodes *nodes, int line, dyhel_error *error);

#endif
