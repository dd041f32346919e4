/* Explicit lepton momenta and what a detector makes of them, written apart from the library. */
#ifndef TESTS_SUPPORT_EVENTS_H
#define TESTS_SUPPORT_EVENTS_H

#include <stdint.h>

#include "card/settings.h"

/* The angles are the fermion's, in the fixed Collins-Soper frame. */
typedef struct {
    double m, qt, y, cos_theta, phi;
    double azimuth; /* of the boson in the laboratory */
} test_event;

/* (px, py, pz, E) of the fermion and the antifermion. */
void event_momenta(const test_event *event, double momenta[2][4]);

void event_harmonics(double cos_theta, double phi, double harmonics[DYHEL_HELICITIES]);

/* The event's bin among those of the settings, or -1. */
long event_bin(const dyh_settings *settings, const test_event *event);

/* A card's text with seeded cuts and bins in the leptons. `observable` is among the axes, and the
 * next one that the boson has is among the cuts. */
void random_lepton_card(uint64_t *seed, dyh_observable observable, char *text, size_t size);

#endif
