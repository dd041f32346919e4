#include "support/check.h"

#include <stdlib.h>
#include <string.h>

void check_close(double value, double expected, double tolerance, const char *what,
                 const char *file, int line)
{
    if (!(fabs(value - expected) <= tolerance)) {
        print_error("%s is %.15g, not %.15g: off by %.3g where %.3g is allowed\n", what, value,
                    expected, value - expected, tolerance);
        _fail(file, line);
    }
}

void check_ok(dyhel_status status, const dyhel_error *error, const char *file, int line)
{
    if (status != DYHEL_OK) {
        print_error("status %d: %s\n", (int)status, error->message);
        _fail(file, line);
    }
}

void check_contains(const char *text, const char *part, const char *file, int line)
{
    if (strstr(text, part) == NULL) {
        print_error("\"%s\" is missing from \"%s\"\n", part, text);
        _fail(file, line);
    }
}

double random_uniform(uint64_t *seed, double low, double high)
{
    /* Knuth's MMIX generator; its top 53 bits make the fraction. */
    *seed = *seed * 6364136223846793005U + 1442695040888963407U;
    return low + (high - low) * ldexp((double)(*seed >> 11U), -53);
}

double random_logarithmic(uint64_t *seed, double low, double high)
{
    return exp(random_uniform(seed, log(low), log(high)));
}

bool is_thorough(void)
{
    const char *setting = getenv("DYHEL_THOROUGH");
    return setting != NULL && strcmp(setting, "1") == 0;
}

int test_cases(int usual, int thorough)
{
    const int cases = is_thorough() ? thorough : usual;
    if (cases < 1) {
        skip();
    }
    return cases;
}
