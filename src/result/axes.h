/* The axes of a result: the boson's three, and after them up to two of the leptons. */
#ifndef DYH_RESULT_AXES_H
#define DYH_RESULT_AXES_H

#include "leptons/selection.h"
#include "text/buffer.h"

enum { DYH_BOSON_AXES = 3, DYH_MOST_AXES = DYH_BOSON_AXES + DYH_MAX_LEPTON_AXES };

typedef struct {
    int count;
    dyh_observable observables[DYH_MAX_LEPTON_AXES];
    dyh_axis axes[DYH_MAX_LEPTON_AXES];
} dyh_lepton_axes;

/* The ends of a bin, or of several, by dyhel_axis. */
typedef struct {
    double low[DYH_MOST_AXES], high[DYH_MOST_AXES];
} dyh_bin_box;

/* Appends the observable of this name, with no edges yet. They go in the order of dyh_observable,
 * which is that of the bins. */
dyhel_status dyh_lepton_axes_add(dyh_lepton_axes *leptons, const char *name, dyhel_error *error);

/* How many the result has. In what follows, `axis` is below that. */
int dyh_result_axes(const dyhel_result *result);
const dyh_axis *dyh_result_axis(const dyhel_result *result, int axis);

/* For people: "m", "|y|", "qT" or "lepton_pt". */
const char *dyh_axis_symbol(const dyhel_result *result, int axis);

/* How far apart the numbers of two bins are that are neighbours along the axis. */
size_t dyh_axis_stride(const dyhel_result *result, int axis);
/* Which of the axis's bins the result's bin lies in. */
size_t dyh_axis_place(const dyhel_result *result, int axis, size_t bin);

dyh_bin_box dyh_result_box(const dyhel_result *result, size_t bin);
bool dyh_bin_has_both_signs_of_y(const dyhel_result *result, size_t bin);

/* "0 < |y| < 1, 10 < qT < 20", leaving out the axes that have one bin. */
void dyh_bin_box_put_name(const dyhel_result *result, const dyh_bin_box *box, dyh_buffer *out);
void dyh_bin_put_name(const dyhel_result *result, size_t bin, dyh_buffer *out);

#endif
