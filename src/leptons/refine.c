/* Refining the weights: each round checks the panels that have changed, and remedies the causes of
 * the errors that are too large. */
#include <math.h>
#include <stdlib.h>

#include "base/error.h"
#include "leptons/state.h"

/* Shares of the allowed error. Variations need some room below it. If the errors of the
 * cross sections leave the weights too little, they are brought down to their share. */
static const double AIM = 0.88, SHARE_OF_SAMPLES = 0.66, LEAST_SHARE_OF_WEIGHTS = 0.22;
static const double SHARE_OF_SHARED = 0.7; /* of that, for the shared lattice */
static const double SHARE_OF_TAIL = 0.03;

/* From one level of a lattice to the next. Kinks alone would give a gain of 2. */
static const double POINTS_PER_LEVEL = 1.618, GAIN_PER_LEVEL = 3;
enum { HIGHEST_LEVEL = 32, MOST_LEVELS_AT_ONCE = 4 };

/* If no decay is accepted, the search goes on to this level. */
enum { LAST_LEVEL_OF_SEARCH = 22 };

/* In updates of a row; about two minutes. */
static const double MOST_WORK = 1.5e11;
enum { MOST_ROUNDS = 24, MOST_RETRIES = 1 };

/* The panels stop shrinking here, where rounding takes over or the memory runs out. */
static const double FINEST_SPACING = 0.2, LEAST_ORIGIN_TOP = 1e-6;

/* The fewer nodes in qT/m have a lattice of their own, so their shift tells of qT/m only if it is
 * this many times the lattices' error. */
static const double RATIO_OVER_LATTICE = 2.5;

typedef struct {
    dyh_fiducial *fiducial;
    const dyh_source *source;
    dyh_outcome *outcomes;                /* only their scales are used */
    dyh_panel_contribution *totals;       /* their lattice_error is that of the shared lattice */
    double last_excess[DYH_ERROR_CAUSES]; /* at the time of the last remedy */
    int retries[DYH_ERROR_CAUSES];
    double work;
} refinement;

static dyh_tolerance add_up(refinement *job)
{
    dyh_fiducial *fiducial = job->fiducial;
    for (size_t bin = 0; bin < fiducial->bins; bin++) {
        dyh_panel_contribution total = {.value = 0};
        double variance = 0;
        for (size_t k = 0; k < fiducial->panel_count; k++) {
            const dyh_panel_contribution *part = &fiducial->panels[k].contributions[bin];
            total.value += part->value;
            variance +=
                part->lattice_error * part->lattice_error + part->ratio_error * part->ratio_error;
            for (int cause = 0; cause < DYH_ERROR_CAUSES; cause++) {
                total.errors[cause] += part->errors[cause];
            }
            for (int check = 0; check < DYH_SHARED_CHECKS; check++) {
                total.shared_shifts[check] += part->shared_shifts[check];
            }
        }
        for (int check = 0; check < DYH_SHARED_CHECKS; check++) {
            total.lattice_error =
                hypot(total.lattice_error, total.shared_shifts[check] / sqrt(DYH_SHARED_CHECKS));
        }
        job->totals[bin] = total;
        fiducial->weight_errors[bin] = hypot(sqrt(variance), total.lattice_error);
        job->outcomes[bin].scale = fabs(total.value);
    }
    return dyh_tolerance_of_bins(fiducial->region.precision, job->outcomes, fiducial->bins);
}

/* A bin that is still rough gets the benefit of the doubt. */
static double allowance(const refinement *job, dyh_tolerance tolerance, size_t bin)
{
    const double scale = job->outcomes[bin].scale + job->fiducial->weight_errors[bin];
    return fmax(tolerance.relative * scale, tolerance.absolute);
}

static double error_of_samples(const dyh_panel_contribution *total)
{
    double sum = 0;
    for (int cause = 0; cause < DYH_ERROR_CAUSES; cause++) {
        sum += fabs(total->errors[cause]);
    }
    return sum;
}

static bool shrink(double *spacing, double excess)
{
    const double before = *spacing;
    *spacing *= fmax(0.5, fmin(pow(excess, -1.0 / (DYH_LAGRANGE_NODES - 2)), 0.8));
    *spacing = fmax(*spacing, FINEST_SPACING);
    return *spacing < before;
}

/* How much each cause exceeds its part of the samples' share. Only the larger causes of a bin
 * count, unless together they leave the weights no room: it returns whether there is such a bin. */
static bool find_causes(const refinement *job, dyh_tolerance tolerance,
                        double excess[DYH_ERROR_CAUSES])
{
    bool fatal = false;
    for (size_t bin = 0; bin < job->fiducial->bins; bin++) {
        const double allowed = allowance(job, tolerance, bin);
        const double share = SHARE_OF_SAMPLES * allowed;
        const double sum = error_of_samples(&job->totals[bin]);
        const bool no_room = sum > AIM * allowed;
        fatal |= no_room;
        const double of_weights =
            fmin(job->fiducial->weight_errors[bin], LEAST_SHARE_OF_WEIGHTS * allowed);
        for (int cause = 0; sum + of_weights > AIM * allowed && cause < DYH_ERROR_CAUSES; cause++) {
            const double own = fabs(job->totals[bin].errors[cause]);
            if (no_room || own * DYH_ERROR_CAUSES > sum) {
                const double part = fmax(share / DYH_ERROR_CAUSES, share - (sum - own));
                excess[cause] = fmax(excess[cause], own / part);
            }
        }
    }
    return fatal;
}

typedef struct {
    bool source, grid;
} changes;

/* A remedy that did little, as against the
 * ripple of a PDF grid, is tried again only if the precision depends on it, and only so often. */
static changes remedy_samples(refinement *job, dyh_tolerance tolerance)
{
    const double least_gain = 1.5;
    double excess[DYH_ERROR_CAUSES] = {0};
    const bool fatal = find_causes(job, tolerance, excess);
    changes changed = {false, false};
    for (int cause = 0; cause < DYH_ERROR_CAUSES; cause++) {
        const bool did_little = excess[cause] * least_gain > job->last_excess[cause];
        if (excess[cause] <= 1 || (did_little && (!fatal || job->retries[cause] == MOST_RETRIES))) {
            continue;
        }
        job->retries[cause] += did_little;
        job->last_excess[cause] = excess[cause];
        if (cause == DYH_CAUSE_SOURCE) {
            changed.source = job->source->tighten(job->source->data, fmin(1 / excess[cause], 0.5));
        } else {
            changed.grid |= shrink(cause == DYH_CAUSE_MASS ? &job->fiducial->mass_spacing
                                                           : &job->fiducial->rapidity_spacing,
                                   excess[cause]);
        }
    }
    return changed;
}

/* A panel's largest errors in the bins that miss their aim, over its share of that aim. */
typedef struct {
    double lattice, ratio;
} panel_excess;

static void find_excesses(const refinement *job, dyh_tolerance tolerance, panel_excess *excesses)
{
    const dyh_fiducial *fiducial = job->fiducial;
    for (size_t bin = 0; bin < fiducial->bins; bin++) {
        const double allowed = allowance(job, tolerance, bin);
        const double aim = fmax(AIM * allowed - error_of_samples(&job->totals[bin]),
                                LEAST_SHARE_OF_WEIGHTS * allowed);
        const double total = fiducial->weight_errors[bin];
        if (total <= aim) {
            continue;
        }
        /* What the shared lattice leaves of the aim goes to the panels with a noticeable error. */
        const double shared = job->totals[bin].lattice_error;
        const double left = sqrt(aim * aim - pow(fmin(shared, SHARE_OF_SHARED * aim), 2));
        const double noticeable = left / sqrt(2.0 * (double)fiducial->panel_count);
        double sharing = 1;
        for (size_t k = 0; k < fiducial->panel_count; k++) {
            const dyh_panel_contribution *part = &fiducial->panels[k].contributions[bin];
            sharing += hypot(part->lattice_error, part->ratio_error) > noticeable;
        }
        for (size_t k = 0; k < fiducial->panel_count; k++) {
            const dyh_panel_contribution *part = &fiducial->panels[k].contributions[bin];
            const double excess =
                hypot(part->lattice_error, part->ratio_error) / (left / sqrt(2 * sharing));
            const bool of_ratio = part->ratio_error > RATIO_OVER_LATTICE * part->lattice_error;
            double *worst = of_ratio ? &excesses[k].ratio : &excesses[k].lattice;
            *worst = fmax(*worst, excess);
            if (fiducial->panels[k].seed == 0) {
                excesses[k].lattice = fmax(excesses[k].lattice, shared / (SHARE_OF_SHARED * aim));
            }
        }
    }
}

static bool can_split(const dyh_fiducial *fiducial, const dyh_weighted_panel *panel)
{
    return fiducial->ratio_basis.count > 0 && fiducial->panel_count < DYH_MAX_RATIO_PANELS &&
           (panel->ratios.low > 0 || panel->ratios.high > LEAST_ORIGIN_TOP);
}

static void split(dyh_fiducial *fiducial, dyh_weighted_panel *panel)
{
    const dyh_ratio_panel whole = panel->ratios;
    panel->ratios.high = whole.low > 0 ? sqrt(whole.low * whole.high) : whole.high / 4;
    dyh_fiducial_add_panel(fiducial, (dyh_ratio_panel){panel->ratios.high, whole.high},
                           panel->level);
}

/* The levels that this excess asks for, as far as a part of the work that is left allows. */
static int levels_for(const refinement *job, double excess, int level, double work, double part)
{
    const double wanted = ceil(log(fmax(excess, 1)) / log(GAIN_PER_LEVEL));
    int levels = (int)fmin(fmin(wanted, MOST_LEVELS_AT_ONCE), HIGHEST_LEVEL - level);
    while (levels > 0 && work * pow(POINTS_PER_LEVEL, levels) > part * (MOST_WORK - job->work)) {
        levels--;
    }
    return levels;
}

/* Returns whether any panel has changed. */
static bool remedy_weights(refinement *job, dyh_tolerance tolerance)
{
    dyh_fiducial *fiducial = job->fiducial;
    panel_excess excesses[DYH_MAX_RATIO_PANELS] = {{0}};
    find_excesses(job, tolerance, excesses);
    const size_t count = fiducial->panel_count;
    double shared_work = 0;
    for (size_t k = 0; k < count; k++) {
        shared_work += fiducial->panels[k].seed == 0 ? fiducial->panels[k].work : 0;
    }
    const int shared_levels =
        levels_for(job, excesses[0].lattice, fiducial->panels[0].level, shared_work, 0.7);
    bool changed = false;
    for (size_t k = 0; k < count; k++) {
        dyh_weighted_panel *panel = &fiducial->panels[k];
        /* A ratio's error that is not well above the lattice's worst may be that in disguise. */
        const bool splits = excesses[k].ratio > fmax(1, excesses[k].lattice) &&
                            can_split(fiducial, panel) && job->work + 2 * panel->work < MOST_WORK;
        const double work = panel->work * (splits ? 2 : 1);
        const double excess = fmax(excesses[k].lattice, splits ? 0 : excesses[k].ratio);
        const int levels = panel->seed == 0
                               ? shared_levels
                               : levels_for(job, excess, panel->level, work, 2 / (double)count);
        if (levels > 0 || splits) {
            job->work += work * pow(POINTS_PER_LEVEL, levels);
            panel->level += levels;
            panel->current = false;
            dyh_panel_drop_weights(panel);
            changed = true;
        }
        if (splits) {
            split(fiducial, panel);
        }
    }
    return changed;
}

/* While no decay is accepted, looks closer. */
static dyhel_status search(dyh_fiducial *fiducial, bool *changed, dyhel_error *error)
{
    *changed = false;
    for (size_t k = 0; k < fiducial->panel_count; k++) {
        if (fiducial->panels[k].blocks > 0) {
            return DYHEL_OK;
        }
    }
    for (size_t k = 0; k < fiducial->panel_count; k++) {
        dyh_weighted_panel *panel = &fiducial->panels[k];
        if (panel->level + MOST_LEVELS_AT_ONCE <= LAST_LEVEL_OF_SEARCH) {
            panel->level += MOST_LEVELS_AT_ONCE;
            panel->current = false;
            *changed = true;
        }
    }
    return *changed
               ? DYHEL_OK
               : DYH_FAIL(error, DYHEL_BAD_INPUT,
                          "cuts: they leave nothing: no decay of a boson within the bins in m, "
                          "y and qt passes them all and lands in a bin");
}

static double tail_of(const dyh_fiducial *fiducial, size_t bin, double ratio)
{
    double tail = 0;
    for (size_t k = 0; k < fiducial->panel_count; k++) {
        const dyh_weighted_panel *panel = &fiducial->panels[k];
        tail += panel->ratios.low >= ratio ? fabs(panel->contributions[bin].value) : 0;
    }
    return tail;
}

/* Finds the panels that differences can leave out. All that they hold counts as an error. */
static void find_tail(refinement *job)
{
    dyh_fiducial *fiducial = job->fiducial;
    const dyh_tolerance tolerance = add_up(job);
    const double least = fmax(fiducial->box.ratio_bulk, dyh_region_last_kink(&fiducial->region));
    fiducial->tail_ratio = INFINITY;
    for (size_t k = 0; k < fiducial->panel_count; k++) {
        const double ratio = fiducial->panels[k].ratios.low;
        bool is_small = ratio >= least && ratio < fiducial->tail_ratio;
        for (size_t bin = 0; is_small && bin < fiducial->bins; bin++) {
            is_small =
                tail_of(fiducial, bin, ratio) <= SHARE_OF_TAIL * allowance(job, tolerance, bin);
        }
        fiducial->tail_ratio = is_small ? ratio : fiducial->tail_ratio;
    }
    for (size_t bin = 0; bin < fiducial->bins; bin++) {
        fiducial->weight_errors[bin] += tail_of(fiducial, bin, fiducial->tail_ratio);
    }
}

static dyhel_status run_rounds(refinement *job, const dyh_context *context, dyhel_error *error)
{
    dyh_fiducial *fiducial = job->fiducial;
    bool changed = true;
    bool laid_out = false;
    for (int round = 0; changed; round++) {
        /* The number of rounds is not known, so each takes a third of the progress that is left. */
        const dyh_context part =
            dyh_context_part(context, 1 - pow(2.0 / 3, round), 1 - pow(2.0 / 3, round + 1));
        if (!laid_out) {
            DYH_TRY(dyh_fiducial_lay_out(fiducial, context->isa, error));
        }
        DYH_TRY(dyh_visit_panels(fiducial, &part, job->source, DYH_VISIT_TO_CHECK, dyh_check_panel,
                                 error));
        const dyh_tolerance tolerance = add_up(job);
        DYH_TRY(search(fiducial, &changed, error));
        laid_out = true;
        if (!changed && round < MOST_ROUNDS) {
            const changes samples = job->work > MOST_WORK / 2 ? (changes){false, false}
                                                              : remedy_samples(job, tolerance);
            changed = remedy_weights(job, tolerance) || samples.source || samples.grid;
            laid_out = !samples.grid;
            for (size_t k = 0; samples.source && k < fiducial->panel_count; k++) {
                fiducial->panels[k].sampled = false;
            }
        }
    }
    find_tail(job);
    return DYHEL_OK;
}

dyhel_status dyh_fiducial_refine(dyh_fiducial *fiducial, const dyh_context *context,
                                 const dyh_source *source, dyhel_error *error)
{
    refinement job = {.fiducial = fiducial,
                      .source = source,
                      .outcomes = calloc(fiducial->bins, sizeof *job.outcomes),
                      .totals = calloc(fiducial->bins, sizeof *job.totals),
                      .last_excess = {INFINITY, INFINITY, INFINITY}};
    const dyhel_status status = job.outcomes != NULL && job.totals != NULL
                                    ? run_rounds(&job, context, error)
                                    : DYH_NO_MEMORY(error);
    for (size_t bin = 0; status == DYHEL_OK && bin < fiducial->bins; bin++) {
        fiducial->magnitudes[bin] = job.outcomes[bin].scale;
    }
    free(job.outcomes);
    free(job.totals);
    return status;
}
