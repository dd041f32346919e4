/* A signal may end the program at any time while it computes, since no file is open then. */
#include <signal.h>

#include "cli.h"

enum { SIGNALS = 3 };
static const int HELD[SIGNALS] = {SIGINT, SIGTERM, SIGHUP};

static struct sigaction previous[SIGNALS];
static volatile sig_atomic_t pending;

static void remember(int number)
{
    pending = number;
}

void interrupts_hold(void)
{
    /* A second signal is not held. */
    struct sigaction action = {.sa_flags = (int)SA_RESETHAND};
    action.sa_handler = remember;
    sigemptyset(&action.sa_mask);
    for (int k = 0; k < SIGNALS; k++) {
        sigaction(HELD[k], NULL, &previous[k]);
        if (previous[k].sa_handler != SIG_IGN) {
            sigaction(HELD[k], &action, NULL);
        }
    }
}

void interrupts_release(void)
{
    for (int k = 0; k < SIGNALS; k++) {
        sigaction(HELD[k], &previous[k], NULL);
    }
    if (pending != 0) {
        raise(pending);
    }
}
