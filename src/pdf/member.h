/* One member of a set, from the texts of its two files. */
#ifndef DYH_PDF_MEMBER_H
#define DYH_PDF_MEMBER_H

#include "pdf/alphas.h"
#include "pdf/grid.h"
#include "pdf/metadata.h"
#include "pdf/set_files.h"

enum { DYH_MAX_PDF_WARNINGS = 3 };

/* A set may print one threshold to different numbers of digits in different places. */
#define DYH_SAME_THRESHOLD 1e-5

typedef struct {
    dyh_grid grid;
    dyh_alphas alphas;
    int members; /* 0 if the set does not say */
    char *error_type;
    double confidence_level;
    bool demonstration;
    double *thresholds;
    size_t threshold_count;
    dyhel_error warnings[DYH_MAX_PDF_WARNINGS];
    size_t warning_count;
} dyh_member;

/* Reading takes two steps, since the first tells which members there are. Both objects start from
 * {0}, and are to be cleared even after a failure. */
dyhel_status dyh_member_read_info(const dyh_set_file *defaults, const dyh_set_file *info,
                                  dyh_metadata *metadata, dyh_member *member, dyhel_error *error);
dyhel_status dyh_member_read_data(const dyh_set_file *data, dyh_metadata *metadata,
                                  dyh_member *member, dyhel_error *error);
void dyh_member_clear(dyh_member *member);

/* The parts of the second step. `blocks` points into the file, past its header. */
dyhel_status dyh_grid_read(const dyh_set_file *data, const char *blocks,
                           const dyh_metadata *metadata, dyh_grid *grid, dyhel_error *error);
dyhel_status dyh_alphas_read(const dyh_metadata *metadata, dyh_alphas *alphas, dyhel_error *error);
void dyh_member_find_warnings(const dyh_metadata *metadata, dyh_member *member);

/* The start of the next line if the line at `line` is the separator "---"; otherwise NULL. */
const char *dyh_after_separator(const char *line);

#endif
