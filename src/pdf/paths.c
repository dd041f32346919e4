#include "pdf/paths.h"

#include <stdio.h>
#include <sys/stat.h>

dyh_path dyh_path_join(const char *folder, const char *name, const char *ending)
{
    dyh_path path;
    const int length = snprintf(path.text, sizeof path.text, "%s/%s%s", folder, name, ending);
    if (length < 0 || (size_t)length >= sizeof path.text) {
        path.text[0] = '\0';
    }
    return path;
}

bool dyh_path_exists(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0;
}

bool dyh_path_is_folder(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}
