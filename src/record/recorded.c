#include "record/recorded.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/error.h"
#include "record/comments.h"
#include "record/object.h"
#include "record/resaved.h"
#include "text/names.h"
#include "text/read.h"

enum { HEAD_BYTES = 1024 };

static bool is_regular(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISREG(status.st_mode);
}

static bool head_contains(const char *path, const char *text)
{
    FILE *file = is_regular(path) ? fopen(path, "rb") : NULL;
    if (file == NULL) {
        return false;
    }
    char head[HEAD_BYTES + 1];
    const size_t count = fread(head, 1, HEAD_BYTES, file);
    (void)fclose(file);
    /* Without its zero bytes, the mark reads the same in UTF-16. */
    size_t kept = 0;
    for (size_t k = 0; k < count; k++) {
        if (head[k] != '\0') {
            head[kept++] = head[k];
        }
    }
    head[kept] = '\0';
    return strstr(head, text) != NULL;
}

bool dyh_file_has_record(const char *path)
{
    return head_contains(path, "# " DYH_RECORD_MARK "\n# format_version: ");
}

static dyhel_status read_member(dyh_json *json, const char *key, void *record, dyhel_error *error)
{
    return dyh_object_read_member(json, key, record, error);
}

/* The record is the top object of our own JSON, and the metadata of a histogram. */
static bool find_object(dyh_json *json)
{
    return dyh_object_is_record(*json) ||
           (dyh_json_seek(json, "metadata") && dyh_object_is_record(*json));
}

static dyhel_status card_in(const char *name, const char *text, char **yaml, dyhel_error *error)
{
    dyh_record record = {0};
    dyh_json json = {text, 0};
    dyhel_status status = DYHEL_OK;
    const char *at = dyh_comments_find(text);
    if (at != NULL) {
        status = dyh_comments_read(&at, &record, error);
    } else if (find_object(&json)) {
        status = dyh_json_object(&json, read_member, &record, error);
        status = status == DYHEL_OK ? dyh_record_check(&record, error) : status;
        at = json.at;
    }
    if (status == DYHEL_OK) {
        *yaml = record.card;
        record.card = NULL;
    } else {
        dyh_error_prefix(error, "%s:%d: ", name, dyh_text_line(text, at));
    }
    dyh_record_clear(&record);
    return status;
}

dyhel_status dyh_recorded_card_in(const char *name, const char *text, char **yaml,
                                  dyhel_error *error)
{
    *yaml = NULL;
    char *restored = NULL;
    DYH_TRY(dyh_resaved_restore(text, &restored, error));
    const dyhel_status status = card_in(name, restored != NULL ? restored : text, yaml, error);
    free(restored);
    return status;
}

static dyhel_status card_of_file(const char *path, char **yaml, dyhel_error *error)
{
    /* A tool that sorts the keys of JSON moves the mark away from the start. */
    const char *extension = strrchr(path, '.');
    const bool json = extension != NULL && dyh_name_equal(extension, ".json") && is_regular(path);
    if (!json && !head_contains(path, DYH_RECORD_MARK)) {
        return DYHEL_OK;
    }
    char *text = NULL;
    DYH_TRY(dyh_text_read(path, DYH_MEGABYTES(DYH_MAX_RESULT_MEGABYTES), &text, NULL, error));
    const dyhel_status status = dyh_recorded_card_in(path, text, yaml, error);
    free(text);
    return status;
}

dyhel_status dyh_recorded_card(const char *path, char **yaml, dyhel_error *error)
{
    static const char *const places[] = {"", "/" DYH_HEPDATA_INDEX, "/" DYH_DYTURBO_INDEX};
    *yaml = NULL;
    for (size_t k = 0; k < sizeof places / sizeof *places && *yaml == NULL; k++) {
        dyh_buffer file = {0};
        dyh_buffer_printf(&file, "%s%s", path, places[k]);
        const dyhel_status status =
            file.failed ? DYH_NO_MEMORY(error) : card_of_file(dyh_buffer_text(&file), yaml, error);
        dyh_buffer_clear(&file);
        DYH_TRY(status);
    }
    return DYHEL_OK;
}
