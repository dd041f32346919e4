/* Numbers that more than one layer needs. */
#ifndef DYH_BASE_CONSTANTS_H
#define DYH_BASE_CONSTANTS_H

#include "dyhel.h"

#define DYH_PI 3.14159265358979323846
#define DYH_PB_PER_INVERSE_GEV2 3.893793721e8

enum { DYH_COLOURS = 3, DYH_FLAVOURS = 5 };

#define DYH_CA ((double)DYH_COLOURS)
#define DYH_CF ((DYH_CA * DYH_CA - 1) / (2 * DYH_CA))
#define DYH_TR 0.5
#define DYH_BETA0 (11 * DYH_CA / 3 - 4 * DYH_TR * DYH_FLAVOURS / 3)

/* The gluon's place among the DYHEL_PARTONS; PDG code p is at DYH_GLUON + p. */
enum { DYH_GLUON = DYH_FLAVOURS };

/* Places among the DYHEL_HELICITIES. The T-even ones come first. */
enum {
    DYH_UL,
    DYH_H0,
    DYH_H1,
    DYH_H2,
    DYH_H3,
    DYH_H4,
    DYH_H5,
    DYH_H6,
    DYH_H7,
    DYH_T_EVEN = DYH_H5
};

#endif
