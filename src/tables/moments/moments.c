#include "tables/moments/moments.h"

#include <stdatomic.h>
#include <stdlib.h>

#include "base/error.h"
#include "tables/chebyshev.h"

/* Every other node in qT/m has this many times the quadrature nodes. The quadrature's error then
 * alternates, and shows in the last coefficient of the interpolation in qT/m. */
static const double DITHER = 1.15;

typedef struct {
    dyh_isa isa;
    dyh_moment_tools tools;
    const dyh_moments *moments;
    int shells[DYH_KERNELS];
    size_t offset[DYH_KERNELS], bytes[DYH_KERNELS];
    bool single[DYH_KERNELS];
    dyh_chebyshev ratio_nodes, hard_nodes;
    atomic_bool unsafe;
} job;

bool dyh_moment_keys_equal(const dyh_moment_key *first, const dyh_moment_key *second)
{
    return first->term == second->term && first->hard == second->hard &&
           dyh_bases_equal(&first->basis, &second->basis) &&
           dyh_ranges_equal(first->ratio, second->ratio) && first->shells == second->shells &&
           first->accuracy == second->accuracy && first->single == second->single &&
           first->mtop == second->mtop && dyh_ranges_equal(first->log_hard, second->log_hard) &&
           first->hard_nodes == second->hard_nodes;
}

static bool is_single(const dyh_moments *moments, size_t kernel)
{
    const dyh_moment_key *key = &moments->key;
    return key->single &&
           !(moments->cancelling && dyh_asymptotic_term.has_kernel(dyh_kernel_at(kernel)));
}

static size_t number_size(const dyh_moments *moments, size_t kernel)
{
    return is_single(moments, kernel) ? sizeof(float) : sizeof(double);
}

dyh_moments dyh_moments_blank(const dyh_moment_key *key)
{
    return (dyh_moments){
        .key = *key, .cancelling = !key->term->depends_on_mtop && dyh_is_cancelling(key->ratio)};
}

int dyh_moments_shells(const dyh_moments *moments, size_t kernel, int shells)
{
    const bool suppressed = moments->cancelling && !dyh_is_singular(dyh_kernel_at(kernel).helicity);
    return dyh_shells_after_saving(shells < moments->key.shells ? shells : moments->key.shells,
                                   suppressed ? DYH_SAVED_BY_SMALL
                                              : dyh_term_shells_saved(moments->key.term, kernel));
}

static int shells_of(const dyh_moments *moments, size_t kernel)
{
    return dyh_moments_shells(moments, kernel, moments->key.shells);
}

size_t dyh_moments_bytes(const dyh_moments *moments, size_t kernel)
{
    const bool symmetric = dyh_kernel_is_symmetric(dyh_kernel_at(kernel));
    return dyh_shells_size(shells_of(moments, kernel), symmetric) * moments->key.term->ratio_nodes *
           number_size(moments, kernel);
}

dyh_packed_moments dyh_moments_of(const dyh_moments *moments, size_t kernel, size_t hard_node)
{
    const size_t offset = hard_node == 0 ? 0 : hard_node * dyh_moments_bytes(moments, kernel);
    return (dyh_packed_moments){(const char *)moments->of_kernel[kernel] + offset,
                                moments->key.term->ratio_nodes, is_single(moments, kernel)};
}

static dyhel_status compute_node(void *data, size_t index, int thread, dyhel_error *error)
{
    job *work = data;
    const dyh_moments *moments = work->moments;
    const dyh_moment_key *key = &moments->key;
    const size_t hard_node = index / work->ratio_nodes.count;
    const size_t node = index % work->ratio_nodes.count;
    void *places[DYH_KERNELS];
    for (size_t k = 0; k < DYH_KERNELS; k++) {
        places[k] = (char *)moments->memory + work->offset[k] + hard_node * work->bytes[k] +
                    node * (work->single[k] ? sizeof(float) : sizeof(double));
    }
    const double r = dyh_unstretch(dyh_chebyshev_node(&work->ratio_nodes, key->ratio, node));
    const dyh_moment_request request = {
        .isa = work->isa,
        .hard = key->hard,
        .qt_over_m = r,
        .mtop_over_mt =
            key->mtop * exp(-dyh_chebyshev_node(&work->hard_nodes, key->log_hard, hard_node) -
                            dyh_log_mt_over_hard(key->hard, r)),
        .design = {.gauss = work->tools.gauss,
                   .basis = &key->basis,
                   .shift = dyh_log_mt_over_hard(key->hard, r),
                   .e_folds = -log(key->accuracy),
                   .functions = key->shells * DYH_TILE_SIDE,
                   .surplus = node % 2 == 0 ? 1 : DITHER},
        .functions = (size_t)key->shells * DYH_TILE_SIDE,
        .shells = work->shells,
        .places = places,
        .stride = work->ratio_nodes.count,
        .single = work->single};
    dyh_arena *arena = &work->tools.arenas[thread];
    dyh_arena_reset(arena);
    bool unsafe = false;
    if (!key->term->find_moments(&request, arena, &unsafe)) {
        return DYH_NO_MEMORY(error);
    }
    if (unsafe) {
        work->unsafe = true;
    }
    return DYHEL_OK;
}

/* Some kernels are identically zero, and Z t tbar may be below its threshold. */
static bool vanishes(bool single, const void *data, size_t bytes)
{
    for (size_t k = 0; k < bytes / (single ? sizeof(float) : sizeof(double)); k++) {
        if (single ? ((const float *)data)[k] != 0 : ((const double *)data)[k] != 0) {
            return false;
        }
    }
    return true;
}

dyhel_status dyh_moments_compute(const dyh_context *context, dyh_moment_tools tools,
                                 const dyh_moment_key *key, const bool wanted[DYH_KERNELS],
                                 dyh_moments *moments, dyhel_error *error)
{
    const size_t hard_nodes = key->hard_nodes > 0 ? key->hard_nodes : 1;
    *moments = dyh_moments_blank(key);
    job work = {.isa = context->isa,
                .tools = tools,
                .moments = moments,
                .ratio_nodes = dyh_chebyshev_make(key->term->ratio_nodes),
                .hard_nodes = dyh_chebyshev_make(hard_nodes)};
    for (size_t k = 0; k < DYH_KERNELS; k++) {
        const dyh_kernel kernel = dyh_kernel_at(k);
        if (wanted[k] && dyh_kernel_is_first(kernel) && key->term->has_kernel(kernel)) {
            work.shells[k] = shells_of(moments, k);
            work.offset[k] = moments->bytes;
            work.single[k] = is_single(moments, k);
            work.bytes[k] = dyh_moments_bytes(moments, k);
            moments->bytes += hard_nodes * work.bytes[k];
        }
    }
    moments->memory = dyh_vector_alloc(moments->bytes, 1);
    const dyhel_status status = moments->memory == NULL
                                    ? DYH_NO_MEMORY(error)
                                    : dyh_parallel_for(context, hard_nodes * work.ratio_nodes.count,
                                                       compute_node, &work, error);
    if (status != DYHEL_OK) {
        free(moments->memory);
        moments->memory = NULL;
        return status;
    }
    moments->unsafe = work.unsafe;
    for (size_t k = 0; k < DYH_KERNELS; k++) {
        const void *data = (const char *)moments->memory + work.offset[k];
        if (work.shells[k] > 0 && !vanishes(work.single[k], data, hard_nodes * work.bytes[k])) {
            moments->of_kernel[k] = data;
        }
    }
    return DYHEL_OK;
}
