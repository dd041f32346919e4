/* Matching what people type to known names. Letter case is ASCII's, whatever the locale. */
#ifndef DYH_TEXT_NAMES_H
#define DYH_TEXT_NAMES_H

#include <stdbool.h>
#include <stddef.h>

char dyh_lower(char c);

/* As strcmp, and as equality, but for letter case. */
int dyh_name_compare(const char *a, const char *b);
bool dyh_name_equal(const char *a, const char *b);

/* The place of `word` among `names`, which end with NULL; -1 if it is not there. */
int dyh_name_find(const char *word, const char *const *names);

/* Whether `text` is true, yes, on or 1, or one of their opposites. */
bool dyh_boolean_parse(const char *text, bool *value);

/* The search for the name that a mistyped word was meant to be. Set `word` alone, then offer
 * every candidate. */
typedef struct {
    const char *word;
    const char *nearest; /* NULL before the first offer */
    size_t distance;     /* in letters added, dropped, changed or swapped */
} dyh_suggestion;

void dyh_suggestion_offer(dyh_suggestion *suggestion, const char *name);

/* Whether the nearest name is near enough to pass for a slip. */
bool dyh_suggestion_is_close(const dyh_suggestion *suggestion);

#endif
