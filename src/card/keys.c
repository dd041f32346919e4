#include "card/keys.h"

#include <float.h>
#include <math.h>
#include <stddef.h>
#include <stdio.h>
#include <string.h>

#include "base/error.h"
#include "card/leptons.h"
#include "card/resummation.h"
#include "card/values.h"
#include "text/names.h"

#define CHOICE(field, ...) \
    .type = &dyh_choice_value, .offset = offsetof(dyh_settings, field), .choices = {__VA_ARGS__}
#define NUMBER(field, from, to) \
    .type = &dyh_number_value, .offset = offsetof(dyh_settings, field), .low = (from), .high = (to)
#define FLAG(field) .type = &dyh_flag_value, .offset = offsetof(dyh_settings, field)
#define EDGES(which, from) .type = &dyh_edges_value, .axis = (which), .low = (from), .high = 1e12

/* The table is these lists, and between them a key for every electroweak input, parameter of the
 * resummation and lepton observable. */
static const dyh_key BEFORE_INPUTS[] = {
    {"format_version", .type = &dyh_format_value},
    {"boson", CHOICE(process.boson, "Z", "W+", "W-")},
    /* The lower limit is above the LHC's energy in TeV, and below fixed-target energies in GeV. */
    {"sqrt_s", .type = &dyh_energy_value, .offset = offsetof(dyh_settings, process.sqrt_s),
     .low = 15, .high = 1e6},
    {"beams", .type = &dyh_beams_value, .choices = {"p", "pbar"}},
    {"pdf", .type = &dyh_pdf_value},
    {"order", CHOICE(process.order, "lo", "nlo", "correction", "nnlo")},
    {"channel", CHOICE(process.channel, "all", "qqbar", "qg", "gg", "qq")},
    {"triangle", CHOICE(process.triangles, "none", "heavy", "exact")},
    {"term", CHOICE(process.term, "vjet", "asymptotic", "remainder", "total", "resummed")},
    {"convention", CHOICE(process.convention, "paper", "lhc", "fixed")},
    {"scales.central", .type = &dyh_central_value, .choices = {"mt", "m"}, .low = 1e-3,
     .high = 1e6},
    {"scales.mu_r", NUMBER(central.mu_r, 1e-6, 1e6)},
    {"scales.mu_f", NUMBER(central.mu_f, 1e-6, 1e6)},
    {"electroweak.scheme", CHOICE(central.electroweak.scheme, NULL)}, /* named below */
    {"electroweak.running_width", FLAG(central.electroweak.running_width)},
    {"electroweak.photon", FLAG(central.electroweak.photon)},
};

static const dyh_key RESUMMATION[] = {
    {"resummation.accuracy", .type = &dyh_accuracy_value,
     .offset = offsetof(dyh_settings, process.accuracy),
     .choices = {"none", "nll", "nnll", "n3ll"}},
    {"resummation.turn_off", .type = &dyh_turn_off_value},
    {"resummation.nonperturbative", .type = &dyh_nonperturbative_value,
     .offset = offsetof(dyh_settings, central.resummation.has_nonperturbative)},
};

static const dyh_key BINS[] = {
    {"bins.m", EDGES(DYHEL_AXIS_M, 1e-3), .open_advice = "for an open bin, end at sqrt_s"},
    {"bins.y", EDGES(DYHEL_AXIS_Y, -1e12)},
    {"bins.abs_y", EDGES(DYHEL_AXIS_Y, 0), .folded = true},
    {"bins.qt", EDGES(DYHEL_AXIS_QT, 0)},
};

static const dyh_key CUTS[] = {
    {"cuts.qt_min", NUMBER(process.qt_min, 0, 1e6)},
    {"cuts.qt_over_m_min", NUMBER(process.qt_over_m_min, 0, 1e6)},
};

static const dyh_key AFTER_CUTS[] = {
    {"precision", NUMBER(precision, 1e-20, 0.5)},
    {"method", CHOICE(method, "fast", "direct")},
    {"variations.scales", .type = &dyh_scales_value, .low = 1e-3, .high = 1e3},
    {"variations.perturbative", .type = &dyh_perturbative_value,
     .offset = offsetof(dyh_settings, variations.perturbative)},
    {"variations.pdf_members", .type = &dyh_members_value, .low = 0, .high = 9999},
    {"variations.pdf_sets", .type = &dyh_sets_value},
};

static void add_keys(dyh_key_table *table, const dyh_key *keys, size_t count)
{
    memcpy(table->keys + table->count, keys, count * sizeof *keys);
    table->count += (int)count;
}

/* The electroweak layer names its own inputs, and checks their ranges. */
static void add_inputs(dyh_key_table *table, const char *section, const dyh_value_type *type)
{
    dyh_settings model;
    for (int k = 0; dyh_electroweak_key(k) != NULL; k++) {
        dyh_key key = {.type = type, .low = -DBL_MAX, .high = DBL_MAX};
        key.input = dyh_electroweak_key(k);
        key.offset =
            (size_t)((char *)dyh_electroweak_number(&model.central.electroweak, key.input) -
                     (char *)&model);
        (void)snprintf(key.name, sizeof key.name, "%s.%s", section, key.input);
        add_keys(table, &key, 1);
    }
}

/* The points of the turn-off are set together, as a list, but scanned one by one. */
static void add_parameters(dyh_key_table *table, const char *section, const dyh_value_type *type)
{
    for (int k = 0; dyh_parameter_at(k) != NULL; k++) {
        const dyh_parameter *parameter = dyh_parameter_at(k);
        dyh_key key = {.type = type,
                       .offset = offsetof(dyh_settings, central.resummation) + parameter->offset,
                       .low = parameter->low,
                       .high = parameter->high,
                       .parameter = parameter};
        dyh_parameter_key(section, parameter, key.name);
        if (parameter->kind != DYH_PARAMETER_OF_TURN_OFF || type == &dyh_scan_value) {
            add_keys(table, &key, 1);
        }
    }
}

static void add_observables(dyh_key_table *table, const char *section, const dyh_value_type *type,
                            size_t offset)
{
    for (int k = 0; k < DYH_OBSERVABLES; k++) {
        const dyh_observable_facts *facts = dyh_observable_info((dyh_observable)k);
        dyh_key key = {.type = type,
                       .offset = offset + (size_t)k * sizeof(dyh_axis),
                       .low = fmax(facts->least, -1e12),
                       .high = fmin(facts->greatest, 1e12),
                       .open_advice = k == DYH_PHI ? "phi is periodic" : NULL};
        (void)snprintf(key.name, sizeof key.name, "%s.%s", section, facts->name);
        add_keys(table, &key, 1);
    }
}

void dyh_key_table_init(dyh_key_table *table)
{
    table->count = 0;
    add_keys(table, BEFORE_INPUTS, sizeof BEFORE_INPUTS / sizeof *BEFORE_INPUTS);
    add_inputs(table, "electroweak", &dyh_number_value);
    add_keys(table, RESUMMATION, sizeof RESUMMATION / sizeof *RESUMMATION);
    add_parameters(table, "resummation", &dyh_parameter_value);
    add_keys(table, BINS, sizeof BINS / sizeof *BINS);
    add_observables(table, "bins", &dyh_lepton_bins_value, offsetof(dyh_settings, leptons.bins));
    add_keys(table, CUTS, sizeof CUTS / sizeof *CUTS);
    add_observables(table, "cuts", &dyh_lepton_cut_value, offsetof(dyh_settings, leptons.cuts));
    add_keys(table, AFTER_CUTS, sizeof AFTER_CUTS / sizeof *AFTER_CUTS);
    add_inputs(table, "variations.electroweak", &dyh_scan_value);
    add_parameters(table, "variations.resummation", &dyh_scan_value);
    dyh_key *scheme = &table->keys[dyh_key_find(table, "electroweak.scheme")];
    for (int k = 0; k < DYH_SCHEMES; k++) {
        scheme->choices[k] = dyh_scheme_name((dyh_scheme)k);
    }
}

static const char *last_part(const char *name)
{
    const char *dot = strrchr(name, '.');
    return dot != NULL ? dot + 1 : name;
}

int dyh_key_find(const dyh_key_table *table, const char *name)
{
    for (int k = 0; k < table->count; k++) {
        if (dyh_name_equal(table->keys[k].name, name)) {
            return k;
        }
    }
    return -1;
}

bool dyh_key_is_within(const dyh_key *key, const char *section)
{
    size_t k = 0;
    while (section[k] != '\0' && dyh_lower(section[k]) == key->name[k]) {
        k++;
    }
    return section[k] == '\0' && key->name[k] == '.';
}

void dyh_key_explain_unknown(const dyh_key_table *table, const char *name, dyhel_error *error)
{
    /* A name may be misspelt, or right but in the wrong section. */
    char sections[DYH_MAX_KEYS][DYH_KEY_SIZE];
    dyh_suggestion whole = {.word = name};
    const char *misplaced = NULL;
    char outermost[DYH_KEY_SIZE];
    (void)snprintf(outermost, sizeof outermost, "%.*s", (int)strcspn(name, "."), name);
    for (int k = 0; k < table->count; k++) {
        const char *known = table->keys[k].name;
        const int length = (int)(last_part(known) - known) - 1;
        dyh_suggestion_offer(&whole, known);
        if (length > 0) {
            (void)snprintf(sections[k], sizeof sections[k], "%.*s", length, known);
            dyh_suggestion_offer(&whole, sections[k]);
        }
        if (dyh_name_equal(last_part(known), last_part(name)) &&
            (misplaced == NULL || dyh_key_is_within(&table->keys[k], outermost))) {
            misplaced = known;
        }
    }
    const bool is_misplaced = misplaced != NULL && whole.distance > 1;
    if (is_misplaced || dyh_suggestion_is_close(&whole)) {
        dyh_error_format(error, "unknown key '%.80s'; did you mean '%s'?", name,
                         is_misplaced ? misplaced : whole.nearest);
    } else {
        dyh_error_format(error, "unknown key '%.80s'; the nearest valid one is '%s'", name,
                         whole.nearest);
    }
}
