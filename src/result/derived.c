#include "result/derived.h"

#include <string.h>

#include "base/error.h"

dyhel_status dyh_derived_allocate(const dyhel_result *result, const dyh_binning *binning,
                                  const dyh_lepton_axes *leptons, dyhel_result **derived,
                                  dyhel_error *error)
{
    DYH_TRY(
        dyh_result_allocate(&result->record, binning, leptons, result->variations, derived, error));
    for (size_t v = 0; v < result->variations; v++) {
        (*derived)->labels[v] = result->labels[v];
        (*derived)->labels[v].name = strdup(result->labels[v].name);
        if ((*derived)->labels[v].name == NULL) {
            return DYH_NO_MEMORY(error);
        }
    }
    return DYHEL_OK;
}

dyhel_status dyh_derived_amend_card(dyhel_result *result, const char *key, const char *value,
                                    dyhel_error *error)
{
    dyhel_card *card = NULL;
    char *text = NULL;
    dyhel_status status = dyhel_card_parse(result->record.card, &card, error);
    status = status == DYHEL_OK ? dyhel_card_set(card, key, value, error) : status;
    status = status == DYHEL_OK ? dyhel_card_yaml(card, &text, error) : status;
    status = status == DYHEL_OK ? dyh_record_set_card(&result->record, text, error) : status;
    dyhel_text_free(text);
    dyhel_card_free(card);
    if (status != DYHEL_BAD_INPUT) {
        return status;
    }
    /* The card of a later release may be beyond us, and must not stand in the way. */
    return dyh_result_add_note(result, "the bins or signs were changed after the card was run",
                               error);
}
