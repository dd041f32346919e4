/* A card's content as plain data, checked and complete. */
#ifndef DYH_CARD_SETTINGS_H
#define DYH_CARD_SETTINGS_H

#include "leptons/selection.h"
#include "process/process.h"

enum { DYH_MAX_BINS = 1000000, DYH_MAX_VARIATIONS = 10000, DYH_MAX_BIN_VARIATIONS = 20000000 };

/* With lepton cuts or axes, every bin has weights of its own. */
enum { DYH_MAX_FIDUCIAL_BINS = 20000 };

enum { DYH_MAX_CARD_WARNINGS = 8 };

typedef enum { DYH_METHOD_FAST, DYH_METHOD_DIRECT } dyh_method;

typedef struct {
    double mu_r, mu_f; /* multiples of the card's own mu_r and mu_f */
} dyh_scale_pair;

typedef struct {
    const char *key; /* one of dyh_electroweak_key's, or a dyh_parameter's */
    double value;
} dyh_scan_point;

/* Variations go one at a time around the central choice. No list repeats an entry, and `scales`
 * leaves out the central pair. */
typedef struct {
    dyh_scale_pair *scales;
    size_t scale_count;
    bool all_members;
    int *members; /* may include the central member */
    size_t member_count;
    char **sets; /* further PDF sets, each named like `pdf` */
    size_t set_count;
    dyh_scan_point *scan;
    size_t scan_count;
    dyh_scan_point *parameters; /* of the resummation */
    size_t parameter_count;
    bool perturbative; /* all that the perturbative band needs, whether listed above or not */
} dyh_variation_lists;

typedef struct {
    dyh_process process;
    char *pdf_names[2];    /* for dyhel_pdf_open; NULL is the bundled set */
    dyh_variation central; /* its densities are those of dyhel_card_use_pdf, or NULL */
    dyh_binning binning;   /* empty for a point; one bin from -inf to inf for all rapidities */
    dyh_selection leptons;
    double precision;
    dyh_method method;
    dyh_variation_lists variations;
    char *warnings[DYH_MAX_CARD_WARNINGS]; /* from reading the card; NULL after the last */
} dyh_settings;

/* Checks the card as a whole. `with_bins` requires bins, and for a term at finite qT a cut if they
 * start at zero. */
dyhel_status dyh_settings_from_card(const dyhel_card *card, bool with_bins, dyh_settings *settings,
                                    dyhel_error *error);

/* No boson, energy or bins, and the default of all else. */
dyh_settings dyh_settings_defaults(void);
dyhel_status dyh_settings_copy(const dyh_settings *settings, dyh_settings *copy,
                               dyhel_error *error);
void dyh_settings_clear(dyh_settings *settings);

/* The settings as a YAML card that reads back to exactly the same. Release it with free(). */
dyhel_status dyh_settings_yaml(const dyh_settings *settings, char **text, dyhel_error *error);

#endif
