/* The meaning of each structure, on which the flavour rules and the couplings must agree.
 *
 * A line that enters as a quark has the couplings L = v + a and R = v - a. An antiquark has minus
 * the quark's coupling of the opposite helicity: the same a, and -v.
 */
#ifndef DYH_ELECTROWEAK_STRUCTURES_H
#define DYH_ELECTROWEAK_STRUCTURES_H

#include "electroweak/inputs.h"

/* The Z, with a the axial coupling of an up-type quark; that of a down-type one is -a.
 *                       even in quarks        odd in quarks */
enum {
    DYH_Z_SQUARE_UP,   /* |L_u|^2 + |R_u|^2     |L_u|^2 - |R_u|^2 */
    DYH_Z_SQUARE_DOWN, /* |L_d|^2 + |R_d|^2     |L_d|^2 - |R_d|^2 */
    DYH_Z_VECTOR_UP,   /* 2 |v_u|^2             2 Re(v_u* a) */
    DYH_Z_VECTOR_DOWN, /* 2 |v_d|^2             2 Re(v_d* a) */
    DYH_Z_VECTOR_BOTH, /* 2 Re(v_u* v_d)        none */
    DYH_Z_AXIAL,       /* 2 |a|^2               2 Im(v* a) for a charge of 1/3 */
    DYH_Z_STRUCTURES
};

/* The W has |L|^2 for each element of the CKM matrix, row by row. */
enum { DYH_W_STRUCTURES = DYH_CKM_ROWS * DYH_CKM_COLUMNS };

/* Three times the electric charge of an up-type and of a down-type quark. */
enum { DYH_UP_CHARGE = 2, DYH_DOWN_CHARGE = -1 };

#endif
