/* The weight of each class and parton pair, split so that electroweak inputs can change after the
 * parton densities have been integrated. For partons a and b,
 *
 *     M_i = sum over classes c, structures s and products p of
 *           kernel[c][i] flavour(s, c, odd in quarks (i))[a][b] coupling[s][i][p] product[p](m).
 *
 * A structure is one bilinear of quark couplings: for the W one |V_ij|^2, for the Z one pair of
 * up- or down-type couplings, which may differ between helicities that are even and odd in the
 * quarks. Its flavour matrices are small integers. The classes with a Born term use only the
 * structures 0 (up-type) and 1 (down-type) of the Z. docs/electroweak.md gives the rules.
 */
#ifndef DYH_ELECTROWEAK_WEIGHTS_H
#define DYH_ELECTROWEAK_WEIGHTS_H

#include "electroweak/inputs.h"
#include "kernels/classes.h"

enum { DYH_MAX_STRUCTURES = 6 };

/* Products of the propagators D of the heavy boson V and the photon. */
typedef enum {
    DYH_VV,         /* |D_V|^2 */
    DYH_PHOTON,     /* |D_photon|^2 */
    DYH_MIXED_REAL, /* Re(conj(D_photon) D_V) */
    DYH_MIXED_IMAG,
    DYH_PRODUCTS
} dyh_product;

typedef struct {
    double weight[DYHEL_PARTONS][DYHEL_PARTONS]; /* [beam 1][beam 2] */
} dyh_flavour_matrix;

typedef struct {
    double mass, width;
    bool running_width;
} dyh_resonance;

static inline double dyh_boson_mass(dyh_boson boson, const dyh_electroweak *inputs)
{
    return boson == DYH_BOSON_Z ? inputs->mz : inputs->mw;
}

static inline bool dyh_resonances_equal(const dyh_resonance *first, const dyh_resonance *second)
{
    return first->mass == second->mass && first->width == second->width &&
           first->running_width == second->running_width;
}

typedef struct {
    dyh_resonance resonance;
    double coupling[DYH_MAX_STRUCTURES][DYHEL_HELICITIES][DYH_PRODUCTS];
} dyh_couplings;

int dyh_structures(dyh_boson boson);

void dyh_flavour_weights(dyh_boson boson, int structure, dyh_class class, bool odd_in_quarks,
                         dyh_flavour_matrix *matrix);

/* `inputs` have passed dyh_electroweak_check. */
void dyh_couplings_init(dyh_couplings *couplings, dyh_boson boson, const dyh_electroweak *inputs);

/* What the Born term of the Z gains, in the same form, if -F g_Z/4 is added to the Z coupling of
 * each left-handed quark and taken from that of each right-handed one: for F = 1, and for F = i. */
void dyh_singlet_couplings_init(dyh_couplings *real, dyh_couplings *imaginary,
                                const dyh_electroweak *inputs);

/* In GeV^-4. */
void dyh_propagator_products(const dyh_resonance *resonance, double m,
                             double product[DYH_PRODUCTS]);

/* The sum over p of coupling[s][i][p] product[p]. The products may be those at one mass, or their
 * integrals against any function of the mass. */
void dyh_structure_weights(const dyh_couplings *couplings, const double product[DYH_PRODUCTS],
                           double weight[DYH_MAX_STRUCTURES][DYHEL_HELICITIES]);

/* The plain form of all the above, for checks: what multiplies kernel[class][i] at mass m, in
 * GeV^-4, for the partons at places a and b among the DYHEL_PARTONS. */
void dyh_pair_weights(dyh_boson boson, const dyh_electroweak *inputs, double m, dyh_class class,
                      int a, int b, double weight[DYHEL_HELICITIES]);

#endif
