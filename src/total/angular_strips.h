/* What matching adds to the seven other helicities on a band's strips in y, at one mass and at the
 * nodes of one panel in qT/m. */
#ifndef DYH_TOTAL_ANGULAR_STRIPS_H
#define DYH_TOTAL_ANGULAR_STRIPS_H

#include "base/legendre.h"
#include "total/coefficient_tables.h"

/* Above this qT/m the matched sigma_i of those helicities are near those of V+jet. So the bins of
 * total/recoil_bins.h hold V+jet from there on, and only the difference is added. It is below any
 * turn-off, and no panel reaches across it. */
#define DYH_VJET_START 0.02

/* A number at each node of the panel. */
typedef double dyh_along_ratio[DYH_RATIOS_TOGETHER];

/* y counts the nodes of the Gauss rules of all strips. */
typedef struct {
    const dyh_legendre *rule;
    size_t strips;
    const double *y;
    dyh_along_ratio qt_over_m, turn_off, edge; /* the last is dyh_edge_rapidity */

    /* The coefficient tables, at [y][value or last terms][component]. */
    size_t components;
    dyh_along_ratio *recoil;
    /* The least-squares polynomial of the resummed sigma_UL, at [y][value or error]. */
    dyh_along_ratio *resummed;
    /* From the tables of the bins, at [strip][value or error]: the mean of the remainder below
     * DYH_VJET_START, and above it of the asymptotic term. */
    dyh_along_ratio *subtracted;
} dyh_strips;

/* After the seven helicities come the errors of the worst of them. */
enum {
    DYH_OF_COEFFICIENT_TABLES = DYH_ANGULAR_HELICITIES,
    DYH_OF_STRIP_RULE,
    DYH_OF_UNPOLARISED,
    DYH_STRIP_FIGURES
};

/* The means over each strip, which are yet to be multiplied by the turn-off. */
typedef void dyh_strip_integrator(const dyh_strips *strips,
                                  dyh_along_ratio (*means)[DYH_STRIP_FIGURES]);

DYH_ISA_DECLARE(dyh_strip_integrator, dyh_integrate_strips);

#endif
