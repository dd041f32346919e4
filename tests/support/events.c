#include "support/events.h"

#include <stdio.h>
#include <string.h>

#include "base/constants.h"
#include "support/check.h"

/* Along one axis, by the velocity beta. */
static void boost(double p[4], int axis, double beta)
{
    const double gamma = 1 / sqrt(1 - beta * beta);
    const double along = p[axis];
    p[axis] = gamma * (along + beta * p[3]);
    p[3] = gamma * (p[3] + beta * along);
}

void event_momenta(const test_event *event, double momenta[2][4])
{
    const double sin_theta = sqrt(1 - event->cos_theta * event->cos_theta);
    for (int k = 0; k < 2; k++) {
        const double half = (k == 0 ? 1 : -1) * event->m / 2;
        double p[4] = {half * sin_theta * cos(event->phi), half * sin_theta * sin(event->phi),
                       half * event->cos_theta, event->m / 2};
        boost(p, 0, event->qt / hypot(event->m, event->qt));
        boost(p, 2, tanh(event->y));
        momenta[k][0] = p[0] * cos(event->azimuth) - p[1] * sin(event->azimuth);
        momenta[k][1] = p[0] * sin(event->azimuth) + p[1] * cos(event->azimuth);
        momenta[k][2] = p[2];
        momenta[k][3] = p[3];
    }
}

void event_harmonics(double cos_theta, double phi, double harmonics[DYHEL_HELICITIES])
{
    const double theta = acos(cos_theta);
    const double all[DYHEL_HELICITIES] = {1 + cos_theta * cos_theta,
                                          (1 - 3 * cos_theta * cos_theta) / 2,
                                          sin(2 * theta) * cos(phi),
                                          sin(theta) * sin(theta) * cos(2 * phi) / 2,
                                          sin(theta) * cos(phi),
                                          cos_theta,
                                          sin(theta) * sin(theta) * sin(2 * phi),
                                          sin(2 * theta) * sin(phi),
                                          sin(theta) * sin(phi)};
    memcpy(harmonics, all, sizeof all);
}

static void measure(const dyh_process *process, const test_event *event,
                    double values[DYH_OBSERVABLES])
{
    double momenta[2][4];
    event_momenta(event, momenta);
    const double *charged = momenta[process->boson == DYH_BOSON_WPLUS];
    const double *other = momenta[process->boson != DYH_BOSON_WPLUS];
    const double pt[2] = {hypot(charged[0], charged[1]), hypot(other[0], other[1])};
    const double eta[2] = {asinh(charged[2] / pt[0]), asinh(other[2] / pt[1])};
    const double opening =
        fabs(remainder(atan2(charged[1], charged[0]) - atan2(other[1], other[0]), 2 * DYH_PI));
    const double turn = process->convention != DYH_CONVENTION_FIXED && event->y < 0 ? -1 : 1;
    values[DYH_LEPTON_PT] = values[DYH_MINUS_PT] = pt[0];
    values[DYH_LEPTON_ETA] = values[DYH_MINUS_ETA] = eta[0];
    values[DYH_LEPTON_ABS_ETA] = values[DYH_MINUS_ABS_ETA] = fabs(eta[0]);
    values[DYH_PLUS_PT] = values[DYH_MISSING_PT] = pt[1];
    values[DYH_PLUS_ETA] = eta[1];
    values[DYH_PLUS_ABS_ETA] = fabs(eta[1]);
    values[DYH_LEADING_PT] = pt[pt[1] > pt[0]];
    values[DYH_SUBLEADING_PT] = pt[pt[1] <= pt[0]];
    values[DYH_PRODUCT_PT] = sqrt(pt[0]) * sqrt(pt[1]);
    values[DYH_CENTRAL_ABS_ETA] = fabs(eta[fabs(eta[1]) < fabs(eta[0])]);
    values[DYH_FORWARD_ABS_ETA] = fabs(eta[fabs(eta[1]) >= fabs(eta[0])]);
    values[DYH_TRANSVERSE_MASS] = sqrt(2 * pt[0] * pt[1] * (1 - cos(opening)));
    values[DYH_COS_THETA] = turn * event->cos_theta;
    values[DYH_PHI] = (process->convention == DYH_CONVENTION_LHC ? -turn : turn) * event->phi;
    values[DYH_PHI_STAR] = tan((DYH_PI - opening) / 2) / cosh((eta[0] - eta[1]) / 2);
}

/* Makes the axis the fastest of `bin` so far. */
static long add_axis(long bin, const dyh_axis *axis, double value, bool periodic)
{
    value += periodic && value < 0 && axis->edges[0] >= 0 ? 2 * DYH_PI : 0;
    for (size_t k = 0; bin >= 0 && k < axis->bins; k++) {
        if (value >= axis->edges[k] && value < axis->edges[k + 1]) {
            return bin * (long)axis->bins + (long)k;
        }
    }
    return -1;
}

long event_bin(const dyh_settings *settings, const test_event *event)
{
    const dyh_binning *binning = &settings->binning;
    const dyh_process *process = &settings->process;
    long bin = event->qt >= process->qt_min && event->qt >= process->qt_over_m_min * event->m;
    bin = add_axis(bin - 1, &binning->axes[DYHEL_AXIS_M], event->m, false);
    bin = add_axis(bin, &binning->axes[DYHEL_AXIS_Y], binning->abs_y ? fabs(event->y) : event->y,
                   false);
    bin = add_axis(bin, &binning->axes[DYHEL_AXIS_QT], event->qt, false);
    double values[DYH_OBSERVABLES];
    if (bin >= 0) {
        measure(process, event, values);
    }
    for (int k = 0; bin >= 0 && k < DYH_OBSERVABLES; k++) {
        const dyh_axis *cut = &settings->leptons.cuts[k];
        if (cut->bins > 0) {
            bin = add_axis(bin, cut, values[k], k == DYH_PHI);
        }
        if (cut->bins > 0 && k <= DYH_LEPTON_ABS_ETA && process->boson == DYH_BOSON_Z) {
            bin = add_axis(bin, cut, values[k + DYH_PLUS_PT], false);
        }
        if (settings->leptons.bins[k].bins > 0) {
            bin = add_axis(bin, &settings->leptons.bins[k], values[k], k == DYH_PHI);
        }
    }
    return bin;
}

/* ---- Seeded cards ---------------------------------------------------------------------------- */

static int pick(uint64_t *seed, int count)
{
    return (int)random_uniform(seed, 0, count);
}

static dyh_observable next_of(dyh_boson boson, int start)
{
    while (!dyh_boson_has(boson, (dyh_observable)(start % DYH_OBSERVABLES))) {
        start++;
    }
    return (dyh_observable)(start % DYH_OBSERVABLES);
}

/* Edges that cover most events. */
static void add_edges(uint64_t *seed, const char *section, dyh_observable observable, int bins,
                      char *text, size_t size)
{
    const dyh_observable_facts *facts = dyh_observable_info(observable);
    double range[2] = {fmax(facts->least, -3), fmin(facts->greatest, 3)};
    if (facts->kind == DYH_MOMENTUM) {
        range[0] = 10;
        range[1] = observable == DYH_TRANSVERSE_MASS ? 120 : 65;
    } else if (observable == DYH_PHI_STAR) {
        range[1] = 0.5;
    } else if (observable == DYH_PHI && pick(seed, 2) == 0) {
        range[0] = 0;
        range[1] = 6.2;
    }
    size_t used = strlen(text);
    used += (size_t)snprintf(text + used, size - used, "%s.%s: [", section, facts->name);
    for (int k = 0; k <= bins; k++) {
        const double place = (k + random_uniform(seed, 0, 0.25)) / (bins + 0.25);
        const bool open = k == bins && facts->kind != DYH_DECAY_ANGLE && pick(seed, 3) == 0;
        const bool from_start = k == 0 && pick(seed, 2) == 0;
        const double edge = range[0] + (from_start ? 0 : place) * (range[1] - range[0]);
        used += (size_t)(open ? snprintf(text + used, size - used, ".inf]\n")
                              : snprintf(text + used, size - used, "%.3f%s", edge,
                                         k < bins ? ", " : "]\n"));
    }
}

void random_lepton_card(uint64_t *seed, dyh_observable observable, char *text, size_t size)
{
    static const char *const bosons[] = {"Z", "W+", "W-"};
    static const char *const conventions[] = {"paper", "lhc", "fixed"};
    static const char *const boson_bins[] = {"m: [60, 120]",
                                             "m: [60, 120]",
                                             "m: [70, 85, 110]",
                                             "m: [60, 120], qt: [0, 6, 25, .inf]",
                                             "m: [60, 120], qt: [5, 200]",
                                             "m: [60, 120], abs_y: [0.2, 1, 2.5]",
                                             "m: [60, 120], y: [-1.5, 0.3, .inf]"};
    int boson = pick(seed, 3);
    while (!dyh_boson_has((dyh_boson)boson, observable)) {
        boson = pick(seed, 3);
    }
    const char *convention = conventions[pick(seed, 3)];
    const char *bins = boson_bins[pick(seed, 7)];
    (void)snprintf(text, size,
                   "boson: %s\nsqrt_s: 13000\nterm: total\nconvention: %s\nbeams: [p, %s]\n"
                   "bins: {%s}\n",
                   bosons[boson], convention, pick(seed, 3) == 0 ? "pbar" : "p", bins);
    const dyh_observable cut = next_of((dyh_boson)boson, (int)observable + 1);
    const dyh_observable axis = next_of((dyh_boson)boson, pick(seed, DYH_OBSERVABLES));
    const dyh_observable second_cut = next_of((dyh_boson)boson, pick(seed, DYH_OBSERVABLES));
    add_edges(seed, "bins", observable, 4, text, size);
    add_edges(seed, "cuts", cut, 1, text, size);
    if (axis != observable && pick(seed, 2) == 0) {
        add_edges(seed, "bins", axis, 2, text, size);
    }
    if (second_cut != cut) {
        add_edges(seed, "cuts", second_cut, 1, text, size);
    }
}
