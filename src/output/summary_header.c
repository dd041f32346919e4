/* The lines of text above the terminal's table. */
#include <string.h>

#include "base/error.h"
#include "card/card.h"
#include "output/summary.h"
#include "text/names.h"
#include "text/wrap.h"

static void put_process(const dyh_record *record, dyh_buffer *out)
{
    const char *sets[2] = {dyh_record_text(record, DYH_FIELD_PDF),
                           dyh_record_text(record, DYH_FIELD_PDF_BEAM2)};
    const char *members[2] = {dyh_record_text(record, DYH_FIELD_PDF_MEMBER),
                              dyh_record_text(record, DYH_FIELD_PDF_BEAM2_MEMBER)};
    dyh_buffer line = {0};
    dyh_buffer_printf(
        &line, "dyhel %s: %s in %s at %s GeV; %s; PDF %s/%s",
        dyh_record_text(record, DYH_FIELD_VERSION), dyh_record_text(record, DYH_FIELD_BOSON),
        dyh_record_text(record, DYH_FIELD_BEAMS), dyh_record_text(record, DYH_FIELD_SQRT_S),
        dyh_record_text(record, DYH_FIELD_CALCULATION), sets[0], members[0]);
    if (strcmp(sets[0], sets[1]) != 0 || strcmp(members[0], members[1]) != 0) {
        dyh_buffer_printf(&line, " and %s/%s", sets[1], members[1]);
    }
    dyh_wrap_lines(&line, out);
}

/* The defaults that people most often mean to change, and whatever they did change, unless it
 * shows elsewhere. */
static bool is_shown(const dyhel_card *card, const dyh_key *key)
{
    static const char *const elsewhere[] = {"boson", "sqrt_s", "beams",   "pdf",
                                            "order", "term",   "channel", "resummation.accuracy",
                                            NULL};
    static const char *const always[] = {"electroweak.scheme", "electroweak.sin2", "precision",
                                         NULL};
    if (dyh_name_find(key->name, elsewhere) >= 0 || dyh_key_is_within(key, "bins") ||
        dyh_key_is_within(key, "variations")) {
        return false;
    }
    if (strcmp(key->name, "triangle") == 0) {
        return card->settings.process.boson == DYH_BOSON_Z &&
               dyh_has_second_order(&card->settings.process);
    }
    if (strcmp(key->name, "scales.central") == 0) {
        return card->settings.process.term != DYH_TERM_RESUMMED;
    }
    if (dyh_name_find(key->name, always) >= 0) {
        return key->input == NULL || dyh_card_uses(card, key->input);
    }
    return dyh_card_departs_from_default(card, key);
}

/* "scales: central mt, mu_r 2; precision 0.001". */
static void put_settings(const dyhel_card *card, dyh_buffer *out)
{
    dyh_buffer line = {0};
    const char *previous = "";
    for (const dyh_key *key = card->table.keys; key < card->table.keys + card->table.count; key++) {
        if (!is_shown(card, key)) {
            continue;
        }
        const char *dot = strchr(key->name, '.');
        const int section = dot != NULL ? (int)(dot + 1 - key->name) : 0;
        if (section > 0 && strncmp(key->name, previous, (size_t)section) == 0) {
            dyh_buffer_puts(&line, ", ");
        } else {
            dyh_buffer_printf(&line, "%s%.*s%s", line.length > 0 ? "; " : "",
                              section - (section > 0), key->name, section > 0 ? ": " : "");
        }
        dyh_buffer value = {0};
        key->type->write(key, &card->settings, &value);
        dyh_buffer_printf(&line, "%s %s", key->name + section, dyh_buffer_text(&value));
        line.failed = line.failed || value.failed;
        dyh_buffer_clear(&value);
        previous = key->name;
    }
    dyh_wrap_lines(&line, out);
}

dyhel_status dyh_summary_put_header(const dyhel_result *result, dyh_buffer *out, dyhel_error *error)
{
    put_process(&result->record, out);
    dyhel_card *card = NULL;
    const dyhel_status status = dyhel_card_parse(result->record.card, &card, error);
    if (status == DYHEL_OK) {
        put_settings(card, out);
    }
    dyhel_card_free(card);
    /* The card of a later release may be beyond us, and must not stand in the way. */
    return status == DYHEL_BAD_INPUT ? DYHEL_OK : status;
}
