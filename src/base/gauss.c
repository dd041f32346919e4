#include "base/gauss.h"

#include <math.h>

#include "base/constants.h"

enum { BATCH = 16 };

/* One step of Newton's method on a batch of roots of P_n, which also gives P_n' at the old values.
 * The roots go together because each one's recurrence is a chain of dependent steps. Returns the
 * largest change. */
static double newton_step(int n, double x[BATCH], double slope[BATCH])
{
    double previous[BATCH];
    double value[BATCH];
    for (int k = 0; k < BATCH; k++) {
        previous[k] = 1;
        value[k] = x[k];
    }
    for (int degree = 2; degree <= n; degree++) {
        const double ratio = (degree - 1.0) / degree;
        for (int k = 0; k < BATCH; k++) {
            const double raised = x[k] * value[k];
            const double next = raised + ratio * (raised - previous[k]);
            previous[k] = value[k];
            value[k] = next;
        }
    }
    double largest = 0;
    for (int k = 0; k < BATCH; k++) {
        slope[k] = n * (x[k] * value[k] - previous[k]) / ((x[k] - 1) * (x[k] + 1));
        x[k] -= value[k] / slope[k];
        largest = fmax(largest, fabs(value[k] / slope[k]));
    }
    return largest;
}

void dyh_gauss_legendre(int n, double *node, double *weight)
{
    const int half = (n + 1) / 2;
    for (int first = 0; first < half; first += BATCH) {
        double x[BATCH];
        double slope[BATCH];
        for (int k = 0; k < BATCH; k++) {
            /* Tricomi's estimate. Spare places repeat the last root. */
            const int root = first + k < half ? first + k : half - 1;
            x[k] = (1 - (n - 1) / (8.0 * n * n * n)) * cos(DYH_PI * (root + 0.75) / (n + 0.5));
        }
        double change = 1;
        for (int round = 0; round < 8 && change > 1e-15; round++) {
            change = newton_step(n, x, slope);
        }
        for (int k = 0; k < BATCH && first + k < half; k++) {
            const int mirror = n - 1 - first - k;
            node[first + k] = (1 - x[k]) / 2;
            node[mirror] = (1 + x[k]) / 2;
            weight[first + k] = weight[mirror] =
                1 / ((1 - x[k]) * (1 + x[k]) * slope[k] * slope[k]);
        }
    }
}
