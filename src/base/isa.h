/* Instruction sets. A source file named *_simd.c is compiled once for each, with DYH_ISA defined
 * as its name and DYH_LANES as the doubles in one vector, and is chosen at run time. */
#ifndef DYH_BASE_ISA_H
#define DYH_BASE_ISA_H

#include <stdbool.h>

#include "dyhel.h"

typedef enum { DYH_ISA_PORTABLE, DYH_ISA_AVX2, DYH_ISA_AVX512, DYH_ISAS } dyh_isa;

const char *dyh_isa_name(dyh_isa isa);
bool dyh_isa_available(dyh_isa isa);

/* The set called `name`; for NULL, the one that DYHEL_ISA names, else the best available. */
dyhel_status dyh_isa_choose(const char *name, dyh_isa *isa, dyhel_error *error);

/* In a *_simd.c file, the name of this build's copy of `symbol`. */
#define DYH_ISA_PASTE(symbol, isa) symbol##_##isa
#define DYH_ISA_EXPAND(symbol, isa) DYH_ISA_PASTE(symbol, isa)
#define DYH_ISA_SYMBOL(symbol) DYH_ISA_EXPAND(symbol, DYH_ISA)

/* Declares every copy of an object or function, and picks one: DYH_ISA_DECLARE(const table, ops);
 * then DYH_ISA_SELECT(isa, ops) is a pointer to it. */
#if defined(__x86_64__)
#define DYH_ISA_DECLARE(type, symbol) extern type symbol##_portable, symbol##_avx2, symbol##_avx512
#define DYH_ISA_SELECT(isa, symbol) \
    ((isa) == DYH_ISA_AVX512 ? &symbol##_avx512 \
                             : ((isa) == DYH_ISA_AVX2 ? &symbol##_avx2 : &symbol##_portable))
#else
#define DYH_ISA_DECLARE(type, symbol) extern type symbol##_portable
#define DYH_ISA_SELECT(isa, symbol) ((void)(isa), &symbol##_portable)
#endif

#endif
