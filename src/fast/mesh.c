#include "fast/mesh.h"

#include <math.h>
#include <stdlib.h>

#include "base/error.h"
#include "base/sort.h"

static const double MAX_TABLE_BYTES = 8e9;
static const double MAX_SAMPLING = 40;
static const double NARROWEST_PATCH = 1.0 / 256; /* of the sheet or of 1, whichever is less */

/* The widths to start with, like the first shells, are those that LHC bins typically end up with.
 */
static const double FIRST_WIDTH_A = 0.7, FIRST_WIDTH_A_TOP = 0.9, FIRST_WIDTH_V = 1.7;

/* The moments of grade 0 aim at this share of the sheet's accuracy. */
static const double ACCURACY_SHARE = 0.3;

/* Each shell gains about a digit. */
static int first_shells(const dyh_plan *plan, const dyh_sheet *sheet)
{
    const double digits = -log10(dyh_plan_accuracy(plan, sheet));
    return (int)fmin(fmax(round(digits) - 1, digits > 3.5 ? 4 : 3), 9);
}

/* The top terms' moments are many and large, so their grades take small steps. */
static int shells_per_grade(const dyh_sheet *sheet)
{
    return sheet->content == DYH_CONTENT_TOP ? 1 : 3;
}

static int last_grade(const dyh_sheet *sheet)
{
    return sheet->content == DYH_CONTENT_TOP ? 3 : 2;
}

int dyh_grade_shells(const dyh_plan *plan, const dyh_sheet *sheet, int grade)
{
    const int shells = first_shells(plan, sheet) + shells_per_grade(sheet) * (grade + 1);
    return shells < DYH_MAX_SHELLS ? shells : DYH_MAX_SHELLS;
}

double dyh_grade_accuracy(const dyh_plan *plan, const dyh_sheet *sheet, int grade)
{
    return dyh_plan_accuracy(plan, sheet) * ACCURACY_SHARE *
           pow(0.1, grade * shells_per_grade(sheet) / 3.0);
}

bool dyh_patch_can_refine(const dyh_plan *plan, const dyh_patch *patch, dyh_cause cause)
{
    const dyh_sheet *sheet = &plan->sheets[patch->sheet];
    switch (cause) {
    case DYH_CAUSE_BASIS:
        return patch->shells < dyh_grade_shells(plan, sheet, last_grade(sheet));
    case DYH_CAUSE_SAMPLING:
        return patch->sampling < MAX_SAMPLING;
    case DYH_CAUSE_KERNELS:
        return patch->grade < last_grade(sheet);
    case DYH_CAUSE_A:
        return dyh_range_width(patch->area.a) >
               NARROWEST_PATCH * fmin(1, dyh_range_width(sheet->extent.a));
    default: /* each new range of v costs new moments */
        return dyh_range_width(patch->area.v) >
               8 * NARROWEST_PATCH * fmin(1, dyh_range_width(sheet->extent.v));
    }
}

bool dyh_same_column(const dyh_patch *first, const dyh_patch *second)
{
    return first->sheet == second->sheet && first->slice == second->slice &&
           first->area.a.low == second->area.a.low && first->area.a.high == second->area.a.high;
}

static int by_column(const void *left, const void *right)
{
    const dyh_patch *p = left;
    const dyh_patch *q = right;
    const double keys[] = {(double)p->sheet - (double)q->sheet, p->area.a.low - q->area.a.low,
                           p->area.a.high - q->area.a.high, (double)p->slice - (double)q->slice,
                           p->area.v.low - q->area.v.low};
    return dyh_compare_keys(keys, sizeof keys / sizeof keys[0]);
}

static void sort(dyh_mesh *mesh)
{
    if (mesh->count > 0) {
        qsort(mesh->patches, mesh->count, sizeof *mesh->patches, by_column);
    }
}

static double table_bytes(const dyh_plan *plan, const dyh_mesh *mesh)
{
    double bytes = 0;
    for (size_t k = 0; k < mesh->count; k++) {
        const dyh_sheet *sheet = &plan->sheets[mesh->patches[k].sheet];
        bytes += (double)(dyh_table_size(sheet) * sizeof(double));
    }
    return bytes;
}

/* Appends the patch, unless no bin needs it or it lies beyond the kinematic edge. */
static bool append(const dyh_plan *plan, dyh_mesh *mesh, const dyh_patch *patch)
{
    const dyh_sheet *sheet = &plan->sheets[patch->sheet];
    const dyh_range y = plan->slices[patch->slice];
    if (!dyh_sheet_needs(sheet, patch->area, fmax(y.low, -y.high))) {
        return true;
    }
    if (mesh->count == mesh->capacity) {
        const size_t capacity = 2 * mesh->capacity + 64;
        dyh_patch *patches = realloc(mesh->patches, capacity * sizeof *patches);
        if (patches == NULL) {
            return false;
        }
        *mesh = (dyh_mesh){patches, mesh->count, capacity};
    }
    mesh->patches[mesh->count++] = *patch;
    return true;
}

static dyh_range piece(dyh_range whole, size_t k, size_t pieces)
{
    const double step = dyh_range_width(whole) / (double)pieces;
    return (dyh_range){whole.low + (double)k * step,
                       k + 1 == pieces ? whole.high : whole.low + (double)(k + 1) * step};
}

static bool append_pieces(const dyh_plan *plan, dyh_mesh *mesh, dyh_patch patch, size_t along_a,
                          size_t along_v)
{
    const dyh_rectangle whole = patch.area;
    for (size_t k = 0; k < along_a * along_v; k++) {
        patch.area = (dyh_rectangle){piece(whole.a, k / along_v, along_a),
                                     piece(whole.v, k % along_v, along_v)};
        if (!append(plan, mesh, &patch)) {
            return false;
        }
    }
    return true;
}

dyhel_status dyh_mesh_start(const dyh_plan *plan, dyh_mesh *mesh, dyhel_error *error)
{
    for (size_t s = 0; s < plan->sheet_count; s++) {
        const dyh_sheet *sheet = &plan->sheets[s];
        const double widest_a =
            sheet->content == DYH_CONTENT_TOP ? FIRST_WIDTH_A_TOP : FIRST_WIDTH_A;
        const size_t along_a = (size_t)ceil(dyh_range_width(sheet->extent.a) / widest_a);
        const size_t along_v = (size_t)ceil(dyh_range_width(sheet->extent.v) / FIRST_WIDTH_V);
        for (size_t slice = 0; slice < plan->slice_count; slice++) {
            const dyh_patch whole = {.sheet = s,
                                     .slice = slice,
                                     .area = sheet->extent,
                                     .shells = first_shells(plan, sheet),
                                     .sampling = 1};
            if (!append_pieces(plan, mesh, whole, along_a, along_v)) {
                return DYH_NO_MEMORY(error);
            }
        }
        if (table_bytes(plan, mesh) > MAX_TABLE_BYTES) {
            return DYH_FAIL(error, DYHEL_BAD_INPUT,
                            "bins: the tables for these %zu rapidity bins would need over %.0f GB; "
                            "divide them between several runs",
                            plan->binning.axes[DYHEL_AXIS_Y].bins, MAX_TABLE_BYTES / 1e9);
        }
    }
    sort(mesh);
    return DYHEL_OK;
}

dyhel_status dyh_mesh_copy(const dyh_plan *plan, const dyh_mesh *model, const double *breaks,
                           size_t break_count, dyh_mesh *mesh, dyhel_error *error)
{
    dyh_mesh_clear(mesh);
    for (size_t k = 0; k < model->count; k++) {
        dyh_patch patch = model->patches[k];
        patch.table = NULL;
        const double end = patch.area.a.high;
        for (size_t b = 0; b <= break_count; b++) {
            patch.area.a.high = b < break_count ? breaks[b] : end;
            if (patch.area.a.high <= patch.area.a.low || (b < break_count && breaks[b] >= end)) {
                continue;
            }
            if (!append(plan, mesh, &patch)) {
                return DYH_NO_MEMORY(error);
            }
            patch.area.a.low = patch.area.a.high;
        }
    }
    sort(mesh);
    return DYHEL_OK;
}

static void clear_demands(dyh_patch *patch)
{
    for (int cause = 0; cause < DYH_CAUSES; cause++) {
        patch->demand[cause] = 0;
    }
}

/* The patch with the shells, sampling and grade that its demands ask for, and no table. The rates
 * at which the errors fall are typical ones; a wrong guess only costs another round. */
static dyh_patch deepened(const dyh_plan *plan, const dyh_patch *old)
{
    const dyh_sheet *sheet = &plan->sheets[old->sheet];
    dyh_patch patch = *old;
    patch.table = NULL;
    clear_demands(&patch);
    for (int step = 0; step < 2 && old->demand[DYH_CAUSE_BASIS] > 10.0 * step; step++) {
        patch.shells += dyh_patch_can_refine(plan, &patch, DYH_CAUSE_BASIS) ? 1 : 0;
    }
    if (old->demand[DYH_CAUSE_SAMPLING] > 0) {
        patch.sampling *= fmin(fmax(cbrt(old->demand[DYH_CAUSE_SAMPLING]), 1.3), 2);
    }
    patch.grade += old->demand[DYH_CAUSE_KERNELS] > 0 ? 1 : 0;
    while (patch.shells > dyh_grade_shells(plan, sheet, patch.grade)) {
        patch.grade++;
    }
    return patch;
}

static bool has_demand(const dyh_patch *patch)
{
    bool any = false;
    for (int cause = 0; cause < DYH_CAUSES; cause++) {
        any |= patch->demand[cause] > 0;
    }
    return any;
}

dyhel_status dyh_mesh_refine(const dyh_plan *plan, dyh_mesh *mesh, bool *changed,
                             dyhel_error *error)
{
    dyh_mesh finer = {0};
    bool has_memory = true;
    *changed = false;
    for (size_t k = 0; has_memory && k < mesh->count; k++) {
        const dyh_patch *patch = &mesh->patches[k];
        *changed |= has_demand(patch);
        has_memory = has_demand(patch) ? append_pieces(plan, &finer, deepened(plan, patch),
                                                       patch->demand[DYH_CAUSE_A] > 0 ? 2 : 1,
                                                       patch->demand[DYH_CAUSE_V] > 0 ? 2 : 1)
                                       : append(plan, &finer, patch);
    }
    *changed = *changed && has_memory && table_bytes(plan, &finer) <= MAX_TABLE_BYTES;
    for (size_t k = 0; k < mesh->count; k++) {
        dyh_patch *patch = &mesh->patches[k];
        if (*changed && has_demand(patch)) {
            free(patch->table);
        }
        clear_demands(patch);
    }
    free(*changed ? mesh->patches : finer.patches);
    if (*changed) {
        *mesh = finer;
        sort(mesh);
    }
    return has_memory ? DYHEL_OK : DYH_NO_MEMORY(error);
}

void dyh_mesh_clear(dyh_mesh *mesh)
{
    for (size_t k = 0; k < mesh->count; k++) {
        free(mesh->patches[k].table);
    }
    free(mesh->patches);
    *mesh = (dyh_mesh){0};
}
