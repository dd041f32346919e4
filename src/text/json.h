/* Reading JSON in one pass, without a tree: a result holds millions of numbers. */
#ifndef DYH_TEXT_JSON_H
#define DYH_TEXT_JSON_H

#include <stdbool.h>

#include "dyhel.h"

/* A place in terminated text. After a failure it is the place of the fault. */
typedef struct {
    const char *at;
    int depth;
} dyh_json;

/* Reads one value of an object, or of an array, where `key` is NULL. */
typedef dyhel_status (*dyh_json_item)(dyh_json *json, const char *key, void *data,
                                      dyhel_error *error);

/* Moves past blanks and gives the next character. */
char dyh_json_peek(dyh_json *json);

dyhel_status dyh_json_object(dyh_json *json, dyh_json_item item, void *data, dyhel_error *error);
dyhel_status dyh_json_array(dyh_json *json, dyh_json_item item, void *data, dyhel_error *error);
dyhel_status dyh_json_number(dyh_json *json, double *value, dyhel_error *error);

/* A string's content, or the spelling of a number, true, false or null. Release it with free(). */
dyhel_status dyh_json_scalar(dyh_json *json, char **text, dyhel_error *error);

/* Moves past any one value. */
dyhel_status dyh_json_skip(dyh_json *json, dyhel_error *error);

/* Moves from the start of an object to the value of its member `key`, if it has one. */
bool dyh_json_seek(dyh_json *json, const char *key);

#endif
