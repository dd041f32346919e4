/* The card object: its life, its text and its notes. */
#include "card/card.h"

#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "text/write.h"

dyhel_status dyhel_card_new(dyhel_card **card, dyhel_error *error)
{
    *card = calloc(1, sizeof **card);
    if (*card == NULL) {
        return DYH_NO_MEMORY(error);
    }
    dyh_key_table_init(&(*card)->table);
    (*card)->settings = dyh_settings_defaults();
    return DYHEL_OK;
}

void dyhel_card_free(dyhel_card *card)
{
    if (card == NULL) {
        return;
    }
    for (size_t k = 0; k < card->note_count; k++) {
        free(card->notes[k]);
    }
    dyh_settings_clear(&card->settings);
    free(card->source);
    free(card);
}

dyh_origin dyh_card_origin(const dyhel_card *card, const char *key)
{
    const int place = dyh_key_find(&card->table, key);
    return place >= 0 ? card->origins[place] : (dyh_origin){0};
}

void dyh_card_locate(const dyhel_card *card, const char *key, dyh_origin origin, dyhel_error *error)
{
    if (key != NULL) {
        dyh_error_prefix(error, "%s: ", origin.alias != NULL ? origin.alias : key);
    }
    if (origin.line > 0 && card->source != NULL) {
        dyh_error_prefix(error, "%s:%d: ", card->source, origin.line);
    }
}

dyhel_status dyh_card_blame(const dyhel_card *card, const char *key, dyhel_error *error)
{
    dyh_card_locate(card, key, dyh_card_origin(card, key), error);
    return DYHEL_BAD_INPUT;
}

void dyhel_card_use_pdf(dyhel_card *card, const dyhel_pdf *beam1, const dyhel_pdf *beam2)
{
    card->settings.central.pdf[0] = beam1;
    card->settings.central.pdf[1] = beam2 != NULL ? beam2 : beam1;
}

dyhel_status dyhel_card_yaml(const dyhel_card *card, char **text, dyhel_error *error)
{
    *text = NULL;
    DYH_TRY(dyh_card_check(card, error));
    return dyh_settings_yaml(&card->settings, text, error);
}

dyhel_status dyhel_card_write(const dyhel_card *card, const char *path, dyhel_error *error)
{
    char *text = NULL;
    DYH_TRY(dyhel_card_yaml(card, &text, error));
    const dyhel_status status = dyh_file_write(path, text, strlen(text), error);
    free(text);
    return status;
}

void dyhel_text_free(char *text)
{
    free(text);
}

dyhel_status dyh_card_add_note(dyhel_card *card, dyh_buffer *note, dyhel_error *error)
{
    if ((note->length == 0 && !note->failed) || card->note_count == DYH_MAX_CARD_NOTES) {
        dyh_buffer_clear(note);
        return DYHEL_OK;
    }
    DYH_TRY(dyh_buffer_finish(note, &card->notes[card->note_count], error));
    card->note_count++;
    return DYHEL_OK;
}

dyhel_status dyh_card_add_warning(dyhel_card *card, dyh_buffer *warning, dyhel_error *error)
{
    size_t count = 0;
    while (dyhel_card_warning(card, count) != NULL) {
        count++;
    }
    if ((warning->length == 0 && !warning->failed) || count == DYH_MAX_CARD_WARNINGS) {
        dyh_buffer_clear(warning);
        return DYHEL_OK;
    }
    return dyh_buffer_finish(warning, &card->settings.warnings[count], error);
}

const char *dyhel_card_warning(const dyhel_card *card, size_t index)
{
    return index < DYH_MAX_CARD_WARNINGS ? card->settings.warnings[index] : NULL;
}

const char *dyhel_card_note(const dyhel_card *card, size_t index)
{
    if (index < card->note_count) {
        return card->notes[index];
    }
    index -= card->note_count;
    for (size_t k = 0; k < DYH_REMARKS; k++) {
        if (card->remarks[k].message[0] != '\0' && index-- == 0) {
            return card->remarks[k].message;
        }
    }
    return NULL;
}
