#include "tables/mesh.h"

#include <stdlib.h>

#include "tables/segment_moments.h"

/* Few numbers of nodes in ln M, since elements that agree in them share their weights. */
static const size_t HARD_NODES[] = {DYH_FEWEST_NODES, DYH_NODES_AT_KINK, 9, DYH_MAX_HARD_NODES};
enum { HARD_CHOICES = sizeof HARD_NODES / sizeof HARD_NODES[0] };

int dyh_first_shells(double precision)
{
    return (int)fmin(fmax(round(-log10(precision) + 0.3), DYH_FEWEST_SHELLS), 9);
}

size_t dyh_hard_nodes_for(double wanted)
{
    size_t k = 0;
    while (k + 1 < HARD_CHOICES && (double)HARD_NODES[k] < wanted) {
        k++;
    }
    return HARD_NODES[k];
}

dyh_range dyh_hard_range(const dyh_layout *layout, const dyh_family *family, dyh_range ratio)
{
    const dyh_range r = {dyh_unstretch(ratio.low), dyh_unstretch(ratio.high)};
    const dyh_range m =
        dyh_range_common(layout->m, (dyh_range){layout->qt.low / r.high, layout->qt.high / r.low});
    const dyh_range qt = dyh_range_common(layout->qt, (dyh_range){r.low * m.low, r.high * m.high});
    const double share = family->hard == DYH_HARD_IS_MT ? 1 : 0;
    return (dyh_range){log(hypot(m.low, share * qt.low)),
                       log(fmin(hypot(m.high, share * qt.high), layout->request.process.sqrt_s))};
}

/* Whether the segment may overlap the bins, within the cuts and the kinematic limit. */
static bool is_needed(const dyh_layout *layout, const dyh_element *element, dyh_range ratio)
{
    const dyh_family *family = &layout->families[element->family];
    const dyh_range y = dyh_layout_rapidities(layout, element->interval, element->log_hard.low);
    const dyh_term term = family->terms[dyh_family_has(family, 1, ratio) ? 1 : 0]->part_of;
    dyh_range m;
    dyh_range qt;
    dyh_layout_reach(layout, family->hard, element->log_hard, ratio, &m, &qt);
    const double sqrt_s = layout->request.process.sqrt_s;
    const double abs_y = fmax(y.low, -y.high);
    return dyh_ranges_overlap(ratio, family->ratio) && !dyh_range_is_empty(m) &&
           !dyh_range_is_empty(qt) && dyh_within_reach(term, sqrt_s, m.low, qt.low, abs_y) &&
           element->log_hard.low + element->least_xi + abs_y < log(sqrt_s);
}

void dyh_mesh_push(dyh_mesh *mesh, const dyh_element *element)
{
    if (mesh->count == mesh->capacity) {
        const size_t capacity = 2 * mesh->capacity + 16;
        dyh_element *elements = realloc(mesh->elements, capacity * sizeof *elements);
        if (elements == NULL) {
            mesh->failed = true;
            return;
        }
        mesh->elements = elements;
        mesh->capacity = capacity;
    }
    mesh->elements[mesh->count++] = *element;
}

void dyh_mesh_append(const dyh_layout *layout, dyh_mesh *mesh, dyh_element element)
{
    size_t kept = 0;
    for (size_t k = 0; k < element.segment_count; k++) {
        if (is_needed(layout, &element, element.segments[k].ratio)) {
            element.segments[kept++] = element.segments[k];
        }
    }
    element.segment_count = kept;
    element.ancestor = DYH_NEW_ELEMENT;
    if (kept == 0) {
        return;
    }
    dyh_choose_basis(layout, &element);
    dyh_mesh_push(mesh, &element);
}

dyh_mesh dyh_mesh_cut(const dyh_layout *layout, const dyh_mesh *mesh, const double *breaks,
                      size_t break_count)
{
    dyh_mesh cut = {0};
    for (size_t k = 0; k < mesh->count; k++) {
        dyh_element element = mesh->elements[k];
        const dyh_range whole = element.log_hard;
        for (size_t b = 0; b < break_count; b++) {
            if (breaks[b] > element.log_hard.low && breaks[b] < whole.high) {
                element.log_hard.high = breaks[b];
                dyh_mesh_append(layout, &cut, element);
                element.log_hard = (dyh_range){breaks[b], whole.high};
            }
        }
        element.ancestor = k;
        if (element.log_hard.low == whole.low) {
            dyh_mesh_push(&cut, &element);
        } else {
            dyh_mesh_append(layout, &cut, element);
        }
    }
    return cut;
}

void dyh_mesh_clear(dyh_mesh *mesh)
{
    free(mesh->elements);
    *mesh = (dyh_mesh){0};
}

int dyh_element_shells(const dyh_element *element)
{
    int shells = 0;
    for (size_t k = 0; k < element->segment_count; k++) {
        shells = element->segments[k].shells > shells ? element->segments[k].shells : shells;
    }
    return shells;
}
