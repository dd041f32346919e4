#include "fast/flavour_sums.h"

#include <limits.h>
#include <stdlib.h>

#include "asymptotic/expansion.h"

enum { MATRIX_SIZE = DYHEL_PARTONS * DYHEL_PARTONS };

/* Divides by the first entry that is not zero, and returns it, or 0 if there is none. */
static double normalise(size_t n, double *values)
{
    double first = 0;
    for (size_t k = 0; k < n; k++) {
        first = first != 0 ? first : values[k];
        values[k] = first != 0 ? values[k] / first : 0;
    }
    return first;
}

/* A match that rounding hides would cost time, not accuracy. */
static bool same(size_t n, const double *a, const double *b)
{
    for (size_t k = 0; k < n; k++) {
        if (a[k] != b[k]) {
            return false;
        }
    }
    return true;
}

static int find_blend(dyh_flavour_sums *flavours, int beam, const dyh_blend *blend)
{
    size_t k = 0;
    while (k < flavours->blend_count[beam] &&
           !same(DYH_PDF_ROW, flavours->blends[beam][k].weight, blend->weight)) {
        k++;
    }
    if (k == flavours->blend_count[beam]) {
        flavours->blends[beam][flavours->blend_count[beam]++] = *blend;
    }
    return (int)k;
}

static int find_pair(dyh_flavour_sums *flavours, const dyh_blend *first, const dyh_blend *second)
{
    const dyh_blend_pair pair = {{find_blend(flavours, 0, first), find_blend(flavours, 1, second)},
                                 0};
    size_t k = 0;
    while (k < flavours->pair_count && (flavours->pairs[k].blend[0] != pair.blend[0] ||
                                        flavours->pairs[k].blend[1] != pair.blend[1])) {
        k++;
    }
    if (k == flavours->pair_count) {
        flavours->pairs[flavours->pair_count++] = pair;
    }
    return (int)k;
}

/* One pair for each group of proportional rows of the matrix. */
static void factorise(dyh_flavour_sums *flavours, dyh_luminosity *luminosity)
{
    dyh_blend rows[DYHEL_PARTONS] = {0};
    double scale[DYHEL_PARTONS];
    for (int a = 0; a < DYHEL_PARTONS; a++) {
        for (int b = 0; b < DYHEL_PARTONS; b++) {
            rows[a].weight[b] = luminosity->matrix.weight[a][b];
        }
        scale[a] = normalise(DYH_PDF_ROW, rows[a].weight);
    }
    for (int a = 0; a < DYHEL_PARTONS; a++) {
        if (scale[a] == 0) {
            continue;
        }
        dyh_blend first = {{0}};
        for (int other = a; other < DYHEL_PARTONS; other++) {
            if (same(DYH_PDF_ROW, rows[a].weight, rows[other].weight)) {
                first.weight[other] = scale[other];
                scale[other] = 0;
            }
        }
        luminosity->factor[luminosity->terms] = normalise(DYH_PDF_ROW, first.weight);
        luminosity->pair[luminosity->terms++] = find_pair(flavours, &first, &rows[a]);
    }
}

/* The luminosity that the matrix is `factor` times, or -1 for a zero matrix. */
static int find_luminosity(dyh_flavour_sums *flavours, dyh_flavour_matrix *matrix, double *factor)
{
    *factor = normalise(MATRIX_SIZE, (double *)matrix->weight);
    if (*factor == 0) {
        return -1;
    }
    size_t k = 0;
    while (k < flavours->luminosity_count &&
           !same(MATRIX_SIZE, (const double *)flavours->luminosities[k].matrix.weight,
                 (const double *)matrix->weight)) {
        k++;
    }
    if (k == flavours->luminosity_count) {
        flavours->luminosities[flavours->luminosity_count++].matrix = *matrix;
        factorise(flavours, &flavours->luminosities[k]);
    }
    return (int)k;
}

static int find_output(dyh_flavour_sums *flavours, int structure, int helicity)
{
    size_t k = 0;
    while (k < flavours->output_count && (flavours->outputs[k].structure != structure ||
                                          flavours->outputs[k].helicity != helicity)) {
        k++;
    }
    if (k == flavours->output_count) {
        flavours->outputs[flavours->output_count++] = (dyh_output){structure, helicity};
    }
    return (int)k;
}

static bool add_use(dyh_flavour_sums *flavours, const dyh_moment_row *wanted, dyh_use use)
{
    const size_t most = sizeof wanted->uses / sizeof wanted->uses[0];
    dyh_moment_row *row = flavours->rows;
    const dyh_moment_row *end = row != NULL ? row + flavours->row_count : NULL;
    while (row != end &&
           (row->part != wanted->part || row->helicity != wanted->helicity ||
            row->use_count == most || !same(DYH_CLASSES, row->mixture, wanted->mixture))) {
        row++;
    }
    if (row == end) {
        dyh_moment_row *rows = realloc(flavours->rows, (flavours->row_count + 1) * sizeof *rows);
        if (rows == NULL) {
            return false;
        }
        flavours->rows = rows;
        row = &rows[flavours->row_count++];
        *row = *wanted;
    }
    row->uses[row->use_count++] = use;
    return true;
}

/* Whether the class has a kernel in this part and helicity. */
static bool has_kernel(const dyh_process *process, dyh_content content, dyh_kernel_part part,
                       dyh_class class, int helicity)
{
    const bool t_even = helicity < DYH_T_EVEN;
    const bool triangle = class >= DYH_REAL_CLASSES;
    if (content == DYH_CONTENT_TOP) {
        return dyh_has_top_terms(process) && part == DYH_KERNEL_FINITE &&
               (triangle || (class == DYH_IP && t_even));
    }
    if (content == DYH_CONTENT_ASYMPTOTIC &&
        (process->term == DYH_TERM_VJET || dyh_born_route_of(class).in_ul == 0 ||
         (helicity != DYH_UL && helicity != DYH_H4))) {
        return false;
    }
    if (part == DYH_KERNEL_BORN) {
        return class < DYH_BORN_CLASSES && t_even;
    }
    if (!dyh_has_second_order(process)) {
        return false;
    }
    if (part == DYH_KERNEL_LOG) {
        return !triangle && t_even;
    }
    return t_even || triangle || class < DYH_BORN_CLASSES;
}

static void weights_of(const dyh_process *process, const dyh_needs *needs, int structure,
                       dyh_class class, bool odd_in_quarks, dyh_flavour_matrix *matrix)
{
    if (!needs->folded) {
        dyh_process_weights(process, structure, class, odd_in_quarks, matrix);
        return;
    }
    *matrix = (dyh_flavour_matrix){{{0}}};
    for (int s = 0; s < dyh_structures(process->boson); s++) {
        dyh_flavour_matrix part;
        dyh_process_weights(process, s, class, odd_in_quarks, &part);
        for (int a = 0; a < DYHEL_PARTONS; a++) {
            for (int b = 0; b < DYHEL_PARTONS; b++) {
                matrix->weight[a][b] += needs->shares[s] * part.weight[a][b];
            }
        }
    }
}

/* The rows of one output in one part: one for each luminosity that its classes use. */
static bool add_rows(dyh_flavour_sums *flavours, const dyh_process *process, const dyh_needs *needs,
                     dyh_content content, dyh_kernel_part part, dyh_output output)
{
    const int helicity = output.helicity == DYH_LEADING ? DYH_UL : output.helicity;
    int luminosity[DYH_CLASSES];
    double factor[DYH_CLASSES];
    for (int c = 0; c < DYH_CLASSES; c++) {
        luminosity[c] = -1;
        if (has_kernel(process, content, part, (dyh_class)c, helicity)) {
            dyh_flavour_matrix matrix;
            weights_of(process, needs, output.structure, (dyh_class)c, dyh_odd_in_quarks(helicity),
                       &matrix);
            luminosity[c] = find_luminosity(flavours, &matrix, &factor[c]);
        }
    }
    for (int c = 0; c < DYH_CLASSES; c++) {
        if (luminosity[c] < 0) {
            continue;
        }
        dyh_moment_row row = {.part = part, .helicity = helicity};
        dyh_use use = {luminosity[c], find_output(flavours, output.structure, output.helicity), 0};
        for (int other = c; other < DYH_CLASSES; other++) {
            if (luminosity[other] == use.luminosity) {
                row.mixture[other] = factor[other];
                luminosity[other] = -1;
            }
        }
        use.factor = normalise(DYH_CLASSES, row.mixture);
        if (!add_use(flavours, &row, use)) {
            return false;
        }
    }
    return true;
}

/* Each shell gains about a digit. The T-odd terms, the triangles, and the four-quark classes with
 * no collinear logarithm are a hundredth of the cross section or less. Where that does not hold,
 * their errors say so, and the whole patch gets more shells. */
static int lag_of(const dyh_moment_row *row, dyh_content content)
{
    static const dyh_class large[] = {DYH_QQBAR, DYH_QG, DYH_GQ, DYH_GG, DYH_11, DYH_22};
    bool small = true;
    for (size_t k = 0; k < sizeof large / sizeof large[0]; k++) {
        small &= row->mixture[large[k]] == 0 || row->helicity >= DYH_T_EVEN;
    }
    return small && content == DYH_CONTENT_MASSLESS ? 2 : 0;
}

static void set_lags(dyh_flavour_sums *flavours, dyh_content content)
{
    for (size_t p = 0; p < flavours->pair_count; p++) {
        flavours->pairs[p].lag = INT_MAX;
    }
    for (size_t l = 0; l < flavours->luminosity_count; l++) {
        flavours->luminosities[l].lag = INT_MAX;
    }
    for (size_t r = 0; r < flavours->row_count; r++) {
        dyh_moment_row *row = &flavours->rows[r];
        row->lag = lag_of(row, content);
        for (size_t u = 0; u < row->use_count; u++) {
            dyh_luminosity *luminosity = &flavours->luminosities[row->uses[u].luminosity];
            luminosity->lag = row->lag < luminosity->lag ? row->lag : luminosity->lag;
            for (size_t k = 0; k < luminosity->terms; k++) {
                dyh_blend_pair *pair = &flavours->pairs[luminosity->pair[k]];
                pair->lag = row->lag < pair->lag ? row->lag : pair->lag;
            }
        }
    }
}

/* Rows with the same luminosities follow each other, so that those stay in the cache. The sort is
 * stable, which qsort need not be, so that sums have the same order everywhere. */
static void sort_rows(dyh_flavour_sums *flavours)
{
    dyh_moment_row *rows = flavours->rows;
    for (size_t r = 1; r < flavours->row_count; r++) {
        const dyh_moment_row row = rows[r];
        size_t place = r;
        for (; place > 0 && rows[place - 1].uses[0].luminosity > row.uses[0].luminosity; place--) {
            rows[place] = rows[place - 1];
        }
        rows[place] = row;
    }
}

/* Returns false if memory runs out. */
static bool add_output(dyh_flavour_sums *flavours, const dyh_process *process,
                       const dyh_needs *needs, dyh_content content, dyh_output output)
{
    const bool leading = output.helicity == DYH_LEADING;
    const bool with_log = needs->varied_mu_f || process->central == DYH_CENTRAL_FIXED ||
                          (content == DYH_CONTENT_ASYMPTOTIC && process->central == DYH_CENTRAL_MT);
    const dyh_kernel_part last =
        leading ? DYH_KERNEL_BORN : (with_log ? DYH_KERNEL_LOG : DYH_KERNEL_FINITE);
    for (dyh_kernel_part part = DYH_KERNEL_BORN; part <= last; part++) {
        if (!add_rows(flavours, process, needs, content, part, output)) {
            return false;
        }
    }
    return true;
}

dyh_flavour_sums *dyh_flavour_sums_new(const dyh_process *process, const dyh_needs *needs,
                                       dyh_content content)
{
    const int structures = needs->folded ? 1 : dyh_structures(process->boson);
    dyh_flavour_sums *flavours = calloc(1, sizeof *flavours);
    if (flavours == NULL) {
        return NULL;
    }
    for (int i = 0; i <= DYH_LEADING; i++) {
        for (int s = 0; s < structures; s++) {
            if (!add_output(flavours, process, needs, content, (dyh_output){s, i})) {
                dyh_flavour_sums_free(flavours);
                return NULL;
            }
        }
    }
    set_lags(flavours, content);
    sort_rows(flavours);
    return flavours;
}

void dyh_flavour_sums_free(dyh_flavour_sums *flavours)
{
    if (flavours != NULL) {
        free(flavours->rows);
        free(flavours);
    }
}
