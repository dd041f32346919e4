/* Each quadrature is done twice: in earnest, and as a check with fewer nodes. A check needs only
 * the first shells, which carry nearly all of the sum, and only a few nodes of v, each of which
 * stands for its neighbours. */
#ifndef DYH_FAST_PASSES_H
#define DYH_FAST_PASSES_H

#include "fast/sheet.h"

typedef enum { DYH_PASS_MAIN, DYH_PASS_CHECK, DYH_PASSES } dyh_pass;

enum { DYH_CHECK_NODES = 4 };

/* The check has this share of the nodes in y and of the samples. */
#define DYH_CHECK_SAMPLING 0.7

/* One coarser rule may agree with the main one by luck on a grid's ripple, and in a narrow range of
 * a it then does so at every node. So the nodes of a take turns among these many. */
enum { DYH_CHECK_TURNS = 3 };

/* The shells in the check of a patch that has this many. */
static inline int dyh_check_shells(int shells)
{
    return shells >= 5 ? 3 : shells - 2;
}

/* The nodes of v that each check stands for. */
static inline size_t dyh_check_spacing(const dyh_sheet *sheet)
{
    return sheet->nodes_v.count / DYH_CHECK_NODES;
}

/* The node of v that check k is made at. */
static inline size_t dyh_check_node(const dyh_sheet *sheet, size_t k)
{
    return k * dyh_check_spacing(sheet) + (dyh_check_spacing(sheet) - 1) / 2;
}

#endif
