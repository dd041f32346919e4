#include "pdf/locate.h"

#include <dirent.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "pdf/bundled.h"
#include "pdf/search_path.h"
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

/* The installed set that `name` may be a slip for, or "". */
static void similar_set(const char *name, const char *folders, char similar[NAME_SIZE])
{
    dyh_suggestion suggestion = {.word = name};
    dyh_path folder;
    while (dyh_next_folder(&folders, &folder)) {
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
    if (similar[0] != '\0') {
        dyh_buffer_printf(&text, " Did you mean '%s'?", similar);
    }
    const char *set = similar[0] != '\0' ? "SET" : name;
    dyh_buffer_printf(&text,
                      "\nTo install a set, run 'lhapdf install %.200s', or unpack\n"
                      "  https://lhapdfsets.web.cern.ch/current/%.200s.tar.gz\n"
                      "into a folder and name that folder in LHAPDF_DATA_PATH. We looked in:",
                      set, set);
    dyh_path folder;
    while (dyh_next_folder(&folders, &folder)) {
        dyh_buffer_printf(&text, "\n  %s%s", folder.text,
                          dyh_path_is_folder(folder.text) ? "" : " (no such folder)");
    }
    dyh_error_format(error, "%s\n  the current folder", dyh_buffer_text(&text));
    dyh_buffer_clear(&text);
    return DYHEL_BAD_INPUT;
}

/* The first folder on the path that has the set's .info file, or else the first of its name. */
static bool find_on_path(const char *name, const char *folders, dyh_path *found)
{
    for (const char *rest = folders; dyh_next_file(&rest, name, found);) {
        if (dyh_path_exists(dyh_path_join(found->text, name, DYH_INFO_ENDING).text)) {
            return true;
        }
    }
    for (const char *rest = folders; name[0] != '.' && dyh_next_file(&rest, name, found);) {
        if (dyh_path_is_folder(found->text)) {
            return true;
        }
    }
    return false;
}

static dyhel_status search(const char *name, const char *folders, dyh_set_place *place,
                           dyhel_error *error)
{
    if (strcmp(name, DYH_BUNDLED_SET) == 0) {
        return settle_bundled(place, error);
    }
    dyh_path found;
    place->on_path = find_on_path(name, folders, &found);
    if (place->on_path || dyh_path_is_folder(name)) {
        return open_folder(place->on_path ? found.text : name, place, error);
    }
    return report_missing(name, folders, error);
}

static bool is_id(const char *name, const char *folders)
{
    dyh_path found;
    return all_digits(name) && !find_on_path(name, folders, &found) && !dyh_path_is_folder(name);
}

/* The ID of a set's first member also stands for the set, and may be followed by a member. */
static dyhel_status search_by_id(const char *id, const char *folders, dyh_set_place *place,
                                 int *member, dyhel_error *error)
{
    dyh_path set;
    int offset = 0;
    DYH_TRY(dyh_index_look_up(folders, id, &set, &offset, error));
    if (offset != 0 && *member != 0) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT,
                        "LHAPDF ID %.40s is already member %d of %.200s, and takes no other", id,
                        offset, set.text);
    }
    *member += offset;
    const dyhel_status status = search(set.text, folders, place, error);
    if (status != DYHEL_OK) {
        dyh_error_prefix(error, "LHAPDF ID %.40s: ", id);
    }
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

static dyhel_status locate(const char *name, const char *folders, dyh_set_place *place, int *member,
                           dyhel_error *error)
{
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
        return is_id(path, folders) ? search_by_id(path, folders, place, member, error)
                                    : search(path, folders, place, error);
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

dyhel_status dyh_set_locate(const char *name, dyh_set_place *place, int *member, dyhel_error *error)
{
    *place = (dyh_set_place){0};
    *member = 0;
    if (name == NULL) {
        return settle_bundled(place, error);
    }
    dyh_buffer folders = {0};
    dyh_search_path(&folders);
    dyhel_status status = folders.failed
                              ? DYH_NO_MEMORY(error)
                              : locate(name, dyh_buffer_text(&folders), place, member, error);
    if (status == DYHEL_OK && place->folder != NULL) {
        status = dyh_absolute_folders(dyh_buffer_text(&folders), &place->search_path, error);
    }
    dyh_buffer_clear(&folders);
    return status;
}

static bool copy_text(const char *text, char **copy)
{
    *copy = text != NULL ? strdup(text) : NULL;
    return text == NULL || *copy != NULL;
}

dyhel_status dyh_set_place_copy(const dyh_set_place *place, dyh_set_place *copy, dyhel_error *error)
{
    *copy = (dyh_set_place){.on_path = place->on_path};
    const bool copied = copy_text(place->set, &copy->set) && copy_text(place->info, &copy->info) &&
                        copy_text(place->folder, &copy->folder) &&
                        copy_text(place->search_path, &copy->search_path);
    return copied ? DYHEL_OK : DYH_NO_MEMORY(error);
}

void dyh_set_place_clear(dyh_set_place *place)
{
    free(place->set);
    free(place->folder);
    free(place->info);
    free(place->search_path);
}
