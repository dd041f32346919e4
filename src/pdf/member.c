#include "pdf/member.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "text/names.h"
#include "text/read.h"

enum { CHARM = 4, MAX_HEADER_MEGABYTES = 4 };

static const char SHIPPED_DEFAULTS[] =
    "{AlphaS_Type: analytic, MZ: 91.1876, MUp: 0.002, MDown: 0.005, "
    "MStrange: 0.10, MCharm: 1.29, MBottom: 4.19, MTop: 172.9}";

const char *dyh_after_separator(const char *line)
{
    line += strspn(line, " \t");
    if (strncmp(line, "---", 3) != 0) {
        return NULL;
    }
    line += 3 + strspn(line + 3, " \t");
    if (*line == '\n') {
        return line + 1;
    }
    return *line == '\0' ? line : NULL;
}

/* The line of the first separator at or after `line`, or else the end of the text. */
static const char *find_separator(const char *line)
{
    while (*line != '\0' && dyh_after_separator(line) == NULL) {
        line += strcspn(line, "\n");
        line += *line == '\n';
    }
    return line;
}

/* Keys end at the first separator that follows any. */
static dyhel_status read_keys(const dyh_set_file *file, int layer, dyh_metadata *metadata,
                              dyhel_error *error)
{
    const char *line = file->text + strspn(file->text, " \t\n");
    while (*line == '#' || *line == '%') {
        line += strcspn(line, "\n");
        line += strspn(line, " \t\n");
    }
    const char *end = find_separator(line + strcspn(line, "\n"));
    return dyh_metadata_parse(metadata, layer, file->name, file->text, (size_t)(end - file->text),
                              error);
}

dyhel_status dyh_member_read_info(const dyh_set_file *defaults, const dyh_set_file *info,
                                  dyh_metadata *metadata, dyh_member *member, dyhel_error *error)
{
    if (info->length == 0) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT, "%s: the file is empty", info->name);
    }
    DYH_TRY(dyh_metadata_parse(metadata, DYH_METADATA_SHIPPED, "defaults", SHIPPED_DEFAULTS,
                               strlen(SHIPPED_DEFAULTS), error));
    if (defaults->text != NULL) {
        DYH_TRY(read_keys(defaults, DYH_METADATA_CONFIGURATION, metadata, error));
    }
    DYH_TRY(read_keys(info, DYH_METADATA_SET, metadata, error));
    if (dyh_metadata_integer(metadata, "NumMembers", 1, DYH_MAX_MEMBER + 1, &member->members,
                             NULL) != DYHEL_OK) {
        member->members = 0;
    }
    return DYHEL_OK;
}

static dyhel_status read_description(const dyh_metadata *metadata, dyh_member *member,
                                     dyhel_error *error)
{
    const dyh_node *type = dyh_metadata_find(metadata, "ErrorType");
    member->error_type = strdup(type != NULL ? type->text : "");
    if (member->error_type == NULL) {
        return DYH_NO_MEMORY(error);
    }
    for (char *letter = member->error_type; *letter != '\0'; letter++) {
        *letter = dyh_lower(*letter);
    }
    /* Only a band needs the level, and refuses a bad one. LHAPDF writes -1 for "not given". */
    const double level = dyh_metadata_hint(metadata, "ErrorConfLevel", 0);
    if (level == -1 || dyh_metadata_find(metadata, "ErrorConfLevel") == NULL) {
        member->confidence_level = DYH_ONE_SIGMA_PER_CENT;
    } else if (level > 0 && level < 100) {
        member->confidence_level = level;
    }
    (void)dyh_node_boolean(dyh_metadata_find(metadata, "Demonstration"), &member->demonstration);
    return DYHEL_OK;
}

static void add_threshold(dyh_member *member, double q)
{
    double *list = member->thresholds;
    size_t place = member->threshold_count;
    while (place > 0 && list[place - 1] > q) {
        place--;
    }
    if ((place > 0 && q - list[place - 1] <= DYH_SAME_THRESHOLD * q) ||
        (place < member->threshold_count && list[place] - q <= DYH_SAME_THRESHOLD * q)) {
        return;
    }
    memmove(list + place + 1, list + place, (member->threshold_count++ - place) * sizeof *list);
    list[place] = q;
}

/* The ends of a table's pieces. */
static void add_joints(dyh_member *member, const double *q, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (i == 0 || i + 1 == count || q[i] == q[i + 1]) {
            add_threshold(member, q[i]);
        }
    }
}

static dyhel_status find_thresholds(const dyh_metadata *metadata, dyh_member *member,
                                    dyhel_error *error)
{
    const dyh_grid *grid = &member->grid;
    const dyh_alphas *alphas = &member->alphas;
    const size_t most = grid->q_count + alphas->count + 2 * (size_t)DYH_QUARKS;
    member->thresholds = calloc(most, sizeof *member->thresholds);
    if (member->thresholds == NULL) {
        return DYH_NO_MEMORY(error);
    }
    add_joints(member, grid->q, grid->q_count);
    add_joints(member, alphas->q, alphas->count);
    for (int quark = alphas->fewest_flavours + 1; quark <= alphas->most_flavours; quark++) {
        add_threshold(member, alphas->threshold[quark]);
    }
    /* A heavy quark sets in with a kink even where the set has a single subgrid. */
    const double flavours = dyh_metadata_hint(metadata, "NumFlavors", -1);
    for (int quark = CHARM; quark <= DYH_QUARKS && (flavours < 0 || quark <= flavours); quark++) {
        const double mass = dyh_metadata_hint(metadata, dyh_metadata_mass_key(quark), 0);
        if (dyh_metadata_states(metadata, dyh_metadata_mass_key(quark)) && mass > grid->q[0] &&
            mass < grid->q[grid->q_count - 1]) {
            add_threshold(member, mass);
        }
    }
    return DYHEL_OK;
}

dyhel_status dyh_member_read_data(const dyh_set_file *data, dyh_metadata *metadata,
                                  dyh_member *member, dyhel_error *error)
{
    const char *separator = find_separator(data->text);
    const size_t header = (size_t)(separator - data->text);
    if (*separator == '\0' || header > DYH_MEGABYTES(MAX_HEADER_MEGABYTES)) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT, "%s: %s, so it is truncated or is no LHAPDF 6 grid",
                        data->name,
                        data->length == 0 ? "the file is empty" : "no line '---' ends the header");
    }
    DYH_TRY(
        dyh_metadata_parse(metadata, DYH_METADATA_MEMBER, data->name, data->text, header, error));
    DYH_TRY(read_description(metadata, member, error));
    DYH_TRY(dyh_alphas_read(metadata, &member->alphas, error));
    DYH_TRY(dyh_grid_read(data, dyh_after_separator(separator), metadata, &member->grid, error));
    dyh_member_find_warnings(metadata, member);
    return find_thresholds(metadata, member, error);
}

void dyh_member_clear(dyh_member *member)
{
    dyh_grid_clear(&member->grid);
    dyh_alphas_clear(&member->alphas);
    free(member->error_type);
    free(member->thresholds);
}
