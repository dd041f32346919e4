#include "asymptotic/mesh.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"

/* Halving stops at so many cells, which only noisy densities reach. The convolutions then converge
 * slowly, and their errors say so. */
enum { MOST_CELLS = 8192, SAMPLES = 8, BATCH = 32 };

static const double WIDEST = 0.5, NARROWEST = 1e-8;

/* A density below this fraction of the largest needs no precision relative to itself. */
static const double NEGLIGIBLE = 1e-3;

typedef struct {
    double low, high;
} cell;

typedef struct {
    const dyh_pdf_slice *slice;
    double tolerance;
    double least_scale; /* the densities at the largest x in use: what lies beyond is a tail */
    size_t count, capacity;
    cell *cells;
} builder;

static double largest(const double *row)
{
    double most = 0;
    for (int p = 0; p < DYHEL_PARTONS; p++) {
        most = fabs(row[p]) > most ? fabs(row[p]) : most;
    }
    return most;
}

/* Sixth differences of evenly spaced samples measure what a polynomial of degree five leaves. */
static bool is_smooth(const builder *mesh, double (*xf)[DYH_PDF_ROW])
{
    const double floor = NEGLIGIBLE * fmax(mesh->least_scale, largest(xf[0]));
    bool smooth = true;
    for (int p = 0; p < DYHEL_PARTONS; p++) {
        const double allowed = 12 * mesh->tolerance * (fabs(xf[0][p]) + floor);
        for (int k = 3; k < SAMPLES - 3; k++) {
            const double difference = xf[k - 3][p] + xf[k + 3][p] -
                                      6 * (xf[k - 2][p] + xf[k + 2][p]) +
                                      15 * (xf[k - 1][p] + xf[k + 1][p]) - 20 * xf[k][p];
            smooth &= fabs(difference) <= allowed;
        }
    }
    return smooth;
}

static dyhel_status append(builder *mesh, cell next, dyhel_error *error)
{
    if (mesh->count == mesh->capacity) {
        mesh->capacity = 2 * mesh->capacity + 256;
        cell *larger = realloc(mesh->cells, mesh->capacity * sizeof *larger);
        if (larger == NULL) {
            return DYH_NO_MEMORY(error);
        }
        mesh->cells = larger;
    }
    mesh->cells[mesh->count++] = next;
    return DYHEL_OK;
}

static dyhel_status first_cells(builder *mesh, const dyh_pdf_info *info, double low,
                                dyhel_error *error)
{
    size_t knot = 0;
    while (low < 0) {
        while (knot < info->knot_count && info->log_x_knots[knot] <= low) {
            knot++;
        }
        const double next = knot < info->knot_count ? fmin(info->log_x_knots[knot], 0) : 0;
        const double pieces = ceil((next - low) / WIDEST);
        const double high = pieces > 1 ? low + (next - low) / pieces : next;
        DYH_TRY(append(mesh, (cell){low, high}, error));
        low = high;
    }
    return DYHEL_OK;
}

/* Tests `count` cells. One that fails is emptied, and its halves join the end of the queue. */
static dyhel_status test_cells(builder *mesh, size_t first, size_t count, dyhel_error *error)
{
    double log_x[BATCH * SAMPLES];
    double xf[BATCH * SAMPLES][DYH_PDF_ROW];
    for (size_t i = 0; i < count; i++) {
        const cell tested = mesh->cells[first + i];
        /* Just inside, since a density may jump to zero at the end of its grid. */
        const double width = (tested.high - tested.low) * (1 - 1e-9);
        for (int k = 0; k < SAMPLES; k++) {
            log_x[i * SAMPLES + k] = tested.low + width * (k + 1e-9) / (SAMPLES - 1);
        }
    }
    DYH_TRY(dyh_pdf_slice_values(mesh->slice, count * SAMPLES, log_x, xf, error));
    for (size_t i = 0; i < count; i++) {
        const cell tested = mesh->cells[first + i];
        if (tested.high - tested.low > NARROWEST && !is_smooth(mesh, xf + i * SAMPLES)) {
            const double middle = (tested.low + tested.high) / 2;
            mesh->cells[first + i].high = tested.low;
            DYH_TRY(append(mesh, (cell){tested.low, middle}, error));
            DYH_TRY(append(mesh, (cell){middle, tested.high}, error));
        }
    }
    return DYHEL_OK;
}

static int ascending(const void *a, const void *b)
{
    const double first = *(const double *)a;
    const double second = *(const double *)b;
    return (first > second) - (first < second);
}

static dyhel_status collect_edges(const builder *built, dyh_mesh *mesh, dyhel_error *error)
{
    mesh->edges = malloc((built->count + 1) * sizeof *mesh->edges);
    if (mesh->edges == NULL) {
        return DYH_NO_MEMORY(error);
    }
    for (size_t i = 0; i < built->count; i++) {
        if (built->cells[i].high > built->cells[i].low) {
            mesh->edges[mesh->cells++] = built->cells[i].low;
        }
    }
    if (mesh->cells < built->count) {
        qsort(mesh->edges, mesh->cells, sizeof *mesh->edges, ascending);
    }
    mesh->edges[mesh->cells] = 0;
    return DYHEL_OK;
}

dyhel_status dyh_mesh_build(const dyh_pdf_info *info, const dyh_pdf_slice *slice, double low,
                            double high, double tolerance, dyh_mesh *mesh, dyhel_error *error)
{
    *mesh = (dyh_mesh){0};
    double at_high[1][DYH_PDF_ROW];
    DYH_TRY(dyh_pdf_slice_values(slice, 1, &high, at_high, error));
    builder built = {.slice = slice, .tolerance = tolerance, .least_scale = largest(at_high[0])};
    dyhel_status status = first_cells(&built, info, low, error);
    /* Each halving adds one cell and two entries. */
    const size_t most = 2 * (size_t)MOST_CELLS;
    for (size_t done = 0; status == DYHEL_OK && done < built.count && built.count < most;) {
        const size_t count = built.count - done < BATCH ? built.count - done : BATCH;
        status = test_cells(&built, done, count, error);
        done += count;
    }
    if (status == DYHEL_OK) {
        status = collect_edges(&built, mesh, error);
    }
    free(built.cells);
    return status;
}
