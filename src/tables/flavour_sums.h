/* The flavour sums of a family of terms, arranged so that nothing is computed twice.
 *
 * A kernel and its mirror image are contracted at once, with the sum of one's luminosity and the
 * transpose of the other's. That is a short sum of products of two densities, each of one parton
 * or of a mixture. All of this is found from the matrices of the electroweak layer; no boson is
 * known here.
 */
#ifndef DYH_TABLES_FLAVOUR_SUMS_H
#define DYH_TABLES_FLAVOUR_SUMS_H

#include "pdf/pdf.h"
#include "tables/layout.h"

enum {
    DYH_MAX_LUMINOSITY_TERMS = 2 * DYHEL_PARTONS,
    DYH_MAX_LUMINOSITIES = 4 * DYH_MAX_STRUCTURES * DYH_CLASSES,
    DYH_MAX_DENSITY_PRODUCTS = DYH_MAX_LUMINOSITIES * DYH_MAX_LUMINOSITY_TERMS / 2,
    DYH_MAX_OUTPUTS = DYH_MAX_INTEGRANDS * DYH_MAX_STRUCTURES
};

/* Densities are numbered with the partons first, and mixture k at DYH_PDF_ROW + k. */
typedef struct {
    int left_beam; /* the other is on the right */
    size_t left, right;
    int shells_saved[2]; /* the least of the luminosities that need it: plain and symmetric ones */
} dyh_density_product;

typedef struct {
    bool symmetric;
    int shells_saved; /* the least of its kernels */
    size_t terms;
    size_t product[DYH_MAX_LUMINOSITY_TERMS];
    double factor[DYH_MAX_LUMINOSITY_TERMS];
} dyh_luminosity;

/* What a table holds: one structure of one integrand. */
typedef struct {
    size_t integrand, structure;
} dyh_table_output;

/* What one output gains from a contraction, apart from the couplings of its order. */
typedef struct {
    size_t output;
    dyh_order order;
    double factor;
} dyh_gain;

/* The moments of a kernel contracted with a luminosity. */
typedef struct {
    size_t term; /* within the family */
    size_t kernel, luminosity;
    double factor[DYH_MAX_STRUCTURES];
    size_t first_gain, gain_count;
} dyh_contraction;

typedef struct {
    size_t structure_count;
    size_t mixture_count, product_count, luminosity_count, contraction_count, output_count;
    double (*mixtures)[DYH_PDF_ROW];
    dyh_density_product *products;
    dyh_luminosity *luminosities;
    dyh_contraction *contractions;
    dyh_gain *gains;
    dyh_table_output outputs[DYH_MAX_OUTPUTS]; /* sorted */
    bool wanted[DYH_FAMILY_TERMS][DYH_KERNELS];
} dyh_flavour_sums;

/* If the structures' couplings always stand in the same proportions, as the W's do for one CKM
 * matrix, `shares` fold them into a single structure, whose coupling is their sum. Otherwise
 * `shares` is NULL. Returns NULL if memory runs out. */
dyh_flavour_sums *dyh_flavour_sums_new(const dyh_layout *layout, const dyh_family *family,
                                       const double *shares);
void dyh_flavour_sums_free(dyh_flavour_sums *flavours);

#endif
