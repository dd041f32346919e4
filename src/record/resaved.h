/* Our CSV after a spreadsheet, an editor or a script has saved it again. */
#ifndef DYH_RECORD_RESAVED_H
#define DYH_RECORD_RESAVED_H

#include "dyhel.h"

/* Undoes quoting, padding, other delimiters and decimal commas, and empties blank rows and titles.
 * Each line keeps its number. `*restored` is to be released with free(), and is NULL if `text` is
 * not such a CSV. */
dyhel_status dyh_resaved_restore(const char *text, char **restored, dyhel_error *error);

#endif
