/* The AlphaS_ keys of a set, and the checks that catch the faults seen in released sets. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/error.h"
#include "pdf/member.h"
#include "text/names.h"
#include "text/number.h"

enum { LIGHT_FLAVOURS = 3, USUAL_FLAVOURS = 5, MOST_LAMBDA_FLAVOURS = 5 };
enum { MOST_STATED = 99 }; /* loops or flavours: more is no mere overstatement */

#define SCALES "AlphaS_Qs"
#define VALUES "AlphaS_Vals"

/* A table in Q^2, read as one in Q, is a third too high at the Z mass; sound tables are within a
 * few per cent of their AlphaS_MZ, even at leading order. */
static const double TABLE_MISMATCH = 0.1;

static dyhel_status require(const dyh_metadata *metadata, const char *key, dyhel_error *error)
{
    if (dyh_metadata_find(metadata, key) == NULL) {
        return DYH_METADATA_FAIL(metadata, key, error, "missing, and alpha_s needs it");
    }
    return DYHEL_OK;
}

static dyhel_status read_positive(const dyh_metadata *metadata, const char *key, double *value,
                                  dyhel_error *error)
{
    DYH_TRY(dyh_metadata_number(metadata, key, value, error));
    if (dyh_metadata_find(metadata, key) != NULL && !(*value > 0)) {
        return DYH_METADATA_FAIL(metadata, key, error, "must be positive");
    }
    return DYHEL_OK;
}

static dyhel_status read_scales(const dyh_metadata *metadata, dyh_alphas *alphas,
                                dyhel_error *error)
{
    DYH_TRY(require(metadata, SCALES, error));
    DYH_TRY(dyh_metadata_numbers(metadata, SCALES, &alphas->q, &alphas->count, error));
    const size_t count = alphas->count;
    if (count < 2 || count > DYH_MAX_KNOTS) {
        return DYH_METADATA_FAIL(metadata, SCALES, error, "must have from 2 to %d scales",
                                 DYH_MAX_KNOTS);
    }
    double *log_q = alphas->log_q = malloc(count * sizeof *log_q);
    if (log_q == NULL) {
        return DYH_NO_MEMORY(error);
    }
    for (size_t i = 0; i < count; i++) {
        log_q[i] = log(alphas->q[i]);
        const bool rises = i == 0 || log_q[i] > log_q[i - 1] || alphas->q[i] == alphas->q[i - 1];
        if (!(alphas->q[i] > 0) || !rises) {
            return DYH_METADATA_FAIL(
                metadata, SCALES, error,
                "the scales must be positive and rise, but number %zu does not", i + 1);
        }
    }
    if (log_q[count - 1] == log_q[0]) {
        return DYH_METADATA_FAIL(metadata, SCALES, error, "must have two different scales");
    }
    return DYHEL_OK;
}

static bool is_near(double value, double expected, double tolerance)
{
    return fabs(value - expected) <= tolerance * expected;
}

static dyhel_status check_not_squared(const dyh_metadata *metadata, const dyh_alphas *alphas,
                                      dyhel_error *error)
{
    const double mz = dyh_metadata_hint(metadata, "MZ", 0);
    const double stated = dyh_metadata_hint(metadata, "AlphaS_MZ", 0);
    const double q_max = dyh_metadata_hint(metadata, "QMax", 0);
    const double last = alphas->q[alphas->count - 1];
    bool squared = q_max > 2 && is_near(last, q_max * q_max, 1e-3);
    if (stated > 0 && mz > alphas->q[0] && mz < last) {
        /* A table that fits neither way is left alone: with fixed flavours AlphaS_MZ may differ. */
        const double as_given = dyh_alphas_at(alphas, mz);
        squared = !is_near(as_given, stated, TABLE_MISMATCH) &&
                  is_near(dyh_alphas_at(alphas, mz * mz), stated, TABLE_MISMATCH);
    }
    if (squared) {
        return DYH_METADATA_FAIL(metadata, SCALES, error,
                                 "these scales are Q^2, to judge by the set's AlphaS_MZ or QMax, "
                                 "but must be Q in GeV: take their square roots");
    }
    return DYHEL_OK;
}

static dyhel_status read_table(const dyh_metadata *metadata, dyh_alphas *alphas, dyhel_error *error)
{
    size_t count = 0;
    DYH_TRY(require(metadata, VALUES, error));
    DYH_TRY(dyh_metadata_numbers(metadata, VALUES, &alphas->value, &count, error));
    DYH_TRY(read_scales(metadata, alphas, error));
    if (count != alphas->count) {
        return DYH_METADATA_FAIL(metadata, VALUES, error,
                                 "the alpha_s table has the wrong length: %zu values for the %zu "
                                 "scales of " SCALES,
                                 count, alphas->count);
    }
    for (size_t i = 0; i < count; i++) {
        if (!(alphas->value[i] > 0)) {
            return DYH_METADATA_FAIL(metadata, VALUES, error, "value %zu is not positive", i + 1);
        }
    }
    return check_not_squared(metadata, alphas, error);
}

/* Newer sets give alpha_s its own copy of a key: AlphaS_MCharm before MCharm. */
typedef struct {
    char text[40];
} key_text;

static key_text own_key(const dyh_metadata *metadata, const char *key)
{
    key_text own;
    (void)snprintf(own.text, sizeof own.text, "AlphaS_%s", key);
    if (dyh_metadata_find(metadata, own.text) == NULL) {
        (void)snprintf(own.text, sizeof own.text, "%s", key);
    }
    return own;
}

/* Any scheme but the fixed one is variable, and -1 flavours stand for no limit. */
static dyhel_status read_flavour_range(const dyh_metadata *metadata, dyh_alphas *alphas,
                                       dyhel_error *error)
{
    const key_text flavours = own_key(metadata, "NumFlavors");
    const dyh_node *scheme = dyh_metadata_find(metadata, own_key(metadata, "FlavorScheme").text);
    const bool fixed = scheme != NULL && dyh_name_equal(scheme->text, "fixed");
    const bool unknown = scheme != NULL && !fixed && !dyh_name_equal(scheme->text, "variable");
    int most = USUAL_FLAVOURS;
    if (!unknown) {
        DYH_TRY(dyh_metadata_integer(metadata, flavours.text, -1, MOST_STATED, &most, error));
    }
    if (!fixed && (most == -1 || most > DYH_QUARKS)) {
        most = DYH_QUARKS;
    }
    if (most < LIGHT_FLAVOURS || most > DYH_QUARKS) {
        return DYH_METADATA_FAIL(metadata, flavours.text, error,
                                 "alpha_s cannot run with %d flavours, only with %d to %d", most,
                                 LIGHT_FLAVOURS, DYH_QUARKS);
    }
    alphas->most_flavours = most;
    alphas->fewest_flavours = fixed ? most : LIGHT_FLAVOURS;
    return DYHEL_OK;
}

/* A key like MCharm or ThresholdCharm. */
static key_text quark_key(const char *family, int quark)
{
    key_text key;
    (void)snprintf(key.text, sizeof key.text, "%s%s", family, dyh_metadata_mass_key(quark) + 1);
    return key;
}

/* LHAPDF takes a family of keys only if it is given for all six quarks. */
static const char *whole_family(const dyh_metadata *metadata, const char *family,
                                const char *otherwise)
{
    for (int quark = 1; quark <= DYH_QUARKS; quark++) {
        if (dyh_metadata_find(metadata, quark_key(family, quark).text) == NULL) {
            return otherwise;
        }
    }
    return family;
}

static dyhel_status read_thresholds(const dyh_metadata *metadata, dyh_alphas *alphas,
                                    dyhel_error *error)
{
    const char *masses = whole_family(metadata, "AlphaS_M", "M");
    const char *thresholds =
        whole_family(metadata, "AlphaS_Threshold", whole_family(metadata, "Threshold", masses));
    for (int quark = alphas->fewest_flavours + 1; quark <= alphas->most_flavours; quark++) {
        const key_text threshold = quark_key(thresholds, quark);
        DYH_TRY(
            read_positive(metadata, quark_key(masses, quark).text, &alphas->mass[quark], error));
        DYH_TRY(read_positive(metadata, threshold.text, &alphas->threshold[quark], error));
        if (alphas->threshold[quark] < alphas->threshold[quark - 1]) {
            return DYH_METADATA_FAIL(metadata, threshold.text, error,
                                     "this quark sets in before a lighter one");
        }
    }
    return DYHEL_OK;
}

/* Above the last Lambda that is given, and below the first, the number of flavours stays put. */
static dyhel_status read_lambdas(const dyh_metadata *metadata, dyh_alphas *alphas,
                                 dyhel_error *error)
{
    int first = 0;
    int last = 0;
    key_text key = {""};
    /* LHAPDF reads no Lambda for six flavours. One is taken only if six are fixed. */
    const int most =
        alphas->fewest_flavours < DYH_QUARKS && alphas->most_flavours > MOST_LAMBDA_FLAVOURS
            ? MOST_LAMBDA_FLAVOURS
            : alphas->most_flavours;
    for (int flavours = alphas->fewest_flavours; flavours <= most; flavours++) {
        (void)snprintf(key.text, sizeof key.text, "AlphaS_Lambda%d", flavours);
        alphas->lambda[flavours] = alphas->lambda[flavours - 1];
        DYH_TRY(read_positive(metadata, key.text, &alphas->lambda[flavours], error));
        if (dyh_metadata_find(metadata, key.text) != NULL) {
            first = first == 0 ? flavours : first;
            last = flavours;
        }
    }
    if (first == 0) {
        return DYH_METADATA_FAIL(
            metadata, key.text, error,
            "missing, and alpha_s needs it: AlphaS_Type is analytic, which is also the default");
    }
    alphas->fewest_flavours = first;
    alphas->most_flavours = last;
    return DYHEL_OK;
}

static dyhel_status read_reference(const dyh_metadata *metadata, dyh_alphas *alphas,
                                   dyhel_error *error)
{
    const bool elsewhere = dyh_metadata_find(metadata, "AlphaS_Reference") != NULL &&
                           (dyh_metadata_find(metadata, "AlphaS_MassReference") != NULL ||
                            dyh_metadata_find(metadata, "AlphaS_MZ") == NULL);
    const char *value = elsewhere ? "AlphaS_Reference" : "AlphaS_MZ";
    const char *scale = elsewhere ? "AlphaS_MassReference" : "MZ";
    DYH_TRY(require(metadata, elsewhere ? scale : value, error));
    DYH_TRY(read_positive(metadata, scale, &alphas->reference_q, error));
    return read_positive(metadata, value, &alphas->reference_value, error);
}

/* Given scales, LHAPDF solves the equation at those and interpolates between them. */
static dyhel_status tabulate(const dyh_metadata *metadata, dyh_alphas *alphas, dyhel_error *error)
{
    DYH_TRY(read_scales(metadata, alphas, error));
    alphas->value = malloc(alphas->count * sizeof *alphas->value);
    if (alphas->value == NULL) {
        return DYH_NO_MEMORY(error);
    }
    for (size_t i = 0; i < alphas->count; i++) {
        const double q = alphas->q[i];
        const bool upper_side = i > 0 && q == alphas->q[i - 1];
        alphas->value[i] = dyh_alphas_at(alphas, upper_side ? nextafter(q, INFINITY) : q);
        if (!(alphas->value[i] > 0)) {
            return DYH_METADATA_FAIL(metadata, SCALES, error, "%s GeV is below the Landau pole",
                                     dyh_number_format(q).text);
        }
    }
    alphas->type = DYH_ALPHAS_TABLE;
    return DYHEL_OK;
}

dyhel_status dyh_alphas_read(const dyh_metadata *metadata, dyh_alphas *alphas, dyhel_error *error)
{
    static const char *const types[] = {"ipol", "ode", "analytic", NULL};
    int type = DYH_ALPHAS_TABLE;
    DYH_TRY(dyh_metadata_choice(metadata, "AlphaS_Type", types, &type, error));
    alphas->type = (dyh_alphas_type)type;
    if (type == DYH_ALPHAS_TABLE) {
        return read_table(metadata, alphas, error);
    }
    const bool analytic = type == DYH_ALPHAS_ANALYTIC;
    /* No order, or one that is too high, gives the highest there is. */
    const int most_loops = analytic ? DYH_MAX_ANALYTIC_LOOPS : DYH_MAX_LOOPS;
    alphas->loops = most_loops;
    DYH_TRY(
        dyh_metadata_integer(metadata, "AlphaS_OrderQCD", 0, MOST_STATED, &alphas->loops, error));
    alphas->loops = alphas->loops < most_loops ? alphas->loops : most_loops;
    if (alphas->loops == 0) {
        return read_reference(metadata, alphas, error);
    }
    DYH_TRY(read_flavour_range(metadata, alphas, error));
    DYH_TRY(analytic ? read_lambdas(metadata, alphas, error)
                     : read_reference(metadata, alphas, error));
    DYH_TRY(read_thresholds(metadata, alphas, error));
    if (!analytic && dyh_metadata_find(metadata, SCALES) != NULL) {
        return tabulate(metadata, alphas, error);
    }
    return DYHEL_OK;
}
