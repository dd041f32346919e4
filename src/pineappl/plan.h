/* What all bins of a grid share at one resolution: its nodes, and the kernels' moments.
 *
 *     measure -> weights at nodes in ln M and y --+
 *                                                 +-> moments by channel -> nodes in x -> subgrid
 *     plan -> stacks of moments at nodes in qT/m -+
 *
 * M is the hard scale of tables/coordinates.h. docs/pineappl.md describes the method.
 */
#ifndef DYH_PINEAPPL_PLAN_H
#define DYH_PINEAPPL_PLAN_H

#include "base/partition.h"
#include "leptons/lagrange.h"
#include "pineappl/measure.h"
#include "pineappl/nodes.h"
#include "pineappl/stack.h"
#include "tables/moments/term.h"
#include "total/born_weights.h"

enum { DYH_PINEAPPL_RESOLUTIONS = 4, DYH_MAX_RATIO_GROUPS = 20, DYH_TOP_SAMPLES = 3 };

/* What a grid is of, at any resolution. The pointers are borrowed. */
typedef struct {
    const dyh_process *process;
    const dyh_measure *measure;
    const dyh_channels *channels;
    dyh_pineappl_orders orders;
    dyh_born_couplings born;
    double scale_factor; /* of both muR and muF */
} dyh_pineappl_subject;

/* Nodes in qT/m that share a basis. With M = m, a basis has to start near the x of mT. */
typedef struct {
    dyh_basis basis;
    dyh_stack vjet;
    dyh_stack *top; /* for each panel in ln M; NULL without the top terms */
} dyh_ratio_group;

typedef struct {
    const dyh_pineappl_subject *subject;
    dyh_process recoil;
    double spacing;
    int shells;
    dyh_hard_scale hard;
    dyh_partition log_hard;
    dyh_lagrange hard_basis, top_basis;
    dyh_even_nodes x, scales;
    dyh_basis_projection projection;
    dyh_gauss_rules gauss;
    dyh_parities parities;
    dyh_stack born, singlet; /* they belong to the first group, and may be empty */
    dyh_ratio_group groups[DYH_MAX_RATIO_GROUPS];
    size_t group_count;
} dyh_pineappl_plan;

/* The classes and parities that the grid has, for dyh_channels_new. */
void dyh_pineappl_classes(const dyh_process *process, const dyh_measure *measure,
                          bool used[DYH_CLASSES][DYH_PARITIES]);

/* `resolution` counts from 0. The subject is borrowed. */
dyhel_status dyh_pineappl_plan_new(dyh_isa isa, const dyh_pineappl_subject *subject, int resolution,
                                   dyh_pineappl_plan **plan, dyhel_error *error);
void dyh_pineappl_plan_free(dyh_pineappl_plan *plan);

/* The scale of the densities and of alpha_s at a hard scale. */
double dyh_pineappl_scale(const dyh_pineappl_plan *plan, double hard);

/* Computes what is missing of the moments of the nodes from `first` up to `end`, in one group and
 * one panel in ln M. There is an arena for each thread. */
dyhel_status dyh_pineappl_plan_provide(dyh_pineappl_plan *plan, const dyh_context *context,
                                       size_t group, size_t panel, size_t first, size_t end,
                                       dyh_arena *arenas, dyhel_error *error);

#endif
