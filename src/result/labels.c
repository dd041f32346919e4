/* The names of variations, in both directions. */
#include "result/data.h"

#include <string.h>

#include "base/error.h"
#include "text/buffer.h"
#include "text/names.h"
#include "text/unicode.h"

/* A name stands on one line of a table, so the bytes of anything that could break the line, or
 * that reading would alter, are spelled \xNN. */
static void append_printable(dyh_buffer *out, const char *text)
{
    for (const char *end = text + strlen(text); text < end;) {
        unsigned code = 0;
        const size_t size = dyh_utf8_decode(text, (size_t)(end - text), &code);
        if (size > 0 && !dyh_is_control(code) && dyh_plain_character(code) == code) {
            dyh_buffer_append(out, text, size);
            text += size;
        } else {
            dyh_buffer_printf(out, "\\x%02x", (unsigned char)*text++);
        }
    }
}

dyhel_status dyh_label_from_change(dyh_label *label, const dyh_change *change, dyhel_error *error)
{
    *label = (dyh_label){.varied = change->varied, .scale = {1, 1}};
    dyh_buffer name = {0};
    switch (change->varied) {
    case DYH_VARIED_NOTHING:
        dyh_buffer_puts(&name, "central");
        break;
    case DYH_VARIED_SCALE:
        label->scale = change->scale;
        dyh_buffer_printf(&name, "mu_r=%s;mu_f=%s", dyh_number_format(change->scale.mu_r).text,
                          dyh_number_format(change->scale.mu_f).text);
        break;
    case DYH_VARIED_MEMBER:
        label->member = change->member;
        dyh_buffer_printf(&name, "member=%d", change->member);
        break;
    case DYH_VARIED_SET:
        dyh_buffer_puts(&name, "pdf=");
        append_printable(&name, change->set);
        break;
    case DYH_VARIED_ELECTROWEAK:
    case DYH_VARIED_RESUMMATION:
        label->parameter = dyh_parameter_named(change->scan.key);
        dyh_buffer_printf(&name, "%s=%s", change->scan.key,
                          dyh_number_format(change->scan.value).text);
        break;
    }
    return dyh_buffer_finish(&name, &label->name, error);
}

/* What follows `start` in `text`; NULL if `text` is NULL or starts otherwise. */
static const char *after(const char *text, const char *start)
{
    return text != NULL && strncmp(text, start, strlen(start)) == 0 ? text + strlen(start) : NULL;
}

static bool parse_scales(const char *name, dyh_scale_pair *scale)
{
    const char *mu_r = after(name, "mu_r=");
    const char *mu_f = after(mu_r != NULL ? dyh_number_scan(mu_r, &scale->mu_r) : NULL, ";mu_f=");
    return mu_f != NULL && dyh_number_parse(mu_f, &scale->mu_f) && scale->mu_r > 0 &&
           scale->mu_f > 0;
}

dyhel_status dyh_label_from_name(dyh_label *label, const char *name, dyhel_error *error)
{
    *label = (dyh_label){.varied = DYH_VARIED_NOTHING, .scale = {1, 1}};
    /* Names become file names and spreadsheet cells. */
    if (dyh_lower(name[0]) < 'a' || dyh_lower(name[0]) > 'z') {
        return DYH_FAIL(error, DYHEL_BAD_INPUT, "the name of a variation must start with a letter");
    }
    dyh_scale_pair scale = {1, 1};
    const char *member = after(name, "member=");
    if (parse_scales(name, &scale)) {
        label->varied = DYH_VARIED_SCALE;
        label->scale = scale;
    } else if (member != NULL && dyh_integer_parse(member, &label->member) && label->member >= 0) {
        label->varied = DYH_VARIED_MEMBER;
    }
    for (int k = 0; dyh_parameter_at(k) != NULL; k++) {
        if (after(after(name, dyh_parameter_at(k)->key), "=") != NULL) {
            label->varied = DYH_VARIED_RESUMMATION;
            label->parameter = dyh_parameter_at(k);
        }
    }
    dyh_buffer copy = {0};
    append_printable(&copy, name);
    return dyh_buffer_finish(&copy, &label->name, error);
}
