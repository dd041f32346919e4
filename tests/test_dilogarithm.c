/* The portable vectors stand for all: the code has no branch on the instruction set. */
#define DYH_LANES 2

#include "kernels/dilogarithm.h"

#include <float.h>

#include "base/simd_log.h"
#include "support/check.h"

/* Li2(-x) from Landen's identity and the defining series, in extended precision. */
static long double dilogarithm_of_minus(long double x)
{
    if (x > 1) {
        const long double pi = acosl(-1);
        return -pi * pi / 6 - logl(x) * logl(x) / 2 - dilogarithm_of_minus(1 / x);
    }
    long double sum = 0;
    for (int n = 70; n > 0; n--) {
        sum = (sum + 1.0L / (n * n)) * x / (1 + x);
    }
    return -sum - log1pl(x) * log1pl(x) / 2;
}

static void the_error_is_a_few_units_in_the_last_place(void **state)
{
    (void)state;
    uint64_t seed = 1;
    double worst = 0;
    for (int trial = test_cases(20000, 2000000); trial > 0; trial--) {
        const dyh_vec x = {random_logarithmic(&seed, 1e-30, 1e30), random_uniform(&seed, 1e-3, 8)};
        const dyh_vec value = dyh_dilogarithm_of_minus(dyh_log(x), dyh_log1p(x));
        for (int lane = 0; lane < DYH_LANES; lane++) {
            const double error = (double)(value[lane] / dilogarithm_of_minus(x[lane]) - 1);
            assert_close(error, 0, 5 * DBL_EPSILON);
            worst = fmax(worst, fabs(error));
        }
    }
    print_message("largest relative error %.1e\n", worst);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_error_is_a_few_units_in_the_last_place),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
