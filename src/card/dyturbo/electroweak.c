/* The electroweak inputs and scheme of a DYTurbo card. */
#include <math.h>

#include "base/constants.h"
#include "card/dyturbo/translation.h"

static void copy_inputs(dyh_translation *t)
{
    static const char *const names[][2] = {
        {"electroweak.gf", "Gf"},
        {"electroweak.mz", "zmass"},
        {"electroweak.mw", "wmass"},
        {"electroweak.mtop", "mtop"},
        {"electroweak.sin2", "xw"},
        {"electroweak.alpha", "aemmz"},
        {"electroweak.width_z", "zwidth"},
        {"electroweak.width_w", "wwidth"},
        {"electroweak.running_width", "runningwidth"},
        {"electroweak.photon", "useGamma"},
        {"electroweak.ckm.ud", "Vud"},
        {"electroweak.ckm.us", "Vus"},
        {"electroweak.ckm.ub", "Vub"},
        {"electroweak.ckm.cd", "Vcd"},
        {"electroweak.ckm.cs", "Vcs"},
        {"electroweak.ckm.cb", "Vcb"},
    };
    for (size_t k = 0; k < sizeof names / sizeof *names; k++) {
        dyh_dyturbo_copy(t, names[k][0], names[k][1]);
    }
}

/* From the masses and widths of a propagator with a running width, to those of a fixed one. */
static void convert_to_fixed_widths(dyh_translation *t)
{
    const dyh_electroweak given = t->ours->settings.central.electroweak;
    const double z = hypot(1, given.width_z / given.mz);
    const double w = hypot(1, given.width_w / given.mw);
    dyh_dyturbo_set_number(t, "electroweak.mz", given.mz / z, "zmass");
    dyh_dyturbo_set_number(t, "electroweak.width_z", given.width_z / z, "zwidth");
    dyh_dyturbo_set_number(t, "electroweak.mw", given.mw / w, "wmass");
    dyh_dyturbo_set_number(t, "electroweak.width_w", given.width_w / w, "wwidth");
    if (given.running_width) {
        dyh_dyturbo_say(t, DYH_SAY_WARNING,
                        "conv2fixw converts the masses and widths for a fixed width, but "
                        "runningwidth = true lets it run; set one of them to false");
    }
}

/* DYTurbo's schemes 0 and 2 derive masses, which all of ours take as given. */
static void derive_masses(dyh_translation *t, int scheme)
{
    const dyh_electroweak given = t->ours->settings.central.electroweak;
    const double cosine = sqrt(1 - given.sin2);
    if (scheme == 0) {
        dyh_dyturbo_set_number(t, "electroweak.mw", given.mz * cosine, "ewscheme");
    } else if (scheme == 2) {
        const double mw = sqrt(DYH_PI * given.alpha / (sqrt(2) * given.gf * given.sin2));
        dyh_dyturbo_set_number(t, "electroweak.mw", mw, "ewscheme");
        dyh_dyturbo_set_number(t, "electroweak.mz", mw / cosine, "ewscheme");
    }
}

/* In scheme 3 DYTurbo's terms do not agree on the couplings. */
static void explain_scheme_3(dyh_translation *t)
{
    enum { CLOSED_FORM_DIMENSIONS = 3 };
    const double dimensions = dyh_dyturbo_number(t, "intDimVJ");
    const bool closed_form =
        !dyh_dyturbo_flag(t, "makecuts") && !dyh_dyturbo_flag(t, "doBORN") &&
        (dimensions < 0 ? dyh_dyturbo_flag(t, "VJquad") : dimensions == CLOSED_FORM_DIMENSIONS);
    dyh_buffer text = {0};
    dyh_buffer_puts(&text, "ewscheme = 3: the couplings come from aemmz and xw alone, as in "
                           "DYTurbo's closed-form V+jet term");
    if (!closed_form) {
        dyh_buffer_printf(&text,
                          ". This card uses other terms of DYTurbo, which may take Gf and then "
                          "differ by %s with its default inputs",
                          t->ours->settings.process.boson == DYH_BOSON_Z ? "0.3%" : "2.5%");
    }
    dyh_dyturbo_say_buffer(t, closed_form ? DYH_SAY_NOTE : DYH_SAY_WARNING, &text);
}

void dyh_dyturbo_translate_electroweak(dyh_translation *t)
{
    const int scheme = dyh_dyturbo_choice(t, "ewscheme", 0, 3, "0, 1, 2 or 3");
    copy_inputs(t);
    dyh_dyturbo_set(t, "electroweak.scheme",
                    dyh_scheme_name(scheme == 1 ? DYH_SCHEME_GMU : DYH_SCHEME_ALPHA_SIN2),
                    "ewscheme");
    if (t->status == DYHEL_OK) { /* so that a bad input is named before anything is derived */
        t->status = dyh_card_check(t->ours, t->error);
    }
    if (dyh_dyturbo_flag(t, "conv2fixw")) {
        convert_to_fixed_widths(t);
    }
    derive_masses(t, scheme);
    if (scheme == 3) {
        explain_scheme_3(t);
    }
}
