/* The kernels that a term may have: one for each perturbative order, class and helicity. */
#ifndef DYH_TABLES_MOMENTS_KERNEL_H
#define DYH_TABLES_MOMENTS_KERNEL_H

#include "kernels/classes.h"

/* At muR = muF, a kernel is multiplied by (g^2)^coupling_power ln(M^2/muF^2)^scale_logs. */
typedef struct {
    int coupling_power, scale_logs;
} dyh_perturbative_order;

enum { DYH_BORN_ORDER, DYH_FINITE_ORDER, DYH_LOG_ORDER, DYH_PERTURBATIVE_ORDERS };

extern const dyh_perturbative_order dyh_perturbative_orders[DYH_PERTURBATIVE_ORDERS];

typedef struct {
    int order;
    dyh_class class;
    int helicity;
} dyh_kernel;

enum { DYH_KERNELS = DYH_CLASSES * DYH_PERTURBATIVE_ORDERS * DYHEL_HELICITIES };

/* Kernels are numbered with the class slowest. */
dyh_kernel dyh_kernel_at(size_t index);

/* The kernel that is `sign` times this one with the beams swapped. Only the first of the two has
 * moments, which serve both. */
dyh_kernel dyh_kernel_mirror(dyh_kernel kernel, double *sign);
bool dyh_kernel_is_first(dyh_kernel kernel);
bool dyh_kernel_is_symmetric(dyh_kernel kernel);

/* Whether the class is one of the large ones, which have a collinear logarithm. */
bool dyh_class_is_collinear(dyh_class class);

/* Each shell gains most of a digit. The scale logarithm is a tenth of the cross section. The T-odd
 * kernels, the triangles and the other four-quark classes are a hundredth or less. Where that does
 * not hold, their errors say so, and all get more shells. */
enum { DYH_SAVED_BY_LOG = 1, DYH_SAVED_BY_SMALL = 3 };

/* A small kernel stops this many shells before the large ones. */
int dyh_kernel_shells_saved(dyh_kernel kernel);

/* The last two shells estimate the error, and the first is no part of that. */
enum { DYH_FEWEST_SHELLS = 3 };

/* What is left of `shells` after that saving. */
int dyh_shells_after_saving(int shells, int saved);

#endif
