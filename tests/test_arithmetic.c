/* Vector logarithms and double-double arithmetic, against quadruple precision. */
#include "support/check.h"

#include "kernels/program_table.h"
#include "support/quad.h"
#include "support/vectors.h"

enum { LOG_X, LOG1P_Y, RESULTS = 9 };

/* Every operation on x > 0 and y > -1, and on thirds of them, which need both parts. The
 * operands are chosen so that no result cancels. */
/* clang-format off */
static const dyh_step program[] = {
    INPUT(0, 0) INPUT(1, 1)
    LOG(2, 0) OUTPUT(LOG_X, 2)
    LOG1P(2, 1) OUTPUT(LOG1P_Y, 2)
    CONSTANT(2, 3, 0) INVERSE(2, 2) MUL(0, 0, 2) SCALE(1, 1, 1.0 / 3, 0x1p-54 / 3)
    LOG1P(3, 1) OUTPUT(2, 3)
    SQRT(3, 0) INVERSE(4, 3) OUTPUT(3, 4)
    SCALE(4, 1, -1, 0) MAX(4, 4, 1)
    FMA(5, 3, 2, 4) ADD(5, 5, 2) AXPY(5, 3, 5, 7, 0) OUTPUT(4, 5)
    SUB(5, 1, 2) IF_NEGATIVE(5, 5, 3, 4) OUTPUT(5, 5)
    SCALE(6, 2, -1, 0) FMS(5, 3, 4, 6) OUTPUT(6, 5)
    FNMA(5, 3, 6, 4) OUTPUT(7, 5)
    SUB(5, 4, 6) MAX(5, 5, 0) OUTPUT(8, 5)
    {.operation = DYH_OP_END}};
/* clang-format on */

/* Arguments of every size, and others close to where a logarithm vanishes. */
static void arguments(uint64_t *seed, int k, double in[2])
{
    const double small = random_logarithmic(seed, 1e-20, 1) * random_uniform(seed, -1, 1);
    in[0] = k % 2 ? 1 + small : random_logarithmic(seed, 1e-100, 1e100);
    in[1] = k % 2 ? small : random_logarithmic(seed, 1e-3, 1e30);
    if (k % 4 == 1) {
        in[0] = random_uniform(seed, 0.3, 3);
        in[1] = random_uniform(seed, -1, 2);
    }
}

static double units_in_last_place(double value, quad exact)
{
    const double size = fabs((double)exact);
    return (double)quad_abs(value - exact) / (nextafter(size, INFINITY) - size);
}

static void check_arithmetic(dyh_isa isa)
{
    const vector_functions *vector = DYH_ISA_SELECT(isa, vectors);
    uint64_t seed = 1;
    double worst_log = 0;
    double worst_wide = 0;
    for (int k = 0; k < test_cases(20000, 1000000); k++) {
        double in[2];
        arguments(&seed, k, in);
        quad exact[RESULTS];
        quad_run(program, (quad[]){in[0], in[1]}, exact);
        const double plain = units_in_last_place(vector->log(in[0]), exact[LOG_X]);
        const double shifted = units_in_last_place(vector->log1p(in[1]), exact[LOG1P_Y]);
        assert_true(plain < 2 && shifted < 2);
        worst_log = fmax(worst_log, fmax(plain, shifted));

        double high[RESULTS];
        double low[RESULTS];
        vector->run(program, 1, 2, in, RESULTS, high, low);
        for (int j = 0; j < RESULTS; j++) {
            const double error = (double)quad_abs((quad)high[j] + low[j] - exact[j]);
            assert_close(error, 0, 1e-30 * fabs(high[j]));
            worst_wide = fmax(worst_wide, error / fabs(high[j]));
        }
    }
    print_message("%s: logarithms within %.2f units in the last place, double-double within %.1e\n",
                  dyh_isa_name(isa), worst_log, worst_wide);
}

static void arithmetic_keeps_its_digits(void **state)
{
    (void)state;
    for (dyh_isa isa = 0; isa < DYH_ISAS && dyh_isa_available(isa); isa++) {
        check_arithmetic(isa);
    }
}

static void logarithms_outside_their_domain_are_nan(void **state)
{
    (void)state;
    const double outside[] = {0, -1, DBL_MIN / 2, INFINITY, NAN};
    for (dyh_isa isa = 0; isa < DYH_ISAS && dyh_isa_available(isa); isa++) {
        for (size_t k = 0; k < sizeof outside / sizeof *outside; k++) {
            assert_true(isnan(DYH_ISA_SELECT(isa, vectors)->log(outside[k])));
            assert_true(isnan(DYH_ISA_SELECT(isa, vectors)->log1p(outside[k] - 1)));
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(arithmetic_keeps_its_digits),
        cmocka_unit_test(logarithms_outside_their_domain_are_nan),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
