/* The keys of a set's .info file, overridden by those at the head of a member. */
#ifndef DYH_PDF_METADATA_H
#define DYH_PDF_METADATA_H

#include "text/tree.h"

enum { DYH_METADATA_SET, DYH_METADATA_MEMBER, DYH_METADATA_LAYERS };

typedef struct {
    dyh_tree *tree[DYH_METADATA_LAYERS];
    const char *file[DYH_METADATA_LAYERS];
} dyh_metadata;

/* Starts from {0}. `file` must outlive the metadata. */
dyhel_status dyh_metadata_parse(dyh_metadata *metadata, int layer, const char *file,
                                const char *text, size_t length, dyhel_error *error);
void dyh_metadata_clear(dyh_metadata *metadata);

/* NULL for a key that is absent or has no value. */
const dyh_node *dyh_metadata_find(const dyh_metadata *metadata, const char *key);

/* Puts the file, the line and the key in front of the message. */
void dyh_metadata_blame(const dyh_metadata *metadata, const char *key, dyhel_error *error);

#define DYH_METADATA_FAIL(metadata, key, error, ...) \
    (dyh_error_format((error), __VA_ARGS__), dyh_metadata_blame((metadata), (key), (error)), \
     DYHEL_BAD_INPUT)

/* Each of these leaves its result alone if the key is absent. */
dyhel_status dyh_metadata_number(const dyh_metadata *metadata, const char *key, double *value,
                                 dyhel_error *error);
dyhel_status dyh_metadata_integer(const dyh_metadata *metadata, const char *key, int least,
                                  int most, int *value, dyhel_error *error);
/* The place of the value among `names`, which end with NULL. */
dyhel_status dyh_metadata_choice(const dyh_metadata *metadata, const char *key,
                                 const char *const *names, int *choice, dyhel_error *error);
/* A list, to be released with free() even after a failure. */
dyhel_status dyh_metadata_numbers(const dyh_metadata *metadata, const char *key, double **values,
                                  size_t *count, dyhel_error *error);

/* The key of the mass of quark 1 ... 6. */
const char *dyh_metadata_mass_key(int quark);

#endif
