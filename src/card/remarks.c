/* Settings that are allowed, but may not do what the user expects. */
#include <string.h>

#include "base/error.h"
#include "card/resummation.h"
#include "text/number.h"

bool dyh_card_uses(const dyhel_card *card, const char *input)
{
    return dyh_process_uses(&card->settings.process, &card->settings.central.electroweak, input);
}

static void describe_key(const dyhel_card *card, const char *before, const char *name,
                         dyh_buffer *out)
{
    const dyh_key *key = &card->table.keys[dyh_key_find(&card->table, name)];
    dyh_buffer_printf(out, "%s%s = ", before, name);
    key->type->write(key, &card->settings, out);
}

void dyh_card_describe_setup(const dyhel_card *card, bool for_mtop, dyh_buffer *out)
{
    describe_key(card, "", "boson", out);
    describe_key(card, ", ", "electroweak.scheme", out);
    if (for_mtop) {
        describe_key(card, ", ", "triangle", out);
        describe_key(card, ", ", "order", out);
        describe_key(card, ", ", "term", out);
    }
}

/* A DYTurbo card spells out every input, used or not, so only our own cards get this remark. */
static void remark_on_unused_inputs(dyhel_card *card, dyhel_error *remark)
{
    dyh_electroweak defaults = dyh_electroweak_defaults();
    dyh_electroweak *inputs = &card->settings.central.electroweak;
    dyh_buffer names = {0};
    bool for_mtop = false;
    for (int k = 0; k < card->table.count; k++) {
        const dyh_key *key = &card->table.keys[k];
        if (!dyh_key_is_within(key, "electroweak") || card->origins[k].alias != NULL) {
            continue;
        }
        bool unused = strcmp(key->name, "electroweak.photon") == 0 &&
                      inputs->photon != defaults.photon &&
                      card->settings.process.boson != DYH_BOSON_Z;
        if (key->input != NULL && !dyh_card_uses(card, key->input)) {
            unused = *dyh_electroweak_number(inputs, key->input) !=
                     *dyh_electroweak_number(&defaults, key->input);
            for_mtop = for_mtop || (unused && strcmp(key->input, "mtop") == 0);
        }
        if (unused) {
            dyh_buffer_list_item(&names, key->name);
        }
    }
    if (names.length > 0) {
        dyh_buffer_printf(&names, " %s no effect with ", strchr(names.data, ',') ? "have" : "has");
        dyh_card_describe_setup(card, for_mtop, &names);
        dyh_error_format(remark, "%s", dyh_buffer_text(&names));
    }
    dyh_buffer_clear(&names);
}

static void remark_on_triangles(const dyhel_card *card, dyhel_error *remark)
{
    const dyh_process *process = &card->settings.process;
    if (dyh_card_origin(card, "triangle").alias != NULL && process->boson == DYH_BOSON_Z &&
        dyh_has_second_order(process) && process->triangles == DYH_TRIANGLES_NONE) {
        dyh_error_format(remark, "a DYTurbo card leaves out the axial triangles, which comes "
                                 "nearest to DYTurbo's numbers; --set triangle=exact adds them");
    }
}

static void remark_on_energy(const dyhel_card *card, dyhel_error *remark)
{
    const dyh_axis *masses = &card->settings.binning.axes[DYHEL_AXIS_M];
    const double sqrt_s = card->settings.process.sqrt_s;
    if (dyh_card_origin(card, "sqrt_s").given && masses->bins > 0 && masses->edges[0] >= sqrt_s) {
        const dyh_number_text energy = dyh_number_format(sqrt_s);
        dyh_error_format(remark,
                         "every bin is empty, since all masses are above sqrt_s = %s GeV (the unit "
                         "is not TeV)",
                         energy.text);
    }
}

void dyh_card_review(dyhel_card *card)
{
    memset(card->remarks, 0, sizeof card->remarks);
    dyh_remark_on_resummation(card, &card->remarks[DYH_REMARK_RESUMMATION]);
    if (dyh_card_origin(card, "boson").given) {
        remark_on_unused_inputs(card, &card->remarks[DYH_REMARK_INPUTS]);
    }
    remark_on_triangles(card, &card->remarks[DYH_REMARK_TRIANGLES]);
    remark_on_energy(card, &card->remarks[DYH_REMARK_ENERGY]);
}
