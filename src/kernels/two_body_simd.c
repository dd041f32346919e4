#include "kernels/two_body_simd.h"

#include "kernels/program_vector.h"
#include "kernels/two_body_atoms.h"

/* The inputs of both programs, named as in formulas/two_body.txt. */
enum { M, QT, U1, U2, PI, LM, LQ, LS, LT, LU, FS, F1, F2, RST, RSU, WTU, LMU, INPUTS };

/* The outputs of each class. */
enum {
    BORN = 0,
    DELTA = BORN + DYHEL_HELICITIES,
    DELTA_LOG_MU = DELTA + DYHEL_HELICITIES,
    PLUS,
    PLUS_LOG_MU,
    PLUS_LOG_S2,
    OUTPUTS
};

static void two_body_program(const dyh_vec *restrict in, dyh_vec *restrict out)
{
#include "kernels/generated/two_body.inc"
}

static void hard_shift_program(const dyh_vec *restrict in, dyh_vec *restrict out)
{
#include "kernels/generated/hard_shift.inc"
}

static void set_boson(double r, dyh_vec in[INPUTS])
{
    const double m = 1 / sqrt(1 + r * r);
    in[M] = dyh_splat(m);
    in[QT] = dyh_splat(r * m);
    in[PI] = dyh_splat(DYH_PI);
    in[LM] = dyh_splat(-log1p(r * r));
    in[LQ] = dyh_splat(-log1p(1 / (r * r)));
}

static void set_recoil(dyh_vec u1, dyh_vec in[INPUTS])
{
    const dyh_vec qt2 = in[QT] * in[QT];
    const dyh_vec m2 = in[M] * in[M];
    const dyh_vec u2 = qt2 / u1;
    const dyh_vec log1 = dyh_log1p(u1);
    const dyh_vec log2 = dyh_log1p(u2);
    const dyh_ratio t = dyh_ratio_of((qt2 + u1) / m2, log1 - in[LM]);
    const dyh_ratio u = dyh_ratio_of((qt2 + u2) / m2, log2 - in[LM]);
    const dyh_ratio sum = dyh_ratio_of(t.x + u.x, log1 + log2 - in[LM]);
    in[U1] = u1;
    in[U2] = u2;
    in[LS] = sum.log1p;
    in[LT] = t.log;
    in[LU] = u.log;
    in[FS] = dyh_subtracted_log(sum.x, sum.log1p);
    in[F1] = dyh_subtracted_log(u1, log1);
    in[F2] = dyh_subtracted_log(u2, log2);
    in[RST] = dyh_subtracted_dilogarithms(&t, u.x, &sum) + t.log * in[F2];
    in[RSU] = dyh_subtracted_dilogarithms(&u, t.x, &sum) + u.log * in[F1];
    in[WTU] =
        t.log * (u.log - t.log1p) - u.log * u.log1p - t.dilog - u.dilog - 5 * DYH_PI * DYH_PI / 6;
}

static void store_lane(const dyh_vec values[OUTPUTS], size_t lane, dyh_endpoint *out)
{
    for (int i = 0; i < DYHEL_HELICITIES; i++) {
        out->born[i] = values[BORN + i][lane];
        out->delta[i] = values[DELTA + i][lane];
    }
    out->delta_log_mu = values[DELTA_LOG_MU][lane];
    out->plus = values[PLUS][lane];
    out->plus_log_mu = values[PLUS_LOG_MU][lane];
    out->plus_log_s2 = values[PLUS_LOG_S2][lane];
}

static void kernels(double r, size_t n, const double *u1, dyh_two_body *out)
{
    dyh_vec in[INPUTS];
    dyh_vec values[DYH_BORN_CLASSES * OUTPUTS];
    set_boson(r, in);
    for (size_t first = 0; first < n; first += DYH_LANES) {
        set_recoil(dyh_load_some(u1 + first, n - first), in);
        two_body_program(in, values);
        for (size_t lane = 0; lane < DYH_LANES && first + lane < n; lane++) {
            for (size_t c = 0; c < DYH_BORN_CLASSES; c++) {
                store_lane(&values[c * OUTPUTS], lane, &out[first + lane].classes[c]);
            }
        }
    }
}

static void hard_shift(double r, double u1, double mu, double shift[DYH_BORN_CLASSES])
{
    dyh_vec in[INPUTS];
    dyh_vec values[DYH_BORN_CLASSES];
    set_boson(r, in);
    set_recoil(dyh_splat(u1), in);
    in[LMU] = dyh_splat(-2 * log(mu));
    hard_shift_program(in, values);
    for (int c = 0; c < DYH_BORN_CLASSES; c++) {
        shift[c] = values[c][0];
    }
}

const dyh_two_body_functions DYH_ISA_SYMBOL(dyh_two_body_simd) = {kernels, hard_shift};
