/* Functions of m and qT that are polynomials on panels, and their integrals over the bins.
 *
 * The propagators, the turn-off and the edges of the bins are all in the weights, so the panels
 * need to resolve none of them. */
#ifndef DYH_TOTAL_SURFACE_H
#define DYH_TOTAL_SURFACE_H

#include "base/arena.h"
#include "base/context.h"
#include "total/born_weights.h"
#include "total/layout.h"

enum { DYH_MASS_NODES = 8, DYH_MOST_QT_NODES = 12, DYH_SURFACE_LAYERS = 9 };

typedef enum {
    DYH_ALL_AT_ZERO,  /* the function is a delta function in qT */
    DYH_PER_QT,       /* it is per unit of qT, and its panels are in qT */
    DYH_PER_LOG_RATIO /* likewise in ln(qT/m) */
} dyh_qt_measure;

/* The panels of a surface. Start from all zeros. */
typedef struct {
    dyh_partition masses; /* in ln m */
    dyh_partition momenta;
} dyh_panels;

void dyh_panels_copy(dyh_panels *copy, const dyh_panels *panels);
void dyh_panels_clear(dyh_panels *panels);
dyhel_status dyh_panels_status(const dyh_panels *panels, dyhel_error *error);

/* The first panels in ln m. */
void dyh_panels_start_masses(dyh_panels *panels, const dyh_total_layout *layout);

/* A layer is multiplied by the coupling of one family and helicity of total/born_weights.h, or by
 * the sum over the families for sigma_UL. Anything with couplings is smooth once divided by that
 * sum. */
enum { DYH_SUMMED_COUPLING = DYH_FAMILIES * DYH_BORN_HELICITIES };

static inline double dyh_summed_coupling(const dyh_born_weights *weights)
{
    return weights->value[0][DYH_BORN_UL] + weights->value[1][DYH_BORN_UL];
}

typedef enum {
    DYH_HOLDS_SIGMA,
    DYH_HOLDS_SIZE,
    DYH_HOLDS_TABLE_ERROR,
    DYH_HOLDS_STRIP_ERROR,
    DYH_HOLDS_OTHER_ERROR
} dyh_holding;

/* The layers of one helicity follow each other. */
typedef struct {
    dyh_holding holds;
    unsigned helicities; /* a bit for each that it adds to */
    int coupling;        /* family * DYH_BORN_HELICITIES + helicity, or DYH_SUMMED_COUPLING */
} dyh_layer;

typedef struct {
    const dyh_total_layout *layout;
    const dyh_panels *panels;
    dyh_qt_measure measure;
    const dyh_layer *layers; /* DYH_SURFACE_LAYERS of them */
    double jump;             /* a qT/m at which the function jumps, or 0 */
    dyh_legendre mass_rule, qt_rule;
    size_t qt_panels, stride; /* the latter is the number of ranges, rounded up for the vectors */
    double *values;           /* per unit of m */
} dyh_surface;

/* Completes a surface whose first five members are set, with all values zero. */
dyhel_status dyh_surface_init(dyh_surface *surface, int qt_nodes, dyh_arena *memory,
                              dyhel_error *error);

/* The values for all ranges of y at one node. Nodes are counted through all panels. */
double *dyh_surface_at(const dyh_surface *surface, size_t mass, size_t momentum, size_t layer);

typedef struct {
    const dyh_born_couplings *couplings;
    const double *turn_off; /* NULL for a weight of 1 */
    dyh_arena *scratch;     /* one for each thread */
} dyh_surface_weights;

/* Adds the integrals to the bins of the layout's strips. */
dyhel_status dyh_surface_integrate(const dyh_context *context, const dyh_surface *surface,
                                   const dyh_surface_weights *weights, dyh_contribution *bins,
                                   dyhel_error *error);

/* Halves the panels whose errors exceed what is `allowed` to some bin. The surface is then out of
 * date, if `changed` is set. */
dyhel_status dyh_surface_refine(const dyh_context *context, const dyh_surface *surface,
                                const dyh_surface_weights *weights, const double *allowed,
                                dyh_panels *panels, bool *changed, dyhel_error *error);

#endif
