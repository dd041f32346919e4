#include "collinear/born_grid.h"

#include <stdlib.h>
#include <string.h>

#include "base/error.h"

void dyh_born_raise_sizes(const dyh_born_grid *grid, const dyh_born_table *table, double *largest)
{
    const dyh_born_value *value = table->value;
    for (size_t entry = 0; entry < grid->masses * dyh_born_rapidities(grid); entry++) {
        for (size_t q = 0; q < grid->momenta; q++, value++) {
            const double size = value->size[0] + value->size[1];
            largest[q] = size > largest[q] ? size : largest[q];
        }
    }
}

dyhel_status dyh_born_grid_keep(dyh_born_grid_copy *copy, const dyh_born_grid *grid,
                                dyhel_error *error)
{
    const size_t bytes[] = {grid->masses * sizeof *grid->m, grid->ranges * sizeof *grid->y,
                            grid->momenta * sizeof *grid->qt};
    dyh_born_grid_clear(copy);
    char *memory = malloc(bytes[0] + bytes[1] + bytes[2]);
    if (memory == NULL) {
        return DYH_NO_MEMORY(error);
    }
    *copy = (dyh_born_grid_copy){*grid, memory};
    copy->grid.m = memcpy(memory, grid->m, bytes[0]);
    copy->grid.y = memcpy(memory + bytes[0], grid->y, bytes[1]);
    copy->grid.qt = memcpy(memory + bytes[0] + bytes[1], grid->qt, bytes[2]);
    return DYHEL_OK;
}

void dyh_born_grid_clear(dyh_born_grid_copy *copy)
{
    free(copy->memory);
    *copy = (dyh_born_grid_copy){0};
}

bool dyh_born_grids_equal(const dyh_born_grid *first, const dyh_born_grid *second)
{
    bool equal = first->masses == second->masses && first->ranges == second->ranges &&
                 first->momenta == second->momenta && first->range_nodes == second->range_nodes;
    for (size_t k = 0; equal && k < first->masses; k++) {
        equal = first->m[k] == second->m[k];
    }
    for (size_t k = 0; equal && k < first->ranges; k++) {
        equal = first->y[k].low == second->y[k].low && first->y[k].high == second->y[k].high;
    }
    for (size_t k = 0; equal && k < first->momenta; k++) {
        const dyh_qt_node *const node[2] = {&first->qt[k], &second->qt[k]};
        equal = node[0]->value == node[1]->value && node[0]->over_m == node[1]->over_m &&
                node[0]->below == node[1]->below;
    }
    return equal;
}
