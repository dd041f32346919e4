/* Plots and grids are made by the Python package. */
#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli.h"

/* `python -m MODULE`, with advice in place of a traceback if something is not installed. */
static char LAUNCHER[] =
    "import runpy, sys\n"
    "sys.path = [entry for entry in sys.path if entry]\n"
    "try:\n"
    "    import dyhel\n"
    "    runpy.run_module(sys.argv.pop(1), run_name='__main__', alter_sys=True)\n"
    "except ModuleNotFoundError as error:\n"
    "    sys.exit(f'dyhel: error: plots and grids need the Python package {error.name}, which '\n"
    "             f'{sys.executable} lacks. Run \"pip install .\" in the source tree of dyhel, '\n"
    "             'or name another Python in DYHEL_PYTHON.')\n";

/* Whether `name` exists, counted from the folder of this program. */
static bool find_nearby(const char *name, char path[PATH_MAX])
{
    char program[PATH_MAX] = "";
    const char *slash =
        readlink("/proc/self/exe", program, sizeof program - 1) > 0 ? strrchr(program, '/') : NULL;
    return slash != NULL &&
           snprintf(path, PATH_MAX, "%.*s/%s", (int)(slash - program), program, name) < PATH_MAX &&
           access(path, F_OK) == 0;
}

/* In a build tree, `python` links to the package's sources. */
static bool use_build_tree(void)
{
    char sources[PATH_MAX];
    char library[PATH_MAX];
    if (!find_nearby("python/dyhel", sources) || !find_nearby("libdyhel.so", library)) {
        return false;
    }
    const char *others = getenv("PYTHONPATH");
    char search[4 * PATH_MAX];
    (void)snprintf(search, sizeof search, "%.*s%s%s", (int)(strrchr(sources, '/') - sources),
                   sources, others != NULL ? ":" : "", others != NULL ? others : "");
    return setenv("PYTHONPATH", search, 1) == 0 && setenv("DYHEL_LIBRARY", library, 0) == 0;
}

exit_status run_in_python(char *module, int count, char **words)
{
    char nearby[PATH_MAX];
    const bool in_build_tree = use_build_tree();
    char *python = getenv("DYHEL_PYTHON");
    if (python == NULL || python[0] == '\0') {
        /* A virtual environment's own, or the one that scripts/setup made. */
        const bool found = find_nearby(in_build_tree ? "../.venv/bin/python3" : "python3", nearby);
        python = found ? nearby : "python3";
    }
    char **command = calloc((size_t)count + 5, sizeof *command);
    if (command != NULL) {
        command[0] = python;
        command[1] = "-c";
        command[2] = LAUNCHER;
        command[3] = module;
        memcpy(command + 4, words, (size_t)count * sizeof *command);
        execvp(python, command);
    }
    report("error",
           "plots and grids need Python, but %s cannot be started (%s); name one in DYHEL_PYTHON",
           python, strerror(errno));
    free(command);
    return EXIT_BAD_INPUT;
}
