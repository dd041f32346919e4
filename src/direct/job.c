#include "direct/job.h"

#include <stdlib.h>

static const struct {
    dyh_class first, end;
    int columns;
} classes[DYH_PARTS] = {
    [DYH_PART_ENDPOINT] = {DYH_QQBAR, DYH_BORN_CLASSES, DYH_USED_COLUMNS},
    [DYH_PART_TRIANGLE] = {DYH_TRIANGLE_QQBAR, DYH_CLASSES, DYH_USED_COLUMNS},
    [DYH_PART_REAL] = {DYH_QQBAR, DYH_REAL_CLASSES, DYH_T_EVEN},
    [DYH_PART_TOP_PAIR] = {DYH_IP, DYH_IP + 1, DYH_T_EVEN},
};

dyh_job *dyh_job_new(const dyh_process *process, const dyh_variation *variation, bool for_bins)
{
    dyh_job *job = malloc(sizeof *job);
    if (job == NULL) {
        return NULL;
    }
    job->process = *process;
    job->variation = variation;
    job->wanted[DYH_PART_ENDPOINT] = true;
    job->wanted[DYH_PART_REAL] = dyh_has_second_order(process);
    job->wanted[DYH_PART_TRIANGLE] = dyh_has_triangles(process);
    job->wanted[DYH_PART_TOP_PAIR] = dyh_has_top_terms(process);
    dyh_couplings_init(&job->couplings, process->boson, &variation->electroweak);
    for (dyh_part part = 0; part < DYH_PARTS; part++) {
        dyh_pair_table_init(&job->table[part], process, classes[part].first,
                            job->wanted[part] ? classes[part].end : classes[part].first,
                            classes[part].columns);
    }
    dyh_rules_init(&job->rules, for_bins ? DYH_MAX_RULE_NODES : DYH_MAX_SIDE_NODES);
    return job;
}

void dyh_job_keep_leading_order(dyh_job *job)
{
    job->process.order = DYH_ORDER_LO;
    for (dyh_part part = 0; part < DYH_PARTS; part++) {
        job->wanted[part] = part == DYH_PART_ENDPOINT;
    }
}
