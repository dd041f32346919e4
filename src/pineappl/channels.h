/* The parton channels of a grid: few flavour matrices, of which that of every class and structure
 * is a sum. None mixes quarks, antiquarks and gluons. */
#ifndef DYH_PINEAPPL_CHANNELS_H
#define DYH_PINEAPPL_CHANNELS_H

#include "process/process.h"

enum { DYH_MAX_CHANNELS = DYHEL_PARTONS * DYHEL_PARTONS };

/* Helicities that are even in the quarks, and those that are odd. */
enum { DYH_PARITIES = 2 };

typedef struct {
    size_t count;
    dyh_flavour_matrix matrix[DYH_MAX_CHANNELS];
    /* The W's structures are folded into one, with the CKM elements in the matrices. */
    int structures;
    dyh_couplings couplings;
    double share[DYH_CLASSES][DYH_PARITIES][DYH_MAX_STRUCTURES][DYH_MAX_CHANNELS];
} dyh_channels;

/* Only the classes that are `used` with a parity get shares. NULL if memory runs out. */
dyh_channels *dyh_channels_new(const dyh_process *process, const dyh_electroweak *inputs,
                               bool used[DYH_CLASSES][DYH_PARITIES]);

#endif
