/* Writes the data of src/tables/moments/prebuilt.h to the file that is named. The build runs it. */
#include <stdio.h>
#include <stdlib.h>

#include "base/error.h"
#include "tables/moments/prebuilt.h"

static dyhel_status append_set(const dyh_context *context, dyh_moment_tools tools, size_t set,
                               dyh_prebuilt_index *index, FILE *file, dyhel_error *error)
{
    bool wanted[DYH_KERNELS];
    for (size_t k = 0; k < DYH_KERNELS; k++) {
        wanted[k] = true;
    }
    const dyh_moment_key key = dyh_prebuilt_key(set);
    dyh_moments moments;
    DYH_TRY(dyh_moments_compute(context, tools, &key, wanted, &moments, error));
    for (size_t k = 0; k < DYH_KERNELS; k++) {
        if (moments.of_kernel[k] != NULL) {
            index->offset[set][k] = (uint32_t)ftell(file);
            (void)fwrite(moments.of_kernel[k], 1, dyh_moments_bytes(&moments, k), file);
        }
    }
    free(moments.memory);
    return !moments.unsafe
               ? DYHEL_OK
               : DYH_FAIL(error, DYHEL_IMPRECISE, "set %zu is not fit to be stored", set);
}

static dyhel_status write_sets(FILE *file, dyhel_error *error)
{
    static dyh_gauss_rules gauss;
    static dyh_arena arenas[DYH_MAX_THREADS];
    static dyh_prebuilt_index index;
    dyh_context context;
    DYH_TRY(dyh_context_init(&context, NULL, error));
    dyh_gauss_rules_init(&gauss);
    (void)fwrite(&index, sizeof index, 1, file);
    for (size_t set = 0; set < DYH_PREBUILT_SETS; set++) {
        DYH_TRY(append_set(&context, (dyh_moment_tools){&gauss, arenas}, set, &index, file, error));
    }
    const bool written =
        fseek(file, 0, SEEK_SET) == 0 && fwrite(&index, sizeof index, 1, file) == 1;
    return written && ferror(file) == 0 ? DYHEL_OK : DYHEL_IO_ERROR;
}

int main(int argc, char **argv)
{
    dyhel_error error = {"the file cannot be written"};
    FILE *file = argc == 2 ? fopen(argv[1], "wb") : NULL;
    const dyhel_status status = file != NULL ? write_sets(file, &error) : DYHEL_IO_ERROR;
    if (file == NULL || fclose(file) != 0 || status != DYHEL_OK) {
        fprintf(stderr, "prebuild_moments FILE: %s\n", error.message);
        return EXIT_FAILURE;
    }
    return EXIT_SUCCESS;
}
