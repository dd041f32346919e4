#include "tables/plan.h"

#include <stdlib.h>

#include "base/error.h"
#include "tables/moments/convolved.h"
#include "tables/moments/prebuilt.h"

/* Beyond this, moments that no plan uses are dropped, the oldest first. */
static const double COMFORTABLE_BYTES = 6e7;

/* With this many samples for each function, little of a ripple is mistaken for a function. Each
 * further rule has a larger share more. */
static const double SAMPLES_PER_FUNCTION = 1.35, SAMPLE_DITHER = 0.09;

/* The integral over y averages what the samples in x miss, so their number grows slowly. */
static const double SAMPLING_POWER = 0.2;

/* Holds moments or a projection. */
struct dyh_pool_entry {
    struct dyh_pool_entry *next;
    bool used;
    dyh_moments moments;
    dyh_basis_projection projection;
    /* What the projection was made for. */
    dyh_basis basis;
    size_t functions;
    bool convolved;
};

typedef struct dyh_pool_entry entry;

static void release(entry *own)
{
    free(own->moments.memory);
    dyh_basis_projection_clear(&own->projection);
    free(own);
}

static entry *find_moments(const dyh_pool *pool, const dyh_moment_key *key)
{
    entry *own = pool->entries;
    while (own != NULL && !dyh_moment_keys_equal(&own->moments.key, key)) {
        own = own->next;
    }
    return own;
}

static void mark_used(const dyh_pool *pool, const dyh_plan *plan, double mtop)
{
    for (size_t k = 0; k < plan->mesh.count; k++) {
        const dyh_element *element = &plan->mesh.elements[k];
        const dyh_family *family = &plan->layout->families[element->family];
        for (size_t n = 0; n < element->segment_count * DYH_FAMILY_TERMS; n++) {
            const size_t segment = n / DYH_FAMILY_TERMS;
            const size_t term = n % DYH_FAMILY_TERMS;
            if (dyh_family_has(family, term, element->segments[segment].ratio)) {
                const dyh_moment_key key =
                    dyh_segment_key(plan->layout, element, segment, term, mtop);
                entry *own = find_moments(pool, &key);
                if (own != NULL) {
                    own->used = true;
                }
            }
        }
    }
}

static void make_room(dyh_plan_sources sources, const dyh_plan *plan, double mtop)
{
    double bytes = 0;
    for (entry *own = sources.pool->entries; own != NULL; own = own->next) {
        own->used = own->moments.memory == NULL;
        bytes += (double)own->moments.bytes;
    }
    /* While the first plan is being refined, what it leaves behind is not needed again. */
    const double limit = sources.other != NULL ? COMFORTABLE_BYTES : 1;
    if (bytes < limit) {
        return;
    }
    mark_used(sources.pool, plan, mtop);
    if (sources.other != NULL) {
        mark_used(sources.pool, sources.other, sources.other->mtop);
    }
    bytes = 0;
    for (entry **link = &sources.pool->entries; *link != NULL;) {
        entry *own = *link;
        bytes += own->used ? 0 : (double)own->moments.bytes;
        if (own->used || bytes < limit) {
            link = &own->next;
        } else {
            *link = own->next;
            release(own);
        }
    }
}

static dyhel_status supply_moments(const dyh_context *context, const dyh_layout *layout,
                                   dyh_plan_sources sources, const dyh_moment_key *key,
                                   const dyh_moments **moments, dyhel_error *error)
{
    entry *own = find_moments(sources.pool, key);
    if (own != NULL) {
        *moments = &own->moments;
        return DYHEL_OK;
    }
    /* A term may be in two families, and one set may serve both. */
    bool wanted[DYH_KERNELS] = {false};
    for (size_t n = 0; n < layout->family_count * DYH_FAMILY_TERMS; n++) {
        const size_t family = n / DYH_FAMILY_TERMS;
        const size_t term = n % DYH_FAMILY_TERMS;
        for (size_t k = 0; layout->families[family].terms[term] == key->term && k < DYH_KERNELS;
             k++) {
            wanted[k] |= sources.flavours[family]->wanted[term][k];
        }
    }
    if ((own = calloc(1, sizeof *own)) == NULL) {
        return DYH_NO_MEMORY(error);
    }
    dyhel_status status = DYHEL_OK;
    const size_t prebuilt = dyh_prebuilt_find(key);
    if (prebuilt < DYH_PREBUILT_SETS) {
        own->moments = dyh_prebuilt_moments(prebuilt);
    } else {
        status = dyh_moments_compute(context, (dyh_moment_tools){&layout->gauss, sources.arenas},
                                     key, wanted, &own->moments, error);
    }
    if (status != DYHEL_OK) {
        release(own);
        return status;
    }
    own->next = sources.pool->entries;
    sources.pool->entries = own;
    *moments = &own->moments;
    return DYHEL_OK;
}

/* NULL if memory runs out. */
static const dyh_basis_projection *supply_projection(const dyh_layout *layout,
                                                     dyh_plan_sources sources, dyh_isa isa,
                                                     const dyh_element *element, int rule)
{
    const dyh_table_term *term = layout->families[element->family].terms[0];
    const bool convolved = term->find_convolutions != NULL;
    const size_t functions = (size_t)dyh_element_shells(element) * DYH_TILE_SIDE;
    const double wanted =
        SAMPLES_PER_FUNCTION * pow(fmax(element->sampling, 1), SAMPLING_POWER) * (double)functions;
    /* Rounded to the dither's steps, so that elements share them. */
    const double steps = round(log(wanted) / SAMPLE_DITHER) + rule;
    const size_t samples = (size_t)exp(steps * SAMPLE_DITHER);
    for (entry *own = sources.pool->entries; own != NULL; own = own->next) {
        if (own->projection.samples == samples && own->functions == functions &&
            own->convolved == convolved && dyh_bases_equal(&own->basis, &element->basis)) {
            return &own->projection;
        }
    }
    entry *made = malloc(sizeof *made);
    if (made == NULL) {
        return NULL;
    }
    *made = (entry){.next = sources.pool->entries,
                    .basis = element->basis,
                    .functions = functions,
                    .convolved = convolved};
    if (!dyh_basis_projection_init(&made->projection, element->basis.anchor, samples, functions) ||
        (convolved && !dyh_convolve_projection(term, &element->basis, &layout->gauss, isa,
                                               sources.arenas, &made->projection))) {
        release(made);
        return NULL;
    }
    sources.pool->entries = made;
    return &made->projection;
}

static dyhel_status freeze_element(const dyh_plan *plan, const dyh_context *context,
                                   dyh_plan_sources sources, size_t index, double mtop,
                                   dyhel_error *error)
{
    const dyh_element *element = &plan->mesh.elements[index];
    const dyh_family *family = &plan->layout->families[element->family];
    dyh_element_plan *own = &plan->elements[index];
    for (int rule = 0; rule < DYH_SAMPLING_RULES; rule++) {
        if ((own->projections[rule] =
                 supply_projection(plan->layout, sources, context->isa, element, rule)) == NULL) {
            return DYH_NO_MEMORY(error);
        }
    }
    for (size_t segment = 0; segment < element->segment_count; segment++) {
        for (size_t term = 0; term < DYH_FAMILY_TERMS; term++) {
            if (dyh_family_has(family, term, element->segments[segment].ratio)) {
                const dyh_moment_key key =
                    dyh_segment_key(plan->layout, element, segment, term, mtop);
                DYH_TRY(supply_moments(context, plan->layout, sources, &key,
                                       &own->moments[segment][term], error));
            }
        }
    }
    return DYHEL_OK;
}

dyhel_status dyh_plan_freeze(dyh_plan *plan, const dyh_context *context, dyh_plan_sources sources,
                             double mtop, dyhel_error *error)
{
    const size_t count = plan->mesh.count;
    plan->mtop = NAN; /* until all is there */
    if (plan->elements == NULL) {
        plan->elements = calloc(count + 1, sizeof *plan->elements);
    }
    if (plan->elements == NULL || plan->mesh.failed) {
        return DYH_NO_MEMORY(error);
    }
    make_room(sources, plan, mtop);
    for (size_t k = 0; k < count; k++) {
        const dyh_context part =
            dyh_context_part(context, (double)k / (double)count, (double)k / (double)count);
        DYH_TRY(freeze_element(plan, &part, sources, k, mtop, error));
    }
    plan->mtop = mtop;
    return DYHEL_OK;
}

void dyh_plan_clear(dyh_plan *plan)
{
    dyh_mesh_clear(&plan->mesh);
    free(plan->elements);
    plan->elements = NULL;
}

void dyh_pool_clear(dyh_pool *pool)
{
    while (pool->entries != NULL) {
        entry *own = pool->entries;
        pool->entries = own->next;
        release(own);
    }
}
