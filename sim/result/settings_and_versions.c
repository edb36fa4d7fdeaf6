#include "result/settings_and_versions.h"

void named_texts_add(NamedTexts *list, const char *name, const char *value)
{
  *LIST_ADD(*list) = (NamedText){g_strdup(name), g_strdup(value)};
}

void named_texts_clear(NamedTexts *list)
{
  for (guint k = 0; k < list->count; k++) {
    g_free(list->at[k].name);
    g_free(list->at[k].value);
  }
  g_free(list->at);
  *list = (NamedTexts){0};
}

NamedTexts named_texts_copy(NamedTexts list)
{
  NamedTexts made = {0};
  for (guint k = 0; k < list.count; k++)
    named_texts_add(&made, list.at[k].name, list.at[k].value);
  return made;
}

Inputs inputs_copy(const Inputs *inputs)
{
  return (Inputs){named_texts_copy(inputs->settings), named_texts_copy(inputs->versions)};
}

static const char *find(NamedTexts list, const char *name)
{
  for (guint k = 0; k < list.count; k++)
    if (g_str_equal(list.at[k].name, name))
      return list.at[k].value;
  return "";
}

const char *inputs_release(const Inputs *inputs)
{
  return find(inputs->versions, "esrsim");
}

const char *inputs_model(const Inputs *inputs)
{
  return find(inputs->versions, "model");
}

Choices inputs_choices(const Inputs *inputs)
{
  return (Choices){.matrix = find(inputs->settings, "problem.matrix"),
                   .method = find(inputs->settings, "solver.method"),
                   .preconditioner = find(inputs->settings, "solver.preconditioner"),
                   .strategy = find(inputs->settings, "resilience.strategy"),
                   .checkpoint = find(inputs->settings, "resilience.checkpoint"),
                   .copies = find(inputs->settings, "resilience.copies"),
                   .placement = find(inputs->settings, "resilience.placement"),
                   .mode = find(inputs->settings, "simulation.mode"),
                   .reconstruction = find(inputs->settings, "resilience.reconstruction"),
                   .steps = find(inputs->settings, "solver.steps"),
                   .stored = find(inputs->settings, "resilience.stored")};
}

static void read_text(const char *path, JsonNode *node, void *list)
{
  *LIST_ADD(*(NamedTexts *)list) = (NamedText){g_strdup(path), json_scalar_text(node)};
}

static void named_texts_fields(const Codec *codec, const char *path, NamedTexts *list)
{
  if (codec->mode == CODEC_READ) {
    JsonNode *node = json_find(codec->object, path);
    if (node && JSON_NODE_HOLDS_OBJECT(node))
      json_walk_scalars(json_node_get_object(node), read_text, list);
    return;
  }
  if (codec->mode == CODEC_FREE)
    named_texts_clear(list);
  for (guint k = 0; k < list->count; k++) {
    g_autofree char *field = g_strconcat(path, ".", list->at[k].name, NULL);
    codec_text(codec, field, &list->at[k].value);
  }
}

void named_texts_flat_fields(const Codec *codec, const char *path, NamedTexts *list)
{
  if (codec->mode != CODEC_WRITE) {
    named_texts_fields(codec, path, list);
    return;
  }
  g_autoptr(JsonObject) object = json_object_new();
  for (guint k = 0; k < list->count; k++)
    json_object_set_member(object, list->at[k].name, json_text_node(list->at[k].value));
  json_put(codec->object, path, json_node_init_object(json_node_alloc(), object));
}

void inputs_fields(const Codec *codec, Inputs *inputs)
{
  named_texts_fields(codec, "inputs", &inputs->settings);
  named_texts_fields(codec, "versions", &inputs->versions);
}
