#include "direct/cubature.h"

#include <float.h>
#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"

enum { MAX_ROUNDS = 60, MAX_BOXES = 50000 };

void dyh_boxes_append(dyh_boxes *boxes, const dyh_box *box)
{
    if (boxes->count == boxes->capacity) {
        const size_t capacity = 2 * boxes->capacity + 16;
        dyh_box *larger = realloc(boxes->box, capacity * sizeof *larger);
        if (larger == NULL) {
            boxes->out_of_memory = true;
            return;
        }
        boxes->box = larger;
        boxes->capacity = capacity;
    }
    boxes->box[boxes->count++] = *box;
}

void dyh_boxes_append_pieces(dyh_boxes *boxes, dyh_box box, int side, double length)
{
    const dyh_box_side whole = box.side[side];
    const int pieces = (int)fmin(ceil((whole.high - whole.low) / length), 100);
    for (int k = 1; k <= pieces; k++) {
        box.side[side].high =
            k == pieces ? whole.high : whole.low + (whole.high - whole.low) * k / pieces;
        dyh_boxes_append(boxes, &box);
        box.side[side].low = box.side[side].high;
    }
}

bool dyh_boxes_append_like(dyh_boxes *boxes, const dyh_boxes *model, int region)
{
    bool found = false;
    for (size_t b = 0; model != NULL && b < model->count; b++) {
        if (model->box[b].region == region) {
            dyh_box box = {.region = region};
            memcpy(box.side, model->box[b].side, sizeof box.side);
            dyh_boxes_append(boxes, &box);
            found = true;
        }
    }
    return found;
}

void dyh_box_enter(dyh_box *box, const dyh_rules *rules, int side, int k,
                   const double sum[DYHEL_HELICITIES])
{
    const dyh_rule *rule = &rules->level[box->side[side].level];
    for (int j = 0; j < DYH_NULL_RULES; j++) {
        for (int i = 0; i < DYHEL_HELICITIES; i++) {
            box->null[side][j][i] += rule->null[j][k] * sum[i];
        }
    }
}

/* The size of two successive coefficients; one alone may vanish by symmetry or by chance. */
static double pair_size(const dyh_box *box, int side, int pair, int helicity)
{
    const double first = box->null[side][2 * pair][helicity];
    const double second = box->null[side][2 * pair + 1][helicity];
    return hypot(first, second);
}

static double largest_pair(const dyh_box *box, int side, int pair)
{
    double largest = 0;
    for (int i = 0; i < DYHEL_HELICITIES; i++) {
        largest = fmax(largest, pair_size(box, side, pair, i));
    }
    return largest;
}

/* For a smooth integrand the last pair is far above the true error. For the ripple of a PDF grid it
 * is a sample of noise as large as the error, and may be small by chance. Ripple shows in long
 * rules, where a cautious side takes the pair before as a second sample. */
static double side_error(const dyh_box *box, int side, int helicity)
{
    const double last = pair_size(box, side, 0, helicity);
    if (!box->side[side].cautious) {
        return last;
    }
    const bool long_rule = box->side[side].level >= dyh_rule_level(12);
    return 1.5 * last + (long_rule ? 0.4 * pair_size(box, side, 1, helicity) : 0);
}

/* The side's worst error, or zero if it is lost in the noise of the integrand. */
static double reducible_error(const dyh_box *box, int side)
{
    double worst = 0;
    for (int i = 0; i < DYHEL_HELICITIES; i++) {
        worst = fmax(worst, side_error(box, side, i));
    }
    return worst > 0.3 * dyh_estimate_worst_error(&box->estimate) ? worst : 0;
}

static void sum_boxes(const dyh_boxes *boxes, dyh_integral *integral)
{
    dyh_estimate *sum = &integral->estimate;
    *sum = (dyh_estimate){0};
    for (size_t b = 0; b < boxes->count; b++) {
        dyh_estimate_add(sum, 1, &boxes->box[b].estimate);
    }
    integral->inherited = dyh_estimate_worst_error(sum);
    for (size_t b = 0; b < boxes->count; b++) {
        for (int side = 0; side < DYH_SIDES; side++) {
            for (int i = 0; i < DYHEL_HELICITIES; i++) {
                sum->error[i] += side_error(&boxes->box[b], side, i);
            }
        }
    }
}

/* The level to which the largest errors must fall for all of them to add up to `budget`. */
static double error_ceiling(const dyh_boxes *boxes, double budget)
{
    double ceiling = 0;
    for (int pass = 0; pass < 8; pass++) {
        double below = 0;
        double above = 0;
        for (size_t b = 0; b < boxes->count; b++) {
            for (int side = 0; side < DYH_SIDES; side++) {
                const double error = reducible_error(&boxes->box[b], side);
                below += error > ceiling ? 0 : error;
                above += error > ceiling;
            }
        }
        if (above == 0) {
            break;
        }
        ceiling = (budget - below) / above;
    }
    return ceiling;
}

typedef struct {
    int level;
    bool divide;
} remedy;

/* More nodes if the coefficients fall fast enough for that to serve, else division. */
static remedy choose_remedy(const dyh_rules *rules, const dyh_box *box, int s, double ceiling)
{
    const dyh_box_side *side = &box->side[s];
    const double error = reducible_error(box, s);
    if (!(error > ceiling)) {
        return (remedy){side->level, false};
    }
    const double nodes = rules->level[side->level].nodes;
    const double decay = fmin(largest_pair(box, s, 0) / largest_pair(box, s, 1), 0.9);
    const double needed = nodes + fmax(2 * log(ceiling / error) / log(decay), 1);
    const double next = fmin(needed, 2 * nodes);
    const bool too_few_to_tell = nodes < 10;
    if (side->indivisible || too_few_to_tell || needed <= DYH_MAX_SIDE_NODES) {
        return (remedy){dyh_rule_level(next), false};
    }
    const double size = fmax(fabs(side->low), fabs(side->high));
    if (side->high - side->low < 1e3 * DBL_EPSILON * size) {
        return (remedy){side->level, false};
    }
    return (remedy){dyh_rule_level(2 * nodes / 3), true};
}

/* Appends the boxes that replace `box`, if it needs replacing. */
static bool refine_box(const dyh_box_integrand *integrand, const dyh_box *box, double ceiling,
                       dyh_boxes *fresh)
{
    dyh_box pieces[1U << DYH_SIDES] = {{.region = box->region}};
    int count = 1;
    bool changed = false;
    for (int s = 0; s < DYH_SIDES; s++) {
        const remedy cure = choose_remedy(integrand->rules, box, s, ceiling);
        changed = changed || cure.divide || cure.level != box->side[s].level;
        for (int k = 0; k < count; k++) {
            pieces[k].side[s] = box->side[s];
            pieces[k].side[s].level = cure.level;
        }
        if (cure.divide) {
            const double place = (box->side[s].low + box->side[s].high) / 2;
            for (int k = 0; k < count; k++) {
                pieces[count + k] = pieces[k];
                pieces[k].side[s].high = pieces[count + k].side[s].low = place;
            }
            count *= 2;
        }
    }
    for (int k = 0; changed && k < count; k++) {
        dyh_boxes_append(fresh, &pieces[k]);
    }
    return changed;
}

/* Keeps the boxes that are good enough and appends the new ones. Returns how many were kept. */
static size_t refine(const dyh_box_integrand *integrand, dyh_boxes *boxes, double budget)
{
    const double ceiling = error_ceiling(boxes, budget);
    dyh_boxes fresh = {0};
    size_t kept = 0;
    for (size_t b = 0; b < boxes->count; b++) {
        if (!refine_box(integrand, &boxes->box[b], ceiling, &fresh)) {
            boxes->box[kept++] = boxes->box[b];
        }
    }
    boxes->count = kept;
    boxes->out_of_memory = fresh.out_of_memory;
    for (size_t b = 0; b < fresh.count; b++) {
        dyh_boxes_append(boxes, &fresh.box[b]);
    }
    free(fresh.box);
    return kept;
}

typedef struct {
    const dyh_box_integrand *integrand;
    dyh_context serial;
    dyh_box *box;
} batch;

static dyhel_status evaluate_task(void *data, size_t index, int thread, dyhel_error *error)
{
    (void)thread;
    const batch *work = data;
    const dyh_box_integrand *integrand = work->integrand;
    return integrand->evaluate(integrand->data, &work->serial, &work->box[index], error);
}

/* Evaluates the boxes from `*done` on, and advances it. Those that use the threads themselves take
 * long, so that they stop once `limit` is spent. */
static dyhel_status evaluate(const dyh_context *context, const dyh_box_integrand *integrand,
                             dyh_boxes *boxes, size_t *done, size_t limit, size_t *work,
                             dyhel_error *error)
{
    dyh_box *fresh = boxes->box + *done;
    const size_t count = boxes->count - *done;
    if (!integrand->threads_inside) {
        batch tasks = {integrand, dyh_context_serial(context), fresh};
        DYH_TRY(dyh_parallel_for(context, count, evaluate_task, &tasks, error));
    }
    for (size_t b = 0; b < count; b++) {
        if (integrand->threads_inside) {
            if (*work >= limit) {
                break;
            }
            const dyh_context part = dyh_context_part(context, (double)b / (double)count,
                                                      (double)(b + 1) / (double)count);
            DYH_TRY(integrand->evaluate(integrand->data, &part, &fresh[b], error));
        }
        *work += fresh[b].work;
        ++*done;
    }
    return DYHEL_OK;
}

dyhel_status dyh_cubature(const dyh_context *context, const dyh_box_integrand *integrand,
                          dyh_boxes *boxes, dyh_tolerance tolerance, dyh_integral *integral,
                          dyhel_error *error)
{
    *integral = (dyh_integral){0};
    size_t done = 0;
    for (int round = 0; done < boxes->count && !boxes->out_of_memory; round++) {
        /* The number of rounds is not known ahead: each reports a share of what is left. */
        const dyh_context part =
            dyh_context_part(context, 1 - pow(0.7, round), 1 - pow(0.7, round + 1));
        const size_t limit = round == 0 ? SIZE_MAX : integrand->work_limit;
        DYH_TRY(evaluate(&part, integrand, boxes, &done, limit, &integral->work, error));
        if (done < boxes->count) {
            break; /* with the result of the round before */
        }
        sum_boxes(boxes, integral);
        const double allowed = dyh_estimate_allowance(&integral->estimate, tolerance);
        if (dyh_estimate_worst_error(&integral->estimate) <= allowed || round == MAX_ROUNDS ||
            integral->work >= integrand->work_limit || boxes->count >= MAX_BOXES) {
            break;
        }
        const double left = fmax(allowed - integral->inherited, 0.25 * allowed);
        done = refine(integrand, boxes, 0.9 * left);
    }
    return boxes->out_of_memory ? DYH_NO_MEMORY(error) : DYHEL_OK;
}
