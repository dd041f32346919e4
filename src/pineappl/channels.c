#include "pineappl/channels.h"

#include <math.h>
#include <stdlib.h>

/* Flavour weights are small integers, or sums of a few squared CKM elements. */
static const double ROUNDING = 1e-13;

enum { KINDS = 3, PAIRS = DYH_FLAVOURS * DYH_FLAVOURS };
enum { TERMS = DYH_CLASSES * DYH_PARITIES * DYH_MAX_STRUCTURES };

/* The weights of all terms for the pairs of one kind of parton with another. */
typedef struct {
    int first[2], count[2]; /* the partons of each beam */
    double weight[TERMS][PAIRS];
} block;

/* Rows or columns of a block, each as a factor times the first of its group. */
typedef struct {
    size_t groups;
    size_t first[TERMS];
    int group[TERMS]; /* -1 if it is zero */
    double factor[TERMS];
} grouping;

typedef struct {
    const double *data;
    size_t count, stride, length, step;
} vectors;

static double element(vectors set, size_t vector, size_t k)
{
    return set.data[vector * set.stride + k * set.step];
}

static size_t largest(vectors set, size_t vector)
{
    size_t place = 0;
    for (size_t k = 1; k < set.length; k++) {
        place = fabs(element(set, vector, k)) > fabs(element(set, vector, place)) ? k : place;
    }
    return place;
}

/* 0 if the vector is no multiple of the other. */
static double multiple_of(vectors set, size_t vector, size_t other)
{
    const size_t place = largest(set, other);
    const double own = element(set, vector, place);
    const double factor = own / element(set, other, place);
    for (size_t k = 0; k < set.length; k++) {
        if (fabs(element(set, vector, k) - factor * element(set, other, k)) >
            ROUNDING * fabs(own)) {
            return 0;
        }
    }
    return factor;
}

static void group_multiples(vectors set, grouping *found)
{
    found->groups = 0;
    for (size_t v = 0; v < set.count; v++) {
        size_t group = 0;
        while (group < found->groups && multiple_of(set, v, found->first[group]) == 0) {
            group++;
        }
        const bool is_zero = element(set, v, largest(set, v)) == 0;
        if (group == found->groups && !is_zero) {
            found->first[found->groups++] = v;
        }
        found->group[v] = is_zero ? -1 : (int)group;
        found->factor[v] = is_zero ? 0 : multiple_of(set, v, found->first[group]);
    }
}

/* Adds a channel with these weights for the block's pairs, scaled so that the largest is 1. */
static void add_channel(dyh_channels *channels, const block *own, const double *pairs,
                        const double *shares)
{
    const double unit = pairs[largest((vectors){pairs, 1, 0, PAIRS, 1}, 0)];
    for (int a = 0; a < own->count[0]; a++) {
        for (int b = 0; b < own->count[1]; b++) {
            channels->matrix[channels->count].weight[own->first[0] + a][own->first[1] + b] =
                pairs[a * own->count[1] + b] / unit;
        }
    }
    double(*of_term)[DYH_MAX_CHANNELS] = (void *)channels->share;
    for (size_t term = 0; term < TERMS; term++) {
        of_term[term][channels->count] = shares[term] * unit;
    }
    channels->count++;
}

/* Pairs that enter every term alike make a channel, as for the Z. With CKM elements few do, and
 * then the terms that weigh every pair alike make one. */
static void add_block(dyh_channels *channels, const block *own)
{
    const double *data = (const double *)own->weight;
    grouping terms;
    grouping pairs;
    group_multiples((vectors){data, TERMS, PAIRS, PAIRS, 1}, &terms);
    group_multiples((vectors){data, PAIRS, 1, TERMS, PAIRS}, &pairs);
    const bool by_pairs = pairs.groups <= terms.groups;
    for (size_t group = 0; group < (by_pairs ? pairs : terms).groups; group++) {
        double weights[PAIRS];
        double shares[TERMS];
        for (size_t k = 0; k < PAIRS; k++) {
            weights[k] = by_pairs ? pairs.factor[k] * (pairs.group[k] == (int)group)
                                  : own->weight[terms.first[group]][k];
        }
        for (size_t k = 0; k < TERMS; k++) {
            shares[k] = by_pairs ? own->weight[k][pairs.first[group]]
                                 : terms.factor[k] * (terms.group[k] == (int)group);
        }
        add_channel(channels, own, weights, shares);
    }
}

/* Gives each structure's share of the one that they are folded into. */
static void fold_structures(dyh_channels *channels, dyh_boson boson, double *shares)
{
    double(*coupling)[DYHEL_HELICITIES][DYH_PRODUCTS] = channels->couplings.coupling;
    const bool folded = boson != DYH_BOSON_Z;
    channels->structures = folded ? 1 : dyh_structures(boson);
    double sum = 0;
    for (int s = 0; s < dyh_structures(boson); s++) {
        sum += coupling[s][DYH_UL][DYH_VV];
    }
    for (int s = 0; s < dyh_structures(boson); s++) {
        shares[s] = folded && sum > 0 ? coupling[s][DYH_UL][DYH_VV] / sum : 1;
    }
    for (int s = 1; folded && s < dyh_structures(boson); s++) {
        for (int i = 0; i < DYHEL_HELICITIES; i++) {
            coupling[0][i][DYH_VV] += coupling[s][i][DYH_VV];
        }
    }
}

static void fill_block(block *own, const dyh_process *process, const double *shares,
                       bool used[DYH_CLASSES][DYH_PARITIES], bool folded)
{
    for (size_t term = 0; term < TERMS; term++) {
        const int structure = (int)(term % DYH_MAX_STRUCTURES);
        const size_t parity = term / DYH_MAX_STRUCTURES % DYH_PARITIES;
        const dyh_class class = (dyh_class)(term / DYH_MAX_STRUCTURES / DYH_PARITIES);
        if (!used[class][parity] || structure >= dyh_structures(process->boson)) {
            continue;
        }
        dyh_flavour_matrix matrix;
        dyh_process_weights(process, structure, class, parity == 1, &matrix);
        double *row = own->weight[folded ? term - (size_t)structure : term];
        for (int k = 0; k < own->count[0] * own->count[1]; k++) {
            row[k] +=
                shares[structure] *
                matrix.weight[own->first[0] + k / own->count[1]][own->first[1] + k % own->count[1]];
        }
    }
}

dyh_channels *dyh_channels_new(const dyh_process *process, const dyh_electroweak *inputs,
                               bool used[DYH_CLASSES][DYH_PARITIES])
{
    /* Quarks, antiquarks and the gluon, paired so that the large channels come first. */
    static const int first[KINDS] = {DYH_GLUON + 1, 0, DYH_GLUON};
    static const int count[KINDS] = {DYH_FLAVOURS, DYH_FLAVOURS, 1};
    static const int kinds[KINDS * KINDS][2] = {{0, 1}, {1, 0}, {0, 2}, {2, 0}, {1, 2},
                                                {2, 1}, {2, 2}, {0, 0}, {1, 1}};
    dyh_channels *channels = calloc(1, sizeof *channels);
    block *own = malloc(sizeof *own);
    if (channels == NULL || own == NULL) {
        free(channels);
        free(own);
        return NULL;
    }
    double shares[DYH_MAX_STRUCTURES] = {0};
    dyh_couplings_init(&channels->couplings, process->boson, inputs);
    fold_structures(channels, process->boson, shares);
    for (int k = 0; k < KINDS * KINDS; k++) {
        *own = (block){.first = {first[kinds[k][0]], first[kinds[k][1]]},
                       .count = {count[kinds[k][0]], count[kinds[k][1]]}};
        fill_block(own, process, shares, used, channels->structures == 1);
        add_block(channels, own);
    }
    free(own);
    return channels;
}
