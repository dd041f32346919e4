/* Where the terms with Born kinematics are wanted, and the tables that hold them there. */
#ifndef DYH_COLLINEAR_BORN_GRID_H
#define DYH_COLLINEAR_BORN_GRID_H

#include "collinear/loops.h"

/* A point if the ends coincide. The ends of an interval may be infinite only if it has one node. */
typedef struct {
    double low, high;
} dyh_y_range;

typedef struct {
    double value;
    bool over_m; /* the value is qT/m */
    bool below;  /* the integral from 0 to there is wanted, in place of the derivative */
} dyh_qt_node;

/* All combinations of these. */
typedef struct {
    size_t masses, ranges, momenta;
    const double *m;
    const dyh_y_range *y;
    const dyh_qt_node *qt; /* for the cumulant: one, which is `below` */
    /* An interval of y has this many entries: the least-squares polynomial at its Gauss-Legendre
     * nodes, each times its weight, so that they add up to the integral. 0 counts as 1. */
    size_t range_nodes;
} dyh_born_grid;

enum { DYH_MOST_BORN_GRIDS = 3 /* at once */ };

static inline size_t dyh_born_range_nodes(const dyh_born_grid *grid)
{
    return grid->range_nodes > 0 ? grid->range_nodes : 1;
}

static inline size_t dyh_born_rapidities(const dyh_born_grid *grid)
{
    return grid->ranges * dyh_born_range_nodes(grid);
}

static inline double dyh_qt_node_at(const dyh_qt_node *node, double m)
{
    return node->over_m ? node->value * m : node->value;
}

/* Only sigma_UL and sigma_4 have Born kinematics. */
enum { DYH_BORN_UL, DYH_BORN_4, DYH_BORN_HELICITIES };

/* In the fixed frame, per unit of m and of whatever else is not integrated over, and in pb once
 * multiplied by the weights of total/born_weights.h. */
typedef struct {
    double sigma[DYH_FAMILIES][DYH_BORN_HELICITIES];
    double error[DYH_FAMILIES]; /* of sigma_UL; that of sigma_4 is DYH_BORN_A4 times as large */
    double size[DYH_FAMILIES];  /* |sigma_UL|, or a typical value where that passes through zero */
} dyh_born_value;

typedef struct {
    dyh_born_value *value; /* at [(mass * rapidities + rapidity) * momenta + momentum] */
    /* The axial singlet term is axial_factor[mass] times these, with weights of its own. They are
     * the resummed term itself, or the Born term under a cumulant. */
    dyh_born_value *axial;
    double *axial_factor;
} dyh_born_table;

/* An error is small enough below `relative` times the entry's size, plus `floor` times as much of
 * the largest size at its qT node. */
typedef struct {
    double relative, floor;
    double idle_above; /* a qT/m above which errors do not matter; 0 for none */
    size_t most_knots; /* in x, for a rough result whose cells may span several; 0 for all */
} dyh_born_tolerance;

/* Raises `largest` at each qT node to the largest size there, summed over the families. */
void dyh_born_raise_sizes(const dyh_born_grid *grid, const dyh_born_table *table, double *largest);

/* The error that is allowed to the sum over the families. */
static inline double dyh_born_allowance(dyh_born_tolerance tolerance, const dyh_born_value *value,
                                        double largest)
{
    return tolerance.relative * (value->size[0] + value->size[1] + tolerance.floor * largest);
}

/* A grid that owns its arrays. Start from all zeros. */
typedef struct {
    dyh_born_grid grid;
    void *memory;
} dyh_born_grid_copy;

dyhel_status dyh_born_grid_keep(dyh_born_grid_copy *copy, const dyh_born_grid *grid,
                                dyhel_error *error);
void dyh_born_grid_clear(dyh_born_grid_copy *copy);
bool dyh_born_grids_equal(const dyh_born_grid *first, const dyh_born_grid *second);

#endif
