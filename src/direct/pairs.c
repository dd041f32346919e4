#include "direct/pairs.h"

#include <string.h>

#include "base/arena.h"

typedef struct {
    int count;
    dyh_pair_term term[DYH_REAL_CLASSES];
} term_list;

static void add_class(const dyh_process *process, dyh_class class, term_list of_pair[DYH_PAIRS])
{
    bool present[DYH_PAIRS] = {false};
    for (int odd = 0; odd < 2; odd++) {
        for (int s = 0; s < dyh_structures(process->boson); s++) {
            dyh_flavour_matrix matrix;
            dyh_process_weights(process, s, class, odd, &matrix);
            for (int pair = 0; pair < DYH_PAIRS; pair++) {
                const double count = matrix.weight[pair / DYHEL_PARTONS][pair % DYHEL_PARTONS];
                of_pair[pair].term[of_pair[pair].count].count[odd][s] = (signed char)count;
                present[pair] = present[pair] || count != 0;
            }
        }
    }
    for (int pair = 0; pair < DYH_PAIRS; pair++) {
        if (present[pair]) {
            of_pair[pair].term[of_pair[pair].count++].class = (unsigned char)class;
        }
    }
}

/* The group with these terms, which is added if there is none yet. */
static int find_group(dyh_pair_table *table, const term_list *list)
{
    const size_t bytes = (size_t)list->count * sizeof *list->term;
    for (int group = 0; group < table->groups; group++) {
        if (table->first[group + 1] - table->first[group] == list->count &&
            memcmp(&table->term[table->first[group]], list->term, bytes) == 0) {
            return group;
        }
    }
    memcpy(&table->term[table->first[table->groups]], list->term, bytes);
    table->first[table->groups + 1] = table->first[table->groups] + list->count;
    return table->groups++;
}

void dyh_pair_table_init(dyh_pair_table *table, const dyh_process *process, dyh_class first,
                         dyh_class end, int columns)
{
    term_list of_pair[DYH_PAIRS] = {{0}};
    for (dyh_class c = first; c < end; c++) {
        add_class(process, c, of_pair);
    }
    table->columns = columns;
    table->groups = table->first[0] = 0;
    for (int pair = 0; pair < DYH_PAIRS; pair++) {
        table->group_of[pair] = (unsigned char)find_group(table, &of_pair[pair]);
    }
}

double *dyh_pair_table_weights(const dyh_pair_table *table,
                               double of_structure[DYH_MAX_STRUCTURES][DYHEL_HELICITIES])
{
    const int terms = table->first[table->groups];
    const int length = dyh_pair_row_length(table);
    double *weight = dyh_vector_alloc((size_t)terms + 1, (size_t)length * sizeof *weight);
    for (int t = 0; weight != NULL && t < terms; t++) {
        for (int column = 0; column < length; column++) {
            const int i = column == DYH_LEADING ? DYH_UL : column;
            double sum = 0;
            for (int s = 0; column < table->columns && s < DYH_MAX_STRUCTURES; s++) {
                sum += table->term[t].count[dyh_odd_in_quarks(i)][s] * of_structure[s][i];
            }
            weight[t * length + column] = sum;
        }
    }
    return weight;
}
