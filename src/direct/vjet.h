/* The V+jet term over one section: what all its boxes share. */
#ifndef DYH_DIRECT_VJET_H
#define DYH_DIRECT_VJET_H

#include "direct/recoil.h"
#include "direct/section.h"

/* A box's region is its dyh_part times DYH_RECOIL_PATCHES, plus its patch. Its sides are fractions:
 * of the patch's range in eta, of a line (for the parts with s2 > 0), and of the rapidities that
 * are open. */
enum { DYH_SIDE_ETA, DYH_SIDE_LINE, DYH_SIDE_Y };

typedef struct {
    const dyh_job *job;
    dyh_recoil recoil[DYH_PARTS];
    dyh_pdf_slice *slice[2];
    const dyh_pdf_info *grid[2]; /* NULL unless the beam's densities are to be projected */
    double *weight[DYH_PARTS];   /* of the terms of each part's table, with the normalisation */
    double r, mtop;              /* qT/m and mtop/mT */
    double g2;                   /* 4 pi alpha_s */
    double log_mu;               /* ln(mT^2/muF^2) */
    double log_mu_r;             /* ln(muR^2/muF^2) */
    double precision;
} dyh_vjet;

/* The `evaluate` of a dyh_box_integrand whose data is a dyh_vjet. */
dyhel_status dyh_vjet_box(const void *data, const dyh_context *context, dyh_box *box,
                          dyhel_error *error);

#endif
