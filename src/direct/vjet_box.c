/* The V+jet integrand on one box: kernels, their subtraction, and the sums along each side. */
#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "direct/nodes.h"
#include "kernels/axial.h"
#include "kernels/real.h"
#include "kernels/two_body.h"

/* The relative rounding error of the other kernels and of the sums here. */
static const double PLAIN_ROUNDING = 16 * DBL_EPSILON;

typedef struct {
    dyh_nodes nodes;
    dyh_isa isa;
    double rounding; /* of the real kernels */

    dyh_two_body two_body[DYH_MAX_SIDE_NODES];
    dyh_triangle bottom[DYH_MAX_SIDE_NODES], top[DYH_MAX_SIDE_NODES];
    double top_pair[DYH_MAX_SIDE_NODES * DYH_MAX_SIDE_NODES][DYH_T_EVEN];
    dyh_real *real;

    dyh_helicity_row value[DYH_MAX_RULE_NODES]; /* of each sample at one node */
    dyh_helicity_row at_y[DYH_MAX_RULE_NODES];  /* the sums at each rapidity */
    struct {
        dyh_helicity_row at[2][DYH_MAX_SIDE_NODES]; /* at each node of the other two sides */
        dyh_helicity_row total, magnitude;
    } sums;
} workspace;

static void find_real_kernels(workspace *work)
{
    const dyh_nodes *nodes = &work->nodes;
    /* Outside the core, the subtraction magnifies the rounding up to some hundreds of times. */
    const double share = nodes->shape == DYH_CORE ? 2e-2 : 1e-3;
    work->rounding = fmin(fmax(share * nodes->vjet->precision, 1e-15), 1e-7);
    /* The box is charged with a rounding error that the kernels do vouch for. */
    const size_t count = (size_t)nodes->lines * (size_t)nodes->along;
    while (dyh_real_kernels(work->isa, nodes->vjet->r, count, nodes->u[0], nodes->s2,
                            work->rounding, work->real) > 0 &&
           work->rounding < 1) {
        work->rounding *= 100;
    }
}

static void find_kernels(workspace *work)
{
    const dyh_nodes *nodes = &work->nodes;
    const dyh_vjet *vjet = nodes->vjet;
    const size_t lines = (size_t)nodes->lines;
    const double *start = &nodes->u[0][dyh_nodes_start(nodes, 0)];
    if (nodes->part == DYH_PART_TRIANGLE) {
        dyh_bottom_triangle_kernels(work->isa, vjet->r, lines, start, work->bottom);
        memset(work->top, 0, sizeof work->top);
        if (dyh_has_top_terms(&vjet->job->process)) {
            dyh_top_triangle_kernels(work->isa, vjet->r, vjet->mtop, lines, start, work->top);
        }
    } else if (nodes->part == DYH_PART_TOP_PAIR) {
        dyh_top_pair_kernels(work->isa, vjet->r, vjet->mtop, lines * (size_t)nodes->along,
                             nodes->u[0], nodes->s2, work->top_pair);
    } else if (nodes->shape != DYH_CORE) {
        dyh_two_body_kernels(work->isa, vjet->r, lines, start, work->two_body);
    }
    if (nodes->part == DYH_PART_REAL) {
        find_real_kernels(work);
    }
}

/* Sets work->value to the kernels of a part times the densities at place j of the line. */
static void sum_pairs(workspace *work, dyh_part part, dyh_helicity_row *kernel, int j)
{
    const dyh_nodes *nodes = &work->nodes;
    const int at = j * nodes->samples;
    dyh_pair_summer *sum = DYH_ISA_SELECT(work->isa, dyh_sum_pairs);
    sum(&nodes->vjet->job->table[part], nodes->vjet->weight[part], kernel, nodes->samples,
        nodes->xf[0] + at, nodes->xf[1] + at, work->value);
}

/* Adds `factor` times work->value to the sums at each rapidity, and leaves the integral over them
 * as sample 0. */
static inline void sum_rapidities(workspace *work, int columns, double factor)
{
    const dyh_rule *rule = work->nodes.rule[DYH_SIDE_Y];
    dyh_helicity_row integral = {0};
    for (int k = 0; k < rule->nodes; k++) {
        for (int i = 0; i < columns; i++) {
            const double term = rule->weight[k] * work->value[k][i];
            work->at_y[k][i] += factor * term;
            integral[i] += term;
        }
    }
    memcpy(work->value[0], integral, (size_t)columns * sizeof *integral);
}

/* Then adds `factor` times work->value to the other sums, as node j of a line. */
static inline void sum_node(workspace *work, int columns, int line, int j, double factor)
{
    const double *for_eta = work->value[dyh_nodes_error_sample(&work->nodes, DYH_SIDE_ETA)];
    const double *for_line = work->value[dyh_nodes_error_sample(&work->nodes, DYH_SIDE_LINE)];
    for (int i = 0; i < columns; i++) {
        work->sums.at[DYH_SIDE_ETA][line][i] += factor * for_eta[i];
        work->sums.at[DYH_SIDE_LINE][j][i] += factor * for_line[i];
        work->sums.total[i] += factor * work->value[0][i];
        work->sums.magnitude[i] += fabs(factor * work->value[0][i]);
    }
}

/* Adds kernels that live at the start of a line. */
static void add_start(workspace *work, int line, dyh_helicity_row *kernel)
{
    const dyh_nodes *nodes = &work->nodes;
    const double factor = nodes->line_weight[line] * nodes->flux[nodes->along];
    sum_pairs(work, nodes->part, kernel, nodes->along);
    sum_rapidities(work, DYH_USED_COLUMNS, factor);
    sum_node(work, DYH_USED_COLUMNS, line, 0, factor);
}

/* What multiplies 8 pi E and 8 pi R. */
static double second_order(const dyh_vjet *vjet)
{
    return vjet->g2 * vjet->g2 / (8 * DYH_PI);
}

/* Adds kernels that hold 8 pi R at node j of a line. */
static void add_emission(workspace *work, int line, int j, dyh_helicity_row *kernel)
{
    const dyh_nodes *nodes = &work->nodes;
    const int node = line * nodes->along + j;
    const double factor = second_order(nodes->vjet) * nodes->line_weight[line] * nodes->dw[node] *
                          nodes->jacobian[node] * nodes->flux[j];
    sum_pairs(work, nodes->part, kernel, j);
    sum_rapidities(work, DYH_T_EVEN, factor);
    sum_node(work, DYH_T_EVEN, line, j, factor);
}

/* The subtraction is made in qT^2 (1 - e^-w). That is s2 near the start of a line, and further on
 * it lets the subtraction die away. This is its logarithm. */
static double log_damped_s2(const dyh_nodes *nodes, double w)
{
    return log(-nodes->recoil->k * nodes->recoil->k * expm1(-w));
}

static double plus_coefficient(const dyh_vjet *vjet, const dyh_endpoint *endpoint)
{
    return endpoint->plus + endpoint->plus_log_mu * vjet->log_mu;
}

static void add_endpoint(workspace *work, int line)
{
    const dyh_vjet *vjet = work->nodes.vjet;
    const dyh_process *process = &vjet->job->process;
    const bool wanted = vjet->job->wanted[DYH_PART_ENDPOINT];
    const double born = 2 * DYH_PI * vjet->g2;
    const double first = wanted && dyh_has_first_order(process) ? born : 0;
    const double second = wanted && dyh_has_second_order(process) ? second_order(vjet) : 0;
    const double log_a = log_damped_s2(&work->nodes, work->nodes.w_end[line]);
    dyh_helicity_row kernel[DYH_BORN_CLASSES] = {{0}};
    for (int c = 0; c < DYH_BORN_CLASSES; c++) {
        const dyh_endpoint *endpoint = &work->two_body[line].classes[c];
        const double logarithms =
            endpoint->delta_log_mu * vjet->log_mu + DYH_BETA0 * vjet->log_mu_r +
            (plus_coefficient(vjet, endpoint) + endpoint->plus_log_s2 * log_a / 2) * log_a;
        for (int i = 0; i < DYHEL_HELICITIES; i++) {
            kernel[c][i] =
                (first + second * logarithms) * endpoint->born[i] + second * endpoint->delta[i];
        }
        kernel[c][DYH_LEADING] = born * endpoint->born[DYH_UL];
    }
    add_start(work, line, kernel);
}

static void add_triangle(workspace *work, int line)
{
    const double factor = 2 * DYH_PI * work->nodes.vjet->g2 * work->nodes.vjet->g2;
    dyh_helicity_row kernel[DYH_CLASSES] = {{0}};
    for (int c = 0; c < DYH_TRIANGLE_CLASSES; c++) {
        for (int i = 0; i < DYHEL_HELICITIES; i++) {
            kernel[DYH_TRIANGLE_QQBAR + c][i] =
                factor * (work->bottom[line].hard[c][i] + work->top[line].hard[c][i]);
        }
    }
    add_start(work, line, kernel);
}

/* Subtracts the term of R_sing that has this power, 0 or 1, of ln(s2). `at_node` is the rule along
 * the line times that term's dependence on s2. */
static void subtract_term(workspace *work, int line, int power, const double *at_node)
{
    const dyh_nodes *nodes = &work->nodes;
    dyh_helicity_row kernel[DYH_BORN_CLASSES] = {{0}};
    for (int c = 0; c < DYH_BORN_CLASSES; c++) {
        const dyh_endpoint *endpoint = &work->two_body[line].classes[c];
        const double coefficient =
            power == 0 ? plus_coefficient(nodes->vjet, endpoint) : endpoint->plus_log_s2;
        for (int i = 0; i < DYH_T_EVEN; i++) {
            kernel[c][i] = coefficient * endpoint->born[i];
        }
    }
    const double factor =
        -second_order(nodes->vjet) * nodes->line_weight[line] * nodes->flux[nodes->along];
    double whole_line = 0;
    for (int j = 0; j < nodes->along; j++) {
        whole_line += at_node[j];
    }
    sum_pairs(work, DYH_PART_ENDPOINT, kernel, nodes->along);
    sum_rapidities(work, DYH_T_EVEN, factor * whole_line);
    for (int j = 0; j < nodes->along; j++) {
        sum_node(work, DYH_T_EVEN, line, j, factor * at_node[j]);
    }
}

static void subtract(workspace *work, int line)
{
    const dyh_nodes *nodes = &work->nodes;
    double plain[DYH_MAX_SIDE_NODES];
    double logarithmic[DYH_MAX_SIDE_NODES];
    for (int j = 0; j < nodes->along; j++) {
        const int node = line * nodes->along + j;
        plain[j] = nodes->dw[node] * nodes->recoil->k * nodes->recoil->k / nodes->s2[node];
        logarithmic[j] = plain[j] * log_damped_s2(nodes, nodes->w[node]);
    }
    subtract_term(work, line, 0, plain);
    subtract_term(work, line, 1, logarithmic);
}

static void add_real(workspace *work, int line)
{
    const dyh_nodes *nodes = &work->nodes;
    const double log_mu = nodes->vjet->log_mu;
    dyh_helicity_row kernel[DYH_REAL_CLASSES] = {{0}};
    for (int j = 0; j < nodes->along; j++) {
        const dyh_real *real = &work->real[line * nodes->along + j];
        for (int c = 0; c < DYH_REAL_CLASSES; c++) {
#pragma omp simd
            for (int i = 0; i < DYH_T_EVEN; i++) {
                kernel[c][i] = real->finite[c][i] + real->residue[c][i] * log_mu;
            }
        }
        add_emission(work, line, j, kernel);
    }
    if (nodes->shape != DYH_CORE) {
        subtract(work, line);
    }
}

static void add_top_pair(workspace *work, int line)
{
    const int along = work->nodes.along;
    dyh_helicity_row kernel[DYH_IP + 1] = {{0}};
    for (int j = 0; j < along; j++) {
        memcpy(kernel[DYH_IP], work->top_pair[line * along + j], sizeof *work->top_pair);
        add_emission(work, line, j, kernel);
    }
}

static void fill_box(const workspace *work, dyh_box *box)
{
    const dyh_nodes *nodes = &work->nodes;
    for (int side = 0; side < DYH_SIDES; side++) {
        for (int k = 0; k < nodes->rule[side]->nodes; k++) {
            dyh_box_enter(box, &nodes->vjet->job->rules, side, k,
                          side == DYH_SIDE_Y ? work->at_y[k] : work->sums.at[side][k]);
        }
    }
    /* The kernels' rounding is relative to the largest helicity, that of x to each. */
    const double *magnitude = work->sums.magnitude;
    double largest = 0;
    for (int i = 0; i < DYHEL_HELICITIES; i++) {
        largest = fmax(largest, magnitude[i]);
    }
    const double of_kernels = (work->rounding + PLAIN_ROUNDING) * largest;
    const double of_x = dyh_recoil_rounding(nodes->recoil);
    for (int i = 0; i < DYHEL_HELICITIES; i++) {
        box->estimate.sigma[i] = work->sums.total[i];
        box->estimate.error[i] = magnitude[i] > 0 ? of_kernels + of_x * magnitude[i] : 0;
    }
    box->estimate.leading = work->sums.total[DYH_LEADING];
    /* A dozen samples cost about as much as the kernels, and a box as much as twenty nodes. */
    const int evaluations = 20 + nodes->lines * (nodes->along + 1) * (1 + nodes->samples / 12);
    box->work = (size_t)evaluations;
}

static dyhel_status integrate(workspace *work, const dyh_vjet *vjet, dyh_box *box,
                              dyhel_error *error)
{
    static void (*const add_line[DYH_PARTS])(workspace *, int) = {
        [DYH_PART_ENDPOINT] = add_endpoint,
        [DYH_PART_TRIANGLE] = add_triangle,
        [DYH_PART_REAL] = add_real,
        [DYH_PART_TOP_PAIR] = add_top_pair,
    };
    dyh_nodes *nodes = &work->nodes;
    DYH_TRY(dyh_nodes_init(nodes, vjet, box, error));
    work->real = malloc(((size_t)nodes->lines * (size_t)nodes->along + 1) * sizeof *work->real);
    if (work->real == NULL) {
        return DYH_NO_MEMORY(error);
    }
    memset(work->at_y, 0, (size_t)nodes->samples * sizeof *work->at_y);
    memset(&work->sums, 0, sizeof work->sums);
    find_kernels(work);
    for (int line = 0; line < nodes->lines; line++) {
        DYH_TRY(dyh_nodes_visit_line(nodes, line, error));
        add_line[nodes->part](work, line);
    }
    fill_box(work, box);
    return DYHEL_OK;
}

dyhel_status dyh_vjet_box(const void *data, const dyh_context *context, dyh_box *box,
                          dyhel_error *error)
{
    workspace *work = malloc(sizeof *work);
    if (work == NULL) {
        return DYH_NO_MEMORY(error);
    }
    work->isa = context->isa;
    work->rounding = 0;
    work->real = NULL;
    const dyhel_status status = integrate(work, data, box, error);
    dyh_nodes_clear(&work->nodes);
    free(work->real);
    free(work);
    return status;
}
