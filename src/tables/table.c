#include "tables/table.h"

#include <stdlib.h>

/* Lays a table out from `start`, which may be NULL, and returns its size. */
static size_t lay_out(const dyh_layout *layout, const dyh_element *element,
                      const dyh_flavour_sums *flavours, double *start, dyh_table *table)
{
    const size_t plane =
        element->hard_nodes * layout->families[element->family].terms[0]->ratio_nodes;
    const size_t along_y = element->rapidity_nodes > 1 ? element->rapidity_nodes : 0;
    size_t size = 0;
    *table = (dyh_table){.plane = plane};
    for (int figure = 0; figure < DYH_FIGURES; figure++) {
        if (start != NULL) {
            table->mean[figure] = start + size;
            table->pointwise[figure] =
                start + size + (along_y > 0 ? flavours->output_count * plane : 0);
        }
        size += flavours->output_count * plane * (1 + along_y);
    }
    for (int portion = 0; portion < DYH_PORTIONS; portion++) {
        if (layout->has_portion[portion]) {
            table->by_source[portion] = start != NULL ? start + size : NULL;
            size += DYH_ERROR_SOURCES * flavours->structure_count * plane;
        }
    }
    return size;
}

size_t dyh_element_size(const dyh_layout *layout, const dyh_element *element,
                        const dyh_flavour_sums *flavours)
{
    dyh_table table;
    return element->segment_count * lay_out(layout, element, flavours, NULL, &table);
}

dyh_table dyh_table_of(const dyh_plan *plan, const dyh_tables *tables, size_t element,
                       size_t segment)
{
    const dyh_element *own = &plan->mesh.elements[element];
    const dyh_flavour_sums *flavours = tables->flavours[own->family];
    dyh_table table;
    const size_t size = lay_out(plan->layout, own, flavours, NULL, &table);
    (void)lay_out(plan->layout, own, flavours, tables->of_element[element] + segment * size,
                  &table);
    return table;
}

void dyh_tables_drop(dyh_tables *tables, size_t element)
{
    free(tables->of_element[element]);
    tables->of_element[element] = NULL;
}
