/* Translating a DYTurbo card's keys into ours. */
#include "card/dyturbo.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/constants.h"
#include "base/error.h"
#include "card/dyturbo_translation.h"
#include "text/number.h"

/* Sets our key to YAML text that stems from their key. */
static void set(dyh_translation *t, const char *ours, const char *value, const char *theirs)
{
    if (t->status == DYHEL_OK) {
        t->status = dyh_card_assign(t->ours, ours, value, dyh_dyturbo_origin(t, theirs), t->error);
    }
}

static void set_buffer(dyh_translation *t, const char *ours, dyh_buffer *value, const char *theirs)
{
    if (value->failed) {
        t->status = DYH_NO_MEMORY(t->error);
    }
    set(t, ours, dyh_buffer_text(value), theirs);
    dyh_buffer_clear(value);
}

static void set_number(dyh_translation *t, const char *ours, double value, const char *theirs)
{
    const dyh_number_text text = dyh_number_format(value);
    set(t, ours, text.text, theirs);
}

static void copy_values(dyh_translation *t)
{
    static const char *const names[][2] = {
        {"sroot", "sqrt_s"},
        {"kmuren", "scales.mu_r"},
        {"kmufac", "scales.mu_f"},
        {"xqtcut", "cuts.qt_over_m_min"},
        {"qtcut", "cuts.qt_min"},
        {"Gf", "electroweak.gf"},
        {"zmass", "electroweak.mz"},
        {"wmass", "electroweak.mw"},
        {"xw", "electroweak.sin2"},
        {"aemmz", "electroweak.alpha"},
        {"zwidth", "electroweak.width_z"},
        {"wwidth", "electroweak.width_w"},
        {"runningwidth", "electroweak.running_width"},
        {"useGamma", "electroweak.photon"},
        {"Vud", "electroweak.ckm.ud"},
        {"Vus", "electroweak.ckm.us"},
        {"Vub", "electroweak.ckm.ub"},
        {"Vcd", "electroweak.ckm.cd"},
        {"Vcs", "electroweak.ckm.cs"},
        {"Vcb", "electroweak.ckm.cb"},
    };
    for (size_t k = 0; k < sizeof names / sizeof *names; k++) {
        dyh_buffer value = {0};
        dyh_buffer_quoted(&value, dyh_dyturbo_text(t, names[k][0]));
        set_buffer(t, names[k][1], &value, names[k][0]);
    }
}

static const char *beam(dyh_translation *t, const char *key)
{
    const double hadron = dyh_dyturbo_number(t, key);
    if (fabs(hadron) != 1) {
        dyh_dyturbo_expected(t, key, "1 (proton) or -1 (antiproton)");
    }
    return hadron < 0 ? "pbar" : "p";
}

static void translate_process(dyh_translation *t)
{
    static const char *const bosons[] = {"W+", "W-", "Z"};
    set(t, "boson", bosons[dyh_dyturbo_choice(t, "nproc", 1, 3, "1 (W+), 2 (W-) or 3 (Z)") - 1],
        "nproc");
    set(t, "order", dyh_dyturbo_number(t, "order") == 1 ? "lo" : "nlo", "order");
    set(t, "triangle", "none", "order"); /* the nearest to DYTurbo's numbers: see docs/dyturbo.md */
    dyh_buffer value = {0};
    const char *first = beam(t, "ih1");
    dyh_buffer_printf(&value, "[%s, %s]", first, beam(t, "ih2"));
    set_buffer(t, "beams", &value, "ih1");
    if (dyh_dyturbo_number(t, "relaccuracy") != 0) {
        set_number(t, "precision", dyh_dyturbo_number(t, "relaccuracy"), "relaccuracy");
    }
}

static void translate_pdf(dyh_translation *t)
{
    dyh_buffer name = {0};
    dyh_buffer value = {0};
    const int member = dyh_dyturbo_choice(t, "LHAPDFmember", 0, 9999, "the number of a member");
    dyh_buffer_puts(&name, dyh_dyturbo_text(t, "LHAPDFset"));
    if (member > 0) {
        dyh_buffer_printf(&name, "/%d", member);
    }
    value.failed = name.failed;
    dyh_buffer_quoted(&value, dyh_buffer_text(&name));
    dyh_buffer_clear(&name);
    set_buffer(t, "pdf", &value, "LHAPDFset");
    if (dyh_dyturbo_flag(t, "PDFerrors")) {
        set(t, "variations.pdf_members", "all", "PDFerrors");
    }
}

/* DYTurbo's schemes 0 and 2 derive masses, which all of ours take as given. */
static void translate_scheme_and_scale(dyh_translation *t)
{
    static const dyh_scheme schemes[] = {DYH_SCHEME_ALPHA_SIN2, DYH_SCHEME_GMU,
                                         DYH_SCHEME_ALPHA_SIN2, DYH_SCHEME_MANUAL};
    const int scheme = dyh_dyturbo_choice(t, "ewscheme", 0, 3, "0, 1, 2 or 3");
    set(t, "electroweak.scheme", dyh_scheme_name(schemes[scheme]), "ewscheme");
    const dyh_electroweak *inputs = &t->ours->settings.central.electroweak;
    if (t->status == DYHEL_OK) { /* so that a bad input is named before anything is derived */
        t->status = dyh_card_check(t->ours, t->error);
    }
    const double cosine = sqrt(1 - inputs->sin2);
    if (scheme == 0) {
        set_number(t, "electroweak.mw", inputs->mz * cosine, "ewscheme");
    } else if (scheme == 2) {
        const double mw = sqrt(DYH_PI * inputs->alpha / (sqrt(2) * inputs->gf * inputs->sin2));
        set_number(t, "electroweak.mw", mw, "ewscheme");
        set_number(t, "electroweak.mz", mw / cosine, "ewscheme");
    }
    const double form = dyh_dyturbo_number(t, "fmuren");
    if (form == 0) {
        const bool neutral = t->ours->settings.process.boson == DYH_BOSON_Z;
        set_number(t, "scales.central", neutral ? inputs->mz : inputs->mw, "fmuren");
    } else {
        set(t, "scales.central", form == 1 ? "m" : "mt", "fmuren");
    }
}

/* Items may be parted by blanks, commas or semicolons. A bare comma stays bare, so that the card's
 * own search for decimal commas sees it. */
static void translate_edges(dyh_translation *t, const char *ours, const char *theirs)
{
    const char *text = dyh_dyturbo_text(t, theirs);
    dyh_buffer list = {0};
    if (text[0] != '[' || strcspn(text + 1, "[]{}\"'&*!:") + 2 != strlen(text) ||
        text[strlen(text) - 1] != ']') {
        dyh_dyturbo_expected(t, theirs, "a list of edges, such as [0 1 2]");
        return;
    }
    dyh_buffer_puts(&list, "[");
    for (text += 1 + strspn(text + 1, " \t\n"); *text != ']';) {
        const size_t item = strcspn(text, " \t\n,;]");
        const size_t gap = strspn(text + item, " \t\n,;");
        dyh_buffer_append(&list, text, item);
        if (gap > 0) {
            dyh_buffer_puts(&list, gap == 1 && text[item] == ',' ? "," : ", ");
        }
        text += item + gap;
    }
    dyh_buffer_puts(&list, "]");
    set_buffer(t, ours, &list, theirs);
}

dyhel_status dyh_card_fill_from_dyturbo(dyhel_card *card, const char *text, dyhel_error *error)
{
    dyh_dyturbo_card *theirs = malloc(sizeof *theirs);
    if (theirs == NULL) {
        return DYH_NO_MEMORY(error);
    }
    dyh_translation t = {theirs, card, error, dyh_dyturbo_parse(card->source, text, theirs, error)};
    dyh_dyturbo_refuse(&t);
    copy_values(&t);
    translate_process(&t);
    translate_pdf(&t);
    translate_scheme_and_scale(&t);
    translate_edges(&t, "bins.m", "m_bins");
    translate_edges(&t, "bins.y", "y_bins");
    translate_edges(&t, "bins.qt", "qt_bins");
    dyh_dyturbo_add_notes(&t);
    free(theirs->text);
    free(theirs);
    return t.status;
}
