/* Bins whose numbers mislead. Flags follow from a result's numbers and record alone, so they are
 * right after rebinning and for files that do not carry them. */
#ifndef DYH_RESULT_FLAGS_H
#define DYH_RESULT_FLAGS_H

#include "result/data.h"
#include "text/buffer.h"

/* What the flags need to know of the record. */
typedef struct {
    const dyhel_result *result;
    bool whole;         /* not a piece of the cross section, which may have either sign */
    bool halves_cancel; /* the sigma_i that are odd in the beams have opposite signs at y and -y */
    double largest_error; /* of a sigma_i over |sigma_UL|, in a bin that is resolved */
} dyh_flag_rules;

dyh_flag_rules dyh_flag_rules_of(const dyhel_result *result);

/* A sum of dyhel_flag values: of one bin, of one bin in any variation, of all bins of one
 * variation, and of the whole result. */
unsigned dyh_bin_flags(const dyh_flag_rules *rules, size_t variation, size_t bin);
unsigned dyh_bin_flags_anywhere(const dyh_flag_rules *rules, size_t bin);
unsigned dyh_variation_flags(const dyh_flag_rules *rules, size_t variation);
unsigned dyh_all_flags(const dyh_flag_rules *rules);

/* "negative unresolved". */
void dyh_flags_put_names(unsigned flags, dyh_buffer *out);

/* The numbers of the bins that have this flag, with `separator` between them. */
void dyh_flag_put_bins(const dyh_flag_rules *rules, size_t variation, unsigned flag,
                       const char *separator, dyh_buffer *out);

/* flag_warnings.c: gives the result one warning for each flag that it has, in place of any earlier
 * ones. */
dyhel_status dyh_result_warn_of_flags(dyhel_result *result, dyhel_error *error);

#endif
