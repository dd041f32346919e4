/* Adaptive integration over boxes of up to three dimensions.
 *
 * A box has a product of Gauss rules. Summed over the other sides, the integrand is a function
 * along one side, and its highest polynomial coefficients give the error of that side. In each
 * round, the sides with too large an error get more nodes or are divided.
 */
#ifndef DYH_DIRECT_CUBATURE_H
#define DYH_DIRECT_CUBATURE_H

#include "base/context.h"
#include "direct/rules.h"
#include "process/process.h"

enum { DYH_SIDES = 3 };

typedef struct {
    double low, high;
    int level;        /* of its rule; 0 if the box lacks this side */
    bool indivisible; /* it only ever gets more nodes */
    bool cautious;    /* its error gets a margin, since few others are added to it */
} dyh_box_side;

typedef struct {
    int region; /* for the integrand's use */
    dyh_box_side side[DYH_SIDES];

    /* The integrand fills these, which start at zero. The errors are those of its own values. */
    dyh_estimate estimate;
    double null[DYH_SIDES][DYH_NULL_RULES][DYHEL_HELICITIES];
    size_t work;
} dyh_box;

/* Starts as {0}, and `box` is to be freed. */
typedef struct {
    dyh_box *box;
    size_t count, capacity;
    bool out_of_memory;
} dyh_boxes;

/* A failure to grow is reported by dyh_cubature. */
void dyh_boxes_append(dyh_boxes *boxes, const dyh_box *box);

/* Appends `box` in equal pieces, none longer than `length` along the side. */
void dyh_boxes_append_pieces(dyh_boxes *boxes, dyh_box box, int side, double length);

/* Appends the region's boxes as they are in `model`, which may be NULL. False if it has none. */
bool dyh_boxes_append_like(dyh_boxes *boxes, const dyh_boxes *model, int region);

static inline double dyh_side_node(const dyh_box_side *side, const dyh_rule *rule, int k)
{
    return side->low + (side->high - side->low) * rule->node[k];
}

/* Enters in the null rules of a side the weighted sum of all values at its node k. */
void dyh_box_enter(dyh_box *box, const dyh_rules *rules, int side, int k,
                   const double sum[DYHEL_HELICITIES]);

typedef struct {
    const dyh_rules *rules;
    dyhel_status (*evaluate)(const void *data, const dyh_context *context, dyh_box *box,
                             dyhel_error *error);
    const void *data;
    bool threads_inside; /* `evaluate` uses the threads itself */
    size_t work_limit;   /* refinement ends once this much is spent */
} dyh_box_integrand;

typedef struct {
    dyh_estimate estimate;
    double inherited; /* the worst error that came from the integrand's own values */
    size_t work;
} dyh_integral;

/* Refines `boxes` until the tolerance is met or nothing more can be done. */
dyhel_status dyh_cubature(const dyh_context *context, const dyh_box_integrand *integrand,
                          dyh_boxes *boxes, dyh_tolerance tolerance, dyh_integral *integral,
                          dyhel_error *error);

#endif
