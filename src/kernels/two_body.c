#include "kernels/two_body.h"

#include "kernels/two_body_simd.h"

void dyh_two_body_kernels(dyh_isa isa, double r, size_t n, const double *u1, dyh_two_body *out)
{
    DYH_ISA_SELECT(isa, dyh_two_body_simd)->kernels(r, n, u1, out);
}

void dyh_hard_kernels(dyh_isa isa, double r, double u1, double mu,
                      double hard[DYH_BORN_CLASSES][DYHEL_HELICITIES])
{
    dyh_two_body kernels;
    double shift[DYH_BORN_CLASSES];
    dyh_two_body_kernels(isa, r, 1, &u1, &kernels);
    DYH_ISA_SELECT(isa, dyh_two_body_simd)->hard_shift(r, u1, mu, shift);
    for (int c = 0; c < DYH_BORN_CLASSES; c++) {
        const dyh_endpoint *terms = &kernels.classes[c];
        for (int i = 0; i < DYHEL_HELICITIES; i++) {
            hard[c][i] = (terms->delta[i] + terms->born[i] * shift[c]) / (16 * DYH_PI * DYH_PI);
        }
    }
}
