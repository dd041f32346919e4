/* Which term a DYTurbo card asks for, and at which order. DYTurbo's `order` is the power of
 * alpha_s, so its 2 is NLO for V+jet and NNLO for the total. */
#include "card/dyturbo/translation.h"

enum { HIGHEST_POWER = 2, HIGHEST_ORDER_OF_DYTURBO = 4 };

static int order_asked(dyh_translation *t)
{
    return dyh_dyturbo_choice(t, "order", 0, HIGHEST_ORDER_OF_DYTURBO, "0 to 4");
}

/* The power of alpha_s in V+jet or the counterterm, and the key that decides it. `own_key` is the
 * one that overrides it. */
static int power_of(dyh_translation *t, const char *own_key, const char **deciding_key)
{
    const int order = order_asked(t);
    const int own = dyh_dyturbo_choice(t, own_key, -1, HIGHEST_ORDER_OF_DYTURBO, "-1 to 4");
    const bool primed = dyh_dyturbo_flag(t, "primed");
    *deciding_key = own >= 0 ? own_key : (primed ? "order" : "primed");
    return own >= 0 ? own : order - !primed;
}

static void require_real_and_virtual(dyh_translation *t)
{
    static const char *const parts[] = {"doVJREAL", "doVJVIRT"};
    for (size_t k = 0; k < 2; k++) {
        if (!dyh_dyturbo_flag(t, parts[k])) {
            dyh_dyturbo_refuse(t, parts[k],
                               "real and virtual terms come only together; set it to true");
        }
    }
}

static void translate_vjet(dyh_translation *t)
{
    if (dyh_dyturbo_flag(t, "doCT")) {
        dyh_dyturbo_refuse(t, "doCT",
                           "set it to false, or doBORN to true for the total; --set "
                           "term=asymptotic or remainder gives our own qT -> 0 terms");
    }
    if (dyh_dyturbo_flag(t, "doFPC")) {
        dyh_dyturbo_refuse(t, "doFPC",
                           "power corrections come only with the total; set it to false");
    }
    if (!dyh_dyturbo_flag(t, "doVJ")) {
        dyh_dyturbo_refuse(t, "doVJ", "set it to true, for V+jet alone or for the total");
    }
    (void)dyh_dyturbo_flag(t, "fixedorder_only"); /* V+jet is the same either way */
    const char *key = NULL;
    const int power = power_of(t, "order_vjet", &key);
    if (power < 1 || power > HIGHEST_POWER) {
        dyh_dyturbo_refuse(t, key,
                           "V+jet is known here at order 1 (LO) and 2 (NLO), each one higher with "
                           "primed = false");
    } else if (power == HIGHEST_POWER) {
        require_real_and_virtual(t);
    }
    dyh_dyturbo_set(t, "order", power == 1 ? "lo" : "nlo", key);
    dyh_dyturbo_copy(t, "cuts.qt_over_m_min", "xqtcut");
    dyh_dyturbo_copy(t, "cuts.qt_min", "qtcut");
}

/* Beyond the Born term, the pieces cancel only if all are there, and at one order. */
static void require_all_pieces(dyh_translation *t, int order)
{
    static const char *const pieces[][2] = {{"doCT", "order_ct"}, {"doVJ", "order_vjet"}};
    bool orders_agree = true;
    for (size_t k = 0; k < 2; k++) {
        const char *key = NULL;
        if (order > 0 && !dyh_dyturbo_flag(t, pieces[k][0])) {
            dyh_dyturbo_refuse(t, pieces[k][0],
                               "doBORN comes only in the total, with doCT and doVJ; set this to "
                               "true, or doBORN and doCT to false for V+jet");
        }
        const int power = power_of(t, pieces[k][1], &key);
        if (orders_agree && (power > 0 ? power : 0) != order) {
            dyh_dyturbo_refuse(t, key,
                               "the terms of the total must have one order; leave this out");
            orders_agree = false;
        }
    }
    if (order == HIGHEST_POWER) {
        require_real_and_virtual(t);
    }
}

static void translate_total(dyh_translation *t)
{
    static const char *const orders[HIGHEST_POWER + 1] = {"lo", "nlo", "nnlo"};
    const int order = order_asked(t);
    if (order > HIGHEST_POWER) {
        dyh_dyturbo_refuse(t, "order", "the total is known here at 0 (LO), 1 (NLO) and 2 (NNLO)");
        return;
    }
    require_all_pieces(t, order);
    dyh_dyturbo_set(t, "term", "total", "doBORN");
    dyh_dyturbo_set(t, "order", orders[order], "order");
    if (order > 0) {
        (void)dyh_dyturbo_flag(t, "doFPC");
        dyh_dyturbo_say(
            t, DYH_SAY_NOTE,
            "the total needs no xqtcut or qtcut: it is their limit at 0, with all power "
            "corrections, as with doFPC = true");
    }
}

/* DYTurbo's accuracies are primed: each has the constant terms of our next one. */
static void translate_to_nearest_resummation(dyh_translation *t)
{
    static const char *const accuracies[HIGHEST_POWER + 1] = {"nll", "nnll", "n3ll"};
    const int order = order_asked(t);
    const int nearest = order > 0 && !dyh_dyturbo_flag(t, "primed") ? order - 1 : order;
    dyh_dyturbo_refuse(t, "fixedorder_only",
                       "DYTurbo's resummation is another scheme than ours; set it to true, or use "
                       "the card below");
    dyh_dyturbo_set(t, "term", dyh_dyturbo_flag(t, "doVJ") ? "total" : "resummed", "doBORN");
    dyh_dyturbo_set(t, "resummation.accuracy",
                    accuracies[nearest < HIGHEST_POWER ? nearest : HIGHEST_POWER], "order");
    t->shows_nearest = true;
}

void dyh_dyturbo_translate_terms(dyh_translation *t)
{
    if (!dyh_dyturbo_flag(t, "doBORN")) {
        translate_vjet(t);
    } else if (dyh_dyturbo_flag(t, "fixedorder_only")) {
        translate_total(t);
    } else {
        translate_to_nearest_resummation(t);
    }
    /* Without the key, none comes nearest to DYTurbo's numbers: see docs/dyturbo.md. */
    const bool triangles = dyh_dyturbo_flag(t, "qtriang");
    dyh_dyturbo_set(t, "triangle", triangles ? "exact" : "none", "qtriang");
    if (triangles) {
        dyh_dyturbo_say(t, DYH_SAY_NOTE,
                        "qtriang = true is taken as triangle: exact, the axial triangles with the "
                        "top mass mtop");
    }
}
