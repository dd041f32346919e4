#include "support/quad.h"

#include <math.h>

#include "kernels/real_programs.h"

#if LDBL_MANT_DIG >= 113
#define QUAD(function) function##l
#else
/* The C library has these, but its header hides them from strict C11 and from Clang. */
#define QUAD(function) function##f128
quad sqrtf128(quad x);
quad logf128(quad x);
quad log1pf128(quad x);
#endif

quad quad_abs(quad x)
{
    return x < 0 ? -x : x;
}

static quad constant(const dyh_step *step)
{
    return step->low == 0 ? step->high : (quad)step->high + step->low;
}

static quad compute(const dyh_step *step, const quad *v)
{
    const quad a = v[step->a];
    const quad b = v[step->b];
    const quad c = v[step->c];
    switch (step->operation) {
    case DYH_OP_CONSTANT:
        return constant(step);
    case DYH_OP_SCALE:
        return constant(step) * a;
    case DYH_OP_AXPY:
        return constant(step) * a + b;
    case DYH_OP_ADD:
        return a + b;
    case DYH_OP_SUB:
        return a - b;
    case DYH_OP_MUL:
        return a * b;
    case DYH_OP_FMA:
        return a * b + c;
    case DYH_OP_FMS:
        return a * b - c;
    case DYH_OP_FNMA:
        return c - a * b;
    case DYH_OP_MAX:
        return a > b ? a : b;
    case DYH_OP_INVERSE:
        return 1 / a;
    case DYH_OP_SQRT:
        return QUAD(sqrt)(a);
    case DYH_OP_LOG:
        return QUAD(log)(a);
    case DYH_OP_LOG1P:
        return QUAD(log1p)(a);
    case DYH_OP_IF_NEGATIVE:
        return a < 0 ? b : c;
    default:
        return NAN;
    }
}

void quad_run(const dyh_step *program, const quad *in, quad *out)
{
    quad v[DYH_SLOTS] = {0};
    for (const dyh_step *step = program; step->operation != DYH_OP_END; step++) {
        if (step->operation == DYH_OP_INPUT) {
            v[step->d] = in[step->a];
        } else if (step->operation == DYH_OP_OUTPUT) {
            out[step->d] = v[step->a];
        } else {
            v[step->d] = compute(step, v);
        }
    }
}

void quad_real_kernels(double r, double u1, double s2, dyh_real *out)
{
    const quad in[] = {r, u1, s2};
    quad values[2 * DYH_REAL_ATOMS] = {0};
    quad outputs[DYH_REAL_OUTPUTS] = {0};
    quad_run(dyh_real_atoms_table, in, values);
    quad_run(dyh_real_paired_table, values, outputs);
    quad_run(dyh_real_paired_table, values + DYH_REAL_ATOMS, outputs + DYH_REAL_MIRRORED_START);
    quad_run(dyh_real_symmetric_table, values, outputs + DYH_REAL_SYMMETRIC_START);

    dyh_real_places places;
    dyh_real_find_places(&places);
    for (int c = 0; c < DYH_REAL_CLASSES; c++) {
        const quad *class = outputs + places.start[c];
        for (int i = 0; i < DYH_T_EVEN; i++) {
            out->finite[c][i] = places.sign[c][i] * (double)class[i];
            out->residue[c][i] = places.sign[c][i] * (double)class[DYH_T_EVEN + i];
        }
    }
}

double real_kernel_size(const dyh_real *kernels)
{
    double size = 0;
    for (int c = 0; c < DYH_REAL_CLASSES; c++) {
        size =
            fmax(size, fmax(fabs(kernels->finite[c][DYH_UL]), fabs(kernels->residue[c][DYH_UL])));
    }
    return size;
}

double real_kernel_distance(const dyh_real *a, const dyh_real *b)
{
    double distance = 0;
    for (int c = 0; c < DYH_REAL_CLASSES; c++) {
        for (int i = 0; i < DYH_T_EVEN; i++) {
            const double finite = fabs(a->finite[c][i] - b->finite[c][i]);
            const double residue = fabs(a->residue[c][i] - b->residue[c][i]);
            if (isnan(finite + residue)) {
                return INFINITY;
            }
            distance = fmax(distance, fmax(finite, residue));
        }
    }
    return distance;
}
