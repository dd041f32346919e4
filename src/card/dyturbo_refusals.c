/* The settings of a DYTurbo card that we cannot honour, each with what to do about it. */
#include "base/error.h"
#include "card/dyturbo_translation.h"

static void refuse(const dyh_translation *t, dyh_buffer *list, const char *key, const char *advice)
{
    const dyh_assignment given = dyh_dyturbo_get(t->theirs, key);
    dyh_buffer_printf(list, "\n  %s = %.20s ", key, given.value);
    if (given.line > 0) {
        dyh_buffer_printf(list, "(line %d): %s", given.line, advice);
    } else {
        dyh_buffer_printf(list, "(DYTurbo's default): %s", advice);
    }
}

static void refuse_other_terms(dyh_translation *t, dyh_buffer *list)
{
    const bool born = dyh_dyturbo_flag(t, "doBORN");
    const bool counterterm = dyh_dyturbo_flag(t, "doCT");
    if (!dyh_dyturbo_flag(t, "fixedorder_only") && (born || counterterm)) {
        refuse(t, list, "fixedorder_only", "there is no resummation; set it to true");
    }
    if (born) {
        refuse(t, list, "doBORN", "the Born or resummed term stays with DYTurbo; set it to false");
    }
    if (counterterm) {
        refuse(t, list, "doCT", "set it to false; --set term=asymptotic gives our qT -> 0 limit");
    }
    if (dyh_dyturbo_flag(t, "doFPC")) {
        refuse(t, list, "doFPC", "there are no fiducial power corrections; set it to false");
    }
    if (!dyh_dyturbo_flag(t, "doVJ")) {
        refuse(t, list, "doVJ", "the V+jet term is what dyhel computes; set it to true");
    }
    const double order = dyh_dyturbo_number(t, "order");
    if (order != 1 && order != 2) {
        refuse(t, list, "order", "use 1 for V+jet at LO or 2 for NLO; there is no other order");
    }
    static const char *const parts[] = {"doVJREAL", "doVJVIRT"};
    for (size_t k = 0; k < 2; k++) {
        if (!dyh_dyturbo_flag(t, parts[k]) && order != 1) {
            refuse(t, list, parts[k], "real and virtual terms come only together; set it to true");
        }
    }
}

static void refuse_other_physics(dyh_translation *t, dyh_buffer *list)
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
    if (dyh_dyturbo_flag(t, "makecuts")) {
        refuse(t, list, "makecuts",
               "there are no lepton cuts; set it to false, and apply them to the angular "
               "distribution that the nine cross sections give");
    }
    for (size_t k = 0; k < sizeof fixed / sizeof *fixed; k++) {
        if (dyh_dyturbo_number(t, fixed[k].key) != fixed[k].only) {
            refuse(t, list, fixed[k].key, fixed[k].advice);
        }
    }
    const double form = dyh_dyturbo_number(t, "fmuren");
    if (form != 0 && form != 1 && form != 2) {
        refuse(t, list, "fmuren", "use 0 (the boson's mass), 1 (m) or 2 (mT)");
    }
    if (dyh_dyturbo_number(t, "fmufac") != form) {
        refuse(t, list, "fmufac", "both scales must have one form; set it equal to fmuren");
    }
}

/* All at once, so that one round of editing is enough. */
static void refuse_what_we_lack(dyh_translation *t)
{
    dyh_buffer list = {0};
    refuse_other_terms(t, &list);
    refuse_other_physics(t, &list);
    if (t->status == DYHEL_OK && (list.length > 0 || list.failed)) {
        t->status = DYH_FAIL(t->error, DYHEL_BAD_INPUT,
                             "%s: this DYTurbo card asks for what dyhel does not compute. Change "
                             "these in the file:%s",
                             t->ours->source, dyh_buffer_text(&list));
    }
    dyh_buffer_clear(&list);
}

static void refuse_our_own_keys(dyh_translation *t)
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

void dyh_dyturbo_refuse(dyh_translation *t)
{
    refuse_our_own_keys(t);
    refuse_what_we_lack(t);
}
