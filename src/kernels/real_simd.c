/* Runs the real-emission programs in double precision, and again in double-double for the points
 * at which their terms cancel too far. */
#include <float.h>

#include "kernels/double_double.h"
#include "kernels/program_vector.h"
#include "kernels/real_programs.h"

/* An empirical bound on the rounding error, in units of DBL_EPSILON times the size of the terms,
 * which tests/test_real_rounding.c holds against quadruple precision. It grows for a very heavy
 * recoil: at t = u the logarithms Lt and Lu then lose digits that the terms do not show. */
static dyh_vec error_per_term(dyh_vec s2)
{
    return 32 + 2e-3 * dyh_sqrt(s2);
}

/* At low qT, sigma_2 is only r^2 of sigma_UL. Whatever is asked for, errors above this many times
 * r^2 are not accepted from double precision, which keeps five digits of its integral. */
static const double error_of_sigma_2 = 2e-3;

static void atoms(const dyh_vec *restrict in, dyh_vec *restrict out)
{
#include "kernels/generated/real_atoms.inc"
}

static void paired(const dyh_vec *restrict in, dyh_vec *restrict out)
{
#include "kernels/generated/real_paired.inc"
}

static void symmetric(const dyh_vec *restrict in, dyh_vec *restrict out)
{
#include "kernels/generated/real_symmetric.inc"
}

static void run_double(double r, dyh_vec u1, dyh_vec s2, dyh_vec outputs[DYH_REAL_OUTPUTS])
{
    const dyh_vec in[] = {dyh_splat(r), u1, s2};
    dyh_vec values[2 * DYH_REAL_ATOMS];
    atoms(in, values);
    paired(values, outputs);
    paired(values + DYH_REAL_ATOMS, outputs + DYH_REAL_MIRRORED_START);
    symmetric(values, outputs + DYH_REAL_SYMMETRIC_START);
}

static void run_table(const dyh_step *program, const dyh_dd *in, dyh_dd *out)
{
    DYH_ISA_SYMBOL(dyh_dd_run)(program, in, out);
}

static void run_double_double(double r, dyh_vec u1, dyh_vec s2, dyh_vec outputs[DYH_REAL_OUTPUTS])
{
    const dyh_dd in[] = {{.high = dyh_splat(r)}, {.high = u1}, {.high = s2}};
    dyh_dd values[2 * DYH_REAL_ATOMS];
    dyh_dd wide[DYH_REAL_OUTPUTS];
    run_table(dyh_real_atoms_table, in, values);
    run_table(dyh_real_paired_table, values, wide);
    run_table(dyh_real_paired_table, values + DYH_REAL_ATOMS, wide + DYH_REAL_MIRRORED_START);
    run_table(dyh_real_symmetric_table, values, wide + DYH_REAL_SYMMETRIC_START);
    for (int k = 0; k < DYH_REAL_OUTPUTS; k++) {
        outputs[k] = wide[k].high;
    }
}

/* The rounding error of double precision, relative to the size of the kernels. It is NaN or
 * infinite if any term is. */
static dyh_vec relative_error(const dyh_real_places *places, dyh_vec s2, const dyh_vec *outputs)
{
    dyh_vec size = dyh_splat(0);
    for (int c = 0; c < DYH_REAL_CLASSES; c++) {
        const dyh_vec *class = outputs + places->start[c];
        size = dyh_max(size, dyh_max(dyh_abs(class[DYH_UL]), dyh_abs(class[DYH_T_EVEN + DYH_UL])));
    }
    /* The size of the terms is the last output of each run. */
    const dyh_vec terms = outputs[DYH_REAL_MIRRORED_START - 1] +
                          outputs[DYH_REAL_SYMMETRIC_START - 1] + outputs[DYH_REAL_OUTPUTS - 1];
    return error_per_term(s2) * DBL_EPSILON * terms / size;
}

static void store(const dyh_real_places *places, const dyh_vec *outputs, size_t lane, dyh_real *out)
{
    for (int c = 0; c < DYH_REAL_CLASSES; c++) {
        const dyh_vec *class = outputs + places->start[c];
#pragma GCC unroll DYH_T_EVEN
        for (int i = 0; i < DYH_T_EVEN; i++) {
            out->finite[c][i] = places->sign[c][i] * class[i][lane];
            out->residue[c][i] = places->sign[c][i] * class[DYH_T_EVEN + i][lane];
        }
    }
}

/* Points that wait for the double-double pass until they fill a vector. */
typedef struct {
    double u1[DYH_LANES], s2[DYH_LANES];
    dyh_real *out[DYH_LANES];
    size_t n;
} queue;

/* Empties the queue, and returns the number of points that still fall short. */
static size_t redo(const dyh_real_places *places, double r, double rounding, queue *waiting)
{
    const size_t n = waiting->n;
    dyh_vec outputs[DYH_REAL_OUTPUTS];
    const dyh_vec s2 = dyh_load_some(waiting->s2, n);
    run_double_double(r, dyh_load_some(waiting->u1, n), s2, outputs);
    /* Double-double gains a factor DBL_EPSILON, and its result is then rounded to double. */
    const dyh_vec error = (relative_error(places, s2, outputs) + 1) * DBL_EPSILON;
    size_t failures = 0;
    for (size_t lane = 0; lane < n; lane++) {
        store(places, outputs, lane, waiting->out[lane]);
        failures += !(error[lane] <= rounding);
    }
    waiting->n = 0;
    return failures;
}

size_t DYH_ISA_SYMBOL(dyh_real_evaluate)(double r, size_t n, const double *u1, const double *s2,
                                         double rounding, dyh_real *out)
{
    dyh_real_places places;
    dyh_real_find_places(&places);
    const double accepted = fmin(rounding, error_of_sigma_2 * r * r);
    queue waiting = {.n = 0};
    size_t failures = 0;
    for (size_t first = 0; first < n; first += DYH_LANES) {
        const size_t left = n - first;
        dyh_vec outputs[DYH_REAL_OUTPUTS];
        const dyh_vec some_s2 = dyh_load_some(s2 + first, left);
        run_double(r, dyh_load_some(u1 + first, left), some_s2, outputs);
        const dyh_vec error = relative_error(&places, some_s2, outputs);
        for (size_t lane = 0; lane < DYH_LANES && lane < left; lane++) {
            const size_t k = first + lane;
            if (error[lane] <= accepted) {
                store(&places, outputs, lane, &out[k]);
                continue;
            }
            waiting.u1[waiting.n] = u1[k];
            waiting.s2[waiting.n] = s2[k];
            waiting.out[waiting.n++] = &out[k];
            if (waiting.n == DYH_LANES) {
                failures += redo(&places, r, rounding, &waiting);
            }
        }
    }
    return waiting.n > 0 ? failures + redo(&places, r, rounding, &waiting) : failures;
}
