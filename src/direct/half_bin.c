#include "direct/half_bin.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

#include "base/error.h"
#include "direct/regions.h"
#include "direct/resonance.h"
#include "direct/section.h"

/* The sides of a box: ln m, and the fraction of the range of ln qT at that mass. */
enum { SIDE_M, SIDE_QT };
enum { BIN_WORK = 20000000, ATTEMPTS = 3 };

typedef struct {
    const dyh_job *job;
    double y[2];
    dyh_plane_regions regions;
    double precision;   /* relative, of each section */
    double spare_error; /* absolute, for the sections to share */
} half_bin;

typedef struct {
    dyh_section section;
    double measure; /* all of its weight but the rule in ln m */
    dyh_integral integral;
} node;

typedef struct {
    const dyh_job *job;
    dyh_context serial;
    node nodes[DYH_MAX_SIDE_NODES * DYH_MAX_SIDE_NODES];
    size_t first; /* the node that goes ahead, and whose boxes the others start from */
    dyh_boxes model;
} node_batch;

static dyhel_status section_task(void *data, size_t index, int thread, dyhel_error *error)
{
    (void)thread;
    node_batch *batch = data;
    node *own = &batch->nodes[index];
    if (index == batch->first) {
        return DYHEL_OK;
    }
    own->section.model = &batch->model;
    dyh_boxes boxes = {0};
    const dyhel_status status = dyh_section_integrate(&batch->serial, batch->job, &own->section,
                                                      &boxes, &own->integral, error);
    free(boxes.box);
    return status;
}

static dyhel_status integrate_sections(const dyh_context *context, node_batch *batch, size_t count,
                                       dyhel_error *error)
{
    node *first = &batch->nodes[batch->first];
    const dyh_context ahead = dyh_context_part(context, 0, 0.05);
    const dyh_context rest = dyh_context_part(context, 0.05, 1);
    batch->model = (dyh_boxes){0};
    dyhel_status status = dyh_section_integrate(&ahead, batch->job, &first->section, &batch->model,
                                                &first->integral, error);
    if (status == DYHEL_OK) {
        status = dyh_parallel_for(&rest, count, section_task, batch, error);
    }
    free(batch->model.box);
    return status;
}

/* The least qT of a region at this mass, and the length of its range in ln qT. */
static double qt_range(const half_bin *half, int region, double m, double *length)
{
    const dyh_limit *limit = half->regions.region[region].qt;
    const double low = dyh_limit_qt(limit[0], half->job->process.sqrt_s, m);
    *length = log(fmax(dyh_limit_qt(limit[1], half->job->process.sqrt_s, m) / low, 1));
    return low;
}

/* The box's share of all regions, which count alike. */
static double share(const half_bin *half, const dyh_box *box)
{
    const double *m = half->regions.region[box->region].m;
    const dyh_box_side *side = box->side;
    return (side[SIDE_M].high - side[SIDE_M].low) / (log(m[1]) - log(m[0])) *
           (side[SIDE_QT].high - side[SIDE_QT].low) / half->regions.count;
}

static void place_nodes(const half_bin *half, const dyh_box *box, const double *m_weight,
                        node *nodes)
{
    const dyh_box_side *side = box->side;
    const dyh_rule *m_rule = &half->job->rules.level[side[SIDE_M].level];
    const dyh_rule *qt_rule = &half->job->rules.level[side[SIDE_QT].level];
    const double spare = half->spare_error * share(half, box) / (m_rule->nodes * qt_rule->nodes);
    for (int j = 0; j < m_rule->nodes; j++) {
        const double m = exp(dyh_side_node(&side[SIDE_M], m_rule, j));
        double length = 0;
        const double low = qt_range(half, box->region, m, &length);
        for (int k = 0; k < qt_rule->nodes; k++) {
            node *own = &nodes[j * qt_rule->nodes + k];
            const double qt = low * exp(length * dyh_side_node(&side[SIDE_QT], qt_rule, k));
            own->measure =
                m * qt * length * (side[SIDE_QT].high - side[SIDE_QT].low) * qt_rule->weight[k];
            const double weight = fabs(own->measure * m_weight[j]);
            own->section =
                (dyh_section){.m = m,
                              .qt = qt,
                              .y = {half->y[0], half->y[1]},
                              .tolerance = {half->precision, weight > 0 ? spare / weight : 0},
                              .precision = half->precision};
        }
    }
}

/* The logarithms of the ends of a very narrow region differ in their last digits only. */
static void add_rounding(const half_bin *half, dyh_box *box)
{
    const double *m = half->regions.region[box->region].m;
    double qt_length = 0;
    qt_range(half, box->region, sqrt(m[0] * m[1]), &qt_length);
    const double digits = (1 + fabs(log(m[1]))) / (log(m[1]) - log(m[0])) + 1 / qt_length;
    for (int i = 0; i < DYHEL_HELICITIES; i++) {
        box->estimate.error[i] += fmin(2 * DBL_EPSILON * digits, 1) * fabs(box->estimate.sigma[i]);
    }
}

static dyhel_status evaluate(const void *data, const dyh_context *context, dyh_box *box,
                             dyhel_error *error)
{
    const half_bin *half = data;
    const dyh_rules *rules = &half->job->rules;
    const int qts = rules->level[box->side[SIDE_QT].level].nodes;
    const int count = rules->level[box->side[SIDE_M].level].nodes * qts;
    node_batch *batch = malloc(sizeof *batch);
    if (batch == NULL) {
        return DYH_NO_MEMORY(error);
    }
    batch->job = half->job;
    batch->serial = dyh_context_serial(context);
    double weight[DYH_MAX_SIDE_NODES];
    double smooth[DYH_MAX_SIDE_NODES];
    dyh_resonance_weights(&half->job->couplings.resonance, rules, &box->side[SIDE_M], weight,
                          smooth);
    place_nodes(half, box, weight, batch->nodes);
    const int middle = count / qts / 2 * qts + qts / 2;
    batch->first = (size_t)middle;
    const dyhel_status status = integrate_sections(context, batch, (size_t)count, error);
    for (int n = 0; status == DYHEL_OK && n < count; n++) {
        const node *own = &batch->nodes[n];
        dyh_estimate term = {0};
        dyh_estimate smoothed = {0};
        dyh_estimate_add(&term, weight[n / qts] * own->measure, &own->integral.estimate);
        dyh_estimate_add(&smoothed, smooth[n / qts] * own->measure, &own->integral.estimate);
        dyh_estimate_add(&box->estimate, 1, &term);
        dyh_box_enter(box, rules, SIDE_M, n / qts, smoothed.sigma);
        dyh_box_enter(box, rules, SIDE_QT, n % qts, term.sigma);
        box->work += own->integral.work;
    }
    add_rounding(half, box);
    free(batch);
    return status;
}

static void first_boxes(const half_bin *half, int region, dyh_boxes *boxes)
{
    /* Cross sections change like these powers of m and of qT, and no box spans more e-folds. */
    const double m_power = 3;
    const double qt_power = 1.5;
    const double most = 4;
    const double *m = half->regions.region[region].m;
    double qt_length = 0;
    qt_range(half, region, sqrt(m[0] * m[1]), &qt_length);
    const double m_folds = m_power * (log(m[1]) - log(m[0]));
    const double qt_folds = qt_power * qt_length;
    const double m_pieces = ceil(m_folds / most);
    const int qt_pieces = (int)fmax(ceil(qt_folds / most), 1);
    dyh_box box = {.region = region};
    box.side[SIDE_M] =
        (dyh_box_side){.low = log(m[0]),
                       .high = log(m[1]),
                       .level = dyh_first_level(half->precision, m_folds / m_pieces)};
    box.side[SIDE_QT].level = dyh_first_level(half->precision, qt_folds / qt_pieces);
    for (int k = 0; k < qt_pieces; k++) {
        box.side[SIDE_QT].low = (double)k / qt_pieces;
        box.side[SIDE_QT].high = (double)(k + 1) / qt_pieces;
        dyh_boxes_append_pieces(boxes, box, SIDE_M, most / m_power);
    }
}

/* Starts from `boxes` if there are any, and leaves there the ones that served. */
static dyhel_status integrate(const dyh_context *context, const half_bin *half,
                              dyh_tolerance tolerance, dyh_boxes *boxes, dyh_integral *integral,
                              dyhel_error *error)
{
    dyh_boxes model = *boxes;
    *boxes = (dyh_boxes){0};
    for (int region = 0; region < half->regions.count; region++) {
        if (!dyh_boxes_append_like(boxes, &model, region)) {
            first_boxes(half, region, boxes);
        }
    }
    free(model.box);
    const dyh_box_integrand integrand = {.rules = &half->job->rules,
                                         .evaluate = evaluate,
                                         .data = half,
                                         .threads_inside = true,
                                         .work_limit = BIN_WORK};
    return dyh_cubature(context, &integrand, boxes, tolerance, integral, error);
}

/* The leading order is cheap. A rough value of it tells which sections are too small to matter, and
 * a precise one finds the boxes that the correction will need. */
static dyhel_status survey(const dyh_context *context, half_bin *half, dyh_tolerance tolerance,
                           dyh_boxes *boxes, dyh_integral *integral, dyhel_error *error)
{
    half->precision = DYH_ROUGH / 4;
    dyh_context part = dyh_context_part(context, 0, 0.2);
    DYH_TRY(integrate(&part, half, (dyh_tolerance){DYH_ROUGH, 0}, boxes, integral, error));
    half->precision = 0.4 * dyh_relative_precision(tolerance, &integral->estimate);
    half->spare_error = 0.15 * dyh_estimate_allowance(&integral->estimate, tolerance);
    part = dyh_context_part(context, 0.2, 1);
    tolerance.relative *= 0.8;
    tolerance.absolute *= 0.8;
    return integrate(&part, half, tolerance, boxes, integral, error);
}

static dyhel_status converge(const dyh_context *context, const dyh_bin_jobs *jobs, half_bin *half,
                             dyh_tolerance tolerance, dyh_boxes *boxes, dyh_estimate *estimate,
                             dyhel_error *error)
{
    dyh_integral integral;
    half->job = jobs->leading;
    dyh_context part = dyh_context_part(context, 0, 0.1);
    DYH_TRY(survey(&part, half, tolerance, boxes, &integral, error));
    half->job = jobs->full;
    for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
        if (attempt > 0 || dyh_has_second_order(&half->job->process)) {
            part = dyh_context_part(context, 1 - 0.9 * pow(0.2, attempt),
                                    1 - 0.9 * pow(0.2, attempt + 1));
            DYH_TRY(integrate(&part, half, tolerance, boxes, &integral, error));
        }
        *estimate = integral.estimate;
        /* Where sections of both signs cancel, each needs more precision than the bin. */
        const double allowed = dyh_estimate_allowance(estimate, tolerance);
        if (dyh_estimate_worst_error(estimate) <= allowed || integral.inherited < 0.4 * allowed ||
            integral.work >= BIN_WORK / 4) {
            break;
        }
        const double factor = fmax(0.2 * allowed / integral.inherited, 0.01);
        half->precision *= factor;
        half->spare_error *= factor;
    }
    return DYHEL_OK;
}

dyhel_status dyh_half_bin_integrate(const dyh_context *context, const dyh_bin_jobs *jobs,
                                    const dyh_bin *bin, const double y[2], dyh_tolerance tolerance,
                                    dyh_estimate *estimate, dyhel_error *error)
{
    half_bin half = {.y = {y[0], y[1]}};
    const double least_y = fmin(fabs(y[0]), fabs(y[1]));
    dyhel_status status = dyh_plane_regions_find(&jobs->full->process, jobs->full->variation, bin,
                                                 least_y, &half.regions, error);
    if (status == DYHEL_OK) {
        dyh_boxes boxes = {0};
        status = converge(context, jobs, &half, tolerance, &boxes, estimate, error);
        free(boxes.box);
    }
    free(half.regions.region);
    return status;
}
