/* What a set that can be read may still get wrong without a word. */
#include <stdio.h>
#include <string.h>

#include "base/constants.h"
#include "base/error.h"
#include "pdf/member.h"

#define WARN(member, ...) \
    dyh_error_format(&(member)->warnings[(member)->warning_count++], __VA_ARGS__)

/* Every parton of a five-flavour set has set in by the highest scale. */
static bool has_parton(const dyh_grid *grid, int parton)
{
    for (size_t ix = 0; ix < grid->x_count; ix++) {
        if (grid->xf[(grid->q_count - 1) * grid->x_count + ix][parton] != 0) {
            return true;
        }
    }
    return false;
}

static bool warn_of_missing_partons(dyh_member *member)
{
    static const char *const names[DYHEL_PARTONS] = {"bbar", "cbar", "sbar", "ubar", "dbar", "g",
                                                     "d",    "u",    "s",    "c",    "b"};
    char missing[DYHEL_PARTONS * sizeof "bbar, "] = "";
    for (int p = DYHEL_PARTONS; p-- > 0;) {
        const size_t used = strlen(missing);
        if (!has_parton(&member->grid, p)) {
            (void)snprintf(missing + used, sizeof missing - used, "%s%s", used > 0 ? ", " : "",
                           names[p]);
        }
    }
    if (missing[0] != '\0') {
        WARN(member,
             "has no density for %s, but the calculation takes five flavours: their share of the "
             "cross section is missing. Use a five-flavour set",
             missing);
    }
    return missing[0] != '\0';
}

static void warn_of_few_flavours(const dyh_metadata *metadata, dyh_member *member)
{
    static const char *const keys[] = {"NumFlavors", "AlphaS_NumFlavors"};
    for (size_t k = 0; k < sizeof keys / sizeof *keys; k++) {
        const double flavours = dyh_metadata_hint(metadata, keys[k], -1);
        if (flavours >= 0 && flavours < DYH_FLAVOURS) {
            WARN(member,
                 "has only %d flavours (%s), but the calculation takes five, so its evolution does "
                 "not match the coefficient functions. Use a five-flavour set",
                 (int)flavours, keys[k]);
            return;
        }
    }
}

void dyh_member_find_warnings(const dyh_metadata *metadata, dyh_member *member)
{
    if (!warn_of_missing_partons(member)) {
        warn_of_few_flavours(metadata, member);
    }
    if (member->alphas.type == DYH_ALPHAS_ANALYTIC &&
        !dyh_metadata_states(metadata, "AlphaS_Type") &&
        dyh_metadata_states(metadata, "AlphaS_Vals")) {
        WARN(member,
             "names no AlphaS_Type, so as in LHAPDF alpha_s is analytic and the set's table "
             "is not used. To use it, add 'AlphaS_Type: ipol' to the .info file");
    }
    if (member->members == 0 && dyh_metadata_states(metadata, "NumMembers")) {
        WARN(member, "has no valid NumMembers, so its members are taken to be the files at hand");
    }
}
