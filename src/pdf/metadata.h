/* The keys that describe a member. Each layer overrides those before it. */
#ifndef DYH_PDF_METADATA_H
#define DYH_PDF_METADATA_H

#include "text/tree.h"

enum {
    DYH_METADATA_SHIPPED,       /* the defaults that LHAPDF comes with */
    DYH_METADATA_CONFIGURATION, /* lhapdf.conf */
    DYH_METADATA_SET,           /* the .info file */
    DYH_METADATA_MEMBER,        /* the head of the member's file */
    DYH_METADATA_LAYERS
};

typedef struct {
    dyh_tree *tree[DYH_METADATA_LAYERS];
    const char *file[DYH_METADATA_LAYERS];
} dyh_metadata;

/* Starts from {0}. `file` must outlive the metadata. */
dyhel_status dyh_metadata_parse(dyh_metadata *metadata, int layer, const char *file,
                                const char *text, size_t length, dyhel_error *error);
void dyh_metadata_clear(dyh_metadata *metadata);

/* NULL for a key that is absent or has no value. Of two equal keys the last counts. */
const dyh_node *dyh_metadata_find(const dyh_metadata *metadata, const char *key);

/* Whether the key comes from the set itself, and not from the defaults. */
bool dyh_metadata_states(const dyh_metadata *metadata, const char *key);

/* Puts the file, the line and the key in front of the message. */
void dyh_metadata_blame(const dyh_metadata *metadata, const char *key, dyhel_error *error);

#define DYH_METADATA_FAIL(metadata, key, error, ...) \
    (dyh_error_format((error), __VA_ARGS__), dyh_metadata_blame((metadata), (key), (error)), \
     DYHEL_BAD_INPUT)

/* For a key that only serves a check, and that LHAPDF does not need: `otherwise` unless it is a
 * number. */
double dyh_metadata_hint(const dyh_metadata *metadata, const char *key, double otherwise);

/* Each of these leaves its result alone if the key is absent. */
dyhel_status dyh_metadata_number(const dyh_metadata *metadata, const char *key, double *value,
                                 dyhel_error *error);
dyhel_status dyh_metadata_integer(const dyh_metadata *metadata, const char *key, int least,
                                  int most, int *value, dyhel_error *error);
/* The place of the value among `names`, which end with NULL. */
dyhel_status dyh_metadata_choice(const dyh_metadata *metadata, const char *key,
                                 const char *const *names, int *choice, dyhel_error *error);
/* A list, with or without brackets, to be released with free() even after a failure. */
dyhel_status dyh_metadata_numbers(const dyh_metadata *metadata, const char *key, double **values,
                                  size_t *count, dyhel_error *error);

/* The key of the mass of quark 1 ... 6. */
const char *dyh_metadata_mass_key(int quark);

#endif
