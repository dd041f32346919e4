/* The tables of one element: its luminosities contracted with the moments of each segment. */
#ifndef DYH_TABLES_CONTRACTION_H
#define DYH_TABLES_CONTRACTION_H

#include "tables/table.h"

/* Fills the element's place in the tables. */
dyhel_status dyh_contract_element(const dyh_plan *plan, const dyh_tables *tables, size_t element,
                                  dyh_isa isa, dyh_arena *arena, dyhel_error *error);

#endif
