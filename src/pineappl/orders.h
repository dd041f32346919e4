/* The perturbative orders of a grid, and how the kernels' own orders go into them. */
#ifndef DYH_PINEAPPL_ORDERS_H
#define DYH_PINEAPPL_ORDERS_H

#include "process/process.h"

/* At muR = muF, a kernel is multiplied by (g^2)^power ln(M^2/muF^2)^logs, with logs <= power <= 2.
 */
enum { DYH_HIGHEST_POWER = 2, DYH_KERNEL_ORDERS = 6 };

static inline size_t dyh_kernel_order(int power, int logs)
{
    const int order = power * (power + 1) / 2 + logs;
    return (size_t)order;
}

enum { DYH_MAX_PINEAPPL_ORDERS = 8 };

typedef struct {
    size_t count;
    dyhel_pineappl_order order[DYH_MAX_PINEAPPL_ORDERS];
} dyh_pineappl_orders;

/* `from_zero` tells whether any bin reaches qT = 0. */
dyh_pineappl_orders dyh_pineappl_orders_of(const dyh_process *process, bool from_zero);

/* What a kernel's order contributes to one of the grid, where `log_hard` is ln(M^2/mu^2) at the
 * central scale. */
double dyh_order_share(dyhel_pineappl_order order, int power, int logs, double log_hard);

#endif
