/* DYTurbo's lists of bin edges. Items may be parted by blanks, commas or semicolons. */
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/sort.h"
#include "card/dyturbo/translation.h"
#include "text/number.h"

#define BLANKS " \t\n"

static bool is_list(const char *text)
{
    return text[0] == '[' && strcspn(text + 1, "[]{}\"'&*!:") + 2 == strlen(text) &&
           text[strlen(text) - 1] == ']';
}

typedef struct {
    dyh_buffer yaml;
    double *edges;
    size_t count, gaps, bare_commas;
    bool all_numbers;
} edge_list;

/* A bare comma stays bare, so that the card's own search for decimal commas sees it. */
static void split(const char *text, edge_list *list)
{
    dyh_buffer_puts(&list->yaml, "[");
    for (text += 1 + strspn(text + 1, BLANKS); *text != ']';) {
        const size_t item = strcspn(text, BLANKS ",;]");
        const size_t gap = strspn(text + item, BLANKS ",;");
        const bool bare = gap == 1 && text[item] == ',';
        dyh_buffer_append(&list->yaml, text, item);
        list->all_numbers &= dyh_number_scan(text, &list->edges[list->count++]) == text + item;
        text += item + gap;
        if (*text != ']') {
            dyh_buffer_puts(&list->yaml, bare ? "," : ", ");
            list->gaps++;
            list->bare_commas += bare;
        }
    }
    dyh_buffer_puts(&list->yaml, "]");
}

static bool needs_sorting(const edge_list *list)
{
    const bool may_hold_decimal_commas = list->bare_commas > 0 && list->bare_commas < list->gaps;
    bool descends = false;
    for (size_t k = 1; k < list->count; k++) {
        descends = descends || list->edges[k] < list->edges[k - 1];
    }
    return descends && list->all_numbers && !may_hold_decimal_commas;
}

static void sort(edge_list *list)
{
    dyh_sort_numbers(list->edges, list->count);
    dyh_buffer_clear(&list->yaml);
    for (size_t k = 0; k < list->count; k++) {
        dyh_buffer_puts(&list->yaml, k == 0 ? "[" : ", ");
        dyh_buffer_number(&list->yaml, list->edges[k]);
    }
    dyh_buffer_puts(&list->yaml, "]");
}

void dyh_dyturbo_translate_edges(dyh_translation *t, const char *ours, const char *theirs)
{
    const char *text = dyh_dyturbo_text(t, theirs);
    if (!is_list(text)) {
        dyh_dyturbo_expected(t, theirs, "a list of edges, such as [0 1 2]");
        return;
    }
    /* Every item but the last has a separator after it. */
    edge_list list = {.edges = calloc(strlen(text) / 2 + 1, sizeof(double)), .all_numbers = true};
    if (list.edges == NULL) {
        t->status = DYH_NO_MEMORY(t->error);
        return;
    }
    split(text, &list);
    if (needs_sorting(&list)) {
        sort(&list);
        dyh_buffer note = {0};
        dyh_buffer_printf(&note, "%s: the edges were put in rising order, as in DYTurbo", theirs);
        dyh_dyturbo_say_buffer(t, DYH_SAY_NOTE, &note);
    }
    dyh_dyturbo_set_buffer(t, ours, &list.yaml, theirs);
    free(list.edges);
}
