#include "pineappl/stack.h"

#include <stdlib.h>

static size_t entries_of(const dyh_stack *stack, dyh_class class)
{
    return dyh_shells_size(stack->shells[class], false);
}

/* Among those of its parity; their number if it is not there. */
static size_t row_of(const dyh_parities *parities, int helicity)
{
    const int parity = dyh_odd_in_quarks(helicity);
    size_t row = 0;
    while (row < parities->count[parity] && parities->helicity[parity][row] != helicity) {
        row++;
    }
    return row;
}

double *dyh_stack_entries(const dyh_stack *stack, size_t order, dyh_class class, int helicity,
                          size_t node, size_t sample)
{
    const int parity = dyh_odd_in_quarks(helicity);
    const size_t rows = stack->parities->count[parity];
    const size_t row = row_of(stack->parities, helicity);
    double *moments = stack->moments[order][class][parity];
    if (moments == NULL || row == rows) {
        return NULL;
    }
    return moments + (((node - stack->first) * stack->samples + sample) * rows + row) *
                         entries_of(stack, class);
}

bool dyh_stack_expect(dyh_stack *stack, size_t order, dyh_class class, int helicity)
{
    const int parity = dyh_odd_in_quarks(helicity);
    const size_t rows = stack->parities->count[parity];
    double **moments = &stack->moments[order][class][parity];
    if (*moments != NULL || row_of(stack->parities, helicity) == rows) {
        return true;
    }
    *moments = calloc((stack->end - stack->first) * stack->samples * rows,
                      entries_of(stack, class) * sizeof **moments);
    return *moments != NULL;
}

void dyh_stack_clear(dyh_stack *stack)
{
    double **all = (double **)stack->moments;
    for (size_t k = 0; k < (size_t)DYH_KERNEL_ORDERS * DYH_CLASSES * DYH_PARITIES; k++) {
        free(all[k]);
    }
    free(stack->done);
    *stack = (dyh_stack){0};
}
