#include "support/shared.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "support/check.h"

void shared_require(const char *name, char path[SHARED_PATH_SIZE])
{
    const char *root = getenv("DYHEL_SHARED");
    (void)snprintf(path, SHARED_PATH_SIZE, "%s/%s",
                   root != NULL ? root : DYHEL_SOURCE_DIR "/../shared", name);
    if (access(path, R_OK) != 0) {
        print_message("%s is absent\n", path);
        skip();
    }
}

void shared_require_pdfs(void)
{
    char path[SHARED_PATH_SIZE];
    shared_require("pdfsets", path);
    assert_int_equal(setenv("LHAPDF_DATA_PATH", path, 1), 0);
}
