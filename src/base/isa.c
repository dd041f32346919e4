#include "base/isa.h"

#include <stdlib.h>
#include <string.h>

#include "base/error.h"

const char *dyh_isa_name(dyh_isa isa)
{
    static const char *const names[DYH_ISAS] = {"portable", "avx2", "avx512"};
    return names[isa];
}

bool dyh_isa_available(dyh_isa isa)
{
#if defined(__x86_64__)
    if (isa == DYH_ISA_AVX512) {
        return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq");
    }
    if (isa == DYH_ISA_AVX2) {
        return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
    }
#endif
    return isa == DYH_ISA_PORTABLE;
}

dyhel_status dyh_isa_choose(const char *name, dyh_isa *isa, dyhel_error *error)
{
    const char *wanted = name != NULL ? name : getenv("DYHEL_ISA");
    const bool any = wanted == NULL || wanted[0] == '\0';
    for (int k = DYH_ISAS - 1; k >= 0; k--) {
        *isa = (dyh_isa)k;
        const bool named = !any && strcmp(wanted, dyh_isa_name(*isa)) == 0;
        if ((any || named) && dyh_isa_available(*isa)) {
            return DYHEL_OK;
        }
        if (named) {
            return DYH_FAIL(error, DYHEL_BAD_INPUT,
                            "this processor does not have the instruction set %s", wanted);
        }
    }
    return DYH_FAIL(error, DYHEL_BAD_INPUT,
                    "%s: unknown instruction set '%s'; use avx512, avx2 or portable",
                    name != NULL ? "options" : "DYHEL_ISA", wanted);
}
