#include "fast/basis.h"

#include <math.h>

#include "base/gauss.h"

dyh_basis dyh_basis_make(double origin, double end)
{
    /* The knee shares the resolution between the steep fall towards x = 1, which forward
     * rapidities meet at small xi, and the long way there from small x. */
    const double stretch = 14;
    return (dyh_basis){origin, end, (end - origin) / stretch, log1p(stretch)};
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

void dyh_basis_values(size_t n, const double *t, const double *weight, size_t count, double *values)
{
    for (size_t k = 0; k < n; k++) {
        values[k * count] = weight[k];
        values[k * count + 1] = weight[k] * t[k];
    }
    continue_legendre(n, t, count, values);
}

void dyh_basis_projection(const dyh_basis *basis, size_t samples, size_t count, double *work,
                          double *xi, double *matrix)
{
    /* Coefficient 0 is F(0), from sample 0. The others are those of (F(t) - F(0))/t in the
     * Legendre polynomials, by Gauss's rule on the remaining samples. */
    const size_t n = samples - 1;
    double *t = work;
    double *weight = work + n;
    double *rows = matrix + count;
    dyh_gauss_legendre((int)n, t, weight);
    xi[0] = basis->origin;
    for (size_t k = 0; k < n; k++) {
        xi[k + 1] = dyh_basis_xi(basis, t[k]);
        rows[k * count] = 0;
        rows[k * count + 1] = weight[k] / t[k];
    }
    continue_legendre(n, t, count, rows);
    matrix[0] = 1;
    for (size_t j = 1; j < count; j++) {
        matrix[j] = 0;
        for (size_t k = 0; k < n; k++) {
            rows[k * count + j] *= (double)(2 * j - 1);
            matrix[j] -= rows[k * count + j];
        }
    }
}
