#include "tables/moments/convolved.h"

#include <stdlib.h>

enum { FUNCTIONS = DYH_FEWEST_SHELLS * DYH_CONVOLUTION_PLACES };

bool dyh_convolve_projection(const dyh_table_term *term, const dyh_basis *basis,
                             const dyh_gauss_rules *gauss, dyh_isa isa, dyh_arena *arena,
                             dyh_basis_projection *projection)
{
    const size_t samples = projection->samples;
    const size_t functions = projection->functions;
    const dyh_moment_request request = {.isa = isa,
                                        .hard = DYH_HARD_IS_M,
                                        .design = {.gauss = gauss, .basis = basis, .surplus = 1},
                                        .functions = functions};
    dyh_convolution_moments moments;
    dyh_arena_reset(arena);
    double *matrices = dyh_vector_alloc(2 * samples * FUNCTIONS, sizeof(double));
    if (matrices == NULL || !term->find_convolutions(&request, arena, moments)) {
        free(matrices);
        return false;
    }
    for (size_t row = 0; row < 2 * samples; row++) {
        const double *coefficients = projection->matrix + row % samples * functions;
        for (size_t k = 0; k < FUNCTIONS; k++) {
            const size_t part = k / DYH_CONVOLUTION_PLACES;
            const size_t end = functions - (DYH_FEWEST_SHELLS - 1 - part) * DYH_TILE_SIDE;
            double sum = 0;
            for (size_t j = part == 0 ? 0 : end - DYH_TILE_SIDE; j < end; j++) {
                sum += coefficients[j] * moments[row / samples][k % DYH_CONVOLUTION_PLACES][j];
            }
            matrices[row * FUNCTIONS + k] = sum;
        }
    }
    free(projection->matrix);
    projection->functions = FUNCTIONS;
    projection->matrix = matrices;
    projection->of_gluon = matrices + DYH_OF_GLUON * samples * FUNCTIONS;
    return true;
}
