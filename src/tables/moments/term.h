/* A term of the cross section, as the tables see it. To add one, write a file like term_top_pair.c
 * and name it in the list in term.c. */
#ifndef DYH_TABLES_MOMENTS_TERM_H
#define DYH_TABLES_MOMENTS_TERM_H

#include "base/arena.h"
#include "process/process.h"
#include "tables/coordinates.h"
#include "tables/dense.h"
#include "tables/moments/kernel.h"
#include "tables/moments/line_rule.h"

/* The moments at one node: each kernel integrated against products of the two beams' basis
 * functions, normalised to d(sigma)/(d ln m d ln qT)/m^2 without couplings and propagators. */
typedef struct {
    dyh_isa isa;
    dyh_hard_scale hard;
    double qt_over_m;
    double mtop_over_mt;
    dyh_line_design design; /* for rules in u, where xi = ln(mT/M) + ln(1 + u) */
    size_t functions;       /* the most that any kernel has */
    const int *shells;      /* wanted of each kernel, or 0 */
    /* Where dyh_moments_store puts them: entry k of a kernel goes to its place + k stride. */
    void *const *places;
    size_t stride;
    const bool *single; /* whether that kernel's are floats */
} dyh_moment_request;

/* A beam's densities may enter a term through a few convolutions alone: this many for a quark, and
 * as many others for the gluon. */
enum { DYH_CONVOLUTION_PLACES = DYH_TILE_SIDE, DYH_OF_QUARK = 0, DYH_OF_GLUON = 1 };
typedef double dyh_convolution_moments[2][DYH_CONVOLUTION_PLACES][DYH_MAX_FUNCTIONS];

typedef struct dyh_table_term {
    dyh_term part_of;                               /* V+jet, or the asymptotic term */
    double size;                                    /* the most that it typically is of V+jet */
    bool depends_on_mtop;                           /* and so on M as well as qT/m */
    size_t ratio_nodes;                             /* in each range of qT/m: 8 or 16 */
    bool (*is_present)(const dyh_process *process); /* NULL if it always is */
    bool (*has_kernel)(dyh_kernel kernel);
    /* Sets `unsafe` if kernels may have lost too much to rounding. False if memory runs out. */
    bool (*find_moments)(const dyh_moment_request *request, dyh_arena *arena, bool *unsafe);
    /* NULL, or the moments of those convolutions, which then take the place of the basis functions:
     * first their sums up to the last two shells, and then what each of those adds. */
    bool (*find_convolutions)(const dyh_moment_request *request, dyh_arena *arena,
                              dyh_convolution_moments moments);
    const struct dyh_table_term *alone; /* NULL, or a cheaper form for a family of its own */
} dyh_table_term;

extern const dyh_table_term dyh_vjet_term, dyh_top_triangle_term, dyh_top_pair_term,
    dyh_asymptotic_term;

enum { DYH_TABLE_TERMS = 4 };
extern const dyh_table_term *const dyh_table_terms[DYH_TABLE_TERMS];

/* What the term is multiplied by in V+jet, the asymptotic term or the remainder. */
double dyh_term_factor(const dyh_table_term *term, dyh_term whole);

/* A small kernel of a large term stops this many shells before the others. */
int dyh_term_shells_saved(const dyh_table_term *term, size_t kernel);

/* `factor` times the sum over d < depth of weight[d] left(d, j) right(d, k). */
typedef struct {
    double factor;
    size_t depth;
    const double *weight;
    dyh_dense_rows left, right; /* the functions of beams 1 and 2 */
} dyh_outer_products;

enum { DYH_MAX_OUTER_PARTS = 2 };

/* Stores the sum of the parts as the moments of a kernel. */
void dyh_moments_store(const dyh_moment_request *request, size_t kernel,
                       const dyh_outer_products *parts, size_t count);

#endif
