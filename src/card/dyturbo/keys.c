#include "card/dyturbo/keys.h"

#include <fnmatch.h>
#include <string.h>

#include "text/names.h"

/* clang-format off */

/* The keys that may bear on our result. */
static const char *const DEFAULTS[][2] = {
    /* With the values of DYTurbo 1.1. */
    {"sroot", "13e3"}, {"ih1", "1"}, {"ih2", "1"}, {"nproc", "3"}, {"fixedorder_only", "false"},
    {"order", "2"}, {"LHAPDFset", "CT18NNLO"}, {"LHAPDFmember", "0"}, {"PDFerrors", "false"},
    {"alphaslha", "false"}, {"fmuren", "1"}, {"fmufac", "1"}, {"kmuren", "0.5"}, {"kmufac", "0.5"},
    {"kmuc", "1."}, {"kmub", "1."}, {"kmut", "1."}, {"ewscheme", "1"}, {"Gf", "1.1663787e-5"},
    {"zmass", "91.1876"}, {"wmass", "80.385"}, {"xw", "0.23153"}, {"aemmz", "7.7585538055706e-03"},
    {"zwidth", "2.4950"}, {"wwidth", "2.091"}, {"runningwidth", "false"}, {"Vud", "0.97427"},
    {"Vus", "0.2253"}, {"Vub", "0.00351"}, {"Vcd", "0.2252"}, {"Vcs", "0.97344"}, {"Vcb", "0.0412"},
    {"Zuu", "1.0"}, {"Zdd", "1.0"}, {"Zss", "1.0"}, {"Zcc", "1.0"}, {"Zbb", "1.0"},
    {"useGamma", "true"}, {"xqtcut", "0.008"}, {"qtcut", "0."}, {"doBORN", "true"},
    {"doCT", "true"}, {"doFPC", "false"}, {"doVJ", "true"}, {"doVJREAL", "true"},
    {"doVJVIRT", "true"}, {"relaccuracy", "1e-3"}, {"costhmin", "-1"}, {"costhmax", "+1"},
    {"makecuts", "false"}, {"helicity", "-1"}, {"ptbinwidth", "false"}, {"ybinwidth", "false"},
    {"mbinwidth", "false"}, {"y_bins", "[-5 5]"}, {"m_bins", "[66 116]"},
    {"qt_bins", "[0 2 4 6 8 10 12 14 16 18 22 26 30 34 38 42 46 50 54 60 70 80 100 150 200 300 800]"},
    {"lptcut", "20"}, {"lycut", "2.5"}, {"lepptcut", "0"}, {"lepycut", "1000"}, {"alpptcut", "0"},
    {"alpycut", "1000"}, {"lcptcut", "0"}, {"lcymin", "0"}, {"lcymax", "1000"}, {"lfptcut", "0"},
    {"lfymin", "0"}, {"lfymax", "1000"}, {"etmisscut", "0"}, {"mtcut", "0"}, {"cthCSmin", "-1"},
    {"cthCSmax", "+1"}, {"VJquad", "true"}, {"intDimVJ", "-1"},
    /* Those of later versions, with the values that change nothing. */
    {"primed", "true"}, {"order_vjet", "-1"}, {"order_ct", "-1"}, {"LHAPDFset_beam2", ""},
    {"LHAPDFmember_beam2", "0"}, {"nuclearpdf", "false"}, {"Z1", "1"}, {"Z2", "1"}, {"A1", "1"},
    {"A2", "1"}, {"conv2fixw", "false"}, {"xfmin", "-1"}, {"xfmax", "1"}, {"useZ", "true"},
    {"qed", "false"}, {"qtriang", "false"}, {"mtop", "172.5"}, {"cmwfo", "false"},
    {"deltaismb", "false"}, {"deltafsmb", "false"}, {"deltaismc", "false"}, {"deltafsmc", "false"},
    {"dsdqt2", "false"}, {"dsdxf", "false"}, {"edsdp3", "false"}, {"m3dsdm", "false"},
    {"ptl_bins", ""}, {"etal_bins", ""},
};

/* The keys that steer integration, output or resummation, or act only with what we refuse. */
static const char *const TECHNICAL[] = {
    "a2", "a2p", "abintervals", "abrule", "absaccuracy", "accel", "alpha0", "asrgkt", "bcf",
    "biganswer_bins", "bintaccuracy", "blim", "blim_expc", "blim_pdf", "blim_sudakov", "blimlha",
    "BORNquad", "bprescription", "bstar_expc", "bstar_pdf", "bstar_sudakov", "commute", "cores",
    "cpoint", "cshift", "ctmellin", "CTquad", "cubaint", "cubanbatch", "cubaverbosity", "damp",
    "dampdelta", "dampk", "dampmode", "doCTAS3", "doVJAS3", "doVJRR", "doVJVR", "doVJVV", "e",
    "evolmode", "expc", "expcreg", "fbstar", "flavour_kt", "fmures", "force_binsampling", "FPCquad",
    "g0", "g1", "g1_bo", "g1_ch", "g1_ds", "g1_dv", "g1_gl", "g1_ss", "g1_us", "g1_uv", "g1a",
    "g1b", "g1x", "g2", "g3", "gridverbose", "h2d", "h3d", "haim", "haiqt", "haiy", "hetal",
    "hfmode", "hmt", "hptl", "hptnu", "intDimBorn", "intDimCT", "intDimRes", "iterative", "kmures",
    "L2", "l2", "L4", "l4", "lambda", "lepbounds", "level", "Linf", "linf", "makehistos", "mcutoff",
    "mellin1d", "mellincores", "mellinintervals", "mellininv", "mellinrule", "mellintr", "melup",
    "modlog", "mrule", "mufvar", "ncstart", "ncycle", "niterBORN", "niterCT", "niterVJ", "npff",
    "nphitrape", "ntaylor", "numexpc", "numsud", "opts_approxpdf", "opts_pdfintervals",
    "order_evol", "order_expc", "order_hcoef", "order_sudak", "orderlha", "output_filename", "p",
    "pcubature", "pdfrule", "phi", "phibr", "phiintervals", "phirule", "q", "Q0", "qbox",
    "qedorder", "qtcutoff", "qtfpc", "qtintervals", "qtlim", "qtrec_cs", "qtrec_kt0", "qtrec_naive",
    "qtrule", "quadint", "redirect", "resscheme", "rseed", "silent", "suavepoints", "sumlogs",
    "texttable", "threading", "timeprofile", "trapezint", "unicode", "vegascollect", "vegascorr",
    "vegasncallsBORN", "vegasncallsCT", "vegasncallsRES", "vegasncallsVJLO", "vegasncallsVJREAL",
    "vegasncallsVJVIRT", "verbose", "vjphirule", "Vtb", "Vtd", "Vts", "xqtcutoff", "xrule",
    "xspace", "yintervals", "yrule", "zmax", "zrule",
};

/* Families of such keys. */
static const char *const TECHNICAL_PATTERNS[] = {
    "intDim*", "vegasncalls*", "mcutoff*", "*cutas3", "g1*", "g2*", "qedorder*",
};

/* clang-format on */

enum {
    DEFAULT_COUNT = sizeof DEFAULTS / sizeof *DEFAULTS,
    KNOWN_COUNT = DEFAULT_COUNT + sizeof TECHNICAL / sizeof *TECHNICAL
};

static const char *known_key(size_t index)
{
    return index < DEFAULT_COUNT ? DEFAULTS[index][0] : TECHNICAL[index - DEFAULT_COUNT];
}

dyh_assignment *dyh_dyturbo_find(dyh_dyturbo_card *card, const char *key)
{
    for (size_t k = 0; k < card->count; k++) {
        if (strcmp(card->assignments[k].key, key) == 0) {
            return &card->assignments[k];
        }
    }
    return NULL;
}

dyh_assignment dyh_dyturbo_default(const char *key)
{
    for (size_t k = 0; k < DEFAULT_COUNT; k++) {
        if (strcmp(DEFAULTS[k][0], key) == 0) {
            return (dyh_assignment){.key = DEFAULTS[k][0], .value = DEFAULTS[k][1]};
        }
    }
    return (dyh_assignment){0};
}

bool dyh_dyturbo_knows(const char *key)
{
    bool known = false;
    for (size_t k = 0; k < KNOWN_COUNT; k++) {
        known = known || strcmp(known_key(k), key) == 0;
    }
    for (size_t k = 0; k < sizeof TECHNICAL_PATTERNS / sizeof *TECHNICAL_PATTERNS; k++) {
        known = known || fnmatch(TECHNICAL_PATTERNS[k], key, 0) == 0;
    }
    return known;
}

const char *dyh_dyturbo_respelt(const char *key)
{
    for (size_t k = 0; k < KNOWN_COUNT; k++) {
        if (dyh_name_equal(known_key(k), key)) {
            return known_key(k);
        }
    }
    return NULL;
}

/* DYTurbo's keys lie close together, so that a new one is often near an old one that has nothing
 * to do with it. Hence one slip, or two in a long name, and none in a short one. */
const char *dyh_dyturbo_meant(const char *key)
{
    enum { SHORTEST_WITH_ONE_SLIP = 4, SHORTEST_WITH_TWO = 12 };
    const size_t length = strlen(key);
    const size_t slips =
        (size_t)(length >= SHORTEST_WITH_ONE_SLIP) + (size_t)(length >= SHORTEST_WITH_TWO);
    dyh_suggestion suggestion = {.word = key};
    for (size_t k = 0; k < KNOWN_COUNT; k++) {
        const size_t other = strlen(known_key(k));
        if (other <= length + slips && length <= other + slips) {
            dyh_suggestion_offer(&suggestion, known_key(k));
        }
    }
    return suggestion.distance <= slips ? suggestion.nearest : NULL;
}
