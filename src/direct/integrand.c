#include "direct/integrand.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "kernels/axial.h"
#include "kernels/real.h"
#include "kernels/two_body.h"

enum { MOST = DYH_MAX_DIVISIBLE_NODES };

/* The relative rounding error of the two-body kernels and of the sums here. */
#define PLAIN_ROUNDING (16 * DBL_EPSILON)

/* A box in the making. Node j of line e is at e * along + j; the starts of the lines follow. */
typedef struct {
    const dyh_vjet *vjet;
    dyh_isa isa;
    dyh_box *box;
    const dyh_recoil *recoil;
    const dyh_rule *rule[DYH_SIDES];
    int lines, along, rapidities;
    double rounding;

    double w_max[MOST], line_weight[MOST];
    double u[2][MOST * (MOST + 1)], s2[MOST * MOST], w[MOST * MOST];
    double dw[MOST * MOST], jacobian[MOST * MOST];

    /* One line at a time: its nodes, then its start, each at all rapidities. */
    double *log_x[2];
    double (*xf[2])[DYH_PDF_ROW];
    double flux[MOST + 1]; /* the length of the open rapidities, over s^2 */
    dyh_row *value;

    dyh_two_body two_body[MOST];
    dyh_triangle bottom[MOST], top[MOST];
    dyh_real *real;
    double (*top_pair)[DYH_T_EVEN];

    dyh_row sum[2][MOST], *sum_at_y; /* along each side */
    double size[DYHEL_HELICITIES];   /* the sum of all magnitudes */
} workspace;

static int start_of(const workspace *work, int line)
{
    return work->lines * work->along + line;
}

static void place_line(workspace *work, int e, const dyh_recoil_line *line)
{
    const dyh_side *side = &work->box->side[DYH_SIDE_LINE];
    const dyh_rule *rule = work->rule[DYH_SIDE_LINE];
    const bool top_pair = work->box->region == DYH_PART_TOP_PAIR;
    /* w goes like t^2 at the square root of a threshold, and like t^3 to tame ln(s2). */
    const int power = top_pair ? 2 : 3;
    const double least_s2 = top_pair ? 4 * work->vjet->mtop * work->vjet->mtop : 0;
    for (int j = 0; j < work->along; j++) {
        const int node = e * work->along + j;
        const double t = dyh_side_node(side, rule, j);
        const double slope = (line->w_max > 0 ? line->w_max : 1) * (top_pair ? t : t * t);
        const dyh_recoil_point point = dyh_recoil_point_at(work->recoil, line, slope * t);
        work->w[node] = slope * t;
        work->dw[node] = power * slope * (side->high - side->low) * rule->weight[j];
        work->jacobian[node] = point.jacobian;
        work->u[0][node] = point.u[0];
        work->u[1][node] = point.u[1];
        work->s2[node] = least_s2 + point.excess;
    }
}

static void place_nodes(workspace *work)
{
    const dyh_side *side = &work->box->side[DYH_SIDE_ETA];
    const dyh_rule *rule = work->rule[DYH_SIDE_ETA];
    for (int e = 0; e < work->lines; e++) {
        double t = rule->node[e];
        double weight = rule->weight[e];
        if (work->box->region == DYH_PART_TRIANGLE) {
            /* Either end may be the square-root threshold s = 4 mtop^2. */
            weight *= 6 * t * (1 - t);
            t = t * t * (3 - 2 * t);
        }
        const double length = side->high - side->low;
        const dyh_recoil_line line = dyh_recoil_line_at(work->recoil, side->low + length * t);
        /* Rounding can leave a line at the very edge with no length. It gets one, and no weight. */
        work->w_max[e] = line.w_max > 0 ? line.w_max : 1;
        work->line_weight[e] = line.w_max > 0 ? length * weight : 0;
        const dyh_recoil_point start = dyh_recoil_point_at(work->recoil, &line, 0);
        work->u[0][start_of(work, e)] = start.u[0];
        work->u[1][start_of(work, e)] = start.u[1];
        place_line(work, e, &line);
    }
}

static void find_kernels(workspace *work)
{
    const dyh_vjet *vjet = work->vjet;
    const size_t lines = (size_t)work->lines;
    const size_t nodes = lines * (size_t)work->along;
    const double *start = &work->u[0][start_of(work, 0)];
    switch (work->box->region) {
    case DYH_PART_ENDPOINT:
        dyh_two_body_kernels(work->isa, vjet->r, lines, start, work->two_body);
        break;
    case DYH_PART_TRIANGLE:
        dyh_bottom_triangle_kernels(work->isa, vjet->r, lines, start, work->bottom);
        memset(work->top, 0, sizeof work->top);
        if (vjet->job->process.triangles == DYH_TRIANGLES_EXACT) {
            dyh_top_triangle_kernels(work->isa, vjet->r, vjet->mtop, lines, start, work->top);
        }
        break;
    case DYH_PART_REAL:
        dyh_two_body_kernels(work->isa, vjet->r, lines, start, work->two_body);
        /* Charge the box with a rounding error that the kernels do vouch for. */
        work->rounding = vjet->rounding;
        while (dyh_real_kernels(work->isa, vjet->r, nodes, work->u[0], work->s2, work->rounding,
                                work->real) > 0 &&
               work->rounding < 1) {
            work->rounding *= 100;
        }
        break;
    default:
        dyh_top_pair_kernels(work->isa, vjet->r, vjet->mtop, nodes, work->u[0], work->s2,
                             work->top_pair);
    }
}

/* At each node the rapidities run over just those that keep x1 and x2 below 1. */
static dyhel_status find_densities(workspace *work, int line, dyhel_error *error)
{
    const dyh_recoil *recoil = work->recoil;
    const dyh_rule *rule = work->rule[DYH_SIDE_Y];
    const bool one_rapidity = rule->nodes == 1;
    for (int j = 0; j <= work->along; j++) {
        const int node = j < work->along ? line * work->along + j : start_of(work, line);
        const double s = (1 + work->u[0][node]) * (1 + work->u[1][node]);
        const double log_x1 = recoil->log_mt + log1p(work->u[0][node]);
        const double log_x2 = recoil->log_mt + log1p(work->u[1][node]);
        const double low = one_rapidity ? recoil->y[0] : fmax(recoil->y[0], log_x2);
        const double length = fmax(fmin(recoil->y[1], -log_x1) - low, 0);
        work->flux[j] = (one_rapidity ? 1 : length) / (s * s);
        for (int k = 0; k < rule->nodes; k++) {
            const double y = low + length * rule->node[k];
            work->log_x[0][j * rule->nodes + k] = log_x1 + y;
            work->log_x[1][j * rule->nodes + k] = log_x2 - y;
        }
    }
    const size_t count = (size_t)(work->along + 1) * (size_t)rule->nodes;
    for (int beam = 0; beam < 2; beam++) {
        DYH_TRY(dyh_pdf_slice_values(work->vjet->slice[beam], count, work->log_x[beam],
                                     work->xf[beam], error));
    }
    return DYHEL_OK;
}

/* Sets work->value to the kernels times the densities at place j of the line. */
static void sum_pairs(workspace *work, dyh_class first, dyh_class end, int columns, dyh_row *kernel,
                      int j)
{
    const dyh_pair_sum sum = {&work->vjet->job->terms, work->vjet->weight, first, end, columns};
    const int at = j * work->rapidities;
    DYH_ISA_SELECT(work->isa, dyh_sum_pairs)
    (&sum, kernel, work->rapidities, work->xf[0] + at, work->xf[1] + at, work->value);
}

/* Adds `factor` times work->value, at every rapidity, to their sums and to `total`. */
static void add_rapidities(workspace *work, int columns, double factor, dyh_row total)
{
    const double *weight = work->rule[DYH_SIDE_Y]->weight;
    for (int i = 0; i < DYH_COLUMNS; i++) {
        total[i] = 0;
    }
    for (int k = 0; k < work->rapidities; k++) {
        for (int i = 0; i < columns; i++) {
            const double term = factor * weight[k] * work->value[k][i];
            work->sum_at_y[k][i] += term;
            total[i] += term;
        }
    }
}

static void add_node(workspace *work, int line, int j, double factor, const dyh_row total)
{
    for (int i = 0; i < DYH_USED_COLUMNS; i++) {
        work->sum[DYH_SIDE_ETA][line][i] += factor * total[i];
        work->sum[DYH_SIDE_LINE][j][i] += factor * total[i];
    }
    for (int i = 0; i < DYHEL_HELICITIES; i++) {
        work->size[i] += fabs(factor * total[i]);
    }
}

/* Adds kernels that live at the start of a line. */
static void add_start(workspace *work, int line, dyh_class first, dyh_class end, dyh_row *kernel)
{
    dyh_row total;
    sum_pairs(work, first, end, DYH_USED_COLUMNS, kernel, work->along);
    add_rapidities(work, DYH_USED_COLUMNS, work->line_weight[line] * work->flux[work->along],
                   total);
    add_node(work, line, 0, 1, total);
}

/* Adds kernels that hold 8 pi R at node j of a line. */
static void add_emission(workspace *work, int line, int j, dyh_class first, dyh_class end,
                         dyh_row *kernel)
{
    const int node = line * work->along + j;
    const double measure = work->line_weight[line] * work->dw[node] * work->jacobian[node];
    const double g2 = work->vjet->g2;
    dyh_row total;
    sum_pairs(work, first, end, DYH_T_EVEN, kernel, j);
    add_rapidities(work, DYH_T_EVEN, g2 * g2 / (8 * DYH_PI) * measure * work->flux[j], total);
    add_node(work, line, j, 1, total);
}

/* The subtraction is made in qT^2 (1 - e^-w). That is s2 near the start of a line, and further on
 * it lets the subtraction die away as the real emission does. This is its logarithm. */
static double log_damped_s2(const workspace *work, double w)
{
    return log(-work->recoil->k * work->recoil->k * expm1(-w));
}

static double plus_coefficient(const workspace *work, const dyh_endpoint *endpoint)
{
    return endpoint->plus + endpoint->plus_log_mu * work->vjet->log_mu;
}

static void add_endpoint(workspace *work, int line)
{
    const dyh_vjet *vjet = work->vjet;
    const dyh_order order = vjet->job->process.order;
    const bool wanted = vjet->job->wanted[DYH_PART_ENDPOINT];
    const double born = 2 * DYH_PI * vjet->g2;
    const double first = wanted && order != DYH_ORDER_CORRECTION ? born : 0;
    const double second = wanted && order != DYH_ORDER_LO ? vjet->g2 * vjet->g2 / (8 * DYH_PI) : 0;
    const double log_a = log_damped_s2(work, work->w_max[line]);
    dyh_row kernel[DYH_BORN_CLASSES] = {{0}};
    for (int c = 0; c < DYH_BORN_CLASSES; c++) {
        const dyh_endpoint *endpoint = &work->two_body[line].classes[c];
        const double logarithms =
            endpoint->delta_log_mu * vjet->log_mu + DYH_BETA0 * vjet->log_mu_r +
            (plus_coefficient(work, endpoint) + endpoint->plus_log_s2 * log_a / 2) * log_a;
        for (int i = 0; i < DYHEL_HELICITIES; i++) {
            kernel[c][i] =
                (first + second * logarithms) * endpoint->born[i] + second * endpoint->delta[i];
        }
        kernel[c][DYH_LEADING_COLUMN] = born * endpoint->born[DYH_UL];
    }
    add_start(work, line, 0, DYH_BORN_CLASSES, kernel);
}

static void add_triangle(workspace *work, int line)
{
    const double factor = 2 * DYH_PI * work->vjet->g2 * work->vjet->g2;
    dyh_row kernel[DYH_CLASSES] = {{0}};
    for (int c = 0; c < DYH_TRIANGLE_CLASSES; c++) {
        for (int i = 0; i < DYHEL_HELICITIES; i++) {
            kernel[DYH_TRIANGLE_QQBAR + c][i] =
                factor * (work->bottom[line].hard[c][i] + work->top[line].hard[c][i]);
        }
    }
    add_start(work, line, DYH_TRIANGLE_QQBAR, DYH_CLASSES, kernel);
}

/* Subtracts the term of R_sing that has this power, 0 or 1, of ln(s2). */
static void subtract(workspace *work, int line, int power)
{
    dyh_row kernel[DYH_BORN_CLASSES] = {{0}};
    for (int c = 0; c < DYH_BORN_CLASSES; c++) {
        const dyh_endpoint *endpoint = &work->two_body[line].classes[c];
        const double coefficient =
            power == 0 ? plus_coefficient(work, endpoint) : endpoint->plus_log_s2;
        for (int i = 0; i < DYH_T_EVEN; i++) {
            kernel[c][i] = coefficient * endpoint->born[i];
        }
    }
    sum_pairs(work, 0, DYH_BORN_CLASSES, DYH_T_EVEN, kernel, work->along);

    double at_node[MOST];
    double along_line = 0;
    for (int j = 0; j < work->along; j++) {
        const int node = line * work->along + j;
        const double w = work->w[node];
        at_node[j] = work->dw[node] / expm1(w) * (power == 0 ? 1 : log_damped_s2(work, w));
        along_line += at_node[j];
    }
    const double g2 = work->vjet->g2;
    const double factor =
        -g2 * g2 / (8 * DYH_PI) * work->line_weight[line] * work->flux[work->along];
    dyh_row total;
    add_rapidities(work, DYH_T_EVEN, factor * along_line, total);
    for (int j = 0; j < work->along; j++) {
        add_node(work, line, j, at_node[j] / along_line, total);
    }
}

static void add_real(workspace *work, int line)
{
    dyh_row kernel[DYH_REAL_CLASSES] = {{0}};
    for (int j = 0; j < work->along; j++) {
        const dyh_real *real = &work->real[line * work->along + j];
        for (int c = 0; c < DYH_REAL_CLASSES; c++) {
            for (int i = 0; i < DYH_T_EVEN; i++) {
                kernel[c][i] = real->finite[c][i] + real->residue[c][i] * work->vjet->log_mu;
            }
        }
        add_emission(work, line, j, 0, DYH_REAL_CLASSES, kernel);
    }
    subtract(work, line, 0);
    subtract(work, line, 1);
}

static void add_top_pair(workspace *work, int line)
{
    dyh_row kernel[DYH_IP + 1] = {{0}};
    for (int j = 0; j < work->along; j++) {
        memcpy(kernel[DYH_IP], work->top_pair[line * work->along + j], sizeof *work->top_pair);
        add_emission(work, line, j, DYH_IP, DYH_IP + 1, kernel);
    }
}

static void fill_box(const workspace *work)
{
    dyh_box *box = work->box;
    dyh_estimate *estimate = &box->estimate;
    for (int side = 0; side < DYH_SIDES; side++) {
        for (int k = 0; k < work->rule[side]->nodes; k++) {
            dyh_box_enter(box, &work->vjet->job->rules, side, k,
                          side == DYH_SIDE_Y ? work->sum_at_y[k] : work->sum[side][k]);
        }
    }
    double size = 0;
    for (int i = 0; i < DYHEL_HELICITIES; i++) {
        size = fmax(size, work->size[i]);
    }
    const double rounding = (work->rounding + PLAIN_ROUNDING) * size;
    for (int e = 0; e < work->lines; e++) {
        for (int i = 0; i < DYHEL_HELICITIES; i++) {
            estimate->sigma[i] += work->sum[DYH_SIDE_ETA][e][i];
        }
        estimate->leading += work->sum[DYH_SIDE_ETA][e][DYH_LEADING_COLUMN];
    }
    for (int i = 0; i < DYHEL_HELICITIES; i++) {
        estimate->error[i] =
            work->size[i] > 0 ? rounding + dyh_recoil_rounding(work->recoil) * work->size[i] : 0;
    }
    /* A dozen rapidities cost about as much as the kernels. */
    const int evaluations = work->lines * (work->along + 1) * (1 + work->rapidities / 12);
    box->work = (size_t)evaluations;
}

static dyhel_status integrate(workspace *work, dyhel_error *error)
{
    static void (*const add_line[DYH_PARTS])(workspace *, int) = {
        [DYH_PART_ENDPOINT] = add_endpoint,
        [DYH_PART_TRIANGLE] = add_triangle,
        [DYH_PART_REAL] = add_real,
        [DYH_PART_TOP_PAIR] = add_top_pair,
    };
    place_nodes(work);
    find_kernels(work);
    for (int line = 0; line < work->lines; line++) {
        DYH_TRY(find_densities(work, line, error));
        add_line[work->box->region](work, line);
    }
    fill_box(work);
    return DYHEL_OK;
}

static void workspace_free(workspace *work)
{
    for (int beam = 0; beam < 2; beam++) {
        free(work->log_x[beam]);
        free(work->xf[beam]);
    }
    free(work->value);
    free(work->sum_at_y);
    free(work->real);
    free(work->top_pair);
    free(work);
}

static bool allocate(workspace *work)
{
    const size_t rapidities = (size_t)work->rapidities;
    const size_t densities = rapidities * (size_t)(work->along + 1);
    const size_t nodes = (size_t)work->lines * (size_t)work->along + 1;
    bool enough = true;
    for (int beam = 0; beam < 2; beam++) {
        work->log_x[beam] = malloc(densities * sizeof *work->log_x[beam]);
        work->xf[beam] = malloc(densities * sizeof *work->xf[beam]);
        enough = enough && work->log_x[beam] != NULL && work->xf[beam] != NULL;
    }
    work->value = malloc(rapidities * sizeof *work->value);
    work->sum_at_y = calloc(rapidities, sizeof *work->sum_at_y);
    work->real = malloc(nodes * sizeof *work->real);
    work->top_pair = malloc(nodes * sizeof *work->top_pair);
    return enough && work->value != NULL && work->sum_at_y != NULL && work->real != NULL &&
           work->top_pair != NULL;
}

dyhel_status dyh_vjet_box(const void *data, const dyh_context *context, dyh_box *box,
                          dyhel_error *error)
{
    workspace *work = calloc(1, sizeof *work);
    if (work == NULL) {
        return DYH_NO_MEMORY(error);
    }
    work->vjet = data;
    work->isa = context->isa;
    work->box = box;
    work->recoil = &work->vjet->recoil[box->region];
    for (int side = 0; side < DYH_SIDES; side++) {
        work->rule[side] = &work->vjet->job->rules.level[box->side[side].level];
    }
    work->lines = work->rule[DYH_SIDE_ETA]->nodes;
    work->along = box->side[DYH_SIDE_LINE].level > 0 ? work->rule[DYH_SIDE_LINE]->nodes : 0;
    work->rapidities = work->rule[DYH_SIDE_Y]->nodes;
    const dyhel_status status = allocate(work) ? integrate(work, error) : DYH_NO_MEMORY(error);
    workspace_free(work);
    return status;
}
