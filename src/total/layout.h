/* The bins of a run from qT = 0, as all its parts see them. */
#ifndef DYH_TOTAL_LAYOUT_H
#define DYH_TOTAL_LAYOUT_H

#include "collinear/born_grid.h"
#include "process/process.h"

/* What is the same for all variations of a run. The edges are borrowed. */
typedef struct {
    dyh_process process;
    dyh_binning binning;
    double precision;
    bool equal_beams; /* always the same densities in both */
    bool varied_mu_f, prepared;
    double turn_off_end; /* the largest r3 of any variation */
    dyh_variation usual; /* the card's own; its densities play no part */
} dyh_total_request;

/* A bin's part at y > 0, or at y < 0. */
typedef struct {
    bool exists;
    size_t range;
} dyh_side;

/* Near the kinematic edge, a range of y needs more nodes, and narrower panels in m. So ranges are
 * sorted into bands, which have their own. */
enum { DYH_BANDS = DYH_MOST_BORN_GRIDS };

typedef struct {
    size_t first, count; /* of the ranges */
    size_t nodes;        /* on each range */
    double distance; /* in y, from the edge to the inner end of the nearest of the card's bins */
} dyh_band;

typedef struct {
    const dyh_total_request *request;
    int threads;         /* that a context may have */
    dyh_process process; /* with the cuts that go with the bins below */
    /* The card's bins, with those in y cut into strips. The matched A_i are ratios, formed at a few
     * nodes on each strip; no other result needs more strips than bins. */
    dyh_binning strips;
    size_t *first_strip; /* of each of the card's bins in y, and then their number */
    dyh_side (*sides)[2];

    /* Those nodes fill a rectangle in m and qT/m, so the bins in qT may have a margin below and one
     * above, and lack the first few of the card's if a cut leaves nothing of them. */
    double ratio_low, ratio_high;
    size_t margin_below, bins_cut;

    /* The distinct sides, as far as the beams reach. If `mirrored`, all are at y > 0. */
    bool mirrored;
    size_t ranges, band_count;
    dyh_y_range *range;
    dyh_band bands[DYH_BANDS];
    double m_low, m_high; /* likewise */
} dyh_total_layout;

/* `halvings` is how often the strips of each bin in y have been halved. Clear the layout even after
 * a failure. */
dyhel_status dyh_total_layout_init(dyh_total_layout *layout, const dyh_total_request *request,
                                   const unsigned *halvings, int threads, dyhel_error *error);
void dyh_total_layout_clear(dyh_total_layout *layout);

/* The place among the strips' bins. */
static inline size_t dyh_total_layout_bin(const dyh_total_layout *layout, size_t m, size_t strip,
                                          size_t qt)
{
    const dyh_axis *axes = layout->strips.axes;
    return (m * axes[DYHEL_AXIS_Y].bins + strip) * axes[DYHEL_AXIS_QT].bins + qt;
}

/* The |y| of the kinematic edge at the mass that matters most. */
double dyh_total_layout_edge(const dyh_total_layout *layout);

/* Whether the first bin in qT holds qT = 0. */
bool dyh_total_layout_reaches_zero(const dyh_total_layout *layout);

/* What one part of the result adds to a bin. */
typedef struct {
    dyh_estimate estimate;
    double size; /* that of dyh_born_value */
    /* Of the worst helicity, the errors from the panels in m and qT, from the part's own tables,
     * and from the nodes in y. */
    double of_panels, of_table, of_strips;
} dyh_contribution;

#endif
