/* The sorts of value that a card holds. */
#ifndef DYH_CARD_VALUES_H
#define DYH_CARD_VALUES_H

#include "card/entry.h"

enum { DYH_CARD_FORMAT = 1 };

/* values.c */
extern const dyh_value_type dyh_format_value, dyh_choice_value, dyh_number_value, dyh_flag_value,
    dyh_energy_value, dyh_beams_value, dyh_pdf_value, dyh_central_value, dyh_edges_value;

/* values.c: replaces the axis by the entry's list of edges, and writes one, if it has bins. */
dyhel_status dyh_entry_edges(dyh_entry *entry, dyh_axis *axis);
void dyh_write_edges(dyh_buffer *out, const dyh_axis *axis);

/* variations.c */
extern const dyh_value_type dyh_scales_value, dyh_members_value, dyh_sets_value, dyh_scan_value;

/* variations.c: the pairs of the seven-point variation besides the central one. */
const dyh_scale_pair *dyh_seven_point_scales(size_t *count);

#endif
