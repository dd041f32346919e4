/* From the sums for each node in m to the bins, with their errors. */
#include <math.h>
#include <string.h>

#include "base/constants.h"
#include "leptons/state.h"

enum { NODES = DYH_LAGRANGE_NODES };

static double dot(const double *left, const double *right)
{
    double sum = 0;
    for (int j = 0; j < NODES; j++) {
        sum += left[j] * right[j];
    }
    return sum;
}

/* How to read the sums of one panel in m. */
typedef struct {
    double factors[NODES];
    /* The error of interpolating the propagator is its last Legendre term times those of the
     * acceptance, which these weights find in the sums; or, for a flat acceptance, its square. */
    double last_terms[2][NODES];
    double relative_tail;
} reading;

static reading reading_of(const dyh_fiducial *fiducial, size_t panel,
                          const dyh_resonance *resonance, double factor)
{
    const dyh_lagrange *basis = &fiducial->grid.basis;
    double summed[NODES];
    double wanted[NODES];
    reading read;
    for (size_t j = 0; j < NODES; j++) {
        const double m = dyh_node_at(&fiducial->grid, &fiducial->grid.mass, panel * NODES + j);
        double products[2][DYH_PRODUCTS];
        dyh_propagator_products(&fiducial->summed_resonance, m, products[0]);
        dyh_propagator_products(resonance, m, products[1]);
        summed[j] = products[0][DYH_VV];
        wanted[j] = factor * products[1][DYH_VV];
        read.factors[j] = wanted[j] / summed[j];
    }
    /* The last term vanishes if the pole is in the middle, so the one before has a say too. */
    const double mean = dot(basis->weight, wanted) / 2;
    const double before = mean > 0 ? fabs(dot(basis->last[1], wanted)) / mean : 0;
    const double last = mean > 0 ? fabs(dot(basis->last[0], wanted)) / mean : 0;
    read.relative_tail = fmax(last, pow(before, (NODES - 1.0) / (NODES - 2)));
    const double norm = 2.0 / (2 * NODES - 1);
    for (size_t j = 0; j < 2 * NODES; j++) {
        read.last_terms[j / NODES][j % NODES] = norm * read.relative_tail * mean *
                                                basis->last[j / NODES][j % NODES] /
                                                (basis->weight[j % NODES] * summed[j % NODES]);
    }
    return read;
}

/* The error of UL collects those of the samples and of the interpolation. */
static void read_bin(const reading *read, int helicities, const double *sums, dyh_outcome *outcome)
{
    double total[NODES] = {0};
    for (int i = 0; i < helicities; i++) {
        outcome->estimate.sigma[i] += dot(read->factors, sums + i * NODES);
        for (int j = 0; j < NODES; j++) {
            total[j] += sums[i * NODES + j];
        }
    }
    const double magnitude = fabs(dot(read->factors, total));
    const double error = fabs(dot(read->last_terms[0], total)) +
                         fabs(dot(read->last_terms[1], total)) +
                         read->relative_tail * read->relative_tail * magnitude;
    outcome->estimate.error[DYH_UL] += error + fabs(dot(read->factors, sums + helicities * NODES));
}

static void add_weight_errors(const dyh_fiducial *fiducial, dyh_outcome *outcomes)
{
    double now = 0;
    double before = 0;
    for (size_t bin = 0; bin < fiducial->bins; bin++) {
        double sigma = 0;
        for (int i = 0; i < DYHEL_HELICITIES; i++) {
            sigma += outcomes[bin].estimate.sigma[i];
        }
        outcomes[bin].scale = fabs(sigma);
        now += fabs(sigma);
        before += fiducial->magnitudes[bin];
    }
    /* They were found for one variation, and grow with the bin. One that has shrunk more than the
     * others may have done so by a cancellation, which spares no error. */
    const double overall = before > 0 ? now / before : 1;
    for (size_t bin = 0; bin < fiducial->bins; bin++) {
        dyh_outcome *outcome = &outcomes[bin];
        const double own = fiducial->magnitudes[bin] > fiducial->weight_errors[bin]
                               ? outcome->scale / fiducial->magnitudes[bin]
                               : overall;
        const double error = outcome->estimate.error[DYH_UL] +
                             fmax(own, fmin(overall, 1)) * fiducial->weight_errors[bin];
        const double quoted =
            dyh_with_margin(error, error, fiducial->region.precision * outcome->scale);
        for (int i = 0; i < fiducial->acceptance.helicities; i++) {
            outcome->estimate.error[i] = quoted;
        }
    }
}

void dyh_fiducial_read(const dyh_fiducial *fiducial, const dyh_resonance *resonance, double factor,
                       dyh_outcome *outcomes)
{
    const int helicities = fiducial->acceptance.helicities;
    const dyh_fields fields = dyh_summed_fields(fiducial);
    memset(outcomes, 0, fiducial->bins * sizeof *outcomes);
    for (size_t panel = 0; panel < fiducial->grid.mass.bins; panel++) {
        const reading read = reading_of(fiducial, panel, resonance, factor);
        dyh_outcome *outcome = outcomes + dyh_first_bin(fiducial, panel);
        const double *sums = fiducial->sums + panel * dyh_sums_length(fiducial, fields);
        for (size_t k = 0; k < dyh_bins_per_mass(fiducial); k++) {
            read_bin(&read, helicities,
                     sums + fiducial->layout.sum_of_bin[k] * fields.count * NODES, &outcome[k]);
        }
    }
    add_weight_errors(fiducial, outcomes);
}
