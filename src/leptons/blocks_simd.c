#include "leptons/blocks.h"

#include "base/constants.h"
#include "base/simd.h"
#include "leptons/decay.h"

enum { ROW = DYH_LAGRANGE_NODES };

static void integrate(const dyh_lagrange *basis, double low, double high, double factor,
                      double *row)
{
    const dyh_vec from = dyh_splat(low > -1 ? low : -1);
    const dyh_vec to = dyh_splat(high < 1 ? high : 1);
    for (size_t l = 0; l < ROW; l += DYH_LANES) {
        dyh_vec lower = dyh_load(basis->integral[ROW] + l);
        dyh_vec upper = lower;
#pragma GCC unroll 8
        for (int power = ROW - 1; power >= 0; power--) {
            lower = dyh_fma(lower, from, dyh_load(basis->integral[power] + l));
            upper = dyh_fma(upper, to, dyh_load(basis->integral[power] + l));
        }
        dyh_store(row + l, factor * (upper - lower));
    }
}

static void add_outers(size_t count, const dyh_outer_product *terms, size_t rows, double *out)
{
    enum { REGISTERS = DYH_LANES == 8 ? 24 : 12 };
    for (size_t first = 0; first < rows; first += REGISTERS) {
        for (size_t l = 0; l < ROW; l += DYH_LANES) {
            dyh_vec sums[REGISTERS];
#pragma GCC unroll 24
            for (size_t j = 0; j < REGISTERS; j++) {
                sums[j] = dyh_load(out + (first + j) * ROW + l);
            }
            for (const dyh_outer_product *term = terms; term < terms + count; term++) {
                const dyh_vec row = dyh_load(term->row + l);
                const double *numbers = term->numbers + first;
#pragma GCC unroll 24
                for (size_t j = 0; j < REGISTERS; j++) {
                    sums[j] = dyh_fma(row, dyh_splat(numbers[j]), sums[j]);
                }
            }
#pragma GCC unroll 24
            for (size_t j = 0; j < REGISTERS; j++) {
                dyh_store(out + (first + j) * ROW + l, sums[j]);
            }
        }
    }
}

static void add_outer(size_t count, const double *left, size_t rows, const double *right,
                      double *out)
{
    for (size_t j = 0; j < count; j++, out += rows * ROW) {
        const dyh_vec factor = dyh_splat(left[j]);
#pragma GCC unroll 2
        for (size_t l = 0; l < rows * ROW; l += DYH_LANES) {
            dyh_store(out + l, dyh_fma(factor, dyh_load(right + l), dyh_load(out + l)));
        }
    }
}

static void add_combination(const double *factor, size_t rows, const double *terms, double *out)
{
    dyh_vec factors[ROW];
#pragma GCC unroll 8
    for (size_t k = 0; k < ROW; k++) {
        factors[k] = dyh_splat(factor[k]);
    }
    for (size_t l = 0; l < rows * ROW; l += DYH_LANES) {
        dyh_vec sum = dyh_load(out + l);
#pragma GCC unroll 8
        for (size_t k = 0; k < ROW; k++) {
            sum = dyh_fma(factors[k], dyh_load(terms + k * rows * ROW + l), sum);
        }
        dyh_store(out + l, sum);
    }
}

static void add_interpolation(const double *basis, const double *samples, size_t stride,
                              size_t count, double *out)
{
    for (size_t l = 0; l < ROW; l += DYH_LANES) {
        dyh_vec polynomials[ROW];
#pragma GCC unroll 8
        for (size_t k = 0; k < ROW; k++) {
            polynomials[k] = dyh_load(basis + k * ROW + l);
        }
        for (size_t j = 0; j < count; j++) {
            dyh_vec sum = dyh_load(out + j * ROW + l);
#pragma GCC unroll 8
            for (size_t k = 0; k < ROW; k++) {
                sum = dyh_fma(polynomials[k], dyh_splat(samples[k * stride + j]), sum);
            }
            dyh_store(out + j * ROW + l, sum);
        }
    }
}

/* The place in a block of the first weight for place l among the rows of the fields. */
DYH_INLINE size_t weights_of_field(dyh_fields fields, size_t l)
{
    return (l / ROW < fields.helicities ? l / ROW : DYH_UL) * ROW * ROW + l % ROW;
}

static void contract(dyh_fields fields, const double *weights, const double *sigma, double *sum)
{
    for (size_t l = 0; l < fields.count * ROW; l += DYH_LANES) {
        const double *own = weights + weights_of_field(fields, l);
        dyh_vec total = dyh_load(sum + l);
#pragma GCC unroll 8
        for (size_t k = 0; k < ROW; k++) {
            total = dyh_fma(dyh_load(own + k * ROW), dyh_load(sigma + k * fields.count * ROW + l),
                            total);
        }
        dyh_store(sum + l, total);
    }
}

/* With 16 registers a tile goes in two halves. */
enum { SIGMAS = DYH_LANES == 8 ? DYH_TILE_SIGMAS : DYH_TILE_SIGMAS / 2 };

/* The vector at place l among the rows of the fields, for the cross sections from `first` on. */
DYH_INLINE void contract_vector(const dyh_tile *given, size_t l, size_t first)
{
    const dyh_tile tile = *given;
    const size_t offset = weights_of_field(tile.fields, l);
    /* The weights come from memory, so those of the next field are fetched meanwhile. */
    const size_t ahead = weights_of_field(tile.fields, l + ROW);
    const double *sigma = tile.sigma + first * tile.sigma_stride + l;
    dyh_vec sums[DYH_TILE_WEIGHTS * SIGMAS];
#pragma GCC unroll 24
    for (size_t k = 0; k < DYH_TILE_WEIGHTS * SIGMAS; k++) {
        sums[k] = dyh_splat(0);
    }
    for (size_t column = 0; column < tile.columns; column++) {
        const double *const *blocks = tile.weights + column * DYH_TILE_WEIGHTS;
        for (size_t node = 0; node < ROW; node++, sigma += tile.fields.count * ROW) {
            dyh_vec right[SIGMAS];
#pragma GCC unroll 6
            for (size_t s = 0; s < SIGMAS; s++) {
                right[s] = dyh_load(sigma + s * tile.sigma_stride);
            }
#pragma GCC unroll 4
            for (size_t w = 0; w < DYH_TILE_WEIGHTS; w++) {
                const dyh_vec left = dyh_load(blocks[w] + offset + node * ROW);
                __builtin_prefetch(blocks[w] + ahead + node * ROW, 0, 2);
#pragma GCC unroll 6
                for (size_t s = 0; s < SIGMAS; s++) {
                    sums[w * SIGMAS + s] = dyh_fma(left, right[s], sums[w * SIGMAS + s]);
                }
            }
        }
    }
    for (size_t q = 0; q < tile.counts[2]; q++) {
        const dyh_vec factor = dyh_load(tile.factors + q * ROW + l % ROW);
#pragma GCC unroll 24
        for (size_t k = 0; k < DYH_TILE_WEIGHTS * SIGMAS; k++) {
            const size_t w = k / SIGMAS;
            const size_t s = first + k % SIGMAS;
            if (w < tile.counts[0] && s < tile.counts[1]) {
                double *out =
                    tile.sums + w * tile.strides[0] + s * tile.strides[1] + q * tile.strides[2] + l;
                dyh_store(out, dyh_fma(factor, sums[k], dyh_load(out)));
            }
        }
    }
}

static void contract_tile(const dyh_tile *tile, size_t field)
{
    for (size_t l = field * ROW; l < (field + 1) * ROW; l += DYH_LANES) {
        for (size_t first = 0; first < DYH_TILE_SIGMAS; first += SIGMAS) {
            contract_vector(tile, l, first);
        }
    }
}

DYH_INLINE void integrate_fixed(size_t fields, size_t count, const dyh_rapidity_weights *ranges,
                                const double *sigma, double *out)
{
    for (size_t l = 0; l < ROW; l += DYH_LANES) {
        dyh_vec sums[DYH_MAX_FIELDS] = {0};
        for (const dyh_rapidity_weights *range = ranges; range < ranges + count; range++) {
            const double *rows = sigma + range->panel * ROW * fields * ROW + l;
            const dyh_vec sign = dyh_splat(range->reflected ? -1 : 1);
#pragma GCC unroll 8
            for (size_t k = 0; k < ROW; k++) {
                const dyh_vec factor = dyh_splat(range->integrals[k]);
#pragma GCC unroll 12
                for (size_t c = 0; c < fields; c++) {
                    sums[c] = dyh_fma(dyh_odd_in_cos_theta((int)c) ? sign * factor : factor,
                                      dyh_load(rows + (k * fields + c) * ROW), sums[c]);
                }
            }
        }
#pragma GCC unroll 12
        for (size_t c = 0; c < fields; c++) {
            dyh_store(out + c * ROW + l, sums[c]);
        }
    }
}

/* The usual numbers of fields have loops of their own. */
static void integrate_ranges(size_t fields, size_t count, const dyh_rapidity_weights *ranges,
                             const double *sigma, double *out)
{
    if (fields == DYH_T_EVEN) {
        integrate_fixed(DYH_T_EVEN, count, ranges, sigma, out);
    } else if (fields == DYH_T_EVEN + 1) {
        integrate_fixed(DYH_T_EVEN + 1, count, ranges, sigma, out);
    } else if (fields == DYH_T_EVEN + DYH_ERROR_CAUSES) {
        integrate_fixed(DYH_T_EVEN + DYH_ERROR_CAUSES, count, ranges, sigma, out);
    } else {
        integrate_fixed(fields, count, ranges, sigma, out);
    }
}

static void add_scaled(const double *factor, size_t rows, const double *terms, double *out)
{
    for (size_t l = 0; l < ROW; l += DYH_LANES) {
        const dyh_vec scale = dyh_load(factor + l);
        for (size_t j = l; j < rows * ROW; j += ROW) {
            dyh_store(out + j, dyh_fma(scale, dyh_load(terms + j), dyh_load(out + j)));
        }
    }
}

static void sum_products(const double *factors, size_t count, const double *terms, double *out)
{
    for (size_t j = 0; j < count; j++, terms += ROW * ROW) {
        for (size_t l = 0; l < ROW; l += DYH_LANES) {
            dyh_vec sum = dyh_splat(0);
#pragma GCC unroll 8
            for (size_t k = l; k < ROW * ROW; k += ROW) {
                sum = dyh_fma(dyh_load(factors + k), dyh_load(terms + k), sum);
            }
            dyh_store(out + j * ROW + l, sum);
        }
    }
}

const dyh_block_arithmetic DYH_ISA_SYMBOL(dyh_block_ops) = {
    integrate, add_outers,    add_outer,        add_combination, add_interpolation,
    contract,  contract_tile, integrate_ranges, add_scaled,      sum_products};
