/* JSON objects by dotted paths, such as "time.total". */
#pragma once

#include "base/error.h"

#include <json-glib/json-glib.h>

/* Takes the node. */
void json_put(JsonObject *root, const char *path, JsonNode *node);
/* NULL if there is no such field. */
JsonNode *json_find(JsonObject *root, const char *path);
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
