/* The mesh: where the tables are, and how finely each is made.
 *
 * An element is a range of ln M and an interval of y, for one family of terms. It has one set of
 * luminosities. Its segments are ranges of qT/m, each with its own moments and table. */
#ifndef DYH_TABLES_MESH_H
#define DYH_TABLES_MESH_H

#include <stdint.h>

#include "tables/layout.h"
#include "tables/moments/moments.h"

enum { DYH_MAX_SEGMENTS = 16, DYH_MAX_HARD_NODES = 12 };

/* The sources of a table's error. The first three are noise at the nodes, and the others are
 * interpolations. */
typedef enum {
    DYH_FROM_BASIS,
    DYH_FROM_SAMPLING, /* of the densities, in x and in y */
    DYH_FROM_MOMENTS,  /* their quadrature */
    DYH_FROM_HARD,
    DYH_FROM_RATIO,
    DYH_FROM_RAPIDITY, /* where the request is pointwise */
    DYH_ERROR_SOURCES
} dyh_error_source;

typedef struct {
    dyh_range ratio; /* stretched */
    int shells;
    double accuracy; /* of the moments */
    bool single;     /* they may be floats */
} dyh_segment;

typedef struct {
    size_t family, interval;
    dyh_range log_hard;
    double resolution; /* the width in ln M that its nodes resolve; thresholds may cut it shorter */
    size_t hard_nodes, rapidity_nodes;
    double sampling; /* a factor on the number of nodes in y; those in x follow */
    double least_xi; /* ln(mT/M) at the start of the range of qT/m that it was made for */
    bool fitted;     /* its basis is made to measure, rather than the standard one */
    dyh_basis basis;
    size_t segment_count;
    dyh_segment segments[DYH_MAX_SEGMENTS];
    size_t ancestor; /* its index in the mesh that this one came from, if it has not changed */
} dyh_element;

#define DYH_NEW_ELEMENT SIZE_MAX

/* Elements are sorted by their interval. */
typedef struct {
    dyh_element *elements;
    size_t count, capacity;
    bool failed; /* memory ran out */
} dyh_mesh;

/* By what factor each error of each segment should fall; 0 if it may stay. */
typedef struct {
    double factor[DYH_MAX_SEGMENTS][DYH_ERROR_SOURCES];
} dyh_demands;

/* Each of these three makes a new mesh. Check `failed` afterwards. */

/* The mesh for a first attempt, for every `step`-th interval of y. */
dyh_mesh dyh_mesh_first(const dyh_layout *layout, size_t step);

/* No element of the copy reaches across any of the ascending `breaks` in ln M. */
dyh_mesh dyh_mesh_cut(const dyh_layout *layout, const dyh_mesh *mesh, const double *breaks,
                      size_t break_count);

/* There are demands for each element. */
dyh_mesh dyh_mesh_refined(const dyh_layout *layout, const dyh_mesh *mesh,
                          const dyh_demands *demands);

void dyh_mesh_clear(dyh_mesh *mesh);

/* Whether there is room to reduce this error, and whether that would take new moments. */
bool dyh_can_refine(const dyh_layout *layout, const dyh_element *element, size_t segment,
                    dyh_error_source source);
bool dyh_refining_is_dear(const dyh_layout *layout, const dyh_element *element, size_t segment,
                          dyh_error_source source);

/* The moments that a segment needs of one of its family's terms. */
dyh_moment_key dyh_segment_key(const dyh_layout *layout, const dyh_element *element, size_t segment,
                               size_t term, double mtop);

/* The most shells of any segment. */
int dyh_element_shells(const dyh_element *element);

#endif
