/* The physics of DYTurbo's that we lack, each with what to do, and the message that lists it. */
#include <string.h>

#include "base/error.h"
#include "card/dyturbo/translation.h"
#include "text/names.h"
#include "text/number.h"

static void refuse_numbers(dyh_translation *t)
{
    static const char thresholds[] = "flavour thresholds are the PDF set's own; set it to 1";
    static const char couplings[] = "the Z couplings cannot be rescaled; set it to 1";
    static const char *const must_be_one[][2] = {
        {"kmuc", thresholds}, {"kmub", thresholds}, {"kmut", thresholds}, {"Zuu", couplings},
        {"Zdd", couplings},   {"Zss", couplings},   {"Zcc", couplings},   {"Zbb", couplings}};
    for (size_t k = 0; k < sizeof must_be_one / sizeof *must_be_one; k++) {
        if (dyh_dyturbo_number(t, must_be_one[k][0]) != 1) {
            dyh_dyturbo_refuse(t, must_be_one[k][0], must_be_one[k][1]);
        }
    }
    if (dyh_dyturbo_number(t, "xfmin") > -1) {
        dyh_dyturbo_refuse(t, "xfmin",
                           "there is no cut on Feynman x; set it to -1, and use y_bins");
    }
    if (dyh_dyturbo_number(t, "xfmax") < 1) {
        dyh_dyturbo_refuse(t, "xfmax", "there is no cut on Feynman x; set it to 1, and use y_bins");
    }
}

/* A switch, or a size whose zero is off. */
static bool is_on(dyh_translation *t, const char *key)
{
    double size = 0;
    return dyh_number_parse(dyh_dyturbo_text(t, key), &size) ? size != 0 : dyh_dyturbo_flag(t, key);
}

static void refuse_switches(dyh_translation *t)
{
    static const char masses[] = "all five quarks are massless; set it to false";
    static const char weights[] = "results are plain integrals over the bins; set it to false";
    static const char *const must_be_off[][2] = {
        {"qed", "there are no QED corrections; set it to false"},
        {"cmwfo", "alpha_s is in the MS-bar scheme; set it to false"},
        {"deltaismb", masses},
        {"deltafsmb", masses},
        {"deltaismc", masses},
        {"deltafsmc", masses},
        {"dsdqt2", weights},
        {"dsdxf", weights},
        {"edsdp3", weights},
        {"m3dsdm", weights}};
    for (size_t k = 0; k < sizeof must_be_off / sizeof *must_be_off; k++) {
        if (is_on(t, must_be_off[k][0])) {
            dyh_dyturbo_refuse(t, must_be_off[k][0], must_be_off[k][1]);
        }
    }
    if (t->ours->settings.process.boson == DYH_BOSON_Z && !dyh_dyturbo_flag(t, "useZ")) {
        dyh_dyturbo_refuse(t, "useZ", "the photon does not come without the Z; set it to true");
    }
}

static void refuse_nuclei(dyh_translation *t)
{
    static const char *const numbers[] = {"Z1", "A1", "Z2", "A2"};
    if (!dyh_dyturbo_flag(t, "nuclearpdf")) {
        return;
    }
    bool protons = true;
    for (size_t k = 0; k < sizeof numbers / sizeof *numbers; k++) {
        if (dyh_dyturbo_number(t, numbers[k]) != 1) {
            dyh_dyturbo_refuse(t, numbers[k], "a beam is one proton or antiproton");
            protons = false;
        }
    }
    if (!protons) {
        dyh_dyturbo_refuse(t, "nuclearpdf",
                           "set it to false, and name a set for the nucleus's average nucleon in "
                           "LHAPDFset or LHAPDFset_beam2; results are then per nucleon");
    }
}

void dyh_dyturbo_refuse_other_physics(dyh_translation *t)
{
    refuse_numbers(t);
    refuse_switches(t);
    refuse_nuclei(t);
}

/* ---- The message ----------------------------------------------------------------------------- */

/* The card without its defaults. Of a list longer than `longest` bytes, only the ends are shown. */
static void put_short_card(const dyhel_card *card, size_t longest, dyh_buffer *out)
{
    for (int k = 0; k < card->table.count; k++) {
        const dyh_key *key = &card->table.keys[k];
        dyh_buffer value = {0};
        key->type->write(key, &card->settings, &value);
        const char *text = dyh_buffer_text(&value);
        const char *last = strrchr(text, ' ');
        const bool shown =
            dyh_card_departs_from_default(card, key) || strcmp(key->name, "boson") == 0;
        if (shown && value.length > longest && text[0] == '[' && last != NULL) {
            dyh_buffer_printf(out, "\n  %s: %.*s,%s  # add the inner edges", key->name,
                              (int)strcspn(text, ","), text, last);
        } else if (shown) {
            dyh_buffer_printf(out, "\n  %s: %s", key->name, text);
        }
        dyh_buffer_clear(&value);
    }
}

static void compose(const dyh_translation *t, size_t longest_list, dyh_buffer *out)
{
    dyh_buffer_printf(out,
                      "%s: this DYTurbo card asks for what dyhel does not compute. Change these in "
                      "the file:%s",
                      t->ours->source, dyh_buffer_text(&t->refusals));
    if (t->shows_nearest) {
        dyh_buffer_puts(out, "\nThe nearest card of dyhel's, with its own scheme and "
                             "nonperturbative model:");
        put_short_card(t->ours, longest_list, out);
    }
}

void dyh_dyturbo_fail_if_refused(dyh_translation *t)
{
    if (t->status != DYHEL_OK || (t->refusals.length == 0 && !t->refusals.failed)) {
        return;
    }
    dyh_buffer message = {0};
    for (size_t longest = DYHEL_MESSAGE_SIZE; longest >= DYH_KEY_SIZE; longest /= 2) {
        dyh_buffer_clear(&message);
        compose(t, longest, &message);
        if (message.length < DYHEL_MESSAGE_SIZE) {
            break;
        }
    }
    t->status = DYH_FAIL(t->error, DYHEL_BAD_INPUT, "%s", dyh_buffer_text(&message));
    dyh_buffer_clear(&message);
}
