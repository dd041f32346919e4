#include "collinear/formulas.h"

#include "base/simd_exp.h"
#include "kernels/program_vector.h"

typedef void program(const dyh_vec *restrict in, dyh_vec *restrict out);

static void constants_program(const dyh_vec *restrict in, dyh_vec *restrict out)
{
    (void)in;
#include "kernels/generated/collinear_constants.inc"
}

static void cumulant_program(const dyh_vec *restrict in, dyh_vec *restrict out)
{
#include "kernels/generated/cumulant_coefficients.inc"
}

static void resummation_program(const dyh_vec *restrict in, dyh_vec *restrict out)
{
#include "kernels/generated/resummation_coefficients.inc"
}

static void kernels_program(const dyh_vec *restrict in, dyh_vec *restrict out)
{
#include "kernels/generated/collinear_kernels.inc"
}

/* Fills a struct of doubles. */
static void run_once(program *run, const double inputs[3], void *result, size_t size)
{
    enum { MOST = sizeof(dyh_cumulant_coefficients) / sizeof(double) };
    const dyh_vec in[] = {dyh_splat(inputs[0]), dyh_splat(inputs[1]), dyh_splat(inputs[2])};
    dyh_vec out[MOST];
    double values[MOST];
    run(in, out);
    for (size_t k = 0; k < size / sizeof *values; k++) {
        values[k] = out[k][0];
    }
    memcpy(result, values, size);
}

static dyh_collinear_constants constants(void)
{
    dyh_collinear_constants result;
    run_once(constants_program, (const double[3]){0}, &result, sizeof result);
    return result;
}

static dyh_cumulant_coefficients cumulant(double log_qt, double log_f, double log_r)
{
    dyh_cumulant_coefficients result;
    run_once(cumulant_program, (const double[3]){log_qt, log_f, log_r}, &result, sizeof result);
    return result;
}

static dyh_resummation_coefficients resummation(double log_hard, double log_beam)
{
    dyh_resummation_coefficients result;
    run_once(resummation_program, (const double[3]){log_hard, log_beam}, &result, sizeof result);
    return result;
}

static void kernels(size_t n, const double *u, double *values, size_t stride)
{
    for (size_t j = 0; j < n; j += DYH_LANES) {
        const dyh_vec log_z = -dyh_load_some(u + j, n - j);
        const dyh_vec w = -dyh_expm1(log_z);
        const dyh_vec in[] = {log_z, w, dyh_log(w), dyh_log(2 - w)};
        dyh_vec out[DYH_KERNEL_OUTPUTS];
        kernels_program(in, out);
        for (size_t k = 0; k < DYH_KERNEL_OUTPUTS; k++) {
            dyh_store(values + k * stride + j, out[k]);
        }
    }
}

const dyh_collinear_formulas DYH_ISA_SYMBOL(dyh_formulas) = {constants, cumulant, resummation,
                                                             kernels};
