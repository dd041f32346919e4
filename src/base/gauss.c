#include "base/gauss.h"

#include <math.h>

#include "base/constants.h"

/* P_n(x), with its derivative in `slope`. */
static double legendre(int n, double x, double *slope)
{
    double previous = 1;
    double value = x;
    for (int k = 2; k <= n; k++) {
        const double next = ((2 * k - 1) * x * value - (k - 1) * previous) / k;
        previous = value;
        value = next;
    }
    *slope = n * (x * value - previous) / ((x - 1) * (x + 1));
    return value;
}

void dyh_gauss_legendre(int n, double *node, double *weight)
{
    for (int k = 0; k < (n + 1) / 2; k++) {
        /* Tricomi's estimate of the root, then Newton's method. */
        double x = (1 - (n - 1) / (8.0 * n * n * n)) * cos(DYH_PI * (k + 0.75) / (n + 0.5));
        double slope = 1;
        double step = 1;
        for (int round = 0; round < 8 && fabs(step) > 1e-15; round++) {
            step = legendre(n, x, &slope) / slope;
            x -= step;
        }
        node[k] = (1 - x) / 2;
        node[n - 1 - k] = (1 + x) / 2;
        weight[k] = weight[n - 1 - k] = 1 / ((1 - x) * (1 + x) * slope * slope);
    }
}
