/* The generated programs of the real emission, for kernels/real*.c and their tests.
 *
 * `atoms` turns (r, u1, s2) into DYH_REAL_ATOMS values, followed by the same with the beams
 * swapped. `symmetric` reads the first set. `paired` is run on each, and so yields the classes it
 * names and then their mirror images.
 */
#ifndef DYH_KERNELS_REAL_PROGRAMS_H
#define DYH_KERNELS_REAL_PROGRAMS_H

#include "kernels/generated/real_layout.h"
#include "kernels/program.h"
#include "kernels/real.h"

extern const dyh_step dyh_real_atoms_table[];
extern const dyh_step dyh_real_paired_table[];
extern const dyh_step dyh_real_symmetric_table[];

/* A run puts out the finite part and the residue of each of its classes, and then the size of the
 * terms that were added up. The three runs write one after the other. */
enum {
    DYH_REAL_CLASS_OUTPUTS = 2 * DYH_T_EVEN,
    DYH_REAL_PAIRED_OUTPUTS = DYH_REAL_PAIRED * DYH_REAL_CLASS_OUTPUTS + 1,
    DYH_REAL_MIRRORED_START = DYH_REAL_PAIRED_OUTPUTS,
    DYH_REAL_SYMMETRIC_START = 2 * DYH_REAL_PAIRED_OUTPUTS,
    DYH_REAL_OUTPUTS = DYH_REAL_SYMMETRIC_START + DYH_REAL_SYMMETRIC * DYH_REAL_CLASS_OUTPUTS + 1
};

/* Where each class starts among the outputs, and the signs that make them its kernels. */
typedef struct {
    int start[DYH_REAL_CLASSES];
    double sign[DYH_REAL_CLASSES][DYH_T_EVEN];
} dyh_real_places;

void dyh_real_find_places(dyh_real_places *places);

/* Each instruction set's copy of dyh_real_kernels, in real_simd.c. */
typedef size_t dyh_real_function(double r, size_t n, const double *u1, const double *s2,
                                 double rounding, dyh_real *out);
DYH_ISA_DECLARE(dyh_real_function, dyh_real_evaluate);

#endif
