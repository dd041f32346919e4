/* The flavour sums of a process, arranged so that nothing is computed twice.
 *
 * A *luminosity* is a distinct flavour matrix, up to a factor. It is a short sum of *pairs*, each a
 * *blend* of the partons in beam 1 times a blend of those in beam 2. Classes that multiply the same
 * luminosity in the same structure are added into one *row* of kernel moments, for each part and
 * helicity, and structures that add them in the same proportions share that row. All of this is
 * found from the matrices of the electroweak layer; no boson is known here.
 */
#ifndef DYH_FAST_FLAVOUR_SUMS_H
#define DYH_FAST_FLAVOUR_SUMS_H

#include "pdf/pdf.h"
#include "process/process.h"

/* With M the hard scale, a kernel is g^2 BORN + g^4 (FINITE + LOG ln(M^2/muF^2)) at muR = muF. */
typedef enum {
    DYH_KERNEL_BORN,
    DYH_KERNEL_FINITE,
    DYH_KERNEL_LOG,
    DYH_KERNEL_PARTS
} dyh_kernel_part;

/* The terms that depend on the top mass are not functions of qT/m alone, and are kept apart. */
typedef enum {
    DYH_CONTENT_MASSLESS,
    DYH_CONTENT_TOP,
    DYH_CONTENT_ASYMPTOTIC,
    DYH_CONTENTS
} dyh_content;

enum {
    DYH_MAX_PAIR_TERMS = DYHEL_PARTONS,
    DYH_MAX_LUMINOSITIES = 2 * DYH_MAX_STRUCTURES * DYH_CLASSES,
    DYH_MAX_BLEND_PAIRS = DYH_MAX_LUMINOSITIES * DYH_MAX_PAIR_TERMS,
    DYH_MAX_ROWS = DYH_MAX_LUMINOSITIES * DYH_KERNEL_PARTS * DYHEL_HELICITIES,
    DYH_MAX_OUTPUTS = DYH_MAX_STRUCTURES * (DYH_LEADING + 1)
};

typedef struct {
    double weight[DYH_PDF_ROW];
} dyh_blend;

typedef struct {
    int blend[2];
    int lag; /* the least of the rows that need it */
} dyh_blend_pair;

typedef struct {
    dyh_flavour_matrix matrix;
    int lag; /* likewise */
    size_t terms;
    int pair[DYH_MAX_PAIR_TERMS];
    double factor[DYH_MAX_PAIR_TERMS];
} dyh_luminosity;

/* What a table holds: one helicity, or DYH_LEADING, of one structure. */
typedef struct {
    int structure, helicity;
} dyh_output;

/* The output gains `factor` times the row contracted with the luminosity. */
typedef struct {
    int luminosity, output;
    double factor;
} dyh_use;

typedef struct {
    dyh_kernel_part part;
    int helicity;
    double mixture[DYH_CLASSES];
    int lag; /* a small term stops this many shells before its patch does */
    size_t use_count;
    dyh_use uses[4 * DYH_MAX_STRUCTURES];
} dyh_moment_row;

typedef struct {
    size_t blend_count[2], pair_count, luminosity_count, row_count, output_count;
    dyh_blend blends[2][DYH_MAX_BLEND_PAIRS];
    dyh_blend_pair pairs[DYH_MAX_BLEND_PAIRS];
    dyh_luminosity luminosities[DYH_MAX_LUMINOSITIES];
    dyh_output outputs[DYH_MAX_OUTPUTS];
    dyh_moment_row *rows;
} dyh_flavour_sums;

/* What the variations will need. */
typedef struct {
    bool equal_beams; /* always the same densities in both, so that y < 0 mirrors y > 0 */
    bool varied_mu_f; /* muF is not always the central scale */
    /* If the structures' couplings always stand in the same proportions, these shares fold them
     * into a single structure, whose coupling is their sum. */
    bool folded;
    double shares[DYH_MAX_STRUCTURES];
} dyh_needs;

/* NULL if memory runs out. There are no outputs if the process lacks this content. */
dyh_flavour_sums *dyh_flavour_sums_new(const dyh_process *process, const dyh_needs *needs,
                                       dyh_content content);
void dyh_flavour_sums_free(dyh_flavour_sums *flavours);

#endif
