/* Choosing the files that fit into one upload. */
#include "output/hepdata/submission.h"

#include "base/error.h"

/* The limit is on the archive. We keep to it without counting on compression, and leave room for
 * what tar adds to each file and to the whole. */
enum { UPLOAD_BYTES = 52000000, BYTES_PER_FILE = 2048, SPARE_BYTES = 20480 };

/* Takes the size of a file that has been measured off the room. */
static void take_room(dyh_sink *sink, double *room)
{
    (void)dyh_sink_finish(sink, NULL); /* writing it will fail too, and say so */
    *room -= (double)sink->passed_on + BYTES_PER_FILE;
}

static bool tables_fit(const dyh_submission *whole, int quantity, double *room)
{
    double left = *room;
    for (size_t part = 0; part < whole->parts && left >= 0; part++) {
        dyh_sink sink = {.measuring = true};
        const dyh_submission_table own = dyh_submission_table_of(whole, quantity, part);
        dyh_submission_put_table(whole, &own, &sink);
        take_room(&sink, &left);
    }
    *room = left >= 0 ? left : *room;
    return left >= 0;
}

static bool csv_fits(const dyhel_result *result, double room)
{
    /* A number takes at least a digit and a comma. */
    if (2 * 2 * (double)dyh_result_index(result, result->variations, 0) > room) {
        return false;
    }
    dyh_sink sink = {.measuring = true};
    (void)dyh_csv_write(result, &sink, NULL);
    take_room(&sink, &room);
    return room >= 0;
}

/* The cross section matters most and the A_i next, since the other tables follow from these. */
static int rank_of(const dyh_submission *whole, int quantity)
{
    if (quantity == whole->quantities[0]) {
        return 0;
    }
    return dyh_is_coefficient(quantity) && quantity != DYHEL_A0_MINUS_A2 ? 1 : 2;
}

/* Keeps what fits, and names the rest. */
static void choose_files(dyh_submission *whole, dyh_buffer *omitted)
{
    enum { RANKS = 3 };
    double room = UPLOAD_BYTES - SPARE_BYTES;
    dyh_sink index = {.measuring = true};
    dyh_submission_put_index(whole, &index);
    take_room(&index, &room);
    bool fits[DYH_QUANTITIES] = {false};
    bool full = false;
    for (int rank = 0; rank < RANKS; rank++) {
        for (int k = 0; k < whole->quantity_count && !full; k++) {
            if (rank_of(whole, whole->quantities[k]) == rank) {
                fits[k] = tables_fit(whole, whole->quantities[k], &room);
                full = !fits[k];
            }
        }
    }
    whole->with_csv = !full && csv_fits(whole->result, room);
    dyh_buffer_puts(omitted, whole->with_csv ? "" : DYH_SUBMISSION_CSV " (every variation)");
    int kept = 0;
    for (int k = 0; k < whole->quantity_count; k++) {
        if (fits[k]) {
            whole->quantities[kept++] = whole->quantities[k];
        } else {
            dyh_buffer_printf(omitted, ", %s", dyhel_quantity_name(whole->quantities[k]));
        }
    }
    whole->quantity_count = kept;
}

dyhel_status dyh_submission_keep_to_limit(dyh_submission *whole, dyh_folder *folder,
                                          dyhel_error *error)
{
    dyh_buffer omitted = {0};
    choose_files(whole, &omitted);
    if (omitted.length > 0) {
        dyh_error_format(&folder->left_out,
                         "HEPData takes %d MB in all, so the submission is without %s. Merge bins, "
                         "or publish a .csv or .json elsewhere",
                         UPLOAD_BYTES / 1000000, omitted.data);
    }
    const bool failed = omitted.failed;
    dyh_buffer_clear(&omitted);
    if (whole->quantity_count == 0) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT,
                        "%s: HEPData takes %d MB in all, too little for even one table of these "
                        "%zu bins. Merge bins, or write .csv or .json",
                        folder->path, UPLOAD_BYTES / 1000000, dyhel_result_bins(whole->result));
    }
    return failed ? DYH_NO_MEMORY(error) : DYHEL_OK;
}
