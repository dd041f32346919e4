#include "total/parts.h"

#include <math.h>
#include <stdlib.h>

#include "base/error.h"

/* The share of the precision that V+jet with the remainder aims at. */
static const double FOR_RECOIL = 0.75;

void dyh_total_parts_clear(dyh_total_bins *total)
{
    dyh_angular_bins_clear(&total->angular);
    dyh_recoil_bins_clear(&total->recoil);
    dyh_born_bins_clear(&total->born);
    dyh_total_layout_clear(&total->layout);
    free(total->of_born);
    free(total->of_angular);
    free(total->per_strip);
    total->of_born = total->of_angular = NULL;
    total->per_strip = NULL;
}

dyhel_status dyh_total_parts_make(dyh_total_bins *total, dyhel_error *error)
{
    dyh_total_parts_clear(total);
    DYH_TRY(dyh_total_layout_init(&total->layout, &total->request, total->halvings, total->threads,
                                  error));
    const size_t count = dyh_binning_count(&total->layout.strips);
    total->of_born = calloc(count, sizeof *total->of_born);
    total->of_angular = calloc(count, sizeof *total->of_angular);
    total->per_strip = calloc(count, sizeof *total->per_strip);
    if (total->of_born == NULL || total->of_angular == NULL || total->per_strip == NULL) {
        return DYH_NO_MEMORY(error);
    }
    DYH_TRY(dyh_born_bins_init(&total->born, &total->layout, total->table_tolerance, error));
    DYH_TRY(dyh_recoil_bins_init(&total->recoil, &total->layout, total->born.cut_over_m,
                                 FOR_RECOIL * total->request.precision, error));
    return dyh_angular_bins_init(&total->angular, &total->born, &total->recoil, error);
}

dyh_bin_strips dyh_total_strips_of(const dyh_total_bins *total, size_t bin)
{
    const dyh_axis *axes = total->request.binning.axes;
    const size_t qt_bins = axes[DYHEL_AXIS_QT].bins;
    const size_t y_bin = bin / qt_bins % axes[DYHEL_AXIS_Y].bins;
    const dyh_total_layout *layout = &total->layout;
    const size_t *first = layout->first_strip + y_bin;
    if (bin % qt_bins < layout->bins_cut) {
        return (dyh_bin_strips){.y_bin = y_bin};
    }
    const size_t qt_bin = bin % qt_bins - layout->bins_cut + layout->margin_below;
    return (dyh_bin_strips){
        dyh_total_layout_bin(layout, bin / qt_bins / axes[DYHEL_AXIS_Y].bins, first[0], qt_bin),
        layout->strips.axes[DYHEL_AXIS_QT].bins, first[1] - first[0], y_bin};
}

dyh_contribution dyh_contribution_of(const dyh_contribution *part, dyh_bin_strips strips)
{
    dyh_contribution sum = {0};
    for (size_t k = 0; k < strips.count; k++) {
        const dyh_contribution *own = &part[strips.first + k * strips.step];
        dyh_estimate_add(&sum.estimate, 1, &own->estimate);
        sum.size += own->size;
        sum.of_panels += own->of_panels;
        sum.of_table += own->of_table;
        sum.of_strips += own->of_strips;
    }
    return sum;
}

/* A strip that holds little of its bin needs no more precision than the average one. The margins
 * need none. */
void dyh_total_share_scales(dyh_total_bins *total)
{
    for (size_t k = 0; k < dyh_binning_count(&total->layout.strips); k++) {
        total->per_strip[k] = INFINITY;
    }
    for (size_t bin = 0; bin < dyh_binning_count(&total->request.binning); bin++) {
        const dyh_bin_strips strips = dyh_total_strips_of(total, bin);
        const double average =
            dyh_contribution_of(total->of_born, strips).size / fmax((double)strips.count, 1);
        for (size_t k = 0; k < strips.count; k++) {
            const size_t place = strips.first + k * strips.step;
            total->per_strip[place] = DYH_SHARE_OF_SIZE * fmax(total->of_born[place].size, average);
        }
    }
}

void dyh_total_assemble(const dyh_total_bins *total, dyh_outcome *outcomes)
{
    for (size_t bin = 0; bin < dyh_binning_count(&total->request.binning); bin++) {
        const dyh_bin_strips strips = dyh_total_strips_of(total, bin);
        const dyh_contribution born = dyh_contribution_of(total->of_born, strips);
        const dyh_contribution angular = dyh_contribution_of(total->of_angular, strips);
        dyh_outcome *outcome = &outcomes[bin];
        *outcome = (dyh_outcome){.estimate = born.estimate};
        dyh_estimate_add(&outcome->estimate, 1, &angular.estimate);
        /* A sliver at the kinematic edge is nothing beside other strips, or the Born terms. */
        bool any_unseen = false;
        for (size_t k = 0; k < strips.count; k++) {
            any_unseen |= dyh_recoil_bins_add(&total->recoil, strips.first + k * strips.step,
                                              &outcome->estimate);
        }
        outcome->scale =
            fmax(dyh_estimate_scale(&outcome->estimate), DYH_SHARE_OF_SIZE * born.size);
        outcome->unseen = any_unseen && strips.count == 1 && born.size == 0;
    }
}
