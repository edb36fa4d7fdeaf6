#include "run/scenario_writer.h"

#include "config/parse_key_values.h"
#include "matrix_formats/suitesparse_download.h"
#include "matrix_generators/generator_table.h"

static char *with_absolute_path(const Entry *entry)
{
  const KeyType type = key_find(entry->section, entry->key)->type;
  if ((type != KEY_PATH && type != KEY_MATRIX) || generator_named(entry->value) ||
      g_str_has_prefix(entry->value, COLLECTION_PREFIX))
    return g_strdup(entry->value);
  g_autofree char *path = entry_path(entry);
  return g_canonicalize_filename(path, NULL);
}

static void append_section(GString *out, const Config *config, const char *section, guint from)
{
  g_string_append_printf(out, "\n[%s]\n", section);
  for (guint k = from; k < config->entries->len; k++) {
    const Entry *entry = config->entries->pdata[k];
    if (*entry->value && g_ascii_strcasecmp(entry->section, section) == 0) {
      g_autofree char *value = g_strdelimit(with_absolute_path(entry), "\r\n", ' ');
      config_append_key(out, entry->key, value);
    }
  }
}

void scenario_append_config(GString *out, const Config *config)
{
  g_autoptr(GHashTable) written = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
  for (guint k = 0; k < config->entries->len; k++) {
    const Entry *entry = config->entries->pdata[k];
    if (*entry->value && !g_str_equal(entry->section, "sweep") &&
        g_hash_table_add(written, g_ascii_strdown(entry->section, -1)))
      append_section(out, config, entry->section, k);
  }
}
