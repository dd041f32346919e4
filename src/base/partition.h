/* An interval that is divided into parts, and further on demand. */
#ifndef DYH_BASE_PARTITION_H
#define DYH_BASE_PARTITION_H

#include <stdbool.h>
#include <stddef.h>

#include "dyhel.h"

/* Start from all zeros. After a lack of memory the functions below do nothing, and
 * dyh_partition_status tells. */
typedef struct {
    double *edges; /* parts + 1, ascending */
    size_t parts, room;
    bool failed;
} dyh_partition;

/* One part, from `low` to `high`. */
void dyh_partition_start(dyh_partition *partition, double low, double high);
void dyh_partition_copy(dyh_partition *copy, const dyh_partition *partition);
void dyh_partition_clear(dyh_partition *partition);
dyhel_status dyh_partition_status(const dyh_partition *partition, dyhel_error *error);

/* The part that holds x, or else the nearest. */
size_t dyh_partition_find(const dyh_partition *partition, double x);

/* Adds an edge, unless it is outside or within `margin` of another. */
void dyh_partition_cut(dyh_partition *partition, double x, double margin);

/* Cuts one part into equal pieces. The parts before it keep their places. */
void dyh_partition_divide(dyh_partition *partition, size_t part, size_t pieces);

/* Divides each part that is wider than this. */
void dyh_partition_limit(dyh_partition *partition, double width);

/* Halves the marked parts, and tells whether there were any. */
bool dyh_partition_halve(dyh_partition *partition, const bool *marked);

static inline double dyh_partition_width(const dyh_partition *partition, size_t part)
{
    return partition->edges[part + 1] - partition->edges[part];
}

/* The point at the fraction t of a part. */
static inline double dyh_partition_at(const dyh_partition *partition, size_t part, double t)
{
    return partition->edges[part] + t * dyh_partition_width(partition, part);
}

#endif
