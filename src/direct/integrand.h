/* The V+jet integrand of one section, on a box. */
#ifndef DYH_DIRECT_INTEGRAND_H
#define DYH_DIRECT_INTEGRAND_H

#include "direct/recoil.h"
#include "direct/section.h"

/* A box's region is its dyh_part, and these are its sides: eta and, for the parts with s2 > 0, the
 * position along the line (direct/recoil.h); then the fraction of the rapidities that are open. */
enum { DYH_SIDE_ETA, DYH_SIDE_LINE, DYH_SIDE_Y };

typedef struct {
    const dyh_job *job;
    dyh_recoil recoil[DYH_PARTS];
    dyh_pdf_slice *slice[2];
    dyh_row *weight; /* of each pair term, with the normalisation */
    double r, mtop;  /* qT/m and mtop/mT */
    double g2;       /* 4 pi alpha_s */
    double log_mu;   /* ln(mT^2/muF^2) */
    double log_mu_r; /* ln(muR^2/muF^2) */
    double rounding; /* asked of the real kernels */
} dyh_vjet;

/* The `evaluate` of a dyh_integrand whose data is a dyh_vjet. */
dyhel_status dyh_vjet_box(const void *data, const dyh_context *context, dyh_box *box,
                          dyhel_error *error);

#endif
