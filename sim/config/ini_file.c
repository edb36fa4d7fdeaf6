/* GKeyFile is not used here: it knows no line numbers, no comments after a value and no repeated keys. */
#include "config/ini_file.h"

#include "base/text.h"

#include <string.h>

static void entry_free(gpointer data)
{
  Entry *entry = data;
  g_free(entry->section);
  g_free(entry->key);
  g_free(entry->value);
  g_free(entry->place);
  g_free(entry->directory);
  g_free(entry);
}

Config *config_new(const char *path)
{
  Config *config = g_new(Config, 1);
  *config = (Config){g_strdup(path), g_ptr_array_new_with_free_func(entry_free),
                     g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL)};
  return config;
}

Config *config_without(const Config *config, bool (*left_out)(const Entry *entry, const void *data), const void *data)
{
  Config *copy = config_new(config->path);
  for (guint k = 0; k < config->entries->len; k++)
    if (!left_out || !left_out(config->entries->pdata[k], data))
      config_put(copy, config->entries->pdata[k]);
  return copy;
}

Config *config_copy(const Config *config)
{
  return config_without(config, NULL, NULL);
}

void config_free(Config *config)
{
  g_hash_table_unref(config->index);
  g_ptr_array_unref(config->entries);
  g_free(config->path);
  g_free(config);
}

static char *index_name(const char *section, const char *key)
{
  g_autofree char *name = g_strconcat(section, "\n", key, NULL);
  return g_ascii_strdown(name, -1);
}

const Entry *config_find(const Config *config, const char *section, const char *key)
{
  g_autofree char *name = index_name(section, key);
  return g_hash_table_lookup(config->index, name);
}

static void assign(char **field, const char *text)
{
  char *copy = g_strdup(text);
  g_free(*field);
  *field = copy;
}

void config_put(Config *config, const Entry *entry)
{
  char *name = index_name(entry->section, entry->key);
  Entry *kept = g_hash_table_lookup(config->index, name);
  if (!kept) {
    kept = g_new0(Entry, 1);
    kept->section = g_strdup(entry->section);
    kept->key = g_strdup(entry->key);
    g_ptr_array_add(config->entries, kept);
  }
  g_hash_table_insert(config->index, name, kept);
  assign(&kept->value, entry->value);
  assign(&kept->place, entry->place);
  assign(&kept->directory, entry->directory);
}

/* "Failure  Rack" and "failure.Rack" become "failure Rack". */
static char *normal_section(char *text)
{
  g_strstrip(text);
  const size_t length = strcspn(text, " \t.");
  g_autofree char *kind = g_ascii_strdown(text, (gssize)length);
  return text[length] ? g_strconcat(kind, " ", g_strchug(text + length + 1), NULL) : g_steal_pointer(&kind);
}

static char *normal_key(char *text)
{
  const char *last_dot = strrchr(g_strstrip(text), '.');
  char *key = g_ascii_strdown(text, -1);
  g_strdelimit(key + (last_dot ? last_dot - text : 0), "_", '-');
  return key;
}

char *config_unquote(char *value)
{
  const size_t length = strlen(g_strstrip(value));
  if (length >= 2 && strchr("\"'", value[0]) && strchr(value + 1, value[0]) == &value[length - 1]) {
    memmove(value, value + 1, length - 2);
    value[length - 2] = '\0';
  }
  return value;
}

/* A comment begins with # or ; at the start of a line or after a space, outside quotes. */
static void cut_comment(char *line)
{
  for (char *c = line; *c; c++) {
    const bool after_space = c == line || g_ascii_isspace(c[-1]);
    if (after_space && (*c == '#' || *c == ';')) {
      *c = '\0';
      return;
    }
    if ((after_space || c[-1] == '=') && (*c == '"' || *c == '\'') && strchr(c + 1, *c))
      c = strchr(c + 1, *c);
  }
}

static void open_section(Config *config, const Entry *at)
{
  if (!config_find(config, at->section, ""))
    config_put(config, &(Entry){at->section, (char[]){""}, (char[]){""}, at->place, at->directory});
}

static bool parse_line(Config *config, char *line, char **section, Entry at, GError **error)
{
  const size_t length = strlen(g_strstrip(line));
  if (length == 0)
    return true;
  if (line[0] == '[' && line[length - 1] == ']') {
    line[length - 1] = '\0';
    g_free(*section);
    at.section = *section = normal_section(line + 1);
    open_section(config, &at);
    return true;
  }
  char *equals = strchr(line, '=');
  if (!equals || equals == line)
    return BAD_INPUT(error, "%s: expected [section] or key = value, but found '%.60s'", at.place, line);
  if (!*section)
    return BAD_INPUT(error, "%s: '%.60s' stands before the first [section]", at.place, line);
  *equals = '\0';
  g_autofree char *key = normal_key(line);
  at.section = *section;
  at.key = key;
  at.value = config_unquote(equals + 1);
  const Entry *earlier = config_find(config, *section, key);
  if (earlier)
    return BAD_ENTRY(&at, error, "this key is repeated; it was set to %s at %s", earlier->value, earlier->place);
  config_put(config, &at);
  return true;
}

/* A line that ends in a space and a backslash goes on in the next. Leaves *k at the last one. */
static char *join_lines(GStrv lines, int *k)
{
  GString *joined = g_string_new("");
  for (;; ++*k) {
    cut_comment(lines[*k]);
    g_string_append(joined, g_strstrip(lines[*k]));
    if (!g_str_has_suffix(joined->str, " \\") || !lines[*k + 1])
      return g_string_free(joined, FALSE);
    g_string_truncate(joined, joined->len - 1);
  }
}

Config *config_parse(const char *path, const char *text, GError **error)
{
  g_autoptr(Config) config = config_new(path);
  g_autofree char *directory = g_path_get_dirname(path);
  g_autofree char *section = NULL;
  g_auto(GStrv) lines = g_strsplit(text, "\n", -1);
  for (int k = 0; lines[k]; k++) {
    g_autofree char *place = g_strdup_printf("%s:%d", path, k + 1);
    g_autofree char *line = join_lines(lines, &k);
    if (!parse_line(config, line, &section, (Entry){.place = place, .directory = directory}, error))
      return NULL;
  }
  return g_steal_pointer(&config);
}

Config *config_read(const char *path, GError **error)
{
  g_autofree char *text = text_read(path, error);
  return text ? config_parse(path, text, error) : NULL;
}

const Entry *config_set(Config *config, const char *name, const char *value, const char *place, const char *directory,
                        GError **error)
{
  g_autofree char *words = g_strdup(name);
  const bool swept = !g_ascii_strncasecmp(g_strstrip(words), "sweep.", 6);
  char *dot = swept ? strchr(words, '.') : strrchr(words, '.');
  if (!dot || dot == words || !dot[1]) {
    error_set(error, EXIT_BAD_INPUT, "%s: '%s' is not of the form section.key, like resilience.copies", place, name);
    return NULL;
  }
  *dot = '\0';
  g_autofree char *section = normal_section(words);
  g_autofree char *key = normal_key(dot + 1);
  g_autofree char *text = config_unquote(g_strdup(value));
  g_autofree char *where = g_strdup(place);
  g_autofree char *base = g_strdup(directory);
  const Entry entry = {section, key, text, where, base};
  open_section(config, &entry);
  config_put(config, &entry);
  return config_find(config, section, key);
}

bool config_override(Config *config, const char *assignment, GError **error)
{
  const char *equals = strchr(assignment, '=');
  if (!equals)
    return BAD_INPUT(error, "--set %s: expected section.key=value", assignment);
  g_autofree char *name = g_strndup(assignment, (size_t)(equals - assignment));
  return config_set(config, name, equals + 1, "--set", ".", error) != NULL;
}

void entry_error(const Entry *entry, GError **error, const char *format, ...)
{
  va_list arguments;
  va_start(arguments, format);
  g_autofree char *cause = g_strdup_vprintf(format, arguments);
  va_end(arguments);
  error_set(error, EXIT_BAD_INPUT, "%s", cause);
  entry_blame(entry, error);
}

void entry_blame(const Entry *entry, GError **error)
{
  if (!error || !*error)
    return;
  g_autoptr(GError) cause = g_steal_pointer(error);
  if (*entry->key)
    error_set(error, error_status(cause), "%s: [%s] %s = %.200s: %s", entry->place, entry->section, entry->key,
              entry->value, cause->message);
  else
    error_set(error, error_status(cause), "%s: [%s]: %s", entry->place, entry->section, cause->message);
}

char *entry_path(const Entry *entry)
{
  if (g_str_has_prefix(entry->value, "~/"))
    return g_build_filename(g_get_home_dir(), entry->value + 2, NULL);
  if (g_path_is_absolute(entry->value) || g_str_equal(entry->directory, "."))
    return g_strdup(entry->value);
  return g_build_filename(entry->directory, entry->value, NULL);
}

void config_append_key(GString *out, const char *key, const char *value)
{
  const char *quote = strchr(value, '"') ? "'" : "\"";
  quote = strpbrk(value, "#;\"'") ? quote : "";
  if (*value)
    g_string_append_printf(out, "%s = %s%s%s\n", key, quote, value, quote);
}
