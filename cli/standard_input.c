/* The card named "-". */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cli.h"
#include "cluster.h"

static const char NAME[] = "standard input";

/* Just beyond the library's limit on a card, so that the library refuses what is longer. Only the
 * pages that are written to take memory. */
enum { MOST_BYTES = 32 * 1024 * 1024 + 1 };

static dyhel_status fail(dyhel_status status, const char *cause, dyhel_error *error)
{
    (void)snprintf(error->message, sizeof error->message, "cannot read %s: %s", NAME, cause);
    return status;
}

/* Of several processes, only the first has the input. */
static dyhel_status read_bytes(char *bytes, size_t *count, dyhel_error *error)
{
    if (cluster_is_first()) {
        *count = fread(bytes, 1, MOST_BYTES, stdin);
        if (ferror(stdin)) {
            return fail(DYHEL_IO_ERROR, strerror(errno), error);
        }
    }
    dyhel_options shared = DYHEL_OPTIONS_INIT;
    cluster_share(&shared);
    if (shared.ranks > 1 &&
        (shared.broadcast(shared.broadcast_user, count, sizeof *count, 0) != 0 ||
         shared.broadcast(shared.broadcast_user, bytes, *count, 0) != 0)) {
        return fail(DYHEL_IO_ERROR, "another process has failed", error);
    }
    return DYHEL_OK;
}

dyhel_status read_card_from_standard_input(dyhel_card **card, dyhel_error *error)
{
    size_t count = 0;
    char *bytes = malloc(MOST_BYTES);
    dyhel_status status = bytes != NULL ? read_bytes(bytes, &count, error)
                                        : fail(DYHEL_NO_MEMORY, "out of memory", error);
    if (status == DYHEL_OK) {
        status = dyhel_card_from_bytes(NAME, bytes, count, card, error);
    }
    free(bytes);
    return status;
}
