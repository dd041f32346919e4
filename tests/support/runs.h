/* Whole runs through the public interface. */
#ifndef TESTS_SUPPORT_RUNS_H
#define TESTS_SUPPORT_RUNS_H

#include "dyhel.h"

/* The card in `text` with the entries of `settings` changed: key, value, key, value ... NULL. */
dyhel_card *card_of(const char *text, const char *const *settings);

#define SETTINGS(...) ((const char *const[]){__VA_ARGS__, NULL})

/* Runs such a card, which must reach its precision. `options` may be NULL. */
dyhel_result *run_of(const char *text, const char *const *settings, const dyhel_options *options);

/* The index of the variation with this name, which must be there. */
size_t variation_named(const dyhel_result *result, const char *name);

/* Fails unless a variation of `first` and the central one of `second` agree within the sum of their
 * errors. */
void assert_runs_agree(const dyhel_result *first, size_t variation, const dyhel_result *second);

#endif
