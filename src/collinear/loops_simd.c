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

static void mix(const dyh_x_cells *cells, size_t count, const dyh_ingredient *ingredients,
                dyh_cell_mixtures *out)
{
    /* The roughness of the densities enters only their convolutions, which are this small. */
    const double share_of_convolutions = 0.3;
    const dyh_legendre *rule = &cells->target_rule;
    for (size_t cell = 0; cell < cells->targets.parts; cell++) {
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

enum { NODE_BATCH = 16 };

/* Each step is a long chain of dependent operations. In loops of their own, the nodes overlap. */
static void find_damping(const dyh_damping *damping, size_t mixture, size_t count,
                         const dyh_rapidity_node *nodes, dyh_vec *factor)
{
    for (size_t n = 0; n < count; n++) {
        const dyh_vec u = dyh_load(damping->flat + mixture) +
                          nodes[n].y * nodes[n].y * dyh_load(damping->rising + mixture);
        factor[n] = dyh_expm1(2 * (u + u * u * u * (1.0 / 3) + dyh_load(damping->cubic + mixture)));
    }
    for (size_t n = 0; n < count; n++) {
        /* Far from the smallest normal number, so that no product is slowed by underflow. */
        const dyh_vec least = dyh_splat(-200);
        const dyh_vec tanh = factor[n] / (factor[n] + 2);
        factor[n] = dyh_exp(dyh_max(-dyh_load(damping->depth + mixture) * tanh, least));
    }
}

typedef struct {
    size_t weights;
    dyh_vec sum[DYH_FAMILIES * DYH_DIRECTIONS][DYH_MAX_RANGE_NODES], error[DYH_FAMILIES];
} running_sums;

DYH_INLINE void add_node(const dyh_cell_mixtures *const beam[2], const dyh_annihilations *pairs,
                         const dyh_rapidity_node *node, size_t mixture, dyh_vec factor,
                         running_sums *sums)
{
    const dyh_cell_mixtures *const cell[2] = {beam[0] + node->cell[0], beam[1] + node->cell[1]};
    dyh_vec value[2][DYH_ANNIHILATING];
    UNROLLED for (size_t b = 0; b < 2; b++)
    {
        UNROLLED for (size_t q = 0; q < DYH_ANNIHILATING; q++)
        {
            value[b][q] = combine_nodes(cell[b], node->basis[b], q, mixture);
        }
    }
    size_t k = 0;
    UNROLLED for (size_t slot = 0; slot < (size_t)DYH_FAMILIES * DYH_DIRECTIONS; slot++)
    {
        dyh_vec sum = {0};
        for (; k < pairs->end[slot]; k++) {
            const int *quark = pairs->pair[k].quark;
            sum += pairs->pair[k].weight * value[0][quark[0]] * value[1][quark[1]];
        }
        for (size_t w = 0; w < sums->weights; w++) {
            sums->sum[slot][w] += node->weight[w] * (factor * sum);
        }
    }
    k = 0;
    for (size_t family = 0; node->error_weight != 0 && family < DYH_FAMILIES; family++) {
        dyh_vec sum = {0};
        for (; k < pairs->end[family * DYH_DIRECTIONS + 1]; k++) {
            const int *quark = pairs->pair[k].quark;
            sum += pairs->pair[k].weight *
                   (dyh_abs(value[0][quark[0]]) * dyh_load(cell[1]->error[quark[1]] + mixture) +
                    dyh_abs(value[1][quark[1]]) * dyh_load(cell[0]->error[quark[0]] + mixture));
        }
        sums->error[family] += node->error_weight * factor * sum;
    }
}

static void luminosity(const dyh_cell_mixtures *const beam[2], const dyh_annihilations *pairs,
                       size_t count, const dyh_rapidity_node *nodes, const dyh_damping *damping,
                       size_t weights, dyh_pair_sums *out)
{
    for (size_t mixture = 0; mixture < DYH_MIXTURES; mixture += DYH_LANES) {
        running_sums sums = {.weights = weights};
        for (size_t first = 0; first < count; first += NODE_BATCH) {
            const size_t batch = count - first < NODE_BATCH ? count - first : NODE_BATCH;
            dyh_vec factor[NODE_BATCH];
            if (damping != NULL) {
                find_damping(damping, mixture, batch, nodes + first, factor);
            }
            for (size_t n = 0; n < batch; n++) {
                add_node(beam, pairs, nodes + first + n, mixture,
                         damping != NULL ? factor[n] : dyh_splat(1), &sums);
            }
        }
        for (size_t k = 0; k < weights * DYH_FAMILIES; k++) {
            const size_t w = k / DYH_FAMILIES;
            const size_t family = k % DYH_FAMILIES;
            for (size_t direction = 0; direction < DYH_DIRECTIONS; direction++) {
                dyh_store(out[w].sum[family][direction] + mixture,
                          sums.sum[family * DYH_DIRECTIONS + direction][w]);
            }
            dyh_store(out[w].error[family] + mixture, sums.error[family] / (double)weights);
        }
    }
}

const dyh_collinear_loops DYH_ISA_SYMBOL(dyh_loops) = {product, mix, luminosity};
