/* The mesh: where the tables are, and how finely each is made.
 *
 * An element is a range of ln M and an interval of y, for one family of terms. It has one set of
 * luminosities. Its segments are ranges of qT/m, each with its own moments and table. */
#ifndef DYH_TABLES_MESH_H
#define DYH_TABLES_MESH_H

#include <stdint.h>

#include "tables/layout.h"

/* An estimate of an interpolation's error takes five nodes. At a kink, halving gains more than
 * further nodes do. */
enum { DYH_FEWEST_NODES = 5, DYH_NODES_AT_KINK = 7 };
enum { DYH_MAX_SEGMENTS = 16, DYH_MAX_HARD_NODES = 12 };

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
    bool in_floats;  /* its luminosities may be; their rounding then shows as noise along ln M */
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

/* The mesh for a first attempt, for every `step`-th interval of y. Check `failed` afterwards. */
dyh_mesh dyh_mesh_first(const dyh_layout *layout, size_t step);

/* A copy in which no element reaches across any of the ascending `breaks` in ln M. */
dyh_mesh dyh_mesh_cut(const dyh_layout *layout, const dyh_mesh *mesh, const double *breaks,
                      size_t break_count);

void dyh_mesh_clear(dyh_mesh *mesh);

/* Appends an element as it is. */
void dyh_mesh_push(dyh_mesh *mesh, const dyh_element *element);

/* Appends what the bins need of a new element, and gives it its basis. */
void dyh_mesh_append(const dyh_layout *layout, dyh_mesh *mesh, dyh_element element);

/* The most shells of any segment. */
int dyh_element_shells(const dyh_element *element);

/* The shells to begin with: about one for each digit. */
int dyh_first_shells(double precision);

/* The fewest nodes in ln M that are at least these many, or the most that there can be. */
size_t dyh_hard_nodes_for(double wanted);

/* The range of ln M that the bins have in a stretched range of qT/m. */
dyh_range dyh_hard_range(const dyh_layout *layout, const dyh_family *family, dyh_range ratio);

#endif
