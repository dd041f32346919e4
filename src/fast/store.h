/* The kernel moments that the patches need, computed once and kept for later variations. */
#ifndef DYH_FAST_STORE_H
#define DYH_FAST_STORE_H

#include "base/arena.h"
#include "base/context.h"
#include "fast/mesh.h"

/* Each quadrature is done twice: in earnest, and as a check with fewer nodes. A check needs only
 * the first shells, which carry nearly all of the sum, and only a few nodes of v, each of which
 * stands for its neighbours. */
typedef enum { DYH_PASS_MAIN, DYH_PASS_CHECK, DYH_PASSES } dyh_pass;

enum { DYH_CHECK_NODES = 4 };

/* The node of v that check k is made at, and how far apart those are. */
size_t dyh_check_node(const dyh_sheet *sheet, size_t k);
size_t dyh_check_spacing(const dyh_sheet *sheet);

/* The shells that the check of a patch with this many uses. */
int dyh_check_shells(int shells);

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
