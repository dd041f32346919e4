/* One rule for each class: how often a parton pair holds each structure.
 * Partons are PDG codes here, with 0 for the gluon. */
#include <stdlib.h>

#include "electroweak/structures.h"
#include "electroweak/weights.h"

_Static_assert((int)DYH_Z_STRUCTURES <= DYH_MAX_STRUCTURES, "room for the Z's structures");
_Static_assert((int)DYH_W_STRUCTURES <= DYH_MAX_STRUCTURES, "room for the W's structures");

/* The part of a weight that is being counted. */
typedef struct {
    dyh_boson boson;
    int structure;
    bool odd;
} part;

static int sign(int parton)
{
    return (parton > 0) - (parton < 0);
}

static bool up_type(int parton)
{
    return parton % 2 == 0;
}

/* Three times the electric charge. */
static int charge(int parton)
{
    return sign(parton) * (up_type(parton) ? DYH_UP_CHARGE : DYH_DOWN_CHARGE);
}

/* The structure that holds the squared coupling of a line that enters as `in`, emits the boson and
 * leaves as `out`; -1 if there is no such vertex. This is all that tells the bosons apart. */
static int vertex(dyh_boson boson, int in, int out)
{
    if (in * out <= 0) {
        return -1;
    }
    if (boson == DYH_BOSON_Z) {
        const int structure = up_type(in) ? DYH_Z_SQUARE_UP : DYH_Z_SQUARE_DOWN;
        return in == out ? structure : -1;
    }
    if (charge(in) - charge(out) != (boson == DYH_BOSON_WPLUS ? 3 : -3)) {
        return -1;
    }
    const int up = abs(up_type(in) ? in : out);
    const int down = abs(up_type(in) ? out : in);
    return DYH_CKM_COLUMNS * (up / 2 - 1) + down / 2;
}

/* The factor for reversing the helicity of all quark lines. */
static int reversal(part p)
{
    return p.odd ? -1 : 1;
}

/* |c(in -> out)|^2. */
static int square(part p, int in, int out)
{
    if (vertex(p.boson, in, out) != p.structure) {
        return 0;
    }
    return in > 0 ? 1 : reversal(p);
}

/* Its sum over the flavour that leaves. */
static int line(part p, int in)
{
    int sum = 0;
    for (int out = -DYH_FLAVOURS; out <= DYH_FLAVOURS; out++) {
        sum += square(p, in, out);
    }
    return sum;
}

/* Its sum over the flavours of a produced pair. The average over the pair's direction treats quark
 * and antiquark alike, so nothing odd remains. */
static int produced_pair(part p)
{
    int sum = 0;
    for (int in = 1; in <= DYH_FLAVOURS; in++) {
        sum += line(p, in);
    }
    return p.odd ? 0 : sum;
}

/* Two different lines interfere only if each keeps its flavour. */
static bool keeps_flavour(part p, int parton)
{
    return vertex(p.boson, parton, parton) >= 0;
}

/* A line's axial coupling, in units of an up quark's. */
static int axial(int parton)
{
    return up_type(parton) ? 1 : -1;
}

static int vector_structure(int parton)
{
    return up_type(parton) ? DYH_Z_VECTOR_UP : DYH_Z_VECTOR_DOWN;
}

/* A line's vector coupling, in units of the one that the structure holds. */
static int vector(part p, int parton)
{
    return p.structure == vector_structure(parton) ? sign(parton) : 0;
}

/* Re(c(a)* c(b)), where b has `relative` (1 or -1) times the helicity of a. */
static int two_lines(part p, int a, int b, int relative)
{
    if (!keeps_flavour(p, a) || !keeps_flavour(p, b)) {
        return 0;
    }
    if (p.odd) {
        return axial(a) * vector(p, b) + relative * vector(p, a) * axial(b);
    }
    if (p.structure == DYH_Z_AXIAL) {
        return relative * axial(a) * axial(b);
    }
    const int structure = up_type(a) == up_type(b) ? vector_structure(a) : DYH_Z_VECTOR_BOTH;
    return p.structure == structure ? sign(a) * sign(b) : 0;
}

/* L - R = 2 a, summed over the flavours of a closed line. */
static int closed_line(void)
{
    int sum = 0;
    for (int flavour = 1; flavour <= DYH_FLAVOURS; flavour++) {
        sum += 2 * axial(flavour);
    }
    return sum;
}

/* Re(c(open)* (L - R)). Parity reverses L - R too, so the even helicities get the axial coupling of
 * the open line and the odd ones its vector coupling. */
static int axial_real(part p, int open)
{
    if (!keeps_flavour(p, open)) {
        return 0;
    }
    if (p.odd) {
        return vector(p, open) * closed_line();
    }
    return p.structure == DYH_Z_AXIAL ? axial(open) * closed_line() : 0;
}

/* The imaginary part, which needs a photon on the open line. */
static int axial_phase(part p, int open)
{
    const bool present = keeps_flavour(p, open) && p.odd && p.structure == DYH_Z_AXIAL;
    return present ? charge(open) * closed_line() : 0;
}

static int rule(part p, dyh_class class, int a, int b)
{
    const bool quarks = a != 0 && b != 0;
    const bool annihilate = quarks && a == -b;
    switch (class) {
    case DYH_QQBAR:
        return square(p, a, -b);
    case DYH_QG:
        return b == 0 ? line(p, a) : 0;
    case DYH_GQ:
        return a == 0 ? line(p, b) : 0;
    case DYH_GG:
        return a == 0 && b == 0 ? produced_pair(p) : 0;
    case DYH_PP:
        return annihilate ? produced_pair(p) : 0;
    case DYH_11:
        return quarks ? line(p, a) : 0;
    case DYH_22:
        return quarks ? line(p, b) : 0;
    case DYH_12LL:
        return two_lines(p, a, b, 1);
    case DYH_12LR:
        return two_lines(p, a, b, -1);
    case DYH_P1:
        return annihilate ? line(p, a) : 0;
    case DYH_P2: /* the kernel's beam 2 is right-handed */
        return annihilate ? reversal(p) * line(p, b) : 0;
    case DYH_X11:
        return square(p, a, b);
    case DYH_X22:
        return square(p, b, a);
    case DYH_X12:
        return a == b ? line(p, a) : 0;
    case DYH_IP:
    case DYH_TRIANGLE_QQBAR:
        return annihilate ? axial_real(p, a) : 0;
    case DYH_TRIANGLE_QG:
        return b == 0 ? axial_real(p, a) : 0;
    case DYH_TRIANGLE_GQ:
        return a == 0 ? axial_real(p, b) : 0;
    case DYH_TRIANGLE_PHASE_QQBAR:
        return annihilate ? axial_phase(p, a) : 0;
    case DYH_TRIANGLE_PHASE_QG:
        return b == 0 ? axial_phase(p, a) : 0;
    case DYH_TRIANGLE_PHASE_GQ:
        return a == 0 ? axial_phase(p, b) : 0;
    default:
        return 0;
    }
}

int dyh_structures(dyh_boson boson)
{
    return boson == DYH_BOSON_Z ? (int)DYH_Z_STRUCTURES : (int)DYH_W_STRUCTURES;
}

void dyh_flavour_weights(dyh_boson boson, int structure, dyh_class class, bool odd_in_quarks,
                         dyh_flavour_matrix *matrix)
{
    const part p = {boson, structure, odd_in_quarks};
    for (int a = 0; a < DYHEL_PARTONS; a++) {
        for (int b = 0; b < DYHEL_PARTONS; b++) {
            matrix->weight[a][b] = rule(p, class, a - DYH_GLUON, b - DYH_GLUON);
        }
    }
}

void dyh_pair_weights(dyh_boson boson, const dyh_electroweak *inputs, double m, dyh_class class,
                      int a, int b, double weight[DYHEL_HELICITIES])
{
    dyh_couplings couplings;
    double product[DYH_PRODUCTS];
    double of_structure[DYH_MAX_STRUCTURES][DYHEL_HELICITIES];
    dyh_couplings_init(&couplings, boson, inputs);
    dyh_propagator_products(&couplings.resonance, m, product);
    dyh_structure_weights(&couplings, product, of_structure);
    for (int i = 0; i < DYHEL_HELICITIES; i++) {
        weight[i] = 0;
        for (int s = 0; s < dyh_structures(boson); s++) {
            const part p = {boson, s, dyh_odd_in_quarks(i)};
            weight[i] += rule(p, class, a - DYH_GLUON, b - DYH_GLUON) * of_structure[s][i];
        }
    }
}
