/* Weights for fewer nodes in qT/m. A panel is narrow because its acceptance changes quickly, and
 * not its cross section. For a difference, that is then a polynomial through a few nodes, to which
 * the weights of all eight are carried. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "leptons/state.h"

enum { NODES = DYH_LAGRANGE_NODES };

/* Up to this width in ln(qT/m) a panel gets the fewest nodes, and up to twice that one more. */
static const double NARROW = 0.35;
enum { FEWEST_NODES = 4 };

/* With more weights than this, there is no room for a second set. */
enum { MOST_MEGABYTES = 300 };

static size_t index_of(const dyh_weights_layout *layout, dyh_block_place place)
{
    return ((size_t)place.mass_panel * layout->acceptance->mass_side.bins + place.bin) *
               layout->columns +
           place.column;
}

/* Numbers the places that any node has, from 1, and returns how many they are. */
static size_t number_places(const dyh_weights_layout *layout, const dyh_weighted_panel *panel,
                            size_t places, size_t *numbers)
{
    for (const dyh_weights *own = panel->weights; own < panel->weights + NODES; own++) {
        for (size_t block = 0; block < own->blocks; block++) {
            numbers[index_of(layout, own->places[block])] = 1;
        }
    }
    size_t count = 0;
    for (size_t k = 0; k < places; k++) {
        numbers[k] = numbers[k] > 0 ? ++count : 0;
    }
    return count;
}

static void carry_to_node(const dyh_fiducial *fiducial, dyh_weighted_panel *panel, int node,
                          const size_t *numbers)
{
    const dyh_weights_layout *layout = &fiducial->layout;
    const size_t rows = (size_t)fiducial->acceptance.helicities * NODES;
    dyh_weights *out = &panel->condensed[node];
    memset(out->values, 0, out->blocks * rows * NODES * sizeof(double));
    for (int k = 0; k < NODES; k++) {
        const dyh_weights *own = &panel->weights[k];
        double values[NODES];
        dyh_lagrange_values(&panel->condensed_basis, fiducial->ratio_basis.node[k], values);
        const double factor =
            values[node] * fiducial->ratio_basis.weight[k] / panel->condensed_basis.weight[node];
        for (size_t block = 0; block < own->blocks; block++) {
            const size_t to = numbers[index_of(layout, own->places[block])] - 1;
            out->places[to] = own->places[block];
            layout->ops->add_outer(1, &factor, rows, own->values + block * rows * NODES,
                                   out->values + to * rows * NODES);
        }
    }
}

static dyhel_status condense(const dyh_fiducial *fiducial, dyh_weighted_panel *panel, int nodes,
                             dyhel_error *error)
{
    const dyh_weights_layout *layout = &fiducial->layout;
    const size_t places =
        index_of(layout, (dyh_block_place){(uint32_t)fiducial->grid.mass.bins, 0, 0});
    size_t *numbers = calloc(places, sizeof *numbers);
    if (numbers == NULL) {
        return DYH_NO_MEMORY(error);
    }
    const size_t blocks = number_places(layout, panel, places, numbers);
    dyh_lagrange_init(&panel->condensed_basis, nodes);
    dyhel_status status = DYHEL_OK;
    for (int node = 0; status == DYHEL_OK && node < nodes; node++) {
        status = dyh_weights_allocate(layout, blocks, &panel->condensed[node], error);
        if (status == DYHEL_OK) {
            carry_to_node(fiducial, panel, node, numbers);
        }
    }
    free(numbers);
    return status;
}

dyhel_status dyh_condense_panels(dyh_fiducial *fiducial, dyhel_error *error)
{
    size_t blocks = 0;
    for (size_t k = 0; k < fiducial->panel_count; k++) {
        blocks += fiducial->panels[k].blocks;
    }
    if (dyh_weights_bytes(&fiducial->layout, blocks) > (size_t)MOST_MEGABYTES << 20U) {
        return DYHEL_OK;
    }
    for (size_t k = 0; k < fiducial->panel_count; k++) {
        dyh_weighted_panel *panel = &fiducial->panels[k];
        const bool suits = panel->kept && dyh_is_plain_quadrature(fiducial, panel);
        const double width = suits ? log(panel->ratios.high / panel->ratios.low) : INFINITY;
        if (width <= 2 * NARROW) {
            DYH_TRY(condense(fiducial, panel, FEWEST_NODES + (width > NARROW), error));
        }
    }
    return DYHEL_OK;
}
