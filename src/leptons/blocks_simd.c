#include "leptons/blocks.h"

#include "base/constants.h"
#include "base/simd.h"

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

DYH_INLINE void contract_fixed(size_t helicities, const double *weights, const double *sigma,
                               double *sum)
{
    const size_t fields = helicities + DYH_ERROR_CAUSES;
    for (size_t l = 0; l < ROW; l += DYH_LANES) {
        dyh_vec sums[DYH_MAX_FIELDS];
#pragma GCC unroll 12
        for (size_t c = 0; c < fields; c++) {
            sums[c] = dyh_load(sum + c * ROW + l);
        }
        for (size_t k = 0; k < ROW; k++) {
#pragma GCC unroll 12
            for (size_t c = 0; c < fields; c++) {
                const size_t own = c < helicities ? c : DYH_UL;
                sums[c] = dyh_fma(dyh_load(weights + (own * ROW + k) * ROW + l),
                                  dyh_load(sigma + (k * fields + c) * ROW + l), sums[c]);
            }
        }
#pragma GCC unroll 12
        for (size_t c = 0; c < fields; c++) {
            dyh_store(sum + c * ROW + l, sums[c]);
        }
    }
}

static void contract(int helicities, const double *weights, const double *sigma, double *sum)
{
    if (helicities == DYH_T_EVEN) {
        contract_fixed(DYH_T_EVEN, weights, sigma, sum);
    } else {
        contract_fixed(DYHEL_HELICITIES, weights, sigma, sum);
    }
}

/* One field of a tile, in one vector of each row. With 16 registers it goes in two halves. */
DYH_INLINE void contract_field(size_t fields, size_t columns, const double *const *weights,
                               size_t offset, const double *sigma, size_t stride, double *sums)
{
    enum { SIGMAS = DYH_LANES == 8 ? DYH_TILE_SIGMAS : DYH_TILE_SIGMAS / 2 };
    for (size_t first = 0; first < DYH_TILE_SIGMAS; first += SIGMAS) {
        dyh_vec tile[DYH_TILE_WEIGHTS * SIGMAS];
#pragma GCC unroll 24
        for (size_t k = 0; k < DYH_TILE_WEIGHTS * SIGMAS; k++) {
            tile[k] = dyh_splat(0);
        }
        for (size_t node = 0; node < columns * ROW; node++) {
            const double *const *blocks = weights + node / ROW * DYH_TILE_WEIGHTS;
            dyh_vec right[SIGMAS];
#pragma GCC unroll 6
            for (size_t s = 0; s < SIGMAS; s++) {
                right[s] = dyh_load(sigma + (first + s) * stride + node * fields * ROW);
            }
#pragma GCC unroll 4
            for (size_t w = 0; w < DYH_TILE_WEIGHTS; w++) {
                const dyh_vec left = dyh_load(blocks[w] + offset + node % ROW * ROW);
#pragma GCC unroll 6
                for (size_t s = 0; s < SIGMAS; s++) {
                    tile[w * SIGMAS + s] = dyh_fma(left, right[s], tile[w * SIGMAS + s]);
                }
            }
        }
#pragma GCC unroll 24
        for (size_t k = 0; k < DYH_TILE_WEIGHTS * SIGMAS; k++) {
            const size_t pair = k / SIGMAS * DYH_TILE_SIGMAS + first + k % SIGMAS;
            dyh_store(sums + pair * fields * ROW, tile[k]);
        }
    }
}

static void contract_tile(int helicities, size_t columns, const double *const *weights,
                          const double *sigma, size_t stride, double *sums)
{
    const size_t fields = (size_t)helicities + DYH_ERROR_CAUSES;
    for (size_t l = 0; l < fields * ROW; l += DYH_LANES) {
        const size_t own = l / ROW < (size_t)helicities ? l / ROW : DYH_UL;
        contract_field(fields, columns, weights, own * ROW * ROW + l % ROW, sigma + l, stride,
                       sums + l);
    }
}

DYH_INLINE void integrate_fixed(size_t fields, size_t count, const dyh_rapidity_weights *ranges,
                                const double *sigma, double *out)
{
    for (size_t l = 0; l < ROW; l += DYH_LANES) {
        dyh_vec sums[DYH_MAX_FIELDS];
#pragma GCC unroll 12
        for (size_t c = 0; c < fields; c++) {
            sums[c] = dyh_splat(0);
        }
        for (const dyh_rapidity_weights *range = ranges; range < ranges + count; range++) {
            const double *rows = sigma + range->panel * ROW * fields * ROW + l;
#pragma GCC unroll 8
            for (size_t k = 0; k < ROW; k++) {
                const dyh_vec factor = dyh_splat(range->integrals[k]);
#pragma GCC unroll 12
                for (size_t c = 0; c < fields; c++) {
                    sums[c] = dyh_fma(factor, dyh_load(rows + (k * fields + c) * ROW), sums[c]);
                }
            }
        }
#pragma GCC unroll 12
        for (size_t c = 0; c < fields; c++) {
            dyh_store(out + c * ROW + l, sums[c]);
        }
    }
}

static void integrate_ranges(int helicities, size_t count, const dyh_rapidity_weights *ranges,
                             const double *sigma, double *out)
{
    if (helicities == DYH_T_EVEN) {
        integrate_fixed(DYH_T_EVEN + DYH_ERROR_CAUSES, count, ranges, sigma, out);
    } else {
        integrate_fixed(DYH_MAX_FIELDS, count, ranges, sigma, out);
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
    integrate,         add_outers, add_outer,  add_combination,
    add_interpolation, contract, contract_tile, integrate_ranges, add_scaled, sum_products};
