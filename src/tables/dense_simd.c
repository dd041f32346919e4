#include "tables/dense.h"

#include <string.h>

#include "base/simd_shuffle.h"
#include "tables/moments/basis.h"

/* Each routine keeps a block of sums in registers: AVX-512 has 32 of them, the others 16. The
 * blocks' sizes are constants where they are inlined, and their loops are unrolled. */
#define BLOCK DYH_INLINE void
#define UNROLLED _Pragma("GCC unroll 16")

enum {
    WIDE = DYH_LANES == 8,
    PER_EIGHT = 8 / DYH_LANES, /* vectors that hold 8 numbers */
    PRODUCT_ROWS = 12 / PER_EIGHT,
    TILE_ROWS = 8 / PER_EIGHT,
    DOT_ROWS = WIDE ? 6 : 3,
    DOT_COLUMNS = 4
};

BLOCK product_block(size_t rows, size_t vectors, size_t depth, dyh_dense_rows a, dyh_dense_rows b,
                    dyh_dense_target c)
{
    dyh_vec sum[PRODUCT_ROWS][4];
    UNROLLED for (size_t i = 0; i < rows; i++)
    {
        UNROLLED for (size_t v = 0; v < vectors; v++)
        {
            sum[i][v] = (dyh_vec){0};
        }
    }
    for (size_t k = 0; k < depth; k++) {
        UNROLLED for (size_t i = 0; i < rows; i++)
        {
            const double factor = a.data[k * a.stride + i];
            UNROLLED for (size_t v = 0; v < vectors; v++)
            {
                sum[i][v] += factor * dyh_load(b.data + k * b.stride + v * DYH_LANES);
            }
        }
    }
    UNROLLED for (size_t i = 0; i < rows; i++)
    {
        UNROLLED for (size_t v = 0; v < vectors; v++)
        {
            dyh_store(c.data + i * c.stride + v * DYH_LANES, sum[i][v]);
        }
    }
}

BLOCK product_strip(size_t rows, size_t columns, size_t depth, dyh_dense_rows a, dyh_dense_rows b,
                    dyh_dense_target c)
{
    for (; WIDE && columns >= 16; columns -= 16, b.data += 16, c.data += 16) {
        product_block(rows, 2, depth, a, b, c);
    }
    for (; columns > 0; columns -= 8, b.data += 8, c.data += 8) {
        product_block(rows, PER_EIGHT, depth, a, b, c);
    }
}

static void product(size_t rows, size_t columns, size_t depth, dyh_dense_rows a, dyh_dense_rows b,
                    dyh_dense_target c)
{
    while (rows > 0) {
        size_t done = 1;
        if (rows >= PRODUCT_ROWS) {
            product_strip(done = PRODUCT_ROWS, columns, depth, a, b, c);
        } else if (WIDE && rows >= 6) {
            product_strip(done = 6, columns, depth, a, b, c);
        } else if (rows >= 3) {
            product_strip(done = 3, columns, depth, a, b, c);
        } else {
            product_strip(1, columns, depth, a, b, c);
        }
        rows -= done;
        a.data += done;
        c.data += done * c.stride;
    }
}

static void tile(size_t depth, const double *weight, dyh_dense_rows left, dyh_dense_rows right,
                 double *out)
{
    for (size_t first = 0; first < DYH_TILE_SIDE; first += TILE_ROWS) {
        dyh_vec sum[TILE_ROWS][PER_EIGHT] = {{{0}}};
        for (size_t d = 0; d < depth; d++) {
            UNROLLED for (size_t v = 0; v < PER_EIGHT; v++)
            {
                const dyh_vec part =
                    weight[d] * dyh_load(left.data + d * left.stride + v * DYH_LANES);
                UNROLLED for (size_t k = 0; k < TILE_ROWS; k++)
                {
                    sum[k][v] += right.data[d * right.stride + first + k] * part;
                }
            }
        }
        UNROLLED for (size_t k = 0; k < TILE_ROWS * PER_EIGHT; k++)
        {
            dyh_store(out + first * DYH_TILE_SIDE + k * DYH_LANES,
                      sum[k / PER_EIGHT][k % PER_EIGHT]);
        }
    }
}

static void accumulate(size_t length, double factor, const double *a, const double *b, double *c)
{
    for (size_t j = 0; j < length; j += DYH_LANES) {
        dyh_store(c + j, dyh_load(c + j) + factor * dyh_load(a + j) * dyh_load(b + j));
    }
}

typedef double four __attribute__((vector_size(32)));

/* Adds the sum of each vector's lanes to out[0 ... 3]. */
BLOCK add_lanes(const dyh_vec sum[DOT_COLUMNS], double *out)
{
#if DYH_LANES == 8
#define EVEN(a, b) DYH_SHUFFLE(a, b, 0, 8, 2, 10, 4, 12, 6, 14)
#define ODD(a, b) DYH_SHUFFLE(a, b, 1, 9, 3, 11, 5, 13, 7, 15)
    const dyh_vec low = EVEN(sum[0], sum[1]) + ODD(sum[0], sum[1]);
    const dyh_vec high = EVEN(sum[2], sum[3]) + ODD(sum[2], sum[3]);
    const dyh_vec both = DYH_SHUFFLE(low, high, 0, 1, 8, 9, 4, 5, 12, 13) +
                         DYH_SHUFFLE(low, high, 2, 3, 10, 11, 6, 7, 14, 15);
    const dyh_vec folded = both + DYH_SHUFFLE(both, both, 4, 5, 6, 7, 0, 1, 2, 3);
    four total;
    memcpy(&total, out, sizeof total);
    total += (four){folded[0], folded[1], folded[2], folded[3]};
    memcpy(out, &total, sizeof total);
#else
    UNROLLED for (size_t j = 0; j < DOT_COLUMNS; j++)
    {
        double total = 0;
        UNROLLED for (size_t lane = 0; lane < DYH_LANES; lane++)
        {
            total += sum[j][lane];
        }
        out[j] += total;
    }
#endif
}

BLOCK dots_strip(size_t rows, size_t columns, size_t depth, dyh_dense_rows a, dyh_dense_rows b,
                 dyh_dense_target c)
{
    for (size_t first = 0; first < columns; first += DOT_COLUMNS) {
        dyh_vec sum[DOT_ROWS][DOT_COLUMNS];
        UNROLLED for (size_t i = 0; i < rows; i++)
        {
            UNROLLED for (size_t j = 0; j < DOT_COLUMNS; j++)
            {
                sum[i][j] = (dyh_vec){0};
            }
        }
        for (size_t k = 0; k < depth; k += DYH_LANES) {
            UNROLLED for (size_t i = 0; i < rows; i++)
            {
                const dyh_vec row = dyh_load(a.data + i * a.stride + k);
                UNROLLED for (size_t j = 0; j < DOT_COLUMNS; j++)
                {
                    sum[i][j] += row * dyh_load(b.data + (first + j) * b.stride + k);
                }
            }
        }
        UNROLLED for (size_t i = 0; i < rows; i++)
        {
            add_lanes(sum[i], c.data + i * c.stride + first);
        }
    }
}

static void dots(size_t rows, size_t columns, size_t depth, dyh_dense_rows a, dyh_dense_rows b,
                 dyh_dense_target c)
{
    while (rows > 0) {
        size_t done = 1;
        if (rows >= DOT_ROWS) {
            dots_strip(done = DOT_ROWS, columns, depth, a, b, c);
        } else if (rows >= 2) {
            dots_strip(done = 2, columns, depth, a, b, c);
        } else {
            dots_strip(1, columns, depth, a, b, c);
        }
        rows -= done;
        a.data += done * a.stride;
        c.data += done * c.stride;
    }
}

BLOCK combine_block(size_t vectors, size_t terms, const double *factor, const double *const *source,
                    size_t offset, double *out)
{
    dyh_vec sum[8];
    UNROLLED for (size_t v = 0; v < vectors; v++)
    {
        sum[v] = (dyh_vec){0};
    }
    for (size_t k = 0; k < terms; k++) {
        UNROLLED for (size_t v = 0; v < vectors; v++)
        {
            sum[v] += factor[k] * dyh_load(source[k] + offset + v * DYH_LANES);
        }
    }
    UNROLLED for (size_t v = 0; v < vectors; v++)
    {
        dyh_store(out + v * DYH_LANES, sum[v]);
    }
}

static void combine(size_t terms, const double *factor, const double *const *source, size_t length,
                    double *out)
{
    const size_t wide = (size_t)8 * DYH_LANES;
    size_t j = 0;
    for (; j + wide <= length; j += wide) {
        combine_block(8, terms, factor, source, j, out + j);
    }
    for (; j < length; j += 8) {
        combine_block(PER_EIGHT, terms, factor, source, j, out + j);
    }
}

const dyh_dense DYH_ISA_SYMBOL(dyh_dense_ops) = {product, tile, dots, accumulate, combine};
