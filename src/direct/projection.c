#include "direct/projection.h"

#include <math.h>
#include <string.h>

#include "base/error.h"

/* The longest panel in ln u, which keeps it clear of the singularities at u = -1. */
static const double LONGEST = 1.5;

typedef struct {
    const dyh_beam_path *path;
    const dyh_rules *rules;
    int degrees;
    double moment[DYH_MAX_SIDE_NODES][DYH_PDF_ROW];
} moments;

/* Adds the part from `low` to `high`, as fractions of the path, in which there is no knot. */
static dyhel_status add_panel(moments *sums, double low, double high, dyhel_error *error)
{
    const dyh_beam_path *path = sums->path;
    const double length = path->log_u[1] - path->log_u[0];
    /* Enough nodes for rounding to be the only error: the polynomials turn by this phase. */
    const double phase = sums->degrees * (acos(2 * low - 1) - acos(2 * high - 1));
    const double nodes = 5 + phase / 2 + 2 * sqrt(phase) + 5 * fabs(length) * (high - low);
    const dyh_rule *rule = &sums->rules->level[dyh_rule_level(fmin(nodes, DYH_MAX_SIDE_NODES))];
    double log_x[DYH_MAX_SIDE_NODES];
    double xf[DYH_MAX_SIDE_NODES][DYH_PDF_ROW];
    for (int k = 0; k < rule->nodes; k++) {
        const double t = low + (high - low) * rule->node[k];
        log_x[k] = path->log_x0 + log1p(exp(path->log_u[0] + length * t));
    }
    DYH_TRY(dyh_pdf_slice_values(path->slice, (size_t)rule->nodes, log_x, xf, error));
    for (int k = 0; k < rule->nodes; k++) {
        double polynomial[DYH_MAX_SIDE_NODES];
        dyh_polynomials(sums->rules, sums->degrees, low + (high - low) * rule->node[k], polynomial);
        for (int j = 0; j < sums->degrees; j++) {
            const double weight = (high - low) * rule->weight[k] * polynomial[j];
#pragma GCC unroll 12
            for (int p = 0; p < DYH_PDF_ROW; p++) {
                sums->moment[j][p] += weight * xf[k][p];
            }
        }
    }
    return DYHEL_OK;
}

static dyhel_status add_between_knots(moments *sums, double low, double high, dyhel_error *error)
{
    const double length = fabs(sums->path->log_u[1] - sums->path->log_u[0]) * (high - low);
    const int panels = (int)ceil(length / LONGEST);
    for (int k = 0; k < panels; k++) {
        const double to = k + 1 == panels ? high : low + (high - low) * (k + 1) / panels;
        DYH_TRY(add_panel(sums, low + (high - low) * k / panels, to, error));
    }
    return DYHEL_OK;
}

dyhel_status dyh_project(const dyh_beam_path *path, const dyh_rules *rules, const dyh_rule *rule,
                         dyh_projection *projection, dyhel_error *error)
{
    moments sums = {.path = path, .rules = rules, .degrees = rule->nodes};
    const size_t knots = path->grid->x_knot_count;
    const double length = path->log_u[1] - path->log_u[0];
    double done = 0;
    for (size_t k = 0; k < knots; k++) {
        const double u =
            expm1(path->grid->log_x_knots[length > 0 ? k : knots - 1 - k] - path->log_x0);
        const double place = u > 0 ? (log(u) - path->log_u[0]) / length : 0;
        if (place > done && place < 1) {
            DYH_TRY(add_between_knots(&sums, done, place, error));
            done = place;
        }
    }
    DYH_TRY(add_between_knots(&sums, done, 1, error));

    memset(projection, 0, sizeof *projection);
    memcpy(projection->mean, sums.moment[0], sizeof projection->mean);
    for (int k = 0; k < rule->nodes; k++) {
        double polynomial[DYH_MAX_SIDE_NODES];
        dyh_polynomials(rules, rule->nodes, rule->node[k], polynomial);
        for (int j = 0; j < rule->nodes; j++) {
            for (int p = 0; p < DYH_PDF_ROW; p++) {
                projection->at_node[k][p] += polynomial[j] * sums.moment[j][p];
            }
        }
    }
    return DYHEL_OK;
}
