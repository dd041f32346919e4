#include "resummation/resummed.h"

#include <float.h>
#include <math.h>
#include <string.h>

#include "base/error.h"
#include "resummation/evolution.h"
#include "resummation/hankel.h"
#include "text/number.h"

/* Where the resummed term passes through zero, its size is about a third of V+jet: this share of
 * the Born term, times qT/(qT^2 + PEAK_QT^2). */
static const double TAIL_SHARE = 0.03, PEAK_QT = 10;

/* A panel on which ln F_np is below this adds nothing. */
static const double NEGLIGIBLE_LOG = -45;

/* ---- The weights of the transform ------------------------------------------------------------ */

typedef struct {
    const dyh_born_grid *grid;
    dyh_transform *transform;
    dyh_hankel hankel;
} transform_job;

/* A task takes a vector of qT nodes, so that no two write to one line of the cache. */
static dyhel_status fill_weights(void *data, size_t index, int thread, dyhel_error *error)
{
    (void)thread;
    (void)error;
    const transform_job *work = data;
    const dyh_transform *transform = work->transform;
    const size_t set = index * DYH_MIXTURES / transform->stride;
    const size_t first = index * DYH_MIXTURES % transform->stride;
    const size_t start = set * transform->panels->parts * transform->stride;
    for (size_t k = first; k < first + DYH_MIXTURES && k < work->grid->momenta; k++) {
        const dyh_qt_node *node = &work->grid->qt[k];
        dyh_hankel_weights(&work->hankel, transform->panels,
                           dyh_qt_node_at(node, work->grid->m[set]), node->below, transform->stride,
                           transform->weight + start * DYH_PANEL_NODES + k,
                           transform->bound + start + k);
    }
    return DYHEL_OK;
}

dyhel_status dyh_transform_fill(const dyh_context *context, const dyh_partition *panels,
                                const dyh_born_grid *grid, dyh_transform *transform,
                                dyhel_error *error)
{
    transform->panels = panels;
    transform->sets = 1;
    for (size_t k = 0; k < grid->momenta; k++) {
        transform->sets = grid->qt[k].over_m ? grid->masses : transform->sets;
    }
    transform->stride = dyh_whole_vectors(grid->momenta);
    const size_t count = transform->sets * transform->stride;
    dyh_arena_reset(&transform->memory);
    transform->bound = dyh_arena_zeros(&transform->memory, count * panels->parts, sizeof(double));
    transform->weight = dyh_arena_zeros(&transform->memory, count * panels->parts,
                                        DYH_PANEL_NODES * sizeof(double));
    if (transform->memory.failed) {
        return DYH_NO_MEMORY(error);
    }
    transform_job work = {.grid = grid, .transform = transform};
    dyh_hankel_init(&work.hankel);
    return dyh_parallel_for(context, count / DYH_MIXTURES, fill_weights, &work, error);
}

/* ---- W(b) ------------------------------------------------------------------------------------ */

/* One grid. */
typedef struct {
    const dyh_born_job *job;
    size_t grids; /* with those that follow */
    const dyh_transform *transform;
    size_t panels, mixtures, rapidities;
    dyh_legendre rule;
    dyh_annihilations pairs;
    dyh_hard_side *hard;  /* for each mass */
    dyh_beam_side *beams; /* for each mixture */
    bool *negligible;     /* for each panel, on all grids */
    double *w;            /* [mass][rapidity][family][direction][mixture] */
    double *cell_error;   /* [mass][rapidity][family][panel], summed over the panel's mixtures */
    double *tail;         /* likewise, the estimate of the mode that the panel lacks */
    double *cell_share;   /* [mass][rapidity][family]: the relative error from the cells */
} resummed_job;

/* F_np must damp at every rapidity that the grid reaches. */
static dyhel_status check_damping(resummed_job *work, dyhel_error *error)
{
    const dyh_born_job *job = work->job;
    const dyh_nonperturbative *model = &job->variation->resummation.nonperturbative;
    double masses[2] = {INFINITY, 0};
    double reach = 0;
    for (size_t k = 0; k < job->grid->masses; k++) {
        masses[0] = fmin(masses[0], job->grid->m[k]);
        masses[1] = fmax(masses[1], job->grid->m[k]);
    }
    for (size_t k = 0; k < job->grid->ranges; k++) {
        reach = fmax(reach, fmax(-job->grid->y[k].low, job->grid->y[k].high));
    }
    reach = fmin(reach, log(job->process->sqrt_s / masses[0]));
    for (size_t panel = 0; panel < work->panels; panel++) {
        double largest = -INFINITY;
        for (size_t k = 0; k < 2 * (size_t)DYH_PANEL_NODES; k++) {
            const double b = work->beams[panel * DYH_PANEL_NODES + k / 2].b;
            largest = fmax(largest, dyh_largest_log_damping(model, b, masses[k % 2], reach));
        }
        work->negligible[panel] &= largest < NEGLIGIBLE_LOG;
        if (largest > -NEGLIGIBLE_LOG / 4 || (panel + 1 == work->panels && largest > 0)) {
            return DYH_FAIL(
                error, DYHEL_BAD_INPUT,
                "resummation.nonperturbative: with these negative parameters the factor "
                "grows with b, at some |y| below %s, and has no transform",
                dyh_number_format(ceil(reach * 10) / 10).text);
        }
    }
    return DYHEL_OK;
}

static dyhel_status find_hard_factors(resummed_job *work, const dyh_evolution *evolution,
                                      dyhel_error *error)
{
    const dyh_born_job *job = work->job;
    const dyh_resummation *settings = &job->variation->resummation;
    for (size_t mass = 0; mass < job->grid->masses; mass++) {
        const double m = job->grid->m[mass];
        if (settings->kappa_h * m < DYH_LOWEST_RESUMMATION_SCALE) {
            return DYH_FAIL(error, DYHEL_BAD_INPUT,
                            "resummation: the hard scale kappa_h m falls below 1 GeV; raise "
                            "kappa_h, or the lowest mass");
        }
        const dyh_hard_side hard = dyh_evolution_at_m(evolution, m);
        work->hard[mass] = hard;
        job->table->axial_factor[mass] =
            dyh_has_axial_singlet(job->process) ? hard.running.a * hard.running.a / hard.hard : 0;
    }
    return settings->has_nonperturbative ? check_damping(work, error) : DYHEL_OK;
}

static dyhel_status find_factors(resummed_job *work, dyhel_error *error)
{
    const dyh_born_job *job = work->job;
    dyh_evolution *evolution = dyh_arena_take(job->memory, 1, sizeof *evolution);
    if (evolution == NULL) {
        return DYH_NO_MEMORY(error);
    }
    DYH_TRY(dyh_evolution_init(evolution, job->context->isa, job->process->accuracy, job->variation,
                               error));
    for (size_t k = 0; k < work->mixtures; k++) {
        work->beams[k] = dyh_evolution_at_b(
            evolution, dyh_partition_at(work->transform->panels, k / DYH_PANEL_NODES,
                                        work->rule.node[k % DYH_PANEL_NODES]));
        work->negligible[k / DYH_PANEL_NODES] = job->variation->resummation.has_nonperturbative;
    }
    for (size_t k = 0; k < work->grids; k++) {
        DYH_TRY(find_hard_factors(&work[k], evolution, error));
    }
    return DYHEL_OK;
}

/* The densities freeze above their grid. */
static dyhel_status convolve(const resummed_job *work, int beam, dyhel_error *error)
{
    const dyh_born_job *job = work->job;
    const dyh_pdf_info *info = dyh_pdf_describe(job->variation->pdf[beam]);
    double *scales = dyh_arena_take(job->memory, work->mixtures, sizeof *scales);
    if (scales == NULL) {
        return DYH_NO_MEMORY(error);
    }
    for (size_t k = 0; k < work->mixtures; k++) {
        scales[k] = fmin(fmax(work->beams[k].mu_b, info->q_min), info->q_max);
    }
    return dyh_convolved_fill(job->context, job->matrices, job->variation->pdf[beam], NULL,
                              work->mixtures, scales, dyh_born_job_stencil_tolerance(job),
                              &job->convolved[beam], error);
}

/* Between the knots W is analytic, so the first mode that a panel lacks follows from how fast its
 * highest four fall. Across a kink they do not, and it is then as large as they are. */
static double missing_mode(const dyh_legendre *rule, const double *w)
{
    enum { MODES = 4 };
    double mode[MODES];
#pragma GCC unroll 4
    for (size_t k = 0; k < MODES; k++) {
        double sum = 0;
#pragma GCC unroll 4
        for (size_t c = 0; c < DYH_PANEL_NODES / 2; c++) { /* a mode is even or odd */
            const double mirror = w[DYH_PANEL_NODES - 1 - c];
            sum += rule->to_mode[DYH_PANEL_NODES - 1 - k][c] *
                   (k % 2 == 0 ? w[c] - mirror : w[c] + mirror);
        }
        mode[k] = fabs(sum);
    }
    const double higher = mode[0] + mode[1];
    const double lower = mode[2] + mode[3];
    const double fall = higher < lower ? sqrt(higher / lower) : 1;
    return (mode[0] + fall * mode[1]) * (fall < 0.5 ? 2 * fall : 1);
}

/* `entry` counts the masses and rapidities. */
static void store(const resummed_job *work, size_t entry, size_t panel, const double *factor,
                  const dyh_pair_sums *luminosity)
{
    for (size_t family = 0; family < DYH_FAMILIES; family++) {
        const size_t row = entry * DYH_FAMILIES + family;
        double tail = 0;
        double cell_error = 0;
        for (size_t direction = 0; direction < DYH_DIRECTIONS; direction++) {
            double *w = work->w + (row * DYH_DIRECTIONS + direction) * work->mixtures +
                        panel * DYH_PANEL_NODES;
            for (size_t c = 0; c < DYH_PANEL_NODES; c++) {
                w[c] = factor[c] * luminosity->sum[family][direction][c];
            }
            tail += missing_mode(&work->rule, w);
        }
        for (size_t c = 0; c < DYH_PANEL_NODES; c++) {
            cell_error += fabs(factor[c]) * luminosity->error[family][c];
        }
        work->tail[row * work->panels + panel] = tail;
        work->cell_error[row * work->panels + panel] = cell_error;
    }
}

/* `beam` is NULL for a panel that is negligible. */
static void fill_grid(const resummed_job *work, size_t panel, const dyh_cell_mixtures *const *beam,
                      const double *damping)
{
    const dyh_born_job *job = work->job;
    const dyh_beam_side *sides = work->beams + panel * DYH_PANEL_NODES;
    const size_t nodes = job->rules->range_nodes;
    dyh_pair_sums sums[DYH_MAX_RANGE_NODES] = {0};
    for (size_t mass = 0; mass < job->grid->masses; mass++) {
        double factor[DYH_MIXTURES];
        for (size_t c = 0; c < DYH_MIXTURES; c++) {
            factor[c] = beam != NULL ? dyh_evolution_factor(&work->hard[mass], &sides[c]) : 0;
        }
        for (size_t range = 0; range < job->grid->ranges; range++) {
            if (beam != NULL) {
                dyh_rapidity_integrate(job->context->isa, job->rules, mass, range, beam,
                                       &work->pairs, damping, sums);
            }
            for (size_t k = 0; k < nodes; k++) {
                store(work, mass * work->rapidities + range * nodes + k, panel, factor, &sums[k]);
            }
        }
    }
}

static dyhel_status fill_panel(void *data, size_t panel, int thread, dyhel_error *error)
{
    const resummed_job *work = data;
    const dyh_born_job *job = work->job;
    const dyh_resummation *settings = &job->variation->resummation;
    const dyh_beam_side *sides = work->beams + panel * DYH_PANEL_NODES;
    const bool needed = !work->negligible[panel];
    dyh_mixture mixtures[DYH_MIXTURES];
    dyh_damping damping;
    for (size_t c = 0; c < DYH_MIXTURES; c++) {
        mixtures[c].scale = panel * DYH_PANEL_NODES + c;
        memcpy(mixtures[c].coefficient, sides[c].beam, sizeof sides[c].beam);
        dyh_damping_at(&settings->nonperturbative, sides[c].b, c, &damping);
    }
    const dyh_cell_mixtures *beam[2] = {NULL, NULL};
    dyh_arena_reset(&job->scratch[thread]);
    for (int b = 0; b < 2 && needed; b++) {
        beam[b] = beam[0];
        if (b == 0 || job->variation->pdf[0] != job->variation->pdf[1]) {
            DYH_TRY(dyh_convolved_mixtures(&job->convolved[b], mixtures,
                                           (dyh_cell_run){0, job->matrices->cells.targets.parts},
                                           &job->scratch[thread], &beam[b], error));
        }
    }
    for (size_t k = 0; k < work->grids; k++) {
        const dyh_rapidity_rules *rules = work[k].job->rules;
        dyh_damping_row *rows = NULL;
        if (needed && settings->has_nonperturbative) {
            rows = dyh_arena_take(&job->scratch[thread], rules->damping_rows, sizeof *rows);
            DYH_TRY(rows != NULL ? DYHEL_OK : DYH_NO_MEMORY(error));
            DYH_ISA_SELECT(job->context->isa, dyh_loops)
                ->damp(&damping, rules->first_damping_row, rules->damping_rows, rows);
        }
        fill_grid(&work[k], panel, needed ? beam : NULL, (const double *)rows);
    }
    return DYHEL_OK;
}

/* ---- From b to qT ---------------------------------------------------------------------------- */

/* The largest |W| of a row, which is about the Born term. Also sets its relative error. */
static double survey(const resummed_job *work, size_t row)
{
    const double *w = work->w + row * DYH_DIRECTIONS * work->mixtures;
    double largest = 0;
    double sum = 0;
    double cell_error = 0;
    for (size_t k = 0; k < work->mixtures; k++) {
        const double size = fabs(w[k]) + fabs(w[work->mixtures + k]);
        largest = size > largest ? size : largest;
        sum += size;
    }
    for (size_t panel = 0; panel < work->panels; panel++) {
        cell_error += work->cell_error[row * work->panels + panel];
    }
    work->cell_share[row] = sum > 0 ? cell_error / sum : 0;
    return largest;
}

static size_t start_of_set(const resummed_job *work, size_t mass)
{
    return (work->transform->sets > 1 ? mass : 0) * work->panels * work->transform->stride;
}

static dyhel_status transform_mass(void *data, size_t mass, int thread, dyhel_error *error)
{
    const resummed_job *work = data;
    const dyh_born_job *job = work->job;
    const dyh_collinear_loops *loops = DYH_ISA_SELECT(job->context->isa, dyh_loops);
    const size_t stride = work->transform->stride;
    const size_t momenta = job->grid->momenta;
    const size_t rows = work->rapidities * DYH_FAMILIES;
    dyh_arena *scratch = &job->scratch[thread];
    dyh_arena_reset(scratch);
    double *sums = dyh_arena_take(scratch, rows * DYH_DIRECTIONS, stride * sizeof *sums);
    double *errors = dyh_arena_take(scratch, rows, stride * sizeof *errors);
    double *least = dyh_arena_take(scratch, momenta, sizeof *least);
    if (scratch->failed) {
        return DYH_NO_MEMORY(error);
    }
    const size_t set = start_of_set(work, mass);
    loops->product(
        rows * DYH_DIRECTIONS, stride, work->mixtures,
        (dyh_factor){work->w + mass * rows * DYH_DIRECTIONS * work->mixtures, work->mixtures},
        (dyh_factor){work->transform->weight + set * DYH_PANEL_NODES, stride}, sums, stride);
    loops->product(rows, stride, work->panels,
                   (dyh_factor){work->tail + mass * rows * work->panels, work->panels},
                   (dyh_factor){work->transform->bound + set, stride}, errors, stride);
    for (size_t q = 0; q < momenta; q++) {
        const double qt = dyh_qt_node_at(&job->grid->qt[q], job->grid->m[mass]);
        least[q] =
            TAIL_SHARE * qt * (job->grid->qt[q].below ? qt : 1) / (qt * qt + PEAK_QT * PEAK_QT);
    }
    for (size_t row = 0; row < rows; row++) {
        const size_t family = row % DYH_FAMILIES;
        const double born = survey(work, mass * rows + row);
        const double *forward = sums + row * DYH_DIRECTIONS * stride;
        dyh_born_value *value =
            job->table->value + (mass * work->rapidities + row / DYH_FAMILIES) * momenta;
        for (size_t q = 0; q < momenta; q++) {
            dyh_born_helicities(forward[q], forward[stride + q], value[q].sigma[family]);
            const double own = fabs(value[q].sigma[family][DYH_BORN_UL]);
            value[q].size[family] = own > least[q] * born ? own : least[q] * born;
            value[q].error[family] = errors[row * stride + q] +
                                     work->cell_share[mass * rows + row] * value[q].size[family];
        }
    }
    return DYHEL_OK;
}

/* Marks the panels that hold much of the error of one entry. */
static void blame(const resummed_job *work, size_t entry, size_t q, double allowed, bool *guilty)
{
    const double share = 0.1; /* of what is allowed: few panels hold most of the error */
    const double *bound = work->transform->bound + start_of_set(work, entry / work->rapidities) + q;
    const double *tail = work->tail + entry * DYH_FAMILIES * work->panels;
    for (size_t panel = 0; panel < work->panels; panel++) {
        guilty[panel] |=
            (tail[panel] + tail[work->panels + panel]) * bound[panel * work->transform->stride] >
            share * allowed;
    }
}

/* How much the errors at this qT/m count. No turn-off falls much more slowly than this. */
static double relevance(dyh_born_tolerance tolerance, double ratio)
{
    if (tolerance.idle_above == 0) {
        return 1;
    }
    const double rest = 1 - ratio / tolerance.idle_above;
    return rest > 0 ? rest * rest : DBL_MIN;
}

static void judge(const resummed_job *work, const double *floors, dyh_resummed_excess *excess)
{
    const dyh_born_job *job = work->job;
    const size_t momenta = job->grid->momenta;
    for (size_t entry = 0; entry < job->grid->masses * work->rapidities; entry++) {
        const double *share = work->cell_share + entry * DYH_FAMILIES;
        const double m = job->grid->m[entry / work->rapidities];
        for (size_t q = 0; q < momenta; q++) {
            const dyh_born_value *value = &job->table->value[entry * momenta + q];
            const double allowed =
                dyh_born_allowance(job->tolerance, value, floors[q]) /
                relevance(job->tolerance, dyh_qt_node_at(&job->grid->qt[q], m) / m);
            const double of_cells = share[0] * value->size[0] + share[1] * value->size[1];
            const double of_panels = value->error[0] + value->error[1] - of_cells;
            if (allowed > 0 && of_cells > excess->of_cells * allowed) {
                excess->of_cells = of_cells / allowed;
            }
            if (allowed > 0 && of_panels > allowed) {
                excess->of_panels = fmax(excess->of_panels, of_panels / allowed);
                blame(work, entry, q, allowed, excess->guilty);
            }
        }
    }
}

static void take_memory(resummed_job *work)
{
    const dyh_born_job *job = work->job;
    work->rapidities = dyh_born_rapidities(job->grid);
    const size_t rows = job->grid->masses * work->rapidities * DYH_FAMILIES;
    work->hard = dyh_arena_take(job->memory, job->grid->masses, sizeof *work->hard);
    work->w = dyh_arena_take(job->memory, rows * DYH_DIRECTIONS, work->mixtures * sizeof(double));
    work->cell_error = dyh_arena_take(job->memory, rows, work->panels * sizeof(double));
    work->tail = dyh_arena_take(job->memory, rows, work->panels * sizeof(double));
    work->cell_share = dyh_arena_take(job->memory, rows, sizeof(double));
}

dyhel_status dyh_resummed_fill(const dyh_born_job *jobs, size_t count,
                               const dyh_transform *transform, bool convolved,
                               dyh_resummed_excess *excess, dyhel_error *error)
{
    dyh_arena *memory = jobs->memory;
    const size_t panels = transform->panels->parts;
    resummed_job work[DYH_MOST_BORN_GRIDS];
    work[0] = (resummed_job){
        .transform = transform,
        .panels = panels,
        .mixtures = panels * DYH_PANEL_NODES,
        .pairs = dyh_annihilations_of(jobs->process, &jobs->variation->electroweak),
        .beams = dyh_arena_take(memory, panels * DYH_PANEL_NODES, sizeof *work->beams),
        .negligible = dyh_arena_take(memory, panels, sizeof *work->negligible)};
    dyh_legendre_init(&work->rule, DYH_PANEL_NODES);
    for (size_t k = 0; k < count; k++) {
        work[k] = work[0];
        work[k].job = &jobs[k];
        work[k].grids = count - k;
        take_memory(&work[k]);
    }
    *excess = (dyh_resummed_excess){.guilty = dyh_arena_zeros(memory, panels, sizeof(bool))};
    double *largest = dyh_arena_zeros(memory, jobs->grid->momenta, sizeof *largest);
    if (memory->failed) {
        return DYH_NO_MEMORY(error);
    }
    DYH_TRY(find_factors(work, error));
    const int beams = jobs->variation->pdf[0] == jobs->variation->pdf[1] ? 1 : 2;
    for (int beam = 0; beam < beams && !convolved; beam++) {
        DYH_TRY(convolve(work, beam, error));
    }
    DYH_TRY(dyh_parallel_for(jobs->context, panels, fill_panel, work, error));
    for (size_t k = 0; k < count; k++) {
        DYH_TRY(
            dyh_parallel_for(jobs->context, jobs[k].grid->masses, transform_mass, &work[k], error));
        dyh_born_raise_sizes(jobs[k].grid, jobs[k].table, largest);
    }
    for (size_t k = 0; k < count; k++) {
        judge(&work[k], largest, excess);
    }
    return DYHEL_OK;
}
