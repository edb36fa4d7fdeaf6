#include "result/json_codec.h"

#include <math.h>

/* The node to read, or NULL if it is missing or `suits` does not hold. */
static JsonNode *expect(const Codec *codec, const char *path, JsonNode *node, bool suits)
{
  if (!(node && suits) && codec->unread && !*codec->unread)
    *codec->unread = g_strdup(path);
  return suits ? node : NULL;
}

static JsonNode *find(const Codec *codec, const char *path, GType type)
{
  JsonNode *node = json_find(codec->object, path);
  return expect(codec, path, node, json_holds(node, type));
}

static JsonArray *find_list(const Codec *codec, const char *path)
{
  JsonNode *node = json_find(codec->object, path);
  return expect(codec, path, node, node && JSON_NODE_HOLDS_ARRAY(node)) ? json_node_get_array(node) : NULL;
}

static double read_real(const Codec *codec, const char *path, JsonNode *node)
{
  const bool number = json_holds(node, G_TYPE_DOUBLE) || json_holds(node, G_TYPE_INT64);
  expect(codec, path, node, number || (node && JSON_NODE_HOLDS_NULL(node)));
  return number ? json_node_get_double(node) : NAN;
}

void codec_integer(const Codec *codec, const char *path, int64_t *value)
{
  if (codec->mode == CODEC_WRITE) {
    json_put(codec->object, path, json_node_init_int(json_node_alloc(), *value));
  } else if (codec->mode == CODEC_READ) {
    JsonNode *node = find(codec, path, G_TYPE_INT64);
    *value = node ? json_node_get_int(node) : 0;
  }
}

void codec_real(const Codec *codec, const char *path, double *value)
{
  if (codec->mode == CODEC_WRITE)
    json_put(codec->object, path, json_node_init_double(json_node_alloc(), *value));
  else if (codec->mode == CODEC_READ)
    *value = read_real(codec, path, json_find(codec->object, path));
}

void codec_positive(const Codec *codec, const char *path, int64_t *value)
{
  double real = *value > 0 ? (double)*value : NAN;
  if (codec->mode == CODEC_READ || isnan(real))
    codec_real(codec, path, &real);
  if (!isnan(real))
    codec_integer(codec, path, value);
}

void codec_flag(const Codec *codec, const char *path, bool *value)
{
  if (codec->mode == CODEC_WRITE) {
    json_put(codec->object, path, json_node_init_boolean(json_node_alloc(), *value));
  } else if (codec->mode == CODEC_READ) {
    JsonNode *node = find(codec, path, G_TYPE_BOOLEAN);
    *value = node && json_node_get_boolean(node);
  }
}

void codec_text(const Codec *codec, const char *path, char **value)
{
  if (codec->mode == CODEC_WRITE) {
    json_put(codec->object, path, json_text_node(*value));
  } else if (codec->mode == CODEC_READ) {
    JsonNode *node = find(codec, path, G_TYPE_STRING);
    *value = g_strdup(node ? json_node_get_string(node) : "");
  } else {
    g_free(*value);
  }
}

void codec_optional_text(const Codec *codec, const char *path, char **value)
{
  if (codec_present(codec, path, &(bool){*value != NULL}))
    codec_text(codec, path, value);
}

void codec_indices(const Codec *codec, const char *path, Indices *value)
{
  if (codec->mode == CODEC_FREE) {
    g_free(value->at);
    return;
  }
  const guint count = codec_list(codec, path);
  JsonArray *list = find_list(codec, path);
  for (guint k = 0; k < value->count; k++)
    json_array_add_int_element(list, value->at[k]);
  for (guint k = 0; k < count; k++) {
    JsonNode *item = json_array_get_element(list, k);
    if (expect(codec, path, item, json_holds(item, G_TYPE_INT64)))
      *LIST_ADD(*value) = (int32_t)CLAMP(json_node_get_int(item), -1, INT32_MAX - 1);
  }
}

guint codec_choice(const Codec *codec, const char *path, const char *const *names, guint value)
{
  if (codec->mode == CODEC_WRITE)
    json_put(codec->object, path, json_text_node(names[value]));
  if (codec->mode != CODEC_READ)
    return value;
  JsonNode *node = find(codec, path, G_TYPE_STRING);
  for (guint k = 0; node && names[k]; k++)
    if (g_str_equal(names[k], json_node_get_string(node)))
      return k;
  expect(codec, path, node, false);
  return 0;
}

bool codec_present(const Codec *codec, const char *path, bool *present)
{
  if (codec->mode == CODEC_READ)
    *present = json_find(codec->object, path) != NULL;
  return *present || codec->mode == CODEC_FREE;
}

guint codec_list(const Codec *codec, const char *path)
{
  if (codec->mode == CODEC_WRITE) {
    g_autoptr(JsonArray) list = json_array_new();
    json_put(codec->object, path, json_node_init_array(json_node_alloc(), list));
  }
  JsonArray *list = codec->mode == CODEC_READ ? find_list(codec, path) : NULL;
  return list ? json_array_get_length(list) : 0;
}

Codec codec_item(const Codec *codec, const char *path, guint index)
{
  Codec item = {codec->mode, NULL, codec->unread};
  if (codec->mode == CODEC_WRITE) {
    json_array_add_object_element(find_list(codec, path), item.object = json_object_new());
  } else if (codec->mode == CODEC_READ) {
    JsonNode *node = json_array_get_element(find_list(codec, path), index);
    item.object = expect(codec, path, node, JSON_NODE_HOLDS_OBJECT(node)) ? json_node_get_object(node) : NULL;
  }
  return item;
}

Codec codec_object(const Codec *codec, const char *path)
{
  Codec inner = {codec->mode, NULL, codec->unread};
  if (codec->mode == CODEC_WRITE) {
    JsonNode *node = json_node_new(JSON_NODE_OBJECT);
    json_node_take_object(node, inner.object = json_object_new());
    json_put(codec->object, path, node);
  } else if (codec->mode == CODEC_READ) {
    JsonNode *node = json_find(codec->object, path);
    inner.object = expect(codec, path, node, node && JSON_NODE_HOLDS_OBJECT(node)) ? json_node_get_object(node) : NULL;
  }
  return inner;
}

void codec_tuple(const Codec *codec, const char *path, guint index, double *const *values, guint count)
{
  if (codec->mode == CODEC_WRITE) {
    JsonArray *tuple = json_array_new();
    for (guint k = 0; k < count; k++)
      json_array_add_element(tuple, isfinite(*values[k]) ? json_node_init_double(json_node_alloc(), *values[k])
                                                         : json_node_new(JSON_NODE_NULL));
    json_array_add_array_element(find_list(codec, path), tuple);
  } else if (codec->mode == CODEC_READ) {
    JsonNode *node = json_array_get_element(find_list(codec, path), index);
    JsonArray *tuple = JSON_NODE_HOLDS_ARRAY(node) ? json_node_get_array(node) : NULL;
    for (guint k = 0; k < count; k++)
      *values[k] =
          read_real(codec, path, tuple && k < json_array_get_length(tuple) ? json_array_get_element(tuple, k) : NULL);
  }
}

static void warning_fields(const Codec *codec, Warning *warning)
{
  codec_text(codec, "code", &warning->code);
  codec_text(codec, "message", &warning->message);
}

void codec_warnings(const Codec *codec, Warnings *warnings)
{
  if (codec_present(codec, "warnings", &(bool){true}))
    CODEC_LIST(codec, "warnings", *warnings, warning_fields);
}
