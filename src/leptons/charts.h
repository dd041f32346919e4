/* Maps from a unit square to a part of the decay's directions, with cos(theta) > 0 and 0 < phi <
 * pi.
 *
 * An edge in a momentum meets the resonance along a curve, which is as sharp as the width over the
 * mass. A lattice resolves it with far fewer points if the curve is a line of the chart. So there
 * are two kinds: charts in theta and phi, and charts in one lepton's pT and azimuth.
 */
#ifndef DYH_LEPTONS_CHARTS_H
#define DYH_LEPTONS_CHARTS_H

#include "leptons/decay.h"

typedef struct {
    double theta[2];
    /* Points are even in phi, or for a finite scale in asinh((phi - origin)/scale). */
    double origin, scale, low, width;
} dyh_angle_chart;

/* The range in phi lies on one side of pi/2, unless the scale is infinite. */
dyh_angle_chart dyh_angle_chart_of(const double theta[2], const double phi[2], double scale);

typedef enum { DYH_ANY_RANK, DYH_LEADING_RANK, DYH_SUBLEADING_RANK } dyh_lepton_rank;

/* The decays in which this lepton has this rank, and a pT/m in this range. */
typedef struct {
    double ratio, pt[2];
    bool antifermion;
    dyh_lepton_rank rank;
} dyh_pt_chart;

enum { DYH_MAX_PT_CHARTS = 3 };

/* Cuts a chart down to the momenta that exist, and where its outline changes. */
size_t dyh_pt_chart_split(const dyh_pt_chart *whole, dyh_pt_chart parts[DYH_MAX_PT_CHARTS]);

/* Each returns d(cos theta) d(phi)/(du dv). */
typedef double (*dyh_chart_map)(const void *chart, double u, double v, dyh_direction *direction);
double dyh_angle_chart_map(const void *chart, double u, double v, dyh_direction *direction);
double dyh_pt_chart_map(const void *chart, double u, double v, dyh_direction *direction);

#endif
