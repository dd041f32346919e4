/* The asymptotic term over a section: at most an integral in y. */
#include <math.h>

#include "asymptotic/asymptotic.h"
#include "base/error.h"
#include "direct/section.h"

typedef struct {
    const dyh_job *job;
    const dyh_section *section;
    double weight[DYH_MAX_STRUCTURES][DYHEL_HELICITIES];
} rapidity_integral;

static dyh_estimate sum_structures(const rapidity_integral *data, const dyh_asymptotic *term)
{
    dyh_estimate sum = {0};
    for (int s = 0; s < dyh_structures(data->job->process.boson); s++) {
        for (int i = 0; i < DYHEL_HELICITIES; i++) {
            sum.sigma[i] += data->weight[s][i] * term->sigma[s][i];
            sum.error[i] += fabs(data->weight[s][i]) * term->error[s][i];
        }
        sum.leading += data->weight[s][DYH_UL] * term->leading[s];
    }
    return sum;
}

static dyhel_status evaluate(const void *opaque, const dyh_context *context, dyh_box *box,
                             dyhel_error *error)
{
    const rapidity_integral *data = opaque;
    const dyh_job *job = data->job;
    const dyh_section *section = data->section;
    const dyh_box_side *side = &box->side[0];
    const dyh_rule *rule = &job->rules.level[side->level];
    double y[DYH_MAX_SIDE_NODES];
    dyh_asymptotic terms[DYH_MAX_SIDE_NODES];
    for (int k = 0; k < rule->nodes; k++) {
        y[k] = dyh_side_node(side, rule, k);
    }
    DYH_TRY(dyh_asymptotic_points(context->isa, &job->process, job->variation, section->m,
                                  section->qt, (size_t)rule->nodes, y, 0.3 * section->precision,
                                  terms, error));
    const double length = side->level > 0 ? side->high - side->low : 1;
    for (int k = 0; k < rule->nodes; k++) {
        const dyh_estimate value = sum_structures(data, &terms[k]);
        dyh_estimate weighted = {0};
        dyh_estimate_add(&weighted, length * rule->weight[k], &value);
        dyh_estimate_add(&box->estimate, 1, &weighted);
        dyh_box_enter(box, &job->rules, 0, k, weighted.sigma);
    }
    /* One value costs about as much as this many of the V+jet integrand. */
    box->work = 50 * (size_t)rule->nodes;
    return DYHEL_OK;
}

dyhel_status dyh_asymptotic_section(const dyh_context *context, const dyh_job *job,
                                    const dyh_section *section, dyh_boxes *boxes,
                                    dyh_integral *integral, dyhel_error *error)
{
    rapidity_integral data = {.job = job, .section = section};
    double product[DYH_PRODUCTS];
    dyh_propagator_products(&job->couplings.resonance, section->m, product);
    dyh_structure_weights(&job->couplings, product, data.weight);

    const double reach = log(job->process.sqrt_s / section->m);
    dyh_box box = {.side[0] = {.low = fmax(section->y[0], -reach),
                               .high = fmin(section->y[1], reach),
                               .cautious = true}};
    const double length = box.side[0].high - box.side[0].low;
    if (length > 0) {
        box.side[0].level = dyh_first_level(section->precision, fmin(length, 3));
        dyh_boxes_append_pieces(boxes, box, 0, 3);
    } else if (section->y[0] == section->y[1] && fabs(section->y[0]) < reach) {
        dyh_boxes_append(boxes, &box);
    }
    const dyh_box_integrand integrand = {
        .rules = &job->rules, .evaluate = evaluate, .data = &data, .work_limit = 100000};
    return dyh_cubature(context, &integrand, boxes, section->tolerance, integral, error);
}
