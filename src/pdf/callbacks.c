#include "pdf/callbacks.h"

#include <math.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#include "base/constants.h"
#include "base/error.h"
#include "text/number.h"

/* Points in one call: enough to hide the cost of entering Python, few enough for the stack. */
enum { BATCH = 256 };

struct dyh_callbacks {
    dyhel_pdf_callbacks user;
    pthread_mutex_t turn;
    char name[];
};

dyhel_status dyh_callbacks_new(const dyhel_pdf_callbacks *given, dyh_callbacks **callbacks,
                               dyhel_error *error)
{
    const size_t first_release = offsetof(dyhel_pdf_callbacks, thread_safe) + sizeof(int);
    if (given == NULL || given->size < first_release) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT,
                        "the PDF callbacks were not initialised with DYHEL_PDF_CALLBACKS_INIT");
    }
    dyhel_pdf_callbacks user = DYHEL_PDF_CALLBACKS_INIT;
    memcpy(&user, given, given->size < sizeof user ? given->size : sizeof user);
    if (user.xf == NULL || user.alphas == NULL) {
        return DYH_FAIL(error, DYHEL_BAD_INPUT, "the PDF callback '%s' is NULL",
                        user.xf == NULL ? "xf" : "alphas");
    }
    const char *name = user.name != NULL ? user.name : "callback";
    const size_t name_size = strlen(name) + 1;
    dyh_callbacks *made = malloc(sizeof *made + name_size);
    if (made == NULL || pthread_mutex_init(&made->turn, NULL) != 0) {
        free(made);
        return DYH_NO_MEMORY(error);
    }
    made->user = user;
    memcpy(made->name, name, name_size);
    *callbacks = made;
    return DYHEL_OK;
}

void dyh_callbacks_free(dyh_callbacks *callbacks)
{
    if (callbacks != NULL) {
        (void)pthread_mutex_destroy(&callbacks->turn);
        free(callbacks);
    }
}

const char *dyh_callbacks_name(const dyh_callbacks *callbacks)
{
    return callbacks->name;
}

static void enter(dyh_callbacks *callbacks)
{
    if (!callbacks->user.thread_safe) {
        (void)pthread_mutex_lock(&callbacks->turn);
    }
}

static void leave(dyh_callbacks *callbacks)
{
    if (!callbacks->user.thread_safe) {
        (void)pthread_mutex_unlock(&callbacks->turn);
    }
}

dyhel_status dyh_callbacks_xf(dyh_callbacks *callbacks, size_t n, const double *x, double q,
                              double *xf, dyhel_error *error)
{
    /* A parton that the callback passes over is absent. */
    memset(xf, 0, n * DYHEL_PARTONS * sizeof *xf);
    enter(callbacks);
    const int failure = callbacks->user.xf(callbacks->user.user, n, x, q, xf);
    leave(callbacks);
    if (failure != 0) {
        return DYH_FAIL(error, DYHEL_CALLBACK_FAILED,
                        "PDF '%s': the xf callback failed with code %d at Q = %s GeV",
                        callbacks->name, failure, dyh_number_brief(q).text);
    }
    for (size_t k = 0; k < n * DYHEL_PARTONS; k++) {
        if (!isfinite(xf[k])) {
            return DYH_FAIL(error, DYHEL_CALLBACK_FAILED,
                            "PDF '%s': the xf callback gave a value that is not finite for parton "
                            "%d at x = %s, Q = %s GeV",
                            callbacks->name, (int)(k % DYHEL_PARTONS) - DYH_GLUON,
                            dyh_number_brief(x[k / DYHEL_PARTONS]).text, dyh_number_brief(q).text);
        }
    }
    return DYHEL_OK;
}

dyhel_status dyh_callbacks_rows(dyh_callbacks *callbacks, size_t n, const double *log_x, double q,
                                double (*xf)[DYH_PDF_ROW], dyhel_error *error)
{
    size_t next = 0;
    while (next < n) {
        double x[BATCH];
        size_t place[BATCH];
        size_t count = 0;
        for (; next < n && count < BATCH; next++) {
            memset(xf[next], 0, sizeof xf[next]);
            x[count] = exp(log_x[next]);
            place[count] = next;
            count += x[count] > 0 && x[count] < 1;
        }
        double values[BATCH * DYHEL_PARTONS];
        if (count > 0) {
            DYH_TRY(dyh_callbacks_xf(callbacks, count, x, q, values, error));
        }
        for (size_t k = 0; k < count; k++) {
            memcpy(xf[place[k]], values + k * DYHEL_PARTONS, DYHEL_PARTONS * sizeof *values);
        }
    }
    return DYHEL_OK;
}

dyhel_status dyh_callbacks_alphas(dyh_callbacks *callbacks, double q, double *alphas,
                                  dyhel_error *error)
{
    double value = NAN;
    enter(callbacks);
    const int failure = callbacks->user.alphas(callbacks->user.user, q, &value);
    leave(callbacks);
    if (failure != 0) {
        return DYH_FAIL(error, DYHEL_CALLBACK_FAILED,
                        "PDF '%s': the alphas callback failed with code %d at Q = %s GeV",
                        callbacks->name, failure, dyh_number_brief(q).text);
    }
    if (!isfinite(value) || value < 0) {
        return DYH_FAIL(error, DYHEL_CALLBACK_FAILED,
                        "PDF '%s': the alphas callback gave a value that is %s at Q = %s GeV",
                        callbacks->name, isfinite(value) ? "negative" : "not finite",
                        dyh_number_brief(q).text);
    }
    *alphas = value;
    return DYHEL_OK;
}
