#include "card/entry.h"

#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "text/names.h"
#include "text/number.h"

static dyhel_status expect_scalar(dyh_entry *entry, const dyh_node *node, const char *what)
{
    entry->line = node->line;
    if (node->kind != DYH_NODE_SCALAR) {
        return DYH_REFUSE(entry, "expected %s, not a %s", what,
                          node->kind == DYH_NODE_LIST ? "list" : "map");
    }
    if (node->text[0] == '\0') {
        return DYH_REFUSE(entry, "the value is missing; expected %s", what);
    }
    return DYHEL_OK;
}

dyhel_status dyh_entry_choice(dyh_entry *entry, const dyh_node *node, const char *const *choices,
                              int *choice)
{
    *choice = dyh_name_find(node->text, choices);
    if (*choice >= 0) {
        return DYHEL_OK;
    }
    dyh_buffer known = {0};
    for (size_t k = 0; choices[k] != NULL; k++) {
        dyh_buffer_puts(&known, k == 0 ? "" : (choices[k + 1] != NULL ? ", " : " or "));
        dyh_buffer_puts(&known, choices[k]);
    }
    if (expect_scalar(entry, node, dyh_buffer_text(&known)) == DYHEL_OK) {
        dyh_error_format(entry->error, "expected %s, not '%.60s'", dyh_buffer_text(&known),
                         node->text);
    }
    dyh_buffer_clear(&known);
    return DYHEL_BAD_INPUT;
}

/* Advice to append to the message; "" if we have none. */
static const char *why_no_number(const char *text)
{
    double first = 0;
    double second = 0;
    const char *rest = dyh_number_scan(text, &first);
    if (dyh_has_decimal_comma(text)) {
        return "; write a decimal point, not a decimal comma, and do not group digits";
    }
    if (rest == NULL) {
        return "";
    }
    rest += strspn(rest, " ;\t");
    if (dyh_name_equal(rest, "GeV") || dyh_name_equal(rest, "TeV") || dyh_name_equal(rest, "MeV")) {
        return "; give it in GeV, without the unit (1 TeV is 1000)";
    }
    if (rest[-1] != ' ' && rest[-1] != ';' && rest[-1] != '\t') {
        return "";
    }
    return dyh_number_scan(rest, &second) == NULL
               ? ""
               : "; a list has commas between its items, not blanks or semicolons";
}

dyhel_status dyh_entry_number(dyh_entry *entry, const dyh_node *node, double *value)
{
    DYH_TRY(expect_scalar(entry, node, "a number"));
    if (!dyh_node_number(node, value)) {
        return DYH_REFUSE(entry, "'%.60s' is not a finite number%s", node->text,
                          why_no_number(node->text));
    }
    return DYHEL_OK;
}

dyhel_status dyh_entry_bounded(dyh_entry *entry, const dyh_node *node, double *value)
{
    const dyh_key *key = entry->key;
    DYH_TRY(dyh_entry_number(entry, node, value));
    if (*value < key->low || *value > key->high) {
        const dyh_number_text low = dyh_number_format(key->low);
        const dyh_number_text high = dyh_number_format(key->high);
        return DYH_REFUSE(entry, "%.60s is not between %s and %s", node->text, low.text, high.text);
    }
    return DYHEL_OK;
}

dyhel_status dyh_entry_pdf_name(dyh_entry *entry, const dyh_node *node, char **name)
{
    enum { LONGEST_PATH = 4000 };
    *name = NULL;
    DYH_TRY(expect_scalar(entry, node, "SET, SET/member or a path"));
    if (strlen(node->text) > LONGEST_PATH) {
        return DYH_REFUSE(entry, "the name is longer than %d bytes", LONGEST_PATH);
    }
    if (dyh_node_is_null(node)) {
        return DYHEL_OK;
    }
    *name = strdup(node->text);
    return *name != NULL ? DYHEL_OK : DYH_NO_MEMORY(entry->error);
}

void dyh_write_pdf_name(dyh_buffer *out, const char *name)
{
    if (name == NULL) {
        dyh_buffer_puts(out, "null");
    } else {
        dyh_buffer_quoted(out, name);
    }
}

static bool is_digits(const char *text)
{
    return text[0] != '\0' && text[strspn(text, "0123456789")] == '\0';
}

bool dyh_list_may_have_decimal_comma(const dyh_node *list, size_t k)
{
    if (k == 0 || k >= list->count) {
        return false;
    }
    const dyh_node *whole = &list->items[k - 1];
    const dyh_node *fraction = &list->items[k];
    const bool alone =
        !whole->after_bare_comma && (k + 1 == list->count || !fraction[1].after_bare_comma);
    return fraction->after_bare_comma && alone && is_digits(fraction->text) &&
           is_digits(whole->text + (whole->text[0] == '-'));
}

dyhel_status dyh_entry_decimal_comma(dyh_entry *entry, size_t k)
{
    const dyh_node *items = entry->node->items;
    entry->line = items[k].line;
    return DYH_REFUSE(entry,
                      "'%.30s,%.30s' may hold a decimal comma; write a point for one number, or "
                      "put a blank after the comma for two",
                      items[k - 1].text, items[k].text);
}

dyhel_status dyh_entry_list(dyh_entry *entry, size_t limit, const char *example)
{
    const dyh_node *list = entry->node;
    if (list->kind != DYH_NODE_LIST) {
        return DYH_REFUSE(entry, "expected %s", example);
    }
    if (list->count > limit) {
        return DYH_REFUSE(entry, "%zu items are more than the limit of %zu", list->count, limit);
    }
    /* Only an uneven spacing within one line is suspect: [80,100] is two numbers. */
    for (size_t k = 1; list->count > 2 && k < list->count; k++) {
        const int line = list->items[k].line;
        const bool has_neighbour = (k > 1 && list->items[k - 2].line == line) ||
                                   (k + 1 < list->count && list->items[k + 1].line == line);
        if (has_neighbour && dyh_list_may_have_decimal_comma(list, k)) {
            return dyh_entry_decimal_comma(entry, k);
        }
    }
    return DYHEL_OK;
}

void dyh_write_separator(dyh_buffer *out, size_t k)
{
    enum { FULL_LINE = 76 };
    size_t column = 0;
    while (column < out->length && column < FULL_LINE &&
           out->data[out->length - column - 1] != '\n') {
        column++;
    }
    dyh_buffer_puts(out, k == 0 ? "[" : (column < FULL_LINE ? ", " : ",\n        "));
}
