#include "resummation/evolution.h"

#include <math.h>

#include "base/error.h"
#include "text/number.h"

/* Sets quote their coupling here, whatever the card's mz. */
static const double REFERENCE_SCALE = 91.1876;

/* A coupling beyond this at the lowest scale is no expansion parameter. */
static const double LARGEST_ALPHAS = 1.5;

int dyh_accuracy_loops(dyh_accuracy accuracy)
{
    return (int)accuracy - (int)DYH_ACCURACY_NLL;
}

double dyh_freezing_scale(const dyh_variation *variation)
{
    return fmax(variation->resummation.q0, fmax(dyh_pdf_describe(variation->pdf[0])->q_min,
                                                dyh_pdf_describe(variation->pdf[1])->q_min));
}

/* The sum of coefficient[k] a^(k + 1). */
static double series(const double *coefficient, int count, double a)
{
    double sum = 0;
    for (int k = count - 1; k >= 0; k--) {
        sum = (sum + coefficient[k]) * a;
    }
    return sum;
}

static dyh_running_state slope(const dyh_evolution *evolution, double t, double a)
{
    const dyh_collinear_constants *constants = &evolution->constants;
    const double cusp = series(constants->cusp, evolution->loops + 2, a);
    return (dyh_running_state){-a * series(constants->beta, 4, a / 2), cusp, cusp * t,
                               series(constants->noncusp, evolution->loops + 1, a)};
}

static dyh_running_state advance(const dyh_evolution *evolution, dyh_running_state state, double t,
                                 double step)
{
    static const double place[] = {0, 0.5, 0.5, 1};
    static const double weight[] = {1.0 / 6, 1.0 / 3, 1.0 / 3, 1.0 / 6};
    const double start = state.a;
    dyh_running_state rate = {0};
    for (int k = 0; k < 4; k++) {
        rate = slope(evolution, t + place[k] * step, start + place[k] * step * rate.a);
        state.a += weight[k] * step * rate.a;
        state.cusp += weight[k] * step * rate.cusp;
        state.cusp_times_t += weight[k] * step * rate.cusp_times_t;
        state.noncusp += weight[k] * step * rate.noncusp;
    }
    return state;
}

static double t_of(int step)
{
    return (double)step / DYH_STEPS_PER_UNIT;
}

static int step_near(double t)
{
    return (int)fmin(fmax(round(t * DYH_STEPS_PER_UNIT), 0), DYH_RUNNING_STEPS - 1);
}

static dyh_running_state running_at(const dyh_evolution *evolution, double scale)
{
    const double t = 2 * log(scale);
    const int step = step_near(t);
    return advance(evolution, evolution->state[step], t_of(step), t - t_of(step));
}

dyhel_status dyh_evolution_init(dyh_evolution *evolution, dyh_isa isa, dyh_accuracy accuracy,
                                const dyh_variation *variation, dyhel_error *error)
{
    evolution->formulas = DYH_ISA_SELECT(isa, dyh_formulas);
    evolution->constants = evolution->formulas->constants();
    evolution->loops = dyh_accuracy_loops(accuracy);
    evolution->settings = variation->resummation;
    evolution->settings.q0 = dyh_freezing_scale(variation);
    double alphas = 0;
    DYH_TRY(dyhel_pdf_alphas(variation->pdf[0], REFERENCE_SCALE, &alphas, error));
    const double t = 2 * log(REFERENCE_SCALE);
    const int start = step_near(t);
    dyh_running_state *state = evolution->state;
    state[start] =
        advance(evolution, (dyh_running_state){.a = alphas / (2 * DYH_PI)}, t, t_of(start) - t);
    for (int k = start + 1; k < DYH_RUNNING_STEPS; k++) {
        state[k] = advance(evolution, state[k - 1], t_of(k - 1), t_of(1));
    }
    for (int k = start - 1; k >= 0; k--) {
        state[k] = advance(evolution, state[k + 1], t_of(k + 1), -t_of(1));
    }
    const double lowest = 2 * DYH_PI * running_at(evolution, evolution->settings.q0).a;
    if (!(lowest > 0 && lowest < LARGEST_ALPHAS)) {
        return DYH_FAIL(
            error, DYHEL_BAD_INPUT,
            "resummation.q0: from alpha_s = %s at the Z's mass, the coupling reaches its "
            "Landau pole near %s GeV; raise q0",
            dyh_number_format(alphas).text, dyh_number_format(evolution->settings.q0).text);
    }
    return DYHEL_OK;
}

/* (x^4 + y^4)^(1/4) */
static double frozen(double x, double y)
{
    return sqrt(hypot(x * x, y * y));
}

static double nonperturbative_kernel(const dyh_nonperturbative *model, double b)
{
    const double rise = b * b * (model->cs_lambda2 + b * b * model->cs_lambda4);
    return -model->cs_lambda_inf * tanh(rise / model->cs_lambda_inf) / 2;
}

dyh_beam_side dyh_evolution_at_b(const dyh_evolution *evolution, double b)
{
    const dyh_resummation *settings = &evolution->settings;
    dyh_beam_side side = {.b = b,
                          .mu_b = frozen(settings->kappa_b * DYH_B0 / b, settings->q0),
                          .log_star = 2 * log(frozen(DYH_B0 / b, 1))};
    side.running = running_at(evolution, side.mu_b);
    const dyh_resummation_coefficients of =
        evolution->formulas->resummation(0, 2 * log(side.mu_b) - side.log_star);
    side.kernel = series(of.kernel, evolution->loops + 1, side.running.a);
    for (int t = 0; t < DYH_ONE_BEAM_TERMS; t++) {
        side.beam[t] =
            (t == DYH_WITH_NOTHING) + series((const double[]){of.beam[0][t], of.beam[1][t]},
                                             evolution->loops, side.running.a);
    }
    if (settings->has_nonperturbative) {
        side.nonperturbative_kernel = nonperturbative_kernel(&settings->nonperturbative, b);
    }
    return side;
}

dyh_hard_side dyh_evolution_at_m(const dyh_evolution *evolution, double m)
{
    const double kappa = evolution->settings.kappa_h;
    const dyh_running_state running = running_at(evolution, kappa * m);
    const dyh_resummation_coefficients of = evolution->formulas->resummation(-2 * log(kappa), 0);
    return (dyh_hard_side){2 * log(m), running, 1 + series(of.hard, evolution->loops, running.a)};
}

double dyh_evolution_factor(const dyh_hard_side *hard, const dyh_beam_side *beam)
{
    const dyh_running_state *to = &hard->running;
    const dyh_running_state *from = &beam->running;
    const double integral = (to->cusp - from->cusp) * hard->log_m -
                            (to->cusp_times_t - from->cusp_times_t) + to->noncusp - from->noncusp;
    return hard->hard *
           exp(beam->kernel * (hard->log_m - beam->log_star) - integral +
               beam->nonperturbative_kernel * (hard->log_m + 2 * log(beam->b / DYH_B0)));
}

void dyh_damping_at(const dyh_nonperturbative *model, double b, size_t mixture,
                    dyh_damping *damping)
{
    damping->depth[mixture] = 2 * model->lambda_inf * b;
    damping->flat[mixture] = model->lambda2 * b / model->lambda_inf;
    damping->rising[mixture] = model->delta_lambda2 * b / model->lambda_inf;
    damping->cubic[mixture] = model->lambda4 * b * b * b / model->lambda_inf;
}

double dyh_largest_log_damping(const dyh_nonperturbative *model, double b, double m, double reach)
{
    dyh_damping damping;
    dyh_damping_at(model, b, 0, &damping);
    const double u = damping.flat[0] + fmin(0, damping.rising[0] * reach * reach);
    return nonperturbative_kernel(model, b) * 2 * log(m * b / DYH_B0) -
           damping.depth[0] * tanh(u + u * u * u / 3 + damping.cubic[0]);
}
