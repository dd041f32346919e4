/* One key of a card, and the reading of a value for it. */
#ifndef DYH_CARD_ENTRY_H
#define DYH_CARD_ENTRY_H

#include "card/settings.h"
#include "text/buffer.h"
#include "text/tree.h"

typedef struct dyh_key dyh_key;

/* A value on its way into the settings. A message says what is wrong with it and no more: the
 * caller adds the key and `line`. */
typedef struct {
    const dyh_key *key;
    const dyh_node *node; /* NULL restores the default */
    dyh_settings *settings;
    dyhel_error *error;
    int line; /* of the part last looked at */
} dyh_entry;

/* How one sort of value is read, and written back. Writing nothing leaves the key out. */
typedef struct {
    dyhel_status (*read)(dyh_entry *entry);
    void (*write)(const dyh_key *key, const dyh_settings *settings, dyh_buffer *out);
} dyh_value_type;

enum { DYH_KEY_SIZE = 56, DYH_MAX_CHOICES = DYH_SCHEMES /* no key has more */ };

struct dyh_key {
    char name[DYH_KEY_SIZE]; /* dotted */
    const dyh_value_type *type;
    size_t offset;                            /* in dyh_settings, of a choice, a number or a flag */
    const char *choices[DYH_MAX_CHOICES + 1]; /* in the order of the enumerators, then NULL */
    double low, high;                         /* of a number */
    const char *input;                        /* the electroweak input that is set or scanned */
    const dyh_parameter *parameter;           /* or else the parameter of the resummation */
    dyhel_axis axis;                          /* of edges */
    bool folded;                              /* the edges are in |y| */
    const char *open_advice;                  /* if they may not be infinite: what to do instead */
};

#define DYH_REFUSE(entry, ...) DYH_FAIL((entry)->error, DYHEL_BAD_INPUT, __VA_ARGS__)

/* Each of these reads `node`, which is the entry's value or a part of it. */
dyhel_status dyh_entry_choice(dyh_entry *entry, const dyh_node *node, const char *const *choices,
                              int *choice);
dyhel_status dyh_entry_number(dyh_entry *entry, const dyh_node *node, double *value);
/* A number within the key's limits. */
dyhel_status dyh_entry_bounded(dyh_entry *entry, const dyh_node *node, double *value);
/* The name of a PDF set, to be released with free(). NULL is the bundled set. */
dyhel_status dyh_entry_pdf_name(dyh_entry *entry, const dyh_node *node, char **name);
void dyh_write_pdf_name(dyh_buffer *out, const char *name);

/* Refuses all but a list of at most `limit` items, and one like [0, 2,5], which may hold a decimal
 * comma. `example` shows what is wanted. */
dyhel_status dyh_entry_list(dyh_entry *entry, size_t limit, const char *example);

/* Whether items k - 1 and k of a list are written like the two halves of 2,5. */
bool dyh_list_may_have_decimal_comma(const dyh_node *list, size_t k);
/* Refuses the entry's list for that reason. */
dyhel_status dyh_entry_decimal_comma(dyh_entry *entry, size_t k);

/* Starts item k of a list: an opening bracket or a comma, and a new line when this one is full. */
void dyh_write_separator(dyh_buffer *out, size_t k);

#endif
