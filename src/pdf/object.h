/* What a dyhel_pdf holds: a member of a set, or callbacks. For this folder only. */
#ifndef DYH_PDF_OBJECT_H
#define DYH_PDF_OBJECT_H

#include "pdf/callbacks.h"
#include "pdf/locate.h"
#include "pdf/member.h"

struct dyhel_pdf {
    dyh_pdf_info info;
    dyh_callbacks *callbacks; /* if not NULL, the rest is unused */
    dyh_set_place place;
    dyh_member member;
};

dyhel_status dyh_pdf_check_scale(double q, dyhel_error *error);

#endif
