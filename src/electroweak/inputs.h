/* The electroweak inputs as the user gives them. */
#ifndef DYH_ELECTROWEAK_INPUTS_H
#define DYH_ELECTROWEAK_INPUTS_H

#include <stdbool.h>

#include "dyhel.h"

typedef enum { DYH_BOSON_Z, DYH_BOSON_WPLUS, DYH_BOSON_WMINUS } dyh_boson;

/* Which inputs fix g_W, g_Z, e and sin^2(theta). The masses always enter the propagators. */
typedef enum {
    DYH_SCHEME_ALPHA_SIN2, /* alpha, sin2 */
    DYH_SCHEME_GMU,        /* gf, mw, mz */
    DYH_SCHEME_GMU_SIN2,   /* gf, sin2, mz */
    DYH_SCHEME_ALPHA_MW,   /* alpha, mw, mz */
    DYH_SCHEME_ALPHA_GMU,  /* alpha, gf, mz */
    DYH_SCHEME_MANUAL,     /* e from alpha, g_W from gf and mw, and sin2 as given */
    DYH_SCHEMES
} dyh_scheme;

enum { DYH_CKM_ROWS = 2, DYH_CKM_COLUMNS = 3 };

typedef struct {
    dyh_scheme scheme;
    double alpha, sin2, gf, mz, mw, width_z, width_w, mtop;
    double ckm[DYH_CKM_ROWS][DYH_CKM_COLUMNS]; /* [u, c][d, s, b] */
    bool running_width, photon;
} dyh_electroweak;

dyh_electroweak dyh_electroweak_defaults(void);

/* The scheme's name in a card. */
const char *dyh_scheme_name(dyh_scheme scheme);

/* The keys of the numbers above, as in a card: "alpha" ... "ckm.cb". NULL past the last. */
const char *dyh_electroweak_key(int index);

/* The number that `key` names, or NULL. */
double *dyh_electroweak_number(dyh_electroweak *inputs, const char *key);

/* Whether that number has any effect on this boson's couplings or propagator in this scheme.
 * "mtop" has none: it enters the kernels. */
bool dyh_electroweak_uses(const dyh_electroweak *inputs, dyh_boson boson, const char *key);

/* Refuses unphysical values, naming the key. */
dyhel_status dyh_electroweak_check(const dyh_electroweak *inputs, dyhel_error *error);

/* What a scheme makes of its inputs. In every scheme g_Z = g_W / cos(theta). */
typedef struct {
    double e, g_w, sin2;
} dyh_gauge_couplings;

/* `inputs` have passed dyh_electroweak_check. */
dyh_gauge_couplings dyh_electroweak_gauge(const dyh_electroweak *inputs);

#endif
