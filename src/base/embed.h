/* Files inside the library. The assembler includes them, since a compiler takes seconds over an
 * array of such size. */
#ifndef DYH_BASE_EMBED_H
#define DYH_BASE_EMBED_H

#if defined(__APPLE__)
#define DYH_EMBED_BEGIN(name) \
    ".const_data\n.balign 64\n.globl _" name "\n.private_extern _" name "\n_" name ":\n"
#define DYH_EMBED_END ".text\n"
#else
#define DYH_EMBED_BEGIN(name) \
    ".pushsection .rodata\n.balign 64\n.globl " name "\n.hidden " name "\n" name ":\n"
#define DYH_EMBED_END ".popsection\n"
#endif

/* Defines the array of char `symbol` as the file's bytes and a zero, aligned for any vector. */
#define DYH_EMBED(symbol, path) \
    __asm__(DYH_EMBED_BEGIN(#symbol) ".incbin \"" path "\"\n.byte 0\n" DYH_EMBED_END)

#endif
