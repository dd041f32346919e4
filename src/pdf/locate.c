#include "pdf/locate.h"

#include <dirent.h>
#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/error.h"
#include "pdf/bundled.h"
#include "text/buffer.h"
#include "text/names.h"
#include "text/read.h"

enum { INFO_MEGABYTES = 4, MEMBER_MEGABYTES = 256, NAME_SIZE = 256, MEMBER_DIGITS = 4 };

#define INFO ".info"
#define DATA ".dat"
#define DIGITS "0123456789"

typedef struct {
    char text[PATH_MAX];
} path_text;

/* FOLDER/NAME ENDING, or "", which names no file, if that is too long. */
static path_text join(const char *folder, const char *name, const char *ending)
{
    path_text path;
    const int length = snprintf(path.text, sizeof path.text, "%s/%s%s", folder, name, ending);
    if (length < 0 || (size_t)length >= sizeof path.text) {
        path.text[0] = '\0';
    }
    return path;
}

static bool exists(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0;
}

static bool is_folder(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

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
    place->set = strndup(info_file, strlen(info_file) - strlen(INFO));
    place->info = strdup(join(place->folder, info_file, "").text);
    return place->set == NULL || place->info == NULL ? DYH_NO_MEMORY(error) : DYHEL_OK;
}

static dyhel_status settle_bundled(dyh_set_place *place, dyhel_error *error)
{
    place->set = strdup(DYH_BUNDLED_SET);
    place->info = strdup(DYH_BUNDLED_SET INFO);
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
    const path_text usual = join(folder, slash != NULL ? slash + 1 : folder, INFO);
    if (exists(usual.text)) {
        return settle(place, folder, strrchr(usual.text, '/') + 1, error);
    }
    char only[NAME_SIZE] = "";
    int count = 0;
    DIR *listing = opendir(folder);
    if (listing == NULL) {
        return dyh_file_failure("open", folder, errno, error);
    }
    for (const char *name = next_entry(listing); name != NULL; name = next_entry(listing)) {
        if (name[0] != '.' && ends_with(name, INFO)) {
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
    if (ends_with(file, DATA)) {
        const char *number = strrchr(file, '_');
        if (number == NULL || number == file || strspn(number + 1, DIGITS) != MEMBER_DIGITS ||
            strcmp(number + 1 + MEMBER_DIGITS, DATA) != 0) {
            return DYH_FAIL(error, DYHEL_BAD_INPUT,
                            "%s: the file of a PDF member must be named like SET_0000.dat", path);
        }
        *member = (int)strtol(number + 1, NULL, 10);
        (void)snprintf(info, sizeof info, "%.*s" INFO, (int)(number - file), file);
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
static bool next_folder(const char **rest, path_text *folder)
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
    path_text folder;
    while (next_folder(&folders, &folder)) {
        DIR *listing = opendir(folder.text);
        for (const char *set = next_entry(listing); set != NULL; set = next_entry(listing)) {
            if (exists(join(join(folder.text, set, "").text, set, INFO).text)) {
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
    const char *set = all_digits(name) ? "SET" : name;
    dyh_buffer_printf(&text,
                      "\nTo install it, run 'lhapdf install %.200s', or unpack\n"
                      "  https://lhapdfsets.web.cern.ch/current/%.200s.tar.gz\n"
                      "into a folder and name that folder in LHAPDF_DATA_PATH. We looked in:",
                      set, set);
    path_text folder;
    while (next_folder(&folders, &folder)) {
        dyh_buffer_printf(&text, "\n  %s%s", folder.text,
                          is_folder(folder.text) ? "" : " (no such folder)");
    }
    dyh_error_format(error, "%s\n  the current folder", dyh_buffer_text(&text));
    dyh_buffer_clear(&text);
    return DYHEL_BAD_INPUT;
}

static dyhel_status search_in(const char *name, const char *folders, dyh_set_place *place,
                              dyhel_error *error)
{
    path_text folder;
    for (const char *rest = folders; next_folder(&rest, &folder);) {
        const path_text candidate = join(folder.text, name, "");
        if (exists(join(candidate.text, name, INFO).text)) {
            return open_folder(candidate.text, place, error);
        }
    }
    for (const char *rest = folders; next_folder(&rest, &folder);) {
        const path_text candidate = join(folder.text, name, "");
        if (name[0] != '.' && is_folder(candidate.text)) {
            return open_folder(candidate.text, place, error);
        }
    }
    return is_folder(name) ? open_folder(name, place, error) : report_missing(name, folders, error);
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
        is_folder(path)) {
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
    if (!ends_with(path, DATA)) {
        DYH_TRY(take_member(path, member, error));
    }
    const bool names_file = ends_with(path, INFO) || ends_with(name, DATA);
    if (!names_file && strchr(path, '/') == NULL) {
        return search(path, place, error);
    }
    if (is_folder(path)) {
        return open_folder(path, place, error);
    }
    if (names_file && exists(path)) {
        return open_file(path, place, member, error);
    }
    return DYH_FAIL(error, DYHEL_BAD_INPUT,
                    "PDF '%s': %s. Give SET, SET/member, or the path of a set's folder, .info file "
                    "or .dat file",
                    name, exists(path) ? "this is no part of a set" : "no such file or folder");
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

void dyh_set_place_release(dyh_set_place *place)
{
    free(place->set);
    free(place->folder);
    free(place->info);
}

/* Reads the file at `path`, or else takes the text `bundled`. */
static dyhel_status read_file(const char *path, const char *bundled, int megabytes,
                              dyh_set_file *file, dyhel_error *error)
{
    file->name = strdup(path);
    if (file->name == NULL) {
        return DYH_NO_MEMORY(error);
    }
    if (bundled != NULL) {
        file->text = bundled;
        file->length = strlen(bundled);
        return DYHEL_OK;
    }
    DYH_TRY(dyh_text_read(path, DYH_MEGABYTES(megabytes), &file->owned, &file->length, error));
    file->text = file->owned;
    return DYHEL_OK;
}

dyhel_status dyh_set_read_info(const dyh_set_place *place, dyh_set_file *file, dyhel_error *error)
{
    return read_file(place->info, place->folder == NULL ? dyh_bundled_info : NULL, INFO_MEGABYTES,
                     file, error);
}

static path_text member_path(const dyh_set_place *place, int member)
{
    char ending[NAME_SIZE];
    (void)snprintf(ending, sizeof ending, "_%0*d" DATA, MEMBER_DIGITS, member);
    return join(place->folder, place->set, ending);
}

dyhel_status dyh_set_check_member(const dyh_set_place *place, int member, int members,
                                  dyhel_error *error)
{
    const int last = members > 0 ? members - 1 : DYH_MAX_MEMBER;
    if (member < 0 || member > last) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT,
                        "PDF set '%s' has no member %d: its members are 0 to %d", place->set,
                        member, last);
    }
    if (place->folder != NULL && !exists(member_path(place, member).text)) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT,
                        "member %d of PDF set '%s' is missing: there is no file %s. Install the "
                        "whole set",
                        member, place->set, member_path(place, member).text);
    }
    return DYHEL_OK;
}

dyhel_status dyh_set_read_member(const dyh_set_place *place, int member, int members,
                                 dyh_set_file *file, dyhel_error *error)
{
    DYH_TRY(dyh_set_check_member(place, member, members, error));
    if (place->folder == NULL) {
        return read_file(DYH_BUNDLED_SET "_0000" DATA, dyh_bundled_member, 0, file, error);
    }
    return read_file(member_path(place, member).text, NULL, MEMBER_MEGABYTES, file, error);
}

void dyh_set_file_release(dyh_set_file *file)
{
    free(file->name);
    free(file->owned);
}
