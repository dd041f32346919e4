/* dyhel: helicity cross sections of W and Z/gamma* production, through O(alpha_s^2).
 *
 * This header is the whole public interface. Energies are in GeV and cross sections in pb.
 *
 * Errors    A function that can fail returns a dyhel_status and, if `error` is not NULL, leaves a
 *           message there. The library never prints and never exits.
 * Objects   All are opaque and have a _free function, which accepts NULL.
 * Threads   There is no global state. Any number of threads may read one object at once; a
 *           function that takes a non-const object needs it to itself.
 * Growth    Structs that the caller fills begin with their own size and have an initialiser, so
 *           that later releases can append fields. Enumerators keep their values.
 */
#ifndef DYHEL_H
#define DYHEL_H

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

#if defined(__GNUC__)
#define DYHEL_API __attribute__((visibility("default")))
#else
#define DYHEL_API
#endif

#define DYHEL_VERSION "0.1.0"

/* The version of the library that is linked. */
DYHEL_API const char *dyhel_version(void);

/* ---- Status ---------------------------------------------------------------------------------- */

typedef enum {
    DYHEL_OK = 0,
    DYHEL_BAD_INPUT = 1, /* a card, a file or an argument is wrong */
    DYHEL_IO_ERROR = 2,  /* a file could not be read or written */
    DYHEL_IMPRECISE = 3, /* there is a result, with honest errors, but above the precision asked */
    DYHEL_NO_MEMORY = 4,
    DYHEL_CANCELLED = 5,      /* the progress callback asked to stop */
    DYHEL_CALLBACK_FAILED = 6 /* a callback reported failure, or returned NaN or infinity */
} dyhel_status;

enum { DYHEL_MESSAGE_SIZE = 2048 };

typedef struct {
    char message[DYHEL_MESSAGE_SIZE]; /* UTF-8, terminated */
} dyhel_error;

/* ---- Parton densities ------------------------------------------------------------------------ */

typedef struct dyhel_pdf dyhel_pdf;

/* Partons are stored at PDG code + 5, with the gluon as code 0: bbar ... dbar, g, d ... b. */
enum { DYHEL_PARTONS = 11 };

/* Densities from elsewhere: LHAPDF, NeoPDF, a fitter. Each callback returns 0 on success. */
typedef struct {
    size_t size;
    /* Writes x f(x[k], q) of each parton to xf[k * DYHEL_PARTONS + parton], for k < n.
     * Always 0 < x[k] < 1. */
    int (*xf)(void *user, size_t n, const double *x, double q, double *xf);
    int (*alphas)(void *user, double q, double *alphas);
    void *user;
    const char *name; /* recorded in results; copied */
    int thread_safe;  /* if 0, the callbacks are entered by one thread at a time */
} dyhel_pdf_callbacks;

#define DYHEL_PDF_CALLBACKS_INIT \
    { \
        sizeof(dyhel_pdf_callbacks), NULL, NULL, NULL, NULL, 0 \
    }

/* Opens an LHAPDF 6 grid: "SET", "SET/member" or a path. NULL gives the bundled set. */
DYHEL_API dyhel_status dyhel_pdf_open(const char *name, dyhel_pdf **pdf, dyhel_error *error);
DYHEL_API dyhel_status dyhel_pdf_from_callbacks(const dyhel_pdf_callbacks *callbacks,
                                                dyhel_pdf **pdf, dyhel_error *error);
DYHEL_API void dyhel_pdf_free(dyhel_pdf *pdf);

DYHEL_API dyhel_status dyhel_pdf_xf(const dyhel_pdf *pdf, double x, double q,
                                    double xf[DYHEL_PARTONS], dyhel_error *error);
DYHEL_API dyhel_status dyhel_pdf_alphas(const dyhel_pdf *pdf, double q, double *alphas,
                                        dyhel_error *error);

/* ---- Cards ----------------------------------------------------------------------------------- */

/* The settings of a calculation. docs/card.md lists the keys. */
typedef struct dyhel_card dyhel_card;

/* A card that holds only the defaults. */
DYHEL_API dyhel_status dyhel_card_new(dyhel_card **card, dyhel_error *error);
/* Reads a YAML card, a DYTurbo card, or the settings recorded in one of dyhel's result files. */
DYHEL_API dyhel_status dyhel_card_read(const char *path, dyhel_card **card, dyhel_error *error);
/* Reads YAML text. */
DYHEL_API dyhel_status dyhel_card_parse(const char *text, dyhel_card **card, dyhel_error *error);
/* As dyhel_card_read, for the content of a file. Messages call it `name`. */
DYHEL_API dyhel_status dyhel_card_from_bytes(const char *name, const void *bytes, size_t count,
                                             dyhel_card **card, dyhel_error *error);
DYHEL_API void dyhel_card_free(dyhel_card *card);

/* Sets one entry. The key is dotted and the value is YAML: ("bins.qt", "[10, 20]"). A section is
 * replaced whole, and "null" restores the default. A failure leaves the card as it was. */
DYHEL_API dyhel_status dyhel_card_set(dyhel_card *card, const char *key, const char *value,
                                      dyhel_error *error);
/* Uses these densities in place of the card's `pdf`. `beam2` may be NULL for the same in both
 * beams; alpha_s comes from `beam1`. They must outlive the card and any fit prepared from it. */
DYHEL_API void dyhel_card_use_pdf(dyhel_card *card, const dyhel_pdf *beam1, const dyhel_pdf *beam2);

/* The card as YAML with every default spelled out. Release the text with dyhel_text_free. */
DYHEL_API dyhel_status dyhel_card_yaml(const dyhel_card *card, char **text, dyhel_error *error);
DYHEL_API void dyhel_text_free(char *text);
/* Writes that YAML to a file. On failure an earlier file of that name stays whole. */
DYHEL_API dyhel_status dyhel_card_write(const dyhel_card *card, const char *path,
                                        dyhel_error *error);

/* Remarks for the user on the card as it now stands. NULL past the last. */
DYHEL_API const char *dyhel_card_note(const dyhel_card *card, size_t index);
/* Likewise the graver ones, such as keys that were not understood. Results record these. */
DYHEL_API const char *dyhel_card_warning(const dyhel_card *card, size_t index);

/* ---- Running --------------------------------------------------------------------------------- */

typedef struct dyhel_result dyhel_result;

/* How to run. Results do not depend on `threads` or on the sharing between processes. */
typedef struct {
    size_t size;
    int threads; /* 0: one for each core */
    /* "avx512", "avx2" or "portable". NULL: the environment's DYHEL_ISA, else the best there is. */
    const char *instruction_set;
    /* Called often, on the calling thread only, with the fraction done. Nonzero cancels. */
    int (*progress)(void *user, double fraction);
    void *progress_user;
    /* Work shared between `ranks` processes that all make the same call. `broadcast` copies
     * `bytes` bytes of `data` from process `root` to all, as MPI_Bcast does, and returns 0. */
    int rank, ranks;
    int (*broadcast)(void *user, void *data, size_t bytes, int root);
    void *broadcast_user;
} dyhel_options;

#define DYHEL_OPTIONS_INIT \
    { \
        sizeof(dyhel_options), 0, NULL, NULL, NULL, 0, 1, NULL, NULL \
    }

/* A ready-made progress callback for a run that another thread watches: give it a dyhel_monitor
 * as `progress_user`. That thread reads `fraction`, and sets `cancel` to stop the run. */
typedef struct {
    volatile double fraction;
    volatile int cancel;
} dyhel_monitor;

DYHEL_API int dyhel_monitor_progress(void *monitor, double fraction);

/* The cross sections of the card's bins, for every variation. `options` may be NULL.
 * There is a result to free after DYHEL_OK and after DYHEL_IMPRECISE. */
DYHEL_API dyhel_status dyhel_run(const dyhel_card *card, const dyhel_options *options,
                                 dyhel_result **result, dyhel_error *error);

/* Likewise d(sigma_i)/(dm dqT dy) in pb/GeV^2 at one point. The card's bins play no part. */
DYHEL_API dyhel_status dyhel_point(const dyhel_card *card, double m, double qt, double y,
                                   const dyhel_options *options, dyhel_result **result,
                                   dyhel_error *error);

/* ---- Fits: prepare once, evaluate often ------------------------------------------------------ */

typedef struct dyhel_fit dyhel_fit;

/* Does the expensive work for the card's bins. The card may have no variations. The options are
 * copied and serve every later call. */
DYHEL_API dyhel_status dyhel_fit_prepare(const dyhel_card *card, const dyhel_options *options,
                                         dyhel_fit **fit, dyhel_error *error);
DYHEL_API void dyhel_fit_free(dyhel_fit *fit);

/* Each change holds until the next. `key` is a number under `electroweak` in the card: "sin2",
 * "mz", "width_w", "ckm.ud" and so on. */
DYHEL_API dyhel_status dyhel_fit_set_electroweak(dyhel_fit *fit, const char *key, double value,
                                                 dyhel_error *error);
/* `key` is "mu_r" or "mu_f", as under `scales`. The first mu_f other than 1 prepares the fit anew.
 */
DYHEL_API dyhel_status dyhel_fit_set_scale(dyhel_fit *fit, const char *key, double value,
                                           dyhel_error *error);
/* `key` is a number under `resummation`: "kappa_b", "q0", "cs_lambda2", "lambda2" and so on, or
 * "r1", "r2" or "r3" for the turn-off. r3 cannot rise above the card's. */
DYHEL_API dyhel_status dyhel_fit_set_resummation(dyhel_fit *fit, const char *key, double value,
                                                 dyhel_error *error);
/* Another member of the card's PDF set. */
DYHEL_API dyhel_status dyhel_fit_set_member(dyhel_fit *fit, int member, dyhel_error *error);
/* Other densities, as in dyhel_card_use_pdf. Call it again when a callback's values change. */
DYHEL_API dyhel_status dyhel_fit_set_pdf(dyhel_fit *fit, const dyhel_pdf *beam1,
                                         const dyhel_pdf *beam2, dyhel_error *error);

/* The bins for the present inputs, as from dyhel_run. It may refine the fit. */
DYHEL_API dyhel_status dyhel_fit_evaluate(dyhel_fit *fit, dyhel_result **result,
                                          dyhel_error *error);

DYHEL_API size_t dyhel_fit_bins(const dyhel_fit *fit);
/* For minimisers: the same bins at sigma[bin * DYHEL_HELICITIES + helicity], and their errors
 * likewise unless `errors` is NULL. It never refines, so it is smooth in all inputs and bounded in
 * time. DYHEL_IMPRECISE says that the arrays are filled, but the errors exceed the precision. */
DYHEL_API dyhel_status dyhel_fit_values(dyhel_fit *fit, double *sigma, double *errors,
                                        dyhel_error *error);
/* Refines the fit if dyhel_fit_values misses the precision for the present inputs. Returns
 * DYHEL_IMPRECISE if it still does. */
DYHEL_API dyhel_status dyhel_fit_refine(dyhel_fit *fit, dyhel_error *error);

/* ---- Events: the weight of one is the sum of sigma_i h_i ------------------------------------- */

/* d(sigma_i)/(dm dqT dy) in pb/GeV^2 for the fit's present inputs, at
 * sigma[k * DYHEL_HELICITIES + helicity]. The events lie within the outer edges of the card's m, y
 * and qT. `errors` may be NULL; otherwise errors[k] bounds those of event k. The first call after
 * each change fills a table, and all processes take part in that. */
DYHEL_API dyhel_status dyhel_fit_sigma(dyhel_fit *fit, size_t count, const double *m,
                                       const double *qt, const double *y, double *sigma,
                                       double *errors, dyhel_error *error);

enum {
    DYHEL_EVENT_M = 0,
    DYHEL_EVENT_QT = 1,
    DYHEL_EVENT_Y = 2,
    DYHEL_EVENT_COS_THETA = 3,
    DYHEL_EVENT_PHI = 4, /* from -pi to pi */
    DYHEL_EVENT_VARIABLES = 5
};

/* From (px, py, pz, E) at fermions[4 k] and antifermions[4 k], writes the boson's variables and the
 * fermion's Collins-Soper angles to events[k * DYHEL_EVENT_VARIABLES + variable]. The fermion is
 * l-, or the neutrino of a W+. `convention` is "paper", "lhc" or "fixed". */
DYHEL_API dyhel_status dyhel_collins_soper(size_t count, const double *fermions,
                                           const double *antifermions, const char *convention,
                                           double *events, dyhel_error *error);

/* The h_i of docs/conventions.md, at harmonics[k * DYHEL_HELICITIES + helicity]. */
DYHEL_API dyhel_status dyhel_harmonics(size_t count, const double *cos_theta, const double *phi,
                                       double *harmonics, dyhel_error *error);

/* ---- Results --------------------------------------------------------------------------------- */

/* Helicity cross sections are stored as sigma_UL, sigma_0 ... sigma_7. */
enum { DYHEL_HELICITIES = 9 };

typedef enum {
    DYHEL_AXIS_M = 0,
    DYHEL_AXIS_Y = 1,
    DYHEL_AXIS_QT = 2,
    DYHEL_AXIS_LEPTON_1 = 3, /* where the card has bins in the leptons */
    DYHEL_AXIS_LEPTON_2 = 4
} dyhel_axis;

/* Every axis that a result can have, in their order: "m", "y", "qt", "lepton_pt" and so on. NULL
 * past the last. The unit is "GeV" or "", and NULL for an unknown name. */
DYHEL_API const char *dyhel_axis_name(size_t index);
DYHEL_API const char *dyhel_axis_unit(const char *name);

DYHEL_API void dyhel_result_free(dyhel_result *result);

/* Whether the card had cuts or bins in the leptons. Then the cross section is DYHEL_SIGMA, the
 * nine sigma_i are each harmonic's share of it, and there are no A_i. Its error is that of
 * sigma_UL. */
DYHEL_API int dyhel_result_is_fiducial(const dyhel_result *result);

/* Bins are numbered with m slowest, then y, qT and any lepton axes. A point counts as one bin. */
DYHEL_API size_t dyhel_result_bins(const dyhel_result *result);
/* The name of a dyhel_axis of this result. NULL past the last. */
DYHEL_API const char *dyhel_result_axis_name(const dyhel_result *result, int axis);
/* The edges along one axis, and in `bins` their number less one. A point's two edges coincide. */
DYHEL_API const double *dyhel_result_edges(const dyhel_result *result, dyhel_axis axis,
                                           size_t *bins);

/* Variation 0 is "central". */
DYHEL_API size_t dyhel_result_variations(const dyhel_result *result);
DYHEL_API const char *dyhel_result_variation_name(const dyhel_result *result, size_t variation);

/* The cross sections of one variation and their integration errors, at
 * [bin * DYHEL_HELICITIES + helicity]. They live as long as the result. */
DYHEL_API const double *dyhel_result_sigma(const dyhel_result *result, size_t variation);
DYHEL_API const double *dyhel_result_error(const dyhel_result *result, size_t variation);

/* Warnings for the user. NULL past the last. */
DYHEL_API const char *dyhel_result_note(const dyhel_result *result, size_t index);

/* Why the numbers of a bin may mislead (docs/formats.md). Each flag also has a warning. */
typedef enum {
    DYHEL_FLAG_NEGATIVE = 1,   /* the cross section is below zero */
    DYHEL_FLAG_UNRESOLVED = 2, /* the integration errors are too large for the A_i to be of use */
    DYHEL_FLAG_CANCELLED = 4   /* the convention cancels A1, A4, A5 and A7 between y and -y */
} dyhel_flag;

/* For each bin of one variation, the sum of its flags: 0 if all is well. */
DYHEL_API dyhel_status dyhel_result_flags(const dyhel_result *result, size_t variation,
                                          unsigned *flags, dyhel_error *error);
/* "negative" for 1, "unresolved" for 2, and so on. NULL for what is not one flag. */
DYHEL_API const char *dyhel_flag_name(unsigned flag);

/* The full settings as a YAML card. */
DYHEL_API const char *dyhel_result_card(const dyhel_result *result);
/* One entry of the record that every result file carries, as text: "units", "convention", "pdf"
 * and so on (docs/formats.md). NULL for an unknown key. dyhel_info_key lists the keys, and gives
 * NULL past the last. */
DYHEL_API const char *dyhel_result_info(const dyhel_result *result, const char *key);
DYHEL_API const char *dyhel_info_key(size_t index);

/* What a band is formed of: sigma_UL, sigma_i at DYHEL_SIGMA_0 + i, A_i at DYHEL_A0 + i. */
typedef enum {
    DYHEL_SIGMA_UL = 0,
    DYHEL_SIGMA_0 = 1,
    DYHEL_A0 = 9,
    DYHEL_A0_MINUS_A2 = 17,
    DYHEL_SIGMA = 100 /* the cross section: sigma_UL, or in a fiducial result the sum of all nine */
} dyhel_quantity;

typedef enum {
    DYHEL_BAND_SCALE = 0,              /* the envelope of the scale variations */
    DYHEL_BAND_SCALE_UNCORRELATED = 1, /* numerator and denominator varied separately */
    DYHEL_BAND_PDF = 2,                /* one sigma, by the set's own prescription */
    DYHEL_BAND_PDF_SYMMETRIC = 3,      /* the same, with one error for both sides */
    DYHEL_BAND_PERTURBATIVE = 4        /* of a resummed result, from variations.perturbative */
} dyhel_band;

/* "sigma_UL" ... "A0-A2" and "scale" ... "perturbative", with NULL after each list; and "sigma".
 */
DYHEL_API const char *dyhel_quantity_name(int quantity);
DYHEL_API const char *dyhel_band_name(int band);

/* One quantity of one variation, for each bin. The A_i of an empty bin are 0. */
DYHEL_API dyhel_status dyhel_result_values(const dyhel_result *result, size_t variation,
                                           int quantity, double *values, dyhel_error *error);
/* Bounds on the integration errors of those values. */
DYHEL_API dyhel_status dyhel_result_errors(const dyhel_result *result, size_t variation,
                                           int quantity, double *errors, dyhel_error *error);
/* The ends of a band, for each bin. Fails if the result lacks the variations for it. */
DYHEL_API dyhel_status dyhel_result_band(const dyhel_result *result, dyhel_band band, int quantity,
                                         double *low, double *high, dyhel_error *error);

/* The same band of `count` numbers that the caller has derived from each variation, such as a
 * normalised spectrum or a charge asymmetry. They are at values[variation * count + k]. */
DYHEL_API dyhel_status dyhel_result_band_of(const dyhel_result *result, dyhel_band band,
                                            const double *values, size_t count, double *low,
                                            double *high, dyhel_error *error);

/* Merges bins along one axis by summing the sigma_i, and their errors. The `count` new edges must
 * be among the old ones. */
DYHEL_API dyhel_status dyhel_result_rebin(const dyhel_result *result, dyhel_axis axis,
                                          const double *edges, size_t count, dyhel_result **merged,
                                          dyhel_error *error);

/* The same result in the sign convention "paper", "lhc" or "fixed". Going to or from "fixed" needs
 * signed rapidity bins, none of which spans y = 0. */
DYHEL_API dyhel_status dyhel_result_convert(const dyhel_result *result, const char *convention,
                                            dyhel_result **converted, dyhel_error *error);

/* The readable table, with the record and every variation. Release it with dyhel_text_free. */
DYHEL_API dyhel_status dyhel_result_table(const dyhel_result *result, char **text,
                                          dyhel_error *error);
/* Likewise a short one for a terminal: the central values and the bands, within 100 columns. */
DYHEL_API dyhel_status dyhel_result_summary(const dyhel_result *result, char **text,
                                            dyhel_error *error);
/* Tells before a run whether `path` names a known format and can be written. */
DYHEL_API dyhel_status dyhel_output_check(const char *path, dyhel_error *error);
/* Writes the format that the extension names (docs/formats.md). On failure an earlier file of
 * that name stays whole. On success the message is empty, or says what the format had no room for.
 */
DYHEL_API dyhel_status dyhel_result_write(const dyhel_result *result, const char *path,
                                          dyhel_error *error);
/* Reads back dyhel's own JSON or CSV. */
DYHEL_API dyhel_status dyhel_result_read(const char *path, dyhel_result **result,
                                         dyhel_error *error);

/* ---- Interpolation grids --------------------------------------------------------------------- */

/* The weights of a PineAPPL grid (docs/pineappl.md), one bin at a time. A bin in pb is the sum over
 * orders, channels and nodes of
 *
 *     weight alpha_s(xi_R mu)^alphas ln(xi_R^2)^log_xi_r ln(xi_F^2)^log_xi_f
 *         sum over partons a and b of factor[a][b] x1 f_a(x1, xi_F mu) x2 f_b(x2, xi_F mu).
 */
typedef struct dyhel_pineappl dyhel_pineappl;

typedef struct {
    int alphas, log_xi_r, log_xi_f;
} dyhel_pineappl_order;

/* `quantity` is DYHEL_SIGMA or one of the sigma_i. It runs the card without its variations, to have
 * something to check the bins against. There is a grid after DYHEL_OK and DYHEL_IMPRECISE. */
DYHEL_API dyhel_status dyhel_pineappl_prepare(const dyhel_card *card, int quantity,
                                              const dyhel_options *options, dyhel_pineappl **grid,
                                              dyhel_error *error);
DYHEL_API void dyhel_pineappl_free(dyhel_pineappl *grid);

/* That run, with the bins and the card. It lives as long as the grid. */
DYHEL_API const dyhel_result *dyhel_pineappl_result(const dyhel_pineappl *grid);
/* Whether the weights hold only if both beams have the same densities, as the card's do. */
DYHEL_API int dyhel_pineappl_beams_alike(const dyhel_pineappl *grid);
DYHEL_API const dyhel_pineappl_order *dyhel_pineappl_orders(const dyhel_pineappl *grid,
                                                            size_t *count);
/* The factors at [a * DYHEL_PARTONS + b], for the partons of the beams as they are. NULL past the
 * last channel. */
DYHEL_API const double *dyhel_pineappl_channel(const dyhel_pineappl *grid, size_t channel);

/* Makes the weights of one bin. `deviation`, unless NULL, gets their distance from the run with the
 * card's densities, relative as the precision is. There are weights after DYHEL_IMPRECISE too. */
DYHEL_API dyhel_status dyhel_pineappl_fill(dyhel_pineappl *grid, size_t bin, double *deviation,
                                           dyhel_error *error);
/* Of the bin last made: its nodes in mu and in x, and its weights at [mu][x1][x2], or NULL. */
DYHEL_API const double *dyhel_pineappl_scales(const dyhel_pineappl *grid, size_t *count);
DYHEL_API const double *dyhel_pineappl_x(const dyhel_pineappl *grid, size_t *count);
DYHEL_API const double *dyhel_pineappl_subgrid(const dyhel_pineappl *grid, size_t order,
                                               size_t channel);

#ifdef __cplusplus
}
#endif

#endif
