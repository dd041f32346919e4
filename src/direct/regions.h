/* The part of a bin's (m, qT) plane that is open, in regions within which all is smooth. */
#ifndef DYH_DIRECT_REGIONS_H
#define DYH_DIRECT_REGIONS_H

#include "process/process.h"

/* A limit on qT as a function of m. */
typedef struct {
    enum {
        DYH_LIMIT_QT,    /* qT = value */
        DYH_LIMIT_RATIO, /* qT/m = value */
        DYH_LIMIT_MT,    /* mT = value */
        DYH_LIMIT_EDGE   /* the kinematic edge at the rapidity whose cosh is `value` */
    } kind;
    double value;
} dyh_limit;

double dyh_limit_qt(dyh_limit limit, double sqrt_s, double m);

typedef struct {
    double m[2];
    dyh_limit qt[2];
} dyh_plane_region;

typedef struct {
    dyh_plane_region *region; /* to be freed, also after a failure */
    int count;
} dyh_plane_regions;

/* `least_y` is the smallest |y| that is integrated. */
dyhel_status dyh_plane_regions_find(const dyh_process *process, const dyh_variation *variation,
                                    const dyh_bin *bin, double least_y, dyh_plane_regions *regions,
                                    dyhel_error *error);

#endif
