#include "electroweak/inputs.h"

#include <math.h>
#include <stddef.h>
#include <string.h>

#include "base/constants.h"
#include "base/error.h"
#include "text/number.h"

enum { ALPHA = 1, SIN2 = 2, GF = 4, MZ = 8, MW = 16, WIDTH_Z = 32, WIDTH_W = 64, CKM = 128 };

/* The limits leave room for scans and fits, and catch 1/alpha or a number in the wrong unit. */
static const struct {
    const char *key;
    size_t offset;
    unsigned flag;
    double low, high;
} numbers[] = {
    {"alpha", offsetof(dyh_electroweak, alpha), ALPHA, 1e-6, 0.5},
    {"sin2", offsetof(dyh_electroweak, sin2), SIN2, 1e-6, 0.999},
    {"gf", offsetof(dyh_electroweak, gf), GF, 1e-12, 1e-2},
    {"mz", offsetof(dyh_electroweak, mz), MZ, 1, 5e4},
    {"mw", offsetof(dyh_electroweak, mw), MW, 1, 5e4},
    {"width_z", offsetof(dyh_electroweak, width_z), WIDTH_Z, 1e-6, 5e4},
    {"width_w", offsetof(dyh_electroweak, width_w), WIDTH_W, 1e-6, 5e4},
    {"mtop", offsetof(dyh_electroweak, mtop), 0, 1e-3, 1e12},
    {"ckm.ud", offsetof(dyh_electroweak, ckm[0][0]), CKM, 0, 1.1},
    {"ckm.us", offsetof(dyh_electroweak, ckm[0][1]), CKM, 0, 1.1},
    {"ckm.ub", offsetof(dyh_electroweak, ckm[0][2]), CKM, 0, 1.1},
    {"ckm.cd", offsetof(dyh_electroweak, ckm[1][0]), CKM, 0, 1.1},
    {"ckm.cs", offsetof(dyh_electroweak, ckm[1][1]), CKM, 0, 1.1},
    {"ckm.cb", offsetof(dyh_electroweak, ckm[1][2]), CKM, 0, 1.1},
};
enum { NUMBERS = sizeof numbers / sizeof numbers[0] };

/* The numbers on which each of the dyh_gauge_couplings depends. */
static const struct {
    const char *name;
    unsigned e, g_w, sin2;
} schemes[DYH_SCHEMES] = {
    [DYH_SCHEME_ALPHA_SIN2] = {"alpha_sin2", ALPHA, ALPHA | SIN2, SIN2},
    [DYH_SCHEME_GMU] = {"gmu", GF | MW | MZ, GF | MW, MW | MZ},
    [DYH_SCHEME_GMU_SIN2] = {"gmu_sin2", GF | SIN2 | MZ, GF | SIN2 | MZ, SIN2},
    [DYH_SCHEME_ALPHA_MW] = {"alpha_mw", ALPHA, ALPHA | MW | MZ, MW | MZ},
    [DYH_SCHEME_ALPHA_GMU] = {"alpha_gmu", ALPHA, ALPHA | GF | MZ, ALPHA | GF | MZ},
    [DYH_SCHEME_MANUAL] = {"manual", ALPHA, GF | MW, SIN2},
};

dyh_electroweak dyh_electroweak_defaults(void)
{
    return (dyh_electroweak){
        .scheme = DYH_SCHEME_ALPHA_SIN2,
        .alpha = 0.007779,
        .sin2 = 0.2293,
        .gf = 1.1663787e-5,
        .mz = 91.1876,
        .mw = 80.385,
        .width_z = 2.4950,
        .width_w = 2.091,
        .mtop = 172.5,
        .ckm = {{0.97435, 0.22501, 0.003732}, {0.22487, 0.97349, 0.04183}},
        .running_width = false,
        .photon = true,
    };
}

const char *dyh_scheme_name(dyh_scheme scheme)
{
    return schemes[scheme].name;
}

const char *dyh_electroweak_key(int index)
{
    return index >= 0 && index < NUMBERS ? numbers[index].key : NULL;
}

/* NUMBERS if there is no such key. */
static int find(const char *key)
{
    int index = 0;
    while (index < NUMBERS && strcmp(numbers[index].key, key) != 0) {
        index++;
    }
    return index;
}

static double *number_at(dyh_electroweak *inputs, int index)
{
    return (double *)(void *)((char *)inputs + numbers[index].offset);
}

double *dyh_electroweak_number(dyh_electroweak *inputs, const char *key)
{
    const int index = find(key);
    return index < NUMBERS ? number_at(inputs, index) : NULL;
}

bool dyh_electroweak_uses(const dyh_electroweak *inputs, dyh_boson boson, const char *key)
{
    unsigned used = schemes[inputs->scheme].g_w;
    if (boson == DYH_BOSON_Z) {
        used |= MZ | WIDTH_Z | schemes[inputs->scheme].sin2;
        used |= inputs->photon ? schemes[inputs->scheme].e : 0;
    } else {
        used |= MW | WIDTH_W | CKM;
    }
    const int index = find(key);
    return index < NUMBERS && (numbers[index].flag & used) != 0;
}

/* The gauge coupling that the Fermi constant gives a boson of this mass. */
static double fermi_coupling(const dyh_electroweak *inputs, double mass)
{
    return sqrt(4 * sqrt(2) * inputs->gf) * mass;
}

static double charge_from_alpha(const dyh_electroweak *inputs)
{
    return sqrt(4 * DYH_PI * inputs->alpha);
}

/* sin(2 theta) in the scheme alpha_gmu, where e = g_Z sin(theta) cos(theta). */
static double sine_of_double_angle(const dyh_electroweak *inputs)
{
    return 2 * charge_from_alpha(inputs) / fermi_coupling(inputs, inputs->mz);
}

static double mixing(const dyh_electroweak *inputs)
{
    switch (inputs->scheme) {
    case DYH_SCHEME_GMU:
    case DYH_SCHEME_ALPHA_MW:
        return 1 - pow(inputs->mw / inputs->mz, 2);
    case DYH_SCHEME_ALPHA_GMU:
        return pow(sin(asin(sine_of_double_angle(inputs)) / 2), 2);
    default:
        return inputs->sin2;
    }
}

dyh_gauge_couplings dyh_electroweak_gauge(const dyh_electroweak *inputs)
{
    dyh_gauge_couplings gauge = {.e = charge_from_alpha(inputs), .sin2 = mixing(inputs)};
    switch (inputs->scheme) {
    case DYH_SCHEME_GMU:
        gauge.g_w = fermi_coupling(inputs, inputs->mw);
        gauge.e = gauge.g_w * sqrt(gauge.sin2);
        break;
    case DYH_SCHEME_GMU_SIN2:
        gauge.g_w = fermi_coupling(inputs, inputs->mz) * sqrt(1 - gauge.sin2);
        gauge.e = gauge.g_w * sqrt(gauge.sin2);
        break;
    case DYH_SCHEME_MANUAL:
        gauge.g_w = fermi_coupling(inputs, inputs->mw);
        break;
    default:
        gauge.g_w = gauge.e / sqrt(gauge.sin2);
    }
    return gauge;
}

static dyhel_status check_width(char boson, double width, double mass, dyhel_error *error)
{
    if (width >= mass) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT,
                        "electroweak.width_%c: %s is not below the mass m%c = %s (both are in GeV)",
                        boson, dyh_number_format(width).text, boson, dyh_number_format(mass).text);
    }
    return DYHEL_OK;
}

dyhel_status dyh_electroweak_check(const dyh_electroweak *inputs, dyhel_error *error)
{
    dyh_electroweak copy = *inputs;
    for (int k = 0; k < NUMBERS; k++) {
        const double value = *number_at(&copy, k);
        if (!(value >= numbers[k].low && value <= numbers[k].high)) {
            const bool inverted = numbers[k].flag == ALPHA && value > 1;
            return DYH_FAIL(error, DYHEL_BAD_INPUT, "electroweak.%s: %s is not between %s and %s%s",
                            numbers[k].key, dyh_number_format(value).text,
                            dyh_number_format(numbers[k].low).text,
                            dyh_number_format(numbers[k].high).text,
                            inverted ? " (give alpha, not 1/alpha)" : "");
        }
    }
    DYH_TRY(check_width('z', inputs->width_z, inputs->mz, error));
    DYH_TRY(check_width('w', inputs->width_w, inputs->mw, error));
    if (inputs->scheme == DYH_SCHEME_ALPHA_GMU && sine_of_double_angle(inputs) > 1) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT,
                        "electroweak.alpha: in the scheme alpha_gmu no mixing angle fits "
                        "alpha = %s, gf = %s and mz = %s",
                        dyh_number_format(inputs->alpha).text, dyh_number_format(inputs->gf).text,
                        dyh_number_format(inputs->mz).text);
    }
    if (mixing(inputs) <= 0) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT,
                        "electroweak.mw: the scheme %s takes sin2 = 1 - mw^2/mz^2, so mw = %s must "
                        "be below mz = %s",
                        dyh_scheme_name(inputs->scheme), dyh_number_format(inputs->mw).text,
                        dyh_number_format(inputs->mz).text);
    }
    return DYHEL_OK;
}
