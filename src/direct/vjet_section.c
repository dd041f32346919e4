/* The V+jet term over a section: its scales and densities, and the boxes to start from. */
#include <math.h>
#include <stdlib.h>

#include "base/error.h"
#include "direct/integrand.h"

/* No new round starts after so many evaluations. A bin has many sections, a point only one. */
enum { POINT_WORK = 4000000, RANGE_WORK = 400000 };

static dyhel_status prepare(dyh_vjet *vjet, dyh_isa isa, const dyh_section *section,
                            dyhel_error *error)
{
    const dyh_job *job = vjet->job;
    const dyh_variation *variation = job->variation;
    const double central = dyh_central_scale(&job->process, section->m, section->qt);
    const double mu_f = variation->mu_f * central;
    double alphas = 0;
    DYH_TRY(dyhel_pdf_alphas(variation->pdf[0], variation->mu_r * central, &alphas, error));
    vjet->g2 = 4 * DYH_PI * alphas;
    vjet->log_mu = 2 * log(hypot(section->m, section->qt) / mu_f);
    vjet->log_mu_r = 2 * log(variation->mu_r / variation->mu_f);
    /* The subtraction magnifies the kernels' rounding up to some hundreds of times. */
    vjet->rounding = fmin(fmax(1e-3 * section->precision, 1e-14), 1e-8);
    for (int beam = 0; beam < 2; beam++) {
        DYH_TRY(dyh_pdf_slice_new(variation->pdf[beam], mu_f, job->process.antiparticle[beam], isa,
                                  &vjet->slice[beam], error));
    }
    double product[DYH_PRODUCTS];
    dyh_propagator_products(&job->couplings.resonance, section->m, product);
    for (int p = 0; p < DYH_PRODUCTS; p++) {
        product[p] *= dyh_normalisation(section->m, section->qt);
    }
    vjet->weight = dyh_pair_terms_weights(&job->terms, &job->couplings, product);
    return vjet->weight == NULL ? DYH_NO_MEMORY(error) : DYHEL_OK;
}

/* The two values of eta, ascending, at which the part's integrand is not smooth. */
static void find_breaks(const dyh_vjet *vjet, dyh_part part, double eta[2])
{
    const dyh_recoil *recoil = &vjet->recoil[part];
    const dyh_process *process = &vjet->job->process;
    eta[0] = eta[1] = recoil->eta[0];
    if (part != DYH_PART_TRIANGLE && process->order != DYH_ORDER_LO) {
        dyh_recoil_corners(recoil, eta);
    } else if (part == DYH_PART_TRIANGLE && process->triangles == DYH_TRIANGLES_EXACT) {
        eta[1] = dyh_recoil_eta_of_s(recoil, 4 * vjet->mtop * vjet->mtop);
        eta[0] = -eta[1];
    }
}

static void first_boxes(const dyh_vjet *vjet, const dyh_section *section, dyh_part part,
                        dyh_boxes *boxes)
{
    const dyh_recoil *recoil = &vjet->recoil[part];
    dyh_box box = {.region = (int)part};
    box.side[DYH_SIDE_ETA].level = dyh_rule_level(8);
    if (part == DYH_PART_REAL || part == DYH_PART_TOP_PAIR) {
        box.side[DYH_SIDE_LINE] = (dyh_side){0, 1, dyh_rule_level(8), false};
    }
    if (section->y[0] < section->y[1]) {
        /* A part of the open rapidities would bend where their ends do; the whole is smooth. */
        const int level = dyh_first_level(section->precision, recoil->y[1] - recoil->y[0]);
        box.side[DYH_SIDE_Y] = (dyh_side){0, 1, level, true};
    }
    double ends[3] = {0, 0, recoil->eta[1]};
    find_breaks(vjet, part, ends);
    dyh_side *eta = &box.side[DYH_SIDE_ETA];
    eta->low = recoil->eta[0];
    for (int k = 0; k < 3; k++) {
        eta->high = fmin(ends[k], recoil->eta[1]);
        if (eta->high > eta->low) {
            dyh_boxes_append_pieces(boxes, box, DYH_SIDE_ETA, 6);
            eta->low = eta->high;
        }
    }
}

/* At one rapidity, eta is divided at the knot of a PDF grid that is nearest to the middle. Boxes
 * that are free of knots then converge exponentially. */
static double divide(const void *data, const dyh_box *box, int s)
{
    const dyh_vjet *vjet = data;
    const dyh_side *side = &box->side[s];
    const double middle = (side->low + side->high) / 2;
    if (s != DYH_SIDE_ETA || box->side[DYH_SIDE_Y].level > 0) {
        return middle;
    }
    const dyh_recoil *recoil = &vjet->recoil[box->region];
    double place = middle;
    double distance = 0.999 * (middle - side->low);
    for (int beam = 0; beam < 2; beam++) {
        const dyh_pdf_info *info = dyh_pdf_describe(vjet->job->variation->pdf[beam]);
        const double sign = beam == 0 ? 1 : -1;
        for (size_t k = 0; k < info->knot_count; k++) {
            const double u = expm1(info->log_x_knots[k] - recoil->log_mt - sign * recoil->y[0]);
            const double eta = u > 0 ? sign * log(u / recoil->k) : INFINITY;
            if (fabs(eta - middle) < distance) {
                distance = fabs(eta - middle);
                place = eta;
            }
        }
    }
    return place;
}

static bool is_open(const dyh_recoil *recoil)
{
    return recoil->eta[0] < recoil->eta[1];
}

static dyhel_status integrate(const dyh_context *context, dyh_vjet *vjet,
                              const dyh_section *section, dyh_tolerance tolerance,
                              dyh_integral *integral, dyhel_error *error)
{
    DYH_TRY(prepare(vjet, context->isa, section, error));
    dyh_boxes boxes = {0};
    for (dyh_part part = 0; part < DYH_PARTS; part++) {
        /* The endpoint also gives the leading order, to which errors are compared. */
        if ((vjet->job->wanted[part] || part == DYH_PART_ENDPOINT) &&
            is_open(&vjet->recoil[part])) {
            first_boxes(vjet, section, part, &boxes);
        }
    }
    const dyh_integrand integrand = {
        .rules = &vjet->job->rules,
        .evaluate = dyh_vjet_box,
        .divide = divide,
        .data = vjet,
        .work_limit = section->y[0] == section->y[1] ? POINT_WORK : RANGE_WORK,
    };
    return dyh_cubature(context, &integrand, &boxes, tolerance, integral, error);
}

dyhel_status dyh_vjet_section(const dyh_context *context, const dyh_job *job,
                              const dyh_section *section, dyh_tolerance tolerance,
                              dyh_integral *integral, dyhel_error *error)
{
    const double mt = hypot(section->m, section->qt);
    dyh_vjet vjet = {
        .job = job, .r = section->qt / section->m, .mtop = job->variation->electroweak.mtop / mt};
    for (dyh_part part = 0; part < DYH_PARTS; part++) {
        const double least_mass = part == DYH_PART_TOP_PAIR ? 2 * vjet.mtop : 0;
        vjet.recoil[part] =
            dyh_recoil_make(hypot(section->qt / mt, least_mass), log(mt / job->process.sqrt_s),
                            section->y[0], section->y[1]);
    }
    if (!is_open(&vjet.recoil[DYH_PART_ENDPOINT])) {
        *integral = (dyh_integral){0};
        return DYHEL_OK;
    }
    const dyhel_status status = integrate(context, &vjet, section, tolerance, integral, error);
    dyh_pdf_slice_free(vjet.slice[0]);
    dyh_pdf_slice_free(vjet.slice[1]);
    free(vjet.weight);
    return status;
}
