/* The classes of squared amplitudes: all terms that share one rule for their flavour weight.
 *
 * A kernel is M_i of its class in the fixed frame at g_s = 1, averaged over initial spins and
 * colours and with its symmetry factor, for a left-handed lepton line, with unit couplings at
 * both boson vertices and no boson propagator. Each quark line that touches the boson has one
 * helicity, the one named below; other lines and gluons are summed over. Incoming fermions are
 * quarks, except the antiquark in beam 2 of the annihilating classes. The electroweak layer gets
 * all other cases from parity and charge conjugation.
 *
 * In the four-quark classes the boson sits on the annihilating line (i), on the produced pair
 * (p), or on the line that scatters from beam 1 or beam 2. X marks an interference of scattering
 * with its exchange, k1 <-> k2, for identical quarks. Below, T1 and T2 are the scattering
 * amplitudes with the boson on the line from beam 1 and 2, and U1 and U2 are their exchanges.
 */
#ifndef DYH_KERNELS_CLASSES_H
#define DYH_KERNELS_CLASSES_H

#include <stdbool.h>

#include "base/constants.h"

typedef enum {
    /* Classes with a Born term. */
    DYH_QQBAR, /* beam 1 left-handed. Its real emission is V g g + nf ii + i1 + i2 */
    DYH_QG,    /* beam 1 left-handed */
    DYH_GQ,    /* beam 2 left-handed */

    /* Real emission only. */
    DYH_GG, /* one left-handed produced flavour */
    DYH_PP, /* one left-handed produced flavour */
    DYH_IP, /* beam 1 and one produced flavour left-handed; a right-handed pair gives minus this */
    DYH_11, /* beam 1 left-handed; beam 2 is any quark or antiquark */
    DYH_22, /* the mirror image of 11 */
    DYH_12LL, /* 2 Re(T1 T2*), both quarks left-handed */
    DYH_12LR, /* 2 Re(T1 T2*), beam 1 left-handed and beam 2 right-handed */
    DYH_P1,   /* beam 1 left-handed, which fixes all other helicities */
    DYH_P2,   /* likewise */
    DYH_X11,  /* -Re(T1 U1*), all left-handed */
    DYH_X22,  /* the mirror image of X11 */
    DYH_X12,  /* -Re(T1 U2* + T2 U1*), all left-handed */

    /* Axial triangles, for the open lines of QQBAR, QG and GQ. With c the product of couplings and
     * propagators, w = conj(c of the open line) (c_L - c_R of the bottom quark in the loop), and
     * the addition to the hard term is Re(w) times the first three plus Im(w) times the others. */
    DYH_TRIANGLE_QQBAR,
    DYH_TRIANGLE_QG,
    DYH_TRIANGLE_GQ,
    DYH_TRIANGLE_PHASE_QQBAR,
    DYH_TRIANGLE_PHASE_QG,
    DYH_TRIANGLE_PHASE_GQ,

    DYH_CLASSES,
    DYH_BORN_CLASSES = DYH_GG,
    DYH_REAL_CLASSES = DYH_TRIANGLE_QQBAR,
    DYH_TRIANGLE_CLASSES = DYH_CLASSES - DYH_TRIANGLE_QQBAR
} dyh_class;

/* Whether sigma_i diverges as qT goes to zero, and so has terms with Born kinematics. */
static inline bool dyh_is_singular(int helicity)
{
    return helicity == DYH_UL || helicity == DYH_H4;
}

/* Whether M_i changes sign when the beams are swapped, or the polar axis reversed. */
static inline bool dyh_odd_in_beams(int helicity)
{
    return helicity == DYH_H1 || helicity == DYH_H4 || helicity == DYH_H5 || helicity == DYH_H7;
}

/* Whether M_i changes sign with the helicity of all quark lines. */
static inline bool dyh_odd_in_quarks(int helicity)
{
    return helicity >= DYH_H3 && helicity <= DYH_H6;
}

/* Whether M_i changes sign with the helicity of the lepton line. */
static inline bool dyh_odd_in_leptons(int helicity)
{
    return helicity == DYH_H3 || helicity == DYH_H4 || helicity == DYH_H7;
}

/* Swapping the beams: kernel [class][i] at (u2, u1) is `sign` times kernel [the class returned][i]
 * at (u1, u2). */
static inline dyh_class dyh_class_mirror(dyh_class class, int helicity, double *sign)
{
    /* The mirror puts the reference quark of an annihilating class in beam 2 and leaves an
     * antiquark of the opposite helicity in beam 1; 12LR too gets its helicities reversed. */
    static const struct {
        dyh_class image;
        bool reverses_quarks;
    } mirrors[DYH_CLASSES] = {
        [DYH_QQBAR] = {DYH_QQBAR, true},
        [DYH_QG] = {DYH_GQ, false},
        [DYH_GQ] = {DYH_QG, false},
        [DYH_GG] = {DYH_GG, false},
        [DYH_PP] = {DYH_PP, false},
        [DYH_IP] = {DYH_IP, true},
        [DYH_11] = {DYH_22, false},
        [DYH_22] = {DYH_11, false},
        [DYH_12LL] = {DYH_12LL, false},
        [DYH_12LR] = {DYH_12LR, true},
        [DYH_P1] = {DYH_P2, true},
        [DYH_P2] = {DYH_P1, true},
        [DYH_X11] = {DYH_X22, false},
        [DYH_X22] = {DYH_X11, false},
        [DYH_X12] = {DYH_X12, false},
        [DYH_TRIANGLE_QQBAR] = {DYH_TRIANGLE_QQBAR, true},
        [DYH_TRIANGLE_QG] = {DYH_TRIANGLE_GQ, false},
        [DYH_TRIANGLE_GQ] = {DYH_TRIANGLE_QG, false},
        [DYH_TRIANGLE_PHASE_QQBAR] = {DYH_TRIANGLE_PHASE_QQBAR, true},
        [DYH_TRIANGLE_PHASE_QG] = {DYH_TRIANGLE_PHASE_GQ, false},
        [DYH_TRIANGLE_PHASE_GQ] = {DYH_TRIANGLE_PHASE_QG, false},
    };
    const bool reversed = mirrors[class].reverses_quarks && dyh_odd_in_quarks(helicity);
    *sign = dyh_odd_in_beams(helicity) != reversed ? -1 : 1;
    return mirrors[class].image;
}

#endif
