/* A bin as a sum over points in m and y, and nodes in qT/m, of weights times the cross sections
 * there. Those are d(sigma_i)/(d ln m d ln qT dy)/m^2 in the fixed frame, without couplings and
 * propagators.
 */
#ifndef DYH_PINEAPPL_MEASURE_H
#define DYH_PINEAPPL_MEASURE_H

#include "leptons/fiducial.h"

enum { DYH_MAX_MEASURED_RAPIDITIES = 1024 };

/* As in leptons/export.h: the node with ratio 0 holds the cross section up to `origin_top`, less
 * what the nodes below that have of its singular terms. Above, `origin_top` is 0. */
typedef struct {
    double ratio, origin_top, origin_weight;
} dyh_measured_ratio;

/* The kernels are taken at the node, and the densities and scales at `qt_over_m`. */
typedef struct {
    size_t node;
    double m, qt_over_m;
    const double *weights; /* [y][product of propagators][helicity], of those in the measure */
} dyh_weighted_mass;

typedef struct {
    void (*take)(void *data, const dyh_weighted_mass *mass);
    void *data;
} dyh_mass_receiver;

typedef struct dyh_measure {
    dyh_boson_box box;
    dyh_measured_ratio *nodes; /* ascending */
    size_t node_count;
    size_t products, helicities;
    int helicity[DYHEL_HELICITIES];

    /* `spacing` scales the distances between points, if they are not fixed. The first lists the
     * bin's rapidities and returns their number, which is 0 for an empty bin. */
    size_t (*rapidities)(const struct dyh_measure *measure, size_t bin, double spacing, double *y);
    void (*masses)(const struct dyh_measure *measure, size_t bin, double spacing,
                   dyh_mass_receiver receiver);
    void *data;
    void (*free_data)(void *data);
} dyh_measure;

/* boson_measure.c: one helicity in the region's bins and convention. The region is borrowed. */
dyhel_status dyh_boson_measure(dyh_measure *measure, const dyh_region *region, int helicity,
                               dyhel_error *error);

/* lepton_measure.c: the cross section of refined weights, or with `helicity` >= 0 that share. */
dyhel_status dyh_lepton_measure(dyh_measure *measure, const dyh_region *region,
                                dyh_fiducial *fiducial, int helicity, dyhel_error *error);

/* The products of propagators that the boson has are the first so many. */
static inline size_t dyh_products_of(dyh_boson boson)
{
    return boson == DYH_BOSON_Z ? DYH_PRODUCTS : DYH_VV + 1;
}

#endif
