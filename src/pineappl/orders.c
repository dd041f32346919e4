#include "pineappl/orders.h"

#include <math.h>

dyh_pineappl_orders dyh_pineappl_orders_of(const dyh_process *process, bool from_zero)
{
    const bool total = process->term == DYH_TERM_TOTAL;
    const int leading = total && from_zero ? 0 : 1;
    const int highest = total ? dyh_total_power(process) : 1 + dyh_has_second_order(process);
    dyh_pineappl_orders list = {0};
    for (int power = dyh_has_first_order(process) ? leading : highest; power <= highest; power++) {
        /* Each power beyond the leading one brings a logarithm. That of muR needs a coupling. */
        for (int log_f = 0; log_f <= power - leading; log_f++) {
            for (int log_r = 0; log_r < fmax(power, 1) && log_r + log_f <= power - leading;
                 log_r++) {
                list.order[list.count++] = (dyhel_pineappl_order){power, log_r, log_f};
            }
        }
    }
    return list;
}

/* The coefficient of ln(xi_F^2)^wanted in (log_hard - ln(xi_F^2))^logs. */
static double expanded(int logs, int wanted, double log_hard)
{
    if (wanted < 0 || wanted > logs) {
        return 0;
    }
    const double binomial = logs == 2 && wanted == 1 ? 2 : 1;
    return binomial * pow(log_hard, logs - wanted) * (wanted % 2 == 0 ? 1 : -1);
}

/* alpha_s(muF) = alpha_s(muR) (1 + beta0 alpha_s/(4 pi) ln(muR^2/muF^2)). */
double dyh_order_share(dyhel_pineappl_order order, int power, int logs, double log_hard)
{
    const double coupling = pow(4 * DYH_PI, power);
    if (order.alphas == power) {
        return order.log_xi_r == 0 ? coupling * expanded(logs, order.log_xi_f, log_hard) : 0;
    }
    if (order.alphas != power + 1) {
        return 0;
    }
    const double running = coupling * power * DYH_BETA0 / (4 * DYH_PI);
    return order.log_xi_r == 1 ? running * expanded(logs, order.log_xi_f, log_hard)
                               : -running * expanded(logs, order.log_xi_f - 1, log_hard);
}
