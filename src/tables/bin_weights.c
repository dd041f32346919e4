#include "tables/bin_weights.h"

#include <stdlib.h>
#include <string.h>

#include "base/error.h"

/* Few numbers of nodes in m, so that neighbouring cells share their panels. */
static const size_t PANEL_NODES[] = {4, 6, 8, 12, 16, DYH_MAX_CHEBYSHEV};
enum { MAX_HALVINGS = 40 };

static size_t plane_of(const dyh_rectangle *rectangle)
{
    return rectangle->hard_nodes * rectangle->family->terms[0]->ratio_nodes;
}

static dyh_rectangle rectangle_of(const dyh_layout *layout, const dyh_element *element,
                                  size_t segment)
{
    return (dyh_rectangle){&layout->families[element->family], element->log_hard,
                           element->segments[segment].ratio, element->hard_nodes,
                           element->resolution};
}

bool dyh_bin_weights_serve(const dyh_bin_weights *weights, const dyh_element *elements,
                           size_t count)
{
    size_t next = 0;
    for (const dyh_element *element = elements; element < elements + count; element++) {
        for (size_t segment = 0; segment < element->segment_count; segment++) {
            if (next == weights->rectangle_count) {
                return false;
            }
            const dyh_rectangle wanted = rectangle_of(weights->layout, element, segment);
            const dyh_rectangle *own = &weights->rectangles[next++].rectangle;
            if (own->family != wanted.family || own->hard_nodes != wanted.hard_nodes ||
                own->resolution != wanted.resolution ||
                !dyh_ranges_equal(own->ratio, wanted.ratio) ||
                !dyh_ranges_equal(own->log_hard, wanted.log_hard)) {
                return false;
            }
        }
    }
    return next == weights->rectangle_count;
}

static bool list_rectangles(dyh_bin_weights *weights, const dyh_element *elements, size_t count)
{
    size_t segments = 1;
    for (size_t k = 0; k < count; k++) {
        segments += elements[k].segment_count;
    }
    if ((weights->rectangles = calloc(segments, sizeof *weights->rectangles)) == NULL) {
        return false;
    }
    for (const dyh_element *element = elements; element < elements + count; element++) {
        for (size_t segment = 0; segment < element->segment_count; segment++) {
            dyh_rectangle_weights *own = &weights->rectangles[weights->rectangle_count++];
            own->rectangle = rectangle_of(weights->layout, element, segment);
            own->smoothness = dyh_smoothness_of(&own->rectangle);
            dyh_layout_reach(weights->layout, own->rectangle.family->hard, element->log_hard,
                             own->rectangle.ratio, &own->m, &own->qt);
        }
    }
    return true;
}

static size_t qt_bin_of(const dyh_bin_weights *weights, size_t cell)
{
    const dyh_binning *binning = &weights->layout->request.binning;
    return (weights->cells.first + cell) % binning->axes[DYHEL_AXIS_QT].bins;
}

/* The ranges of m and qT that a part of a cell has. */
typedef struct {
    dyh_range m, qt;
} box;

static box box_of(const dyh_bin_weights *weights, size_t cell, dyh_range log_m)
{
    const dyh_layout *layout = weights->layout;
    const dyh_range m = {exp(log_m.low), exp(log_m.high)};
    const size_t qt_bin = qt_bin_of(weights, cell);
    return (box){m,
                 {m.low * dyh_layout_ratios(layout, qt_bin, m.low).low,
                  m.high * dyh_layout_ratios(layout, qt_bin, m.high).high}};
}

static bool meets(const dyh_rectangle_weights *rectangle, const box *part)
{
    return dyh_ranges_overlap(rectangle->m, part->m) && dyh_ranges_overlap(rectangle->qt, part->qt);
}

/* The sum over all rectangles is smooth even where their borders cross the cell, up to jumps of the
 * size of the tables' error. So the panels need only follow the least smooth of them. Returns 0 if
 * the cell meets none here. */
static double nodes_in_mass(const dyh_bin_weights *weights, size_t cell, dyh_range log_m)
{
    const box part = box_of(weights, cell, log_m);
    double nodes = 0;
    for (size_t k = 0; k < weights->rectangle_count; k++) {
        const dyh_rectangle_weights *own = &weights->rectangles[k];
        if (meets(own, &part)) {
            const dyh_range ratio = own->rectangle.ratio;
            const double slope = DYH_LOG_RATIO_UNIT * cosh(fmax(0, fmax(ratio.low, -ratio.high)));
            const double e_folds = dyh_rule_e_folds(own->rectangle.family);
            const double in_hard =
                e_folds / asinh(own->smoothness.in_hard / dyh_range_width(log_m));
            const double in_ratio =
                e_folds / asinh(slope * own->smoothness.in_ratio / dyh_range_width(log_m));
            /* If M is m, the table is a polynomial in ln m, and its last two terms are small. */
            const double most = own->rectangle.family->hard == DYH_HARD_IS_M
                                    ? fmax((double)own->rectangle.hard_nodes - 3, 0) + in_ratio
                                    : INFINITY;
            nodes = fmax(nodes, 1 + fmin(fmax(in_hard, in_ratio), most));
        }
    }
    return nodes;
}

/* Makes room for one more item. Capacities are the powers of two. */
static bool grow(void *pointer, size_t count, size_t size)
{
    void **array = pointer;
    void *grown =
        (count & (count - 1)) == 0 ? realloc(*array, (count > 0 ? 2 * count : 1) * size) : *array;
    *array = grown != NULL ? grown : *array;
    return grown != NULL;
}

static bool add_panel(dyh_bin_weights *weights, size_t cell, dyh_range log_m, double wanted)
{
    enum { RECENT = 64 };
    const size_t *nodes = PANEL_NODES;
    while ((double)*nodes < wanted && *nodes < DYH_MAX_CHEBYSHEV) {
        nodes++;
    }
    size_t k = weights->panel_count > RECENT ? weights->panel_count - RECENT : 0;
    while (k < weights->panel_count && (weights->panels[k].nodes != *nodes ||
                                        !dyh_ranges_equal(weights->panels[k].log_m, log_m))) {
        k++;
    }
    if (k == weights->panel_count) {
        if (!grow(&weights->panels, k, sizeof *weights->panels)) {
            return false;
        }
        weights->panels[weights->panel_count++] = (dyh_mass_panel){.log_m = log_m, .nodes = *nodes};
    }
    if (!grow(&weights->cell_panels, weights->cell_panel_count, sizeof *weights->cell_panels)) {
        return false;
    }
    weights->cell_panels[weights->cell_panel_count++] = (dyh_cell_panel){cell, k};
    return true;
}

/* Covers the range with panels, halving it where one will not do. */
static bool add_panels(dyh_bin_weights *weights, size_t cell, dyh_range log_m)
{
    double pending[MAX_HALVINGS + 1] = {log_m.high};
    size_t depth = dyh_range_is_empty(log_m) ? 0 : 1;
    while (depth > 0) {
        log_m.high = pending[depth - 1];
        const double nodes = nodes_in_mass(weights, cell, log_m);
        if (nodes > DYH_MAX_CHEBYSHEV && depth <= MAX_HALVINGS && dyh_range_width(log_m) > 1e-12) {
            pending[depth++] = (log_m.low + log_m.high) / 2;
            continue;
        }
        if (nodes > 0 && !add_panel(weights, cell, log_m, nodes)) {
            return false;
        }
        log_m.low = log_m.high;
        depth--;
    }
    return true;
}

/* The first border above `log_m` of a large term's rectangles, if their M is m. */
static double next_border(const dyh_bin_weights *weights, double log_m)
{
    double next = INFINITY;
    for (size_t k = 0; k < weights->rectangle_count; k++) {
        const dyh_rectangle *own = &weights->rectangles[k].rectangle;
        if (own->family == weights->layout->families && own->family->hard == DYH_HARD_IS_M &&
            own->log_hard.high > log_m && own->log_hard.high < next) {
            next = own->log_hard.high;
        }
    }
    return next;
}

static bool list_panels(dyh_bin_weights *weights)
{
    bool has_memory = true;
    for (size_t cell = 0; cell < weights->cells.count; cell++) {
        double breaks[DYH_MAX_MASS_BREAKS];
        const size_t count =
            dyh_mass_breaks(weights->layout, &weights->cells.thresholds,
                            &weights->cells.subtraction, weights->cells.first + cell, breaks);
        for (size_t k = 0; k + 1 < count && has_memory; k++) {
            dyh_range piece = {breaks[k], breaks[k]};
            while (has_memory && piece.high < breaks[k + 1]) {
                piece =
                    (dyh_range){piece.high, fmin(next_border(weights, piece.high), breaks[k + 1])};
                has_memory = add_panels(weights, cell, piece);
            }
        }
    }
    return has_memory;
}

/* Lists the cell panels that may meet the rectangle, and takes the memory for their weights. */
static bool begin_portion(const dyh_bin_weights *weights, const box *boxes,
                          const dyh_rectangle_weights *rectangle, dyh_portion_weights *portion)
{
    size_t rows = 0;
    size_t cells = 0;
    for (size_t k = 0; k < weights->cell_panel_count; k++) {
        if (meets(rectangle, &boxes[k])) {
            if (!grow(&portion->panels, portion->panel_count, sizeof *portion->panels)) {
                return false;
            }
            cells += cells == 0 ||
                     weights->cell_panels[portion->panels[portion->panel_count - 1]].cell !=
                         weights->cell_panels[k].cell;
            portion->panels[portion->panel_count++] = k;
            rows += weights->panels[weights->cell_panels[k].panel].nodes;
        }
    }
    const size_t plane = plane_of(&rectangle->rectangle);
    const bool prepared = weights->layout->request.prepared;
    bool has_memory = (portion->cells = calloc(cells + 1, sizeof(size_t))) != NULL;
    for (int figure = 0; figure < DYH_FIGURES; figure++) {
        portion->at_masses[figure] =
            prepared ? dyh_vector_alloc(rows * plane, sizeof(double)) : NULL;
        portion->of_cells[figure] =
            dyh_vector_alloc(cells * dyh_products_used(weights->layout) * plane, sizeof(double));
        has_memory &=
            (portion->at_masses[figure] != NULL || !prepared) && portion->of_cells[figure] != NULL;
    }
    return has_memory;
}

/* Integrates the rows of one panel over m, and adds that to its cell's weights or starts them. */
static void add_to_cell(const dyh_bin_weights *weights, const dyh_mass_panel *panel, int figure,
                        dyh_dense_rows rows, bool starts, double *sum)
{
    const size_t products = dyh_products_used(weights->layout);
    _Alignas(64) double part[DYH_PRODUCTS * DYH_MAX_PLANE];
    weights->dense->product(products, rows.stride, panel->nodes,
                            (dyh_dense_rows){(const double *)panel->weight[figure], DYH_PRODUCTS},
                            rows, (dyh_dense_target){starts ? sum : part, rows.stride});
    if (!starts) {
        weights->dense->combine(2, (const double[]){1, 1}, (const double *[]){part, sum},
                                products * rows.stride, sum);
    }
}

static void integrate_over_mass(const dyh_bin_weights *weights, size_t plane, int figure,
                                const dyh_portion_weights *portion)
{
    const size_t per_cell = dyh_products_used(weights->layout) * plane;
    const double *rows = portion->at_masses[figure];
    for (size_t k = 0, cell = 0; k < portion->panel_count; k++) {
        const dyh_cell_panel *place = &weights->cell_panels[portion->panels[k]];
        const dyh_mass_panel *panel = &weights->panels[place->panel];
        const bool next = portion->cells[cell] != place->cell;
        cell += next;
        add_to_cell(weights, panel, figure, (dyh_dense_rows){rows, plane}, next || k == 0,
                    portion->of_cells[figure] + cell * per_cell);
        rows += panel->nodes * plane;
    }
}

/* Returns whether the portion has any weight there. */
static bool weigh_panel(const dyh_bin_weights *weights, dyh_rectangle_weights *rectangle,
                        dyh_portion which, const dyh_cell_panel *place)
{
    const dyh_layout *layout = weights->layout;
    const dyh_mass_panel *panel = &weights->panels[place->panel];
    const size_t plane = plane_of(&rectangle->rectangle);
    dyh_portion_weights *portion = &rectangle->portions[which];
    double log_m[DYH_MAX_CHEBYSHEV];
    for (size_t node = 0; node < panel->nodes; node++) {
        log_m[node] = dyh_chebyshev_node(&layout->chebyshev[panel->nodes], panel->log_m, node);
    }
    _Alignas(64) double passing[DYH_FIGURES][DYH_MAX_CHEBYSHEV * DYH_MAX_PLANE];
    double *planes[DYH_FIGURES];
    for (int figure = 0; figure < DYH_FIGURES; figure++) {
        planes[figure] = layout->request.prepared
                             ? portion->at_masses[figure] + portion->row_count * plane
                             : passing[figure];
    }
    const dyh_bin_portion bin = {
        layout, &rectangle->rectangle,          rectangle->smoothness, &weights->cells.subtraction,
        which,  qt_bin_of(weights, place->cell)};
    if (!(*DYH_ISA_SELECT(weights->isa, dyh_weigh_ratios))(&bin, panel->nodes, log_m, planes)) {
        return false;
    }
    portion->row_count += panel->nodes;
    const bool starts =
        portion->cell_count == 0 || portion->cells[portion->cell_count - 1] != place->cell;
    portion->cell_count += starts;
    portion->cells[portion->cell_count - 1] = place->cell;
    const size_t start = (portion->cell_count - 1) * dyh_products_used(layout) * plane;
    for (int figure = 0; figure < DYH_FIGURES && !layout->request.prepared; figure++) {
        add_to_cell(weights, panel, figure, (dyh_dense_rows){planes[figure], plane}, starts,
                    portion->of_cells[figure] + start);
    }
    return true;
}

typedef struct {
    dyh_bin_weights *weights;
    box *boxes; /* of the cell panels */
} job;

static dyhel_status weigh_portion(void *data, size_t index, int thread, dyhel_error *error)
{
    (void)thread;
    const job *work = data;
    const dyh_bin_weights *weights = work->weights;
    const dyh_layout *layout = weights->layout;
    dyh_rectangle_weights *own = &weights->rectangles[index / DYH_PORTIONS];
    const dyh_portion which = (dyh_portion)(index % DYH_PORTIONS);
    dyh_portion_weights *portion = &own->portions[which];
    if (!layout->has_portion[which] ||
        (which == DYH_OUTSIDE && weights->cells.subtraction.break_count == 0)) {
        return DYHEL_OK;
    }
    if (!begin_portion(weights, work->boxes, own, portion)) {
        return DYH_NO_MEMORY(error);
    }
    size_t kept = 0;
    for (size_t k = 0; k < portion->panel_count; k++) {
        if (weigh_panel(weights, own, which, &weights->cell_panels[portion->panels[k]])) {
            portion->panels[kept++] = portion->panels[k];
        }
    }
    portion->panel_count = kept;
    return DYHEL_OK;
}

dyhel_status dyh_bin_weights_new(const dyh_layout *layout, const dyh_context *context,
                                 const dyh_cells *cells, const dyh_element *elements, size_t count,
                                 dyh_bin_weights **weights, dyhel_error *error)
{
    dyh_bin_weights *made = malloc(sizeof *made);
    if (made == NULL) {
        return DYH_NO_MEMORY(error);
    }
    *made = (dyh_bin_weights){.layout = layout,
                              .isa = context->isa,
                              .dense = DYH_ISA_SELECT(context->isa, dyh_dense_ops),
                              .cells = *cells,
                              .users = 1};
    job work = {made, NULL};
    if (list_rectangles(made, elements, count) && list_panels(made)) {
        if (!layout->request.prepared) {
            dyh_bin_weights_set_panels(made, &cells->resonance);
            made->of_cells = cells->resonance;
        }
        work.boxes = calloc(made->cell_panel_count + 1, sizeof *work.boxes);
    }
    for (size_t k = 0; work.boxes != NULL && k < made->cell_panel_count; k++) {
        const dyh_cell_panel *own = &made->cell_panels[k];
        work.boxes[k] = box_of(made, own->cell, made->panels[own->panel].log_m);
    }
    const dyhel_status status =
        work.boxes == NULL ? DYH_NO_MEMORY(error)
                           : dyh_parallel_for(context, made->rectangle_count * DYH_PORTIONS,
                                              weigh_portion, &work, error);
    free(work.boxes);
    if (status != DYHEL_OK) {
        dyh_bin_weights_release(made);
        return status;
    }
    *weights = made;
    return DYHEL_OK;
}

void dyh_bin_weights_release(dyh_bin_weights *weights)
{
    if (weights == NULL || --weights->users > 0) {
        return;
    }
    for (size_t k = 0; k < weights->rectangle_count * DYH_PORTIONS; k++) {
        dyh_portion_weights *portion =
            &weights->rectangles[k / DYH_PORTIONS].portions[k % DYH_PORTIONS];
        free(portion->panels);
        free(portion->cells);
        for (int figure = 0; figure < DYH_FIGURES; figure++) {
            free(portion->at_masses[figure]);
            free(portion->of_cells[figure]);
        }
    }
    free(weights->rectangles);
    free(weights->panels);
    free(weights->cell_panels);
    free(weights);
}

void dyh_bin_weights_set_panels(dyh_bin_weights *weights, const dyh_resonance *resonance)
{
    if (!dyh_resonances_equal(&weights->of_panels, resonance)) {
        for (size_t k = 0; k < weights->panel_count; k++) {
            dyh_mass_panel_weigh(weights->layout, resonance, &weights->panels[k]);
        }
        weights->of_panels = *resonance;
    }
}

void dyh_bin_weights_set_cells(dyh_bin_weights *weights, const dyh_resonance *resonance)
{
    if (dyh_resonances_equal(&weights->of_cells, resonance)) {
        return;
    }
    dyh_bin_weights_set_panels(weights, resonance);
    for (size_t k = 0; k < weights->rectangle_count * DYH_PORTIONS; k++) {
        const dyh_rectangle_weights *own = &weights->rectangles[k / DYH_PORTIONS];
        const dyh_portion_weights *portion = &own->portions[k % DYH_PORTIONS];
        for (int figure = 0; figure < DYH_FIGURES && portion->cell_count > 0; figure++) {
            integrate_over_mass(weights, plane_of(&own->rectangle), figure, portion);
        }
    }
    weights->of_cells = *resonance;
}
