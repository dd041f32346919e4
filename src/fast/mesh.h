/* The patches that tile the sheets, and their refinement. A patch is a rectangle of one sheet, for
 * one rapidity slice. */
#ifndef DYH_FAST_MESH_H
#define DYH_FAST_MESH_H

#include "fast/plan.h"
#include "fast/table.h"

typedef struct {
    size_t sheet, slice;
    dyh_rectangle area;
    int shells;
    double sampling; /* a factor on the number of nodes in y and of samples */
    int grade;       /* of the kernel moments: each holds more shells and is more accurate */
    double *table;   /* NULL until it is filled */
    double demand[DYH_CAUSES]; /* by what factor each error should fall; 0 if it may stay */
} dyh_patch;

/* Patches are sorted by sheet, range of a, and slice, so that those which need the same
 * luminosities, a *column*, follow each other. */
typedef struct {
    dyh_patch *patches;
    size_t count, capacity;
} dyh_mesh;

/* The shells that the moments of a grade hold, and the error at which their quadrature aims. */
int dyh_grade_shells(const dyh_plan *plan, const dyh_sheet *sheet, int grade);
double dyh_grade_accuracy(const dyh_plan *plan, const dyh_sheet *sheet, int grade);

/* Whether the patch has room to reduce this error. */
bool dyh_patch_can_refine(const dyh_plan *plan, const dyh_patch *patch, dyh_cause cause);

bool dyh_same_column(const dyh_patch *first, const dyh_patch *second);

/* The mesh for a first attempt. */
dyhel_status dyh_mesh_start(const dyh_plan *plan, dyh_mesh *mesh, dyhel_error *error);

/* Makes `mesh` a copy of the layout of `model`, without tables, and with no patch across any of
 * the `breaks` in a. */
dyhel_status dyh_mesh_copy(const dyh_plan *plan, const dyh_mesh *model, const double *breaks,
                           size_t break_count, dyh_mesh *mesh, dyhel_error *error);

/* Meets the demands, dropping the tables of the patches that change, and tells if any did. None
 * does if the tables would outgrow their limit on memory. */
dyhel_status dyh_mesh_refine(const dyh_plan *plan, dyh_mesh *mesh, bool *changed,
                             dyhel_error *error);

void dyh_mesh_clear(dyh_mesh *mesh);

#endif
