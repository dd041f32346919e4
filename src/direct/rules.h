/* A ladder of Gauss-Legendre rules, each with the null rules that estimate its error. */
#ifndef DYH_DIRECT_RULES_H
#define DYH_DIRECT_RULES_H

enum {
    DYH_NULL_RULES = 4,
    DYH_MAX_RULE_NODES = 256,
    DYH_MAX_SIDE_NODES = 24, /* a side that needs more is halved, unless it is indivisible */
    DYH_RULE_LEVELS = 19
};

/* On [0, 1]. The sum over k of null[j][k] weight[k] f(node[k]) is the coefficient in f of the
 * orthonormal polynomial of degree nodes - 1 - j. Level 0, one node, stands for no integral. */
typedef struct {
    int nodes;
    double node[DYH_MAX_RULE_NODES], weight[DYH_MAX_RULE_NODES];
    double null[DYH_NULL_RULES][DYH_MAX_RULE_NODES];
} dyh_rule;

typedef struct {
    dyh_rule level[DYH_RULE_LEVELS];
    double step[DYH_MAX_RULE_NODES],
        inverse_step[DYH_MAX_RULE_NODES]; /* of the polynomials' recurrence */
} dyh_rules;

/* Fills the levels of up to `most_nodes` nodes. */
void dyh_rules_init(dyh_rules *rules, int most_nodes);

/* The lowest level above 0 with at least so many nodes, or else the highest. */
int dyh_rule_level(double nodes);

/* The level to start with on a smooth side of this length, in units of the integrand's scale. */
int dyh_first_level(double precision, double length);

/* The orthonormal polynomials of [0, 1] at x, of the degrees below n. */
void dyh_polynomials(const dyh_rules *rules, int n, double x, double *value);

#endif
