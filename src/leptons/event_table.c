#include "leptons/event_table.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "base/arena.h"
#include "base/constants.h"
#include "base/error.h"
#include "base/legendre.h"
#include "base/partition.h"
#include "kernels/classes.h"
#include "tables/coordinates.h"
#include "text/number.h"

enum {
    NODES = DYH_LAGRANGE_NODES,
    POINT = DYHEL_HELICITIES * NODES, /* the numbers at one node in qT/m and y */
    CELL = NODES * NODES * POINT,
    USED_TERMS = NODES * (NODES + 1) / 2,
    FIELDS = DYHEL_HELICITIES + DYH_ERROR_CAUSES
};

/* Panels in ln(qT/m), at a spacing of 1. Below the peak there are only logarithms. */
static const double WIDEST_IN_LOG_RATIO = 0.6, WIDEST_BELOW_PEAK = 2, BELOW_PEAK = 3e-3;

enum { MOST_MEGABYTES = 1000 };

/* Events are sorted by cell in groups of this many, so that a cell is fetched once for several. */
enum { GROUP = 1 << 17 };

/* A table from qT = 0 starts here. Below, a resummed spectrum is continued as proportional to qT.
 */
static double least_ratio(const dyh_region *region)
{
    return dyh_has_born_terms(region->process) ? DYH_VANISHING_RATIO : DYH_LEAST_RATIO;
}

static size_t cell_count(const dyh_event_table *table)
{
    return table->log_ratio.bins * table->grid.mass.bins * table->grid.rapidity.bins;
}

static dyhel_status lay_out_ratios(dyh_event_table *table, double spacing, dyhel_error *error)
{
    const double margin = 1e-3;
    dyh_partition panels = {0};
    dyh_partition_start(&panels, log(table->box.ratio_low), log(table->box.ratio_high));
    dyh_partition_cut(&panels, log(BELOW_PEAK), margin);
    for (size_t k = 0; k < table->region.kink_count; k++) {
        dyh_partition_cut(&panels, log(table->region.kinks[k]), margin);
    }
    for (size_t k = panels.failed ? 0 : panels.parts; k-- > 0;) {
        const bool is_low = panels.edges[k + 1] < log(BELOW_PEAK) + margin;
        const double widest = spacing * (is_low ? WIDEST_BELOW_PEAK : WIDEST_IN_LOG_RATIO);
        dyh_partition_divide(&panels, k, (size_t)ceil(dyh_partition_width(&panels, k) / widest));
    }
    table->log_ratio = (dyh_axis){panels.edges, panels.parts};
    return dyh_partition_status(&panels, error);
}

dyhel_status dyh_event_table_init(dyh_event_table *table, const dyh_region *region,
                                  dyhel_error *error)
{
    const double spacing = dyh_region_spacing(region);
    *table = (dyh_event_table){.region = *region, .box = dyh_region_box(region)};
    dyh_boson_box *box = &table->box;
    box->ratio_low = fmax(box->ratio_low, least_ratio(region));
    if (dyh_is_born_term(region->process) || dyh_box_is_empty(box)) {
        return DYH_FAIL(
            error, DYHEL_BAD_INPUT,
            "this card has no cross section at qT > 0 within its bins to give to events");
    }
    DYH_TRY(dyh_node_grid_init(&table->grid, region, box, spacing, spacing, error));
    DYH_TRY(lay_out_ratios(table, spacing, error));
    if (cell_count(table) * CELL * sizeof(double) > (size_t)MOST_MEGABYTES << 20U) {
        return DYH_FAIL(
            error, DYHEL_BAD_INPUT,
            "bins: a table for events would need over %d MB; narrow the range in m, y or "
            "qt, or loosen the precision",
            MOST_MEGABYTES);
    }
    table->cells = dyh_vector_alloc(cell_count(table) * CELL, sizeof(double));
    table->errors = malloc(cell_count(table) * sizeof(double));
    return table->cells != NULL && table->errors != NULL ? DYHEL_OK : DYH_NO_MEMORY(error);
}

void dyh_event_table_clear(dyh_event_table *table)
{
    dyh_node_grid_clear(&table->grid);
    free(table->log_ratio.edges);
    free(table->cells);
    free(table->errors);
    *table = (dyh_event_table){0};
}

/* ---- Filling --------------------------------------------------------------------------------- */

typedef struct {
    dyh_event_table *table;
    const dyh_samples *samples;
    const dyh_ratio_rule *rules;
    size_t first; /* the panel of the first rule */
} filling;

static double squared_propagator(const dyh_resonance *resonance, double m)
{
    double products[DYH_PRODUCTS];
    dyh_propagator_products(resonance, m, products);
    return products[DYH_VV];
}

/* The largest last Legendre terms in qT/m and in m. The samples know of those in y. */
static double interpolation_error(const dyh_event_table *table, const dyh_block_arithmetic *ops,
                                  const double *cell)
{
    const double *last = table->grid.basis.last[0];
    double in_ratio[NODES * POINT] = {0};
    ops->add_combination(last, NODES * DYHEL_HELICITIES, cell, in_ratio);
    double largest[2] = {0};
    for (size_t k = 0; k < NODES * POINT; k++) {
        double in_mass = 0;
        for (size_t j = 0; j < NODES; j++) {
            in_mass += last[j] * cell[k * NODES + j];
        }
        largest[0] = fabs(in_ratio[k]) > largest[0] ? fabs(in_ratio[k]) : largest[0];
        largest[1] = fabs(in_mass) > largest[1] ? fabs(in_mass) : largest[1];
    }
    return largest[0] + largest[1];
}

/* Goes from the nodes in qT/m and y to Legendre terms. Only those whose two degrees add up to less
 * than NODES are used later, which nearly halves the time. Returns a bound on the others. */
static double to_legendre_terms(const dyh_block_arithmetic *ops, double *cell)
{
    dyh_legendre rule;
    dyh_legendre_init(&rule, NODES);
    double dropped[POINT] = {0};
    double half_way[CELL] = {0};
    for (size_t degree = 0; degree < NODES; degree++) {
        ops->add_combination(rule.to_mode[degree], NODES * DYHEL_HELICITIES, cell,
                             half_way + degree * NODES * POINT);
    }
    memset(cell, 0, CELL * sizeof *cell);
    for (size_t k = 0; k < NODES * NODES; k++) {
        ops->add_combination(rule.to_mode[k % NODES], DYHEL_HELICITIES,
                             half_way + k / NODES * NODES * POINT, cell + k * POINT);
        for (size_t j = 0; k / NODES + k % NODES >= NODES && j < POINT; j++) {
            dropped[j] += fabs(cell[k * POINT + j]);
        }
    }
    double largest = 0;
    for (size_t j = 0; j < POINT; j++) {
        largest = dropped[j] > largest ? dropped[j] : largest;
    }
    return largest;
}

/* One panel in qT/m and m, with all those in y. */
static dyhel_status fill_cells(void *data, size_t task, int thread, dyhel_error *error)
{
    (void)thread;
    const filling *job = data;
    dyh_event_table *table = job->table;
    const dyh_node_grid *grid = &table->grid;
    const dyh_ratio_rule *rule = &job->rules[task / grid->mass.bins];
    const size_t mass_panel = task % grid->mass.bins;
    const size_t first = (job->first * grid->mass.bins + task) * grid->rapidity.bins;
    double *sigma = dyh_vector_alloc(dyh_samples_length(job->samples), sizeof *sigma);
    if (sigma == NULL) {
        return DYH_NO_MEMORY(error);
    }
    memset(table->errors + first, 0, grid->rapidity.bins * sizeof(double));
    for (size_t node = 0; node < NODES; node++) {
        double factors[NODES];
        for (size_t j = 0; j < NODES; j++) {
            const double m = dyh_node_at(grid, &grid->mass, mass_panel * NODES + j);
            factors[j] = dyh_ratio_at(rule->panel, grid->basis.node[node]) /
                         squared_propagator(&table->resonance, m);
        }
        dyh_samples_fill(job->samples, rule, (int)node, mass_panel, sigma);
        for (size_t k = 0; k < grid->rapidity.bins * NODES; k++) {
            const size_t cell = first + k / NODES;
            const double *fields = sigma + k * FIELDS * NODES;
            double *out = table->cells + cell * CELL + (node * NODES + k % NODES) * POINT;
            memset(out, 0, POINT * sizeof *out);
            job->samples->ops->add_scaled(factors, DYHEL_HELICITIES, fields, out);
            for (size_t j = 0; j < NODES; j++) {
                double sum = 0;
                for (size_t cause = 0; cause < DYH_ERROR_CAUSES; cause++) {
                    sum += factors[j] * fields[POINT + cause * NODES + j];
                }
                table->errors[cell] = sum > table->errors[cell] ? sum : table->errors[cell];
            }
        }
    }
    for (size_t cell = first; cell < first + grid->rapidity.bins; cell++) {
        table->errors[cell] +=
            interpolation_error(table, job->samples->ops, table->cells + cell * CELL);
        table->errors[cell] += to_legendre_terms(job->samples->ops, table->cells + cell * CELL);
    }
    free(sigma);
    return DYHEL_OK;
}

dyhel_status dyh_event_table_fill(dyh_event_table *table, const dyh_context *context,
                                  const dyh_source *source, dyhel_error *error)
{
    const size_t panels = table->log_ratio.bins;
    dyh_ratio_rule *rules = malloc(panels * sizeof *rules);
    if (rules == NULL) {
        return DYH_NO_MEMORY(error);
    }
    for (size_t k = 0; k < panels; k++) {
        const double *edges = table->log_ratio.edges + k;
        rules[k] =
            (dyh_ratio_rule){.panel = {exp(edges[0]), exp(edges[1])}, .basis = &table->grid.basis};
    }
    dyh_samples samples = {.source = source,
                           .grid = &table->grid,
                           .ops = DYH_ISA_SELECT(context->isa, dyh_block_ops),
                           .helicities = DYHEL_HELICITIES,
                           .tail_share = 1,
                           .source_share = 1,
                           .at_points = true};
    table->resonance = source->resonance;
    const size_t batch = dyh_samples_batch(&samples) + 1;
    dyhel_status status = DYHEL_OK;
    for (size_t first = 0; status == DYHEL_OK && first < panels; first += batch) {
        const size_t count = panels - first < batch ? panels - first : batch;
        filling job = {table, &samples, rules + first, first};
        const double start = (double)first / (double)panels;
        const double end = (double)(first + count) / (double)panels;
        const dyh_context sampling = dyh_context_part(context, start, (start + end) / 2);
        const dyh_context rest = dyh_context_part(context, (start + end) / 2, end);
        status = dyh_samples_take(&samples, &sampling, rules + first, count, error);
        if (status == DYHEL_OK) {
            status =
                dyh_parallel_for(&rest, count * table->grid.mass.bins, fill_cells, &job, error);
        }
    }
    dyh_samples_clear(&samples);
    free(rules);
    return status;
}

/* ---- Reading --------------------------------------------------------------------------------- */

typedef struct {
    const dyh_event_table *table;
    const dyh_block_arithmetic *ops;
    const dyh_event_arrays *events;
    double signs[2][DYHEL_HELICITIES]; /* from the table to the convention, for y >= 0 and y < 0 */
} reading;

enum { RATIO, MASS, RAPIDITY, AXES };

typedef struct {
    uint32_t index, cell; /* the first within its group */
    bool backward;
    double x[AXES];
    double factor; /* from the table's numbers to the cross section */
} placed_event;

static dyhel_status check_event(const dyh_region *region, size_t index, double m, double qt,
                                double y, dyhel_error *error)
{
    static const char *const names[] = {"m", "y", "qT"};
    const dyh_binning *binning = region->binning;
    const double values[] = {m, binning->abs_y ? fabs(y) : y, qt};
    for (int k = 0; k < 3; k++) {
        double low = binning->axes[k].edges[0];
        if (k == DYHEL_AXIS_QT) {
            const bool is_resummed = region->process->accuracy != DYH_ACCURACY_NONE;
            const double cut = dyh_qt_cut(region->process, m);
            const double least = is_resummed ? 0 : least_ratio(region) * m;
            low = low > cut ? low : cut;
            low = low > least ? low : least;
        }
        if (!(values[k] >= low && values[k] <= binning->axes[k].edges[binning->axes[k].bins]) ||
            isinf(values[k])) {
            return DYH_FAIL(error, DYHEL_BAD_INPUT,
                            "event %zu: %s = %s is outside the prepared range from %s to %s; widen "
                            "the card's bins, or leave the event out",
                            index, k == DYHEL_AXIS_Y && binning->abs_y ? "|y|" : names[k],
                            dyh_number_brief(values[k]).text, dyh_number_brief(low).text,
                            dyh_number_brief(dyh_axis_high(&binning->axes[k])).text);
        }
    }
    return DYHEL_OK;
}

static placed_event place(const dyh_event_table *table, size_t index, double m, double qt, double y)
{
    const dyh_process *process = table->region.process;
    const dyh_axis *axes[AXES] = {&table->log_ratio, &table->grid.mass, &table->grid.rapidity};
    const double ratio = qt / m > table->box.ratio_low ? qt / m : table->box.ratio_low;
    const double values[AXES] = {log(ratio), m, table->grid.mirrored ? fabs(y) : y};
    placed_event event = {.index = (uint32_t)(index % GROUP), .backward = y < 0};
    for (int k = 0; k < AXES; k++) {
        const size_t panel = dyh_axis_find(axes[k], values[k]);
        const double x = dyh_axis_coordinate(axes[k], panel, values[k]);
        event.cell = (uint32_t)(event.cell * axes[k]->bins + panel);
        event.x[k] = x < -1 ? -1 : (x > 1 ? 1 : x);
    }
    /* Like the asymptotic term, the resummation goes on past the kinematic edge. */
    const bool is_resummed =
        process->term == DYH_TERM_RESUMMED || ratio < dyh_region_last_kink(&table->region);
    if (dyh_within_reach(is_resummed ? DYH_TERM_ASYMPTOTIC : DYH_TERM_VJET, process->sqrt_s, m, qt,
                         y)) {
        event.factor = squared_propagator(&table->resonance, m) * qt / (ratio * m * ratio * m);
    }
    return event;
}

/* Up to NODES events of one cell, each in a lane of its own. */
static void interpolate(const reading *job, size_t first, const placed_event *events, size_t count)
{
    const dyh_event_table *table = job->table;
    _Alignas(64) double polynomials[AXES][NODES][NODES]; /* Legendre's, and for m the powers */
    for (int axis = 0; axis < AXES; axis++) {
        double(*rows)[NODES] = polynomials[axis];
        for (size_t lane = 0; lane < NODES; lane++) {
            rows[0][lane] = 1;
            rows[1][lane] = events[lane < count ? lane : 0].x[axis];
        }
#pragma GCC unroll 6
        for (int n = 2; n < NODES; n++) {
            const double back = axis == MASS ? 0 : (n - 1.0) / n;
            for (size_t lane = 0; lane < NODES; lane++) {
                rows[n][lane] =
                    (1 + back) * rows[1][lane] * rows[n - 1][lane] - back * rows[n - 2][lane];
            }
        }
    }
    _Alignas(64) double in_mass[NODES][NODES] = {{0}};
    job->ops->add_interpolation(polynomials[MASS][0], table->grid.basis.value[0], NODES, NODES,
                                in_mass[0]);
    _Alignas(64) double products[USED_TERMS][NODES] = {{0}};
    dyh_outer_product terms[USED_TERMS];
    const double *cell = table->cells + (size_t)events->cell * CELL;
    for (size_t degree = 0, used = 0; degree < NODES; degree++) {
        job->ops->add_scaled(polynomials[RATIO][degree], NODES - degree, polynomials[RAPIDITY][0],
                             products[used]);
        for (size_t k = 0; k < NODES - degree; k++, used++) {
            terms[used] = (dyh_outer_product){cell + (degree * NODES + k) * POINT, products[used]};
        }
    }
    _Alignas(64) double sums[POINT][NODES] = {{0}};
    _Alignas(64) double sigma[DYHEL_HELICITIES][NODES];
    job->ops->add_outers(USED_TERMS, terms, POINT, sums[0]);
    job->ops->sum_products(in_mass[0], DYHEL_HELICITIES, sums[0], sigma[0]);
    for (size_t k = 0; k < count; k++) {
        const size_t index = first + events[k].index;
        for (size_t i = 0; i < DYHEL_HELICITIES; i++) {
            job->events->sigma[index * DYHEL_HELICITIES + i] =
                job->signs[events[k].backward][i] * events[k].factor * sigma[i][k] + 0.0;
        }
        if (job->events->errors != NULL) {
            job->events->errors[index] = events[k].factor * table->errors[events->cell];
        }
    }
}

static dyhel_status read_sorted(const reading *job, size_t first, size_t count,
                                placed_event *placed, size_t *starts, dyhel_error *error)
{
    const dyh_event_arrays *events = job->events;
    placed_event *sorted = placed + count;
    for (size_t k = first; k < first + count; k++) {
        DYH_TRY(
            check_event(&job->table->region, k, events->m[k], events->qt[k], events->y[k], error));
        placed[k - first] = place(job->table, k, events->m[k], events->qt[k], events->y[k]);
        starts[placed[k - first].cell + 1]++;
    }
    for (size_t cell = 0; cell < cell_count(job->table); cell++) {
        starts[cell + 1] += starts[cell];
    }
    for (size_t k = 0; k < count; k++) {
        sorted[starts[placed[k].cell]++] = placed[k];
    }
    for (size_t k = 0; k < count;) {
        const size_t left = starts[sorted[k].cell] - k;
        /* The results are scattered over more than the caches hold. */
        for (size_t next = k; next < k + NODES && next < count; next++) {
            double *out = events->sigma + (first + sorted[next].index) * DYHEL_HELICITIES;
            __builtin_prefetch(out, 1);
            __builtin_prefetch(out + DYHEL_HELICITIES - 1, 1);
        }
        interpolate(job, first, sorted + k, left < NODES ? left : NODES);
        k += left < NODES ? left : NODES;
    }
    return DYHEL_OK;
}

static dyhel_status read_group(void *data, size_t group, int thread, dyhel_error *error)
{
    (void)thread;
    const reading *job = data;
    const size_t left = job->events->count - group * GROUP;
    const size_t count = left < GROUP ? left : GROUP;
    placed_event *placed = calloc(2 * count, sizeof *placed);
    size_t *starts = calloc(cell_count(job->table) + 1, sizeof *starts);
    const dyhel_status status = placed != NULL && starts != NULL
                                    ? read_sorted(job, group * GROUP, count, placed, starts, error)
                                    : DYH_NO_MEMORY(error);
    free(placed);
    free(starts);
    return status;
}

dyhel_status dyh_event_table_read(const dyh_event_table *table, const dyh_context *context,
                                  const dyh_event_arrays *events, dyhel_error *error)
{
    reading job = {table, DYH_ISA_SELECT(context->isa, dyh_block_ops), events, {{0}}};
    for (int i = 0; i < DYHEL_HELICITIES; i++) {
        const dyh_convention convention = table->region.process->convention;
        job.signs[0][i] = dyh_convention_sign(convention, i, false);
        job.signs[1][i] = dyh_convention_sign(convention, i, true) *
                          (table->grid.mirrored && dyh_odd_in_beams(i) ? -1 : 1);
    }
    return dyh_parallel_for(context, (events->count + GROUP - 1) / GROUP, read_group, &job, error);
}
