#include "output/folder.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/error.h"
#include "record/recorded.h"
#include "text/read.h"
#include "text/write.h"

/* NULL for want of memory. */
static char *join(const char *directory, const char *name)
{
    dyh_buffer path = {0};
    char *text = NULL;
    dyh_buffer_printf(&path, "%s/%s", directory, name);
    return dyh_buffer_finish(&path, &text, NULL) == DYHEL_OK ? text : NULL;
}

/* Calls `visit` for each entry until one returns false, and gives that entry's path in `stopped`.
 * Returns 0 or an errno. */
static int visit_entries(const char *directory, bool (*visit)(const char *path), char **stopped)
{
    *stopped = NULL;
    DIR *entries = opendir(directory);
    if (entries == NULL) {
        return errno;
    }
    int cause = 0;
    const struct dirent *entry = NULL;
    while (cause == 0 && *stopped == NULL && (entry = readdir(entries)) != NULL) {
        if (strcmp(entry->d_name, ".") == 0 || strcmp(entry->d_name, "..") == 0) {
            continue;
        }
        char *path = join(directory, entry->d_name);
        cause = path == NULL ? ENOMEM : 0;
        if (path != NULL && !visit(path)) {
            *stopped = path;
        } else {
            free(path);
        }
    }
    (void)closedir(entries);
    return cause;
}

static bool remove_file(const char *path)
{
    return unlink(path) == 0;
}

static void remove_directory(const char *directory)
{
    char *stopped = NULL;
    (void)visit_entries(directory, remove_file, &stopped);
    free(stopped);
    (void)rmdir(directory);
}

static dyhel_status check_replaceable(const dyh_folder *folder, dyhel_error *error)
{
    char *foreign = NULL;
    int cause = visit_entries(folder->target, dyh_file_has_record, &foreign);
    if (foreign != NULL) {
        dyh_error_format(error, "cannot replace %s: it holds %s, which dyhel did not write",
                         folder->path, strrchr(foreign, '/') + 1);
        free(foreign);
        return DYHEL_IO_ERROR;
    }
    if (cause == 0 && access(folder->target, W_OK) != 0) {
        cause = errno;
    }
    return cause == 0 || cause == ENOENT
               ? DYHEL_OK
               : dyh_file_failure("write the directory", folder->path, cause, error);
}

static bool create_directory(const char *name, void *data)
{
    (void)data;
    return mkdir(name, 0777) == 0;
}

dyhel_status dyh_folder_open(dyh_folder *folder, const char *path, dyhel_error *error)
{
    *folder = (dyh_folder){.path = path, .target = realpath(path, NULL)};
    if (folder->target == NULL) {
        size_t length = strlen(path);
        while (length > 1 && path[length - 1] == '/') {
            length--;
        }
        folder->target = strndup(path, length);
    }
    if (folder->target == NULL) {
        return DYH_NO_MEMORY(error);
    }
    DYH_TRY(check_replaceable(folder, error));
    const int cause = dyh_create_beside(folder->target, create_directory, NULL, &folder->temporary);
    return cause == 0 ? DYHEL_OK : dyh_file_failure("write", path, cause, error);
}

/* A directory cannot be renamed onto one that has files, so the earlier one steps aside first. */
static int swap_in(const dyh_folder *folder)
{
    char *aside = NULL;
    int cause = dyh_create_beside(folder->target, create_directory, NULL, &aside);
    if (aside == NULL) {
        return cause;
    }
    if (rename(folder->target, aside) != 0) {
        cause = errno;
        (void)rmdir(aside);
    } else if (rename(folder->temporary, folder->target) != 0) {
        cause = errno;
        (void)rename(aside, folder->target);
    } else {
        remove_directory(aside);
    }
    free(aside);
    return cause;
}

dyhel_status dyh_folder_commit(dyh_folder *folder, dyhel_error *error)
{
    DYH_TRY(check_replaceable(folder, error));
    int cause = rename(folder->temporary, folder->target) == 0 ? 0 : errno;
    if (cause == ENOTEMPTY || cause == EEXIST) {
        cause = swap_in(folder);
    }
    if (cause != 0) {
        return dyh_file_failure("write", folder->path, cause, error);
    }
    free(folder->temporary);
    folder->temporary = NULL;
    return DYHEL_OK;
}

void dyh_folder_abandon(dyh_folder *folder)
{
    if (folder->temporary != NULL) {
        remove_directory(folder->temporary);
    }
    free(folder->temporary);
    free(folder->target);
    *folder = (dyh_folder){0};
}

dyhel_status dyh_folder_add(const dyh_folder *folder, const char *name, dyh_sink *sink,
                            dyhel_error *error)
{
    char *path = join(folder->temporary, name);
    *sink = (dyh_sink){.stream = path != NULL ? fopen(path, "wx") : NULL};
    const int cause = path != NULL ? errno : ENOMEM;
    free(path);
    if (sink->stream == NULL) {
        (void)dyh_file_failure("write", name, cause, error);
        dyh_error_prefix(error, "%s: ", folder->path);
        return DYHEL_IO_ERROR;
    }
    return DYHEL_OK;
}

dyhel_status dyh_folder_close(const dyh_folder *folder, dyh_sink *sink, dyhel_error *error)
{
    const dyhel_status status = dyh_sink_finish(sink, error);
    const bool failed = ferror(sink->stream) != 0;
    if (fclose(sink->stream) != 0 || failed) {
        return dyh_file_failure("write", folder->path, errno != 0 ? errno : EIO, error);
    }
    return status;
}
