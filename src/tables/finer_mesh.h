/* The remedy for each source of error. */
#ifndef DYH_TABLES_FINER_MESH_H
#define DYH_TABLES_FINER_MESH_H

#include "tables/table.h"

/* By what factor each error of each segment should fall; 0 if it may stay. */
typedef struct {
    double factor[DYH_MAX_SEGMENTS][DYH_ERROR_SOURCES];
} dyh_demands;

/* Whether there is room to reduce this error, and whether that would take new moments. */
bool dyh_can_refine(const dyh_layout *layout, const dyh_element *element, size_t segment,
                    dyh_error_source source);
bool dyh_refining_is_dear(const dyh_layout *layout, const dyh_element *element, size_t segment,
                          dyh_error_source source);

/* There are demands for each element. Check `failed` afterwards. */
dyh_mesh dyh_mesh_refined(const dyh_layout *layout, const dyh_mesh *mesh,
                          const dyh_demands *demands);

#endif
