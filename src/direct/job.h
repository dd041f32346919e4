/* What all sections of a point or a bin share: the process, its flavour sums, and the rules. */
#ifndef DYH_DIRECT_JOB_H
#define DYH_DIRECT_JOB_H

#include "direct/pairs.h"
#include "direct/rules.h"

/* The parts of the V+jet term. Each is an integral of its own. */
typedef enum {
    DYH_PART_ENDPOINT, /* Born, one loop and delta(s2) */
    DYH_PART_TRIANGLE,
    DYH_PART_REAL,
    DYH_PART_TOP_PAIR,
    DYH_PARTS
} dyh_part;

typedef struct {
    dyh_process process;
    const dyh_variation *variation;
    bool wanted[DYH_PARTS];
    dyh_couplings couplings;
    dyh_pair_table table[DYH_PARTS];
    dyh_rules rules;
} dyh_job;

/* With every part that the process has. NULL if memory runs out; else free it. */
dyh_job *dyh_job_new(const dyh_process *process, const dyh_variation *variation, bool for_bins);

/* Reduces the job to its leading order. */
void dyh_job_keep_leading_order(dyh_job *job);

#endif
