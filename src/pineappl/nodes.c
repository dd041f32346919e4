#include "pineappl/nodes.h"

#include <math.h>

/* PineAPPL's default: 50 nodes from 2e-7 to 1, even in this function of x. */
static const double USUAL_LEAST_X = 2e-7, LINEAR_PART = 5;
enum { USUAL_X_NODES = 50 };

/* Scales are even in ln ln(mu^2/Lambda^2), in which densities and alpha_s change by about e^3 a
 * unit. With this step a cubic is good to 2e-5. */
static const double LAMBDA = 0.25, SCALE_STEP = 0.06;

static dyh_node_stencil lagrange(const dyh_even_nodes *nodes, size_t width, double position)
{
    const double place = nodes->count > 1 ? (position - nodes->start) / nodes->step : 0;
    dyh_node_stencil stencil = {.count = width < nodes->count ? width : nodes->count};
    stencil.first = (size_t)fmax(0, fmin(floor(place) + 1 - (double)stencil.count / 2,
                                         (double)(nodes->count - stencil.count)));
    for (size_t k = 0; k < stencil.count; k++) {
        stencil.weight[k] = 1;
        for (size_t j = 0; j < stencil.count; j++) {
            stencil.weight[k] *=
                j == k ? 1 : (place - (double)(stencil.first + j)) / ((double)k - (double)j);
        }
    }
    return stencil;
}

static double x_position(double log_x)
{
    return -log_x - LINEAR_PART * expm1(log_x);
}

dyh_even_nodes dyh_x_nodes_down_to(double log_x, size_t division)
{
    const double usual = x_position(log(USUAL_LEAST_X)) / (USUAL_X_NODES - 1);
    const double count = ceil(x_position(log_x) / usual) + DYH_X_STENCIL / 2.0 - 1;
    const double step = usual / (double)division;
    return (dyh_even_nodes){step, step, division * (size_t)fmax(count, DYH_X_STENCIL)};
}

/* By Newton's method, which from this side comes down without overshooting. */
double dyh_x_node(const dyh_even_nodes *nodes, size_t index)
{
    enum { STEPS = 40 };
    const double position = nodes->start + (double)index * nodes->step;
    double log_x = 0;
    for (int k = 0; k < STEPS; k++) {
        log_x += (x_position(log_x) - position) / (1 + LINEAR_PART * exp(log_x));
    }
    return exp(log_x);
}

/* The zero at x = 1 takes part as one more node. */
dyh_node_stencil dyh_x_stencil(const dyh_even_nodes *nodes, double log_x)
{
    const dyh_even_nodes with_end = {0, nodes->step, nodes->count + 1};
    dyh_node_stencil stencil = lagrange(&with_end, DYH_X_STENCIL, x_position(log_x));
    if (stencil.first > 0) {
        stencil.first--;
        return stencil;
    }
    stencil.count--;
    for (size_t k = 0; k < stencil.count; k++) {
        stencil.weight[k] = stencil.weight[k + 1];
    }
    return stencil;
}

static double scale_position(double scale)
{
    return log(2 * log(scale / LAMBDA));
}

dyh_even_nodes dyh_scale_nodes(double low, double high, double spacing)
{
    const double start = scale_position(low);
    const double range = scale_position(high) - start;
    if (!(range > 0)) {
        return (dyh_even_nodes){start, 0, 1};
    }
    const double steps = fmax(ceil(range / (spacing * SCALE_STEP)), DYH_SCALE_STENCIL - 1);
    return (dyh_even_nodes){start, range / steps, (size_t)steps + 1};
}

double dyh_scale_node(const dyh_even_nodes *nodes, size_t index)
{
    return LAMBDA * exp(exp(nodes->start + (double)index * nodes->step) / 2);
}

dyh_node_stencil dyh_scale_stencil(const dyh_even_nodes *nodes, double scale)
{
    return lagrange(nodes, DYH_SCALE_STENCIL, scale_position(scale));
}
