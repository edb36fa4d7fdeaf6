#include "result/json_dotted_paths.h"

#include "base/files.h"
#include "base/text.h"

#include <math.h>
#include <string.h>

void json_put(JsonObject *root, const char *path, JsonNode *node)
{
  for (const char *dot = NULL; (dot = strchr(path, '.')) != NULL; path = dot + 1) {
    g_autofree char *name = g_strndup(path, (size_t)(dot - path));
    if (!json_object_has_member(root, name))
      json_object_set_object_member(root, name, json_object_new());
    root = json_object_get_object_member(root, name);
  }
  json_object_set_member(root, path, node);
}

JsonNode *json_text_node(const char *text)
{
  g_autofree char *valid = g_utf8_make_valid(text, -1);
  return json_node_init_string(json_node_alloc(), valid);
}

JsonNode *json_find(JsonObject *root, const char *path)
{
  const char *dot = strchr(path, '.');
  if (!root || !dot || json_object_has_member(root, path))
    return root ? json_object_get_member(root, path) : NULL;
  g_autofree char *name = g_strndup(path, (size_t)(dot - path));
  JsonNode *node = json_object_get_member(root, name);
  return node && JSON_NODE_HOLDS_OBJECT(node) ? json_find(json_node_get_object(node), dot + 1) : NULL;
}

bool json_holds(JsonNode *node, GType type)
{
  return node && JSON_NODE_HOLDS_VALUE(node) && json_node_get_value_type(node) == type;
}

char *json_scalar_text(JsonNode *node)
{
  if (json_holds(node, G_TYPE_STRING))
    return json_node_dup_string(node);
  if (json_holds(node, G_TYPE_DOUBLE))
    return isfinite(json_node_get_double(node)) ? text_from_real(json_node_get_double(node)) : g_strdup("");
  return node && JSON_NODE_HOLDS_VALUE(node) ? json_to_string(node, FALSE) : g_strdup("");
}

static void walk(JsonObject *object, const char *prefix, void (*visit)(const char *, JsonNode *, void *), void *data)
{
  g_autoptr(GList) names = json_object_get_members(object);
  for (const GList *name = names; name; name = name->next) {
    JsonNode *node = json_object_get_member(object, name->data);
    g_autofree char *path = g_strconcat(prefix, *prefix ? "." : "", name->data, NULL);
    if (JSON_NODE_HOLDS_OBJECT(node))
      walk(json_node_get_object(node), path, visit, data);
    else if (!JSON_NODE_HOLDS_ARRAY(node))
      visit(path, node, data);
  }
}

void json_walk_scalars(JsonObject *root, void (*visit)(const char *path, JsonNode *node, void *data), void *data)
{
  walk(root, "", visit, data);
}

static void write_string(GString *out, const char *text)
{
  g_string_append_c(out, '"');
  for (; *text; text++)
    if (g_ascii_iscntrl(*text))
      g_string_append_printf(out, "\\u%04x", (unsigned)*text);
    else
      g_string_append_printf(out, "%s%c", strchr("\"\\", *text) ? "\\" : "", *text);
  g_string_append_c(out, '"');
}

static void write_node(GString *out, JsonNode *node, int indent);

static void write_object(GString *out, JsonObject *object, int indent)
{
  g_autoptr(GList) names = json_object_get_members(object);
  g_string_append_c(out, '{');
  for (const GList *name = names; name; name = name->next) {
    g_string_append_printf(out, "%s\n%*s", name->prev ? "," : "", indent + 2, "");
    write_string(out, name->data);
    g_string_append(out, ": ");
    write_node(out, json_object_get_member(object, name->data), indent + 2);
  }
  g_string_append_printf(out, "\n%*s}", indent, "");
}

/* JSON-GLib 1.6 would write 2e-08 as "2e-08.0", which is not JSON. */
static void write_node(GString *out, JsonNode *node, int indent)
{
  if (JSON_NODE_HOLDS_OBJECT(node)) {
    write_object(out, json_node_get_object(node), indent);
  } else if (JSON_NODE_HOLDS_ARRAY(node)) {
    JsonArray *list = json_node_get_array(node);
    g_string_append_c(out, '[');
    for (guint k = 0; k < json_array_get_length(list); k++) {
      g_string_append(out, k > 0 ? ", " : "");
      write_node(out, json_array_get_element(list, k), indent);
    }
    g_string_append_c(out, ']');
  } else if (json_holds(node, G_TYPE_STRING)) {
    write_string(out, json_node_get_string(node));
  } else {
    g_autofree char *text = json_scalar_text(node);
    g_string_append(out, *text ? text : "null");
  }
}

char *json_object_text(JsonObject *root)
{
  GString *out = g_string_new("");
  write_object(out, root, 0);
  return g_string_free(g_string_append_c(out, '\n'), FALSE);
}

JsonObject *json_object_read(const char *path, GError **error)
{
  g_autofree char *text = text_read(path, error);
  if (!text)
    return NULL;
  g_autoptr(GError) cause = NULL;
  g_autoptr(JsonNode) node = json_from_string(text, &cause);
  if (node && JSON_NODE_HOLDS_OBJECT(node))
    return json_node_dup_object(node);
  error_set(error, EXIT_BAD_INPUT, "%s: this is not a result of esrsim: %s", path,
            cause ? cause->message : "it holds no JSON object");
  return NULL;
}
