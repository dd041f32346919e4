/* The moments of kernels that have a recoil, in the variables of kernels/real.h.
 *
 * Only the half u1 >= u2 is integrated; the other is its mirror image. That half is cut into lines
 * of fixed u1, each from s2 = 0 to the diagonal, so that the double integral of a product of basis
 * functions takes one sum along each line and one over the lines. */
#ifndef DYH_TABLES_MOMENTS_HALF_PLANE_H
#define DYH_TABLES_MOMENTS_HALF_PLANE_H

#include "base/constants.h"
#include "kernels/axial.h"
#include "tables/moments/term.h"

/* The kernels are normalised like 8 pi R, and the Born and one-loop terms enter with 2 pi. */
#define DYH_TWO_BODY_FACTOR (16 * DYH_PI * DYH_PI)

dyh_triangle dyh_triangle_as_real(const dyh_triangle *triangle);

typedef struct {
    size_t index;              /* among the lines */
    const dyh_line_rule *rule; /* in s2/u1 */
    const double *u1, *s2;     /* at its nodes */
    double last_s2;            /* on the diagonal */
} dyh_half_plane_line;

/* A term's kernels at one point are an array of `size` numbers. The first `real_size` of them are
 * functions of s2, and the others exist at s2 = 0 alone. */
typedef struct {
    size_t size, real_size;
    size_t (*place)(dyh_kernel kernel);
    double least_s2; /* of the real emission */
    double cusp;     /* an s at which the terms at s2 = 0 have a root, or 0 */
    void *state;
    /* Is told the u1 of all lines, and may be NULL. Returns false if memory runs out. */
    bool (*begin)(void *state, size_t lines, const double *u1, dyh_arena *arena);
    /* Fills real[node][real_size], and the terms at s2 = 0, which start as zeros. */
    void (*evaluate)(void *state, const dyh_half_plane_line *line, void *real, void *endpoint);
} dyh_recoil_kernels;

/* Returns false if memory runs out. */
bool dyh_integrate_half_plane(const dyh_moment_request *request, const dyh_recoil_kernels *kernels,
                              dyh_arena *arena);

#endif
