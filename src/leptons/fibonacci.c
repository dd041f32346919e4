#include "leptons/fibonacci.h"

#include <math.h>

/* The ramps thin out the points between them, so they are no longer than the lattice needs. */
static const double RAMP_IN_SPACINGS = 6;

/* The next of a fixed sequence of numbers in [0, 1): Steele, Lea and Flood's SplitMix. */
static double next_shift(uint64_t *state)
{
    uint64_t bits = *state += 0x9e3779b97f4a7c15U;
    bits = (bits ^ (bits >> 30U)) * 0xbf58476d1ce4e5b9U;
    bits = (bits ^ (bits >> 27U)) * 0x94d049bb133111ebU;
    return (double)((bits ^ (bits >> 31U)) >> 11U) * 0x1p-53;
}

/* Makes the integrand periodic: the slope of this map of [0, 1) onto itself rises smoothly from
 * zero over the first `ramp` of it, and falls likewise at the end. */
static double flatten(double x, double ramp, double *slope)
{
    const double from_end = x < 0.5 ? x : 1 - x;
    const double u = from_end < ramp ? from_end / ramp : 1;
    const double covered =
        from_end < ramp ? ramp * u * u * u * u * (2.5 + u * (u - 3)) : from_end - ramp / 2;
    *slope *= u * u * u * (10 + u * (6 * u - 15)) / (1 - ramp);
    return x < 0.5 ? covered / (1 - ramp) : 1 - covered / (1 - ramp);
}

dyh_fibonacci_lattice dyh_fibonacci_start(int level, uint64_t *seed)
{
    dyh_fibonacci_lattice lattice = {.points = 1, .step = 1};
    for (int k = 2; k < level; k++) {
        lattice.points += lattice.step;
        lattice.step = lattice.points - lattice.step;
    }
    for (int k = 0; k < 2; k++) {
        lattice.shifts[k] = next_shift(seed);
    }
    lattice.ramp = fmin(RAMP_IN_SPACINGS / sqrt((double)lattice.points), 0.5);
    return lattice;
}

bool dyh_fibonacci_next(dyh_fibonacci_lattice *lattice, dyh_lattice_point *point)
{
    if (lattice->index == lattice->points) {
        return false;
    }
    const double spacing = 1 / (double)lattice->points;
    const double along = ((double)lattice->index++ + lattice->shifts[0]) * spacing;
    const double across = (double)lattice->across * spacing + lattice->shifts[1];
    point->weight = spacing;
    point->u = flatten(along, lattice->ramp, &point->weight);
    point->v = flatten(across < 1 ? across : across - 1, lattice->ramp, &point->weight);
    lattice->across += lattice->step;
    lattice->across -= lattice->across < lattice->points ? 0 : lattice->points;
    return true;
}
