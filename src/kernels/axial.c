#include "kernels/axial.h"

#include "kernels/axial_simd.h"

void dyh_bottom_triangle_kernels(dyh_isa isa, double r, size_t n, const double *u1,
                                 dyh_triangle *out)
{
    DYH_ISA_SELECT(isa, dyh_axial_simd)->triangle(r, 0, 1, n, u1, out);
}

void dyh_top_triangle_kernels(dyh_isa isa, double r, double mtop, size_t n, const double *u1,
                              dyh_triangle *out)
{
    DYH_ISA_SELECT(isa, dyh_axial_simd)->triangle(r, mtop, -1, n, u1, out);
}

void dyh_top_pair_kernels(dyh_isa isa, double r, double mtop, size_t n, const double *u1,
                          const double *s2, double (*out)[DYH_T_EVEN])
{
    DYH_ISA_SELECT(isa, dyh_axial_simd)->top_pair(r, mtop, n, u1, s2, out);
}
