#include "tables/segment_moments.h"

#include "tables/moments/prebuilt.h"

/* Moments are made with shells to spare, so that few sets serve all segments. */
enum { FIRST_SPARE_SHELLS = 2, SHELL_STEP = 3 };

/* The standard basis is tried first if the densities fill this much of xi at the lowest M, where
 * the bins may well have most of their weight. */
static const double NARROW_SUPPORT = 0.1;

/* A fitted basis has its knee at this share of the narrower density, and within these shares of its
 * own range. */
static const double KNEE_SHARE = 0.15, LEAST_KNEE = 1e-3, GREATEST_KNEE = 0.1;

/* Its numbers are rounded to ladders with these steps, so that elements share their moments. The
 * end has the finer one where it decides the start. */
static const double KNEE_STEP = 4, END_STEP = 3, FINE_END_STEP = 1.25, START_STEPS = 16;

/* In xi: the ends of the narrower and the wider of the beams' densities. */
typedef struct {
    double narrow, wide;
} support;

static support support_of(const dyh_layout *layout, const dyh_element *element)
{
    const dyh_range y = dyh_layout_rapidities(layout, element->interval, element->log_hard.low);
    const double room =
        log(layout->request.process.sqrt_s) - element->log_hard.low - element->least_xi;
    return (support){room - fmax(y.low, -y.high), room + fmin(fmax(y.high, -y.low), room)};
}

/* The power of `step` times `unit` that is next above x. */
static double rung_above(double x, double unit, double step)
{
    return unit * pow(step, ceil(log(x / unit) / log(step)));
}

/* The least xi at which a kernel is taken, if the basis has this end. One beam's xi goes up to
 * there, and the other's down to the matching end of s2 = 0. The asymptotic term starts at the x of
 * m. */
static double kernel_start(const dyh_layout *layout, const dyh_element *element, double end)
{
    const dyh_family *family = &layout->families[element->family];
    const double r = dyh_unstretch(fmax(element->segments[0].ratio.low, family->ratio.low));
    double start =
        family->terms[0]->part_of == DYH_TERM_VJET ? log1p(r * r / (1 + r * r) / expm1(end)) : 0;
    for (size_t k = 0; k < element->segment_count; k++) {
        const dyh_range ratio = element->segments[k].ratio;
        if (dyh_family_has(family, 1, ratio)) {
            start = -dyh_log_hard_over_m(family->hard, dyh_unstretch(ratio.high));
        }
    }
    return start;
}

static dyh_basis fitted_basis(const dyh_layout *layout, const dyh_element *element)
{
    const dyh_basis standard = dyh_standard_basis();
    const support own = support_of(layout, element);
    const bool squeezed = kernel_start(layout, element, own.wide) > own.wide / START_STEPS;
    const double end = rung_above(own.wide, standard.end,
                                  squeezed || own.wide > standard.end ? FINE_END_STEP : END_STEP);
    double start = kernel_start(layout, element, end);
    start = start < 0 ? start
                      : fmin(floor(start / end * START_STEPS), START_STEPS - 1) * end / START_STEPS;
    const double knee = rung_above(fmax((own.narrow - start) * KNEE_SHARE, end * LEAST_KNEE),
                                   standard.knee, KNEE_STEP);
    return dyh_basis_make(element->least_xi + start, element->least_xi + end,
                          fmin(fmin(knee, standard.knee), end * GREATEST_KNEE));
}

dyh_moment_key dyh_segment_key(const dyh_layout *layout, const dyh_element *element, size_t segment,
                               size_t term, double mtop)
{
    const dyh_family *family = &layout->families[element->family];
    const dyh_segment *own = &element->segments[segment];
    dyh_moment_key key = {.term = family->terms[term],
                          .hard = family->hard,
                          .basis = element->basis,
                          .ratio = own->ratio,
                          .shells = own->shells,
                          .accuracy = own->accuracy,
                          .single = own->single};
    const size_t prebuilt = dyh_prebuilt_find(&key);
    if (prebuilt < DYH_PREBUILT_SETS) {
        return dyh_prebuilt_key(prebuilt);
    }
    if (key.term->find_convolutions != NULL) { /* these are exact, and the same for any basis */
        return (dyh_moment_key){.term = key.term,
                                .hard = key.hard,
                                .ratio = key.ratio,
                                .shells = DYH_FEWEST_SHELLS,
                                .accuracy = DYH_FINEST_MOMENTS};
    }
    if (key.term->depends_on_mtop) {
        key.mtop = mtop;
        key.log_hard = element->log_hard;
        key.hard_nodes = element->hard_nodes;
        return key;
    }
    key.shells = own->shells == DYH_FEWEST_SHELLS
                     ? own->shells
                     : dyh_first_shells(family->precision) + FIRST_SPARE_SHELLS;
    while (key.shells < own->shells) {
        key.shells += SHELL_STEP;
    }
    key.shells = key.shells < DYH_MAX_SHELLS ? key.shells : DYH_MAX_SHELLS;
    return key;
}

static bool is_prebuilt(const dyh_layout *layout, const dyh_element *element, size_t segment)
{
    const dyh_moment_key key = dyh_segment_key(layout, element, segment, 0, 0);
    return dyh_prebuilt_find(&key) < DYH_PREBUILT_SETS;
}

void dyh_choose_basis(const dyh_layout *layout, dyh_element *element)
{
    const support own = support_of(layout, element);
    const dyh_family *family = &layout->families[element->family];
    const double lighter =
        element->log_hard.low - dyh_hard_range(layout, family, family->ratio).low;
    element->fitted |= element->least_xi > 0 || own.wide > dyh_standard_basis().end ||
                       own.narrow + lighter < NARROW_SUPPORT;
    element->basis = element->fitted ? fitted_basis(layout, element) : dyh_standard_basis();
    for (size_t k = 0; k < element->segment_count; k++) {
        dyh_range *ratio = &element->segments[k].ratio;
        if (!is_prebuilt(layout, element, k)) {
            *ratio = dyh_range_common(*ratio, layout->families[element->family].ratio);
        }
    }
}

double dyh_narrower_support(const dyh_layout *layout, const dyh_element *element)
{
    return support_of(layout, element).narrow;
}
