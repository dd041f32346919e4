#include "pdf/locate.h"

#include <dirent.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "pdf/bundled.h"
#include "text/buffer.h"
#include "text/names.h"
#include "text/read.h"

enum { NAME_SIZE = 256 };

#define DIGITS "0123456789"

/* Whether `text` is a name followed by `ending`, in any letter case. */
static bool ends_with(const char *text, const char *ending)
{
    const size_t length = strlen(text);
    return length > strlen(ending) && dyh_name_equal(text + length - strlen(ending), ending);
}

static bool all_digits(const char *text)
{
    return text[0] != '\0' && text[strspn(text, DIGITS)] == '\0';
}

/* Paths are made absolute, so that members are still found after a change of directory. */
static dyhel_status settle(dyh_set_place *place, const char *folder, const char *info_file,
                           dyhel_error *error)
{
    place->folder = realpath(folder, NULL);
    if (place->folder == NULL) {
        return dyh_file_failure("open", folder, errno, error);
    }
    place->set = strndup(info_file, strlen(info_file) - strlen(DYH_INFO_ENDING));
    place->info = strdup(dyh_path_join(place->folder, info_file, "").text);
    return place->set == NULL || place->info == NULL ? DYH_NO_MEMORY(error) : DYHEL_OK;
}

static dyhel_status settle_bundled(dyh_set_place *place, dyhel_error *error)
{
    place->set = strdup(DYH_BUNDLED_SET);
    place->info = strdup(DYH_BUNDLED_SET DYH_INFO_ENDING);
    return place->set == NULL || place->info == NULL ? DYH_NO_MEMORY(error) : DYHEL_OK;
}

/* The next name in a folder; NULL at its end, or if it could not be opened. */
static const char *next_entry(DIR *listing)
{
    /* NOLINTNEXTLINE(concurrency-mt-unsafe): no other thread has this listing */
    const struct dirent *entry = listing != NULL ? readdir(listing) : NULL;
    if (entry == NULL && listing != NULL) {
        (void)closedir(listing);
    }
    return entry != NULL ? entry->d_name : NULL;
}

/* A set's folder is named after it, but one that was renamed serves if it holds one set. */
static dyhel_status open_folder(const char *folder, dyh_set_place *place, dyhel_error *error)
{
    const char *slash = strrchr(folder, '/');
    const dyh_path usual =
        dyh_path_join(folder, slash != NULL ? slash + 1 : folder, DYH_INFO_ENDING);
    if (dyh_path_exists(usual.text)) {
        return settle(place, folder, strrchr(usual.text, '/') + 1, error);
    }
    char only[NAME_SIZE] = "";
    int count = 0;
    DIR *listing = opendir(folder);
    if (listing == NULL) {
        return dyh_file_failure("open", folder, errno, error);
    }
    for (const char *name = next_entry(listing); name != NULL; name = next_entry(listing)) {
        if (name[0] != '.' && ends_with(name, DYH_INFO_ENDING)) {
            (void)snprintf(only, sizeof only, "%s", name);
            count++;
        }
    }
    if (count != 1) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT, "the folder %s %s", folder,
                        count == 0 ? "is no PDF set: it has no .info file"
                                   : "holds several PDF sets: give the path of one .info file");
    }
    return settle(place, folder, only, error);
}

/* `path` ends in .info or .dat, and is cut up here. */
static dyhel_status open_file(char *path, dyh_set_place *place, int *member, dyhel_error *error)
{
    char *slash = strrchr(path, '/');
    char *file = slash != NULL ? slash + 1 : path;
    char info[PATH_MAX];
    (void)snprintf(info, sizeof info, "%s", file);
    if (ends_with(file, DYH_DATA_ENDING)) {
        const char *number = strrchr(file, '_');
        if (number == NULL || number == file || strspn(number + 1, DIGITS) != DYH_MEMBER_DIGITS ||
            strcmp(number + 1 + DYH_MEMBER_DIGITS, DYH_DATA_ENDING) != 0) {
            return DYH_FAIL(error, DYHEL_BAD_INPUT,
                            "%s: the file of a PDF member must be named like SET_0000.dat", path);
        }
        *member = (int)strtol(number + 1, NULL, 10);
        (void)snprintf(info, sizeof info, "%.*s" DYH_INFO_ENDING, (int)(number - file), file);
    }
    *file = '\0';
    return settle(place, slash != NULL ? path : ".", info, error);
}

/* The folders to search, with a colon after each. */
static void search_path(dyh_buffer *folders)
{
    /* NOLINTBEGIN(concurrency-mt-unsafe): the library never changes the environment */
    const char *given = getenv("LHAPDF_DATA_PATH");
    if (given == NULL || given[0] == '\0') {
        given = getenv("LHAPATH");
    }
    const char *prefixes[] = {getenv("VIRTUAL_ENV"), getenv("CONDA_PREFIX"), "/usr/local", "/usr"};
    /* NOLINTEND(concurrency-mt-unsafe) */
    dyh_buffer_printf(folders, "%s:", given != NULL ? given : "");
    if (given != NULL && ends_with(given, "::")) {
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

/* Takes the next folder off a search path; false at its end. */
static bool next_folder(const char **rest, dyh_path *folder)
{
    *rest += strspn(*rest, ":");
    const size_t length = strcspn(*rest, ":");
    (void)snprintf(folder->text, sizeof folder->text, "%.*s", (int)length, *rest);
    *rest += length;
    return length > 0;
}

/* The installed set that `name` may be a slip for, or "". */
static void similar_set(const char *name, const char *folders, char similar[NAME_SIZE])
{
    dyh_suggestion suggestion = {.word = name};
    dyh_path folder;
    while (next_folder(&folders, &folder)) {
        DIR *listing = opendir(folder.text);
        for (const char *set = next_entry(listing); set != NULL; set = next_entry(listing)) {
            if (dyh_path_exists(
                    dyh_path_join(dyh_path_join(folder.text, set, "").text, set, DYH_INFO_ENDING)
                        .text)) {
                dyh_suggestion_offer(&suggestion, set);
            }
            if (suggestion.nearest == set) {
                (void)snprintf(similar, NAME_SIZE, "%s", set);
                suggestion.nearest = similar;
            }
        }
    }
    if (suggestion.nearest == NULL || !dyh_suggestion_is_close(&suggestion)) {
        similar[0] = '\0';
    }
}

static dyhel_status report_missing(const char *name, const char *folders, dyhel_error *error)
{
    char similar[NAME_SIZE] = "";
    similar_set(name, folders, similar);
    dyh_buffer text = {0};
    dyh_buffer_printf(&text, "PDF set '%.200s' was not found.", name);
    if (all_digits(name)) {
        dyh_buffer_puts(&text, " Give the set's name, not its LHAPDF number.");
    } else if (similar[0] != '\0') {
        dyh_buffer_printf(&text, " Did you mean '%s'?", similar);
    }
    const char *set = all_digits(name) || similar[0] != '\0' ? "SET" : name;
    dyh_buffer_printf(&text,
                      "\nTo install a set, run 'lhapdf install %.200s', or unpack\n"
                      "  https://lhapdfsets.web.cern.ch/current/%.200s.tar.gz\n"
                      "into a folder and name that folder in LHAPDF_DATA_PATH. We looked in:",
                      set, set);
    dyh_path folder;
    while (next_folder(&folders, &folder)) {
        dyh_buffer_printf(&text, "\n  %s%s", folder.text,
                          dyh_path_is_folder(folder.text) ? "" : " (no such folder)");
    }
    dyh_error_format(error, "%s\n  the current folder", dyh_buffer_text(&text));
    dyh_buffer_clear(&text);
    return DYHEL_BAD_INPUT;
}

static dyhel_status search_in(const char *name, const char *folders, dyh_set_place *place,
                              dyhel_error *error)
{
    dyh_path folder;
    for (const char *rest = folders; next_folder(&rest, &folder);) {
        const dyh_path candidate = dyh_path_join(folder.text, name, "");
        if (dyh_path_exists(dyh_path_join(candidate.text, name, DYH_INFO_ENDING).text)) {
            return open_folder(candidate.text, place, error);
        }
    }
    for (const char *rest = folders; next_folder(&rest, &folder);) {
        const dyh_path candidate = dyh_path_join(folder.text, name, "");
        if (name[0] != '.' && dyh_path_is_folder(candidate.text)) {
            return open_folder(candidate.text, place, error);
        }
    }
    return dyh_path_is_folder(name) ? open_folder(name, place, error)
                                    : report_missing(name, folders, error);
}

static dyhel_status search(const char *name, dyh_set_place *place, dyhel_error *error)
{
    if (strcmp(name, DYH_BUNDLED_SET) == 0) {
        return settle_bundled(place, error);
    }
    dyh_buffer folders = {0};
    search_path(&folders);
    const dyhel_status status = folders.failed
                                    ? DYH_NO_MEMORY(error)
                                    : search_in(name, dyh_buffer_text(&folders), place, error);
    dyh_buffer_clear(&folders);
    return status;
}

static void drop_final_slashes(char *path)
{
    for (size_t length = strlen(path); length > 1 && path[length - 1] == '/'; length--) {
        path[length - 1] = '\0';
    }
}

/* Cuts a final /NUMBER off the path. `member` stays as it is without one. */
static dyhel_status take_member(char *path, int *member, dyhel_error *error)
{
    drop_final_slashes(path);
    char *slash = strrchr(path, '/');
    if (slash == NULL || slash == path || !all_digits(slash + 1 + (slash[1] == '-')) ||
        dyh_path_is_folder(path)) {
        return DYHEL_OK;
    }
    const long number = strtol(slash + 1, NULL, 10);
    if (number < 0 || number > DYH_MAX_MEMBER) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT, "PDF '%s': members are numbered from 0 to %d", path,
                        DYH_MAX_MEMBER);
    }
    *member = (int)number;
    *slash = '\0';
    drop_final_slashes(path);
    return DYHEL_OK;
}

dyhel_status dyh_set_locate(const char *name, dyh_set_place *place, int *member, dyhel_error *error)
{
    *place = (dyh_set_place){0};
    *member = 0;
    if (name == NULL) {
        return settle_bundled(place, error);
    }
    char path[PATH_MAX];
    if (name[0] == '\0' || strlen(name) >= sizeof path) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT, "the name of the PDF set is %s",
                        name[0] == '\0' ? "empty" : "too long");
    }
    memcpy(path, name, strlen(name) + 1);
    if (!ends_with(path, DYH_DATA_ENDING)) {
        DYH_TRY(take_member(path, member, error));
    }
    const bool names_file = ends_with(path, DYH_INFO_ENDING) || ends_with(name, DYH_DATA_ENDING);
    if (!names_file && strchr(path, '/') == NULL) {
        return search(path, place, error);
    }
    if (dyh_path_is_folder(path)) {
        return open_folder(path, place, error);
    }
    if (names_file && dyh_path_exists(path)) {
        return open_file(path, place, member, error);
    }
    return DYH_FAIL(error, DYHEL_BAD_INPUT,
                    "PDF '%s': %s. Give SET, SET/member, or the path of a set's folder, .info file "
                    "or .dat file",
                    name,
                    dyh_path_exists(path) ? "this is no part of a set" : "no such file or folder");
}

dyhel_status dyh_set_place_copy(const dyh_set_place *place, dyh_set_place *copy, dyhel_error *error)
{
    *copy = (dyh_set_place){.set = strdup(place->set), .info = strdup(place->info)};
    copy->folder = place->folder != NULL ? strdup(place->folder) : NULL;
    if (copy->set == NULL || copy->info == NULL ||
        (place->folder != NULL && copy->folder == NULL)) {
        return DYH_NO_MEMORY(error);
    }
    return DYHEL_OK;
}

void dyh_set_place_clear(dyh_set_place *place)
{
    free(place->set);
    free(place->folder);
    free(place->info);
}
