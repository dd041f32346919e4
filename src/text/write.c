#include "text/write.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/error.h"
#include "text/buffer.h"
#include "text/read.h"

static bool is_stream(const char *path)
{
    struct stat facts;
    return stat(path, &facts) == 0 && !S_ISREG(facts.st_mode) && !S_ISDIR(facts.st_mode);
}

int dyh_create_beside(const char *path, dyh_creator create, void *data, char **made)
{
    enum { ATTEMPTS = 10000 };
    const char *slash = strrchr(path, '/');
    int cause = EEXIST;
    for (int attempt = 0; attempt < ATTEMPTS && cause == EEXIST; attempt++) {
        dyh_buffer name = {0};
        dyh_buffer_append(&name, path, slash != NULL ? (size_t)(slash + 1 - path) : 0);
        dyh_buffer_printf(&name, ".dyhel-%ld-%d.tmp", (long)getpid(), attempt);
        if (!name.failed && create(name.data, data)) {
            *made = name.data;
            return 0;
        }
        cause = name.failed ? ENOMEM : errno;
        dyh_buffer_clear(&name);
    }
    return cause;
}

static bool create_file(const char *name, void *data)
{
    dyh_new_file *file = data;
    file->stream = fopen(name, "wx");
    return file->stream != NULL;
}

static int create_temporary(dyh_new_file *file)
{
    return dyh_create_beside(file->path, create_file, file, &file->temporary);
}

/* Returns 0 or an errno. */
static int open_stream(dyh_new_file *file)
{
    struct stat facts;
    if (is_stream(file->path)) {
        file->stream = fopen(file->path, "w");
        return file->stream != NULL ? 0 : errno;
    }
    if (stat(file->path, &facts) != 0) {
        return errno == ENOENT && file->path[0] != '\0' ? create_temporary(file) : errno;
    }
    if (S_ISDIR(facts.st_mode)) {
        return EISDIR;
    }
    const int cause = access(file->path, W_OK) == 0 ? create_temporary(file) : errno;
    if (cause == 0 && file->stream != NULL) {
        (void)fchmod(fileno(file->stream), facts.st_mode & 0777U);
    }
    return cause;
}

dyhel_status dyh_new_file_open(dyh_new_file *file, const char *path, dyhel_error *error)
{
    *file = (dyh_new_file){.path = realpath(path, NULL)};
    if (file->path == NULL) {
        file->path = strdup(path);
    }
    const int cause = file->path != NULL ? open_stream(file) : ENOMEM;
    if (file->stream == NULL) {
        dyh_new_file_abandon(file);
        (void)dyh_file_failure("write", path, cause, error);
        return DYHEL_IO_ERROR;
    }
    return DYHEL_OK;
}

dyhel_status dyh_new_file_commit(dyh_new_file *file, dyhel_error *error)
{
    const bool replacing = file->temporary != NULL;
    int cause = 0;
    if (fflush(file->stream) != 0 || ferror(file->stream) ||
        (replacing && fsync(fileno(file->stream)) != 0 && errno != EINVAL)) {
        cause = errno != 0 ? errno : EIO;
    }
    if (fclose(file->stream) != 0 && cause == 0) {
        cause = errno;
    }
    file->stream = NULL;
    if (cause == 0 && replacing && rename(file->temporary, file->path) != 0) {
        cause = errno;
    }
    dyhel_status status = DYHEL_OK;
    if (cause == 0) {
        free(file->temporary);
        file->temporary = NULL;
    } else {
        status = dyh_file_failure("write", file->path, cause, error);
    }
    dyh_new_file_abandon(file);
    return status;
}

void dyh_new_file_abandon(dyh_new_file *file)
{
    if (file->stream != NULL) {
        (void)fclose(file->stream);
    }
    if (file->temporary != NULL) {
        (void)unlink(file->temporary);
    }
    free(file->temporary);
    free(file->path);
    *file = (dyh_new_file){0};
}

dyhel_status dyh_file_write(const char *path, const char *bytes, size_t count, dyhel_error *error)
{
    dyh_new_file file;
    DYH_TRY(dyh_new_file_open(&file, path, error));
    (void)fwrite(bytes, 1, count, file.stream);
    return dyh_new_file_commit(&file, error);
}

dyhel_status dyh_file_check_writable(const char *path, dyhel_error *error)
{
    if (is_stream(path)) { /* opening a pipe would wait for its reader, and then end its input */
        return access(path, W_OK) == 0 ? DYHEL_OK : dyh_file_failure("write", path, errno, error);
    }
    dyh_new_file file;
    DYH_TRY(dyh_new_file_open(&file, path, error));
    dyh_new_file_abandon(&file);
    return DYHEL_OK;
}
