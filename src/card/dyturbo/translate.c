/* Translating a DYTurbo card: the process, the densities and the scales, and the order of steps. */
#include "card/dyturbo.h"

#include <math.h>
#include <stdlib.h>

#include "base/error.h"
#include "card/dyturbo/translation.h"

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
    const int process = dyh_dyturbo_choice(t, "nproc", 1, 3, "1 (W+), 2 (W-) or 3 (Z)");
    dyh_dyturbo_set(t, "boson", bosons[process - 1], "nproc");
    dyh_dyturbo_copy(t, "sqrt_s", "sroot");
    dyh_buffer value = {0};
    const char *first = beam(t, "ih1");
    dyh_buffer_printf(&value, "[%s, %s]", first, beam(t, "ih2"));
    dyh_dyturbo_set_buffer(t, "beams", &value, "ih1");
    if (dyh_dyturbo_number(t, "relaccuracy") != 0) {
        dyh_dyturbo_copy(t, "precision", "relaccuracy");
    }
}

static int member_of(dyh_translation *t, const char *key)
{
    return dyh_dyturbo_choice(t, key, 0, 9999, "the number of a member");
}

static void put_pdf(const char *set, int member, dyh_buffer *out)
{
    dyh_buffer name = {0};
    dyh_buffer_puts(&name, set);
    if (member > 0) {
        dyh_buffer_printf(&name, "/%d", member);
    }
    dyh_buffer_quoted(out, dyh_buffer_text(&name));
    out->failed = out->failed || name.failed;
    dyh_buffer_clear(&name);
}

static void translate_pdf(dyh_translation *t)
{
    const bool errors = dyh_dyturbo_flag(t, "PDFerrors");
    const int member = member_of(t, "LHAPDFmember");
    const int second_member = member_of(t, "LHAPDFmember_beam2");
    const char *second_set = dyh_dyturbo_text(t, "LHAPDFset_beam2");
    const bool two_sets = second_set[0] != '\0';
    dyh_buffer value = {0};
    dyh_buffer_puts(&value, two_sets ? "[" : "");
    put_pdf(dyh_dyturbo_text(t, "LHAPDFset"), errors ? 0 : member, &value);
    if (two_sets) {
        dyh_buffer_puts(&value, ", ");
        put_pdf(second_set, second_member, &value);
        dyh_buffer_puts(&value, "]");
    } else if (second_member != 0 && second_member != member) {
        dyh_dyturbo_refuse(t, "LHAPDFmember_beam2", "name its set too, with LHAPDFset_beam2");
    }
    dyh_dyturbo_set_buffer(t, "pdf", &value, "LHAPDFset");
    if (errors) {
        dyh_dyturbo_set(t, "variations.pdf_members", "all", "PDFerrors");
    }
    if (errors && member != 0) {
        dyh_dyturbo_say(t, DYH_SAY_NOTE,
                        "PDFerrors: as in DYTurbo, the centre is member 0 and not LHAPDFmember");
    }
    if (!dyh_dyturbo_flag(t, "alphaslha")) {
        dyh_dyturbo_say(t, DYH_SAY_NOTE,
                        "alpha_s comes from the PDF set, as with alphaslha = true");
    }
}

/* Needs the masses. */
static void translate_scales(dyh_translation *t)
{
    const dyh_settings *settings = &t->ours->settings;
    const double form = dyh_dyturbo_number(t, "fmuren");
    if (form == 0) {
        const dyh_electroweak *inputs = &settings->central.electroweak;
        const double mass = dyh_boson_mass(settings->process.boson, inputs);
        dyh_dyturbo_set_number(t, "scales.central", mass, "fmuren");
    } else if (form == 1 || form == 2) {
        dyh_dyturbo_set(t, "scales.central", form == 1 ? "m" : "mt", "fmuren");
    } else {
        dyh_dyturbo_refuse(t, "fmuren", "use 0 (the boson's mass), 1 (m) or 2 (mT)");
    }
    if (dyh_dyturbo_number(t, "fmufac") != form) {
        dyh_dyturbo_refuse(t, "fmufac", "both scales must have one form; set it equal to fmuren");
    }
    dyh_dyturbo_copy(t, "scales.mu_r", "kmuren");
    dyh_dyturbo_copy(t, "scales.mu_f", "kmufac");
}

static void translate_bins(dyh_translation *t)
{
    static const char *const widths[] = {"ptbinwidth", "ybinwidth", "mbinwidth"};
    dyh_dyturbo_translate_edges(t, "bins.m", "m_bins");
    dyh_dyturbo_translate_edges(t, "bins.y", "y_bins");
    dyh_dyturbo_translate_edges(t, "bins.qt", "qt_bins");
    dyh_buffer asked = {0};
    for (size_t k = 0; k < sizeof widths / sizeof *widths; k++) {
        if (dyh_dyturbo_flag(t, widths[k])) {
            dyh_buffer_list_item(&asked, widths[k]);
        }
    }
    dyh_buffer_puts(&asked, asked.length > 0 ? ": results are not divided by the bin width" : "");
    dyh_dyturbo_say_buffer(t, DYH_SAY_WARNING, &asked);
    if (dyh_dyturbo_choice(t, "helicity", -1, 7, "-1 to 7") >= 0) {
        dyh_dyturbo_say(t, DYH_SAY_NOTE,
                        "helicity: all nine cross sections are computed, not just this one");
    }
}

/* Most likely the author took this for one of our cards. */
static void reject_our_own_keys(dyh_translation *t)
{
    for (size_t k = 0; k < t->theirs->count && t->status == DYHEL_OK; k++) {
        const dyh_assignment *given = &t->theirs->assignments[k];
        if (dyh_key_find(&t->ours->table, given->key) >= 0 &&
            dyh_dyturbo_respelt(given->key) == NULL) {
            t->status = DYH_FAIL(t->error, DYHEL_BAD_INPUT,
                                 "%s:%d: '%s' is a key of dyhel's cards, which are YAML ('key: "
                                 "value'); beside a DYTurbo card, give it with --set",
                                 t->ours->source, given->line, given->key);
        }
    }
}

dyhel_status dyh_card_fill_from_dyturbo(dyhel_card *card, const char *text, dyhel_error *error)
{
    dyh_translation t = {.theirs = malloc(sizeof *t.theirs), .ours = card, .error = error};
    if (t.theirs == NULL) {
        return DYH_NO_MEMORY(error);
    }
    t.status = dyh_dyturbo_parse(card->source, text, t.theirs, error);
    reject_our_own_keys(&t);
    translate_process(&t);
    translate_pdf(&t);
    dyh_dyturbo_translate_electroweak(&t);
    translate_scales(&t);
    dyh_dyturbo_translate_terms(&t);
    translate_bins(&t);
    dyh_dyturbo_translate_leptons(&t);
    dyh_dyturbo_refuse_other_physics(&t);
    dyh_dyturbo_fail_if_refused(&t);
    dyh_dyturbo_account_for_keys(&t);
    dyh_buffer_clear(&t.refusals);
    free(t.theirs->text);
    free(t.theirs);
    return t.status;
}
