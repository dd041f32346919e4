#include "collinear/rapidities.h"

#include <math.h>
#include <stdint.h>
#include <string.h>

#include "asymptotic/expansion.h"
#include "base/error.h"

/* Four nodes are exact for the product of two cubics. Three leave under this much of it, since
 * densities change by less than half across a cell. */
static const double LEFT_BY_THREE = 1e-8;

/* Polynomials of y beyond the first take a node more, on a piece that is wider than this many of
 * the spaces between their nodes. */
static const double WIDE_PIECE = 0.7;

/* The error of a cell's quartic oscillates, so little of it survives an integral over y. Against
 * much finer cells, with CT18 and NNPDF4.0, at most half of this share did. */
static double surviving_share(double width)
{
    return fmin(1, 0.05 + 0.008 / width);
}

/* One range at one mass. Without `nodes` they are only counted. */
typedef struct {
    const dyh_x_cells *cells;
    const dyh_legendre *piece_rules, *range_rule; /* the first for a narrow piece and a wide one */
    dyh_y_range range;
    double log_tau, normalisation;
    dyh_rapidity_node *nodes;
    size_t count;
} walk;

/* `middle` tells the cells. */
static void add_node(walk *path, double middle, double y, double weight, double error_weight)
{
    if (path->nodes == NULL) {
        path->count++;
        return;
    }
    dyh_rapidity_node *node = &path->nodes[path->count++];
    *node = (dyh_rapidity_node){.error_weight = path->normalisation * error_weight};
    const double place = fabs(y) * DYH_DAMPING_ROWS_PER_UNIT;
    const double t = place - floor(place);
    const double cubic[DYH_DAMPING_STENCIL] = {
        -t * (t - 1) * (t - 2) / 6, (t + 1) * (t - 1) * (t - 2) / 2, -(t + 1) * t * (t - 2) / 2,
        (t + 1) * t * (t - 1) / 6};
    memcpy(node->damping_basis, cubic, sizeof cubic);
    node->damping_row = (unsigned)place;
    const dyh_partition *targets = &path->cells->targets;
    for (int beam = 0; beam < 2; beam++) {
        const double sign = beam == 0 ? 1 : -1;
        const size_t cell = dyh_partition_find(targets, path->log_tau + sign * middle);
        const double offset = path->log_tau + sign * y - targets->edges[cell];
        node->cell[beam] = (unsigned)cell;
        dyh_legendre_basis(&path->cells->target_rule, offset / dyh_partition_width(targets, cell),
                           node->basis[beam]);
    }
    const double width = path->range.high - path->range.low;
    const bool is_cut_up = path->range_rule->count > 1 && width > 0;
    dyh_legendre_basis(path->range_rule, is_cut_up ? (y - path->range.low) / width : 0.5,
                       node->weight);
    for (int k = 0; k < path->range_rule->count; k++) {
        node->weight[k] *= path->normalisation * weight;
    }
}

static void walk_range(walk *path)
{
    const double reach = DYH_LARGEST_LOG_X - path->log_tau;
    double y = fmax(path->range.low, -reach);
    const double end = fmin(path->range.high, reach);
    if (path->range.low == path->range.high && y == end) {
        add_node(path, y, y, 1, 1);
    }
    const double width = path->range.high - path->range.low;
    const double share = surviving_share((end - y) / path->range_rule->count);
    const dyh_partition *targets = &path->cells->targets;
    size_t first = dyh_partition_find(targets, path->log_tau + y);
    size_t second = dyh_partition_find(targets, path->log_tau - y);
    while (y < end) {
        const double first_ends =
            first + 1 < targets->parts ? targets->edges[first + 1] - path->log_tau : INFINITY;
        const double second_ends = second > 0 ? path->log_tau - targets->edges[second] : INFINITY;
        const double next = fmin(end, fmin(first_ends, second_ends));
        const int nodes = path->range_rule->count;
        const dyh_legendre *rule =
            &path->piece_rules[nodes > 2 && (next - y) * nodes > WIDE_PIECE * width];
        for (int j = 0; next > y && j < rule->count; j++) {
            add_node(path, (y + next) / 2, y + (next - y) * rule->node[j],
                     (next - y) * rule->weight[j], j == 1 ? share * (next - y) : 0);
        }
        first += first_ends <= next;
        second -= second_ends <= next;
        y = fmax(y, next);
    }
}

dyhel_status dyh_rapidity_rules_fill(double sqrt_s, const dyh_x_cells *cells,
                                     const dyh_born_grid *grid, double tolerance,
                                     dyh_rapidity_rules *rules, dyhel_error *error)
{
    dyh_arena_reset(&rules->memory);
    rules->ranges = grid->ranges;
    rules->range_nodes = dyh_born_range_nodes(grid);
    dyh_legendre piece_rules[2];
    dyh_legendre range_rule;
    for (int wide = 0; wide < 2; wide++) {
        dyh_legendre_init(&piece_rules[wide], (tolerance > 30 * LEFT_BY_THREE ? 3 : 4) + wide);
    }
    dyh_legendre_init(&range_rule, (int)rules->range_nodes);
    const size_t count = grid->masses * grid->ranges;
    rules->first = dyh_arena_take(&rules->memory, count + 1, sizeof *rules->first);
    rules->nodes = NULL;
    for (int pass = 0; pass < 2 && !rules->memory.failed; pass++) {
        walk path = {cells, piece_rules, &range_rule, .nodes = rules->nodes};
        for (size_t k = 0; k < count; k++) {
            const double m = grid->m[k / grid->ranges];
            path.range = grid->y[k % grid->ranges];
            path.log_tau = log(m / sqrt_s);
            path.normalisation = dyh_born_normalisation() * m;
            rules->first[k] = path.count;
            walk_range(&path);
        }
        rules->first[count] = path.count;
        if (pass == 0) {
            rules->nodes = dyh_arena_take(&rules->memory, path.count, sizeof *rules->nodes);
        }
    }
    if (rules->memory.failed) {
        return DYH_NO_MEMORY(error);
    }
    rules->first_damping_row = SIZE_MAX;
    rules->damping_rows = 0;
    for (size_t k = 0; k < rules->first[count]; k++) {
        const size_t row = rules->nodes[k].damping_row;
        rules->first_damping_row = row < rules->first_damping_row ? row : rules->first_damping_row;
        rules->damping_rows = row + DYH_DAMPING_STENCIL > rules->damping_rows
                                  ? row + DYH_DAMPING_STENCIL
                                  : rules->damping_rows;
    }
    rules->first_damping_row = rules->damping_rows > 0 ? rules->first_damping_row : 0;
    return DYHEL_OK;
}

dyh_cell_run dyh_rapidity_cells(const dyh_rapidity_rules *rules, size_t mass, int beam)
{
    const size_t *first = rules->first + mass * rules->ranges;
    dyh_cell_run run = {first[0] < first[rules->ranges] ? SIZE_MAX : 0, 0};
    for (size_t k = first[0]; k < first[rules->ranges]; k++) {
        const size_t cell = rules->nodes[k].cell[beam];
        run.first = cell < run.first ? cell : run.first;
        run.end = cell >= run.end ? cell + 1 : run.end;
    }
    return run;
}

void dyh_rapidity_integrate(dyh_isa isa, const dyh_rapidity_rules *rules, size_t mass, size_t range,
                            const dyh_cell_mixtures *const beam[2], const dyh_annihilations *pairs,
                            const double *damping, dyh_pair_sums *out)
{
    const size_t *first = &rules->first[mass * rules->ranges + range];
    DYH_ISA_SELECT(isa, dyh_loops)
        ->luminosity(beam, pairs, first[1] - first[0], rules->nodes + first[0], damping,
                     rules->range_nodes, out);
}

/* Adds the pairs of one structure. `used` counts those of its family in each direction. */
static void add_pairs(const dyh_process *process, int structure, double weight,
                      dyh_annihilation (*family)[DYH_FAMILY_PAIRS], size_t *used)
{
    dyh_flavour_matrix matrix;
    dyh_flavour_weights(process->boson, structure, DYH_QQBAR, false, &matrix);
    for (int k = 0; k < DYHEL_PARTONS * DYHEL_PARTONS; k++) {
        const int parton[2] = {k / DYHEL_PARTONS, k % DYHEL_PARTONS};
        if (matrix.weight[parton[0]][parton[1]] == 0 || weight == 0) {
            continue;
        }
        const bool backward = parton[0] < DYH_GLUON;
        dyh_annihilation *pair = &family[backward][used[backward]++];
        pair->weight = weight;
        for (int beam = 0; beam < 2; beam++) {
            pair->quark[beam] = dyh_annihilating_place(
                process->antiparticle[beam] ? 2 * DYH_GLUON - parton[beam] : parton[beam]);
        }
    }
}

dyh_annihilations dyh_annihilations_of(const dyh_process *process, const dyh_electroweak *inputs)
{
    dyh_annihilations pairs = {0};
    size_t used[DYH_FAMILIES][DYH_DIRECTIONS] = {{0}};
    for (int s = 0;
         s < dyh_structures(process->boson) && dyh_family_of(process->boson, s) < DYH_FAMILIES;
         s++) {
        const int family = dyh_family_of(process->boson, s);
        const double *row = inputs->ckm[family];
        const double total = row[0] * row[0] + row[1] * row[1] + row[2] * row[2];
        const double share = total > 0 ? pow(row[s % DYH_CKM_COLUMNS], 2) / total : 0;
        add_pairs(process, s, process->boson == DYH_BOSON_Z ? 1 : share, pairs.pair[family],
                  used[family]);
    }
    return pairs;
}

void dyh_born_helicities(double forward, double backward, double sigma[DYH_BORN_HELICITIES])
{
    sigma[DYH_BORN_UL] = forward + backward;
    sigma[DYH_BORN_4] = DYH_BORN_A4 * (forward - backward);
}
