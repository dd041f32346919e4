#include "tables/moments/term.h"

const dyh_table_term *const dyh_table_terms[DYH_TABLE_TERMS] = {&dyh_vjet_term, &dyh_top_term,
                                                                &dyh_asymptotic_term};

double dyh_term_factor(const dyh_table_term *term, dyh_term whole)
{
    if (whole == DYH_TERM_REMAINDER) {
        return term->part_of == DYH_TERM_VJET ? 1 : -1;
    }
    return whole == term->part_of ? 1 : 0;
}

static void sum_tile(const dyh_dense *dense, const dyh_outer_products *parts, size_t count, int j,
                     int k, double *tile)
{
    for (size_t entry = 0; entry < DYH_TILE; entry++) {
        tile[entry] = 0;
    }
    for (const dyh_outer_products *part = parts; part < parts + count; part++) {
        double own[DYH_TILE];
        dense->tile(part->depth, part->weight,
                    (dyh_dense_rows){part->left.data + j * DYH_TILE_SIDE, part->left.stride},
                    (dyh_dense_rows){part->right.data + k * DYH_TILE_SIDE, part->right.stride},
                    own);
        for (size_t entry = 0; entry < DYH_TILE; entry++) {
            tile[entry] += part->factor * own[entry];
        }
    }
}

void dyh_moments_store(const dyh_moment_request *request, size_t kernel,
                       const dyh_outer_products *parts, size_t count)
{
    const dyh_dense *dense = DYH_ISA_SELECT(request->isa, dyh_dense_ops);
    const bool symmetric = dyh_kernel_is_symmetric(dyh_kernel_at(kernel));
    size_t place = 0;
    for (int shell = 0; shell < request->shells[kernel]; shell++) {
        for (int j = 0; j < dyh_tiles_in_shell(shell, symmetric); j++) {
            double tile[DYH_TILE];
            sum_tile(dense, parts, count, j, shell - j, tile);
            /* A tile on the diagonal is its own mirror image, which the luminosity adds again. */
            const double share = symmetric && 2 * j == shell ? 0.5 : 1;
            for (size_t entry = 0; entry < DYH_TILE; entry++, place += request->stride) {
                if (request->single) {
                    ((float *)request->places[kernel])[place] = (float)(share * tile[entry]);
                } else {
                    ((double *)request->places[kernel])[place] = share * tile[entry];
                }
            }
        }
    }
}
