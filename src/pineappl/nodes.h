/* The nodes of a grid in x and in the scale, and the interpolation between them. */
#ifndef DYH_PINEAPPL_NODES_H
#define DYH_PINEAPPL_NODES_H

#include <stddef.h>

enum { DYH_X_STENCIL = 6, DYH_SCALE_STENCIL = 4 };

/* Evenly spaced in some function of x or of the scale. Node k is at start + k step. */
typedef struct {
    double start, step;
    size_t count;
} dyh_even_nodes;

/* A function is the sum over k < count of weight[k] times its value at node first + k. */
typedef struct {
    size_t first, count;
    double weight[DYH_X_STENCIL];
} dyh_node_stencil;

/* The nodes that PineAPPL grids usually have, from x = 1 down, with each step divided. They reach
 * below `log_x`. The one at x = 1 is left out, since the densities vanish there. */
dyh_even_nodes dyh_x_nodes_down_to(double log_x, size_t division);
double dyh_x_node(const dyh_even_nodes *nodes, size_t index);

/* For x f(x), at ln x < 0. */
dyh_node_stencil dyh_x_stencil(const dyh_even_nodes *nodes, double log_x);

/* From one scale to another, in GeV. They are the same for a fixed scale, which has one node. */
dyh_even_nodes dyh_scale_nodes(double low, double high, double spacing);
double dyh_scale_node(const dyh_even_nodes *nodes, size_t index);
dyh_node_stencil dyh_scale_stencil(const dyh_even_nodes *nodes, double scale);

/* Scales must be above this. */
#define DYH_LEAST_PINEAPPL_SCALE 0.4

#endif
