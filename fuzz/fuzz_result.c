/* The readers of result files, and all that can then be done with what they accept. */
#include <stdint.h>
#include <stdlib.h>

#include "output/summary.h"
#include "record/recorded.h"
#include "text/read.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

typedef dyhel_status (*writer)(const dyhel_result *, dyh_sink *, dyhel_error *);

/* Whatever we write must read back to the same numbers. */
static void round_trip(const dyhel_result *result, writer write)
{
    dyh_sink sink = {0};
    dyhel_result *copy = NULL;
    if (write(result, &sink, NULL) != DYHEL_OK ||
        dyh_result_parse("copy", dyh_buffer_text(&sink.text), &copy, NULL) != DYHEL_OK ||
        copy->variations != result->variations ||
        dyhel_result_bins(copy) != dyhel_result_bins(result)) {
        abort();
    }
    for (size_t k = 0; k < dyh_result_index(result, result->variations, 0); k++) {
        if (copy->sigma[k] != result->sigma[k] || copy->error[k] != result->error[k]) {
            abort();
        }
    }
    dyhel_result_free(copy);
    dyh_buffer_clear(&sink.text);
}

static void use(const dyhel_result *result)
{
    round_trip(result, dyh_csv_write);
    round_trip(result, dyh_json_write);
    dyh_sink sink = {0};
    (void)dyh_table_write(result, &sink, NULL);
    (void)dyh_summary_write(result, &sink, NULL);
    (void)dyh_uhi_write(result, &sink, NULL);
    dyh_buffer_clear(&sink.text);
    size_t bins = 0;
    const double *edges = dyhel_result_edges(result, DYHEL_AXIS_QT, &bins);
    dyhel_result *derived = NULL;
    (void)dyhel_result_rebin(result, DYHEL_AXIS_QT, (double[]){edges[0], edges[bins]}, 2, &derived,
                             NULL);
    dyhel_result_free(derived);
    (void)dyhel_result_convert(result, "lhc", &derived, NULL);
    dyhel_result_free(derived);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    dyhel_error error;
    char *text = NULL;
    if (dyh_text_decode("input", (const char *)data, size, &text, NULL, &error) != DYHEL_OK) {
        return 0;
    }
    char *card = NULL;
    (void)dyh_recorded_card_in("input", text, &card, &error);
    free(card);
    dyhel_result *result = NULL;
    if (dyh_result_parse("input", text, &result, &error) == DYHEL_OK) {
        use(result);
    }
    dyhel_result_free(result);
    free(text);
    return 0;
}
