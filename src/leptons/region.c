#include "leptons/region.h"

#include <math.h>

#include "leptons/lagrange.h"

static const double USUAL_PRECISION = 1e-4;

/* Poles that are within this many widths of each other need the same nodes. */
static const double SAME_POLE = 0.1;

dyh_region dyh_region_of(const dyh_process *process, const dyh_binning *binning, double precision,
                         bool equal_beams)
{
    return (dyh_region){.process = process,
                        .binning = binning,
                        .precision = precision,
                        .equal_beams = equal_beams,
                        .mirrored =
                            equal_beams && process->antiparticle[0] == process->antiparticle[1]};
}

static dyh_resonance pole_of(const dyh_region *region, const dyh_variation *variation)
{
    dyh_couplings couplings;
    dyh_couplings_init(&couplings, region->process->boson, &variation->electroweak);
    return couplings.resonance;
}

static bool has_pole(const dyh_region *region, dyh_resonance pole)
{
    for (size_t k = 0; k < region->pole_count; k++) {
        const dyh_resonance *known = &region->poles[k];
        if (hypot(pole.mass - known->mass, pole.width - known->width) < SAME_POLE * pole.width) {
            return true;
        }
    }
    return false;
}

static void add_kink(dyh_region *region, double kink)
{
    for (size_t k = 0; k < region->kink_count; k++) {
        if (region->kinks[k] == kink) {
            return;
        }
    }
    const double largest = dyh_region_last_kink(region);
    if (region->kink_count < DYH_MAX_KINKS) {
        region->kinks[region->kink_count++] = fmin(kink, largest);
    }
    region->kinks[0] = fmax(kink, largest);
}

void dyh_region_expect(dyh_region *region, const dyh_variation *variation, bool movable)
{
    for (int step = -movable; step <= movable; step++) {
        dyh_resonance pole = pole_of(region, variation);
        pole.mass += step * pole.width / 2;
        if (!has_pole(region, pole) && region->pole_count < DYH_MAX_POLES) {
            region->poles[region->pole_count++] = pole;
        }
    }
    for (int k = 0; dyh_is_matched(region->process) && k < DYH_TURN_OFF_POINTS; k++) {
        if (variation->resummation.turn_off[k] > 0) {
            add_kink(region, variation->resummation.turn_off[k]);
        }
    }
}

bool dyh_region_covers(const dyh_region *region, const dyh_variation *variation)
{
    const double end = variation->resummation.turn_off[DYH_TURN_OFF_POINTS - 1];
    return has_pole(region, pole_of(region, variation)) &&
           (!dyh_is_matched(region->process) || end <= dyh_region_last_kink(region));
}

double dyh_region_asymptotic_end(const dyh_region *region)
{
    if (region->process->term == DYH_TERM_RESUMMED) {
        return INFINITY;
    }
    return dyh_is_matched(region->process) ? dyh_region_last_kink(region) : DYH_ORIGIN_TOP;
}

double dyh_region_last_kink(const dyh_region *region)
{
    return region->kink_count > 0 ? region->kinks[0] : 0;
}

dyh_boson_box dyh_region_box(const dyh_region *region)
{
    const dyh_process *process = region->process;
    const dyh_axis *axes = region->binning->axes;
    dyh_boson_box box = {.m_low = dyh_axis_low(&axes[DYHEL_AXIS_M]),
                         .m_high = fmin(dyh_axis_high(&axes[DYHEL_AXIS_M]), process->sqrt_s),
                         .y_low = dyh_axis_low(&axes[DYHEL_AXIS_Y]),
                         .y_high = dyh_axis_high(&axes[DYHEL_AXIS_Y])};
    box.ratio_low =
        fmax(dyh_axis_low(&axes[DYHEL_AXIS_QT]), dyh_qt_cut(process, box.m_high)) / box.m_high;
    box.ratio_high = dyh_axis_high(&axes[DYHEL_AXIS_QT]) / box.m_low;
    if (process->term != DYH_TERM_RESUMMED) {
        /* The resummation goes on past the kinematic edge, until it is turned off. */
        const double edge = (process->sqrt_s / box.m_low - box.m_low / process->sqrt_s) / 2;
        box.ratio_high = fmin(box.ratio_high, fmax(edge, dyh_region_last_kink(region)));
    }
    box.ratio_bulk = box.ratio_high;
    if (region->mirrored) {
        box.y_low = fmax(0, fmax(box.y_low, -box.y_high));
        box.y_high = dyh_binning_reach_in_y(region->binning);
    } else if (region->binning->abs_y) {
        box.y_low = -box.y_high;
    }
    const double reach = log(process->sqrt_s / box.m_low);
    box.y_low = fmax(box.y_low, -reach);
    box.y_high = fmin(box.y_high, reach);
    return box;
}

bool dyh_box_is_empty(const dyh_boson_box *box)
{
    return !(box->m_low < box->m_high && box->y_low < box->y_high &&
             box->ratio_low < box->ratio_high);
}

double dyh_region_looseness(const dyh_region *region)
{
    return region->precision / USUAL_PRECISION;
}

double dyh_region_spacing(const dyh_region *region)
{
    return fmax(0.4, fmin(pow(dyh_region_looseness(region), 1.0 / DYH_LAGRANGE_NODES), 1.5));
}

bool dyh_is_born_term(const dyh_process *process)
{
    return process->term == DYH_TERM_TOTAL && dyh_total_power(process) == 0;
}
