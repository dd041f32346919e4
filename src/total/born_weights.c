#include "total/born_weights.h"

#include <math.h>

#include "asymptotic/expansion.h"
#include "collinear/formulas.h"
#include "collinear/rapidities.h"

void dyh_born_couplings_init(dyh_born_couplings *couplings, const dyh_process *process,
                             const dyh_electroweak *inputs)
{
    const dyh_collinear_constants constants = dyh_formulas_portable.constants();
    *couplings = (dyh_born_couplings){.boson = process->boson,
                                      .axial_log = constants.axial_log,
                                      .axial_constant = constants.axial_constant,
                                      .mtop = inputs->mtop,
                                      .has_singlet = dyh_has_axial_singlet(process),
                                      .fades = process->triangles == DYH_TRIANGLES_EXACT};
    dyh_couplings_init(&couplings->tree, process->boson, inputs);
    if (couplings->has_singlet) {
        dyh_singlet_couplings_init(&couplings->singlet[0], &couplings->singlet[1], inputs);
    }
}

static void add_families(dyh_boson boson, const dyh_couplings *couplings, const double *product,
                         double factor, double sum[DYH_FAMILIES][DYH_BORN_HELICITIES])
{
    static const int helicity[DYH_BORN_HELICITIES] = {DYH_UL, DYH_H4};
    for (int s = 0; s < dyh_structures(boson) && dyh_family_of(boson, s) < DYH_FAMILIES; s++) {
        for (int k = 0; k < DYH_BORN_HELICITIES * DYH_PRODUCTS; k++) {
            const int i = k / DYH_PRODUCTS;
            const int p = k % DYH_PRODUCTS;
            sum[dyh_family_of(boson, s)][i] +=
                factor * couplings->coupling[s][helicity[i]][p] * product[p];
        }
    }
}

/* From 1 at m = mtop to 0 at 2 mtop, with two continuous derivatives. */
static double fading(double m, double mtop)
{
    const double t = fmin(fmax(m / mtop - 1, 0), 1);
    return 1 - t * t * t * (10 - t * (15 - 6 * t));
}

dyh_born_weights dyh_tree_weights_at(const dyh_born_couplings *couplings, double m)
{
    double product[DYH_PRODUCTS];
    dyh_propagator_products(&couplings->tree.resonance, m, product);
    dyh_born_weights weights = {0};
    add_families(couplings->boson, &couplings->tree, product, 1, weights.value);
    return weights;
}

dyh_born_weights dyh_born_weights_at(const dyh_born_couplings *couplings, double m)
{
    double product[DYH_PRODUCTS];
    dyh_propagator_products(&couplings->tree.resonance, m, product);
    return dyh_born_weights_of(couplings, m, product);
}

dyh_born_weights dyh_born_weights_of(const dyh_born_couplings *couplings, double m,
                                     const double product[DYH_PRODUCTS])
{
    dyh_born_weights weights = {0};
    add_families(couplings->boson, &couplings->tree, product, 1, weights.value);
    if (couplings->has_singlet) {
        const double share = couplings->fades ? fading(m, couplings->mtop) : 1;
        const double form_factor[2] = {couplings->axial_log * 2 * log(m / couplings->mtop) +
                                           couplings->axial_constant,
                                       -couplings->axial_log * DYH_PI};
        for (int part = 0; part < 2; part++) {
            add_families(couplings->boson, &couplings->singlet[part], product,
                         share * form_factor[part], weights.axial);
        }
    }
    return weights;
}

dyh_born_result dyh_born_combine(const dyh_born_table *table, size_t mass, size_t entry,
                                 const dyh_born_weights *weights)
{
    const dyh_born_value *value = &table->value[entry];
    dyh_born_result result = {0};
    for (int family = 0; family < DYH_FAMILIES; family++) {
        result.size += weights->value[family][DYH_BORN_UL] * value->size[family];
        for (int i = 0; i < DYH_BORN_HELICITIES; i++) {
            const double weight = weights->value[family][i];
            const double axial = table->axial_factor[mass] * weights->axial[family][i] *
                                 table->axial[entry].sigma[family][i];
            result.axial[i] += axial;
            result.sigma[i] += weight * value->sigma[family][i] + axial;
            result.error[i] +=
                fabs(weight) * (i == DYH_BORN_4 ? DYH_BORN_A4 : 1) * value->error[family];
        }
    }
    return result;
}
