#include "fast/sheet.h"

#include <math.h>

/* The top terms are small, and each node of theirs needs its own moments. */
enum { TOP_NODES_A = 10, TOP_NODES_V = 8 };

double dyh_log_r_of_v(double v)
{
    return DYH_LOG_R_UNIT * sinh(v);
}

static double v_of_log_r(double log_r)
{
    return asinh(log_r / DYH_LOG_R_UNIT);
}

static double log_mt_over_m(double log_r)
{
    return log1p(exp(2 * log_r)) / 2;
}

static double log_hard_over_m(const dyh_sheet *sheet, double log_r)
{
    return sheet->m_is_hard_scale ? 0 : log_mt_over_m(log_r);
}

double dyh_sheet_log_mt_over_hard(const dyh_sheet *sheet, double log_r)
{
    return sheet->m_is_hard_scale ? log_mt_over_m(log_r) : 0;
}

double dyh_central_scale_at(const dyh_process *process, const dyh_sheet *sheet, double a,
                            double log_r)
{
    if (process->central == DYH_CENTRAL_FIXED) {
        return process->fixed_scale;
    }
    return exp(sheet->scale_moves_with_r ? a + log_mt_over_m(log_r) : a);
}

void dyh_sheet_reach(const dyh_sheet *sheet, dyh_rectangle area, dyh_range *m, dyh_range *qt)
{
    const double low = dyh_log_r_of_v(area.v.low);
    const double high = dyh_log_r_of_v(area.v.high);
    const double least = log_hard_over_m(sheet, low);
    const double most = log_hard_over_m(sheet, high);
    *m = (dyh_range){exp(area.a.low - most), exp(area.a.high - least)};
    *qt = (dyh_range){exp(area.a.low - least + low), exp(area.a.high - most + high)};
}

bool dyh_sheet_needs(const dyh_sheet *sheet, dyh_rectangle area, double abs_y)
{
    const dyh_range m = sheet->m;
    const dyh_range qt = sheet->qt;
    dyh_range own_m;
    dyh_range own_qt;
    dyh_sheet_reach(sheet, area, &own_m, &own_qt);
    const double least_m = fmax(m.low, own_m.low);
    const double least_qt = fmax(fmax(qt.low, own_qt.low), sheet->qt_over_m_min * least_m);
    const dyh_term term =
        sheet->content == DYH_CONTENT_ASYMPTOTIC ? DYH_TERM_ASYMPTOTIC : DYH_TERM_VJET;
    return least_m < fmin(m.high, own_m.high) && least_qt < fmin(qt.high, own_qt.high) &&
           dyh_within_reach(term, sheet->sqrt_s, least_m, least_qt, abs_y);
}

/* Shrinks the sheet to what the bins need of its extent, and gives it a basis. */
static bool fit_to_bins(dyh_sheet *sheet, double y_max)
{
    if (!dyh_sheet_needs(sheet, sheet->extent, 0)) {
        return false;
    }
    dyh_range m;
    dyh_range qt;
    dyh_sheet_reach(sheet, sheet->extent, &m, &qt);
    m = dyh_range_common(m, sheet->m);
    qt = dyh_range_common(qt, sheet->qt);
    const double qt_in_hard = sheet->m_is_hard_scale ? 0 : 1;
    const double least_r = fmax(qt.low / m.high, sheet->qt_over_m_min);
    dyh_range *a = &sheet->extent.a;
    dyh_range *v = &sheet->extent.v;
    *a = dyh_range_common(*a, (dyh_range){log(hypot(m.low, qt_in_hard * qt.low)),
                                          log(hypot(m.high, qt_in_hard * qt.high))});
    *v = dyh_range_common(*v,
                          (dyh_range){v_of_log_r(log(least_r)), v_of_log_r(log(qt.high / m.low))});
    if (!(a->low < a->high && v->low < v->high)) {
        return false;
    }
    if (sheet->content == DYH_CONTENT_ASYMPTOTIC) {
        const double room = log(sheet->sqrt_s) - a->low;
        sheet->basis = dyh_basis_make(0, room + fmin(y_max, room));
        return room > 0;
    }
    /* One beam's xi ends where its x is 1. The other's starts at the matching end of s2 = 0. */
    const double log_r = dyh_log_r_of_v(v->low);
    const double shift = dyh_sheet_log_mt_over_hard(sheet, log_r);
    const double room = log(sheet->sqrt_s) - a->low - shift;
    const double reach = room + fmin(y_max, room);
    const double least = log1p(1 / (1 + exp(-2 * log_r)) / expm1(reach));
    sheet->basis = dyh_basis_make(shift + least, shift + reach);
    return room > 0 && least < reach;
}

size_t dyh_sheets_cover(const dyh_process *process, const dyh_binning *binning, dyh_content content,
                        const dyh_flavour_sums *flavours, dyh_sheet *sheets)
{
    const dyh_axis *m = &binning->axes[DYHEL_AXIS_M];
    const dyh_axis *qt = &binning->axes[DYHEL_AXIS_QT];
    const bool top = content == DYH_CONTENT_TOP;
    const bool asymptotic = content == DYH_CONTENT_ASYMPTOTIC;
    const dyh_sheet common = {
        .content = content,
        .m_is_hard_scale = asymptotic || process->central == DYH_CENTRAL_M,
        .scale_moves_with_r = asymptotic && process->central == DYH_CENTRAL_MT,
        .m = {dyh_axis_low(m), fmin(dyh_axis_high(m), process->sqrt_s)},
        .qt = {fmax(dyh_axis_low(qt), dyh_qt_cut(process, dyh_axis_low(m))),
               fmin(dyh_axis_high(qt), asymptotic ? INFINITY : process->sqrt_s / 2)},
        .sqrt_s = process->sqrt_s,
        .qt_over_m_min = process->qt_over_m_min,
        .nodes_a = dyh_chebyshev_make(top ? TOP_NODES_A : DYH_MAX_NODES_A),
        .nodes_v = dyh_chebyshev_make(top ? TOP_NODES_V : DYH_MAX_NODES_V),
        .flavours = flavours};

    /* The range of xi shrinks as M nears sqrt(S), so M has zones in ln(sqrt(S)/M). If M is m, the
     * range also starts at ln(mT/m), so r has zones too. */
    enum { UNBOUNDED = 100 };
    static const double zones[] = {UNBOUNDED, 1.5, 0.4, 0.1, 0};
    const double r_zone_width = 0.8; /* in ln r */
    const size_t zone_count = sizeof zones / sizeof zones[0] - 1;
    const size_t r_zones = common.m_is_hard_scale && !asymptotic ? DYH_MAX_SHEETS / zone_count : 1;
    size_t count = 0;
    for (size_t zone = 0; zone < zone_count; zone++) {
        for (size_t r_zone = 0; r_zone < r_zones; r_zone++) {
            const double border = r_zone_width * (double)r_zone;
            sheets[count] = common;
            sheets[count].extent = (dyh_rectangle){
                {log(process->sqrt_s) - zones[zone], log(process->sqrt_s) - zones[zone + 1]},
                {v_of_log_r(r_zone == 0 ? -UNBOUNDED : border),
                 v_of_log_r(r_zone + 1 == r_zones ? UNBOUNDED : border + r_zone_width)}};
            count += fit_to_bins(&sheets[count], dyh_binning_reach_in_y(binning)) ? 1 : 0;
        }
    }
    return count;
}
