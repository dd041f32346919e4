/* YAML and DYTurbo cards, from raw bytes. A card that is accepted must write itself as YAML that
 * reads back to the same. */
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "card/card.h"
#include "text/read.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void check_round_trip(const dyhel_card *card)
{
    dyhel_error error;
    dyh_settings settings;
    if (dyh_settings_from_card(card, true, &settings, &error) == DYHEL_OK) {
        dyh_settings_clear(&settings);
    }
    char *first = NULL;
    char *second = NULL;
    dyhel_card *again = NULL;
    if (dyhel_card_yaml(card, &first, &error) == DYHEL_OK &&
        (dyhel_card_parse(first, &again, &error) != DYHEL_OK ||
         dyhel_card_yaml(again, &second, &error) != DYHEL_OK || strcmp(first, second) != 0)) {
        abort();
    }
    dyhel_card_free(again);
    dyhel_text_free(first);
    dyhel_text_free(second);
}

/* A last line of the form !KEY=VALUE stands for --set. */
static void read_card(char *text)
{
    dyhel_error error;
    dyhel_card *card = NULL;
    char *setting = strstr(text, "\n!");
    char *equals = setting != NULL ? strchr(setting, '=') : NULL;
    if (equals != NULL) {
        *setting = *equals = '\0';
    }
    if (dyh_card_from_text("card", text, &card, &error) == DYHEL_OK) {
        if (equals != NULL) {
            (void)dyhel_card_set(card, setting + 2, equals + 1, &error);
        }
        check_round_trip(card);
    }
    dyhel_card_free(card);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *text = NULL;
    if (dyh_text_decode("card", (const char *)data, size, &text, NULL, NULL) == DYHEL_OK) {
        read_card(text);
    }
    free(text);
    return 0;
}
