#include "collinear/loops.h"

#include "base/simd_exp.h"

#define UNROLLED _Pragma("GCC unroll 12")

/* A block of sums stays in registers: AVX-512 has 32 of them, the others 16. */
enum { WIDE = DYH_LANES == 8, BLOCK_ROWS = WIDE ? 10 : 5, BLOCK_VECTORS = 2 };

DYH_INLINE void product_block(size_t rows, size_t vectors, size_t depth, dyh_factor a, dyh_factor b,
                              double *c, size_t c_stride)
{
    dyh_vec sum[BLOCK_ROWS][BLOCK_VECTORS] = {0};
    for (size_t k = 0; k < depth; k++) {
        UNROLLED for (size_t i = 0; i < rows; i++)
        {
            UNROLLED for (size_t v = 0; v < vectors; v++)
            {
                sum[i][v] += a.data[i * a.row_stride + k] *
                             dyh_load(b.data + k * b.row_stride + v * DYH_LANES);
            }
        }
    }
    UNROLLED for (size_t i = 0; i < rows; i++)
    {
        UNROLLED for (size_t v = 0; v < vectors; v++)
        {
            dyh_store(c + i * c_stride + v * DYH_LANES, sum[i][v]);
        }
    }
}

DYH_INLINE void product_strip(size_t rows, size_t columns, size_t depth, dyh_factor a, dyh_factor b,
                              double *c, size_t c_stride)
{
    const size_t step = (size_t)BLOCK_VECTORS * DYH_LANES;
    for (; columns >= step; columns -= step, b.data += step, c += step) {
        product_block(rows, BLOCK_VECTORS, depth, a, b, c, c_stride);
    }
    if (WIDE && columns > 0) {
        product_block(rows, 1, depth, a, b, c, c_stride);
    }
}

static void product(size_t rows, size_t columns, size_t depth, dyh_factor a, dyh_factor b,
                    double *c, size_t c_stride)
{
    while (rows > 0) {
        size_t done = 1;
        if (rows >= BLOCK_ROWS) {
            product_strip(done = BLOCK_ROWS, columns, depth, a, b, c, c_stride);
        } else if (WIDE && rows >= BLOCK_ROWS / 2) {
            product_strip(done = BLOCK_ROWS / 2, columns, depth, a, b, c, c_stride);
        } else {
            product_strip(1, columns, depth, a, b, c, c_stride);
        }
        rows -= done;
        a.data += done * a.row_stride;
        c += done * c_stride;
    }
}

static void mix_node(size_t count, const dyh_ingredient *ingredients, size_t node, size_t mixture,
                     double (*out)[DYH_MIXTURES])
{
    dyh_vec sum[DYH_ANNIHILATING] = {0};
    for (size_t k = 0; k < count; k++) {
        const dyh_vec share = dyh_load(ingredients[k].share + mixture);
        const double *values = ingredients[k].values + node * ingredients[k].stride;
        UNROLLED for (size_t q = 0; q < DYH_ANNIHILATING; q++)
        {
            sum[q] += values[q] * share;
        }
    }
    UNROLLED for (size_t q = 0; q < DYH_ANNIHILATING; q++)
    {
        dyh_store(out[q] + mixture, sum[q]);
    }
}

DYH_INLINE dyh_vec combine_nodes(const dyh_cell_mixtures *cell, const double *weight, size_t quark,
                                 size_t mixture)
{
    dyh_vec sum = weight[0] * dyh_load(cell->at_node[0][quark] + mixture);
    UNROLLED for (size_t j = 1; j < DYH_TARGET_NODES; j++)
    {
        sum += weight[j] * dyh_load(cell->at_node[j][quark] + mixture);
    }
    return sum;
}

static void mix(const dyh_x_cells *cells, dyh_cell_run run, size_t count,
                const dyh_ingredient *ingredients, dyh_cell_mixtures *out)
{
    /* The roughness of the densities enters only their convolutions, which are this small. */
    const double share_of_convolutions = 0.3;
    const dyh_legendre *rule = &cells->target_rule;
    for (size_t cell = run.first; cell < run.end; cell++) {
        const double roughness = share_of_convolutions * cells->roughness[cell];
        for (size_t mixture = 0; mixture < DYH_MIXTURES; mixture += DYH_LANES) {
            for (size_t j = 0; j < DYH_TARGET_NODES; j++) {
                mix_node(count, ingredients, cell * DYH_TARGET_NODES + j, mixture,
                         out[cell].at_node[j]);
            }
            for (size_t q = 0; q < DYH_ANNIHILATING; q++) {
                const dyh_vec mean = combine_nodes(&out[cell], rule->to_mode[0], q, mixture);
                const dyh_vec highest =
                    combine_nodes(&out[cell], rule->to_mode[DYH_TARGET_NODES - 1], q, mixture);
                dyh_store(out[cell].error[q] + mixture,
                          dyh_abs(highest) + roughness * dyh_abs(mean));
            }
        }
    }
}

static void damp(const dyh_damping *damping, size_t first, size_t end, dyh_damping_row *rows)
{
    /* Far from the smallest normal number, so that no product is slowed by underflow. */
    const dyh_vec least = dyh_splat(-200);
    for (size_t k = first * DYH_MIXTURES; k < end * DYH_MIXTURES; k += DYH_LANES) {
        const size_t row = k / DYH_MIXTURES;
        const size_t mixture = k % DYH_MIXTURES;
        const double y = ((double)row - 1) / DYH_DAMPING_ROWS_PER_UNIT;
        const dyh_vec u =
            dyh_load(damping->flat + mixture) + y * y * dyh_load(damping->rising + mixture);
        const dyh_vec grown =
            dyh_expm1(2 * (u + u * u * u * (1.0 / 3) + dyh_load(damping->cubic + mixture)));
        const dyh_vec exponent = -dyh_load(damping->depth + mixture) * (grown / (grown + 2));
        dyh_store(rows[row] + mixture, dyh_exp(dyh_max(exponent, least)));
    }
}

enum { SLOTS = DYH_FAMILIES * DYH_DIRECTIONS };

DYH_INLINE dyh_vec damping_at(const double *damping, const dyh_rapidity_node *node, size_t mixture)
{
    if (damping == NULL) {
        return dyh_splat(1);
    }
    dyh_vec sum = {0};
    UNROLLED for (size_t k = 0; k < DYH_DAMPING_STENCIL; k++)
    {
        sum += node->damping_basis[k] *
               dyh_load(damping + (node->damping_row + k) * DYH_MIXTURES + mixture);
    }
    return sum;
}

/* Sets the sums of one node over each family and direction, and adds to the errors. */
DYH_INLINE void sum_pairs(const dyh_cell_mixtures *const beam[2], const dyh_annihilations *pairs,
                          const dyh_rapidity_node *node, size_t mixture, dyh_vec factor,
                          bool with_error, dyh_vec *restrict sums, dyh_vec *restrict errors)
{
    const dyh_cell_mixtures *const cell[2] = {beam[0] + node->cell[0], beam[1] + node->cell[1]};
    UNROLLED for (size_t slot = 0; slot < SLOTS; slot++)
    {
        const dyh_annihilation *pair = pairs->pair[slot / DYH_DIRECTIONS][slot % DYH_DIRECTIONS];
        dyh_vec sum = {0};
        dyh_vec error = {0};
        for (size_t k = 0; k < DYH_FAMILY_PAIRS && pair[k].weight != 0; k++) {
            const size_t quark[2] = {(size_t)pair[k].quark[0], (size_t)pair[k].quark[1]};
            const dyh_vec first = combine_nodes(cell[0], node->basis[0], quark[0], mixture);
            const dyh_vec second = combine_nodes(cell[1], node->basis[1], quark[1], mixture);
            sum += pair[k].weight * first * second;
            if (with_error) {
                error += pair[k].weight *
                         (dyh_abs(first) * dyh_load(cell[1]->error[quark[1]] + mixture) +
                          dyh_abs(second) * dyh_load(cell[0]->error[quark[0]] + mixture));
            }
        }
        sums[slot] = factor * sum;
        if (with_error) {
            errors[slot / DYH_DIRECTIONS] += node->error_weight * factor * error;
        }
    }
}

static void luminosity(const dyh_cell_mixtures *const beam[2], const dyh_annihilations *pairs,
                       size_t count, const dyh_rapidity_node *nodes, const double *damping,
                       size_t weights, dyh_pair_sums *out)
{
    for (size_t mixture = 0; mixture < DYH_MIXTURES; mixture += DYH_LANES) {
        dyh_vec totals[DYH_MAX_RANGE_NODES][SLOTS];
        dyh_vec errors[DYH_FAMILIES] = {0};
        for (size_t w = 0; w < weights; w++) {
            UNROLLED for (size_t slot = 0; slot < SLOTS; slot++)
            {
                totals[w][slot] = dyh_splat(0);
            }
        }
        for (const dyh_rapidity_node *node = nodes; node < nodes + count; node++) {
            dyh_vec sums[SLOTS];
            const dyh_vec factor = damping_at(damping, node, mixture);
            if (node->error_weight != 0) {
                sum_pairs(beam, pairs, node, mixture, factor, true, sums, errors);
            } else {
                sum_pairs(beam, pairs, node, mixture, factor, false, sums, errors);
            }
            for (size_t w = 0; w < weights; w++) {
                UNROLLED for (size_t slot = 0; slot < SLOTS; slot++)
                {
                    totals[w][slot] += node->weight[w] * sums[slot];
                }
            }
        }
        for (size_t w = 0; w < weights; w++) {
            UNROLLED for (size_t slot = 0; slot < SLOTS; slot++)
            {
                const size_t family = slot / DYH_DIRECTIONS;
                dyh_store(out[w].sum[family][slot % DYH_DIRECTIONS] + mixture, totals[w][slot]);
                dyh_store(out[w].error[family] + mixture, errors[family] * (1 / (double)weights));
            }
        }
    }
}

const dyh_collinear_loops DYH_ISA_SYMBOL(dyh_loops) = {product, mix, damp, luminosity};
