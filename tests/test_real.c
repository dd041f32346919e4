/* The real-emission kernels and their trees, against the reference tables and against quadrature.
 */
#include "support/check.h"

#include "base/gauss.h"
#include "kernels/program_table.h"
#include "kernels/real_programs.h"
#include "support/quad.h"
#include "support/reference.h"

/* A row's kinematics in the variables of kernels/real.h. */
typedef struct {
    double mt2, r, u1, s2;
} point;

static point point_of(const reference_table *table, size_t row)
{
    const double m = reference_number(table, row, "m");
    const double qt = reference_number(table, row, "qt");
    const double s2 = reference_number(table, row, "s2");
    const double mt2 = m * m + qt * qt;
    const double u1 = sqrt((s2 + qt * qt) / mt2) * exp(reference_number(table, row, "delta"));
    return (point){mt2, qt / m, u1, s2 / mt2};
}

static void check_recoil_average(dyh_isa isa, double rounding)
{
    reference_table *table = reference_open("recoil_average.csv");
    double worst = 0;
    for (size_t row = 0; row < reference_rows(table); row = reference_next_group(table, row)) {
        const point p = point_of(table, row);
        const double log_mu = log(p.mt2 / pow(reference_number(table, row, "mu_f"), 2));
        const bool whole = reference_is(table, row, "term", "8pi_R");
        dyh_real real;
        assert_int_equal(dyh_real_kernels(isa, p.r, 1, &p.u1, &p.s2, rounding, &real), 0);
        reference_kernels kernels = {0};
        for (int c = 0; c < DYH_REAL_CLASSES; c++) {
            for (int i = 0; i < DYH_T_EVEN; i++) {
                const double residue = real.residue[c][i];
                kernels.kernel[c][i] = whole ? real.finite[c][i] + residue * log_mu : residue;
            }
        }
        worst = fmax(worst, reference_check_pairs(table, row, &kernels, 1e-8));
    }
    print_message("%s, rounding %g: worst deviation %.1e\n", dyh_isa_name(isa), rounding, worst);
    reference_close(table);
}

static void recoil_average_matches_on_every_instruction_set(void **state)
{
    (void)state;
    for (dyh_isa isa = 0; isa < DYH_ISAS; isa++) {
        if (dyh_isa_available(isa)) {
            check_recoil_average(isa, 1e-8);
            check_recoil_average(isa, 1e-15); /* in double-double */
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(recoil_average_matches_on_every_instruction_set),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
