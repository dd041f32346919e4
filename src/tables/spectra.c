#include "tables/spectra.h"

#include <stdlib.h>
#include <string.h>

/* Beyond this, reading them takes as long as applying the weights again. */
static const double LARGEST_BYTES = 6.4e7;

/* A column is one of the cells that have the panel. */
typedef struct {
    const dyh_mass_panel *panel;
    size_t columns, stride;
    size_t *places; /* of each column in a row of the cell sums */
    double *values; /* [series][node in m][column] */
} panel_spectra;

/* A series is one figure of one structure of one component. */
struct dyh_spectra {
    const dyh_observable_weights *observable;
    const dyh_dense *dense;
    size_t structures, series, products, stride;
    bool present[DYH_MAX_COMPONENTS][DYH_MAX_STRUCTURES];
    panel_spectra *panels; /* of one interval of y after another */
    size_t panel_count;
    double *integrals; /* [series][product of propagators][interval][cell] */
    double *scratch;
    dyh_resonance resonance; /* of the integrals */
};

/* The part of one interval that is being made. */
typedef struct {
    const dyh_bin_weights *weights;
    panel_spectra *panels;
    size_t *column; /* of each cell panel */
} interval_spectra;

static size_t series_of(const dyh_spectra *spectra, int figure, size_t component, size_t structure)
{
    return (size_t)figure * spectra->series / DYH_FIGURES + component * spectra->structures +
           structure;
}

static bool take_memory(const dyh_spectra *spectra, const interval_spectra *part, size_t interval)
{
    const dyh_bin_weights *weights = part->weights;
    for (size_t k = 0; k < weights->cell_panel_count; k++) {
        part->column[k] = part->panels[weights->cell_panels[k].panel].columns++;
    }
    for (size_t k = 0; k < weights->panel_count; k++) {
        panel_spectra *own = &part->panels[k];
        own->panel = &weights->panels[k];
        own->stride = dyh_dense_padded(own->columns);
        own->places = calloc(own->stride + 1, sizeof *own->places);
        const size_t count = spectra->series * own->panel->nodes * own->stride;
        own->values = dyh_vector_alloc(count, sizeof(double));
        if (own->places == NULL || own->values == NULL) {
            return false;
        }
        memset(own->values, 0, count * sizeof(double));
    }
    for (size_t k = 0; k < weights->cell_panel_count; k++) {
        const dyh_cell_panel *own = &weights->cell_panels[k];
        part->panels[own->panel].places[part->column[k]] =
            interval * weights->cells.count + own->cell;
    }
    return true;
}

/* `integrals` are those of one output, at each row of the portion's weights. */
static void add_output(const interval_spectra *part, const dyh_portion_weights *portion,
                       size_t series, double width, const double *integrals, size_t step)
{
    for (size_t k = 0; k < portion->panel_count; k++) {
        const panel_spectra *own =
            &part->panels[part->weights->cell_panels[portion->panels[k]].panel];
        /* NOLINTNEXTLINE(clang-analyzer-core.NullDereference): take_memory has set every panel */
        const size_t nodes = own->panel->nodes;
        double *column =
            own->values + series * nodes * own->stride + part->column[portion->panels[k]];
        for (size_t node = 0; node < nodes; node++, integrals += step) {
            column[node * own->stride] += width * *integrals;
        }
    }
}

static bool add_segment(dyh_spectra *spectra, const interval_spectra *part,
                        const dyh_tables *tables, const dyh_place *place, dyh_arena *arena)
{
    const dyh_plan *plan = spectra->observable->plan;
    const dyh_flavour_sums *flavours = tables->flavours[plan->mesh.elements[place->element].family];
    const dyh_table table = dyh_table_of(plan, tables, place->element, place->segment);
    const double width = dyh_range_width(plan->layout->intervals[place->interval]);
    /* The planes beyond the last output are the table's too, and are passed over. */
    const size_t columns = (flavours->output_count + 3) / 4 * 4;
    for (int n = 0; n < DYH_PORTIONS * DYH_FIGURES; n++) {
        const dyh_portion_weights *portion = &place->weights->portions[n / DYH_FIGURES];
        const int figure = n % DYH_FIGURES;
        dyh_arena_reset(arena);
        double *integrals = dyh_arena_zeros(arena, portion->row_count * columns, sizeof(double));
        if (integrals == NULL) {
            return false;
        }
        spectra->dense->dots(portion->row_count, columns, table.plane,
                             (dyh_dense_rows){portion->at_masses[figure], table.plane},
                             (dyh_dense_rows){table.mean[figure], table.plane},
                             (dyh_dense_target){integrals, columns});
        for (size_t k = 0; k < flavours->output_count; k++) {
            const dyh_table_output output = flavours->outputs[k];
            const dyh_integrand *integrand = &plan->layout->integrands[output.integrand];
            if (integrand->portion == (dyh_portion)(n / DYH_FIGURES)) {
                spectra->present[integrand->target][output.structure] = true;
                add_output(part, portion,
                           series_of(spectra, figure, integrand->target, output.structure), width,
                           integrals + k, columns);
            }
        }
    }
    return true;
}

static bool add_interval(dyh_spectra *spectra, const dyh_tables *tables, size_t interval,
                         dyh_arena *arena)
{
    const dyh_observable_weights *observable = spectra->observable;
    const dyh_bin_weights *weights = observable->of_interval[interval];
    const interval_spectra part = {weights, spectra->panels + spectra->panel_count,
                                   calloc(weights->cell_panel_count + 1, sizeof(size_t))};
    spectra->panel_count += weights->panel_count;
    bool complete = part.column != NULL && take_memory(spectra, &part, interval);
    for (dyh_place place = dyh_first_place(observable, interval); complete && place.weights != NULL;
         dyh_next_place(observable, &place)) {
        complete = add_segment(spectra, &part, tables, &place, arena);
    }
    free(part.column);
    return complete;
}

dyh_spectra *dyh_spectra_new(const dyh_observable_weights *observable, const dyh_tables *tables,
                             dyh_arena *arena)
{
    const dyh_layout *layout = observable->plan->layout;
    const size_t structures = tables->flavours[0]->structure_count;
    const size_t series = DYH_FIGURES * layout->request.component_count * structures;
    size_t panels = 0;
    double numbers = 0;
    for (size_t k = 0; k < layout->interval_count; k++) {
        const dyh_bin_weights *weights = observable->of_interval[k];
        panels += weights->panel_count;
        for (size_t n = 0; n < weights->cell_panel_count; n++) {
            numbers += (double)(series * weights->panels[weights->cell_panels[n].panel].nodes);
        }
        numbers += (double)(series * weights->panel_count * DYH_MAX_CHEBYSHEV * DYH_TILE_SIDE);
    }
    dyh_spectra *spectra =
        panels > 0 && numbers * sizeof(double) <= LARGEST_BYTES ? malloc(sizeof *spectra) : NULL;
    if (spectra == NULL) {
        return NULL;
    }
    *spectra =
        (dyh_spectra){.observable = observable,
                      .dense = observable->of_interval[0]->dense,
                      .structures = structures,
                      .series = series,
                      .products = dyh_products_used(layout),
                      .stride = dyh_dense_padded(layout->interval_count * observable->cells.count),
                      .panels = calloc(panels, sizeof *spectra->panels)};
    spectra->integrals =
        dyh_vector_alloc(series * spectra->products * spectra->stride, sizeof(double));
    spectra->scratch = dyh_vector_alloc(spectra->products * spectra->stride, sizeof(double));
    bool complete =
        spectra->panels != NULL && spectra->integrals != NULL && spectra->scratch != NULL;
    for (size_t k = 0; complete && k < layout->interval_count; k++) {
        complete = add_interval(spectra, tables, k, arena);
    }
    if (!complete) {
        dyh_spectra_free(spectra);
        return NULL;
    }
    return spectra;
}

void dyh_spectra_free(dyh_spectra *spectra)
{
    if (spectra == NULL) {
        return;
    }
    for (size_t k = 0; k < spectra->panel_count; k++) {
        free(spectra->panels[k].places);
        free(spectra->panels[k].values);
    }
    free(spectra->panels);
    free(spectra->integrals);
    free(spectra->scratch);
    free(spectra);
}

static void integrate_series(const dyh_spectra *spectra, int figure, size_t series)
{
    double *integrals = spectra->integrals + series * spectra->products * spectra->stride;
    memset(integrals, 0, spectra->products * spectra->stride * sizeof *integrals);
    for (size_t k = 0; k < spectra->panel_count; k++) {
        const panel_spectra *own = &spectra->panels[k];
        const dyh_mass_panel *panel = own->panel;
        spectra->dense->product(
            spectra->products, own->stride, panel->nodes,
            (dyh_dense_rows){(const double *)panel->weight[figure], DYH_PRODUCTS},
            (dyh_dense_rows){own->values + series * panel->nodes * own->stride, own->stride},
            (dyh_dense_target){spectra->scratch, own->stride});
        for (size_t p = 0; p < spectra->products; p++) {
            for (size_t column = 0; column < own->columns; column++) {
                integrals[p * spectra->stride + own->places[column]] +=
                    spectra->scratch[p * own->stride + column];
            }
        }
    }
}

void dyh_spectra_sum(dyh_spectra *spectra, const dyh_couplings *couplings, dyh_cell_sums sums)
{
    const dyh_table_request *request = &spectra->observable->plan->layout->request;
    const bool stale = !dyh_resonances_equal(&spectra->resonance, &couplings->resonance);
    for (size_t k = 0; stale && k < spectra->observable->plan->layout->interval_count; k++) {
        dyh_bin_weights_set_panels(spectra->observable->of_interval[k], &couplings->resonance);
    }
    spectra->resonance = couplings->resonance;
    for (size_t n = 0; n < DYH_FIGURES * request->component_count; n++) {
        const int figure = (int)(n / request->component_count);
        const size_t component = n % request->component_count;
        const double *sources[DYH_MAX_STRUCTURES * DYH_PRODUCTS];
        double factors[DYH_MAX_STRUCTURES * DYH_PRODUCTS];
        size_t terms = 0;
        for (size_t s = 0; s < spectra->structures; s++) {
            const size_t series = series_of(spectra, figure, component, s);
            if (stale && spectra->present[component][s]) {
                integrate_series(spectra, figure, series);
            }
            for (size_t p = 0; spectra->present[component][s] && p < spectra->products; p++) {
                const double coupling =
                    couplings->coupling[s][request->components[component].helicity][p];
                sources[terms] =
                    spectra->integrals + (series * spectra->products + p) * spectra->stride;
                factors[terms] = figure == DYH_ERRORS ? fabs(coupling) : coupling;
                terms += coupling != 0;
            }
        }
        spectra->dense->combine(terms, factors, sources, spectra->stride,
                                sums.data + n * sums.stride);
    }
}
