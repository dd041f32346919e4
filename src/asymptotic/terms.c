#include "asymptotic/terms.h"

#include <float.h>
#include <math.h>

#include "asymptotic/expansion.h"

/* What rounding leaves of the sum of the terms' magnitudes; the plus distributions set it. */
static const double ROUNDING = 2000 * DBL_EPSILON;

/* Each rule is some hundred times better than the one before, so a part of their difference covers
 * the error of the finer. */
static const double SHARE_OF_DIFFERENCE = 0.3;

/* A convolution can be smaller than the densities in it, and so feel their roughness more. */
static const double ROUGHNESS_MARGIN = 3;

/* The leading order passes through zero, and some channels have none. Precision is then relative
 * to this much of the terms' magnitudes. */
static const double LEAST_SCALE = 0.2;

static void find_pairs(dyh_term_plan *plan, const dyh_process *process)
{
    /* The channel names the partons from the beams, not those that annihilate. */
    dyh_process born = *process;
    born.channel = DYH_CHANNEL_ALL;
    for (int s = 0; s < dyh_structures(process->boson); s++) {
        dyh_flavour_matrix even;
        dyh_flavour_matrix odd;
        dyh_process_weights(&born, s, DYH_QQBAR, false, &even);
        dyh_process_weights(&born, s, DYH_QQBAR, true, &odd);
        for (int a = 0; a < DYHEL_PARTONS; a++) {
            for (int b = 0; b < DYHEL_PARTONS; b++) {
                if (even.weight[a][b] != 0) {
                    plan->pairs[plan->pair_count++] = (dyh_born_pair){
                        s, {a, b}, even.weight[a][b], DYH_BORN_A4 * odd.weight[a][b]};
                }
            }
        }
    }
}

/* A channel tells only antiquarks, gluons and quarks apart. */
static void find_sources(dyh_term_plan *plan, dyh_channel channel)
{
    plan->sources = channel == DYH_CHANNEL_ALL ? 1 : DYH_PARTON_KINDS;
    for (int kind = 0; kind < (int)plan->sources; kind++) {
        const int example = DYH_GLUON - 1 + kind;
        for (int p = 0; p < DYHEL_PARTONS; p++) {
            const int own_kind = (p >= DYH_GLUON) + (p > DYH_GLUON);
            plan->source[kind][0][p] = channel == DYH_CHANNEL_ALL || own_kind == kind;
            plan->source[kind][1][p] = dyh_channel_has(channel, example, p);
        }
    }
}

void dyh_term_plan_init(dyh_term_plan *plan, const dyh_process *process,
                        const dyh_expansion *expansion, double m, double qt, double alphas)
{
    const double first = dyh_asymptotic_normalisation() * alphas * m / qt;
    *plan = (dyh_term_plan){.expansion = expansion, .first_order = first};
    plan->by_order[0] = dyh_has_first_order(process) ? first : 0;
    plan->by_order[1] = dyh_has_second_order(process) ? first * alphas / (2 * DYH_PI) : 0;
    find_pairs(plan, process);
    find_sources(plan, process->channel);
}

static void dress(const dyh_convolutions *beam, const double *counts, dyh_dressed *partons)
{
    const dyh_kernel_sums *sums = &beam->sums;
    double sea = 0;
    for (int p = 0; p < DYHEL_PARTONS; p++) {
        sea += p == DYH_GLUON ? 0 : counts[p] * sums->sea[p];
    }
    for (int p = 0; p < DYHEL_PARTONS; p++) {
        const int anti = 2 * DYH_GLUON - p;
        partons[p].bare = counts[p] * beam->xf[p];
        for (int k = 0; k < DYH_OPERATORS; k++) {
            partons[p].after[k] = counts[p] * sums->same[k][p] + counts[DYH_GLUON] * sums->gluon[k];
        }
        partons[p].after[DYH_OP_SECOND] += sea + counts[anti] * sums->anti[anti];
    }
}

typedef struct {
    double value, quadrature, magnitude, leading;
} pair_sum;

static void add_terms(const dyh_term_plan *plan, const double *coarse, const double *fine,
                      pair_sum *sum)
{
    for (int t = 0; t < DYH_HALF_TERMS; t++) {
        const double factor = plan->by_order[t >= DYH_SECOND_BORN];
        sum->value += factor * fine[t];
        sum->quadrature += SHARE_OF_DIFFERENCE * factor * fabs(fine[t] - coarse[t]);
        sum->magnitude += factor * fabs(fine[t]);
    }
    sum->leading += plan->first_order * (fine[DYH_FIRST_BORN] + fine[DYH_FIRST_P0]);
}

double dyh_terms_sum(const dyh_term_plan *plan, const dyh_beam_convolutions *coarse,
                     const dyh_beam_convolutions *fine, dyh_asymptotic *out)
{
    *out = (dyh_asymptotic){0};
    double quadrature[DYH_MAX_STRUCTURES] = {0};
    double magnitude[DYH_MAX_STRUCTURES] = {0};
    for (size_t source = 0; source < plan->sources; source++) {
        dyh_dressed by_coarse[2][DYHEL_PARTONS];
        dyh_dressed by_fine[2][DYHEL_PARTONS];
        for (int beam = 0; beam < 2; beam++) {
            dress(&coarse->beam[beam], plan->source[source][beam], by_coarse[beam]);
            dress(&fine->beam[beam], plan->source[source][beam], by_fine[beam]);
        }
        for (size_t i = 0; i < plan->pair_count; i++) {
            const dyh_born_pair *pair = &plan->pairs[i];
            pair_sum sum = {0};
            for (int beam = 0; beam < 2; beam++) {
                const int own = pair->parton[beam];
                const int other = pair->parton[1 - beam];
                double terms[2][DYH_HALF_TERMS];
                dyh_half_terms(plan->expansion, &by_coarse[beam][own], &by_coarse[1 - beam][other],
                               terms[0]);
                dyh_half_terms(plan->expansion, &by_fine[beam][own], &by_fine[1 - beam][other],
                               terms[1]);
                add_terms(plan, terms[0], terms[1], &sum);
            }
            const int s = pair->structure;
            sum.quadrature += fine->typical_error * sum.magnitude;
            const double error =
                sum.quadrature + (ROUNDING + ROUGHNESS_MARGIN * plan->roughness) * sum.magnitude;
            out->sigma[s][DYH_UL] += pair->even * sum.value;
            out->sigma[s][DYH_H4] += pair->odd * sum.value;
            out->error[s][DYH_UL] += pair->even * error;
            out->error[s][DYH_H4] += fabs(pair->odd) * error;
            out->leading[s] += pair->even * sum.leading;
            quadrature[s] += fabs(pair->odd) * sum.quadrature;
            magnitude[s] += pair->even * sum.magnitude;
        }
    }
    double worst = 0;
    for (int s = 0; s < DYH_MAX_STRUCTURES; s++) {
        const double scale = fmax(fabs(out->leading[s]), LEAST_SCALE * magnitude[s]);
        if (quadrature[s] > worst * scale) {
            worst = quadrature[s] / scale;
        }
    }
    return worst;
}
