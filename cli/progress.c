#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "cli.h"

enum { BAR_WIDTH = 30 };

/* Also the wait before the first drawing, so that a quick run shows no bar. */
static const double SECONDS_BETWEEN_DRAWINGS = 0.1;

static double now(void)
{
    struct timespec time = {0};
    (void)clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

static int draw(void *user, double fraction)
{
    progress_bar *bar = user;
    const double time = now();
    if (time - bar->last_drawn >= SECONDS_BETWEEN_DRAWINGS) {
        char cells[BAR_WIDTH + 1] = "";
        for (int k = 0; k < BAR_WIDTH; k++) {
            cells[k] = k + 0.5 < fraction * BAR_WIDTH ? '#' : '.';
        }
        fprintf(stderr, "\r[%s] %3.0f%%  %.1f s\033[K", cells, 100 * fraction, time - bar->start);
        bar->last_drawn = time;
        bar->visible = true;
    }
    return 0;
}

void progress_start(progress_bar *bar, dyhel_options *options)
{
    const char *terminal = getenv("TERM");
    bar->start = bar->last_drawn = now();
    if (isatty(STDERR_FILENO) && (terminal == NULL || strcmp(terminal, "dumb") != 0)) {
        options->progress = draw;
        options->progress_user = bar;
    }
}

void progress_finish(progress_bar *bar)
{
    if (bar->visible) {
        fputs("\r\033[K", stderr);
        bar->visible = false;
    }
}
