/* alpha_s(Q) in the three ways that an LHAPDF set may give it. */
#ifndef DYH_PDF_ALPHAS_H
#define DYH_PDF_ALPHAS_H

#include <stddef.h>

enum { DYH_QUARKS = 6, DYH_MAX_LOOPS = 5, DYH_MAX_ANALYTIC_LOOPS = 4 };

typedef enum { DYH_ALPHAS_TABLE, DYH_ALPHAS_ODE, DYH_ALPHAS_ANALYTIC } dyh_alphas_type;

typedef struct {
    dyh_alphas_type type;

    /* The table, in which a repeated scale is a threshold. */
    size_t count;
    double *q, *log_q, *value;

    /* The running. Arrays are by the number of flavours: that quark's mass and the scale above
     * which it is active, and Lambda with so many. */
    int loops;
    int fewest_flavours, most_flavours;
    double mass[DYH_QUARKS + 1], threshold[DYH_QUARKS + 1], lambda[DYH_QUARKS + 1];
    double reference_q, reference_value;
} dyh_alphas;

/* NaN at and below a Landau pole. */
double dyh_alphas_at(const dyh_alphas *alphas, double q);

void dyh_alphas_clear(dyh_alphas *alphas);

#endif
