#include "base/partition.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/sort.h"

static bool reserve(dyh_partition *partition, size_t parts)
{
    if (!partition->failed && (partition->edges == NULL || parts > partition->room)) {
        double *edges = realloc(partition->edges, (2 * parts + 1) * sizeof *edges);
        if (edges == NULL) {
            dyh_partition_clear(partition);
            partition->failed = true;
            return false;
        }
        partition->edges = edges;
        partition->room = 2 * parts;
    }
    return !partition->failed;
}

void dyh_partition_start(dyh_partition *partition, double low, double high)
{
    if (reserve(partition, 1)) {
        partition->edges[0] = low;
        partition->edges[1] = high;
        partition->parts = 1;
    }
}

void dyh_partition_copy(dyh_partition *copy, const dyh_partition *partition)
{
    if (partition->edges == NULL) {
        dyh_partition_clear(copy);
        copy->failed = partition->failed;
    } else if (reserve(copy, partition->parts)) {
        memcpy(copy->edges, partition->edges, (partition->parts + 1) * sizeof *copy->edges);
        copy->parts = partition->parts;
    }
}

void dyh_partition_clear(dyh_partition *partition)
{
    free(partition->edges);
    *partition = (dyh_partition){0};
}

dyhel_status dyh_partition_status(const dyh_partition *partition, dyhel_error *error)
{
    return partition->failed ? DYH_NO_MEMORY(error) : DYHEL_OK;
}

size_t dyh_partition_find(const dyh_partition *partition, double x)
{
    return dyh_find_interval(partition->edges, partition->parts + 1, x);
}

/* Leaves room for `count` edges within the part. */
static double *open_part(dyh_partition *partition, size_t part, size_t count)
{
    if (!reserve(partition, partition->parts + count)) {
        return NULL;
    }
    double *gap = partition->edges + part + 1;
    memmove(gap + count, gap, (partition->parts - part) * sizeof *gap);
    partition->parts += count;
    return gap;
}

void dyh_partition_cut(dyh_partition *partition, double x, double margin)
{
    const size_t part = dyh_partition_find(partition, x);
    if (partition->parts > 0 && x > partition->edges[part] + margin &&
        x < partition->edges[part + 1] - margin) {
        double *gap = open_part(partition, part, 1);
        if (gap != NULL) {
            *gap = x;
        }
    }
}

void dyh_partition_divide(dyh_partition *partition, size_t part, size_t pieces)
{
    if (part >= partition->parts || pieces < 2) {
        return;
    }
    const double step = dyh_partition_width(partition, part) / (double)pieces;
    double *gap = open_part(partition, part, pieces - 1);
    for (size_t k = 1; gap != NULL && k < pieces; k++) {
        gap[k - 1] = partition->edges[part] + (double)k * step;
    }
}

void dyh_partition_limit(dyh_partition *partition, double width)
{
    for (size_t part = partition->parts; part-- > 0 && !partition->failed;) {
        dyh_partition_divide(partition, part,
                             (size_t)ceil(dyh_partition_width(partition, part) / width));
    }
}

bool dyh_partition_halve(dyh_partition *partition, const bool *marked)
{
    bool any = false;
    for (size_t part = partition->parts; part-- > 0;) {
        if (marked[part]) {
            dyh_partition_divide(partition, part, 2);
            any = true;
        }
    }
    return any;
}
