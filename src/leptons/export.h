/* The weights spelled out, for a caller that has cross sections of its own at the sample points. */
#ifndef DYH_LEPTONS_EXPORT_H
#define DYH_LEPTONS_EXPORT_H

#include "leptons/fiducial.h"

/* One node in qT/m. A bin is the sum over all nodes of weights times the `spectrum` of
 * leptons/source.h, which is in the fixed frame and has no propagators. With mirrored beams the
 * points have y >= 0, and the weights count both sides.
 *
 * For the node with ratio 0, the weights multiply the integral of the singular terms over qT/m up
 * to `origin_top`, less the sum over the nodes below that of `origin_weight` times those terms. */
typedef struct {
    double ratio, origin_top, origin_weight;
    size_t masses, rapidities;
    const double *m, *y;
    size_t bins, helicities;
    const double
        *weights; /* [bin][m][y][product of propagators][helicity], with all DYH_PRODUCTS */
} dyh_node_weights;

typedef dyhel_status (*dyh_weights_receiver)(void *data, const dyh_node_weights *node,
                                             dyhel_error *error);

/* Hands over each node in turn, after dyh_fiducial_refine. */
dyhel_status dyh_fiducial_export(dyh_fiducial *fiducial, const dyh_resonance *resonance,
                                 dyh_weights_receiver receive, void *data, dyhel_error *error);

#endif
