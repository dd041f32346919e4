/* The coordinates of the tables, and their division into sheets.
 *
 * The hard scale M is m if the central scale is m, and mT otherwise. Luminosities then depend on M
 * alone, and massless kernels on r = qT/m alone. The tables are polynomials in a = ln(M/GeV) and
 * v = asinh(ln(r)/1.6), which is linear where the kernels change, around r = 1, and compresses the
 * long logarithmic tails. A sheet is a rectangle in (a, v) that one basis serves.
 *
 * The asymptotic term has M = m whatever the central scale, because its kernels are singular at the
 * x of m, and only the start of a basis can resolve that.
 */
#ifndef DYH_FAST_SHEET_H
#define DYH_FAST_SHEET_H

#include "fast/basis.h"
#include "fast/chebyshev.h"
#include "fast/flavour_sums.h"

enum { DYH_MAX_NODES_A = 12, DYH_MAX_NODES_V = DYH_MAX_CHEBYSHEV, DYH_MAX_SHEETS = 256 };

/* Puts the kernels' branch points, at r^2 = -1, as far from the real axis as v allows. */
#define DYH_LOG_R_UNIT 1.6

typedef struct {
    dyh_content content;
    bool m_is_hard_scale;
    bool scale_moves_with_r; /* the central scale is mT, though M is m */
    dyh_rectangle extent;
    dyh_range m, qt; /* that the bins cover */
    double sqrt_s, qt_over_m_min;
    dyh_basis basis;
    dyh_chebyshev nodes_a, nodes_v;
    const dyh_flavour_sums *flavours;
} dyh_sheet;

double dyh_log_r_of_v(double v);

/* ln(mT/M), which is zero unless M is m. */
double dyh_sheet_log_mt_over_hard(const dyh_sheet *sheet, double log_r);

/* The central scale where the hard scale is e^a. */
double dyh_central_scale_at(const dyh_process *process, const dyh_sheet *sheet, double a,
                            double log_r);

/* The ranges of m and qT that a rectangle reaches. */
void dyh_sheet_reach(const dyh_sheet *sheet, dyh_rectangle area, dyh_range *m, dyh_range *qt);

/* Whether the rectangle may overlap the bins, within the cuts and the kinematic limit at |y|. */
bool dyh_sheet_needs(const dyh_sheet *sheet, dyh_rectangle area, double abs_y);

/* Covers the bins with sheets for one content, and returns their number, at most DYH_MAX_SHEETS. */
size_t dyh_sheets_cover(const dyh_process *process, const dyh_binning *binning, dyh_content content,
                        const dyh_flavour_sums *flavours, dyh_sheet *sheets);

#endif
