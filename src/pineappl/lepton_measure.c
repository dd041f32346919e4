/* Bins with cuts on the leptons: the weights of a run, kept bin by bin. */
#include <stdlib.h>
#include <string.h>

#include "base/arena.h"
#include "base/error.h"
#include "base/sort.h"
#include "leptons/export.h"
#include "pineappl/measure.h"

enum { MOST_MEGABYTES = 1500 };

/* One node in qT/m. Its weights are at [bin][m], and NULL where they vanish. */
typedef struct {
    dyh_measured_ratio node;
    const double **weights;
} stored_node;

typedef struct {
    dyh_measure *measure;
    dyh_arena arena;
    size_t bytes;
    stored_node *nodes;
    size_t masses, rapidities;
    double *m, *y;
} leptons;

static size_t list_rapidities(const dyh_measure *measure, size_t bin, double spacing, double *y)
{
    (void)bin;
    (void)spacing;
    const leptons *own = measure->data;
    memcpy(y, own->y, own->rapidities * sizeof *y);
    return own->rapidities;
}

static void list_masses(const dyh_measure *measure, size_t bin, double spacing,
                        dyh_mass_receiver receiver)
{
    (void)spacing;
    const leptons *own = measure->data;
    for (size_t node = 0; node < measure->node_count; node++) {
        for (size_t k = 0; k < own->masses; k++) {
            const dyh_weighted_mass mass = {node, own->m[k], measure->nodes[node].ratio,
                                            own->nodes[node].weights[bin * own->masses + k]};
            if (mass.weights != NULL) {
                receiver.take(receiver.data, &mass);
            }
        }
    }
}

/* Keeps our products and helicities of one bin and mass, unless they vanish. The weights that
 * arrive are for d(sigma_i)/(dm dqT dy), which is our cross section over qT/m. */
static const double *keep(leptons *own, const dyh_node_weights *node, const double *given)
{
    const dyh_measure *measure = own->measure;
    const size_t length = own->rapidities * measure->products * measure->helicities;
    double *kept = NULL;
    for (size_t k = 0; k < length; k++) {
        const size_t helicity = (size_t)measure->helicity[k % measure->helicities];
        const size_t product = k / measure->helicities % measure->products;
        const size_t y = k / measure->helicities / measure->products;
        const double weight =
            helicity < node->helicities
                ? given[(y * DYH_PRODUCTS + product) * node->helicities + helicity]
                : 0;
        if (weight != 0 && kept == NULL && !own->arena.failed) {
            kept = dyh_arena_zeros(&own->arena, length, sizeof *kept);
            own->bytes += length * sizeof *kept;
        }
        if (kept != NULL) {
            kept[k] = node->ratio > 0 ? weight / node->ratio : weight;
        }
    }
    return kept;
}

static dyhel_status take_points(leptons *own, const dyh_node_weights *node, dyhel_error *error)
{
    if (node->rapidities > DYH_MAX_MEASURED_RAPIDITIES) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT, "precision: this is too fine for a grid");
    }
    own->masses = node->masses;
    own->rapidities = node->rapidities;
    own->m = dyh_arena_take(&own->arena, own->masses, sizeof *own->m);
    own->y = dyh_arena_take(&own->arena, own->rapidities, sizeof *own->y);
    if (own->arena.failed) {
        return DYH_NO_MEMORY(error);
    }
    memcpy(own->m, node->m, own->masses * sizeof *own->m);
    memcpy(own->y, node->y, own->rapidities * sizeof *own->y);
    return DYHEL_OK;
}

static dyhel_status take_node(void *data, const dyh_node_weights *node, dyhel_error *error)
{
    leptons *own = data;
    const size_t count = own->measure->node_count;
    if (count == 0) {
        DYH_TRY(take_points(own, node, error));
    }
    stored_node *nodes = realloc(own->nodes, (count + 1) * sizeof *nodes);
    own->nodes = nodes != NULL ? nodes : own->nodes;
    const double **weights = dyh_arena_take(&own->arena, node->bins * own->masses, sizeof *weights);
    for (size_t k = 0; weights != NULL && k < node->bins * own->masses; k++) {
        weights[k] =
            keep(own, node, node->weights + k * own->rapidities * DYH_PRODUCTS * node->helicities);
    }
    if (nodes == NULL || own->arena.failed) {
        return DYH_NO_MEMORY(error);
    }
    nodes[own->measure->node_count++] =
        (stored_node){{node->ratio, node->origin_top, node->origin_weight}, weights};
    if (own->bytes > (size_t)MOST_MEGABYTES << 20U) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT,
                        "bins: a grid of these %zu bins would need over %d MB; split them between "
                        "several grids",
                        node->bins, MOST_MEGABYTES);
    }
    return DYHEL_OK;
}

static int by_ratio(const void *left, const void *right)
{
    const double difference =
        ((const stored_node *)left)->node.ratio - ((const stored_node *)right)->node.ratio;
    return dyh_compare_keys(&difference, 1);
}

static void free_leptons(void *data)
{
    leptons *own = data;
    dyh_arena_clear(&own->arena);
    free(own->nodes);
    free(own);
}

dyhel_status dyh_lepton_measure(dyh_measure *measure, const dyh_region *region,
                                dyh_fiducial *fiducial, int helicity, dyhel_error *error)
{
    leptons *own = calloc(1, sizeof *own);
    if (own == NULL) {
        return DYH_NO_MEMORY(error);
    }
    *measure =
        (dyh_measure){.box = dyh_fiducial_box(fiducial),
                      .products = dyh_products_of(region->process->boson),
                      .helicities = helicity >= 0 ? 1 : (size_t)dyh_fiducial_helicities(fiducial),
                      .rapidities = list_rapidities,
                      .masses = list_masses,
                      .data = own,
                      .free_data = free_leptons};
    own->measure = measure;
    for (size_t k = 0; k < measure->helicities; k++) {
        measure->helicity[k] = helicity >= 0 ? helicity : (int)k;
    }
    DYH_TRY(dyh_fiducial_export(fiducial, &region->poles[0], take_node, own, error));
    measure->nodes = calloc(measure->node_count + 1, sizeof *measure->nodes);
    if (measure->nodes == NULL) {
        return DYH_NO_MEMORY(error);
    }
    if (measure->node_count > 0) {
        qsort(own->nodes, measure->node_count, sizeof *own->nodes, by_ratio);
    }
    for (size_t k = 0; k < measure->node_count; k++) {
        measure->nodes[k] = own->nodes[k].node;
    }
    return DYHEL_OK;
}
