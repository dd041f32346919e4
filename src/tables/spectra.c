#include "tables/spectra.h"

#include <stdlib.h>
#include <string.h>

/* Beyond this, reading them takes as long as applying the weights again. */
static const double LARGEST_BYTES = 6.4e7;

/* A column is one interval of y in one of the cells that have the panel. */
typedef struct {
    size_t columns, stride;
    size_t *places; /* of each column in a row of the cell sums */
    double *values; /* [series][node in m][column] */
} panel_spectra;

/* A series is one figure of one structure of one component. */
struct dyh_spectra {
    dyh_bin_weights *weights;
    size_t structures, series, products, stride;
    bool present[DYH_MAX_COMPONENTS][DYH_MAX_STRUCTURES];
    panel_spectra *panels;
    size_t *first_column; /* of each cell panel */
    double *integrals;    /* [series][product of propagators][interval][cell] */
    double *scratch;
    dyh_resonance resonance; /* of the integrals */
};

static size_t series_of(const dyh_spectra *spectra, int figure, size_t component, size_t structure)
{
    return (size_t)figure * spectra->series / DYH_FIGURES + component * spectra->structures +
           structure;
}

static bool take_memory(dyh_spectra *spectra)
{
    const dyh_bin_weights *weights = spectra->weights;
    const size_t intervals = weights->plan->layout->interval_count;
    spectra->panels = calloc(weights->panel_count + 1, sizeof *spectra->panels);
    spectra->first_column = calloc(weights->cell_panel_count + 1, sizeof(size_t));
    if (spectra->panels == NULL || spectra->first_column == NULL) {
        return false;
    }
    double numbers = 0;
    for (size_t k = 0; k < weights->cell_panel_count; k++) {
        const size_t panel = weights->cell_panels[k].panel;
        spectra->first_column[k] = spectra->panels[panel].columns;
        spectra->panels[panel].columns += intervals;
        numbers += (double)(spectra->series * weights->panels[panel].nodes * intervals);
    }
    bool fits = numbers * sizeof(double) <= LARGEST_BYTES;
    for (size_t k = 0; fits && k < weights->panel_count; k++) {
        panel_spectra *own = &spectra->panels[k];
        own->stride = dyh_dense_padded(own->columns);
        own->places = calloc(own->stride + 1, sizeof *own->places);
        own->values =
            calloc(spectra->series * weights->panels[k].nodes * own->stride + 1, sizeof(double));
        fits = own->places != NULL && own->values != NULL;
    }
    for (size_t n = 0; fits && n < weights->cell_panel_count * intervals; n++) {
        const dyh_cell_panel *own = &weights->cell_panels[n / intervals];
        spectra->panels[own->panel].places[spectra->first_column[n / intervals] + n % intervals] =
            n % intervals * weights->cell_count + own->cell;
    }
    const size_t row = spectra->products * spectra->stride;
    spectra->integrals = fits ? dyh_vector_alloc(spectra->series * row, sizeof(double)) : NULL;
    spectra->scratch = dyh_vector_alloc(row, sizeof(double));
    return spectra->integrals != NULL && spectra->scratch != NULL;
}

/* `integrals` are those of one output, at each row of the portion's weights. */
static void add_output(dyh_spectra *spectra, const dyh_portion_weights *portion, size_t interval,
                       size_t series, const double *integrals, size_t step)
{
    const dyh_bin_weights *weights = spectra->weights;
    const double width = dyh_range_width(weights->plan->layout->intervals[interval]);
    for (size_t k = 0; k < portion->panel_count; k++) {
        const size_t panel = weights->cell_panels[portion->panels[k]].panel;
        const size_t nodes = weights->panels[panel].nodes;
        const panel_spectra *own = &spectra->panels[panel];
        double *column = own->values + series * nodes * own->stride +
                         spectra->first_column[portion->panels[k]] + interval;
        for (size_t node = 0; node < nodes; node++, integrals += step) {
            column[node * own->stride] += width * *integrals;
        }
    }
}

static bool add_segment(dyh_spectra *spectra, const dyh_tables *tables, size_t element,
                        size_t segment, dyh_arena *arena)
{
    const dyh_bin_weights *weights = spectra->weights;
    const dyh_element *own = &weights->plan->mesh.elements[element];
    const dyh_flavour_sums *flavours = tables->flavours[own->family];
    const dyh_table table = dyh_table_of(weights->plan, tables, element, segment);
    const dyh_rectangle_weights *rectangle =
        &weights->rectangles[weights->rectangle_of[element][segment]];
    /* The planes beyond the last output are the table's too, and are passed over. */
    const size_t columns = (flavours->output_count + 3) / 4 * 4;
    for (int n = 0; n < DYH_PORTIONS * DYH_FIGURES; n++) {
        const dyh_portion_weights *portion = &rectangle->portions[n / DYH_FIGURES];
        const int figure = n % DYH_FIGURES;
        dyh_arena_reset(arena);
        double *integrals = dyh_arena_zeros(arena, portion->row_count * columns, sizeof(double));
        if (integrals == NULL) {
            return false;
        }
        weights->dense->dots(portion->row_count, columns, table.plane,
                             (dyh_dense_rows){portion->at_masses[figure], table.plane},
                             (dyh_dense_rows){table.mean[figure], table.plane},
                             (dyh_dense_target){integrals, columns});
        for (size_t k = 0; k < flavours->output_count; k++) {
            const dyh_table_output output = flavours->outputs[k];
            const dyh_integrand *integrand = &weights->plan->layout->integrands[output.integrand];
            if (integrand->portion == (dyh_portion)(n / DYH_FIGURES)) {
                spectra->present[integrand->target][output.structure] = true;
                add_output(spectra, portion, own->interval,
                           series_of(spectra, figure, integrand->target, output.structure),
                           integrals + k, columns);
            }
        }
    }
    return true;
}

dyh_spectra *dyh_spectra_new(dyh_bin_weights *weights, const dyh_tables *tables, dyh_arena *arena)
{
    const dyh_layout *layout = weights->plan->layout;
    const dyh_mesh *mesh = &weights->plan->mesh;
    dyh_spectra *spectra = mesh->count > 0 ? calloc(1, sizeof *spectra) : NULL;
    if (spectra == NULL) {
        return NULL;
    }
    spectra->weights = weights;
    spectra->structures = tables->flavours[0]->structure_count;
    spectra->series = DYH_FIGURES * layout->request.component_count * spectra->structures;
    spectra->products = dyh_products_used(layout);
    spectra->stride = dyh_dense_padded(layout->interval_count * weights->cell_count);
    bool complete = take_memory(spectra);
    for (size_t k = 0; k < mesh->count; k++) {
        for (size_t segment = 0; complete && segment < mesh->elements[k].segment_count; segment++) {
            complete = add_segment(spectra, tables, k, segment, arena);
        }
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
    for (size_t k = 0; spectra->panels != NULL && k < spectra->weights->panel_count; k++) {
        free(spectra->panels[k].places);
        free(spectra->panels[k].values);
    }
    free(spectra->panels);
    free(spectra->first_column);
    free(spectra->integrals);
    free(spectra->scratch);
    free(spectra);
}

static void integrate_series(const dyh_spectra *spectra, int figure, size_t series)
{
    const dyh_bin_weights *weights = spectra->weights;
    double *integrals = spectra->integrals + series * spectra->products * spectra->stride;
    memset(integrals, 0, spectra->products * spectra->stride * sizeof *integrals);
    for (size_t k = 0; k < weights->panel_count; k++) {
        const dyh_mass_panel *panel = &weights->panels[k];
        const panel_spectra *own = &spectra->panels[k];
        weights->dense->product(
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
    const dyh_table_request *request = &spectra->weights->plan->layout->request;
    const bool stale = !dyh_resonances_equal(&spectra->resonance, &couplings->resonance);
    dyh_bin_weights_set_panels(spectra->weights, &couplings->resonance);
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
        spectra->weights->dense->combine(terms, factors, sources, spectra->stride,
                                         sums.data + n * sums.stride);
    }
}
