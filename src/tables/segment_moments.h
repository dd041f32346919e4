/* Which basis an element has, and which moments its segments need. */
#ifndef DYH_TABLES_SEGMENT_MOMENTS_H
#define DYH_TABLES_SEGMENT_MOMENTS_H

#include "tables/mesh.h"
#include "tables/moments/moments.h"

/* The finest aim that a quadrature can have in doubles. */
#define DYH_FINEST_MOMENTS 1e-13

/* Also trims the segments whose moments are not prebuilt to what the bins need. */
void dyh_choose_basis(const dyh_layout *layout, dyh_element *element);

/* The range of xi over which the density of the beam with the larger x does not vanish. */
double dyh_narrower_support(const dyh_layout *layout, const dyh_element *element);

/* The moments that a segment needs of one of its family's terms. */
dyh_moment_key dyh_segment_key(const dyh_layout *layout, const dyh_element *element, size_t segment,
                               size_t term, double mtop);

#endif
