/* The published PDF sets, cards and tables, which stay outside the project. */
#ifndef TESTS_SUPPORT_SHARED_H
#define TESTS_SUPPORT_SHARED_H

enum { SHARED_PATH_SIZE = 4096 };

/* Writes the path of `name` in $DYHEL_SHARED, else in ../shared beside the checkout. Skips the
 * running test if it is not there, so call it before allocating anything. */
void shared_require(const char *name, char path[SHARED_PATH_SIZE]);

/* Points LHAPDF_DATA_PATH at the shared PDF sets, or skips the running test. */
void shared_require_pdfs(void);

#endif
