#include "tables/moments/basis.h"

#include <math.h>
#include <stdlib.h>

#include "base/arena.h"
#include "base/gauss.h"
#include "tables/coordinates.h"

static const double STANDARD_END = 13.5, STANDARD_KNEE = 0.7;

dyh_basis dyh_basis_make(double origin, double end, double knee)
{
    dyh_basis basis = {origin, end, knee, log1p((end - origin) / knee), 0};
    basis.anchor = dyh_basis_t(&basis, fmax(origin, 0));
    return basis;
}

dyh_basis dyh_standard_basis(void)
{
    return dyh_basis_make(-dyh_log_mt_over_m(DYH_TURNING_RATIO), STANDARD_END, STANDARD_KNEE);
}

bool dyh_bases_equal(const dyh_basis *first, const dyh_basis *second)
{
    return first->origin == second->origin && first->end == second->end &&
           first->knee == second->knee;
}

double dyh_basis_t(const dyh_basis *basis, double xi)
{
    return log1p((xi - basis->origin) / basis->knee) / basis->span;
}

double dyh_basis_xi(const dyh_basis *basis, double t)
{
    return basis->origin + basis->knee * expm1(t * basis->span);
}

double dyh_basis_slope(const dyh_basis *basis, double xi)
{
    return basis->span * (xi - basis->origin + basis->knee);
}

/* Sets values[point][j] = values[point][1] P_(j-1)(t). The points are the inner loop because the
 * recurrence of one point is a chain of dependent steps. */
static void continue_legendre(size_t n, const double *t, size_t count, double *values)
{
    for (size_t j = 2; j < count; j++) {
        const double degree = (double)(j - 1);
        const double rise = (2 * degree - 1) / degree;
        const double fall = (degree - 1) / degree;
        for (size_t k = 0; k < n; k++) {
            double *value = values + k * count + j;
            value[0] = rise * (2 * t[k] - 1) * value[-1] - fall * value[-2];
        }
    }
}

void dyh_basis_values(const dyh_basis *basis, size_t n, const double *t, const double *weight,
                      size_t count, double *values)
{
    for (size_t k = 0; k < n; k++) {
        values[k * count] = weight[k];
        values[k * count + 1] = weight[k] * (t[k] - basis->anchor);
    }
    continue_legendre(n, t, count, values);
}

/* Coefficient 0 is F(t0), from sample 0. The others are those of (F(t) - F(t0))/(t - t0) in the
 * Legendre polynomials, by Gauss's rule on the remaining samples. */
bool dyh_basis_projection_init(dyh_basis_projection *projection, double anchor, size_t samples,
                               size_t functions)
{
    *projection = (dyh_basis_projection){anchor,
                                         samples,
                                         functions,
                                         calloc(2 * samples, sizeof(double)),
                                         dyh_vector_alloc(samples * functions, sizeof(double)),
                                         NULL};
    if (projection->t == NULL || projection->matrix == NULL) {
        dyh_basis_projection_clear(projection);
        return false;
    }
    const size_t n = samples - 1;
    double *t = projection->t + 1;
    double *weight = t + n;
    double *first = projection->matrix;
    double *rows = first + functions;
    projection->t[0] = anchor;
    dyh_gauss_legendre((int)n, t, weight);
    for (size_t k = 0; k < n; k++) {
        rows[k * functions] = 0;
        rows[k * functions + 1] = weight[k] / (t[k] - anchor);
    }
    continue_legendre(n, t, functions, rows);
    first[0] = 1;
    for (size_t j = 1; j < functions; j++) {
        first[j] = 0;
        for (size_t k = 0; k < n; k++) {
            rows[k * functions + j] *= (double)(2 * j - 1);
            first[j] -= rows[k * functions + j];
        }
    }
    return true;
}

void dyh_basis_projection_clear(dyh_basis_projection *projection)
{
    free(projection->t);
    free(projection->matrix);
    *projection = (dyh_basis_projection){0};
}
