#include "text/names.h"

#include <string.h>

char dyh_lower(char c)
{
    return (char)(c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c);
}

int dyh_name_compare(const char *a, const char *b)
{
    while (*a != '\0' && dyh_lower(*a) == dyh_lower(*b)) {
        a++;
        b++;
    }
    return (unsigned char)dyh_lower(*a) - (unsigned char)dyh_lower(*b);
}

bool dyh_name_equal(const char *a, const char *b)
{
    return dyh_name_compare(a, b) == 0;
}

int dyh_name_find(const char *word, const char *const *names)
{
    for (int k = 0; names[k] != NULL; k++) {
        if (dyh_name_equal(word, names[k])) {
            return k;
        }
    }
    return -1;
}

bool dyh_boolean_parse(const char *text, bool *value)
{
    static const char *const words[] = {"false", "true", "no", "yes", "off", "on", "0", "1", NULL};
    const int place = dyh_name_find(text, words);
    if (place >= 0) {
        *value = place % 2 == 1;
    }
    return place >= 0;
}

static size_t smaller(size_t a, size_t b)
{
    return a < b ? a : b;
}

/* The edit distance with swaps of neighbours, between the first LONGEST letters. */
static size_t distance(const char *a, const char *b)
{
    enum { LONGEST = 64 };
    const size_t rows = strnlen(a, LONGEST);
    const size_t columns = strnlen(b, LONGEST);
    unsigned char cost[LONGEST + 1][LONGEST + 1] = {{0}};
    for (size_t i = 0; i <= rows; i++) {
        for (size_t j = 0; j <= columns; j++) {
            size_t best = i + j;
            if (i > 0 && j > 0) {
                best = smaller(cost[i - 1][j], cost[i][j - 1]) + 1;
                const size_t changed = dyh_lower(a[i - 1]) != dyh_lower(b[j - 1]);
                best = smaller(best, cost[i - 1][j - 1] + changed);
            }
            if (i > 1 && j > 1 && dyh_lower(a[i - 1]) == dyh_lower(b[j - 2]) &&
                dyh_lower(a[i - 2]) == dyh_lower(b[j - 1])) {
                best = smaller(best, cost[i - 2][j - 2] + 1U);
            }
            cost[i][j] = (unsigned char)best;
        }
    }
    return cost[rows][columns];
}

void dyh_suggestion_offer(dyh_suggestion *suggestion, const char *name)
{
    const size_t offered = distance(suggestion->word, name);
    if (suggestion->nearest == NULL || offered < suggestion->distance) {
        suggestion->nearest = name;
        suggestion->distance = offered;
    }
}

bool dyh_suggestion_is_close(const dyh_suggestion *suggestion)
{
    return suggestion->nearest != NULL &&
           suggestion->distance <= (strlen(suggestion->word) + 2) / 3;
}
