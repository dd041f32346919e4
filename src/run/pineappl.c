/* dyhel_pineappl: a card's bins as interpolation grids, each checked against a run of that card. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "pineappl/convolve.h"
#include "result/flags.h"
#include "run/densities.h"
#include "run/fiducial_bins.h"
#include "run/report.h"
#include "run/solver.h"

enum { MOST_BINS = 5000 };

/* A grid holds the densities at a few dozen values of x, and their ripple between those sets this.
 */
static const double FINEST_PRECISION = 1e-4;

/* Shares of the precision: that of the run, the deviation from it beyond which a bin is made again
 * with more nodes, and the most that the weights which are dropped could give. */
static const double RUN_SHARE = 0.2, ACCEPTED_SHARE = 0.5, DROPPED_SHARE = 0.1;

/* The errors of a grid are shares of each order. Where the orders cancel to less than this share of
 * the leading one, as at low qT, a varied scale can take the bin much nearer to zero. Such a bin
 * starts at the second resolution, whose nodes in x follow the ripple of the densities. */
static const double CANCELLED_TO = 0.75;

struct dyhel_pineappl {
    dyh_context context;
    dyh_settings settings;
    int quantity;
    double precision;
    dyh_densities densities;
    dyhel_result *result;
    dyh_outcome *outcomes;
    dyh_tolerance tolerance;

    dyh_region region;
    dyh_measure measure;
    dyh_channels *channels;
    dyh_pineappl_subject subject;
    dyh_pineappl_plan *plans[DYH_PINEAPPL_RESOLUTIONS]; /* each made when it is first needed */
    dyh_subgrids subgrids, coarse;
};

static dyhel_status check_request(const dyh_settings *settings, int quantity, size_t bins,
                                  dyhel_error *error)
{
    const dyh_process *process = &settings->process;
    if (process->accuracy != DYH_ACCURACY_NONE) {
        return DYH_FAIL(
            error, DYHEL_BAD_INPUT,
            "resummation: a grid cannot hold it. It exponentiates alpha_s and reads the "
            "densities at every scale down to 1 GeV, whereas a grid has fixed powers of "
            "alpha_s at the hard scale. Set resummation.accuracy to none");
    }
    if (process->term != DYH_TERM_VJET && process->term != DYH_TERM_TOTAL) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT, "term: a grid holds vjet or total");
    }
    if (settings->central.mu_r != settings->central.mu_f) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT,
                        "scales: a grid has one central scale, so mu_r and mu_f must be equal. "
                        "PineAPPL varies them apart when it convolves");
    }
    if (quantity != DYHEL_SIGMA && (quantity < 0 || quantity >= DYHEL_HELICITIES)) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT,
                        "a grid holds sigma or one of the sigma_i. The A_i are not linear in the "
                        "densities: make two grids, and divide");
    }
    if (bins > MOST_BINS) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT, "bins: a grid takes at most %d, not %zu", MOST_BINS,
                        bins);
    }
    return DYHEL_OK;
}

static dyhel_status start_result(dyhel_pineappl *grid, const dyh_solver *solver, dyh_report *report,
                                 dyhel_error *error)
{
    const dyh_settings *settings = &grid->settings;
    const dyh_variation_lists *lists = &settings->variations;
    dyh_settings recorded = *settings;
    recorded.variations = (dyh_variation_lists){0};
    const dyh_pdf_info *const infos[2] = {dyh_pdf_describe(grid->densities.beam[0]),
                                          dyh_pdf_describe(grid->densities.beam[1])};
    DYH_TRY(dyh_result_new(&recorded, infos, NULL, &(dyh_change){.varied = DYH_VARIED_NOTHING}, 1,
                           &grid->result, error));
    *report = (dyh_report){grid->result, .precision = grid->precision, .bins = solver->count};
    DYH_TRY(dyh_check_grids(&solver->span, &settings->central, &report->extrapolations, error));
    if (lists->all_members ||
        lists->scale_count + lists->member_count + lists->set_count + lists->scan_count > 0) {
        DYH_TRY(dyh_result_add_note(grid->result,
                                    "the card's variations play no part in a grid: PineAPPL makes "
                                    "those of the scales and densities",
                                    error));
    }
    return dyh_report_densities(report, grid->densities.beam, error);
}

static dyhel_status take_measure(dyhel_pineappl *grid, const dyh_solver *solver, dyhel_error *error)
{
    const dyh_settings *settings = &grid->settings;
    grid->region =
        (dyh_region){&settings->process, &settings->binning, FINEST_PRECISION,
                     .mirrored = dyh_beams_alike(&settings->process, &settings->central)};
    dyh_region_expect(&grid->region, &settings->central, false);
    if (dyh_selection_is_used(&settings->leptons)) {
        return dyh_lepton_measure(&grid->measure, &grid->region, dyh_fiducial_of(solver->state),
                                  grid->quantity == DYHEL_SIGMA ? -1 : grid->quantity, error);
    }
    return dyh_boson_measure(&grid->measure, &grid->region,
                             grid->quantity == DYHEL_SIGMA ? DYH_UL : grid->quantity, error);
}

/* Runs the card. Lepton weights are those of that run, so their errors drop out of the check. */
static dyhel_status run_card(dyhel_pineappl *grid, dyh_solver *solver, dyhel_error *error)
{
    dyh_settings *settings = &grid->settings;
    dyh_report report;
    const dyh_needs needs = {.equal_beams = grid->densities.beam[0] == grid->densities.beam[1],
                             .varied_mu_f = settings->central.mu_f != 1};
    DYH_TRY(dyh_solver_init(solver, settings, NULL, needs, error));
    DYH_TRY(check_request(settings, grid->quantity, solver->count, error));
    DYH_TRY(start_result(grid, solver, &report, error));
    settings->precision =
        grid->precision * (dyh_selection_is_used(&settings->leptons) ? 1 : RUN_SHARE);
    grid->outcomes = calloc(solver->count, sizeof *grid->outcomes);
    if (grid->outcomes == NULL) {
        return DYH_NO_MEMORY(error);
    }
    DYH_TRY(
        dyh_solver_solve(solver, &grid->context, &settings->central, false, grid->outcomes, error));
    DYH_TRY(take_measure(grid, solver, error));
    grid->tolerance = dyh_tolerance_of_bins(grid->precision, grid->outcomes, solver->count);
    dyh_report_variation(&report, 0, grid->outcomes);
    return dyh_report_finish(&report, error);
}

static dyhel_status describe(dyhel_pineappl *grid, dyhel_error *error)
{
    const dyh_process *process = &grid->settings.process;
    const dyh_variation *central = &grid->settings.central;
    bool used[DYH_CLASSES][DYH_PARITIES] = {{false}};
    dyh_pineappl_classes(process, &grid->measure, used);
    grid->channels = dyh_channels_new(process, &central->electroweak, used);
    if (grid->channels == NULL) {
        return DYH_NO_MEMORY(error);
    }
    grid->subject = (dyh_pineappl_subject){
        .process = process,
        .measure = &grid->measure,
        .channels = grid->channels,
        .orders = dyh_pineappl_orders_of(process, grid->measure.box.ratio_low == 0),
        .scale_factor = central->mu_f};
    dyh_born_couplings_init(&grid->subject.born, process, &central->electroweak);
    if (grid->channels->count == 0 || grid->subject.orders.count == 0) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT,
                        "this order, channel and helicity leave nothing to put in a grid");
    }
    return dyh_pineappl_plan_new(grid->context.isa, &grid->subject, 0, &grid->plans[0], error);
}

static dyhel_status prepare(dyhel_pineappl *grid, const dyhel_card *card,
                            const dyhel_options *options, dyhel_error *error)
{
    dyh_settings *settings = &grid->settings;
    DYH_TRY(dyh_context_init(&grid->context, options, error));
    DYH_TRY(dyh_settings_from_card(card, true, settings, error));
    DYH_TRY(dyh_densities_open(settings, &grid->densities, error));
    settings->central.pdf[0] = grid->densities.beam[0];
    settings->central.pdf[1] = grid->densities.beam[1];
    grid->precision = settings->precision = fmax(settings->precision, FINEST_PRECISION);
    dyh_solver solver = {0};
    const dyhel_status status = run_card(grid, &solver, error);
    dyh_solver_clear(&solver);
    if (status == DYHEL_OK || status == DYHEL_IMPRECISE) {
        DYH_TRY(describe(grid, error));
    }
    return status;
}

dyhel_status dyhel_pineappl_prepare(const dyhel_card *card, int quantity,
                                    const dyhel_options *options, dyhel_pineappl **grid,
                                    dyhel_error *error)
{
    *grid = calloc(1, sizeof **grid);
    if (*grid == NULL) {
        return DYH_NO_MEMORY(error);
    }
    (*grid)->quantity = quantity;
    const dyhel_status status = prepare(*grid, card, options, error);
    if (status != DYHEL_OK && status != DYHEL_IMPRECISE) {
        dyhel_pineappl_free(*grid);
        *grid = NULL;
    }
    return status;
}

void dyhel_pineappl_free(dyhel_pineappl *grid)
{
    if (grid == NULL) {
        return;
    }
    dyh_subgrids_clear(&grid->subgrids);
    dyh_subgrids_clear(&grid->coarse);
    for (int k = 0; k < DYH_PINEAPPL_RESOLUTIONS; k++) {
        dyh_pineappl_plan_free(grid->plans[k]);
    }
    if (grid->measure.data != NULL) {
        grid->measure.free_data(grid->measure.data);
    }
    free(grid->measure.nodes);
    free(grid->channels);
    free(grid->outcomes);
    dyhel_result_free(grid->result);
    dyh_densities_close(&grid->densities);
    dyh_settings_clear(&grid->settings);
    free(grid);
}

typedef enum { ALL_ORDERS, BORN_ALONE, ALL_BUT_BORN } order_choice;

static double allowance_of(const dyhel_pineappl *grid, size_t bin)
{
    return fmax(grid->tolerance.relative * grid->outcomes[bin].scale, grid->tolerance.absolute);
}

/* Adds what they give with the card's densities to `value`. */
static dyhel_status fill_orders(dyhel_pineappl *grid, size_t bin, int resolution,
                                order_choice orders, dyh_subgrids *subgrids, double *value,
                                dyhel_error *error)
{
    const dyh_context context = dyh_context_part(&grid->context, orders == BORN_ALONE, 1);
    dyh_pineappl_plan **plan = &grid->plans[resolution];
    if (*plan == NULL) {
        DYH_TRY(dyh_pineappl_plan_new(context.isa, &grid->subject, resolution, plan, error));
    }
    DYH_TRY(dyh_subgrids_fill(subgrids, &context, *plan, bin, orders == BORN_ALONE, error));
    if (orders == ALL_BUT_BORN) {
        memset(subgrids->weights[0], 0, sizeof subgrids->weights[0]);
    }
    double own = 0;
    const double dropped = orders == BORN_ALONE ? 0 : DROPPED_SHARE * allowance_of(grid, bin);
    DYH_TRY(dyh_subgrids_thin_and_convolve(subgrids, context.isa, &grid->subject,
                                           grid->densities.beam, dropped, &own, error));
    *value += own;
    return DYHEL_OK;
}

/* `miss` is the deviation from the run, over what the precision allows.
 *
 * The Born term samples a set's ripple with no convolution to smooth it, which at the first
 * resolution costs up to 5e-4 with CT18. A check with a smoother set would not show that, so this
 * order always has the nodes of the second. */
static dyhel_status fill_at(dyhel_pineappl *grid, size_t bin, int resolution, double *miss,
                            dyhel_error *error)
{
    const double allowance = allowance_of(grid, bin);
    double value = 0;
    if (resolution == 0 && grid->subject.orders.order[0].alphas == 0) {
        DYH_TRY(fill_orders(grid, bin, 0, ALL_BUT_BORN, &grid->coarse, &value, error));
        DYH_TRY(fill_orders(grid, bin, 1, BORN_ALONE, &grid->subgrids, &value, error));
        DYH_TRY(dyh_subgrids_include(&grid->subgrids, &grid->coarse, error));
    } else {
        DYH_TRY(fill_orders(grid, bin, resolution, ALL_ORDERS, &grid->subgrids, &value, error));
    }
    const double difference = fabs(value - dyh_result_value(grid->result, 0, bin, grid->quantity));
    *miss = difference > 0 && allowance > 0 ? difference / allowance : 0;
    return DYHEL_OK;
}

static bool orders_cancel(const dyhel_pineappl *grid, size_t bin)
{
    return fabs(dyh_result_value(grid->result, 0, bin, DYHEL_SIGMA)) <
           CANCELLED_TO * grid->outcomes[bin].scale;
}

dyhel_status dyhel_pineappl_fill(dyhel_pineappl *grid, size_t bin, double *deviation,
                                 dyhel_error *error)
{
    if (bin >= dyhel_result_bins(grid->result)) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT, "there is no bin %zu: the grid has %zu", bin,
                        dyhel_result_bins(grid->result));
    }
    double miss = INFINITY;
    /* The later resolutions are dear, and are spent only on bins that miss the precision itself. */
    for (int k = orders_cancel(grid, bin);
         k < DYH_PINEAPPL_RESOLUTIONS && !(miss <= (k > 1 ? 1 : ACCEPTED_SHARE)); k++) {
        DYH_TRY(fill_at(grid, bin, k, &miss, error));
    }
    if (deviation != NULL) {
        *deviation = miss * grid->precision;
    }
    if (miss <= 1) {
        return DYHEL_OK;
    }
    dyh_buffer name = {0};
    dyh_bin_put_name(grid->result, bin, &name);
    dyh_error_format(
        error,
        "the grid misses the precision %s: with the card's densities, the bin %s is %s "
        "from the run",
        dyh_number_format(grid->precision).text, dyh_buffer_text(&name),
        dyh_number_brief(miss * grid->precision).text);
    dyh_buffer_clear(&name);
    return DYHEL_IMPRECISE;
}

const dyhel_result *dyhel_pineappl_result(const dyhel_pineappl *grid)
{
    return grid->result;
}

int dyhel_pineappl_beams_alike(const dyhel_pineappl *grid)
{
    return grid->region.mirrored;
}

const dyhel_pineappl_order *dyhel_pineappl_orders(const dyhel_pineappl *grid, size_t *count)
{
    *count = grid->subject.orders.count;
    return grid->subject.orders.order;
}

const double *dyhel_pineappl_channel(const dyhel_pineappl *grid, size_t channel)
{
    return channel < grid->channels->count ? (const double *)grid->channels->matrix[channel].weight
                                           : NULL;
}

const double *dyhel_pineappl_scales(const dyhel_pineappl *grid, size_t *count)
{
    *count = grid->subgrids.scale_count;
    return grid->subgrids.scales;
}

const double *dyhel_pineappl_x(const dyhel_pineappl *grid, size_t *count)
{
    *count = grid->subgrids.x_count;
    return grid->subgrids.x;
}

const double *dyhel_pineappl_subgrid(const dyhel_pineappl *grid, size_t order, size_t channel)
{
    const bool known = order < grid->subject.orders.count && channel < grid->channels->count;
    return known ? grid->subgrids.weights[order][channel] : NULL;
}
