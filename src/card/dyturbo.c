/* The meaning of a DYTurbo card: what we refuse, what we translate, and what we say about it. */
#include "card/dyturbo.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/constants.h"
#include "base/error.h"
#include "card/dyturbo_keys.h"
#include "text/names.h"
#include "text/number.h"

/* The first failure sticks, and makes all later steps do nothing. */
typedef struct {
    const dyh_dyturbo_card *theirs;
    dyhel_card *ours;
    dyhel_error *error;
    dyhel_status status;
} translation;

static dyh_origin origin_of(const translation *t, const char *key)
{
    const dyh_assignment given = dyh_dyturbo_get(t->theirs, key);
    return (dyh_origin){.given = true, .line = given.line, .alias = given.key};
}

static const char *text_of(const translation *t, const char *key)
{
    return dyh_dyturbo_get(t->theirs, key).value;
}

static void expected(translation *t, const char *key, const char *what)
{
    if (t->status == DYHEL_OK) {
        const char *text = text_of(t, key);
        t->status = DYH_FAIL(t->error, DYHEL_BAD_INPUT, "expected %s, not '%.60s'%s", what, text,
                             dyh_has_decimal_comma(text) ? " (a decimal comma?)" : "");
        dyh_card_locate(t->ours, key, origin_of(t, key), t->error);
    }
}

static double number(translation *t, const char *key)
{
    double value = 0;
    if (!dyh_number_parse(text_of(t, key), &value)) {
        expected(t, key, "a number");
    }
    return value;
}

/* A whole number from `low` to `high`; `low` after a failure. */
static int choice(translation *t, const char *key, int low, int high, const char *what)
{
    int value = 0;
    if (!dyh_integer_parse(text_of(t, key), &value) || value < low || value > high) {
        expected(t, key, what);
        return low;
    }
    return value;
}

static bool flag(translation *t, const char *key)
{
    const dyh_node node = {.text = text_of(t, key)};
    bool value = false;
    if (!dyh_node_boolean(&node, &value)) {
        expected(t, key, "true or false");
    }
    return value;
}

/* ---- Physics that we lack -------------------------------------------------------------------- */

static void refuse(const translation *t, dyh_buffer *list, const char *key, const char *advice)
{
    const dyh_assignment given = dyh_dyturbo_get(t->theirs, key);
    dyh_buffer_printf(list, "\n  %s = %.20s ", key, given.value);
    if (given.line > 0) {
        dyh_buffer_printf(list, "(line %d): %s", given.line, advice);
    } else {
        dyh_buffer_printf(list, "(DYTurbo's default): %s", advice);
    }
}

static void refuse_other_terms(translation *t, dyh_buffer *list)
{
    const bool born = flag(t, "doBORN");
    const bool counterterm = flag(t, "doCT");
    if (!flag(t, "fixedorder_only") && (born || counterterm)) {
        refuse(t, list, "fixedorder_only", "there is no resummation; set it to true");
    }
    if (born) {
        refuse(t, list, "doBORN", "the Born or resummed term stays with DYTurbo; set it to false");
    }
    if (counterterm) {
        refuse(t, list, "doCT", "set it to false; --set term=asymptotic gives our qT -> 0 limit");
    }
    if (flag(t, "doFPC")) {
        refuse(t, list, "doFPC", "there are no fiducial power corrections; set it to false");
    }
    if (!flag(t, "doVJ")) {
        refuse(t, list, "doVJ", "the V+jet term is what dyhel computes; set it to true");
    }
    const double order = number(t, "order");
    if (order != 1 && order != 2) {
        refuse(t, list, "order", "use 1 for V+jet at LO or 2 for NLO; there is no other order");
    }
    static const char *const parts[] = {"doVJREAL", "doVJVIRT"};
    for (size_t k = 0; k < 2; k++) {
        if (!flag(t, parts[k]) && order != 1) {
            refuse(t, list, parts[k], "real and virtual terms come only together; set it to true");
        }
    }
}

static void refuse_other_physics(translation *t, dyh_buffer *list)
{
    static const char angles[] = "there are no lepton cuts; use the range -1 to 1";
    static const char thresholds[] = "flavour thresholds are the PDF set's own; set it to 1";
    static const char couplings[] = "the Z couplings cannot be rescaled; set it to 1";
    static const struct {
        const char *key;
        double only;
        const char *advice;
    } fixed[] = {{"costhmin", -1, angles}, {"costhmax", 1, angles}, {"kmuc", 1, thresholds},
                 {"kmub", 1, thresholds},  {"kmut", 1, thresholds}, {"Zuu", 1, couplings},
                 {"Zdd", 1, couplings},    {"Zss", 1, couplings},   {"Zcc", 1, couplings},
                 {"Zbb", 1, couplings}};
    if (flag(t, "makecuts")) {
        refuse(t, list, "makecuts",
               "there are no lepton cuts; set it to false, and apply them to the angular "
               "distribution that the nine cross sections give");
    }
    for (size_t k = 0; k < sizeof fixed / sizeof *fixed; k++) {
        if (number(t, fixed[k].key) != fixed[k].only) {
            refuse(t, list, fixed[k].key, fixed[k].advice);
        }
    }
    const double form = number(t, "fmuren");
    if (form != 0 && form != 1 && form != 2) {
        refuse(t, list, "fmuren", "use 0 (the boson's mass), 1 (m) or 2 (mT)");
    }
    if (number(t, "fmufac") != form) {
        refuse(t, list, "fmufac", "both scales must have one form; set it equal to fmuren");
    }
}

/* All at once, so that one round of editing is enough. */
static void refuse_what_we_lack(translation *t)
{
    dyh_buffer list = {0};
    refuse_other_terms(t, &list);
    refuse_other_physics(t, &list);
    if (t->status == DYHEL_OK && (list.length > 0 || list.failed)) {
        t->status = DYH_FAIL(t->error, DYHEL_BAD_INPUT,
                             "%s: this DYTurbo card asks for what dyhel does not compute:%s",
                             t->ours->source, dyh_buffer_text(&list));
    }
    dyh_buffer_clear(&list);
}

/* ---- Translation ----------------------------------------------------------------------------- */

/* Sets our key to YAML text that stems from their key. */
static void set(translation *t, const char *ours, const char *value, const char *theirs)
{
    if (t->status == DYHEL_OK) {
        t->status = dyh_card_assign(t->ours, ours, value, origin_of(t, theirs), t->error);
    }
}

static void set_buffer(translation *t, const char *ours, dyh_buffer *value, const char *theirs)
{
    if (value->failed) {
        t->status = DYH_NO_MEMORY(t->error);
    }
    set(t, ours, dyh_buffer_text(value), theirs);
    dyh_buffer_clear(value);
}

static void set_number(translation *t, const char *ours, double value, const char *theirs)
{
    const dyh_number_text text = dyh_number_format(value);
    set(t, ours, text.text, theirs);
}

static void copy_values(translation *t)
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
        dyh_buffer_quoted(&value, text_of(t, names[k][0]));
        set_buffer(t, names[k][1], &value, names[k][0]);
    }
}

static const char *beam(translation *t, const char *key)
{
    const double hadron = number(t, key);
    if (fabs(hadron) != 1) {
        expected(t, key, "1 (proton) or -1 (antiproton)");
    }
    return hadron < 0 ? "pbar" : "p";
}

static void translate_process(translation *t)
{
    static const char *const bosons[] = {"W+", "W-", "Z"};
    set(t, "boson", bosons[choice(t, "nproc", 1, 3, "1 (W+), 2 (W-) or 3 (Z)") - 1], "nproc");
    set(t, "order", number(t, "order") == 1 ? "lo" : "nlo", "order");
    set(t, "triangle", "none", "order"); /* the nearest to DYTurbo's numbers: see docs/dyturbo.md */
    dyh_buffer value = {0};
    const char *first = beam(t, "ih1");
    dyh_buffer_printf(&value, "[%s, %s]", first, beam(t, "ih2"));
    set_buffer(t, "beams", &value, "ih1");
    if (number(t, "relaccuracy") != 0) {
        set_number(t, "precision", number(t, "relaccuracy"), "relaccuracy");
    }
}

static void translate_pdf(translation *t)
{
    dyh_buffer name = {0};
    dyh_buffer value = {0};
    const int member = choice(t, "LHAPDFmember", 0, 9999, "the number of a member");
    dyh_buffer_puts(&name, text_of(t, "LHAPDFset"));
    if (member > 0) {
        dyh_buffer_printf(&name, "/%d", member);
    }
    value.failed = name.failed;
    dyh_buffer_quoted(&value, dyh_buffer_text(&name));
    dyh_buffer_clear(&name);
    set_buffer(t, "pdf", &value, "LHAPDFset");
    if (flag(t, "PDFerrors")) {
        set(t, "variations.pdf_members", "all", "PDFerrors");
    }
}

/* DYTurbo's schemes 0 and 2 derive masses, which all of ours take as given. */
static void translate_scheme_and_scale(translation *t)
{
    static const dyh_scheme schemes[] = {DYH_SCHEME_ALPHA_SIN2, DYH_SCHEME_GMU,
                                         DYH_SCHEME_ALPHA_SIN2, DYH_SCHEME_MANUAL};
    const int scheme = choice(t, "ewscheme", 0, 3, "0, 1, 2 or 3");
    set(t, "electroweak.scheme", dyh_scheme_name(schemes[scheme]), "ewscheme");
    const dyh_electroweak *inputs = &t->ours->settings.central.electroweak;
    if (t->status == DYHEL_OK) {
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
    const double form = number(t, "fmuren");
    if (form == 0) {
        const bool neutral = t->ours->settings.process.boson == DYH_BOSON_Z;
        set_number(t, "scales.central", neutral ? inputs->mz : inputs->mw, "fmuren");
    } else {
        set(t, "scales.central", form == 1 ? "m" : "mt", "fmuren");
    }
}

/* Items may be parted by blanks, commas or semicolons. A bare comma stays bare, so that the card's
 * own search for decimal commas sees it. */
static void translate_edges(translation *t, const char *ours, const char *theirs)
{
    const char *text = text_of(t, theirs);
    dyh_buffer list = {0};
    if (text[0] != '[' || strcspn(text + 1, "[]{}\"'&*!:") + 2 != strlen(text) ||
        text[strlen(text) - 1] != ']') {
        expected(t, theirs, "a list of edges, such as [0 1 2]");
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

/* ---- Notes ----------------------------------------------------------------------------------- */

static void add_note(translation *t, dyh_buffer *note)
{
    if (t->status == DYHEL_OK) {
        t->status = dyh_card_add_note(t->ours, note, t->error);
    }
    dyh_buffer_clear(note);
}

static dyh_suggestion nearest_key(const char *key)
{
    dyh_suggestion suggestion = {.word = key};
    for (const dyh_assignment *known = dyh_dyturbo_defaults; known->key != NULL; known++) {
        dyh_suggestion_offer(&suggestion, known->key);
    }
    for (const char *const *known = dyh_dyturbo_technical; *known != NULL; known++) {
        dyh_suggestion_offer(&suggestion, *known);
    }
    return suggestion;
}

/* DYTurbo passes over keys that it does not know, and real cards have some. */
static void note_unused_keys(translation *t)
{
    dyh_buffer technical = {0};
    dyh_buffer unknown = {0};
    for (size_t k = 0; k < t->theirs->count; k++) {
        const dyh_assignment *given = &t->theirs->assignments[k];
        if (dyh_name_find(given->key, dyh_dyturbo_technical) >= 0) {
            dyh_buffer_puts(&technical, technical.length > 0
                                            ? ", "
                                            : "passed over DYTurbo keys that are technical or do "
                                              "not enter the V+jet term: ");
            dyh_buffer_puts(&technical, given->key);
        } else if (dyh_dyturbo_get(t->theirs, given->key).key == NULL) {
            dyh_buffer_printf(&unknown, "%s%s (line %d; the nearest known key is %s)",
                              unknown.length > 0 ? ", " : "ignored unknown DYTurbo keys: ",
                              given->key, given->line, nearest_key(given->key).nearest);
        }
    }
    add_note(t, &technical);
    add_note(t, &unknown);
}

static void note_differences(translation *t)
{
    static const char *const widths[] = {"ptbinwidth", "ybinwidth", "mbinwidth"};
    dyh_buffer note = {0};
    if (!flag(t, "alphaslha")) {
        dyh_buffer_puts(&note, "alpha_s comes from the PDF set, as with alphaslha = true");
    }
    add_note(t, &note);
    if (choice(t, "helicity", -1, 7, "-1 to 7") >= 0) {
        dyh_buffer_puts(&note, "helicity: all nine cross sections are computed, not just this one");
    }
    add_note(t, &note);
    for (size_t k = 0; k < sizeof widths / sizeof *widths; k++) {
        if (flag(t, widths[k])) {
            dyh_buffer_printf(&note, "%s: results are not divided by the bin width", widths[k]);
        }
        add_note(t, &note);
    }
}

/* ---- The whole card -------------------------------------------------------------------------- */

static void refuse_our_own_keys(translation *t)
{
    for (size_t k = 0; k < t->theirs->count && t->status == DYHEL_OK; k++) {
        const dyh_assignment *given = &t->theirs->assignments[k];
        if (dyh_key_find(&t->ours->table, given->key) >= 0 &&
            dyh_dyturbo_get(t->theirs, given->key).key == NULL) {
            t->status = DYH_FAIL(t->error, DYHEL_BAD_INPUT,
                                 "%s:%d: '%s' is a key of dyhel's cards, which are YAML ('key: "
                                 "value'); beside a DYTurbo card, give it with --set",
                                 t->ours->source, given->line, given->key);
        }
    }
}

dyhel_status dyh_card_fill_from_dyturbo(dyhel_card *card, const char *text, dyhel_error *error)
{
    dyh_dyturbo_card *theirs = malloc(sizeof *theirs);
    if (theirs == NULL) {
        return DYH_NO_MEMORY(error);
    }
    translation t = {theirs, card, error, dyh_dyturbo_parse(card->source, text, theirs, error)};
    refuse_our_own_keys(&t);
    refuse_what_we_lack(&t);
    copy_values(&t);
    translate_process(&t);
    translate_pdf(&t);
    translate_scheme_and_scale(&t);
    translate_edges(&t, "bins.m", "m_bins");
    translate_edges(&t, "bins.y", "y_bins");
    translate_edges(&t, "bins.qt", "qt_bins");
    note_unused_keys(&t);
    note_differences(&t);
    free(theirs->text);
    free(theirs);
    return t.status;
}
