#include "tables/flavour_sums.h"

#include <stdlib.h>
#include <string.h>

/* The weights of a kernel's class and of its mirror image, with the sign between them. */
typedef struct {
    dyh_flavour_matrix side[2];
} matrix_pair;

/* A luminosity and the factor on it; a factor of 0 means that there is none. */
typedef struct {
    size_t luminosity;
    double factor;
    bool known;
} multiple;

typedef struct {
    const dyh_layout *layout;
    const dyh_family *family;
    const double *shares;
    dyh_flavour_sums *flavours;
    matrix_pair matrices[DYH_MAX_LUMINOSITIES];
    multiple found[DYH_CLASSES][2][2][DYH_MAX_STRUCTURES]; /* by parity in quarks and in beams */
} builder;

/* Divides by the first entry that is not zero, and returns it, or 0 if there is none. */
static double normalise(size_t n, double *values)
{
    double first = 0;
    for (size_t k = 0; k < n; k++) {
        first = first != 0 ? first : values[k];
        values[k] = values[k] != 0 ? values[k] / first : 0;
    }
    return first;
}

/* A match that rounding hides would cost time, not accuracy. */
static bool same(size_t n, const double *a, const double *b)
{
    for (size_t k = 0; k < n; k++) {
        if (a[k] != b[k]) {
            return false;
        }
    }
    return true;
}

/* The weights have been normalised. */
static size_t find_density(dyh_flavour_sums *flavours, const double weights[DYH_PDF_ROW])
{
    size_t partons = 0;
    size_t last = 0;
    for (size_t k = 0; k < DYHEL_PARTONS; k++) {
        partons += weights[k] != 0;
        last = weights[k] != 0 ? k : last;
    }
    if (partons == 1) {
        return last;
    }
    size_t k = 0;
    while (k < flavours->mixture_count && !same(DYH_PDF_ROW, flavours->mixtures[k], weights)) {
        k++;
    }
    if (k == flavours->mixture_count) {
        memcpy(flavours->mixtures[flavours->mixture_count++], weights, sizeof *flavours->mixtures);
    }
    return DYH_PDF_ROW + k;
}

static size_t find_product(dyh_flavour_sums *flavours, dyh_density_product wanted)
{
    for (size_t k = 0; k < flavours->product_count; k++) {
        const dyh_density_product *own = &flavours->products[k];
        if (own->left_beam == wanted.left_beam && own->left == wanted.left &&
            own->right == wanted.right) {
            return k;
        }
    }
    flavours->products[flavours->product_count] = wanted;
    return flavours->product_count++;
}

/* Adds one product for each group of proportional rows of the matrix. */
static void factorise(dyh_flavour_sums *flavours, const dyh_flavour_matrix *matrix, int left_beam,
                      dyh_luminosity *luminosity)
{
    double rows[DYHEL_PARTONS][DYH_PDF_ROW] = {{0}};
    double scale[DYHEL_PARTONS];
    for (int a = 0; a < DYHEL_PARTONS; a++) {
        memcpy(rows[a], matrix->weight[a], sizeof matrix->weight[a]);
        scale[a] = normalise(DYH_PDF_ROW, rows[a]);
    }
    for (int a = 0; a < DYHEL_PARTONS; a++) {
        if (scale[a] == 0) {
            continue;
        }
        double column[DYH_PDF_ROW] = {0};
        for (int other = a; other < DYHEL_PARTONS; other++) {
            if (same(DYH_PDF_ROW, rows[a], rows[other])) {
                column[other] = scale[other];
                scale[other] = 0;
            }
        }
        luminosity->factor[luminosity->terms] = normalise(DYH_PDF_ROW, column);
        const size_t of_beam[] = {find_density(flavours, column), find_density(flavours, rows[a])};
        luminosity->product[luminosity->terms++] =
            find_product(flavours, (dyh_density_product){left_beam,
                                                         of_beam[left_beam],
                                                         of_beam[1 - left_beam],
                                                         {DYH_MAX_SHELLS, DYH_MAX_SHELLS}});
    }
}

static void add_weights(const builder *build, dyh_kernel kernel, int structure, double factor,
                        dyh_flavour_matrix *sum)
{
    dyh_flavour_matrix part;
    dyh_process_weights(&build->layout->request.process, structure, kernel.class,
                        dyh_odd_in_quarks(kernel.helicity), &part);
    for (int a = 0; a < DYHEL_PARTONS; a++) {
        for (int b = 0; b < DYHEL_PARTONS; b++) {
            sum->weight[a][b] += factor * part.weight[a][b];
        }
    }
}

static multiple find_luminosity(builder *build, dyh_kernel kernel, size_t structure)
{
    dyh_flavour_sums *flavours = build->flavours;
    double sign = 0;
    const dyh_kernel mirror = dyh_kernel_mirror(kernel, &sign);
    matrix_pair pair = {0};
    for (int s = 0; s < dyh_structures(build->layout->request.process.boson); s++) {
        const double share = build->shares != NULL ? build->shares[s] : (size_t)s == structure;
        if (share != 0) {
            add_weights(build, kernel, s, share, &pair.side[0]);
            add_weights(build, mirror, s, sign * share, &pair.side[1]);
        }
    }
    const size_t size = sizeof pair / sizeof(double);
    const bool symmetric = dyh_kernel_is_symmetric(kernel);
    multiple found = {0, normalise(size, (double *)&pair), true};
    while (found.luminosity < flavours->luminosity_count &&
           (flavours->luminosities[found.luminosity].symmetric != symmetric ||
            !same(size, (double *)&build->matrices[found.luminosity], (double *)&pair))) {
        found.luminosity++;
    }
    if (found.factor != 0 && found.luminosity == flavours->luminosity_count) {
        dyh_luminosity *made = &flavours->luminosities[flavours->luminosity_count++];
        build->matrices[found.luminosity] = pair;
        *made = (dyh_luminosity){.symmetric = symmetric, .shells_saved = DYH_MAX_SHELLS};
        factorise(flavours, &pair.side[0], 0, made);
        factorise(flavours, &pair.side[1], 1, made);
    }
    return found;
}

/* What the contraction is multiplied by in the integrand, apart from its factor and couplings. */
static double share_of(const dyh_family *family, const dyh_contraction *contraction,
                       const dyh_integrand *integrand)
{
    const dyh_kernel kernel = dyh_kernel_at(contraction->kernel);
    const dyh_component *component = &integrand->component;
    const bool beyond = component->order == DYH_ORDER_LO && kernel.order != DYH_BORN_ORDER;
    return component->helicity != kernel.helicity || beyond
               ? 0
               : dyh_term_factor(family->terms[contraction->term], component->term);
}

static bool is_needed(const builder *build, const dyh_contraction *contraction)
{
    const dyh_layout *layout = build->layout;
    const dyh_table_term *term = build->family->terms[contraction->term];
    const dyh_kernel kernel = dyh_kernel_at(contraction->kernel);
    const bool with_log = layout->request.varied_mu_f || build->family->scale_moves ||
                          layout->request.process.central == DYH_CENTRAL_FIXED;
    if (term == NULL || !dyh_kernel_is_first(kernel) || !term->has_kernel(kernel) ||
        (dyh_perturbative_orders[kernel.order].scale_logs > 0 && !with_log)) {
        return false;
    }
    bool needed = false;
    for (size_t k = 0; k < layout->integrand_count; k++) {
        needed |= share_of(build->family, contraction, &layout->integrands[k]) != 0;
    }
    return needed;
}

static void need_shells(dyh_flavour_sums *flavours, dyh_luminosity *luminosity, int saved)
{
    luminosity->shells_saved = saved < luminosity->shells_saved ? saved : luminosity->shells_saved;
    for (size_t k = 0; k < luminosity->terms; k++) {
        int *own = &flavours->products[luminosity->product[k]].shells_saved[luminosity->symmetric];
        *own = saved < *own ? saved : *own;
    }
}

/* One contraction for each luminosity that the kernel has in some structure. */
static void add_contractions(builder *build, dyh_contraction blank)
{
    dyh_flavour_sums *flavours = build->flavours;
    const dyh_kernel kernel = dyh_kernel_at(blank.kernel);
    const size_t first = flavours->contraction_count;
    for (size_t s = 0; s < flavours->structure_count; s++) {
        multiple *own = &build->found[kernel.class][dyh_odd_in_quarks(kernel.helicity)]
                                     [dyh_odd_in_beams(kernel.helicity)][s];
        *own = own->known ? *own : find_luminosity(build, kernel, s);
        if (own->factor == 0) {
            continue;
        }
        size_t k = first;
        while (k < flavours->contraction_count &&
               flavours->contractions[k].luminosity != own->luminosity) {
            k++;
        }
        if (k == flavours->contraction_count) {
            blank.luminosity = own->luminosity;
            flavours->contractions[flavours->contraction_count++] = blank;
        }
        flavours->contractions[k].factor[s] = own->factor;
        flavours->wanted[blank.term][blank.kernel] = true;
        need_shells(flavours, &flavours->luminosities[own->luminosity],
                    dyh_term_shells_saved(build->family->terms[blank.term], blank.kernel));
    }
}

static void list_outputs(const builder *build)
{
    dyh_flavour_sums *flavours = build->flavours;
    for (size_t k = 0; k < build->layout->integrand_count; k++) {
        bool present[DYH_MAX_STRUCTURES] = {false};
        for (size_t c = 0; c < flavours->contraction_count; c++) {
            const dyh_contraction *own = &flavours->contractions[c];
            const double share = share_of(build->family, own, &build->layout->integrands[k]);
            for (size_t s = 0; s < DYH_MAX_STRUCTURES; s++) {
                present[s] |= share * own->factor[s] != 0;
            }
        }
        for (size_t s = 0; s < DYH_MAX_STRUCTURES; s++) {
            if (present[s]) {
                flavours->outputs[flavours->output_count++] = (dyh_table_output){k, s};
            }
        }
    }
}

/* Only counts them if there is no room for them yet. */
static size_t list_gains(const builder *build)
{
    dyh_flavour_sums *flavours = build->flavours;
    size_t count = 0;
    for (size_t c = 0; c < flavours->contraction_count; c++) {
        dyh_contraction *own = &flavours->contractions[c];
        own->first_gain = count;
        for (size_t k = 0; k < flavours->output_count; k++) {
            const dyh_table_output output = flavours->outputs[k];
            const dyh_integrand *integrand = &build->layout->integrands[output.integrand];
            const double factor =
                own->factor[output.structure] * share_of(build->family, own, integrand);
            if (factor != 0 && flavours->gains != NULL) {
                flavours->gains[count] = (dyh_gain){k, integrand->component.order, factor};
            }
            count += factor != 0;
        }
        own->gain_count = count - own->first_gain;
    }
    return count;
}

dyh_flavour_sums *dyh_flavour_sums_new(const dyh_layout *layout, const dyh_family *family,
                                       const double *shares)
{
    dyh_flavour_sums *flavours = calloc(1, sizeof *flavours);
    builder *build = malloc(sizeof *build);
    if (flavours != NULL) {
        flavours->mixtures = malloc(2 * DYH_MAX_DENSITY_PRODUCTS * sizeof *flavours->mixtures);
        flavours->products = malloc(DYH_MAX_DENSITY_PRODUCTS * sizeof *flavours->products);
        flavours->luminosities = malloc(DYH_MAX_LUMINOSITIES * sizeof *flavours->luminosities);
        flavours->contractions = malloc(DYH_FAMILY_TERMS * DYH_KERNELS * DYH_MAX_STRUCTURES *
                                        sizeof *flavours->contractions);
    }
    if (flavours == NULL || build == NULL || flavours->mixtures == NULL ||
        flavours->products == NULL || flavours->luminosities == NULL ||
        flavours->contractions == NULL) {
        dyh_flavour_sums_free(flavours);
        free(build);
        return NULL;
    }
    build->layout = layout;
    build->family = family;
    build->shares = shares;
    build->flavours = flavours;
    memset(build->found, 0, sizeof build->found);
    flavours->structure_count =
        shares != NULL ? 1 : (size_t)dyh_structures(layout->request.process.boson);
    /* The classes follow each other, so that their luminosities stay in the cache. */
    for (size_t k = 0; k < DYH_KERNELS * DYH_FAMILY_TERMS; k++) {
        const dyh_contraction blank = {.term = k % DYH_FAMILY_TERMS,
                                       .kernel = k / DYH_FAMILY_TERMS};
        if (is_needed(build, &blank)) {
            add_contractions(build, blank);
        }
    }
    list_outputs(build);
    flavours->gains = calloc(list_gains(build) + 1, sizeof *flavours->gains);
    if (flavours->gains != NULL) {
        (void)list_gains(build);
    } else {
        dyh_flavour_sums_free(flavours);
        flavours = NULL;
    }
    free(build);
    return flavours;
}

void dyh_flavour_sums_free(dyh_flavour_sums *flavours)
{
    if (flavours != NULL) {
        free(flavours->mixtures);
        free(flavours->products);
        free(flavours->luminosities);
        free(flavours->contractions);
        free(flavours->gains);
        free(flavours);
    }
}
