/* Functions of m and qT that are polynomials on panels.
 *
 * The propagators, the turn-off and the edges of the bins are all in the weights, so the panels
 * need to resolve none of them. */
#ifndef DYH_TOTAL_SURFACE_H
#define DYH_TOTAL_SURFACE_H

#include "base/arena.h"
#include "base/context.h"
#include "total/born_weights.h"
#include "total/layout.h"

enum { DYH_MASS_NODES = 8, DYH_MOST_QT_NODES = 12 };

typedef enum {
    DYH_ALL_AT_ZERO,  /* the function is a delta function in qT */
    DYH_PER_QT,       /* it is per unit of qT, and its panels are in qT */
    DYH_PER_LOG_RATIO /* likewise in ln(qT/m) */
} dyh_qt_measure;

/* Start from all zeros. */
typedef struct {
    dyh_partition masses[DYH_BANDS]; /* in ln m */
    dyh_partition momenta;
} dyh_panels;

void dyh_panels_copy(dyh_panels *copy, const dyh_panels *panels);
void dyh_panels_clear(dyh_panels *panels);
dyhel_status dyh_panels_status(const dyh_panels *panels, dyhel_error *error);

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
    dyh_qt_measure measure;
    int qt_nodes;
    const dyh_layer *layers;
    size_t layer_count;
    double jump; /* a qT/m at which the function jumps, or 0 */
} dyh_surface_kind;

/* The function on one band. */
typedef struct {
    const dyh_total_layout *layout;
    const dyh_band *band;
    dyh_surface_kind kind;
    const dyh_partition *masses, *momenta;
    dyh_legendre mass_rule, qt_rule;
    size_t qt_panels, stride; /* the latter is the number of ranges, rounded up for the vectors */
    double *m;                /* at the nodes */
    double *values;           /* per unit of m */
} dyh_surface;

typedef struct dyh_weight_store dyh_weight_store;

/* Start from all zeros. */
typedef struct {
    const dyh_total_layout *layout;
    dyh_surface_kind kind;
    dyh_panels panels;
    dyh_surface of_band[DYH_BANDS];
    dyh_weight_store *stores[DYH_BANDS];
    dyh_arena memory; /* which lasts as long as the values */
} dyh_surfaces;

/* Sets the first panels in m, but not those in qT. */
void dyh_surfaces_start(dyh_surfaces *surfaces, const dyh_total_layout *layout,
                        dyh_surface_kind kind);
void dyh_surfaces_clear(dyh_surfaces *surfaces);

/* Makes the surfaces for the present panels, with all values zero. */
dyhel_status dyh_surfaces_lay_out(dyh_surfaces *surfaces, dyhel_error *error);

/* The values for the band's ranges at one node. Nodes are counted through all panels. */
double *dyh_surface_at(const dyh_surface *surface, size_t mass, size_t momentum, size_t layer);

/* The bins in qT that it adds to. */
static inline size_t dyh_surface_qt_bins(const dyh_surface *surface)
{
    return surface->kind.measure == DYH_ALL_AT_ZERO
               ? 1
               : surface->layout->strips.axes[DYHEL_AXIS_QT].bins;
}

typedef struct {
    const dyh_born_couplings *couplings;
    const double *turn_off; /* NULL for a weight of 1 */
    dyh_arena *scratch;     /* one for each thread */
} dyh_surface_weights;

#endif
