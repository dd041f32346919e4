#include "direct/pairs.h"

#include <stdlib.h>

static void count_structures(const dyh_process *process, dyh_class class, dyh_pair_term *of_pair)
{
    for (int odd = 0; odd < 2; odd++) {
        for (int s = 0; s < dyh_structures(process->boson); s++) {
            dyh_flavour_matrix matrix;
            dyh_process_weights(process, s, class, odd, &matrix);
            for (int pair = 0; pair < DYH_PAIRS; pair++) {
                of_pair[pair].count[odd][s] =
                    (signed char)matrix.weight[pair / DYHEL_PARTONS][pair % DYHEL_PARTONS];
            }
        }
    }
}

static bool has_weight(const dyh_pair_term *term)
{
    bool any = false;
    for (int s = 0; s < DYH_MAX_STRUCTURES; s++) {
        any = any || term->count[0][s] != 0 || term->count[1][s] != 0;
    }
    return any;
}

void dyh_pair_terms_init(dyh_pair_terms *terms, const dyh_process *process)
{
    int count = 0;
    for (int c = 0; c < DYH_CLASSES; c++) {
        terms->first[c] = count;
        dyh_pair_term of_pair[DYH_PAIRS] = {{0}};
        if (c < DYH_BORN_CLASSES || process->order != DYH_ORDER_LO) {
            count_structures(process, c, of_pair);
        }
        for (int pair = 0; pair < DYH_PAIRS; pair++) {
            of_pair[pair].class = (short)c;
            of_pair[pair].pair = (short)pair;
            if (has_weight(&of_pair[pair])) {
                terms->term[count++] = of_pair[pair];
            }
        }
    }
    terms->first[DYH_CLASSES] = count;
}

dyh_row *dyh_pair_terms_weights(const dyh_pair_terms *terms, const dyh_couplings *couplings,
                                const double product[DYH_PRODUCTS])
{
    double of_structure[DYH_MAX_STRUCTURES][DYHEL_HELICITIES];
    dyh_structure_weights(couplings, product, of_structure);
    const int count = terms->first[DYH_CLASSES];
    dyh_row *weight = aligned_alloc(sizeof(dyh_row), (size_t)(count + 1) * sizeof(dyh_row));
    for (int t = 0; weight != NULL && t < count; t++) {
        for (int i = 0; i < DYH_COLUMNS; i++) {
            weight[t][i] = 0;
            for (int s = 0; i < DYHEL_HELICITIES && s < DYH_MAX_STRUCTURES; s++) {
                weight[t][i] += terms->term[t].count[dyh_odd_in_quarks(i)][s] * of_structure[s][i];
            }
        }
        weight[t][DYH_LEADING_COLUMN] = weight[t][DYH_UL];
    }
    return weight;
}
