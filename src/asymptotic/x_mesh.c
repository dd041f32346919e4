#include "asymptotic/x_mesh.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

#include "base/error.h"
#include "base/sort.h"

/* Halving stops at so many cells, which only noisy densities reach. The roughness then says so. */
enum { MAX_CELLS = 8192, SAMPLES = 8, BATCH = 32 };

static const double WIDEST = 0.5, NARROWEST = 1e-8;

/* The Chebyshev coefficient of degree six that goes with a unit sixth difference. */
static const double PER_SIXTH_DIFFERENCE = 0.08;

/* A jump stays rough however narrow its cell, but matters less as that shrinks below this width. */
static const double JUMP_WIDTH = 0.1;

/* A density below this fraction of the largest needs no precision relative to itself. */
static const double NEGLIGIBLE = 1e-6;

typedef struct {
    double low, high;
} cell;

typedef struct {
    const dyh_pdf_slice *slice;
    double tolerance, roughness;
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
static double roughness(const builder *mesh, double (*xf)[DYH_PDF_ROW])
{
    const double floor = NEGLIGIBLE * fmax(mesh->least_scale, largest(xf[0])) + DBL_MIN;
    double relative[DYH_PDF_ROW];
    for (int p = 0; p < DYH_PDF_ROW; p++) {
        double sum = 0;
#pragma GCC unroll 2
        for (int k = 3; k < SAMPLES - 3; k++) {
            sum += fabs(xf[k - 3][p] + xf[k + 3][p] - 6 * (xf[k - 2][p] + xf[k + 2][p]) +
                        15 * (xf[k - 1][p] + xf[k + 1][p]) - 20 * xf[k][p]);
        }
        relative[p] = sum / (fabs(xf[0][p]) + fabs(xf[SAMPLES - 1][p]) + floor);
    }
    return largest(relative) * PER_SIXTH_DIFFERENCE;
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
        while (knot < info->x_knot_count && info->log_x_knots[knot] <= low) {
            knot++;
        }
        const double next = knot < info->x_knot_count ? fmin(info->log_x_knots[knot], 0) : 0;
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
        const double width = tested.high - tested.low;
        const double rough =
            roughness(mesh, xf + i * SAMPLES) * (width > NARROWEST ? 1 : width / JUMP_WIDTH);
        /* Each halving adds one cell and two entries. */
        if (rough <= mesh->tolerance || width <= NARROWEST ||
            mesh->count >= 2 * (size_t)MAX_CELLS) {
            mesh->roughness = fmax(mesh->roughness, rough);
        } else {
            const double middle = (tested.low + tested.high) / 2;
            mesh->cells[first + i].high = tested.low;
            DYH_TRY(append(mesh, (cell){tested.low, middle}, error));
            DYH_TRY(append(mesh, (cell){middle, tested.high}, error));
        }
    }
    return DYHEL_OK;
}

static dyhel_status collect_edges(const builder *built, dyh_x_mesh *mesh, dyhel_error *error)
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
        dyh_sort_numbers(mesh->edges, mesh->cells);
    }
    mesh->edges[mesh->cells] = 0;
    mesh->roughness = built->roughness;
    return DYHEL_OK;
}

dyhel_status dyh_x_mesh_build(const dyh_pdf_info *info, const dyh_pdf_slice *slice, double low,
                              double high, double tolerance, dyh_x_mesh *mesh, dyhel_error *error)
{
    *mesh = (dyh_x_mesh){0};
    double at_high[1][DYH_PDF_ROW];
    DYH_TRY(dyh_pdf_slice_values(slice, 1, &high, at_high, error));
    builder built = {.slice = slice, .tolerance = tolerance, .least_scale = largest(at_high[0])};
    dyhel_status status = first_cells(&built, info, low, error);
    for (size_t done = 0; status == DYHEL_OK && done < built.count;) {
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
