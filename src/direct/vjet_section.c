/* The V+jet term over a section: its scales and densities, and the boxes to start from. */
#include <math.h>
#include <stdlib.h>

#include "base/error.h"
#include "direct/vjet.h"

/* No new round starts after so many evaluations. A point has one section and a bin has many, which
 * at an ordinary precision run this long only if they are lost in a grid's ripple. */
static size_t work_limit(const dyh_section *section)
{
    if (section->y[0] == section->y[1]) {
        return 1000000;
    }
    return section->precision < 1e-7 ? 300000 : 60000;
}

static dyhel_status find_densities(dyh_vjet *vjet, dyh_isa isa, const dyh_section *section,
                                   double mu_f, dyhel_error *error)
{
    const dyh_job *job = vjet->job;
    for (int beam = 0; beam < 2; beam++) {
        const dyhel_pdf *pdf = job->variation->pdf[beam];
        DYH_TRY(dyh_pdf_slice_new(pdf, mu_f, job->process.antiparticle[beam], isa,
                                  &vjet->slice[beam], error));
        /* Beyond its scales a grid is continued in ways that are not smooth between the knots. */
        const dyh_pdf_info *info = dyh_pdf_describe(pdf);
        const bool spline = info->is_grid && mu_f >= info->q_min && mu_f <= info->q_max;
        vjet->grid[beam] = spline && section->y[0] == section->y[1] ? info : NULL;
    }
    return DYHEL_OK;
}

static dyhel_status find_weights(dyh_vjet *vjet, const dyh_section *section, dyhel_error *error)
{
    const dyh_job *job = vjet->job;
    double product[DYH_PRODUCTS];
    double of_structure[DYH_MAX_STRUCTURES][DYHEL_HELICITIES];
    dyh_propagator_products(&job->couplings.resonance, section->m, product);
    for (int p = 0; p < DYH_PRODUCTS; p++) {
        product[p] *= dyh_normalisation(section->m, section->qt);
    }
    dyh_structure_weights(&job->couplings, product, of_structure);
    for (dyh_part part = 0; part < DYH_PARTS; part++) {
        vjet->weight[part] = dyh_pair_table_weights(&job->table[part], of_structure);
        if (vjet->weight[part] == NULL) {
            return DYH_NO_MEMORY(error);
        }
    }
    return DYHEL_OK;
}

static dyhel_status prepare(dyh_vjet *vjet, dyh_isa isa, const dyh_section *section,
                            dyhel_error *error)
{
    const dyh_variation *variation = vjet->job->variation;
    const double central = dyh_central_scale(&vjet->job->process, section->m, section->qt);
    const double mu_f = variation->mu_f * central;
    double alphas = 0;
    DYH_TRY(dyhel_pdf_alphas(variation->pdf[0], variation->mu_r * central, &alphas, error));
    vjet->g2 = 4 * DYH_PI * alphas;
    vjet->log_mu = 2 * log(hypot(section->m, section->qt) / mu_f);
    vjet->log_mu_r = 2 * log(variation->mu_r / variation->mu_f);
    DYH_TRY(find_densities(vjet, isa, section, mu_f, error));
    return find_weights(vjet, section, error);
}

/* The first place after `from` on the edge w = 0, as a fraction of the patch, at which a beam that
 * is not projected meets a knot of its grid. 1 if there is none. */
static double next_knot(const dyh_vjet *vjet, const dyh_recoil *recoil,
                        const dyh_recoil_patch *patch, double from)
{
    double next = 1;
    for (int beam = 0; beam < 2; beam++) {
        const dyh_pdf_info *grid = vjet->grid[beam];
        if (grid == NULL || patch->shape == (beam == 0 ? DYH_STRIP_1 : DYH_STRIP_2)) {
            continue;
        }
        const double sign = beam == 0 ? 1 : -1;
        const double width = patch->eta[1] - patch->eta[0];
        /* A step that is well above rounding moves on from the knot at `from`. */
        const double eta = patch->eta[0] + width * from + 1e-9;
        const double log_x0 = recoil->log_mt + sign * recoil->y[0];
        const double log_x = log_x0 + log1p(recoil->k * exp(sign * eta));
        size_t above = 0;
        while (above < grid->x_knot_count && grid->log_x_knots[above] <= log_x) {
            above++;
        }
        if (beam == 0 ? above < grid->x_knot_count : above > 0) {
            const double u = expm1(grid->log_x_knots[above - (size_t)beam] - log_x0);
            const double place = u > 0 ? (sign * log(u / recoil->k) - patch->eta[0]) / width : 1;
            next = place > from && place < 1 - 1e-9 ? fmin(place, next) : next;
        }
    }
    return next;
}

static bool is_near_edge(const dyh_recoil *recoil)
{
    return recoil->eta[1] - recoil->eta[0] < 4;
}

/* A side to start from. A grid's ripple is a danger unless an integral in y smooths it out. Near
 * the kinematic edge it is large and the boxes are few, so there the nodes start closer than the
 * knots. */
static dyh_box_side first_side(const dyh_recoil *recoil)
{
    if (recoil->y[1] - recoil->y[0] > 0.05) {
        return (dyh_box_side){.high = 1, .level = dyh_rule_level(8)};
    }
    return (dyh_box_side){
        .high = 1, .level = dyh_rule_level(is_near_edge(recoil) ? 20 : 12), .cautious = true};
}

static void first_boxes(const dyh_vjet *vjet, const dyh_section *section, int region,
                        dyh_boxes *boxes)
{
    const dyh_part part = (dyh_part)(region / DYH_RECOIL_PATCHES);
    const dyh_recoil *recoil = &vjet->recoil[part];
    const dyh_recoil_patch *patch = &recoil->patch[region % DYH_RECOIL_PATCHES];
    const bool along_lines = part == DYH_PART_REAL || part == DYH_PART_TOP_PAIR;
    /* The endpoint also gives the leading order, to which errors are compared. */
    const bool wanted = vjet->job->wanted[part] || part == DYH_PART_ENDPOINT;
    if (!wanted || patch->eta[0] >= patch->eta[1] || (patch->shape == DYH_CORE && !along_lines) ||
        dyh_boxes_append_like(boxes, section->model, region)) {
        return;
    }
    const dyh_box_side first = first_side(recoil);
    dyh_box box = {.region = region, .side = {first, along_lines ? first : (dyh_box_side){0}}};
    if (section->y[0] < section->y[1]) {
        /* A part of the open rapidities would bend where their ends do; the whole is smooth. */
        box.side[DYH_SIDE_Y] = (dyh_box_side){
            .high = 1,
            .level = dyh_first_level(section->precision, recoil->y[1] - recoil->y[0]),
            .indivisible = true};
    }
    const bool crowded = along_lines && section->y[0] == section->y[1] && is_near_edge(recoil);
    const double longest = crowded ? 1.0 / 3 : 7 / (patch->eta[1] - patch->eta[0]);
    dyh_box_side *side = &box.side[DYH_SIDE_ETA];
    while (side->low < 1) {
        /* In one dimension it is cheap to keep knots out of the boxes. */
        side->high = along_lines ? 1 : next_knot(vjet, recoil, patch, side->low);
        side->level = side->high - side->low < 0.2 ? dyh_rule_level(5) : first.level;
        dyh_boxes_append_pieces(boxes, box, DYH_SIDE_ETA, longest);
        side->low = side->high;
    }
}

static dyhel_status integrate(const dyh_context *context, dyh_vjet *vjet,
                              const dyh_section *section, dyh_boxes *boxes, dyh_integral *integral,
                              dyhel_error *error)
{
    DYH_TRY(prepare(vjet, context->isa, section, error));
    for (int region = 0; region < DYH_PARTS * DYH_RECOIL_PATCHES; region++) {
        first_boxes(vjet, section, region, boxes);
    }
    const dyh_box_integrand integrand = {
        .rules = &vjet->job->rules,
        .evaluate = dyh_vjet_box,
        .data = vjet,
        .work_limit = work_limit(section),
    };
    return dyh_cubature(context, &integrand, boxes, section->tolerance, integral, error);
}

dyhel_status dyh_vjet_section(const dyh_context *context, const dyh_job *job,
                              const dyh_section *section, dyh_boxes *boxes, dyh_integral *integral,
                              dyhel_error *error)
{
    const double mt = hypot(section->m, section->qt);
    dyh_vjet vjet = {.job = job,
                     .r = section->qt / section->m,
                     .mtop = job->variation->electroweak.mtop / mt,
                     .precision = section->precision};
    for (dyh_part part = 0; part < DYH_PARTS; part++) {
        const double least_mass = part == DYH_PART_TOP_PAIR ? 2 * vjet.mtop : 0;
        vjet.recoil[part] =
            dyh_recoil_make(hypot(section->qt / mt, least_mass), log(mt / job->process.sqrt_s),
                            section->y[0], section->y[1]);
    }
    if (!dyh_recoil_is_open(&vjet.recoil[DYH_PART_ENDPOINT])) {
        *integral = (dyh_integral){0};
        return DYHEL_OK;
    }
    const double top_threshold = dyh_has_top_terms(&job->process) ? 4 * vjet.mtop * vjet.mtop : 0;
    dyh_recoil_use_arcs(&vjet.recoil[DYH_PART_TRIANGLE], top_threshold);
    const dyhel_status status = integrate(context, &vjet, section, boxes, integral, error);
    dyh_pdf_slice_free(vjet.slice[0]);
    dyh_pdf_slice_free(vjet.slice[1]);
    for (dyh_part part = 0; part < DYH_PARTS; part++) {
        free(vjet.weight[part]);
    }
    return status;
}
