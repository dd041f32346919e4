#include "pdf/search_path.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "text/read.h"

#define INDEX "pdfsets.index"

enum { INDEX_MEGABYTES = 4 };

void dyh_search_path(dyh_buffer *folders)
{
    /* NOLINTBEGIN(concurrency-mt-unsafe): the library never changes the environment */
    const char *given = getenv("LHAPDF_DATA_PATH");
    if (given == NULL || given[0] == '\0') {
        given = getenv("LHAPATH");
    }
    const char *prefixes[] = {getenv("VIRTUAL_ENV"), getenv("CONDA_PREFIX"), "/usr/local", "/usr"};
    /* NOLINTEND(concurrency-mt-unsafe) */
    given = given != NULL ? given : "";
    dyh_buffer_printf(folders, "%s:", given);
    if (strlen(given) > 2 && strcmp(given + strlen(given) - 2, "::") == 0) {
        return; /* LHAPDF's way to say: nowhere else */
    }
    for (size_t i = 0; i < sizeof prefixes / sizeof *prefixes; i++) {
        if (prefixes[i] != NULL) {
            dyh_buffer_printf(folders, "%s/share/LHAPDF:", prefixes[i]);
        }
    }
#ifdef DYH_INSTALLED_SETS
    if (strstr(dyh_buffer_text(folders), ":" DYH_INSTALLED_SETS ":") == NULL) {
        dyh_buffer_puts(folders, DYH_INSTALLED_SETS ":");
    }
#endif
}

bool dyh_next_folder(const char **folders, dyh_path *folder)
{
    *folders += strspn(*folders, ":");
    const size_t length = strcspn(*folders, ":");
    (void)snprintf(folder->text, sizeof folder->text, "%.*s", (int)length, *folders);
    *folders += length;
    return length > 0;
}

bool dyh_next_file(const char **folders, const char *name, dyh_path *path)
{
    dyh_path folder;
    while (dyh_next_folder(folders, &folder)) {
        *path = dyh_path_join(folder.text, name, "");
        if (dyh_path_exists(path->text)) {
            return true;
        }
    }
    return false;
}

dyhel_status dyh_absolute_folders(const char *folders, char **absolute, dyhel_error *error)
{
    dyh_buffer list = {0};
    dyh_buffer_puts(&list, ":");
    dyh_path folder;
    dyh_path resolved;
    while (dyh_next_folder(&folders, &folder)) {
        if (realpath(folder.text, resolved.text) != NULL) {
            /* A colon would split the path, which then serves as it was given. */
            dyh_buffer_printf(&list,
                              "%s:", strchr(resolved.text, ':') ? folder.text : resolved.text);
        }
    }
    return dyh_buffer_finish(&list, absolute, error);
}

/* Lines are "ID NAME VERSION". Finds the last set that begins at or below `id` and above `first`.
 */
static void scan_index(char *text, long id, long *first, dyh_path *set)
{
    char *rest = NULL;
    for (const char *line = strtok_r(text, "\n", &rest); line != NULL;
         line = strtok_r(NULL, "\n", &rest)) {
        char *end = NULL;
        const long number = strtol(line, &end, 10);
        const char *name = end + strspn(end, " \t");
        if (end > line && name > end && *name != '\0' && number <= id && number > *first) {
            *first = number;
            (void)snprintf(set->text, sizeof set->text, "%.*s", (int)strcspn(name, " \t"), name);
        }
    }
}

dyhel_status dyh_index_look_up(const char *folders, const char *id, dyh_path *set, int *member,
                               dyhel_error *error)
{
    const long number = strtol(id, NULL, 10);
    long first = -1;
    bool any_index = false;
    dyh_path index;
    while (dyh_next_file(&folders, INDEX, &index)) {
        char *text = NULL;
        DYH_TRY(dyh_text_read(index.text, DYH_MEGABYTES(INDEX_MEGABYTES), &text, NULL, error));
        scan_index(text, number, &first, set);
        free(text);
        any_index = true;
    }
    if (first < 0 || number - first > DYH_MAX_MEMBER) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT,
                        "LHAPDF ID %.40s is unknown: %s. Give the set's name, or run 'lhapdf "
                        "update' for a current index",
                        id,
                        any_index ? INDEX " has no set for it"
                                  : "no folder of LHAPDF_DATA_PATH has the file " INDEX);
    }
    *member = (int)(number - first);
    return DYHEL_OK;
}
