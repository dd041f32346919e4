/* The assembler includes the files, since a compiler takes seconds over an array of this size. */
#include "pdf/bundled.h"

#if defined(__APPLE__)
#define BEGIN(symbol) ".const_data\n.globl _" symbol "\n.private_extern _" symbol "\n_" symbol ":\n"
#define END ".text\n"
#else
#define BEGIN(symbol) ".pushsection .rodata\n.globl " symbol "\n.hidden " symbol "\n" symbol ":\n"
#define END ".popsection\n"
#endif

#define EMBED(symbol, ending) \
    __asm__(BEGIN(#symbol) ".incbin \"" DYH_DATA_DIR "/" DYH_BUNDLED_SET \
                           "/" DYH_BUNDLED_SET ending "\"\n.byte 0\n" END)

EMBED(dyh_bundled_info, ".info");
EMBED(dyh_bundled_member, "_0000.dat");
