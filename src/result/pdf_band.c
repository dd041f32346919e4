/* One standard deviation of the PDF, by the prescription that the set names. */
#include "result/bands.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"

typedef enum { REPLICAS, SYMMETRIC_HESSIAN, HESSIAN, PRESCRIPTIONS } prescription;

typedef struct {
    prescription kind;
    size_t first;        /* member that is needed: replicas do without member 0 */
    size_t last;         /* the error members are 1 ... last */
    double to_one_sigma; /* from the set's confidence level */
} error_set;

/* The z with erf(z / sqrt(2)) = probability, by bisection. */
static double standard_deviations(double probability)
{
    double low = 0;
    double high = 10;
    for (int round = 0; round < 64; round++) {
        const double middle = (low + high) / 2;
        if (erf(middle / sqrt(2)) < probability) {
            low = middle;
        } else {
            high = middle;
        }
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
    /* We do not know how many members a part with a colon takes. */
    return strchr(type, ':') == NULL ? (prescription)kind : PRESCRIPTIONS;
}

/* The last members vary parameters. Each part of the suffix, as in +as+mc*mb, takes two of them, or
 * one if it starts with # or $. */
static int parameter_members(const char *type)
{
    int members = 0;
    for (const char *mark = strchr(type, '+'); mark != NULL; mark = strpbrk(mark + 1, "+*")) {
        members += mark[1] == '#' || mark[1] == '$' ? 1 : 2;
    }
    return members;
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
    const double last = members - 1 - parameter_members(type);
    if (last < (set->kind == SYMMETRIC_HESSIAN ? 1 : 2) || last > DYH_MAX_VARIATIONS ||
        (set->kind == HESSIAN && fmod(last, 2) != 0)) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT,
                        "no PDF band: the %.0f members of %s do not fit its ErrorType '%s'",
                        members, name, type);
    }
    set->first = set->kind == REPLICAS ? 1 : 0;
    set->last = (size_t)last;
    if (set->kind != REPLICAS && !(level > 0 && level < 100)) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT,
                        "no PDF band: the ErrorConfLevel of %s is not between 0 and 100", name);
    }
    set->to_one_sigma = set->kind == REPLICAS ? 1 : 1 / standard_deviations(level / 100);
    return DYHEL_OK;
}

/* Finds the variation of each member up to the last. */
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
    size_t missing = 0;
    size_t lowest = 0;
    for (size_t member = set->first; member <= set->last; member++) {
        if (place[member] == SIZE_MAX && missing++ == 0) {
            lowest = member;
        }
    }
    if (missing > 0) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT,
                        "the PDF band of %s needs members %zu to %zu, and the result lacks %zu of "
                        "them, starting with member %zu: run with variations.pdf_members = all",
                        dyh_record_text(&result->record, DYH_FIELD_PDF), set->first, set->last,
                        missing, lowest);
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

/* Symmetric, from the squared distances of members 1 ... last to the centre. */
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

dyhel_status dyh_pdf_band(const dyhel_result *result, bool symmetric, int quantity, double *low,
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
        for (size_t member = set.first; member <= set.last; member++) {
            value[member] = dyh_result_value(result, place[member], bin, quantity);
        }
        const interval band = combine(&set, value, symmetric);
        low[bin] = band.centre - set.to_one_sigma * band.minus;
        high[bin] = band.centre + set.to_one_sigma * band.plus;
    }
    free(place);
    free(value);
    return status;
}
