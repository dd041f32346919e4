/* The rate of the kernels and of the tables' contraction on each instruction set, against the rate
 * of a loop of bare multiply-adds on that set. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/arena.h"
#include "bench.h"
#include "kernels/generated/real_layout.h"
#include "kernels/real.h"
#include "tables/table.h"
#include "tables/tiles.h"

enum { ROUNDS = 21, POINTS = 48, LINES = 200, SHELLS = 5, KERNELS = 60, HARD_NODES = 9 };

/* Each returns the operations that it did. */
typedef double job(dyh_isa isa, double *data);

static double peak(dyh_isa isa, double *data)
{
    (void)data;
    double sink = 1;
    return (*DYH_ISA_SELECT(isa, bench_peak))(3000000, &sink);
}

/* Lines like those of a run at qT = 30 GeV. */
static double kernels(dyh_isa isa, double *data)
{
    (void)data;
    static dyh_real out[POINTS];
    for (int line = 0; line < LINES; line++) {
        double u1[POINTS];
        double s2[POINTS];
        for (int k = 0; k < POINTS; k++) {
            u1[k] = 0.5 + 0.1 * line;
            s2[k] = (u1[k] * u1[k] - 0.1) * (k + 0.5) * (k + 0.5) / (POINTS * POINTS);
        }
        (void)dyh_real_kernels(isa, 1.0 / 3, POINTS, u1, s2, 1e-7, out);
    }
    return (double)DYH_REAL_OPERATIONS * POINTS * LINES;
}

/* One segment's worth of moments, each kernel used for two luminosities. */
static double contraction(dyh_isa isa, double *data)
{
    const size_t size = dyh_shells_size(SHELLS, false);
    const float *moments = (const float *)data + HARD_NODES * size;
    double sums[HARD_NODES * DYH_MAX_RATIO_NODES];
    for (size_t use = 0; use < 2 * KERNELS; use++) {
        DYH_ISA_SELECT(isa, dyh_float_tiles)
            ->contract((dyh_tile_rows){data, HARD_NODES}, HARD_NODES, 0, size / DYH_TILE,
                       (dyh_packed_moments){moments + use / 2 * DYH_MAX_RATIO_NODES * size,
                                            DYH_MAX_RATIO_NODES, true},
                       sums);
    }
    return 4.0 * KERNELS * HARD_NODES * DYH_MAX_RATIO_NODES * (double)size;
}

static double rate(job *work, dyh_isa isa, double *data)
{
    const double start = bench_cpu_seconds();
    const double operations = work(isa, data);
    return operations / (bench_cpu_seconds() - start);
}

void bench_arithmetic(const bench_setup *setup)
{
    (void)setup;
    const size_t size = dyh_shells_size(SHELLS, false);
    const size_t floats = (HARD_NODES + KERNELS * DYH_MAX_RATIO_NODES) * size;
    double *data = dyh_vector_alloc(floats, sizeof(float));
    if (data == NULL) {
        exit(EXIT_FAILURE);
    }
    for (size_t k = 0; k < floats; k++) {
        ((float *)data)[k] = (float)cos((double)k);
    }
    printf("\n| Set | Peak, Gflop/s | Real kernels, points/s | Against portable | Of peak "
           "| Contraction, Gflop/s | Of peak |\n|---|---|---|---|---|---|---|\n");
    for (int k = 0; k < DYH_ISAS && dyh_isa_available((dyh_isa)k); k++) {
        /* A machine's speed drifts, so each ratio is of rates measured one after the other. */
        enum { PEAK, POINT_RATE, GAIN, KERNEL_SHARE, DENSE, DENSE_SHARE, FIGURES };
        double figure[FIGURES][ROUNDS];
        for (int round = 0; round < ROUNDS; round++) {
            const double portable = rate(kernels, DYH_ISA_PORTABLE, data);
            const double real = k == DYH_ISA_PORTABLE ? portable : rate(kernels, (dyh_isa)k, data);
            const double most = rate(peak, (dyh_isa)k, data);
            const double dense = rate(contraction, (dyh_isa)k, data);
            const double row[FIGURES] = {
                most / 1e9,  real / DYH_REAL_OPERATIONS, real / portable, 100 * real / most,
                dense / 1e9, 100 * dense / (2 * most) /* it is in floats */};
            for (int f = 0; f < FIGURES; f++) {
                figure[f][round] = row[f];
            }
        }
        double median[FIGURES];
        for (int f = 0; f < FIGURES; f++) {
            median[f] = bench_median(figure[f], ROUNDS);
        }
        printf("| %s | %.1f | %.3g | %.2f | %.0f%% | %.1f | %.0f%% |\n", dyh_isa_name((dyh_isa)k),
               median[PEAK], median[POINT_RATE], median[GAIN], median[KERNEL_SHARE], median[DENSE],
               median[DENSE_SHARE]);
    }
    free(data);
}
