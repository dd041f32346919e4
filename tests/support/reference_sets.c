/* The rows of a reference table, each with the densities that it names. */
#include <string.h>

#include "support/check.h"
#include "support/pdfs.h"
#include "support/reference.h"
#include "support/shared.h"
#include "support/toy.h"

static void for_rows_of(const char *name, const char *set, reference_row_check *check)
{
    dyhel_pdf *pdf = strcmp(set, "toy") == 0 ? toy_pdf() : open_pdf(set);
    reference_table *table = reference_open(name);
    size_t checked = 0;
    for (size_t row = 0; row < reference_rows(table); row++) {
        if (reference_is(table, row, "pdf", set)) {
            check(table, row, pdf);
            checked++;
        }
    }
    assert_true(checked > 0);
    reference_close(table);
    dyhel_pdf_free(pdf);
}

void reference_for_all_sets(const char *name, reference_row_check *check)
{
    for_rows_of(name, "toy", check);
    shared_require_pdfs();
    for_rows_of(name, "NNPDF40_nnlo_as_01180", check);
    for_rows_of(name, "CT18NNLO", check);
}
