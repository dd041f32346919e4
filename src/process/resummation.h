/* The settings of the resummation, in the notation of formulas/resummation.txt. */
#ifndef DYH_PROCESS_RESUMMATION_H
#define DYH_PROCESS_RESUMMATION_H

#include <stdbool.h>

#include "dyhel.h"

typedef enum {
    DYH_ACCURACY_NONE,
    DYH_ACCURACY_NLL,
    DYH_ACCURACY_NNLL,
    DYH_ACCURACY_N3LL
} dyh_accuracy;

/* In powers of GeV. */
typedef struct {
    double cs_lambda2, cs_lambda4, cs_lambda_inf; /* of the Collins-Soper kernel */
    double lambda2, delta_lambda2, lambda4,
        lambda_inf; /* of the partons' own transverse momentum */
} dyh_nonperturbative;

/* The turn-off falls from 1 at qT/m = r1 to 0 at r3, by two parabolas that meet at r2. */
enum { DYH_TURN_OFF_POINTS = 3 };

/* What may differ between variations. */
typedef struct {
    double kappa_h, kappa_b; /* multiples of the hard scale m, and of the beams' scale b0/b */
    double q0;               /* at which the beams' scale freezes */
    double turn_off[DYH_TURN_OFF_POINTS];
    bool has_nonperturbative;
    dyh_nonperturbative nonperturbative;
} dyh_resummation;

dyh_resummation dyh_resummation_defaults(void);

typedef enum {
    DYH_PARAMETER_OF_SCALES,
    DYH_PARAMETER_OF_FREEZING,
    DYH_PARAMETER_OF_TURN_OFF,
    DYH_PARAMETER_NONPERTURBATIVE
} dyh_parameter_kind;

/* One of the numbers above. */
typedef struct {
    const char *key; /* "kappa_h", "r2", "lambda2" ... */
    dyh_parameter_kind kind;
    size_t offset; /* in dyh_resummation */
    double low, high;
} dyh_parameter;

/* NULL past the last, and for an unknown key. */
const dyh_parameter *dyh_parameter_at(int index);
const dyh_parameter *dyh_parameter_named(const char *key);

double *dyh_parameter_in(dyh_resummation *settings, const dyh_parameter *parameter);

/* Refuses a number outside its range, or a turn-off that does not ascend. */
dyhel_status dyh_resummation_check(const dyh_resummation *settings, dyhel_error *error);

/* The weight of the resummation in the matched result, at r = qT/m. */
double dyh_turn_off(const double points[DYH_TURN_OFF_POINTS], double r);

#endif
