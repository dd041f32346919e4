#include "pineappl/x_matrices.h"

#include <math.h>
#include <string.h>

enum { MOST_STACKS = 4 };

/* The weights of a stack's rows with each structure's couplings, at [row][y]. */
typedef struct {
    const dyh_stack *stack;
    size_t first, end;
    double *of[DYH_PARITIES][DYH_MAX_STRUCTURES];
} coupled_stack;

typedef struct {
    const dyh_pineappl_plan *plan;
    const dyh_dense *dense;
    const dyh_hard_panel_weights *weights;
    const dyh_basis *basis;
    size_t hard_node;
    double log_hard;
    dyh_arena *arena;

    /* The rapidities that have weights and are within reach, by their places among all. */
    size_t count, place[DYH_MAX_MEASURED_RAPIDITIES];
    coupled_stack stacks[MOST_STACKS];
    size_t stack_count;

    size_t functions, entries, width;
    double *to_nodes[2]; /* of each beam, at [function][y][node in x] */
    size_t reached[2];   /* the nodes in x that those use */

    /* Of the present order. */
    double *sums[DYH_MAX_CHANNELS]; /* [y][entry] */
    int shells[DYH_MAX_CHANNELS];   /* 0 if the channel has nothing */
    double *tile, *half;
} workspace;

double dyh_hard_node(const dyh_pineappl_plan *plan, size_t panel, size_t node)
{
    return dyh_partition_at(&plan->log_hard, panel, (plan->hard_basis.node[node] + 1) / 2);
}

/* ---- Weights --------------------------------------------------------------------------------- */

/* At [product][helicity]; NULL if there are none. */
static const double *weights_at(const workspace *work, size_t node, size_t y)
{
    const dyh_measure *measure = work->plan->subject->measure;
    const double *own = work->weights->of_node[node];
    const size_t point = work->hard_node * work->weights->rapidities + y;
    return own != NULL ? own + point * measure->products * measure->helicities : NULL;
}

static void choose_rapidities(workspace *work, size_t first, size_t end)
{
    const dyh_pineappl_subject *subject = work->plan->subject;
    const size_t length = subject->measure->products * subject->measure->helicities;
    const double reach = log(subject->process->sqrt_s) - work->log_hard - work->basis->origin;
    for (size_t y = 0; y < work->weights->rapidities; y++) {
        bool any = false;
        for (size_t node = first; node < end && !any && fabs(work->weights->y[y]) < reach; node++) {
            const double *own = weights_at(work, node, y);
            for (size_t k = 0; own != NULL && k < length; k++) {
                any = any || own[k] != 0;
            }
        }
        work->place[work->count] = y;
        work->count += any;
    }
}

static void couple(const workspace *work, const coupled_stack *own, const dyh_couplings *couplings,
                   int parity, int structure, double *out)
{
    const dyh_pineappl_plan *plan = work->plan;
    const dyh_measure *measure = plan->subject->measure;
    const size_t rows = plan->parities.count[parity];
    double along_hard[DYH_LAGRANGE_NODES] = {1};
    if (own->stack->samples > 1) {
        dyh_lagrange_values(&plan->top_basis, plan->hard_basis.node[work->hard_node], along_hard);
    }
    for (size_t k = 0; k < (own->end - own->first) * own->stack->samples * rows; k++) {
        const size_t node = own->first + k / rows / own->stack->samples;
        const double *coupling =
            couplings->coupling[structure][plan->parities.helicity[parity][k % rows]];
        for (size_t y = 0; y < work->count; y++) {
            const double *weights = weights_at(work, node, work->place[y]);
            double sum = 0;
            for (size_t p = 0; weights != NULL && p < measure->products; p++) {
                sum += coupling[p] *
                       weights[p * measure->helicities + plan->parities.place[parity][k % rows]];
            }
            out[k * work->count + y] = sum * along_hard[k / rows % own->stack->samples];
        }
    }
}

static void add_stack(workspace *work, const dyh_stack *stack, size_t first, size_t end,
                      const dyh_couplings *couplings)
{
    coupled_stack own = {.stack = stack,
                         .first = first > stack->first ? first : stack->first,
                         .end = end < stack->end ? end : stack->end};
    if (own.first >= own.end) {
        return;
    }
    for (int parity = 0; parity < DYH_PARITIES; parity++) {
        const size_t rows =
            (own.end - own.first) * stack->samples * work->plan->parities.count[parity];
        for (int s = 0; s < work->plan->subject->channels->structures && rows > 0; s++) {
            own.of[parity][s] = dyh_arena_take(work->arena, rows * work->count, sizeof(double));
            if (own.of[parity][s] != NULL) {
                couple(work, &own, couplings, parity, s, own.of[parity][s]);
            }
        }
    }
    work->stacks[work->stack_count++] = own;
}

/* Those of the axial singlet term depend on the mass, which at qT = 0 is M. */
static dyh_couplings singlet_couplings(const workspace *work)
{
    dyh_couplings couplings = {0};
    for (int p = 0; p < DYH_PRODUCTS; p++) {
        double products[DYH_PRODUCTS] = {0};
        products[p] = 1;
        const dyh_born_weights weights =
            dyh_born_weights_of(&work->plan->subject->born, exp(work->log_hard), products);
        for (int family = 0; family < DYH_FAMILIES; family++) {
            couplings.coupling[family][DYH_UL][p] = weights.axial[family][DYH_BORN_UL];
            couplings.coupling[family][DYH_H4][p] = weights.axial[family][DYH_BORN_4];
        }
    }
    return couplings;
}

/* ---- Moments by channel ---------------------------------------------------------------------- */

/* Clears the shells that a channel did not have so far. */
static void widen(workspace *work, size_t channel, int shells)
{
    const int had = work->shells[channel];
    for (int column = 0; shells > had && column < shells; column++) {
        const int first = had > column ? had - column : 0;
        double *tiles = work->sums[channel] + dyh_column_start(work->plan->shells, column);
        for (size_t y = 0; y < work->count; y++) {
            memset(tiles + y * work->entries + (size_t)first * DYH_TILE, 0,
                   (size_t)(shells - column - first) * DYH_TILE * sizeof *tiles);
        }
    }
    work->shells[channel] = shells > had ? shells : had;
}

/* Adds the present tile of each rapidity to the channels that have a share of it. */
static void share_out(workspace *work, const double *shares, int shells, size_t entry)
{
    for (size_t c = 0; c < work->plan->subject->channels->count; c++) {
        if (shares[c] == 0) {
            continue;
        }
        widen(work, c, shells);
        for (size_t y = 0; y < work->count; y++) {
            double *sum = work->sums[c] + y * work->entries + entry;
            const double *terms[] = {sum, work->tile + y * DYH_TILE};
            work->dense->combine(2, (const double[]){1, shares[c]}, terms, DYH_TILE, sum);
        }
    }
}

static bool has_shares(const dyh_channels *channels, const double *shares)
{
    bool any = false;
    for (size_t c = 0; c < channels->count; c++) {
        any = any || shares[c] != 0;
    }
    return any;
}

/* Tile by tile, so that the moments stay in the cache for all structures and rapidities. */
static void add_kernels(workspace *work, const coupled_stack *own, size_t order, dyh_class class,
                        int parity)
{
    const dyh_channels *channels = work->plan->subject->channels;
    const dyh_stack *stack = own->stack;
    const int shells = stack->shells[class];
    const size_t entries = dyh_shells_size(shells, false);
    const size_t each = stack->samples * work->plan->parities.count[parity];
    const double *moments =
        stack->moments[order][class][parity] + (own->first - stack->first) * each * entries;
    for (int column = 0; column < shells; column++) {
        for (size_t row = 0; row < (size_t)(shells - column); row++) {
            const double *tile = moments + dyh_column_start(shells, column) + row * DYH_TILE;
            for (int s = 0; s < channels->structures; s++) {
                const double *shares = channels->share[class][parity][s];
                if (has_shares(channels, shares)) {
                    work->dense->product(work->count, DYH_TILE, (own->end - own->first) * each,
                                         (dyh_dense_rows){own->of[parity][s], work->count},
                                         (dyh_dense_rows){tile, entries},
                                         (dyh_dense_target){work->tile, DYH_TILE});
                    share_out(work, shares, shells,
                              dyh_column_start(work->plan->shells, column) + row * DYH_TILE);
                }
            }
        }
    }
}

static void sum_order(workspace *work, size_t order)
{
    memset(work->shells, 0, sizeof work->shells);
    for (const coupled_stack *own = work->stacks; own < work->stacks + work->stack_count; own++) {
        for (int k = 0; k < DYH_CLASSES * DYH_PARITIES; k++) {
            if (own->stack->moments[order][k / DYH_PARITIES][k % DYH_PARITIES] != NULL) {
                add_kernels(work, own, order, (dyh_class)(k / DYH_PARITIES), k % DYH_PARITIES);
            }
        }
    }
}

/* ---- Nodes in x ------------------------------------------------------------------------------ */

/* What each node in x gives to the coefficient of each function: the projection of the samples,
 * each of which is interpolated. */
static void expand_nodes(workspace *work, int beam)
{
    const dyh_pineappl_plan *plan = work->plan;
    const dyh_basis_projection *projection = &plan->projection;
    const double log_x = work->log_hard - log(plan->subject->process->sqrt_s);
    for (size_t y = 0; y < work->count; y++) {
        const double start = log_x + (beam == 0 ? 1 : -1) * work->weights->y[work->place[y]];
        double *out = work->to_nodes[beam] + y * work->width;
        for (size_t k = 0; k < projection->samples; k++) {
            const double at = start + dyh_basis_xi(work->basis, projection->t[k]);
            if (at >= 0) {
                break;
            }
            const dyh_node_stencil stencil = dyh_x_stencil(&plan->x, at);
            const size_t reached = stencil.first + stencil.count;
            work->reached[beam] = reached > work->reached[beam] ? reached : work->reached[beam];
            for (size_t f = 0; f < work->functions; f++) {
                for (size_t j = 0; j < stencil.count; j++) {
                    out[f * work->count * work->width + stencil.first + j] +=
                        projection->matrix[k * work->functions + f] * stencil.weight[j];
                }
            }
        }
    }
}

/* Beam 2 for each rapidity, and then beam 1 with the sum over them. */
static void project_channel(const workspace *work, size_t channel, double *out)
{
    const int shells = work->shells[channel];
    const size_t columns = dyh_dense_padded(work->reached[1]);
    const size_t per_function = work->count * work->width;
    for (size_t y = 0; y < work->count; y++) {
        for (int column = 0; column < shells; column++) {
            const double *moments = work->sums[channel] + y * work->entries +
                                    dyh_column_start(work->plan->shells, column);
            double *half = work->half + (size_t)column * DYH_TILE_SIDE * per_function;
            work->dense->product(
                DYH_TILE_SIDE, columns, (size_t)(shells - column) * DYH_TILE_SIDE,
                (dyh_dense_rows){moments, DYH_TILE_SIDE},
                (dyh_dense_rows){work->to_nodes[1] + y * work->width, per_function},
                (dyh_dense_target){half + y * work->width, per_function});
        }
    }
    work->dense->product(work->reached[0], columns, (size_t)shells * DYH_TILE_SIDE * work->count,
                         (dyh_dense_rows){work->to_nodes[0], work->width},
                         (dyh_dense_rows){work->half, work->width},
                         (dyh_dense_target){out, work->width});
}

static bool take_memory(workspace *work)
{
    const size_t per_beam = work->count * work->functions * work->width;
    for (size_t c = 0; c < work->plan->subject->channels->count; c++) {
        work->sums[c] = dyh_arena_take(work->arena, work->count * work->entries, sizeof(double));
    }
    work->to_nodes[0] = dyh_arena_zeros(work->arena, per_beam, sizeof(double));
    work->to_nodes[1] = dyh_arena_zeros(work->arena, per_beam, sizeof(double));
    work->half = dyh_arena_take(work->arena, per_beam, sizeof(double));
    work->tile = dyh_arena_take(work->arena, work->count * DYH_TILE, sizeof(double));
    return !work->arena->failed;
}

bool dyh_x_matrices_make(const dyh_pineappl_plan *plan, dyh_isa isa,
                         const dyh_hard_panel_weights *weights, size_t group, size_t first,
                         size_t end, size_t hard_node, dyh_arena *scratch, dyh_arena *lasting,
                         dyh_x_matrices *matrices)
{
    const dyh_channels *channels = plan->subject->channels;
    const dyh_ratio_group *own = &plan->groups[group];
    *matrices = (dyh_x_matrices){0};
    dyh_arena_reset(scratch);
    workspace work = {.plan = plan,
                      .dense = DYH_ISA_SELECT(isa, dyh_dense_ops),
                      .weights = weights,
                      .basis = &own->basis,
                      .hard_node = hard_node,
                      .log_hard = dyh_hard_node(plan, weights->panel, hard_node),
                      .arena = scratch,
                      .functions = plan->projection.functions,
                      .entries = dyh_shells_size(plan->shells, false),
                      .width = dyh_dense_padded(plan->x.count)};
    choose_rapidities(&work, first, end);
    if (work.count == 0) {
        return true;
    }
    const dyh_couplings singlet = singlet_couplings(&work);
    add_stack(&work, &plan->born, first, end, &channels->couplings);
    add_stack(&work, &plan->singlet, first, end, &singlet);
    add_stack(&work, &own->vjet, first, end, &channels->couplings);
    if (own->top != NULL) {
        add_stack(&work, &own->top[weights->panel], first, end, &channels->couplings);
    }
    if (!take_memory(&work)) {
        return false;
    }
    expand_nodes(&work, 0);
    expand_nodes(&work, 1);
    const size_t orders = weights->born_alone ? 1 : DYH_KERNEL_ORDERS;
    for (size_t order = 0; order < orders && !lasting->failed; order++) {
        sum_order(&work, order);
        for (size_t c = 0; c < channels->count; c++) {
            double **out = &matrices->of[order][c];
            if (work.shells[c] > 0 && (*out = dyh_arena_zeros(lasting, plan->x.count * work.width,
                                                              sizeof **out)) != NULL) {
                project_channel(&work, c, *out);
            }
        }
    }
    return !lasting->failed;
}
