/* The weights against an enumeration of flavours and helicities with complex Feynman rules, and the
 * schemes against their defining relations. */
#include <complex.h>
#include <stdlib.h>
#include <string.h>

#include "electroweak/weights.h"
#include "support/check.h"

enum { LEFT = 1, RIGHT = -1 };

typedef struct {
    dyh_boson boson;
    dyh_electroweak inputs; /* in the scheme alpha_sin2 */
    double m;
    int lepton; /* its helicity */
} model;

static double complex propagator(const model *x, double mass, double width)
{
    const double q2 = x->m * x->m;
    return 1 / (q2 - mass * mass + I * (x->inputs.running_width ? q2 / mass : mass) * width);
}

/* The amplitude for a line that enters as `in`, with this helicity, to leave as `out`. */
static double complex amplitude(const model *x, int in, int out, int helicity)
{
    if (in * out <= 0) {
        return 0;
    }
    /* An antiquark's line is a quark's line read backwards. */
    const double sign = in > 0 ? 1 : -1;
    const int from = in > 0 ? in : -out;
    const int to = in > 0 ? out : -in;
    const bool left = sign * helicity == LEFT;
    const dyh_electroweak *ew = &x->inputs;
    const double e2 = 4 * DYH_PI * ew->alpha;
    if (x->boson == DYH_BOSON_Z) {
        const double charge = from % 2 == 0 ? 2.0 / 3 : -1.0 / 3;
        const double quark = left * (from % 2 == 0 ? 0.5 : -0.5) - charge * ew->sin2;
        const double lepton = (x->lepton == LEFT) * -0.5 + ew->sin2;
        const double complex z =
            e2 / (ew->sin2 * (1 - ew->sin2)) * quark * lepton * propagator(x, ew->mz, ew->width_z);
        return (from == to) * sign * (z - ew->photon * e2 * charge / (x->m * x->m));
    }
    const int up = x->boson == DYH_BOSON_WPLUS ? from : to;
    const int down = x->boson == DYH_BOSON_WPLUS ? to : from;
    if (up % 2 != 0 || down % 2 == 0 || !left || x->lepton != LEFT) {
        return 0;
    }
    return sign * e2 / (2 * ew->sin2) * ew->ckm[up == 4][(down - 1) / 2] *
           propagator(x, ew->mw, ew->width_w);
}

static double interfere(double complex first, double complex second)
{
    return creal(conj(first) * second);
}

/* Adds the classes with one quark line, which has helicity h and ends or starts in `other`. */
static void add_one_line(const model *x, int a, int b, int other, int h, double *weight)
{
    const double complex loop = amplitude(x, 5, 5, LEFT) - amplitude(x, 5, 5, RIGHT);
    const struct {
        bool present;
        int in, out;
    } channels[DYH_BORN_CLASSES] = {
        {other == 0, a, -b},
        {b == 0, a, other},
        {a == 0, b, other},
    };
    for (int c = 0; c < DYH_BORN_CLASSES; c++) {
        const double complex open =
            channels[c].present * amplitude(x, channels[c].in, channels[c].out, h);
        weight[c] += interfere(open, open);
        /* Parity takes the kernel to the other helicity, and reverses the axial loop. */
        weight[DYH_TRIANGLE_QQBAR + c] += h * interfere(open, loop);
        weight[DYH_TRIANGLE_PHASE_QQBAR + c] += h * cimag(conj(open) * loop);
    }
}

/* Adds a b -> V k1 k2 for four quarks, where the line that a class names has helicity h. */
static void add_two_lines(const model *x, int a, int b, int k1, int k2, int h, double *weight)
{
    const double complex t1 = (b == k2) * amplitude(x, a, k1, h);
    const double complex t2 = (a == k1) * amplitude(x, b, k2, h);
    const double complex t2_opposite = (a == k1) * amplitude(x, b, k2, -h);
    const double complex u1 = (b == k1) * amplitude(x, a, k2, h);
    const double complex u2 = (a == k2) * amplitude(x, b, k1, h);
    weight[DYH_11] += interfere(t1, t1);
    weight[DYH_22] += interfere(t2, t2);
    weight[DYH_12LL] += interfere(t1, t2);
    weight[DYH_12LR] += interfere(t1, t2_opposite);
    weight[DYH_X11] += interfere(t1, u1);
    weight[DYH_X22] += interfere(t2, u2);
    weight[DYH_X12] += (interfere(t1, u2) + interfere(t2, u1)) / 2;
    if (a * k1 > 0 && a == -b) {
        const double complex pair = amplitude(x, -k2, k1, h);
        const double complex annihilation = (k1 == -k2) * amplitude(x, a, -b, h);
        weight[DYH_P1] += interfere(pair, t1);
        weight[DYH_P2] -= interfere(pair, t2_opposite);
        weight[DYH_IP] += interfere(annihilation, pair - amplitude(x, -k2, k1, -h));
    }
}

/* Adds the boson on a produced pair, in which k1 has helicity h. Nothing tells the quark from the
 * antiquark, so each is taken as the named line half of the time. */
static void add_produced(const model *x, int a, int b, int k1, int k2, int h, double *weight)
{
    const double complex pair = amplitude(x, -k2, k1, h);
    if (a == -b) {
        weight[a == 0 ? DYH_GG : DYH_PP] += interfere(pair, pair) / 2;
    }
}

static void enumerate(const model *x, int a, int b, int h, double weight[DYH_CLASSES])
{
    memset(weight, 0, DYH_CLASSES * sizeof *weight);
    for (int k1 = -DYH_FLAVOURS; k1 <= DYH_FLAVOURS; k1++) {
        add_one_line(x, a, b, k1, h, weight);
        for (int k2 = -DYH_FLAVOURS; k2 <= DYH_FLAVOURS; k2++) {
            add_produced(x, a, b, k1, k2, h, weight);
            if (a != 0 && b != 0) {
                add_two_lines(x, a, b, k1, k2, h, weight);
            }
        }
    }
}

static void check_pair(model x, int a, int b)
{
    /* Under a reversal of the quark's and of the lepton's helicity. */
    static const int quark_parity[DYHEL_HELICITIES] = {1, 1, 1, 1, -1, -1, -1, -1, 1};
    static const int lepton_parity[DYHEL_HELICITIES] = {1, 1, 1, 1, -1, -1, 1, 1, -1};
    double expected[DYH_CLASSES][DYHEL_HELICITIES] = {{0}};
    double size = 0;
    for (int k = 0; k < 4; k++) {
        const int h = k / 2 == 0 ? LEFT : RIGHT;
        x.lepton = k % 2 == 0 ? LEFT : RIGHT;
        double weight[DYH_CLASSES];
        enumerate(&x, a, b, h, weight);
        for (int c = 0; c < DYH_CLASSES; c++) {
            size += fabs(weight[c]);
            for (int i = 0; i < DYHEL_HELICITIES; i++) {
                expected[c][i] += weight[c] * (h == LEFT ? 1 : quark_parity[i]) *
                                  (x.lepton == LEFT ? 1 : lepton_parity[i]);
            }
        }
    }
    for (dyh_class c = 0; c < DYH_CLASSES; c++) {
        double weight[DYHEL_HELICITIES];
        dyh_pair_weights(x.boson, &x.inputs, x.m, c, DYH_GLUON + a, DYH_GLUON + b, weight);
        for (int i = 0; i < DYHEL_HELICITIES; i++) {
            if (!(fabs(weight[i] - expected[c][i]) <= 1e-13 * size)) {
                fail_msg("boson %d, class %d, partons %d and %d, helicity %d: %g, not %g",
                         (int)x.boson, (int)c, a, b, i - 1, weight[i], expected[c][i]);
            }
        }
    }
}

static void every_pair_matches_the_feynman_rules(void **state)
{
    (void)state;
    uint64_t seed = 1;
    for (int k = 0; k < 12; k++) {
        model x = {(dyh_boson)(k % 3), dyh_electroweak_defaults(), random_uniform(&seed, 60, 120),
                   LEFT};
        x.inputs.photon = k / 3 != 1;
        x.inputs.running_width = k / 3 == 2;
        x.inputs.sin2 = random_uniform(&seed, 0.1, 0.4);
        for (int j = 0; j < 6; j++) {
            x.inputs.ckm[j / 3][j % 3] = random_uniform(&seed, 0.1, 1);
        }
        for (int a = -DYH_FLAVOURS; a <= DYH_FLAVOURS; a++) {
            for (int b = -DYH_FLAVOURS; b <= DYH_FLAVOURS; b++) {
                check_pair(x, a, b);
            }
        }
    }
}

static void flavour_matrices_add_up_to_the_pair_weights(void **state)
{
    (void)state;
    const dyh_electroweak inputs = dyh_electroweak_defaults();
    for (int k = 0; k < 3 * DYH_CLASSES; k++) {
        const dyh_boson boson = (dyh_boson)(k % 3);
        const dyh_class c = (dyh_class)(k / 3);
        dyh_couplings couplings;
        double product[DYH_PRODUCTS];
        double of_structure[DYH_MAX_STRUCTURES][DYHEL_HELICITIES];
        dyh_couplings_init(&couplings, boson, &inputs);
        dyh_propagator_products(&couplings.resonance, 85, product);
        dyh_structure_weights(&couplings, product, of_structure);
        dyh_flavour_matrix matrix[DYH_MAX_STRUCTURES][2] = {0};
        for (int s = 0; s < dyh_structures(boson); s++) {
            dyh_flavour_weights(boson, s, c, false, &matrix[s][0]);
            dyh_flavour_weights(boson, s, c, true, &matrix[s][1]);
        }
        for (int pair = 0; pair < DYHEL_PARTONS * DYHEL_PARTONS; pair++) {
            const int a = pair / DYHEL_PARTONS;
            const int b = pair % DYHEL_PARTONS;
            double weight[DYHEL_HELICITIES];
            dyh_pair_weights(boson, &inputs, 85, c, a, b, weight);
            for (int i = 0; i < DYHEL_HELICITIES; i++) {
                double sum = 0;
                for (int s = 0; s < dyh_structures(boson); s++) {
                    sum += matrix[s][dyh_odd_in_quarks(i)].weight[a][b] * of_structure[s][i];
                }
                assert_close(sum, weight[i], 1e-14 * of_structure[0][DYH_UL]);
            }
        }
    }
}

static void schemes_agree_on_inputs_that_obey_the_tree_relations(void **state)
{
    (void)state;
    dyh_electroweak inputs = dyh_electroweak_defaults();
    inputs.sin2 = 1 - inputs.mw * inputs.mw / (inputs.mz * inputs.mz);
    inputs.alpha = sqrt(2) * inputs.gf * inputs.mw * inputs.mw * inputs.sin2 / DYH_PI;
    assert_close(1 / inputs.alpha, 132.2332, 1e-4);
    for (inputs.scheme = 0; inputs.scheme < DYH_SCHEMES; inputs.scheme++) {
        dyhel_error error;
        assert_ok(dyh_electroweak_check(&inputs, &error), &error);
        const dyh_gauge_couplings gauge = dyh_electroweak_gauge(&inputs);
        assert_close(gauge.sin2, inputs.sin2, 1e-14);
        assert_close(gauge.e * gauge.e, 4 * DYH_PI * inputs.alpha, 1e-14);
        assert_close(gauge.g_w * gauge.g_w / (8 * inputs.mw * inputs.mw), inputs.gf / sqrt(2),
                     1e-18);
    }
}

static double some_weights(dyh_boson boson, const dyh_electroweak *inputs)
{
    double sum = 0;
    for (int a = 0; a < DYHEL_PARTONS; a++) {
        double weight[DYHEL_HELICITIES];
        dyh_pair_weights(boson, inputs, 70, DYH_QG, a, DYH_GLUON, weight);
        sum += weight[DYH_UL];
    }
    return sum;
}

static void a_number_is_used_exactly_if_it_changes_the_weights(void **state)
{
    (void)state;
    for (int k = 0; k < 6 * DYH_SCHEMES; k++) {
        const dyh_boson boson = (dyh_boson)(k % 3);
        dyh_electroweak inputs = dyh_electroweak_defaults();
        inputs.photon = k / 3 % 2 == 0;
        inputs.scheme = (dyh_scheme)(k / 6);
        int index = 0;
        for (; dyh_electroweak_key(index) != NULL; index++) {
            const char *key = dyh_electroweak_key(index);
            dyh_electroweak moved = inputs;
            *dyh_electroweak_number(&moved, key) *= 1.01;
            const double change = some_weights(boson, &moved) / some_weights(boson, &inputs) - 1;
            assert_int_equal(fabs(change) > 1e-12, dyh_electroweak_uses(&inputs, boson, key));
        }
        assert_int_equal(index, 14);
        assert_null(dyh_electroweak_number(&inputs, "ckm.tb"));
        assert_false(dyh_electroweak_uses(&inputs, boson, "ckm.tb"));
    }
}

static void unphysical_inputs_are_refused_by_key(void **state)
{
    (void)state;
    static const struct {
        dyh_scheme scheme;
        const char *key;
        double value;
        const char *message;
    } cases[] = {
        {DYH_SCHEME_ALPHA_SIN2, "alpha", 128.5, "not 1/alpha"},
        {DYH_SCHEME_ALPHA_SIN2, "sin2", 1, "electroweak.sin2: 1 is not between"},
        {DYH_SCHEME_ALPHA_SIN2, "gf", 1.166, "electroweak.gf"},
        {DYH_SCHEME_ALPHA_SIN2, "mz", 91187.6, "electroweak.mz"},
        {DYH_SCHEME_ALPHA_SIN2, "mw", NAN, "electroweak.mw"},
        {DYH_SCHEME_ALPHA_SIN2, "width_z", 0, "electroweak.width_z"},
        {DYH_SCHEME_ALPHA_SIN2, "width_w", 2091, "electroweak.width_w: 2091 is not below"},
        {DYH_SCHEME_ALPHA_SIN2, "mtop", -1, "electroweak.mtop"},
        {DYH_SCHEME_ALPHA_SIN2, "ckm.cb", 4.2, "electroweak.ckm.cb"},
        {DYH_SCHEME_GMU, "mw", 95, "must be below mz"},
        {DYH_SCHEME_ALPHA_MW, "mw", 91.1876, "must be below mz"},
        {DYH_SCHEME_ALPHA_GMU, "alpha", 0.02, "no mixing angle fits"},
    };
    for (size_t k = 0; k < sizeof cases / sizeof cases[0]; k++) {
        dyh_electroweak inputs = dyh_electroweak_defaults();
        inputs.scheme = cases[k].scheme;
        *dyh_electroweak_number(&inputs, cases[k].key) = cases[k].value;
        dyhel_error error;
        assert_int_equal(dyh_electroweak_check(&inputs, &error), DYHEL_BAD_INPUT);
        assert_contains(error.message, cases[k].message);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_pair_matches_the_feynman_rules),
        cmocka_unit_test(flavour_matrices_add_up_to_the_pair_weights),
        cmocka_unit_test(schemes_agree_on_inputs_that_obey_the_tree_relations),
        cmocka_unit_test(a_number_is_used_exactly_if_it_changes_the_weights),
        cmocka_unit_test(unphysical_inputs_are_refused_by_key),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
