/* The kernels at one qT/m, integrated against products of the two beams' basis functions. These
 * moments know nothing of rapidity, densities or couplings, so one set serves every variation. */
#ifndef DYH_FAST_MOMENTS_H
#define DYH_FAST_MOMENTS_H

#include <math.h>

#include "base/arena.h"
#include "fast/line_rule.h"
#include "fast/sheet.h"

typedef struct {
    const dyh_sheet *sheet;
    const dyh_gauss_rules *gauss;
    dyh_isa isa;
    double log_r;
    double mtop;     /* over the hard scale; for DYH_CONTENT_TOP */
    int shells;      /* to be resolved and stored */
    double accuracy; /* the quadrature's aim */
    double surplus;  /* a factor on its number of nodes */
} dyh_moments_request;

/* For line rules in u, where xi = shift + ln(1 + u). */
static inline dyh_line_design dyh_moments_design(const dyh_moments_request *request, double shift)
{
    return (dyh_line_design){.gauss = request->gauss,
                             .basis = &request->sheet->basis,
                             .shift = shift,
                             .digits = -log(request->accuracy),
                             .functions = request->shells * DYH_TILE_SIDE,
                             .surplus = request->surplus};
}

/* Both write the moments of each of the sheet's rows, normalised like a table, to
 * out + row * stride. The first counts in `unsafe` the points whose kernels may have lost too much
 * to rounding. */
dyhel_status dyh_vjet_moments(const dyh_moments_request *request, dyh_arena *arena, double *out,
                              size_t stride, size_t *unsafe, dyhel_error *error);
dyhel_status dyh_asymptotic_moments(const dyh_moments_request *request, dyh_arena *arena,
                                    double *out, size_t stride, dyhel_error *error);

#endif
