/* dyhel_fit: a solver that is kept, with its moments, mesh and tables. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "run/densities.h"
#include "run/event_solver.h"
#include "run/report.h"
#include "run/solver.h"

struct dyhel_fit {
    dyh_context context;
    dyh_settings settings; /* its central variation holds the present inputs */
    dyh_densities prepared, member;
    dyh_solver solver;
    dyh_event_solver events;
    dyh_extrapolations extrapolations;
    dyh_outcome *outcomes;
    double turn_off_end; /* the card's r3 */
};

static dyhel_status use_densities(dyhel_fit *fit, const dyhel_pdf *beam1, const dyhel_pdf *beam2,
                                  dyhel_error *error)
{
    dyh_variation variation = fit->settings.central;
    variation.pdf[0] = beam1;
    variation.pdf[1] = beam2;
    dyh_extrapolations extrapolations = {0};
    DYH_TRY(dyh_check_grids(&fit->solver.span, &variation, &extrapolations, error));
    fit->settings.central = variation;
    fit->extrapolations = extrapolations;
    dyh_solver_forget(&fit->solver);
    dyh_event_solver_forget(&fit->events);
    return DYHEL_OK;
}

static dyhel_status prepare(dyhel_fit *fit, const dyhel_card *card, const dyhel_options *options,
                            dyhel_error *error)
{
    dyh_settings *settings = &fit->settings;
    DYH_TRY(dyh_context_init(&fit->context, options, error));
    DYH_TRY(dyh_settings_from_card(card, true, settings, error));
    fit->turn_off_end = settings->central.resummation.turn_off[DYH_TURN_OFF_POINTS - 1];
    const dyh_variation_lists *lists = &settings->variations;
    if (lists->all_members || lists->perturbative || lists->parameter_count > 0 ||
        lists->scale_count + lists->member_count + lists->set_count + lists->scan_count > 0) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT,
                        "variations: a prepared fit evaluates one set of inputs at a time; set "
                        "`variations` to {}");
    }
    DYH_TRY(dyh_densities_open(settings, &fit->prepared, error));
    const dyhel_pdf *const *beam = fit->prepared.beam;
    dyh_needs needs = {.equal_beams = beam[0] == beam[1],
                       .varied_mu_f = settings->central.mu_f != 1,
                       .prepared = true};
    if (dyh_pdf_describe(beam[0])->members > 1) {
        needs.central[0] = beam[0];
        needs.central[1] = beam[1];
    }
    DYH_TRY(dyh_solver_init(&fit->solver, settings, NULL, needs, error));
    DYH_TRY(use_densities(fit, beam[0], beam[1], error));
    fit->outcomes = calloc(fit->solver.count, sizeof *fit->outcomes);
    if (fit->outcomes == NULL) {
        return DYH_NO_MEMORY(error);
    }
    /* The frozen pass leaves everything ready for new inputs. */
    const dyh_context first = dyh_context_part(&fit->context, 0, 0.9);
    const dyh_context second = dyh_context_part(&fit->context, 0.9, 1);
    DYH_TRY(
        dyh_solver_solve(&fit->solver, &first, &settings->central, false, fit->outcomes, error));
    if (fit->solver.strategy != &dyh_one_by_one) {
        DYH_TRY(dyh_solver_solve(&fit->solver, &second, &settings->central, true, fit->outcomes,
                                 error));
    }
    return dyh_context_report(&fit->context, 1, error);
}

dyhel_status dyhel_fit_prepare(const dyhel_card *card, const dyhel_options *options,
                               dyhel_fit **fit, dyhel_error *error)
{
    *fit = calloc(1, sizeof **fit);
    const dyhel_status status =
        *fit == NULL ? DYH_NO_MEMORY(error) : prepare(*fit, card, options, error);
    if (status != DYHEL_OK) {
        dyhel_fit_free(*fit);
        *fit = NULL;
    }
    return status;
}

void dyhel_fit_free(dyhel_fit *fit)
{
    if (fit == NULL) {
        return;
    }
    free(fit->outcomes);
    dyh_solver_clear(&fit->solver);
    dyh_event_solver_clear(&fit->events);
    dyh_densities_close(&fit->member);
    dyh_densities_close(&fit->prepared);
    dyh_settings_clear(&fit->settings);
    free(fit);
}

dyhel_status dyhel_fit_set_electroweak(dyhel_fit *fit, const char *key, double value,
                                       dyhel_error *error)
{
    dyh_electroweak inputs = fit->settings.central.electroweak;
    double *number = dyh_electroweak_number(&inputs, key);
    if (number == NULL) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT,
                        "electroweak.%s: there is no such number; the names are those of the card, "
                        "such as sin2, mz, width_w and ckm.ud",
                        key);
    }
    if (!dyh_process_uses(&fit->settings.process, &inputs, key)) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT,
                        "electroweak.%s: this input has no effect on this process in the scheme %s",
                        key, dyh_scheme_name(inputs.scheme));
    }
    *number = value;
    DYH_TRY(dyh_electroweak_check(&inputs, error));
    fit->settings.central.electroweak = inputs;
    return DYHEL_OK;
}

dyhel_status dyhel_fit_set_resummation(dyhel_fit *fit, const char *key, double value,
                                       dyhel_error *error)
{
    const dyh_parameter *parameter = dyh_parameter_named(key);
    dyh_resummation settings = fit->settings.central.resummation;
    if (parameter == NULL) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT,
                        "resummation.%s: there is no such number; the names are those of the card, "
                        "such as kappa_b and lambda2, and r1, r2 and r3",
                        key);
    }
    if (!dyh_parameter_matters(&fit->settings.process, &settings, parameter)) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT, "resummation.%s: this has no effect on this card",
                        key);
    }
    *dyh_parameter_in(&settings, parameter) = value;
    if (dyh_resummation_check(&settings, error) != DYHEL_OK) {
        dyh_error_prefix(error, "resummation: ");
        return DYHEL_BAD_INPUT;
    }
    if (settings.turn_off[DYH_TURN_OFF_POINTS - 1] > fit->turn_off_end) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT,
                        "resummation.r3: it is above the card's; prepare the fit with the largest "
                        "that it will need");
    }
    fit->settings.central.resummation = settings;
    return DYHEL_OK;
}

dyhel_status dyhel_fit_set_scale(dyhel_fit *fit, const char *key, double value, dyhel_error *error)
{
    dyh_variation *central = &fit->settings.central;
    const bool is_mu_f = strcmp(key, "mu_f") == 0;
    if ((!is_mu_f && strcmp(key, "mu_r") != 0) || !(value >= 1e-6 && value <= 1e6)) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT,
                        "scales.%s: expected mu_r or mu_f, with a value from 1e-6 to 1e6", key);
    }
    if (fit->settings.process.term == DYH_TERM_RESUMMED) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT, "scales.%s: the resummed term has no such scale",
                        key);
    }
    double *scale = is_mu_f ? &central->mu_f : &central->mu_r;
    const double before = *scale;
    *scale = value;
    const dyhel_status status = use_densities(fit, central->pdf[0], central->pdf[1], error);
    *scale = status == DYHEL_OK ? value : before;
    if (status != DYHEL_OK || central->mu_f == 1 || fit->solver.problem.needs.varied_mu_f) {
        return status;
    }
    /* The tables lack the logarithms of muF, and are made anew. */
    fit->solver.problem.needs.varied_mu_f = true;
    dyh_solver_clear(&fit->solver);
    dyh_event_solver_clear(&fit->events);
    return dyh_solver_solve(&fit->solver, &fit->context, central, false, fit->outcomes, error);
}

dyhel_status dyhel_fit_set_member(dyhel_fit *fit, int member, dyhel_error *error)
{
    const dyh_change change = {.varied = DYH_VARIED_MEMBER, .member = member};
    dyh_densities densities;
    dyhel_status status = dyh_densities_vary(&fit->prepared, &change, &densities, error);
    if (status == DYHEL_OK) {
        status = use_densities(fit, densities.beam[0], densities.beam[1], error);
    }
    dyh_densities_close(status == DYHEL_OK ? &fit->member : &densities);
    if (status == DYHEL_OK) {
        fit->member = densities;
    }
    return status;
}

dyhel_status dyhel_fit_set_pdf(dyhel_fit *fit, const dyhel_pdf *beam1, const dyhel_pdf *beam2,
                               dyhel_error *error)
{
    if (beam1 == NULL) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT, "the densities of beam 1 are missing");
    }
    if (beam2 != NULL && beam2 != beam1 && fit->prepared.beam[0] == fit->prepared.beam[1]) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT,
                        "this fit was prepared for the same densities in both beams; to give each "
                        "its own, prepare it with two");
    }
    return use_densities(fit, beam1, beam2 != NULL ? beam2 : beam1, error);
}

dyhel_status dyhel_fit_evaluate(dyhel_fit *fit, dyhel_result **result, dyhel_error *error)
{
    const dyh_settings *settings = &fit->settings;
    const dyh_pdf_info *const infos[2] = {dyh_pdf_describe(settings->central.pdf[0]),
                                          dyh_pdf_describe(settings->central.pdf[1])};
    const dyh_change central = {.varied = DYH_VARIED_NOTHING};
    dyh_report report = {.precision = settings->precision,
                         .bins = fit->solver.count,
                         .extrapolations = fit->extrapolations};
    dyhel_status status = dyh_solver_solve(&fit->solver, &fit->context, &settings->central, false,
                                           fit->outcomes, error);
    if (status == DYHEL_OK) {
        status = dyh_result_new(settings, infos, NULL, &central, 1, &report.result, error);
    }
    if (status == DYHEL_OK) {
        status = dyh_report_densities(&report, settings->central.pdf, error);
    }
    if (status == DYHEL_OK) {
        dyh_report_variation(&report, 0, fit->outcomes);
        status = dyh_report_finish(&report, error);
    }
    return dyh_report_deliver(&report, status, result);
}

size_t dyhel_fit_bins(const dyhel_fit *fit)
{
    return fit->solver.count;
}

/* Fills the outcomes on the frozen plan. If they miss the precision, `advice` ends the message. */
static dyhel_status solve_frozen(dyhel_fit *fit, const char *advice, dyhel_error *error)
{
    const size_t bins = fit->solver.count;
    DYH_TRY(dyh_solver_solve(&fit->solver, &fit->context, &fit->settings.central, true,
                             fit->outcomes, error));
    const dyh_tolerance tolerance =
        dyh_tolerance_of_bins(fit->settings.precision, fit->outcomes, bins);
    size_t missed = 0;
    size_t worst_bin = 0;
    double worst = 1;
    for (size_t bin = 0; bin < bins; bin++) {
        const double excess = dyh_outcome_excess(&fit->outcomes[bin], tolerance);
        missed += excess > 1;
        if (excess > worst) {
            worst = excess;
            worst_bin = bin;
        }
    }
    if (missed == 0) {
        return DYHEL_OK;
    }
    return DYH_FAIL(
        error, DYHEL_IMPRECISE,
        "the errors exceed the precision %g in %zu of %zu bins, most of all in bin %zu; "
        "%s",
        fit->settings.precision, missed, bins, worst_bin, advice);
}

dyhel_status dyhel_fit_values(dyhel_fit *fit, double *sigma, double *errors, dyhel_error *error)
{
    if (sigma == NULL) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT, "the array for the cross sections is missing");
    }
    const dyhel_status status = solve_frozen(fit, "call dyhel_fit_refine", error);
    if (status != DYHEL_OK && status != DYHEL_IMPRECISE) {
        return status;
    }
    for (size_t bin = 0; bin < fit->solver.count; bin++) {
        const dyh_outcome *outcome = &fit->outcomes[bin];
        for (size_t i = 0; i < DYHEL_HELICITIES; i++) {
            /* Adding zero turns -0 into 0, as in a result. */
            sigma[bin * DYHEL_HELICITIES + i] = outcome->estimate.sigma[i] + 0.0;
        }
        for (size_t i = 0; errors != NULL && i < DYHEL_HELICITIES; i++) {
            errors[bin * DYHEL_HELICITIES + i] =
                outcome->unseen ? HUGE_VAL : outcome->estimate.error[i];
        }
    }
    return status;
}

dyhel_status dyhel_fit_refine(dyhel_fit *fit, dyhel_error *error)
{
    static const char advice[] = "refining does not help: ask for less precision, keep the bins "
                                 "off the kinematic edge, or call dyhel_fit_evaluate";
    enum { FROM_THE_PLAN, FROM_SCRATCH, ATTEMPTS };
    dyhel_error shortfall;
    dyhel_status status = solve_frozen(fit, advice, &shortfall);
    for (int attempt = 0; attempt < ATTEMPTS && status == DYHEL_IMPRECISE; attempt++) {
        /* Some rules, such as those of lepton cuts, adapt only when they are first made. */
        if (attempt == FROM_SCRATCH) {
            dyh_solver_clear(&fit->solver);
        }
        DYH_TRY(dyh_solver_solve(&fit->solver, &fit->context, &fit->settings.central, false,
                                 fit->outcomes, error));
        status = solve_frozen(fit, advice, &shortfall);
    }
    return status == DYHEL_OK ? status : DYH_FAIL(error, status, "%s", shortfall.message);
}

dyhel_status dyhel_fit_sigma(dyhel_fit *fit, size_t count, const double *m, const double *qt,
                             const double *y, double *sigma, double *errors, dyhel_error *error)
{
    const dyh_event_arrays events = {count, m, qt, y, sigma, errors};
    return dyh_event_solver_solve(&fit->events, &fit->context, &fit->settings,
                                  fit->solver.problem.needs, &events, error);
}
