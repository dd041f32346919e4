/* The values that describe the central calculation. */
#include "card/values.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "pdf/pdf.h"
#include "text/names.h"

/* Puts `value`, or the default if the entry has none, in the key's place in the settings. */
static dyhel_status store(const dyh_entry *entry, const void *value, size_t size)
{
    const dyh_settings defaults = dyh_settings_defaults();
    const size_t offset = entry->key->offset;
    memcpy((char *)entry->settings + offset,
           entry->node != NULL ? value : (const char *)&defaults + offset, size);
    return DYHEL_OK;
}

static void fetch(const dyh_key *key, const dyh_settings *settings, void *value, size_t size)
{
    memcpy(value, (const char *)settings + key->offset, size);
}

/* ---- The format version ---------------------------------------------------------------------- */

static dyhel_status read_format(dyh_entry *entry)
{
    int format = DYH_CARD_FORMAT;
    if (entry->node != NULL && (!dyh_node_integer(entry->node, &format) || format < 1)) {
        return DYH_REFUSE(entry, "expected %d", DYH_CARD_FORMAT);
    }
    if (format > DYH_CARD_FORMAT) {
        return DYH_REFUSE(entry, "format %d needs a later dyhel; version %s reads format %d",
                          format, DYHEL_VERSION, DYH_CARD_FORMAT);
    }
    return DYHEL_OK;
}

static void write_format(const dyh_key *key, const dyh_settings *settings, dyh_buffer *out)
{
    (void)key;
    (void)settings;
    dyh_buffer_number(out, DYH_CARD_FORMAT);
}

const dyh_value_type dyh_format_value = {read_format, write_format};

/* ---- Choices, numbers and flags -------------------------------------------------------------- */

_Static_assert(sizeof(dyh_order) == sizeof(int), "a choice is stored as an int");

static dyhel_status read_choice(dyh_entry *entry)
{
    int choice = 0;
    if (entry->node != NULL) {
        DYH_TRY(dyh_entry_choice(entry, entry->node, entry->key->choices, &choice));
    }
    return store(entry, &choice, sizeof choice);
}

static void write_choice(const dyh_key *key, const dyh_settings *settings, dyh_buffer *out)
{
    int choice = 0;
    fetch(key, settings, &choice, sizeof choice);
    dyh_buffer_puts(out, key->choices[choice]);
}

const dyh_value_type dyh_choice_value = {read_choice, write_choice};

static dyhel_status read_number(dyh_entry *entry)
{
    double value = 0;
    if (entry->node != NULL) {
        DYH_TRY(dyh_entry_bounded(entry, entry->node, &value));
    }
    return store(entry, &value, sizeof value);
}

static void write_number(const dyh_key *key, const dyh_settings *settings, dyh_buffer *out)
{
    double value = 0;
    fetch(key, settings, &value, sizeof value);
    dyh_buffer_number(out, value);
}

const dyh_value_type dyh_number_value = {read_number, write_number};

static dyhel_status read_energy(dyh_entry *entry)
{
    double value = 0;
    if (dyh_node_number(entry->node, &value) && value > 0 && value < entry->key->low) {
        return DYH_REFUSE(entry, "%.60s looks like TeV, but the unit is GeV: write %.0f",
                          entry->node->text, 1000 * value);
    }
    return read_number(entry);
}

const dyh_value_type dyh_energy_value = {read_energy, write_number};

static dyhel_status read_flag(dyh_entry *entry)
{
    bool flag = false;
    if (entry->node != NULL && !dyh_node_boolean(entry->node, &flag)) {
        return DYH_REFUSE(entry, "expected true or false");
    }
    return store(entry, &flag, sizeof flag);
}

static void write_flag(const dyh_key *key, const dyh_settings *settings, dyh_buffer *out)
{
    bool flag = false;
    fetch(key, settings, &flag, sizeof flag);
    dyh_buffer_puts(out, flag ? "true" : "false");
}

const dyh_value_type dyh_flag_value = {read_flag, write_flag};

/* ---- Beams and their densities --------------------------------------------------------------- */

static bool is_pair(const dyh_node *node)
{
    return node->kind == DYH_NODE_LIST && node->count == 2;
}

static dyhel_status read_beams(dyh_entry *entry)
{
    if (entry->node != NULL && !is_pair(entry->node)) {
        return DYH_REFUSE(entry, "expected a list of two, such as [p, pbar]");
    }
    for (int beam = 0; beam < 2; beam++) {
        int anti = 0;
        if (entry->node != NULL) {
            DYH_TRY(dyh_entry_choice(entry, &entry->node->items[beam], entry->key->choices, &anti));
        }
        entry->settings->process.antiparticle[beam] = anti == 1;
    }
    return DYHEL_OK;
}

static void write_beams(const dyh_key *key, const dyh_settings *settings, dyh_buffer *out)
{
    const bool *anti = settings->process.antiparticle;
    dyh_buffer_printf(out, "[%s, %s]", key->choices[anti[0]], key->choices[anti[1]]);
}

const dyh_value_type dyh_beams_value = {read_beams, write_beams};

static dyhel_status read_pdf(dyh_entry *entry)
{
    const dyh_node *node = entry->node;
    if (node != NULL && node->kind == DYH_NODE_LIST && !is_pair(node)) {
        return DYH_REFUSE(entry, "expected one set, or a list of two with one for each beam");
    }
    for (int beam = 0; beam < 2; beam++) {
        char **name = &entry->settings->pdf_names[beam];
        free(*name);
        *name = NULL;
        if (node != NULL) {
            DYH_TRY(dyh_entry_pdf_name(entry, is_pair(node) ? &node->items[beam] : node, name));
        }
    }
    return DYHEL_OK;
}

/* Densities that the caller supplied stand in for the card's own. */
static void write_beam_pdf(const dyh_settings *settings, int beam, dyh_buffer *out)
{
    if (settings->central.pdf[beam] == NULL) {
        dyh_write_pdf_name(out, settings->pdf_names[beam]);
        return;
    }
    const dyh_pdf_info *info = dyh_pdf_describe(settings->central.pdf[beam]);
    dyh_buffer name = {0};
    dyh_buffer_puts(&name, info->set);
    if (info->member != 0) {
        dyh_buffer_printf(&name, "/%d", info->member);
    }
    dyh_write_pdf_name(out, info->demonstration ? NULL : dyh_buffer_text(&name));
    out->failed = out->failed || name.failed;
    dyh_buffer_clear(&name);
}

static void write_pdf(const dyh_key *key, const dyh_settings *settings, dyh_buffer *out)
{
    (void)key;
    dyh_buffer names[2] = {{0}};
    write_beam_pdf(settings, 0, &names[0]);
    write_beam_pdf(settings, 1, &names[1]);
    if (names[0].failed || names[1].failed) {
        out->failed = true;
    } else if (strcmp(names[0].data, names[1].data) == 0) {
        dyh_buffer_puts(out, names[0].data);
    } else {
        dyh_buffer_printf(out, "[%s, %s]", names[0].data, names[1].data);
    }
    dyh_buffer_clear(&names[0]);
    dyh_buffer_clear(&names[1]);
}

const dyh_value_type dyh_pdf_value = {read_pdf, write_pdf};

/* ---- The central scale ----------------------------------------------------------------------- */

static dyhel_status read_central(dyh_entry *entry)
{
    dyh_process *process = &entry->settings->process;
    const dyh_node *node = entry->node;
    const int choice = node != NULL ? dyh_name_find(node->text, entry->key->choices)
                                    : (int)dyh_settings_defaults().process.central;
    process->central = choice >= 0 ? (dyh_central)choice : DYH_CENTRAL_FIXED;
    process->fixed_scale = 0;
    if (choice < 0 && dyh_entry_bounded(entry, node, &process->fixed_scale) != DYHEL_OK) {
        dyh_error_prefix(entry->error, "expected mt, m or a number in GeV: ");
        return DYHEL_BAD_INPUT;
    }
    return DYHEL_OK;
}

static void write_central(const dyh_key *key, const dyh_settings *settings, dyh_buffer *out)
{
    if (settings->process.central == DYH_CENTRAL_FIXED) {
        dyh_buffer_number(out, settings->process.fixed_scale);
    } else {
        dyh_buffer_puts(out, key->choices[settings->process.central]);
    }
}

const dyh_value_type dyh_central_value = {read_central, write_central};

/* ---- Bin edges ------------------------------------------------------------------------------- */

static dyhel_status read_edge(dyh_entry *entry, const dyh_node *node, double *edge)
{
    static const char *const infinities[] = {"inf", ".inf", "infinity", NULL};
    const bool negative = node->text[0] == '-';
    entry->line = node->line;
    const bool infinite =
        dyh_name_find(node->text + (negative || node->text[0] == '+'), infinities) >= 0;
    const bool below_zero = infinite ? negative : dyh_node_number(node, edge) && *edge < 0;
    if (below_zero && entry->key->low >= 0) {
        return DYH_REFUSE(entry, "an edge may not be negative%s",
                          entry->key->folded ? "; for signed rapidities, use bins.y" : "");
    }
    if (!infinite) {
        return dyh_entry_bounded(entry, node, edge);
    }
    if (entry->key->open_advice != NULL) {
        return DYH_REFUSE(entry, "an edge must be finite; %s", entry->key->open_advice);
    }
    *edge = negative ? -INFINITY : INFINITY;
    return DYHEL_OK;
}

static dyhel_status check_ascending(dyh_entry *entry, const double *edges, size_t k)
{
    const dyh_node *list = entry->node;
    if (k == 0 || edges[k] > edges[k - 1]) {
        return DYHEL_OK;
    }
    const char *hint = dyh_list_may_have_decimal_comma(list, k) ? " (a decimal comma?)" : "";
    if (edges[k] == edges[k - 1]) {
        return DYH_REFUSE(entry, "the edge %.60s is repeated%s; edges must be strictly increasing",
                          list->items[k].text, hint);
    }
    return DYH_REFUSE(entry, "%.60s comes after %.60s%s; edges must be sorted in increasing order",
                      list->items[k].text, list->items[k - 1].text, hint);
}

dyhel_status dyh_entry_edges(dyh_entry *entry, dyh_axis *axis)
{
    const dyh_node *list = entry->node;
    free(axis->edges);
    *axis = (dyh_axis){0};
    if (list == NULL) {
        return DYHEL_OK;
    }
    DYH_TRY(dyh_entry_list(entry, DYH_MAX_BINS + 1, "a list of edges, such as [1, 2.5, 5]"));
    axis->edges = calloc(list->count + 1, sizeof *axis->edges);
    if (axis->edges == NULL) {
        return DYH_NO_MEMORY(entry->error);
    }
    for (size_t k = 0; k < list->count; k++) {
        DYH_TRY(read_edge(entry, &list->items[k], &axis->edges[k]));
        DYH_TRY(check_ascending(entry, axis->edges, k));
    }
    if (list->count < 2) {
        return DYH_REFUSE(entry, "a bin needs two edges");
    }
    axis->bins = list->count - 1;
    return DYHEL_OK;
}

/* Edges in y take the place of those in |y|, and the reverse. */
static dyhel_status read_edges(dyh_entry *entry)
{
    const dyh_key *key = entry->key;
    dyh_binning *binning = &entry->settings->binning;
    if (key->axis == DYHEL_AXIS_Y) {
        if (entry->node == NULL && key->folded != binning->abs_y) {
            return DYHEL_OK;
        }
        binning->abs_y = key->folded && entry->node != NULL;
    }
    return dyh_entry_edges(entry, &binning->axes[key->axis]);
}

void dyh_write_edges(dyh_buffer *out, const dyh_axis *axis)
{
    if (axis->bins == 0) {
        return;
    }
    for (size_t k = 0; k <= axis->bins; k++) {
        dyh_write_separator(out, k);
        if (isinf(axis->edges[k])) {
            dyh_buffer_puts(out, axis->edges[k] < 0 ? "-.inf" : ".inf");
        } else {
            dyh_buffer_number(out, axis->edges[k]);
        }
    }
    dyh_buffer_puts(out, "]");
}

static void write_edges(const dyh_key *key, const dyh_settings *settings, dyh_buffer *out)
{
    const dyh_axis *axis = &settings->binning.axes[key->axis];
    const bool is_rival = key->axis == DYHEL_AXIS_Y && key->folded != settings->binning.abs_y;
    if (!is_rival && !(axis->bins == 1 && isinf(axis->edges[0]) && isinf(axis->edges[1]))) {
        dyh_write_edges(out, axis);
    }
}

const dyh_value_type dyh_edges_value = {read_edges, write_edges};
