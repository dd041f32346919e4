/* Files inside the library. The assembler includes them, since a compiler takes seconds over an
 * array of such size. */
#ifndef DYH_BASE_EMBED_H
#define DYH_BASE_EMBED_H

/* Defines the array of char `symbol` as the file's bytes and a zero, aligned for any vector. */
#define DYH_EMBED(symbol, path) \
    __asm__(".pushsection .rodata\n.balign 64\n.globl " #symbol "\n.hidden " #symbol "\n" #symbol \
            ":\n.incbin \"" path "\"\n.byte 0\n.popsection\n")

#endif
