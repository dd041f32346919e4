/* The value of each structure: quark couplings, lepton couplings and propagators. */
#include <math.h>

#include "electroweak/structures.h"
#include "electroweak/weights.h"

/* A fermion line's coupling to the heavy boson and to the photon. */
typedef struct {
    double heavy, photon;
} coupling;

typedef struct {
    coupling left, right;
} fermion;

static fermion neutral_current(dyh_gauge_couplings gauge, double isospin, double charge)
{
    const double g_z = gauge.g_w / sqrt(1 - gauge.sin2);
    return (fermion){{g_z * (isospin - charge * gauge.sin2), gauge.e * charge},
                     {-g_z * charge * gauge.sin2, gauge.e * charge}};
}

static fermion charged_current(dyh_gauge_couplings gauge, double mixing)
{
    return (fermion){{gauge.g_w / sqrt(2) * mixing, 0}, {0, 0}};
}

/* (L + sign R) / 2: the vector or the axial coupling. */
static coupling half_sum(fermion f, double sign)
{
    return (coupling){(f.left.heavy + sign * f.right.heavy) / 2,
                      (f.left.photon + sign * f.right.photon) / 2};
}

/* Adds `factor` times Re(x* y), where each boson's coupling comes with its propagator. */
static void add_real(double sum[DYH_PRODUCTS], double factor, coupling x, coupling y)
{
    sum[DYH_VV] += factor * x.heavy * y.heavy;
    sum[DYH_PHOTON] += factor * x.photon * y.photon;
    sum[DYH_MIXED_REAL] += factor * (x.photon * y.heavy + x.heavy * y.photon);
}

static void add_square(double sum[DYH_PRODUCTS], fermion quark, bool odd)
{
    add_real(sum, 1, quark.left, quark.left);
    add_real(sum, odd ? -1 : 1, quark.right, quark.right);
}

/* The quark side of the table in electroweak/structures.h. */
static void z_quarks(dyh_gauge_couplings gauge, bool odd, double quarks[][DYH_PRODUCTS])
{
    const fermion up = neutral_current(gauge, 0.5, DYH_UP_CHARGE / 3.0);
    const fermion down = neutral_current(gauge, -0.5, DYH_DOWN_CHARGE / 3.0);
    const coupling v_up = half_sum(up, 1);
    const coupling v_down = half_sum(down, 1);
    const coupling a = half_sum(up, -1);
    add_square(quarks[DYH_Z_SQUARE_UP], up, odd);
    add_square(quarks[DYH_Z_SQUARE_DOWN], down, odd);
    add_real(quarks[DYH_Z_VECTOR_UP], 2, v_up, odd ? a : v_up);
    add_real(quarks[DYH_Z_VECTOR_DOWN], 2, v_down, odd ? a : v_down);
    if (odd) {
        quarks[DYH_Z_AXIAL][DYH_MIXED_IMAG] = 2 * v_up.photon / DYH_UP_CHARGE * a.heavy;
    } else {
        add_real(quarks[DYH_Z_VECTOR_BOTH], 2, v_up, v_down);
        add_real(quarks[DYH_Z_AXIAL], 2, a, a);
    }
}

static void w_quarks(dyh_gauge_couplings gauge, const dyh_electroweak *inputs, bool odd,
                     double quarks[][DYH_PRODUCTS])
{
    for (int s = 0; s < DYH_W_STRUCTURES; s++) {
        const double mixing = inputs->ckm[s / DYH_CKM_COLUMNS][s % DYH_CKM_COLUMNS];
        add_square(quarks[s], charged_current(gauge, mixing), odd);
    }
}

/* The lepton side of each product, summed over the lepton's helicity. */
static void lepton_products(fermion lepton, bool odd, double product[DYH_PRODUCTS])
{
    const coupling left = lepton.left;
    const coupling right = lepton.right;
    const double sign = odd ? -1 : 1;
    product[DYH_VV] = left.heavy * left.heavy + sign * right.heavy * right.heavy;
    product[DYH_PHOTON] = left.photon * left.photon + sign * right.photon * right.photon;
    product[DYH_MIXED_REAL] = left.photon * left.heavy + sign * right.photon * right.heavy;
    product[DYH_MIXED_IMAG] = product[DYH_MIXED_REAL];
}

static dyh_gauge_couplings gauge_in_use(const dyh_electroweak *inputs)
{
    dyh_gauge_couplings gauge = dyh_electroweak_gauge(inputs);
    if (!inputs->photon) {
        gauge.e = 0;
    }
    return gauge;
}

void dyh_couplings_init(dyh_couplings *couplings, dyh_boson boson, const dyh_electroweak *inputs)
{
    const bool neutral = boson == DYH_BOSON_Z;
    const dyh_gauge_couplings gauge = gauge_in_use(inputs);
    couplings->resonance = (dyh_resonance){.mass = dyh_boson_mass(boson, inputs),
                                           .width = neutral ? inputs->width_z : inputs->width_w,
                                           .running_width = inputs->running_width};
    const fermion lepton = neutral ? neutral_current(gauge, -0.5, -1) : charged_current(gauge, 1);
    for (int i = 0; i < DYHEL_HELICITIES; i++) {
        double quarks[DYH_MAX_STRUCTURES][DYH_PRODUCTS] = {{0}};
        double leptons[DYH_PRODUCTS];
        if (neutral) {
            z_quarks(gauge, dyh_odd_in_quarks(i), quarks);
        } else {
            w_quarks(gauge, inputs, dyh_odd_in_quarks(i), quarks);
        }
        lepton_products(lepton, dyh_odd_in_leptons(i), leptons);
        for (int s = 0; s < DYH_MAX_STRUCTURES; s++) {
            for (int p = 0; p < DYH_PRODUCTS; p++) {
                couplings->coupling[s][i][p] = quarks[s][p] * leptons[p];
            }
        }
    }
}

/* The interference 2 Re(tree* F shift D_V), whose part in Im F needs a photon in the tree. */
void dyh_singlet_couplings_init(dyh_couplings *real, dyh_couplings *imaginary,
                                const dyh_electroweak *inputs)
{
    const dyh_gauge_couplings gauge = gauge_in_use(inputs);
    const fermion quarks[] = {[DYH_Z_SQUARE_UP] = neutral_current(gauge, 0.5, DYH_UP_CHARGE / 3.0),
                              [DYH_Z_SQUARE_DOWN] =
                                  neutral_current(gauge, -0.5, DYH_DOWN_CHARGE / 3.0)};
    const coupling shift = {-half_sum(quarks[DYH_Z_SQUARE_UP], -1).heavy, 0};
    *real = *imaginary = (dyh_couplings){0};
    for (int i = 0; i < DYHEL_HELICITIES; i++) {
        const double right = dyh_odd_in_quarks(i) ? 1 : -1;
        double leptons[DYH_PRODUCTS];
        lepton_products(neutral_current(gauge, -0.5, -1), dyh_odd_in_leptons(i), leptons);
        for (size_t s = 0; s < sizeof quarks / sizeof *quarks; s++) {
            double *sum = real->coupling[s][i];
            add_real(sum, 2, quarks[s].left, shift);
            add_real(sum, 2 * right, quarks[s].right, shift);
            for (int p = 0; p < DYH_PRODUCTS; p++) {
                sum[p] *= leptons[p];
            }
            imaginary->coupling[s][i][DYH_MIXED_IMAG] = -sum[DYH_MIXED_REAL];
        }
    }
}

void dyh_propagator_products(const dyh_resonance *resonance, double m, double product[DYH_PRODUCTS])
{
    const double mass = resonance->mass;
    const double real = (m - mass) * (m + mass);
    const double imaginary = resonance->width * (resonance->running_width ? m * m / mass : mass);
    const double photon = 1 / (m * m);
    product[DYH_VV] = 1 / (real * real + imaginary * imaginary);
    product[DYH_PHOTON] = photon * photon;
    product[DYH_MIXED_REAL] = photon * real * product[DYH_VV];
    product[DYH_MIXED_IMAG] = -photon * imaginary * product[DYH_VV];
}

void dyh_structure_weights(const dyh_couplings *couplings, const double product[DYH_PRODUCTS],
                           double weight[DYH_MAX_STRUCTURES][DYHEL_HELICITIES])
{
    for (int s = 0; s < DYH_MAX_STRUCTURES; s++) {
        for (int i = 0; i < DYHEL_HELICITIES; i++) {
            weight[s][i] = 0;
            for (int p = 0; p < DYH_PRODUCTS; p++) {
                weight[s][i] += couplings->coupling[s][i][p] * product[p];
            }
        }
    }
}
