/* Text for a terminal of 100 columns. */
#ifndef DYH_TEXT_WRAP_H
#define DYH_TEXT_WRAP_H

#include "text/buffer.h"

/* Appends the text as lines that fit, broken at blanks where there are any, and clears it. Control
 * characters become question marks. */
void dyh_wrap_lines(dyh_buffer *text, dyh_buffer *out);

#endif
