#include <stdio.h>
#include <string.h>

#include "cli.h"
#include "cluster.h"

static const char HELP[] =
    "dyhel: helicity cross sections, angular coefficients A0 to A7 and lepton spectra of W and\n"
    "Z/gamma* production, through O(alpha_s^2) and with N3LL resummation.\n"
    "\n"
    "Usage:\n"
    "  dyhel run CARD [OPTIONS]            cross sections of the card's bins, in pb\n"
    "  dyhel point CARD M QT Y [OPTIONS]   d(sigma)/(dm dqT dy) at one point, in pb/GeV^2\n"
    "  dyhel convert CARD [OPTIONS]        the card as YAML, with every default spelled out\n"
    "  dyhel plot RESULT... [OPTIONS]      a figure along any axis, and chi^2 against data\n"
    "  dyhel grid CARD -o FILE [OPTIONS]   the bins as a PineAPPL grid, for any densities\n"
    "  dyhel COMMAND --help                the options: --set, --threads, -o and others\n"
    "  dyhel --version\n"
    "\n"
    "CARD is a YAML card, a DYTurbo card, or one of dyhel's result files; - reads it from\n"
    "standard input. A short card:\n"
    "  boson: Z\n"
    "  sqrt_s: 13000\n"
    "  bins: {m: [80, 100], qt: [10, 20, 50]}\n"
    "\n"
    "PDF sets are found through LHAPDF_DATA_PATH.\n"
    "Exit status: 0 done, 1 bad input, 2 bad usage, 3 results written but precision not met.\n";

static exit_status dispatch(int count, char **words)
{
    static const subcommand *const commands[] = {&run_command, &point_command, &convert_command};
    if (count == 0) {
        return bad_usage(NULL, "expected a command: run, point, convert, plot or grid");
    }
    const char *name = words[0];
    if (strcmp(name, "--help") == 0 || strcmp(name, "-h") == 0 || strcmp(name, "help") == 0) {
        return print(HELP);
    }
    if (strcmp(name, "--version") == 0) {
        char line[64];
        (void)snprintf(line, sizeof line, "dyhel %s\n", dyhel_version());
        return print(line);
    }
    for (size_t k = 0; k < sizeof commands / sizeof(const subcommand *); k++) {
        if (strcmp(name, commands[k]->name) == 0) {
            return run_subcommand(commands[k], count - 1, words + 1);
        }
    }
    return bad_usage(NULL, "unknown command '%s'; expected run, point, convert, plot or grid",
                     name);
}

int main(int argc, char **argv)
{
    if (argc > 1 && strcmp(argv[1], "plot") == 0) {
        return (int)run_in_python("dyhel.plot", argc - 2, argv + 2);
    }
    if (argc > 1 && strcmp(argv[1], "grid") == 0) {
        return (int)run_in_python("dyhel._grid_command", argc - 2, argv + 2);
    }
    cluster_start();
    return cluster_finish((int)dispatch(argc - 1, argv + 1));
}
