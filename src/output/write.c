/* Choosing the format by the name of the output, and writing it whole or not at all. */
#include "output/formats.h"

#include <math.h>
#include <string.h>

#include "base/error.h"
#include "output/summary.h"
#include "text/names.h"
#include "text/write.h"

typedef struct {
    const char *ending;
    dyhel_status (*write_file)(const dyhel_result *, dyh_sink *, dyhel_error *);
    dyhel_status (*write_folder)(const dyhel_result *, dyh_folder *, dyhel_error *);
} format;

/* The first that matches wins. */
static const format formats[] = {
    {".txt", dyh_table_write, NULL},       {".csv", dyh_csv_write, NULL},
    {".uhi.json", dyh_uhi_write, NULL},    {".json", dyh_json_write, NULL},
    {".hepdata", NULL, dyh_hepdata_write}, {".dyturbo", NULL, dyh_dyturbo_write},
};

static bool has_ending(const char *path, const format *candidate)
{
    size_t length = strlen(path);
    while (candidate->write_folder != NULL && length > 0 && path[length - 1] == '/') {
        length--;
    }
    size_t left = strlen(candidate->ending);
    while (left > 0 && length > 0 && dyh_lower(path[length - 1]) == candidate->ending[left - 1]) {
        left--;
        length--;
    }
    return left == 0;
}

static dyhel_status choose(const char *path, const format **chosen, dyhel_error *error)
{
    for (size_t k = 0; path != NULL && k < sizeof formats / sizeof *formats; k++) {
        if (has_ending(path, &formats[k])) {
            *chosen = &formats[k];
            return DYHEL_OK;
        }
    }
    return DYH_FAIL(error, DYHEL_BAD_INPUT,
                    "%s: unknown output format. End the name with .txt (table), .csv, .json, "
                    ".uhi.json, .hepdata (HEPData submission) or .dyturbo (DYTurbo tables)",
                    path != NULL ? path : "(no path)");
}

static dyhel_status check_numbers(const dyhel_result *result, dyhel_error *error)
{
    const size_t each = dyh_result_index(result, 1, 0);
    for (size_t k = 0; k < result->variations * each; k++) {
        if (!isfinite(result->sigma[k]) || !isfinite(result->error[k])) {
            return DYH_FAIL(error, DYHEL_BAD_INPUT,
                            "bin %zu of the variation %s is not a finite number",
                            k % each / DYHEL_HELICITIES, result->labels[k / each].name);
        }
    }
    return DYHEL_OK;
}

static dyhel_status write_file(const dyhel_result *result, const format *chosen, const char *path,
                               dyhel_error *error)
{
    dyh_new_file file;
    DYH_TRY(dyh_new_file_open(&file, path, error));
    dyh_sink sink = {.stream = file.stream};
    dyhel_status status = chosen->write_file(result, &sink, error);
    status = status == DYHEL_OK ? dyh_sink_finish(&sink, error) : status;
    status = status == DYHEL_OK ? dyh_new_file_commit(&file, error) : status;
    dyh_buffer_clear(&sink.text);
    dyh_new_file_abandon(&file);
    return status;
}

static dyhel_status write_folder(const dyhel_result *result, const format *chosen, const char *path,
                                 dyhel_error *error)
{
    dyh_folder folder;
    dyhel_status status = dyh_folder_open(&folder, path, error);
    status = status == DYHEL_OK ? chosen->write_folder(result, &folder, error) : status;
    status = status == DYHEL_OK ? dyh_folder_commit(&folder, error) : status;
    if (status == DYHEL_OK && folder.left_out.message[0] != '\0') {
        dyh_error_format(error, "%s: %s", path, folder.left_out.message);
    }
    dyh_folder_abandon(&folder);
    return status;
}

dyhel_status dyhel_result_write(const dyhel_result *result, const char *path, dyhel_error *error)
{
    const format *chosen = NULL;
    dyh_error_format(error, "%s", "");
    DYH_TRY(choose(path, &chosen, error));
    DYH_TRY(check_numbers(result, error));
    return chosen->write_file != NULL ? write_file(result, chosen, path, error)
                                      : write_folder(result, chosen, path, error);
}

dyhel_status dyhel_output_check(const char *path, dyhel_error *error)
{
    const format *chosen = NULL;
    DYH_TRY(choose(path, &chosen, error));
    if (chosen->write_file != NULL) {
        return dyh_file_check_writable(path, error);
    }
    dyh_folder folder;
    const dyhel_status status = dyh_folder_open(&folder, path, error);
    dyh_folder_abandon(&folder);
    return status;
}

static dyhel_status write_text(const dyhel_result *result,
                               dyhel_status (*write)(const dyhel_result *, dyh_sink *,
                                                     dyhel_error *),
                               char **text, dyhel_error *error)
{
    *text = NULL;
    DYH_TRY(check_numbers(result, error));
    dyh_sink sink = {0};
    dyhel_status status = write(result, &sink, error);
    status = status == DYHEL_OK ? dyh_buffer_finish(&sink.text, text, error) : status;
    dyh_buffer_clear(&sink.text);
    return status;
}

dyhel_status dyhel_result_table(const dyhel_result *result, char **text, dyhel_error *error)
{
    return write_text(result, dyh_table_write, text, error);
}

dyhel_status dyhel_result_summary(const dyhel_result *result, char **text, dyhel_error *error)
{
    return write_text(result, dyh_summary_write, text, error);
}
