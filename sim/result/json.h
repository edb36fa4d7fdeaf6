/* JSON objects by dotted paths, such as "time.total". */
#pragma once

#include "base/error.h"

#include <json-glib/json-glib.h>

/* Takes the node. */
void json_put(JsonObject *root, const char *path, JsonNode *node);
void put_integer(JsonObject *root, const char *path, int64_t value);
/* What is not finite becomes null. */
void put_real(JsonObject *root, const char *path, double value);
/* Rounds to the picosecond, which is the precision of the simulation. */
void put_time(JsonObject *root, const char *path, double seconds);
void put_boolean(JsonObject *root, const char *path, bool value);
/* NULL becomes null. */
void put_text(JsonObject *root, const char *path, const char *value);
void put_integers(JsonObject *root, const char *path, const int32_t *values, size_t count);
JsonArray *put_list(JsonObject *root, const char *path);
JsonObject *list_add_object(JsonArray *list);

/* These take any JSON: what is absent or of another type gives NULL, NAN, false or "". */
JsonNode *json_find(JsonObject *root, const char *path);
double get_real(JsonObject *root, const char *path);
bool get_boolean(JsonObject *root, const char *path);
const char *get_text(JsonObject *root, const char *path);
guint get_length(JsonObject *root, const char *path);
JsonObject *get_item(JsonObject *root, const char *path, guint index);
/* A list of whole numbers as "3,64-66". */
char *get_ranges(JsonObject *root, const char *path);

/* Accepts NULL. */
bool json_holds(JsonNode *node, GType type);
/* From any bytes. */
JsonNode *json_text_node(const char *text);

/* A scalar as text. Null gives "". */
char *json_scalar_text(JsonNode *node);
/* Calls `visit` for each scalar outside lists, in order. */
void json_walk_scalars(JsonObject *root, void (*visit)(const char *path, JsonNode *node, void *data), void *data);

char *json_object_text(JsonObject *root);
JsonObject *json_object_read(const char *path, GError **error);
