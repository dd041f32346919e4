/* Uncertainty bands. Each quantity is formed for each variation before they are combined. */
#include "result/data.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"

/* Varying numerator and denominator separately costs the square of this for each bin. */
enum { MAX_UNCORRELATED_SCALES = 100 };

const char *dyhel_band_name(int band)
{
    static const char *const names[DYH_BANDS] = {"scale", "scale_uncorrelated", "pdf",
                                                 "pdf_symmetric"};
    return band >= 0 && band < DYH_BANDS ? names[band] : NULL;
}

static bool is_pdf_band(dyhel_band band)
{
    return band == DYHEL_BAND_PDF || band == DYHEL_BAND_PDF_SYMMETRIC;
}

static size_t count_varied(const dyhel_result *result, dyh_varied varied)
{
    size_t count = 0;
    for (size_t v = 0; v < result->variations; v++) {
        count += result->labels[v].varied == varied;
    }
    return count;
}

bool dyh_band_wanted(const dyhel_result *result, dyhel_band band)
{
    return count_varied(result, is_pdf_band(band) ? DYH_VARIED_MEMBER : DYH_VARIED_SCALE) > 0;
}

static double value_of(const dyhel_result *result, int quantity, size_t bin, size_t numerator,
                       size_t denominator)
{
    return dyh_quantity_value(quantity, result->sigma + dyh_result_index(result, numerator, bin),
                              result->sigma + dyh_result_index(result, denominator, bin));
}

/* ---- Scales ---------------------------------------------------------------------------------- */

static bool in_envelope(const dyhel_result *result, size_t variation)
{
    return variation == 0 || result->labels[variation].varied == DYH_VARIED_SCALE;
}

/* The largest ratio among the four scales of two variations. */
static double spread(const dyhel_result *result, size_t first, size_t second)
{
    const dyh_scale_pair a = result->labels[first].scale;
    const dyh_scale_pair b = result->labels[second].scale;
    return fmax(fmax(a.mu_r, a.mu_f), fmax(b.mu_r, b.mu_f)) /
           fmin(fmin(a.mu_r, a.mu_f), fmin(b.mu_r, b.mu_f));
}

static void widen(const dyhel_result *result, int quantity, size_t numerator, size_t denominator,
                  double *low, double *high)
{
    for (size_t bin = 0; bin < dyhel_result_bins(result); bin++) {
        const double value = value_of(result, quantity, bin, numerator, denominator);
        low[bin] = fmin(low[bin], value);
        high[bin] = fmax(high[bin], value);
    }
}

/* Pairs every two scale choices that are no further apart than some choice is from the central
 * one. For the 7-point set that is a factor 2, which leaves 31 of the 49 pairs. */
static void widen_by_pairs(const dyhel_result *result, int quantity, double *low, double *high)
{
    size_t choices[MAX_UNCORRELATED_SCALES];
    size_t count = 0;
    double widest = 1;
    for (size_t v = 0; v < result->variations && count < MAX_UNCORRELATED_SCALES; v++) {
        if (in_envelope(result, v)) {
            choices[count++] = v;
            widest = fmax(widest, spread(result, 0, v));
        }
    }
    const double allowed = widest * (1 + 1e-12);
    for (size_t i = 0; i < count; i++) {
        for (size_t j = 0; j < count; j++) {
            if (i != j && spread(result, choices[i], choices[j]) <= allowed) {
                widen(result, quantity, choices[i], choices[j], low, high);
            }
        }
    }
}

static dyhel_status scale_band(const dyhel_result *result, bool uncorrelated, int quantity,
                               double *low, double *high, dyhel_error *error)
{
    const size_t others = count_varied(result, DYH_VARIED_SCALE);
    if (others == 0) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT,
                        "a scale band needs scale variations: run with variations.scales = 7");
    }
    if (uncorrelated && others >= MAX_UNCORRELATED_SCALES) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT,
                        "the uncorrelated scale band takes at most %d scale choices, not %zu",
                        MAX_UNCORRELATED_SCALES, others + 1);
    }
    for (size_t bin = 0; bin < dyhel_result_bins(result); bin++) {
        low[bin] = high[bin] = value_of(result, quantity, bin, 0, 0);
    }
    for (size_t v = 1; v < result->variations; v++) {
        if (in_envelope(result, v)) {
            widen(result, quantity, v, v, low, high);
        }
    }
    if (uncorrelated && quantity >= DYHEL_A0) {
        widen_by_pairs(result, quantity, low, high);
    }
    return DYHEL_OK;
}

/* ---- Parton densities ------------------------------------------------------------------------ */

typedef enum { REPLICAS, SYMMETRIC_HESSIAN, HESSIAN, PRESCRIPTIONS } prescription;

typedef struct {
    prescription kind;
    size_t last;         /* the error members are 1 ... last */
    double to_one_sigma; /* from the set's confidence level */
} error_set;

/* The z with erf(z / sqrt(2)) = probability. */
static double standard_deviations(double probability)
{
    double low = 0;
    double high = 10;
    for (int round = 0; round < 64; round++) {
        const double middle = (low + high) / 2;
        *(erf(middle / sqrt(2)) < probability ? &low : &high) = middle;
    }
    return high;
}

static prescription prescription_named(const char *type)
{
    static const char *const names[PRESCRIPTIONS] = {"replicas", "symmhessian", "hessian"};
    const size_t length = strcspn(type, "+");
    int kind = 0;
    while (kind < PRESCRIPTIONS &&
           (strlen(names[kind]) != length || strncmp(type, names[kind], length) != 0)) {
        kind++;
    }
    /* These marks give a suffix some other number of members than two. */
    return strpbrk(type, "*:") == NULL ? (prescription)kind : PRESCRIPTIONS;
}

static dyhel_status describe_set(const dyh_record *record, error_set *set, dyhel_error *error)
{
    const char *name = dyh_record_text(record, DYH_FIELD_PDF);
    const char *type = dyh_record_text(record, DYH_FIELD_PDF_ERROR_TYPE);
    const double members = dyh_record_number(record, DYH_FIELD_PDF_MEMBERS);
    const double level = dyh_record_number(record, DYH_FIELD_PDF_CONFIDENCE_LEVEL);
    if (members < 2) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT, "no PDF band: %s has no error members", name);
    }
    set->kind = prescription_named(type);
    if (set->kind == PRESCRIPTIONS) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT,
                        "no PDF band: the ErrorType of %s is '%s', and not replicas, symmhessian "
                        "or hessian",
                        name, type);
    }
    /* Each suffix, such as +as, takes the last two members for a parameter. */
    double last = members - 1;
    for (const char *plus = strchr(type, '+'); plus != NULL; plus = strchr(plus + 1, '+')) {
        last -= 2;
    }
    if (last < (set->kind == SYMMETRIC_HESSIAN ? 1 : 2) || last > DYH_MAX_VARIATIONS ||
        (set->kind == HESSIAN && fmod(last, 2) != 0)) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT,
                        "no PDF band: the %.0f members of %s do not fit its ErrorType '%s'",
                        members, name, type);
    }
    set->last = (size_t)last;
    if (set->kind != REPLICAS && !(level > 0 && level < 100)) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT,
                        "no PDF band: the ErrorConfLevel of %s is not between 0 and 100", name);
    }
    set->to_one_sigma = set->kind == REPLICAS ? 1 : 1 / standard_deviations(level / 100);
    return DYHEL_OK;
}

/* Finds the variation of each member up to the last. Replicas do without member 0. */
static dyhel_status find_members(const dyhel_result *result, const error_set *set, size_t *place,
                                 dyhel_error *error)
{
    const double central = dyh_record_number(&result->record, DYH_FIELD_PDF_MEMBER);
    for (size_t member = 0; member <= set->last; member++) {
        place[member] = (double)member == central ? 0 : SIZE_MAX;
    }
    for (size_t v = 1; v < result->variations; v++) {
        const dyh_label *label = &result->labels[v];
        if (label->varied == DYH_VARIED_MEMBER && (size_t)label->member <= set->last) {
            place[label->member] = v;
        }
    }
    const size_t first = set->kind == REPLICAS ? 1 : 0;
    size_t missing = 0;
    size_t lowest = 0;
    for (size_t member = first; member <= set->last; member++) {
        if (place[member] == SIZE_MAX && missing++ == 0) {
            lowest = member;
        }
    }
    if (missing > 0) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT,
                        "the PDF band of %s needs members %zu to %zu, and the result lacks %zu of "
                        "them, starting with member %zu: run with variations.pdf_members = all",
                        dyh_record_text(&result->record, DYH_FIELD_PDF), first, set->last, missing,
                        lowest);
    }
    return DYHEL_OK;
}

typedef struct {
    double centre, minus, plus;
} interval;

static double square(double x)
{
    return x * x;
}

static interval about(const double *value, size_t last, double centre, double divisor)
{
    double sum = 0;
    for (size_t k = 1; k <= last; k++) {
        sum += square(value[k] - centre);
    }
    return (interval){centre, sqrt(sum / divisor), sqrt(sum / divisor)};
}

static interval from_replicas(const double *value, size_t last)
{
    double sum = 0;
    for (size_t k = 1; k <= last; k++) {
        sum += value[k];
    }
    return about(value, last, sum / (double)last, (double)last - 1);
}

static interval from_pairs(const double *value, size_t last, bool symmetric)
{
    double minus = 0;
    double plus = 0;
    for (size_t k = 2; k <= last; k += 2) {
        const double a = value[k - 1] - value[0];
        const double b = value[k] - value[0];
        minus += square(symmetric ? (a - b) / 2 : fmin(fmin(a, b), 0));
        plus += square(symmetric ? (a - b) / 2 : fmax(fmax(a, b), 0));
    }
    return (interval){value[0], sqrt(minus), sqrt(plus)};
}

static interval combine(const error_set *set, const double *value, bool symmetric)
{
    if (set->kind == REPLICAS) {
        return from_replicas(value, set->last);
    }
    return set->kind == HESSIAN ? from_pairs(value, set->last, symmetric)
                                : about(value, set->last, value[0], 1);
}

static dyhel_status pdf_band(const dyhel_result *result, bool symmetric, int quantity, double *low,
                             double *high, dyhel_error *error)
{
    error_set set;
    DYH_TRY(describe_set(&result->record, &set, error));
    size_t *place = calloc(set.last + 1, sizeof *place);
    double *value = calloc(set.last + 1, sizeof *value);
    const dyhel_status status = place != NULL && value != NULL
                                    ? find_members(result, &set, place, error)
                                    : DYH_NO_MEMORY(error);
    for (size_t bin = 0; status == DYHEL_OK && bin < dyhel_result_bins(result); bin++) {
        for (size_t member = set.kind == REPLICAS ? 1 : 0; member <= set.last; member++) {
            value[member] = value_of(result, quantity, bin, place[member], place[member]);
        }
        const interval band = combine(&set, value, symmetric);
        low[bin] = band.centre - set.to_one_sigma * band.minus;
        high[bin] = band.centre + set.to_one_sigma * band.plus;
    }
    free(place);
    free(value);
    return status;
}

dyhel_status dyhel_result_band(const dyhel_result *result, dyhel_band band, int quantity,
                               double *low, double *high, dyhel_error *error)
{
    DYH_TRY(dyh_quantity_check(quantity, error));
    if (dyhel_band_name((int)band) == NULL) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT, "there is no band %d", (int)band);
    }
    if (is_pdf_band(band)) {
        DYH_TRY(pdf_band(result, band == DYHEL_BAND_PDF_SYMMETRIC, quantity, low, high, error));
    } else {
        DYH_TRY(
            scale_band(result, band == DYHEL_BAND_SCALE_UNCORRELATED, quantity, low, high, error));
    }
    for (size_t bin = 0; bin < dyhel_result_bins(result); bin++) {
        if (!isfinite(low[bin]) || !isfinite(high[bin])) {
            return DYH_FAIL(error, DYHEL_BAD_INPUT, "the %s band of %s overflows in bin %zu",
                            dyhel_band_name((int)band), dyhel_quantity_name(quantity), bin);
        }
    }
    return DYHEL_OK;
}
