/* What a run's nodes must cover and resolve, for all its variations. */
#ifndef DYH_LEPTONS_REGION_H
#define DYH_LEPTONS_REGION_H

#include "leptons/source.h"
#include "process/process.h"

enum { DYH_MAX_POLES = 64, DYH_MAX_KINKS = 12 };

typedef struct {
    const dyh_process *process;
    const dyh_binning *binning;
    double precision;
    bool equal_beams; /* every variation has the same densities in both */
    bool mirrored;    /* and the particles are the same too */
    dyh_resonance poles[DYH_MAX_POLES];
    double kinks[DYH_MAX_KINKS]; /* of the turn-off, in qT/m; the first is the largest */
    size_t pole_count, kink_count;
} dyh_region;

/* The pointers are borrowed. */
dyh_region dyh_region_of(const dyh_process *process, const dyh_binning *binning, double precision,
                         bool equal_beams);

/* Adds the variation's pole and kinks, as far as there is room. The errors tell of a pole that had
 * none. With `movable`, the mass may later change by half the width. */
void dyh_region_expect(dyh_region *region, const dyh_variation *variation, bool movable);

/* Whether its pole is near one that was expected, and its resummation ends no later. */
bool dyh_region_covers(const dyh_region *region, const dyh_variation *variation);

/* The qT/m up to which the remainder and the resummed term are needed. */
double dyh_region_asymptotic_end(const dyh_region *region);

/* Where the resummation ends; 0 for a term that is not matched. */
double dyh_region_last_kink(const dyh_region *region);

/* The bins, less what the cuts on qT and the beams' energy rule out. */
dyh_boson_box dyh_region_box(const dyh_region *region);
bool dyh_box_is_empty(const dyh_boson_box *box);

/* The precision over that for which the first layout of the nodes is made. */
double dyh_region_looseness(const dyh_region *region);

/* What the widths of the first panels are multiplied by at this precision. */
double dyh_region_spacing(const dyh_region *region);

/* Whether the term is the Born term, which has no qT. */
bool dyh_is_born_term(const dyh_process *process);

#endif
