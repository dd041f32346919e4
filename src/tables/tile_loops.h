/* The loops of tables/tiles.h. The file that includes this defines the types `number` and `vector`,
 * and load_moments. */
#ifndef DYH_TABLES_TILE_LOOPS_H
#define DYH_TABLES_TILE_LOOPS_H

#define UNROLLED _Pragma("GCC unroll 16")

/* Each loop keeps a block of sums in registers: AVX-512 has 32 of them, the others 16. */
enum {
    WIDE = DYH_LANES == 8,
    SINGLE = sizeof(number) == sizeof(float),
    LANES = sizeof(vector) / sizeof(number),
    SIDE_LANES = LANES < (int)DYH_TILE_SIDE ? LANES : (int)DYH_TILE_SIDE,
    PER_SIDE = DYH_TILE_SIDE / SIDE_LANES,
    SIDES_AT_ONCE = DYH_TILE_SIDE / PER_SIDE,
    BLOCK_COLUMNS = SINGLE ? 16 : 8,
    BLOCK_VECTORS = BLOCK_COLUMNS / LANES,
    BLOCK_ROWS = 12 / BLOCK_VECTORS,
    /* With one vector for each row, a single chain of sums would wait on itself. */
    CHAINS = WIDE && SINGLE ? 2 : 1
};

/* All or part of one side of a tile. */
typedef number side __attribute__((vector_size(SIDE_LANES * sizeof(number))));

static void narrow(size_t count, double factor, const double *restrict from, void *restrict to)
{
#pragma omp simd
    for (size_t k = 0; k < count; k++) {
        ((number *)to)[k] = (number)(factor * from[k]);
    }
}

static void widen(size_t count, const void *restrict from, double *restrict to)
{
    for (size_t k = 0; k < count; k += DYH_LANES) {
        dyh_store(to + k, SINGLE ? dyh_load_floats((const float *)from + k)
                                 : dyh_load((const double *)from + k));
    }
}

/* ---- Luminosities ---------------------------------------------------------------------------- */

DYH_INLINE void multiply_tile(const dyh_beam_factors *factors, const number *left,
                              const number *right, number *tile)
{
    for (size_t first = 0; first < DYH_TILE_SIDE; first += SIDES_AT_ONCE) {
        side sum[SIDES_AT_ONCE][PER_SIDE] = {{{0}}};
        for (size_t d = 0; d < factors->depth; d++) {
            UNROLLED for (size_t v = 0; v < PER_SIDE; v++)
            {
                side part;
                memcpy(&part, left + d * factors->functions + v * SIDE_LANES, sizeof part);
                part *= (number)factors->weight[d];
                UNROLLED for (size_t k = 0; k < SIDES_AT_ONCE; k++)
                {
                    sum[k][v] += right[d * factors->functions + first + k] * part;
                }
            }
        }
        UNROLLED for (size_t k = 0; k < (size_t)SIDES_AT_ONCE * PER_SIDE; k++)
        {
            memcpy(tile + first * DYH_TILE_SIDE + k * SIDE_LANES, &sum[k / PER_SIDE][k % PER_SIDE],
                   sizeof(side));
        }
    }
}

DYH_INLINE void sum_products(const dyh_luminosity *luminosity, const number *products, number *tile)
{
    enum { VECTORS = DYH_TILE / LANES < 8 ? DYH_TILE / LANES : 8 };
    for (size_t first = 0; first < DYH_TILE; first += (size_t)VECTORS * LANES) {
        vector sum[VECTORS] = {{0}};
        for (size_t k = 0; k < luminosity->terms; k++) {
            const number *product = products + luminosity->product[k] * DYH_TILE + first;
            UNROLLED for (size_t v = 0; v < VECTORS; v++)
            {
                vector part;
                memcpy(&part, product + v * LANES, sizeof part);
                sum[v] += (number)luminosity->factor[k] * part;
            }
        }
        UNROLLED for (size_t v = 0; v < VECTORS; v++)
        {
            memcpy(tile + first + v * LANES, &sum[v], sizeof(vector));
        }
    }
}

/* It goes tile by tile, so that the products stay in the first cache. */
static void multiply(const dyh_flavour_sums *flavours, const dyh_beam_factors *factors,
                     const dyh_tile_rows *luminosities, size_t row, void *scratch)
{
    const size_t per_density = factors->depth * factors->functions;
    number *products = scratch;
    for (int shell = 0; shell < factors->shells[0]; shell++) {
        for (int j = 0; j < dyh_tiles_in_shell(shell, false); j++) {
            const bool if_symmetric = j < dyh_tiles_in_shell(shell, true);
            for (size_t k = 0; k < flavours->product_count; k++) {
                const dyh_density_product *own = &flavours->products[k];
                if (shell < factors->shells[own->shells_saved[0]] ||
                    (if_symmetric && shell < factors->shells[own->shells_saved[1]])) {
                    const number *left = factors->beam[own->left_beam];
                    const number *right = factors->beam[1 - own->left_beam];
                    multiply_tile(factors, left + own->left * per_density + j * DYH_TILE_SIDE,
                                  right + own->right * per_density + (shell - j) * DYH_TILE_SIDE,
                                  products + k * DYH_TILE);
                }
            }
            for (size_t k = 0; k < flavours->luminosity_count; k++) {
                const dyh_luminosity *own = &flavours->luminosities[k];
                if (shell < factors->shells[own->shells_saved] &&
                    (if_symmetric || !own->symmetric)) {
                    const size_t tile = dyh_shells_tiles(shell, own->symmetric) + (size_t)j;
                    sum_products(own, products,
                                 (number *)luminosities[k].data +
                                     (tile * luminosities[k].rows + row) * DYH_TILE);
                }
            }
        }
    }
}

/* ---- Contraction ----------------------------------------------------------------------------- */

/* Moments come from far memory, and the processor's own prefetching stops at each page. The
 * address may lie before the array, hence the integers. */
DYH_INLINE void prefetch_moments(dyh_packed_moments from, size_t place)
{
    const uintptr_t ahead = 3072;
    const size_t size = from.single ? sizeof(float) : sizeof(double);
    const uintptr_t address = (uintptr_t)from.data + place * size - ahead;
    __builtin_prefetch((const void *)address);
    if (from.columns * size > 64) {
        __builtin_prefetch((const void *)(address + 64));
    }
}

typedef struct {
    dyh_tile_rows luminosity;
    size_t first, end;
    double *sums;
} block;

/* The last entries are the smallest, and come first for the sake of rounding. */
DYH_INLINE void contract_block(const block *work, size_t rows, size_t vectors,
                               dyh_packed_moments moments, size_t column)
{
    vector sum[CHAINS][BLOCK_ROWS][4];
    UNROLLED for (size_t i = 0; i < rows; i++)
    {
        UNROLLED for (size_t v = 0; v < CHAINS * vectors; v++)
        {
            sum[v % CHAINS][i][v / CHAINS] = (vector){0};
        }
    }
    for (size_t tile = work->end; tile-- > work->first;) {
        const number *left =
            (const number *)work->luminosity.data + tile * work->luminosity.rows * DYH_TILE;
        for (size_t entry = DYH_TILE; entry > 0; entry -= CHAINS) {
            UNROLLED for (size_t chain = 0; chain < CHAINS; chain++)
            {
                const size_t place = (tile * DYH_TILE + entry - 1 - chain) * moments.columns;
                vector part[4];
                prefetch_moments(moments, place);
                UNROLLED for (size_t v = 0; v < vectors; v++)
                {
                    part[v] = load_moments(moments, place + column + v * LANES);
                }
                UNROLLED for (size_t i = 0; i < rows; i++)
                {
                    UNROLLED for (size_t v = 0; v < vectors; v++)
                    {
                        sum[chain][i][v] += left[i * DYH_TILE + entry - 1 - chain] * part[v];
                    }
                }
            }
        }
    }
    UNROLLED for (size_t i = 0; i < rows; i++)
    {
        UNROLLED for (size_t v = 0; v < vectors; v++)
        {
            const vector total = CHAINS > 1 ? sum[0][i][v] + sum[CHAINS - 1][i][v] : sum[0][i][v];
            widen(LANES, &total, work->sums + i * moments.columns + column + v * LANES);
        }
    }
}

/* The sizes are constants in each branch. */
DYH_INLINE void contract_columns(const block *work, size_t rows, dyh_packed_moments moments)
{
    if (SINGLE || (WIDE && moments.columns == 16)) {
        contract_block(work, rows, 16 / LANES,
                       (dyh_packed_moments){moments.data, 16, moments.single}, 0);
        return;
    }
    for (size_t column = 0; column < moments.columns; column += BLOCK_COLUMNS) {
        contract_block(work, rows, BLOCK_VECTORS, moments, column);
    }
}

DYH_INLINE void contract_rows(const block *work, size_t rows, dyh_packed_moments moments)
{
    if (SINGLE || moments.single) {
        contract_columns(work, rows, (dyh_packed_moments){moments.data, moments.columns, true});
    } else {
        contract_columns(work, rows, (dyh_packed_moments){moments.data, moments.columns, false});
    }
}

/* A small block is slow, so the rows are shared evenly between the fewest blocks. */
static void contract(dyh_tile_rows luminosity, size_t rows, size_t first, size_t end,
                     dyh_packed_moments moments, double *sums)
{
    block work = {luminosity, first, end, sums};
    while (rows > 0) {
        const size_t blocks = (rows + BLOCK_ROWS - 1) / BLOCK_ROWS;
        const size_t done = (rows + blocks - 1) / blocks;
        UNROLLED for (size_t size = BLOCK_ROWS; size > 0; size--)
        {
            if (size == done) {
                contract_rows(&work, size, moments);
            }
        }
        rows -= done;
        work.luminosity.data = (number *)work.luminosity.data + done * DYH_TILE;
        work.sums += done * moments.columns;
    }
}

#endif
