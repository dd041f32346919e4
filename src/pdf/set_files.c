#include "pdf/set_files.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "pdf/bundled.h"
#include "pdf/search_path.h"
#include "text/read.h"

enum { INFO_MEGABYTES = 4, MEMBER_MEGABYTES = 256 };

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

dyhel_status dyh_set_read_defaults(const dyh_set_place *place, dyh_set_file *file,
                                   dyhel_error *error)
{
    const char *folders = place->search_path;
    dyh_path path;
    if (folders == NULL || !dyh_next_file(&folders, "lhapdf.conf", &path)) {
        return DYHEL_OK;
    }
    return read_file(path.text, NULL, INFO_MEGABYTES, file, error);
}

dyhel_status dyh_set_read_info(const dyh_set_place *place, dyh_set_file *file, dyhel_error *error)
{
    return read_file(place->info, place->folder == NULL ? dyh_bundled_info : NULL, INFO_MEGABYTES,
                     file, error);
}

static dyh_path member_path(const dyh_set_place *place, int member)
{
    char ending[32];
    (void)snprintf(ending, sizeof ending, "_%0*d" DYH_DATA_ENDING, DYH_MEMBER_DIGITS, member);
    const dyh_path own = dyh_path_join(place->folder, place->set, ending);
    if (!place->on_path || dyh_path_exists(own.text)) {
        return own;
    }
    const char *folders = place->search_path;
    const dyh_path name = dyh_path_join(place->set, place->set, ending);
    dyh_path other;
    return dyh_next_file(&folders, name.text, &other) ? other : own;
}

dyhel_status dyh_set_check_member(const dyh_set_place *place, int member, int members,
                                  dyhel_error *error)
{
    const bool possible = member >= 0 && member <= DYH_MAX_MEMBER;
    if (place->folder == NULL ? member == 0
                              : possible && dyh_path_exists(member_path(place, member).text)) {
        return DYHEL_OK;
    }
    const int last = members > 0 ? members - 1 : DYH_MAX_MEMBER;
    if (member < 0 || member > last || place->folder == NULL) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT,
                        "PDF set '%s' has no member %d: its members are 0 to %d", place->set,
                        member, last);
    }
    return DYH_FAIL(error, DYHEL_BAD_INPUT,
                    "member %d of PDF set '%s' is missing: there is no file %s. Install the "
                    "whole set",
                    member, place->set, member_path(place, member).text);
}

dyhel_status dyh_set_read_member(const dyh_set_place *place, int member, int members,
                                 dyh_set_file *file, dyhel_error *error)
{
    DYH_TRY(dyh_set_check_member(place, member, members, error));
    if (place->folder == NULL) {
        return read_file(DYH_BUNDLED_SET "_0000" DYH_DATA_ENDING, dyh_bundled_member, 0, file,
                         error);
    }
    return read_file(member_path(place, member).text, NULL, MEMBER_MEGABYTES, file, error);
}

void dyh_set_file_clear(dyh_set_file *file)
{
    free(file->name);
    free(file->owned);
}
