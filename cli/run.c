#include "cli.h"

static exit_status run(const arguments *given)
{
    return compute(given, NULL);
}

const subcommand run_command = {
    .name = "run",
    .usage = "dyhel run CARD [--set KEY=VALUE]... [--threads N] [-o FILE]...",
    .help = "Computes the nine helicity cross sections, in pb, and A0 to A7 for each bin and\n"
            "variation of CARD: a YAML card, a DYTurbo card, or one of dyhel's result files.\n"
            "With - for CARD, it is read from standard input.\n",
    .operands = {"CARD"},
    .computes = true,
    .execute = run,
};
