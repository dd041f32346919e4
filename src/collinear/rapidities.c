#include "collinear/rapidities.h"

#include <math.h>

#include "asymptotic/expansion.h"
#include "base/error.h"

/* Exact for the product of two cubics; that of the quartic modes is negligible. Polynomials of y
 * beyond the first take a node more. */
enum { PIECE_NODES = 4 };

/* The error of a cell's quartic oscillates, so little of it survives an integral over y. Against much
 * finer cells, with CT18 and NNPDF4.0, at most half of this share did. */
static double surviving_share(double width)
{
    return fmin(1, 0.05 + 0.008 / width);
}

/* One range at one mass. Without `nodes` they are only counted. */
typedef struct {
    const dyh_x_cells *cells;
    const dyh_legendre *piece_rule, *range_rule;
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
    *node = (dyh_rapidity_node){.y = y, .error_weight = path->normalisation * error_weight};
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
    const double share = surviving_share((end - y) / path->range_rule->count);
    const dyh_partition *targets = &path->cells->targets;
    size_t first = dyh_partition_find(targets, path->log_tau + y);
    size_t second = dyh_partition_find(targets, path->log_tau - y);
    while (y < end) {
        const double first_ends =
            first + 1 < targets->parts ? targets->edges[first + 1] - path->log_tau : INFINITY;
        const double second_ends = second > 0 ? path->log_tau - targets->edges[second] : INFINITY;
        const double next = fmin(end, fmin(first_ends, second_ends));
        for (int j = 0; next > y && j < path->piece_rule->count; j++) {
            add_node(path, (y + next) / 2, y + (next - y) * path->piece_rule->node[j],
                     (next - y) * path->piece_rule->weight[j], j == 1 ? share * (next - y) : 0);
        }
        first += first_ends <= next;
        second -= second_ends <= next;
        y = fmax(y, next);
    }
}

dyhel_status dyh_rapidity_rules_fill(double sqrt_s, const dyh_x_cells *cells,
                                     const dyh_born_grid *grid, dyh_rapidity_rules *rules,
                                     dyhel_error *error)
{
    dyh_arena_reset(&rules->memory);
    rules->ranges = grid->ranges;
    rules->range_nodes = dyh_born_range_nodes(grid);
    dyh_legendre piece_rule;
    dyh_legendre range_rule;
    dyh_legendre_init(&piece_rule, PIECE_NODES + (rules->range_nodes > 2));
    dyh_legendre_init(&range_rule, (int)rules->range_nodes);
    const size_t count = grid->masses * grid->ranges;
    rules->first = dyh_arena_take(&rules->memory, count + 1, sizeof *rules->first);
    rules->nodes = NULL;
    for (int pass = 0; pass < 2 && !rules->memory.failed; pass++) {
        walk path = {cells, &piece_rule, &range_rule, .nodes = rules->nodes};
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
    return rules->memory.failed ? DYH_NO_MEMORY(error) : DYHEL_OK;
}

void dyh_rapidity_integrate(dyh_isa isa, const dyh_rapidity_rules *rules, size_t mass, size_t range,
                            const dyh_cell_mixtures *const beam[2], const dyh_annihilations *pairs,
                            const dyh_damping *damping, dyh_pair_sums *out)
{
    const size_t *first = &rules->first[mass * rules->ranges + range];
    DYH_ISA_SELECT(isa, dyh_loops)
        ->luminosity(beam, pairs, first[1] - first[0], rules->nodes + first[0], damping,
                     rules->range_nodes, out);
}

/* Adds the pairs of one structure whose quark comes from this beam. */
static void add_pairs(const dyh_process *process, int structure, int quark_beam, double weight,
                      dyh_annihilations *pairs, size_t *count)
{
    dyh_flavour_matrix matrix;
    dyh_flavour_weights(process->boson, structure, DYH_QQBAR, false, &matrix);
    for (int k = 0; k < DYHEL_PARTONS * DYHEL_PARTONS; k++) {
        const int parton[2] = {k / DYHEL_PARTONS, k % DYHEL_PARTONS};
        if (matrix.weight[parton[0]][parton[1]] == 0 || parton[quark_beam] < DYH_GLUON) {
            continue;
        }
        for (int beam = 0; beam < 2; beam++) {
            pairs->pair[*count].quark[beam] = dyh_annihilating_place(
                process->antiparticle[beam] ? 2 * DYH_GLUON - parton[beam] : parton[beam]);
        }
        pairs->pair[(*count)++].weight = weight;
    }
}

dyh_annihilations dyh_annihilations_of(const dyh_process *process, const dyh_electroweak *inputs)
{
    const bool neutral = process->boson == DYH_BOSON_Z;
    const int structures = neutral ? DYH_FAMILIES : dyh_structures(process->boson);
    double share[DYH_MAX_STRUCTURES];
    double total = 0;
    for (int s = 0; s < structures; s++) {
        share[s] = neutral ? 1 : pow(inputs->ckm[s / DYH_CKM_COLUMNS][s % DYH_CKM_COLUMNS], 2);
        total += share[s];
    }
    dyh_annihilations pairs = {0};
    size_t count = 0;
    for (int slot = 0; slot < DYH_FAMILIES * DYH_DIRECTIONS; slot++) {
        for (int s = 0; s < structures; s++) {
            if (dyh_family_of(process->boson, s) == slot / DYH_DIRECTIONS && share[s] > 0) {
                add_pairs(process, s, slot % DYH_DIRECTIONS, neutral ? 1 : share[s] / total, &pairs,
                          &count);
            }
        }
        pairs.end[slot] = count;
    }
    return pairs;
}

void dyh_born_helicities(double forward, double backward, double sigma[DYH_BORN_HELICITIES])
{
    sigma[DYH_BORN_UL] = forward + backward;
    sigma[DYH_BORN_4] = DYH_BORN_A4 * (forward - backward);
}
