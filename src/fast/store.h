/* The kernel moments that the patches need, computed once and kept for later variations. */
#ifndef DYH_FAST_STORE_H
#define DYH_FAST_STORE_H

#include "base/arena.h"
#include "base/context.h"
#include "fast/mesh.h"
#include "fast/passes.h"

/* The moments at every node of a range of v; for the top terms, also at every node of a. */
typedef struct {
    size_t sheet;
    dyh_rectangle area;
    int grade;
    double mtop;
    size_t layers; /* the nodes of a that have moments of their own: all, or 1 */
    size_t size[DYH_PASSES];
    double *data[DYH_PASSES]; /* [row][layer][node of v, or check][size] */
    bool *vanishes;           /* for each row */
    bool unsafe;              /* some kernel values may have lost too much to rounding */
} dyh_moment_set;

typedef struct {
    dyh_moment_set *sets;
    size_t count;
} dyh_store;

/* Computes what the patches without a table need and the store lacks. `arenas` has one for each
 * thread. */
dyhel_status dyh_store_supply(dyh_store *store, const dyh_context *context, const dyh_plan *plan,
                              const dyh_mesh *mesh, double mtop, dyh_arena *arenas,
                              dyhel_error *error);

/* NULL if it has not been supplied. */
const dyh_moment_set *dyh_store_find(const dyh_store *store, const dyh_plan *plan,
                                     const dyh_patch *patch, double mtop);

void dyh_store_clear(dyh_store *store);

#endif
