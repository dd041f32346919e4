#include <math.h>
#include <stdlib.h>

#include "cli.h"

static exit_status point(const arguments *given)
{
    double coordinates[3];
    for (int k = 0; k < 3; k++) {
        const char *word = given->operands[k + 1];
        char *end = NULL;
        coordinates[k] = strtod(word, &end);
        if (end == word || *end != '\0' || !isfinite(coordinates[k])) {
            return bad_usage(&point_command, "%s must be a finite number, not '%s'%s",
                             point_command.operands[k + 1], word,
                             *end == ',' ? "; write a decimal point, not a decimal comma" : "");
        }
    }
    return compute(given, coordinates);
}

const subcommand point_command = {
    .name = "point",
    .usage = "dyhel point CARD M QT Y [--set KEY=VALUE]... [--threads N] [-o FILE]...",
    .help = "Computes d(sigma_i)/(dm dqT dy), in pb/GeV^2, and A0 to A7 at the mass M and the\n"
            "transverse momentum QT, both in GeV, and the rapidity Y. The card needs no bins.\n",
    .operands = {"CARD", "M", "QT", "Y"},
    .computes = true,
    .execute = point,
};
