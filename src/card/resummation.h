/* The part of a card that concerns the terms from qT = 0 and their resummation. */
#ifndef DYH_CARD_RESUMMATION_H
#define DYH_CARD_RESUMMATION_H

#include "card/card.h"

extern const dyh_value_type dyh_accuracy_value, dyh_parameter_value, dyh_nonperturbative_value,
    dyh_turn_off_value, dyh_perturbative_value;

/* The order of a card that gives none. */
dyh_order dyh_default_order(const dyh_process *process);

/* Refuses combinations that mean nothing. */
dyhel_status dyh_card_check_resummation(const dyhel_card *card, dyhel_error *error);

/* Names the settings that have no effect, if there are any. */
void dyh_remark_on_resummation(const dyhel_card *card, dyhel_error *remark);

/* The dotted name of a parameter within a section. */
void dyh_parameter_key(const char *section, const dyh_parameter *parameter, char key[DYH_KEY_SIZE]);

/* What variations.perturbative varies besides mu_r and mu_f. Returns the number of points. */
enum { DYH_PERTURBATIVE_POINTS = 6 };
size_t dyh_perturbative_points(const dyh_settings *settings,
                               dyh_scan_point points[DYH_PERTURBATIVE_POINTS]);

#endif
