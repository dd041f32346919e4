/* The demonstration set of data/, built into the library so that it is never missing. */
#ifndef DYH_PDF_BUNDLED_H
#define DYH_PDF_BUNDLED_H

#define DYH_BUNDLED_SET "dyhel_demo"

/* The terminated texts of its .info file and its one member. */
extern const char dyh_bundled_info[], dyh_bundled_member[];

#endif
