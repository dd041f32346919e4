/* Moments of kernels, stacked so that a sum over nodes in qT/m and helicities is one product. */
#ifndef DYH_PINEAPPL_STACK_H
#define DYH_PINEAPPL_STACK_H

#include "pineappl/channels.h"
#include "pineappl/orders.h"
#include "tables/moments/basis.h"

/* The moments of one kernel are the tiles of tables/moments/basis.h, by columns: all those with the
 * same functions of beam 1 follow each other. This is where a column starts. */
static inline size_t dyh_column_start(int shells, int column)
{
    return (size_t)(column * (2 * shells + 1 - column) / 2) * DYH_TILE;
}

/* The helicities of a measure, sorted by their parity. */
typedef struct {
    size_t count[DYH_PARITIES];
    int helicity[DYH_PARITIES][DYHEL_HELICITIES];
    size_t place[DYH_PARITIES][DYHEL_HELICITIES]; /* in the measure */
} dyh_parities;

typedef struct {
    const dyh_parities *parities;
    size_t first, end; /* the nodes in qT/m */
    size_t samples;    /* in ln M, for each node */
    int shells[DYH_CLASSES];
    /* At [node][sample][helicity of that parity][entry]. NULL for kernels that there are not. */
    double *moments[DYH_KERNEL_ORDERS][DYH_CLASSES][DYH_PARITIES];
    bool *done; /* for each node */
} dyh_stack;

/* The entries of one kernel. NULL if the stack does not have it. */
double *dyh_stack_entries(const dyh_stack *stack, size_t order, dyh_class class, int helicity,
                          size_t node, size_t sample);

/* Makes room for a kernel, with zeros, unless its helicity is not wanted. False if there is none.
 */
bool dyh_stack_expect(dyh_stack *stack, size_t order, dyh_class class, int helicity);

void dyh_stack_clear(dyh_stack *stack);

#endif
