#include "fast/table.h"

size_t dyh_plane_size(const dyh_sheet *sheet)
{
    return sheet->nodes_a.count * sheet->nodes_v.count;
}

size_t dyh_table_errors(const dyh_sheet *sheet)
{
    return sheet->flavours->output_count * dyh_plane_size(sheet);
}

size_t dyh_table_causes(const dyh_sheet *sheet)
{
    return 2 * dyh_table_errors(sheet);
}

size_t dyh_table_size(const dyh_sheet *sheet)
{
    return dyh_table_causes(sheet) + DYH_CAUSES * DYH_MAX_STRUCTURES * dyh_plane_size(sheet);
}

void dyh_table_store(const dyh_sheet *sheet, double *table, size_t output, const double *values,
                     double errors[DYH_CAUSES][DYH_MAX_PLANE])
{
    const size_t nodes_v = sheet->nodes_v.count;
    const size_t plane = dyh_plane_size(sheet);
    /* The asymptotic term has the same ripple at every node of v, so that one lucky estimate of it
     * is not made up for by the others. */
    const double margin = sheet->content == DYH_CONTENT_ASYMPTOTIC ? 2 : 1;
    for (size_t v = 0; v < nodes_v; v++) {
        errors[DYH_CAUSE_A][v] = margin * dyh_chebyshev_error(&sheet->nodes_a, values + v, nodes_v);
    }
    for (size_t row = 0; row < plane; row += nodes_v) {
        const double along_v = dyh_chebyshev_error(&sheet->nodes_v, values + row, 1);
        for (size_t v = 0; v < nodes_v; v++) {
            errors[DYH_CAUSE_A][row + v] = errors[DYH_CAUSE_A][v];
            errors[DYH_CAUSE_V][row + v] = along_v;
        }
    }
    const size_t structure = (size_t)sheet->flavours->outputs[output].structure;
    double *value = table + output * plane;
    double *total = value + dyh_table_errors(sheet);
    double *largest = table + dyh_table_causes(sheet) + structure * plane;
    for (size_t k = 0; k < plane; k++) {
        double sum = 0;
        for (size_t cause = 0; cause < DYH_CAUSES; cause++) {
            double *own = largest + cause * DYH_MAX_STRUCTURES * plane + k;
            *own = errors[cause][k] > *own ? errors[cause][k] : *own;
            sum += errors[cause][k];
        }
        value[k] = values[k];
        total[k] = sum;
    }
}
