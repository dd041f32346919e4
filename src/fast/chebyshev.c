#include "fast/chebyshev.h"

#include "base/constants.h"

dyh_chebyshev dyh_chebyshev_make(size_t count)
{
    dyh_chebyshev nodes = {.count = count};
    for (size_t k = 0; k < count; k++) {
        const double angle = DYH_PI * ((double)k + 0.5) / (double)count;
        nodes.node[k] = -cos(angle);
        nodes.normal[k] =
            ((count - k) % 2 == 1 ? 1 : -1) * ldexp(sin(angle), (int)count - 1) / (double)count;
        for (size_t back = 0; back < DYH_TAIL; back++) {
            nodes.tail[back][k] = 2 * cos((double)(count - 1 - back) * angle) / (double)count;
        }
    }
    return nodes;
}

double dyh_chebyshev_node(const dyh_chebyshev *nodes, dyh_range range, size_t k)
{
    return range.low + (range.high - range.low) * (1 + nodes->node[k]) / 2;
}

/* It is judged by the last coefficients. Three of them, since the ripple of a
 * grid's interpolation makes them fall slowly and irregularly. */
double dyh_chebyshev_error(const dyh_chebyshev *nodes, const double *values, size_t step)
{
    double last = 0;
    double second = 0;
    double third = 0;
    for (size_t k = 0; k < nodes->count; k++) {
        last += nodes->tail[0][k] * values[k * step];
        second += nodes->tail[1][k] * values[k * step];
        third += nodes->tail[2][k] * values[k * step];
    }
    return fabs(last) + 0.6 * fabs(second) + 0.2 * fabs(third);
}
