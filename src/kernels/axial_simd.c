#include "kernels/axial_simd.h"

#include "kernels/axial_form_factor.h"
#include "kernels/program_vector.h"

/* The inputs of the programs, named as in formulas/. The triangle reads the first four. */
enum { M, QT, U1, U2, RHO, BETA, I2, INPUTS };

/* Where the phase classes start in dyh_triangle. */
enum { PHASE = DYH_TRIANGLE_PHASE_QQBAR - DYH_TRIANGLE_QQBAR };

static void triangle_program(const dyh_vec *restrict in, dyh_vec *restrict out)
{
#include "kernels/generated/triangle.inc"
}

static void top_pair_program(const dyh_vec *restrict in, dyh_vec *restrict out)
{
#include "kernels/generated/top_pair.inc"
}

static void set_boson(double r, dyh_vec in[INPUTS])
{
    const double m = 1 / sqrt(1 + r * r);
    in[M] = dyh_splat(m);
    in[QT] = dyh_splat(r * m);
}

/* Re F is T-even and Im F is T-odd; the phase classes have i F in place of F. */
static void store_channel(const dyh_vec tensor[DYHEL_HELICITIES], size_t lane, dyh_complex f,
                          double *plain, double *phase)
{
    for (int i = 0; i < DYH_T_EVEN; i++) {
        plain[i] = tensor[i][lane] * f.re;
        phase[i] = tensor[i][lane] * -f.im;
    }
    for (int i = DYH_T_EVEN; i < DYHEL_HELICITIES; i++) {
        plain[i] = tensor[i][lane] * f.im;
        phase[i] = tensor[i][lane] * f.re;
    }
}

static void triangle(double r, double mass, double coupling, size_t n, const double *u1,
                     dyh_triangle *out)
{
    const double norm = coupling / (16 * DYH_PI * DYH_PI);
    dyh_vec in[INPUTS];
    dyh_vec tensors[DYH_BORN_CLASSES * DYHEL_HELICITIES];
    dyh_quark_loop loop;
    set_boson(r, in);
    dyh_quark_loop_init(&loop, mass, in[M][0] * in[M][0]);
    const dyh_vec qt2 = in[QT] * in[QT];
    for (size_t first = 0; first < n; first += DYH_LANES) {
        in[U1] = dyh_load_some(u1 + first, n - first);
        in[U2] = qt2 / in[U1];
        triangle_program(in, tensors);
        const dyh_vec virtuality[DYH_BORN_CLASSES] = {[DYH_QQBAR] = (1 + in[U1]) * (1 + in[U2]),
                                                      [DYH_QG] = -(qt2 + in[U2]),
                                                      [DYH_GQ] = -(qt2 + in[U1])};
        for (size_t c = 0; c < DYH_BORN_CLASSES; c++) {
            const dyh_complex_vec f = dyh_form_factor(&loop, virtuality[c]);
            for (size_t lane = 0; lane < DYH_LANES && first + lane < n; lane++) {
                dyh_triangle *point = &out[first + lane];
                store_channel(&tensors[c * DYHEL_HELICITIES], lane,
                              (dyh_complex){norm * f.re[lane], norm * f.im[lane]}, point->hard[c],
                              point->hard[PHASE + c]);
            }
        }
    }
}

/* I2 = (atanh(xi)/xi - 1 - xi^2/3)/xi^4, the average of c^4/(1 - xi^2 c^2) over a cosine c, given
 * xi^2 and 1 - xi^2. It cancels for small xi, where its Taylor series takes over. */
static dyh_vec fourth_moment(dyh_vec xi2, dyh_vec rest)
{
    enum { TERMS = 26 };
    const double series_below = 0.25;
    dyh_vec series = dyh_splat(0);
#pragma GCC unroll TERMS
    for (int k = TERMS - 1; k >= 0; k--) {
        series = series * xi2 + 1.0 / (2 * k + 5);
    }
    const dyh_vec large2 = dyh_max(xi2, dyh_splat(series_below));
    const dyh_vec xi = dyh_sqrt(large2);
    const dyh_vec twice_atanh = dyh_log((1 + xi) * (1 + xi) / rest);
    const dyh_vec closed = (twice_atanh / (2 * xi) - 1 - large2 / 3) / (large2 * large2);
    return dyh_select(xi2 < series_below, series, closed);
}

static void set_top_pair(double threshold, dyh_vec u1, dyh_vec s2, dyh_vec in[INPUTS])
{
    const dyh_vec qt2 = in[QT] * in[QT];
    const dyh_vec u2 = (s2 + qt2) / u1;
    const dyh_vec s = (1 + u1) * (1 + u2);
    const dyh_vec kallen = (u1 - u2) * (u1 - u2) + 4 * s * qt2;
    const dyh_vec scale = 1 / ((2 + u1 + u2) * (2 + u1 + u2));
    const dyh_vec beta2 = dyh_max((s2 - threshold) / s2, dyh_splat(0));
    in[U1] = u1;
    in[U2] = u2;
    in[RHO] = dyh_min(threshold / s2, dyh_splat(1));
    in[BETA] = dyh_sqrt(beta2);
    in[I2] =
        fourth_moment(beta2 * kallen * scale, (4 * s * in[M] * in[M] + in[RHO] * kallen) * scale);
}

static void top_pair(double r, double mtop, size_t n, const double *u1, const double *s2,
                     double (*out)[DYH_T_EVEN])
{
    const double threshold = 4 * mtop * mtop;
    dyh_vec in[INPUTS];
    set_boson(r, in);
    for (size_t first = 0; first < n; first += DYH_LANES) {
        const dyh_vec recoil = dyh_load_some(s2 + first, n - first);
        dyh_vec values[DYH_T_EVEN] = {0};
        if (dyh_any(recoil > threshold)) {
            set_top_pair(threshold, dyh_load_some(u1 + first, n - first), recoil, in);
            top_pair_program(in, values);
        }
        for (size_t lane = 0; lane < DYH_LANES && first + lane < n; lane++) {
            for (int i = 0; i < DYH_T_EVEN; i++) {
                out[first + lane][i] = values[i][lane];
            }
        }
    }
}

const dyh_axial_functions DYH_ISA_SYMBOL(dyh_axial_simd) = {triangle, top_pair};
