/* The hot path of reading a grid: a row of numbers as programs print them, like -1.2345678E-03. */
#ifndef DYH_PDF_QUICK_ROW_H
#define DYH_PDF_QUICK_ROW_H

#include <stddef.h>

/* Reads the line at `line` if it is `count` such numbers below 1e100, and returns the start of the
 * next. Number k goes to row[place[k]], exactly as dyh_number_scan gives it. Any other line gives
 * NULL and is left to the general reader, as is one near `end`, where the text's terminator is. */
const char *dyh_quick_row(const char *line, const char *end, size_t count, const int *place,
                          double *row);

#endif
