#include "pineappl/recoil_moments.h"

#include "base/error.h"

static size_t order_of(dyh_kernel kernel)
{
    const dyh_perturbative_order order = dyh_perturbative_orders[kernel.order];
    return dyh_kernel_order(order.coupling_power, order.scale_logs);
}

bool dyh_recoil_has(const dyh_process *process, const dyh_table_term *term, dyh_kernel kernel)
{
    return term->has_kernel(kernel) && (term->is_present == NULL || term->is_present(process)) &&
           (kernel.order == DYH_BORN_ORDER || dyh_has_second_order(process)) &&
           (kernel.class < DYH_REAL_CLASSES || dyh_has_triangles(process));
}

dyhel_status dyh_recoil_expect(const dyh_process *process, const dyh_table_term *term,
                               dyh_stack *stack, dyhel_error *error)
{
    for (size_t k = 0; k < DYH_KERNELS; k++) {
        const dyh_kernel kernel = dyh_kernel_at(k);
        if (dyh_recoil_has(process, term, kernel) &&
            !dyh_stack_expect(stack, order_of(kernel), kernel.class, kernel.helicity)) {
            return DYH_NO_MEMORY(error);
        }
    }
    return DYHEL_OK;
}

/* Only the first of a kernel and its mirror image is computed, and of one that is its own mirror
 * image only half. Adding the transposed tiles to the image completes both. */
static void unfold(dyh_kernel kernel, const double *tiles, int shells, double *own, double *image)
{
    const bool symmetric = dyh_kernel_is_symmetric(kernel);
    double sign = 0;
    (void)dyh_kernel_mirror(kernel, &sign);
    for (int shell = 0; shell < shells; shell++) {
        for (int j = 0; j < dyh_tiles_in_shell(shell, symmetric); j++, tiles += DYH_TILE) {
            double *to = own + dyh_column_start(shells, j) + (size_t)(shell - j) * DYH_TILE;
            double *mirrored = image + dyh_column_start(shells, shell - j) + (size_t)j * DYH_TILE;
            for (int k = 0; k < DYH_TILE; k++) {
                to[k] += tiles[k];
                mirrored[k % DYH_TILE_SIDE * DYH_TILE_SIDE + k / DYH_TILE_SIDE] += sign * tiles[k];
            }
        }
    }
}

dyhel_status dyh_recoil_moments(const dyh_table_term *term, dyh_moment_request request,
                                bool regular_only, const dyh_stack *stack, size_t node,
                                size_t sample, dyh_arena *arena, dyhel_error *error)
{
    int shells[DYH_KERNELS] = {0};
    void *places[DYH_KERNELS] = {NULL};
    bool any = false;
    dyh_arena_reset(arena);
    for (size_t k = 0; k < DYH_KERNELS; k++) {
        const dyh_kernel kernel = dyh_kernel_at(k);
        const bool singular = kernel.helicity == DYH_UL || kernel.helicity == DYH_H4;
        if (term->has_kernel(kernel) && dyh_kernel_is_first(kernel) &&
            !(regular_only && singular) &&
            dyh_stack_entries(stack, order_of(kernel), kernel.class, kernel.helicity, node,
                              sample)) {
            shells[k] = stack->shells[kernel.class];
            places[k] = dyh_arena_take(arena, dyh_shells_size(shells[k], false), sizeof(double));
            any = true;
        }
    }
    request.shells = shells;
    request.places = places;
    request.stride = 1;
    request.single = (const bool[DYH_KERNELS]){false};
    bool unsafe = false; /* the comparison with the run would show it */
    if (arena->failed || (any && !term->find_moments(&request, arena, &unsafe))) {
        return DYH_NO_MEMORY(error);
    }
    for (size_t k = 0; k < DYH_KERNELS; k++) {
        double sign = 0;
        const dyh_kernel kernel = dyh_kernel_at(k);
        const dyh_class image = dyh_kernel_mirror(kernel, &sign).class;
        const size_t order = order_of(kernel);
        if (shells[k] > 0) {
            unfold(kernel, places[k], shells[k],
                   dyh_stack_entries(stack, order, kernel.class, kernel.helicity, node, sample),
                   dyh_stack_entries(stack, order, image, kernel.helicity, node, sample));
        }
    }
    return DYHEL_OK;
}
