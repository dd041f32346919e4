#include "direct/nodes.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"

static void place_line(dyh_nodes *nodes, const dyh_box_side *side, int index,
                       const dyh_recoil_line *line)
{
    const dyh_rule *rule = nodes->rule[DYH_SIDE_LINE];
    const bool top_pair = nodes->part == DYH_PART_TOP_PAIR;
    /* w goes like t^2 at the square root of a threshold, and like t^3 to tame ln(s2). */
    const int power = nodes->shape == DYH_CORE ? 1 : (top_pair ? 2 : 3);
    const double least_s2 = top_pair ? 4 * nodes->vjet->mtop * nodes->vjet->mtop : 0;
    for (int j = 0; j < nodes->along; j++) {
        const int node = index * nodes->along + j;
        const double t = dyh_side_node(side, rule, j);
        double slope = line->w[1] - line->w[0];
        for (int k = 1; k < power; k++) {
            slope *= t;
        }
        nodes->w[node] = line->w[0] + slope * t;
        nodes->dw[node] = power * slope * (side->high - side->low) * rule->weight[j];
        const dyh_recoil_point point = dyh_recoil_point_at(nodes->recoil, line, nodes->w[node]);
        nodes->jacobian[node] = point.jacobian;
        nodes->u[0][node] = point.u[0];
        nodes->u[1][node] = point.u[1];
        nodes->s2[node] = least_s2 + point.excess;
    }
}

static void place_lines(dyh_nodes *nodes, const dyh_box *box, const double eta[2])
{
    const dyh_box_side *side = &box->side[DYH_SIDE_ETA];
    const dyh_rule *rule = nodes->rule[DYH_SIDE_ETA];
    for (int e = 0; e < nodes->lines; e++) {
        double t = rule->node[e];
        double weight = (eta[1] - eta[0]) * rule->weight[e];
        if (nodes->shape == DYH_ARC && (side->low == 0 || side->high == 1)) {
            /* Either end of an arc may be a square-root threshold. */
            weight *= 6 * t * (1 - t);
            t = t * t * (3 - 2 * t);
        }
        dyh_recoil_line line =
            dyh_recoil_line_at(nodes->recoil, nodes->shape, eta[0] + (eta[1] - eta[0]) * t);
        if (!(line.w[1] > line.w[0])) {
            /* Rounding can leave a line at the very edge no length. It gets one, and no weight. */
            line.w[1] = line.w[0] + 1;
            weight = 0;
        }
        nodes->w_end[e] = line.w[1];
        nodes->line_weight[e] = weight;
        const dyh_recoil_point start = dyh_recoil_point_at(nodes->recoil, &line, 0);
        nodes->u[0][dyh_nodes_start(nodes, e)] = start.u[0];
        nodes->u[1][dyh_nodes_start(nodes, e)] = start.u[1];
        place_line(nodes, &box->side[DYH_SIDE_LINE], e, &line);
    }
}

/* The side that alone moves a beam's x, with a or b at its ends; DYH_SIDE_Y if there is none. */
static int moving_side(const dyh_nodes *nodes, const dyh_box *box, const double eta[2], int beam,
                       double ends[2])
{
    if (nodes->shape == (beam == 0 ? DYH_STRIP_1 : DYH_STRIP_2) ||
        (nodes->shape == DYH_CORE && beam == 0)) {
        ends[0] = beam == 0 ? eta[0] : -eta[0];
        ends[1] = beam == 0 ? eta[1] : -eta[1];
        return DYH_SIDE_ETA;
    }
    if (nodes->shape == DYH_CORE) {
        const dyh_box_side *side = &box->side[DYH_SIDE_LINE];
        const dyh_recoil_line line = dyh_recoil_line_at(nodes->recoil, DYH_CORE, 0);
        const double *w = line.w;
        ends[0] = w[0] + (w[1] - w[0]) * side->low;
        ends[1] = w[0] + (w[1] - w[0]) * side->high;
        return DYH_SIDE_LINE;
    }
    return DYH_SIDE_Y;
}

static dyhel_status project(dyh_nodes *nodes, const dyh_box *box, const double eta[2], int beam,
                            dyhel_error *error)
{
    const dyh_vjet *vjet = nodes->vjet;
    const dyh_recoil *recoil = nodes->recoil;
    double ends[2] = {0};
    const int side =
        vjet->grid[beam] != NULL ? moving_side(nodes, box, eta, beam, ends) : DYH_SIDE_Y;
    nodes->projected_along[beam] = side;
    if (side == DYH_SIDE_Y) {
        return DYHEL_OK;
    }
    nodes->samples = nodes->samples > 2 + side ? nodes->samples : 2 + side;
    const dyh_beam_path path = {vjet->grid[beam],
                                vjet->slice[beam],
                                recoil->log_mt + (beam == 0 ? 1 : -1) * recoil->y[0],
                                {log(recoil->k) + ends[0], log(recoil->k) + ends[1]}};
    return dyh_project(&path, &vjet->job->rules, nodes->rule[side], &nodes->projection[beam],
                       error);
}

dyhel_status dyh_nodes_init(dyh_nodes *nodes, const dyh_vjet *vjet, const dyh_box *box,
                            dyhel_error *error)
{
    nodes->vjet = vjet;
    nodes->part = (dyh_part)(box->region / DYH_RECOIL_PATCHES);
    nodes->recoil = &vjet->recoil[nodes->part];
    nodes->log_x = NULL;
    nodes->xf[0] = nodes->xf[1] = NULL;
    for (int side = 0; side < DYH_SIDES; side++) {
        nodes->rule[side] = &vjet->job->rules.level[box->side[side].level];
    }
    nodes->lines = nodes->rule[DYH_SIDE_ETA]->nodes;
    nodes->along = box->side[DYH_SIDE_LINE].level > 0 ? nodes->rule[DYH_SIDE_LINE]->nodes : 0;
    nodes->samples = nodes->rule[DYH_SIDE_Y]->nodes;

    const dyh_recoil_patch *patch = &nodes->recoil->patch[box->region % DYH_RECOIL_PATCHES];
    const double width = patch->eta[1] - patch->eta[0];
    const double eta[2] = {patch->eta[0] + width * box->side[DYH_SIDE_ETA].low,
                           patch->eta[0] + width * box->side[DYH_SIDE_ETA].high};
    nodes->shape = patch->shape;
    place_lines(nodes, box, eta);
    DYH_TRY(project(nodes, box, eta, 0, error));
    DYH_TRY(project(nodes, box, eta, 1, error));

    const size_t count = (size_t)nodes->samples * (size_t)(nodes->along + 1);
    nodes->log_x = malloc(2 * count * sizeof *nodes->log_x);
    nodes->xf[0] = malloc(count * sizeof *nodes->xf[0]);
    nodes->xf[1] = malloc(count * sizeof *nodes->xf[1]);
    const bool enough = nodes->log_x != NULL && nodes->xf[0] != NULL && nodes->xf[1] != NULL;
    return enough ? DYHEL_OK : DYH_NO_MEMORY(error);
}

void dyh_nodes_clear(dyh_nodes *nodes)
{
    free(nodes->log_x);
    free(nodes->xf[0]);
    free(nodes->xf[1]);
}

int dyh_nodes_error_sample(const dyh_nodes *nodes, int side)
{
    return nodes->projected_along[0] == side || nodes->projected_along[1] == side ? 1 + side : 0;
}

static void copy_projection(dyh_nodes *nodes, int beam, int line)
{
    const int side = nodes->projected_along[beam];
    const dyh_projection *projection = &nodes->projection[beam];
    for (int j = 0; j <= nodes->along; j++) {
        /* Only the core is projected along its lines, and it makes no use of their starts. */
        const int place = side == DYH_SIDE_ETA ? line : (j < nodes->along ? j : 0);
        for (int k = 0; k < nodes->samples; k++) {
            memcpy(nodes->xf[beam][j * nodes->samples + k],
                   k == 1 + side ? projection->mean : projection->at_node[place],
                   sizeof projection->mean);
        }
    }
}

/* At each node the rapidities run over just those that keep x1 and x2 below 1. */
dyhel_status dyh_nodes_visit_line(dyh_nodes *nodes, int line, dyhel_error *error)
{
    const dyh_recoil *recoil = nodes->recoil;
    const dyh_rule *rule = nodes->rule[DYH_SIDE_Y];
    const bool one_rapidity = rule->nodes == 1;
    const int count = (nodes->along + 1) * nodes->samples;
    double *log_x[2] = {nodes->log_x, nodes->log_x + count};
    for (int j = 0; j <= nodes->along; j++) {
        const int node = j < nodes->along ? line * nodes->along + j : dyh_nodes_start(nodes, line);
        const double s = (1 + nodes->u[0][node]) * (1 + nodes->u[1][node]);
        const double log_x1 = recoil->log_mt + log1p(nodes->u[0][node]);
        const double log_x2 = recoil->log_mt + log1p(nodes->u[1][node]);
        const double low = one_rapidity ? recoil->y[0] : fmax(recoil->y[0], log_x2);
        const double length = fmax(fmin(recoil->y[1], -log_x1) - low, 0);
        nodes->flux[j] = (one_rapidity ? 1 : length) / (s * s);
        for (int k = 0; k < nodes->samples; k++) {
            const double y = one_rapidity ? low : low + length * rule->node[k];
            log_x[0][j * nodes->samples + k] = log_x1 + y;
            log_x[1][j * nodes->samples + k] = log_x2 - y;
        }
    }
    for (int beam = 0; beam < 2; beam++) {
        if (nodes->projected_along[beam] != DYH_SIDE_Y) {
            copy_projection(nodes, beam, line);
        } else {
            DYH_TRY(dyh_pdf_slice_values(nodes->vjet->slice[beam], (size_t)count, log_x[beam],
                                         nodes->xf[beam], error));
        }
    }
    return DYHEL_OK;
}
