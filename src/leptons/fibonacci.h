/* Shifted Fibonacci lattices on the unit square. No two points share a coordinate, so the error
 * falls as the power 1.5 to 2 of their number wherever the kinks of an integrand lie. */
#ifndef DYH_LEPTONS_FIBONACCI_H
#define DYH_LEPTONS_FIBONACCI_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
    size_t points, step, index, across;
    double shifts[2], ramp;
} dyh_fibonacci_lattice;

typedef struct {
    double u, v, weight;
} dyh_lattice_point;

/* Its points number the Fibonacci number of index `level`. The shift comes from the seed, which
 * moves on. */
dyh_fibonacci_lattice dyh_fibonacci_start(int level, uint64_t *seed);

/* Returns false once there is no point left. */
bool dyh_fibonacci_next(dyh_fibonacci_lattice *lattice, dyh_lattice_point *point);

#endif
