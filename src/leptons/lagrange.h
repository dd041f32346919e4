/* Lagrange polynomials through the Gauss nodes of a panel, whose coordinate runs from -1 to 1. */
#ifndef DYH_LEPTONS_LAGRANGE_H
#define DYH_LEPTONS_LAGRANGE_H

#include "process/binning.h"

/* The nodes of a panel in m or y. They fill one vector of AVX-512. */
enum { DYH_LAGRANGE_NODES = 8 };

/* Entries beyond `count` are zero. */
typedef struct {
    int count;
    double node[DYH_LAGRANGE_NODES], weight[DYH_LAGRANGE_NODES];
    double value[DYH_LAGRANGE_NODES][DYH_LAGRANGE_NODES];        /* [power][polynomial] */
    double integral[DYH_LAGRANGE_NODES + 1][DYH_LAGRANGE_NODES]; /* likewise, from -1 */
    /* Weights that give the last Legendre coefficient of the interpolant, and the one before. */
    double last[2][DYH_LAGRANGE_NODES];
} dyh_lagrange;

void dyh_lagrange_init(dyh_lagrange *basis, int count);

void dyh_lagrange_values(const dyh_lagrange *basis, double x, double values[DYH_LAGRANGE_NODES]);

/* The bins of an axis as panels. This is the one that holds the value, or else the nearest. */
size_t dyh_axis_find(const dyh_axis *axis, double value);

static inline double dyh_axis_half_width(const dyh_axis *axis, size_t panel)
{
    return (axis->edges[panel + 1] - axis->edges[panel]) / 2;
}

/* From a value to the panel's coordinate, and back. */
static inline double dyh_axis_coordinate(const dyh_axis *axis, size_t panel, double value)
{
    return (value - axis->edges[panel]) / dyh_axis_half_width(axis, panel) - 1;
}

static inline double dyh_axis_value(const dyh_axis *axis, size_t panel, double x)
{
    return axis->edges[panel] + (x + 1) * dyh_axis_half_width(axis, panel);
}

#endif
