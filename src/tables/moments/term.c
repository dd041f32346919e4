#include "tables/moments/term.h"

const dyh_table_term *const dyh_table_terms[DYH_TABLE_TERMS] = {
    &dyh_vjet_term, &dyh_top_triangle_term, &dyh_top_pair_term, &dyh_asymptotic_term};

double dyh_term_factor(const dyh_table_term *term, dyh_term whole)
{
    if (whole == DYH_TERM_REMAINDER) {
        return term->part_of == DYH_TERM_VJET ? 1 : -1;
    }
    return whole == term->part_of ? 1 : 0;
}

int dyh_term_shells_saved(const dyh_table_term *term, size_t kernel)
{
    return term->size < 1 ? 0 : dyh_kernel_shells_saved(dyh_kernel_at(kernel));
}

/* A tile on the diagonal is its own mirror image, which the luminosity adds again. */
static void sum_tile(const dyh_dense *dense, const dyh_outer_products *parts, size_t count, int j,
                     int k, bool symmetric, double *tile)
{
    _Alignas(64) double own[DYH_MAX_OUTER_PARTS][DYH_TILE];
    const double *sources[DYH_MAX_OUTER_PARTS];
    double factors[DYH_MAX_OUTER_PARTS];
    for (size_t n = 0; n < count; n++) {
        const dyh_outer_products *part = &parts[n];
        dense->tile(part->depth, part->weight,
                    (dyh_dense_rows){part->left.data + j * DYH_TILE_SIDE, part->left.stride},
                    (dyh_dense_rows){part->right.data + k * DYH_TILE_SIDE, part->right.stride},
                    own[n]);
        sources[n] = own[n];
        factors[n] = symmetric && j == k ? part->factor / 2 : part->factor;
    }
    dense->combine(count, factors, sources, DYH_TILE, tile);
}

static void scatter(const double *tile, bool single, size_t stride, void *place)
{
    for (size_t entry = 0; single && entry < DYH_TILE; entry++) {
        ((float *)place)[entry * stride] = (float)tile[entry];
    }
    for (size_t entry = 0; !single && entry < DYH_TILE; entry++) {
        ((double *)place)[entry * stride] = tile[entry];
    }
}

void dyh_moments_store(const dyh_moment_request *request, size_t kernel,
                       const dyh_outer_products *parts, size_t count)
{
    const dyh_dense *dense = DYH_ISA_SELECT(request->isa, dyh_dense_ops);
    const bool symmetric = dyh_kernel_is_symmetric(dyh_kernel_at(kernel));
    const size_t step =
        DYH_TILE * request->stride * (request->single[kernel] ? sizeof(float) : sizeof(double));
    char *place = request->places[kernel];
    for (int shell = 0; shell < request->shells[kernel]; shell++) {
        for (int j = 0; j < dyh_tiles_in_shell(shell, symmetric); j++, place += step) {
            /* Each entry goes to another cache line, which can be fetched while the tile is made.
             */
            for (size_t line = 0; line < step; line += 64) {
                __builtin_prefetch(place + line, 1, 2);
            }
            _Alignas(64) double tile[DYH_TILE];
            sum_tile(dense, parts, count, j, shell - j, symmetric, tile);
            scatter(tile, request->single[kernel], request->stride, place);
        }
    }
}
