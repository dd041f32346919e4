#include "tables/moments/kernel.h"

const dyh_perturbative_order dyh_perturbative_orders[DYH_PERTURBATIVE_ORDERS] = {
    [DYH_BORN_ORDER] = {1, 0}, [DYH_FINITE_ORDER] = {2, 0}, [DYH_LOG_ORDER] = {2, 1}};

dyh_kernel dyh_kernel_at(size_t index)
{
    return (dyh_kernel){.order = (int)(index / DYHEL_HELICITIES % DYH_PERTURBATIVE_ORDERS),
                        .class = (dyh_class)(index / DYHEL_HELICITIES / DYH_PERTURBATIVE_ORDERS),
                        .helicity = (int)(index % DYHEL_HELICITIES)};
}

dyh_kernel dyh_kernel_mirror(dyh_kernel kernel, double *sign)
{
    kernel.class = dyh_class_mirror(kernel.class, kernel.helicity, sign);
    return kernel;
}

bool dyh_kernel_is_first(dyh_kernel kernel)
{
    double sign = 0;
    return kernel.class <= dyh_kernel_mirror(kernel, &sign).class;
}

bool dyh_kernel_is_symmetric(dyh_kernel kernel)
{
    double sign = 0;
    return kernel.class == dyh_kernel_mirror(kernel, &sign).class;
}

bool dyh_class_is_collinear(dyh_class class)
{
    return class < DYH_BORN_CLASSES || class == DYH_GG || class == DYH_11 || class == DYH_22;
}

int dyh_kernel_shells_saved(dyh_kernel kernel)
{
    if (!dyh_class_is_collinear(kernel.class) || kernel.helicity >= DYH_T_EVEN) {
        return DYH_SAVED_BY_SMALL;
    }
    return kernel.order == DYH_LOG_ORDER ? DYH_SAVED_BY_LOG : 0;
}

int dyh_shells_after_saving(int shells, int saved)
{
    return shells - saved > DYH_FEWEST_SHELLS ? shells - saved : DYH_FEWEST_SHELLS;
}
