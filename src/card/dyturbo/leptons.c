/* The lepton cuts and lepton bins of a DYTurbo card. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "card/dyturbo/translation.h"
#include "text/number.h"

/* DYTurbo's cards write 1000 for no bound on a rapidity. No lepton gets anywhere near this. */
static const double BEYOND_ANY_RAPIDITY = 100;

/* One of our cuts, as their keys for its ends. NULL stands for an open end. */
typedef struct {
    const char *ours, *low, *high;
} cut;

static const cut CHARGED_LEPTONS[] = {{"lepton_pt", "lptcut", NULL},
                                      {"lepton_abs_eta", NULL, "lycut"}};
static const cut W_ONLY[] = {{"missing_pt", "etmisscut", NULL}, {"mt", "mtcut", NULL}};
static const cut Z_ONLY[] = {
    {"minus_pt", "lepptcut", NULL},          {"minus_abs_eta", NULL, "lepycut"},
    {"plus_pt", "alpptcut", NULL},           {"plus_abs_eta", NULL, "alpycut"},
    {"central_abs_eta", "lcymin", "lcymax"}, {"forward_abs_eta", "lfymin", "lfymax"},
};

static void set_cut(dyh_translation *t, const char *name, double low, double high,
                    const char *theirs)
{
    char key[DYH_KEY_SIZE];
    (void)snprintf(key, sizeof key, "cuts.%s", name);
    dyh_buffer range = {0};
    dyh_buffer_printf(&range, "[%s, %s]", dyh_number_format(low).text,
                      isinf(high) ? ".inf" : dyh_number_format(high).text);
    dyh_dyturbo_set_buffer(t, key, &range, theirs);
}

/* Their key for an end that removes events; NULL if both are open. */
static const char *read_range(dyh_translation *t, const cut *bounds, double *low, double *high)
{
    *low = bounds->low != NULL ? fmax(dyh_dyturbo_number(t, bounds->low), 0) : 0;
    *high = bounds->high != NULL ? dyh_dyturbo_number(t, bounds->high) : INFINITY;
    *high = *high < BEYOND_ANY_RAPIDITY ? *high : INFINITY;
    return *low > 0 ? bounds->low : (isfinite(*high) ? bounds->high : NULL);
}

/* With `advice`, those that remove events are refused instead. */
static void translate_cuts(dyh_translation *t, const cut *cuts, size_t count, const char *advice)
{
    for (size_t k = 0; k < count; k++) {
        double low = 0;
        double high = 0;
        const char *theirs = read_range(t, &cuts[k], &low, &high);
        if (theirs != NULL && advice != NULL) {
            dyh_dyturbo_refuse(t, theirs, advice);
        } else if (theirs != NULL) {
            set_cut(t, cuts[k].ours, low, high, theirs);
        }
    }
}

/* We have no pT of the central or the forward lepton, but one bound on both is one on every lepton.
 * And a bound that lptcut exceeds does nothing. */
static void translate_ordered_pt(dyh_translation *t, const char *advice)
{
    const double all = fmax(dyh_dyturbo_number(t, "lptcut"), 0);
    const double central = fmax(dyh_dyturbo_number(t, "lcptcut"), all);
    const double forward = fmax(dyh_dyturbo_number(t, "lfptcut"), all);
    if (central != forward || (advice != NULL && central > all)) {
        dyh_dyturbo_refuse(t, central >= forward ? "lcptcut" : "lfptcut",
                           advice != NULL ? advice
                                          : "the central and the forward lepton must have one cut "
                                            "on pT; make lcptcut and lfptcut equal");
    } else if (central > all) {
        set_cut(t, "lepton_pt", central, INFINITY, "lcptcut");
    }
}

/* The limits of integration hold without makecuts too. */
static void translate_cos_theta(dyh_translation *t, bool makes_cuts)
{
    static const char *const keys[][2] = {{"costhmin", "costhmax"}, {"cthCSmin", "cthCSmax"}};
    double low = -1;
    double high = 1;
    const char *theirs = NULL;
    for (size_t k = 0; k < (makes_cuts ? 2 : 1); k++) {
        const double own_low = dyh_dyturbo_number(t, keys[k][0]);
        const double own_high = dyh_dyturbo_number(t, keys[k][1]);
        theirs = own_low > low ? keys[k][0] : (own_high < high ? keys[k][1] : theirs);
        low = fmax(low, own_low);
        high = fmin(high, own_high);
    }
    if (theirs != NULL) {
        set_cut(t, "cos_theta", low, high, theirs);
    }
}

/* Without makecuts, DYTurbo integrates the leptons out, and has nothing to fill such bins with. */
static void translate_axis(dyh_translation *t, const char *theirs, const char *ours,
                           bool makes_cuts)
{
    if (dyh_dyturbo_text(t, theirs)[0] == '\0') {
        return;
    }
    dyh_buffer text = {0};
    if (makes_cuts) {
        dyh_dyturbo_translate_edges(t, ours, theirs);
        dyh_buffer_printf(&text, "%s is taken as %s, of %s: events outside these bins are left out",
                          theirs, ours,
                          t->ours->settings.process.boson == DYH_BOSON_Z ? "the negative lepton"
                                                                         : "the charged lepton");
    } else {
        dyh_buffer_printf(
            &text,
            "%s: without makecuts the leptons are integrated out, and these bins are "
            "not filled; for the spectrum, set makecuts = true or use --set '%s=[...]'",
            theirs, ours);
    }
    dyh_dyturbo_say_buffer(t, DYH_SAY_WARNING, &text);
}

static bool has_negative_edge(const char *list)
{
    const char *minus = strchr(list, '-');
    while (minus != NULL && minus > list && strchr("eEdD", minus[-1]) != NULL) {
        minus = strchr(minus + 1, '-');
    }
    return minus != NULL;
}

void dyh_dyturbo_translate_leptons(dyh_translation *t)
{
    const bool makes_cuts = dyh_dyturbo_flag(t, "makecuts");
    if (makes_cuts) {
        const bool neutral = t->ours->settings.process.boson == DYH_BOSON_Z;
        const char *advice =
            neutral ? NULL : "a W has one charged lepton; use lptcut, lycut, etmisscut and mtcut";
        translate_cuts(t, CHARGED_LEPTONS, sizeof CHARGED_LEPTONS / sizeof(cut), NULL);
        translate_cuts(t, W_ONLY, neutral ? 0 : sizeof W_ONLY / sizeof(cut), NULL);
        translate_cuts(t, Z_ONLY, sizeof Z_ONLY / sizeof(cut), advice);
        translate_ordered_pt(t, advice);
    }
    if (makes_cuts && dyh_dyturbo_number(t, "helicity") >= 0) {
        dyh_dyturbo_refuse(t, "helicity",
                           "under lepton cuts we give each harmonic's share and no moments; set it "
                           "to -1");
    }
    translate_cos_theta(t, makes_cuts);
    translate_axis(t, "ptl_bins", "bins.lepton_pt", makes_cuts);
    const bool is_signed = has_negative_edge(dyh_dyturbo_text(t, "etal_bins"));
    translate_axis(t, "etal_bins", is_signed ? "bins.lepton_eta" : "bins.lepton_abs_eta",
                   makes_cuts);
}
