/* Writing the files of a submission. */
#include "output/hepdata/submission.h"

#include "base/error.h"
#include "record/recorded.h"

/* HEPData takes tables of up to 10 MB. A bin needs at most 550 bytes, and 70 for a lepton axis. */
enum { BINS_PER_TABLE = 15000, FIDUCIAL_BINS_PER_TABLE = 12000 };

static dyhel_status write_table(const dyh_submission *whole, const dyh_submission_table *own,
                                const dyh_folder *folder, dyhel_error *error)
{
    char file[sizeof own->name + sizeof ".yaml"];
    (void)snprintf(file, sizeof file, "%s.yaml", own->name);
    dyh_sink sink;
    DYH_TRY(dyh_folder_add(folder, file, &sink, error));
    dyh_submission_put_table(whole, own, &sink);
    return dyh_folder_close(folder, &sink, error);
}

static dyhel_status write_files(dyh_submission *whole, dyh_folder *folder, dyhel_error *error)
{
    whole->theory_band =
        dyh_has_perturbative_band(whole->result) ? DYHEL_BAND_PERTURBATIVE : DYHEL_BAND_SCALE;
    DYH_TRY(dyh_band_ends_init(&whole->bands[DYH_SUBMITTED_THEORY], whole->result,
                               whole->theory_band, error));
    DYH_TRY(
        dyh_band_ends_init(&whole->bands[DYH_SUBMITTED_PDF], whole->result, DYHEL_BAND_PDF, error));
    DYH_TRY(dyh_submission_keep_to_limit(whole, folder, error));
    dyh_sink sink;
    DYH_TRY(dyh_folder_add(folder, DYH_HEPDATA_INDEX, &sink, error));
    dyh_submission_put_index(whole, &sink);
    DYH_TRY(dyh_folder_close(folder, &sink, error));
    for (size_t part = 0; part < whole->parts; part++) {
        for (int k = 0; k < whole->quantity_count; k++) {
            const dyh_submission_table own =
                dyh_submission_table_of(whole, whole->quantities[k], part);
            DYH_TRY(write_table(whole, &own, folder, error));
        }
    }
    if (!whole->with_csv) {
        return DYHEL_OK;
    }
    DYH_TRY(dyh_folder_add(folder, DYH_SUBMISSION_CSV, &sink, error));
    const dyhel_status status = dyh_csv_write(whole->result, &sink, error);
    DYH_TRY(dyh_folder_close(folder, &sink, error));
    return status;
}

dyhel_status dyh_hepdata_write(const dyhel_result *result, dyh_folder *folder, dyhel_error *error)
{
    dyh_submission whole = {
        .result = result, .with_csv = true, .left_out = folder->left_out.message};
    whole.bins_per_table = result->record.fiducial ? FIDUCIAL_BINS_PER_TABLE : BINS_PER_TABLE;
    whole.parts = (dyhel_result_bins(result) - 1) / whole.bins_per_table + 1;
    whole.quantity_count = dyh_result_quantities(result, whole.quantities);
    const dyhel_status status = write_files(&whole, folder, error);
    for (int k = 0; k < DYH_SUBMITTED_BANDS; k++) {
        dyh_band_ends_clear(&whole.bands[k]);
    }
    return status;
}
