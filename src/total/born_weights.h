/* The couplings and propagators of the terms with Born kinematics. */
#ifndef DYH_TOTAL_BORN_WEIGHTS_H
#define DYH_TOTAL_BORN_WEIGHTS_H

#include "collinear/born_grid.h"
#include "process/process.h"

typedef struct {
    dyh_boson boson;
    dyh_couplings tree, singlet[2]; /* the latter for the real and the imaginary part of F_axial */
    double axial_log, axial_constant, mtop;
    bool has_singlet, fades; /* it is turned off between m = mtop and 2 mtop */
} dyh_born_couplings;

void dyh_born_couplings_init(dyh_born_couplings *couplings, const dyh_process *process,
                             const dyh_electroweak *inputs);

/* What multiplies the two parts of a dyh_born_table at one mass. */
typedef struct {
    double value[DYH_FAMILIES][DYH_BORN_HELICITIES], axial[DYH_FAMILIES][DYH_BORN_HELICITIES];
} dyh_born_weights;

dyh_born_weights dyh_born_weights_at(const dyh_born_couplings *couplings, double m);

/* The same with other products of the propagators. */
dyh_born_weights dyh_born_weights_of(const dyh_born_couplings *couplings, double m,
                                     const double product[DYH_PRODUCTS]);

/* Those at one mass without the axial singlet term. */
dyh_born_weights dyh_tree_weights_at(const dyh_born_couplings *couplings, double m);

/* A sigma_UL may pass through zero, as a matched one does far forward and at high qT. Its precision
 * is relative to no less than this share of the size of its terms with Born kinematics. */
#define DYH_SHARE_OF_SIZE 0.1

typedef struct {
    double sigma[DYH_BORN_HELICITIES], error[DYH_BORN_HELICITIES];
    double size;
    double axial[DYH_BORN_HELICITIES]; /* the part of `sigma` that is the axial singlet term */
} dyh_born_result;

/* One entry of a table, in pb, with the weights of its mass. */
dyh_born_result dyh_born_combine(const dyh_born_table *table, size_t mass, size_t entry,
                                 const dyh_born_weights *weights);

#endif
