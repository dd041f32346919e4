/* The moments of one term at the nodes of a range of qT/m. They know nothing of sqrt(S), rapidity,
 * densities or couplings, so one set serves every variation. */
#ifndef DYH_TABLES_MOMENTS_MOMENTS_H
#define DYH_TABLES_MOMENTS_MOMENTS_H

#include "base/context.h"
#include "tables/moments/term.h"

/* All that a set of moments depends on. */
typedef struct {
    const dyh_table_term *term;
    dyh_hard_scale hard;
    dyh_basis basis;
    dyh_range ratio; /* stretched */
    int shells;
    double accuracy; /* the quadrature's aim */
    bool single;     /* floats will do, except for what cancels in the remainder */
    /* For a term that depends on the top mass, which has moments at each node in ln M. Else zeros.
     */
    double mtop;
    dyh_range log_hard;
    size_t hard_nodes;
} dyh_moment_key;

typedef struct {
    dyh_moment_key key;
    bool cancelling; /* in its range of qT/m */
    bool unsafe;     /* some kernel values may have lost too much to rounding */
    /* Of each kernel, at [node in ln M][entry of the tiles][node in qT/m]. NULL if it vanishes. */
    const void *of_kernel[DYH_KERNELS];
    void *memory; /* to be freed, or NULL */
    size_t bytes;
} dyh_moments;

/* One kernel's moments at one node in ln M, at [entry of the tiles][column]. */
typedef struct {
    const void *data;
    size_t columns; /* 8 or 16 */
    bool single;
} dyh_packed_moments;

/* What computing moments takes. */
typedef struct {
    const dyh_gauss_rules *gauss;
    dyh_arena *arenas; /* one for each thread */
} dyh_moment_tools;

bool dyh_moment_keys_equal(const dyh_moment_key *first, const dyh_moment_key *second);

/* With no kernels yet. */
dyh_moments dyh_moments_blank(const dyh_moment_key *key);

/* Computes those of the term's kernels that are `wanted`. */
dyhel_status dyh_moments_compute(const dyh_context *context, dyh_moment_tools tools,
                                 const dyh_moment_key *key, const bool wanted[DYH_KERNELS],
                                 dyh_moments *moments, dyhel_error *error);

/* The shells that a kernel has if the large ones have these. At low qT/m, all helicities are small
 * but the two that are singular. */
int dyh_moments_shells(const dyh_moments *moments, size_t kernel, int shells);

/* The size of one kernel's moments at one node in ln M. */
size_t dyh_moments_bytes(const dyh_moments *moments, size_t kernel);

/* Those moments. */
dyh_packed_moments dyh_moments_of(const dyh_moments *moments, size_t kernel, size_t hard_node);

#endif
