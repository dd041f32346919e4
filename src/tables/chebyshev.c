#include "tables/chebyshev.h"

#include "base/constants.h"

dyh_chebyshev dyh_chebyshev_make(size_t count)
{
    dyh_chebyshev nodes = {.count = count};
    for (size_t k = 0; k < count; k++) {
        const double angle = DYH_PI * ((double)k + 0.5) / (double)count;
        nodes.node[k] = -cos(angle);
        nodes.normal[k] =
            ((count - k) % 2 == 1 ? 1 : -1) * ldexp(sin(angle), (int)count - 1) / (double)count;
        nodes.mean[k] = 1 / (double)count;
        for (size_t even = 2; even < count; even += 2) {
            nodes.mean[k] -= 2 * cos((double)even * angle) / (double)((even * even - 1) * count);
        }
        for (size_t back = 0; back < DYH_TAIL && back < count; back++) {
            nodes.tail[back][k] = 2 * cos((double)(count - 1 - back) * angle) / (double)count;
        }
    }
    return nodes;
}

double dyh_chebyshev_node(const dyh_chebyshev *nodes, dyh_range range, size_t k)
{
    return range.low + dyh_range_width(range) * (1 + nodes->node[k]) / 2;
}

/* Each Lagrange polynomial is a product from the left times one from the right. */
void dyh_chebyshev_weights(const dyh_chebyshev *nodes, dyh_range range, double x, double *in_value,
                           double *in_error)
{
    const double unit = (2 * x - (range.low + range.high)) / dyh_range_width(range);
    const size_t count = nodes->count;
    double from_right[DYH_MAX_CHEBYSHEV];
    double left = 1;
    double right = 1;
    for (size_t k = 0; k < count; k++) {
        in_value[k] = left * nodes->normal[k];
        from_right[k] = right;
        left *= unit - nodes->node[k];
        right *= unit - nodes->node[count - 1 - k];
    }
    double squares = 0;
    for (size_t k = 0; k < count; k++) {
        in_value[k] *= from_right[count - 1 - k];
        squares += in_value[k] * in_value[k];
    }
    const double scale = 1 / squares;
    for (size_t k = 0; k < count; k++) {
        in_error[k] = in_value[k] * in_value[k] * scale;
    }
}
