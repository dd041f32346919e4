/* The projection of densities for a term that needs only a few convolutions of them. */
#ifndef DYH_TABLES_MOMENTS_CONVOLVED_H
#define DYH_TABLES_MOMENTS_CONVOLVED_H

#include "tables/moments/term.h"

/* Turns a projection on the basis into one on the term's convolutions. Returns false if memory runs
 * out, and leaves the projection to be cleared. */
bool dyh_convolve_projection(const dyh_table_term *term, const dyh_basis *basis,
                             const dyh_gauss_rules *gauss, dyh_isa isa, dyh_arena *arena,
                             dyh_basis_projection *projection);

#endif
