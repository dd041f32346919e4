#include "card/dyturbo_keys.h"

#include "text/names.h"

/* clang-format off */

/* The values are those of DYTurbo 1.1. */
const dyh_assignment dyh_dyturbo_defaults[] = {
    {"sroot", "13e3", 0}, {"ih1", "1", 0}, {"ih2", "1", 0}, {"nproc", "3", 0},
    {"fixedorder_only", "false", 0}, {"order", "2", 0}, {"LHAPDFset", "CT18NNLO", 0},
    {"LHAPDFmember", "0", 0}, {"PDFerrors", "false", 0}, {"alphaslha", "false", 0},
    {"fmuren", "1", 0}, {"fmufac", "1", 0}, {"kmuren", "0.5", 0}, {"kmufac", "0.5", 0},
    {"kmuc", "1.", 0}, {"kmub", "1.", 0}, {"kmut", "1.", 0}, {"ewscheme", "1", 0},
    {"Gf", "1.1663787e-5", 0}, {"zmass", "91.1876", 0}, {"wmass", "80.385", 0},
    {"xw", "0.23153", 0}, {"aemmz", "7.7585538055706e-03", 0}, {"zwidth", "2.4950", 0},
    {"wwidth", "2.091", 0}, {"runningwidth", "false", 0}, {"Vud", "0.97427", 0},
    {"Vus", "0.2253", 0}, {"Vub", "0.00351", 0}, {"Vcd", "0.2252", 0}, {"Vcs", "0.97344", 0},
    {"Vcb", "0.0412", 0}, {"Zuu", "1.0", 0}, {"Zdd", "1.0", 0}, {"Zss", "1.0", 0},
    {"Zcc", "1.0", 0}, {"Zbb", "1.0", 0}, {"useGamma", "true", 0}, {"xqtcut", "0.008", 0},
    {"qtcut", "0.", 0}, {"doBORN", "true", 0}, {"doCT", "true", 0}, {"doFPC", "false", 0},
    {"doVJ", "true", 0}, {"doVJREAL", "true", 0}, {"doVJVIRT", "true", 0},
    {"relaccuracy", "1e-3", 0}, {"costhmin", "-1", 0}, {"costhmax", "+1", 0},
    {"makecuts", "false", 0}, {"helicity", "-1", 0}, {"ptbinwidth", "false", 0},
    {"ybinwidth", "false", 0}, {"mbinwidth", "false", 0}, {"y_bins", "[-5 5]", 0},
    {"m_bins", "[66 116]", 0},
    {"qt_bins",
     "[0 2 4 6 8 10 12 14 16 18 22 26 30 34 38 42 46 50 54 60 70 80 100 150 200 300 800]", 0},
    {NULL, NULL, 0}};

const char *const dyh_dyturbo_technical[] = {
    "a2", "a2p", "abintervals", "abrule", "absaccuracy", "alpptcut", "alpycut", "asrgkt", "bcf",
    "bintaccuracy", "blim", "blim_expc", "blim_pdf", "blim_sudakov", "BORNquad", "bprescription",
    "bstar_expc", "bstar_pdf", "bstar_sudakov", "cores", "cpoint", "cshift", "cthCSmax", "cthCSmin",
    "CTquad", "cubaint", "cubanbatch", "cubaverbosity", "damp", "dampdelta", "dampk", "dampmode",
    "e", "etmisscut", "evolmode", "expc", "flavour_kt", "fmures", "force_binsampling", "FPCquad",
    "g0", "g1", "g1_bo", "g1_ch", "g1_ds", "g1_dv", "g1_gl", "g1_ss", "g1_us", "g1_uv", "g1a",
    "g1b", "g1x", "g2", "g3", "gridverbose", "hfmode", "intDimBorn", "intDimCT", "intDimRes",
    "intDimVJ", "kmures", "lcptcut", "lcymax", "lcymin", "lepptcut", "lepycut", "lfptcut", "lfymax",
    "lfymin", "lptcut", "lycut", "makehistos", "mellin1d", "mellincores", "mellinintervals",
    "mellininv", "mellinrule", "mellintr", "melup", "modlog", "mtcut", "mufvar", "ncstart",
    "ncycle", "niterBORN", "niterCT", "niterVJ", "npff", "nphitrape", "ntaylor", "numexpc",
    "numsud", "opts_approxpdf", "opts_pdfintervals", "order_evol", "order_expc", "order_hcoef",
    "order_sudak", "orderlha", "output_filename", "p", "pcubature", "pdfrule", "phi", "phibr",
    "phiintervals", "phirule", "Q0", "qbox", "qtcutoff", "qtfpc", "qtintervals", "qtrec_cs",
    "qtrec_kt0", "qtrec_naive", "qtrule", "quadint", "redirect", "rseed", "silent", "suavepoints",
    "sumlogs", "texttable", "timeprofile", "trapezint", "unicode", "vegascollect",
    "vegasncallsBORN", "vegasncallsCT", "vegasncallsRES", "vegasncallsVJLO", "vegasncallsVJREAL",
    "vegasncallsVJVIRT", "verbose", "vjphirule", "VJquad", "Vtb", "Vtd", "Vts", "xrule", "xspace",
    "yintervals", "yrule", "zmax", "zrule", "biganswer_bins", NULL};

/* clang-format on */

dyh_assignment dyh_dyturbo_get(const dyh_dyturbo_card *card, const char *key)
{
    const dyh_assignment *fallback = dyh_dyturbo_defaults;
    while (fallback->key != NULL && !dyh_name_equal(fallback->key, key)) {
        fallback++;
    }
    for (size_t k = 0; k < card->count; k++) {
        const dyh_assignment *given = &card->assignments[k];
        if (dyh_name_equal(given->key, key)) {
            return (dyh_assignment){fallback->key, given->value, given->line};
        }
    }
    return *fallback;
}
