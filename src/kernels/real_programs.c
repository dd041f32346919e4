#include "kernels/real_programs.h"

#include "kernels/program_table.h"

_Static_assert((int)DYH_REAL_COLOURS == DYH_COLOURS && (int)DYH_REAL_FLAVOURS == DYH_FLAVOURS,
               "the kernels were generated for this theory");
_Static_assert(2 * DYH_REAL_PAIRED + DYH_REAL_SYMMETRIC == DYH_REAL_CLASSES,
               "the programs cover every class");

_Static_assert((int)DYH_REAL_SLOTS <= DYH_SLOTS, "the tables can be run");

const dyh_step dyh_real_atoms_table[] = {
#include "kernels/generated/real_atoms.inc"
    {.operation = DYH_OP_END}};

const dyh_step dyh_real_paired_table[] = {
#include "kernels/generated/real_paired.inc"
    {.operation = DYH_OP_END}};

const dyh_step dyh_real_symmetric_table[] = {
#include "kernels/generated/real_symmetric.inc"
    {.operation = DYH_OP_END}};

void dyh_real_find_places(dyh_real_places *places)
{
    static const dyh_class paired[] = {DYH_REAL_PAIRED_CLASSES};
    static const dyh_class symmetric[] = {DYH_REAL_SYMMETRIC_CLASSES};
    for (int i = 0; i < DYH_T_EVEN; i++) {
        for (int k = 0; k < DYH_REAL_PAIRED; k++) {
            double sign = 0;
            const dyh_class image = dyh_class_mirror(paired[k], i, &sign);
            places->start[paired[k]] = k * DYH_REAL_CLASS_OUTPUTS;
            places->sign[paired[k]][i] = 1;
            places->start[image] = DYH_REAL_MIRRORED_START + k * DYH_REAL_CLASS_OUTPUTS;
            places->sign[image][i] = sign;
        }
        for (int k = 0; k < DYH_REAL_SYMMETRIC; k++) {
            places->start[symmetric[k]] = DYH_REAL_SYMMETRIC_START + k * DYH_REAL_CLASS_OUTPUTS;
            places->sign[symmetric[k]][i] = 1;
        }
    }
}
