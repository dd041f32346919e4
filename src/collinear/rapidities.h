/* Rules for the integrals over rapidity of a product of two beams' mixtures.
 *
 * A range is cut wherever either beam passes into another cell. On each piece the product is a
 * polynomial, so the rule is as exact as the mixtures are, knots and all. */
#ifndef DYH_COLLINEAR_RAPIDITIES_H
#define DYH_COLLINEAR_RAPIDITIES_H

#include "base/arena.h"
#include "collinear/born_grid.h"
#include "process/process.h"

/* Start from all zeros. */
typedef struct {
    size_t ranges, range_nodes;
    size_t *first; /* of the nodes of [mass * ranges + range], and then their number */
    dyh_rapidity_node *nodes;
    size_t first_damping_row, damping_rows; /* the nodes read no others */
    dyh_arena memory;
} dyh_rapidity_rules;

/* Beyond this ln x the densities count as zero: a cell would have too few distinct numbers. */
#define DYH_LARGEST_LOG_X (-1e-7)

/* The cells must cover the grid. The weights include the Born term's normalisation. */
dyhel_status dyh_rapidity_rules_fill(double sqrt_s, const dyh_x_cells *cells,
                                     const dyh_born_grid *grid, double tolerance,
                                     dyh_rapidity_rules *rules, dyhel_error *error);

/* The cells of one beam that the rules of a mass read. */
dyh_cell_run dyh_rapidity_cells(const dyh_rapidity_rules *rules, size_t mass, int beam);

/* Fills a luminosity for each of the range's entries. */
void dyh_rapidity_integrate(dyh_isa isa, const dyh_rapidity_rules *rules, size_t mass, size_t range,
                            const dyh_cell_mixtures *const beam[2], const dyh_annihilations *pairs,
                            const double *damping, dyh_pair_sums *out);

/* The family that a structure of the Born term belongs to. */
static inline int dyh_family_of(dyh_boson boson, int structure)
{
    return boson == DYH_BOSON_Z ? structure : structure / DYH_CKM_COLUMNS;
}

/* The quark-antiquark pairs that make the boson. Those of a W are weighted with their shares of
 * their family's coupling. */
dyh_annihilations dyh_annihilations_of(const dyh_process *process, const dyh_electroweak *inputs);

/* sigma_UL and sigma_4 of the sums over the two directions. */
void dyh_born_helicities(double forward, double backward, double sigma[DYH_BORN_HELICITIES]);

#endif
