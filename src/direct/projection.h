/* The densities of a grid, projected onto the polynomials of a rule.
 *
 * A grid has one continuous derivative, which limits any rule that samples it to about six digits.
 * With the projection in its place, the rule is exact if the rest of the integrand is a polynomial
 * of a degree below the number of nodes, whatever the densities do.
 */
#ifndef DYH_DIRECT_PROJECTION_H
#define DYH_DIRECT_PROJECTION_H

#include "direct/rules.h"
#include "pdf/pdf.h"

/* One beam along a side: ln x = log_x0 + ln(1 + u), with ln u linear between its two ends. */
typedef struct {
    const dyh_pdf_info *grid;
    const dyh_pdf_slice *slice;
    double log_x0, log_u[2];
} dyh_beam_path;

typedef struct {
    double at_node[DYH_MAX_SIDE_NODES][DYH_PDF_ROW];
    double mean[DYH_PDF_ROW];
} dyh_projection;

dyhel_status dyh_project(const dyh_beam_path *path, const dyh_rules *rules, const dyh_rule *rule,
                         dyh_projection *projection, dyhel_error *error);

#endif
