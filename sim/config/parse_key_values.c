#include "config/parse_key_values.h"

#include "base/text.h"
#include "job/algorithm_tables.h"

#include <math.h>
#include <string.h>

static char *section_kind(const char *section)
{
  return g_strndup(section, strcspn(section, " "));
}

bool section_is_event(const char *section)
{
  g_autofree char *kind = section_kind(section);
  return g_str_equal(kind, "failure") || g_str_equal(kind, "repair");
}

bool section_is_domain(const char *section)
{
  g_autofree char *kind = section_kind(section);
  return g_str_equal(kind, "domain");
}

static bool belongs(const Key *key, const char *section)
{
  if (section_is_domain(section))
    return section_is_domain(key->section);
  return g_str_equal(key->section, section_is_event(section) ? "failure" : section);
}

const Key *key_find(const char *section, const char *name)
{
  const Key *key = NULL;
  for (size_t k = 0; (key = key_at(k)) != NULL; k++)
    if (g_str_equal(key->name, name) && belongs(key, section))
      break;
  return key;
}

GPtrArray *key_choices(const Key *key)
{
  GPtrArray *names = g_ptr_array_new_null_terminated(0, g_free, TRUE);
  g_auto(GStrv) listed = g_strsplit(key->choices ? key->choices : "", " ", -1);
  for (int k = 0; listed[k]; k++)
    g_ptr_array_add(names, g_strdup(listed[k]));
  for (int k = 0; key->type == KEY_ALGORITHM && settings_choice_name((EsrChoice)key->table, k); k++)
    g_ptr_array_add(names, g_strdup(settings_choice_name((EsrChoice)key->table, k)));
  for (int k = 0; key->type == KEY_TOPOLOGY && topology_at(k); k++)
    g_ptr_array_add(names, g_strdup(topology_at(k)->name));
  return names;
}

/* "1e-8", as people write it. */
static char *number_text(double value)
{
  g_autofree char *shortest = text_from_real(value);
  GString *text = g_string_new(shortest);
  g_string_replace(text, "e-0", "e-", 1);
  return g_string_free(text, FALSE);
}

const char *key_default(const Key *key)
{
  const EsrSettings defaults = settings_default();
  const void *member = (const char *)&defaults + key->member.offset;
  if (key->type == KEY_ALGORITHM)
    return settings_chosen(&defaults, (EsrChoice)key->table);
  if (key->member.type == MEMBER_NONE)
    return key->fallback;
  if (key->member.type == MEMBER_FLAG) {
    g_autoptr(GPtrArray) names = key_choices(key);
    return g_intern_string(names->pdata[*(const bool *)member]);
  }
  if (key->member.type == MEMBER_INTEGER && *(const int32_t *)member < key->least)
    return NULL;
  g_autofree char *text = key->member.type == MEMBER_REAL ? number_text(*(const double *)member)
                                                          : g_strdup_printf("%d", *(const int32_t *)member);
  return g_intern_string(text);
}

static bool parse_choice(const Key *key, const char *text, double *value, GError **error)
{
  static const char *const off[] = {"no", "false", "0", NULL}, *const on[] = {"yes", "true", "1", NULL};
  g_autoptr(GPtrArray) names = key_choices(key);
  g_autofree char *word = g_strdelimit(g_ascii_strdown(text, -1), "_", '-');
  guint index = 0;
  if (g_strcmp0(key->choices, "off on") == 0 && (g_strv_contains(off, word) || g_strv_contains(on, word))) {
    index = (guint)g_strv_contains(on, word);
  } else if (!g_ptr_array_find_with_equal_func(names, word, g_str_equal, &index)) {
    g_autofree char *list = g_strjoinv(", ", (GStrv)names->pdata);
    return BAD_INPUT(error, "choose one of %s", list);
  }
  *value = index;
  return true;
}

static bool parse_number(const Key *key, const char *text, double *value, GError **error)
{
  const bool whole = key->type == KEY_INTEGER || key->type == KEY_INTEGERS;
  if (!units_parse(text, key->unit, value, whole ? NULL : error) && !whole)
    return false;
  /* 1.000 may be one or a thousand. */
  if (whole && (!(*value == floor(*value)) || (strchr(text, '.') && !strpbrk(text, "eE"))))
    return BAD_INPUT(error, "this must be a whole number, without separators");
  if (*value >= key->least && *value <= key->most)
    return true;
  if (whole)
    return BAD_INPUT(error, "this must lie between %.0f and the limit of %.0f", key->least, key->most);
  return BAD_INPUT(error, "this must lie between %s and %s", units_show(key->least, key->unit).text,
                   units_show(key->most, key->unit).text);
}

static bool parse(const Key *key, const char *text, Numbers *numbers, GError **error)
{
  *numbers = (Numbers){1, {NAN}};
  if (key->type == KEY_TEXT || key->type == KEY_PATH || key->type == KEY_MATRIX)
    return true;
  if (key->type == KEY_CHOICE || key->type == KEY_ALGORITHM || key->type == KEY_TOPOLOGY)
    return parse_choice(key, text, numbers->at, error);
  if (key->type == KEY_INTEGER || key->type == KEY_REAL)
    return parse_number(key, text, numbers->at, error);
  if (key->type == KEY_REALS && g_regex_match_simple("(^|,)\\s*[0-9]+,[0-9]", text, 0, 0))
    return BAD_INPUT(error,
                     "a comma parts the levels, each with its unit, as in 0us,1us; a number takes a decimal point");
  g_auto(GStrv) parts = g_regex_split_simple(key->type == KEY_INTEGERS ? "\\s*[,xX]\\s*" : "\\s*,\\s*", text, 0, 0);
  for (numbers->count = 0; parts[numbers->count]; numbers->count++) {
    if (numbers->count == MAX_LEVELS)
      return BAD_INPUT(error, "the limit is %d values", MAX_LEVELS);
    numbers->at[numbers->count] = NAN;
    if (!parse_number(key, parts[numbers->count], &numbers->at[numbers->count], error))
      return false;
  }
  return true;
}

static bool refuse_unknown(const Entry *entry, GError **error)
{
  g_autoptr(GPtrArray) sections = g_ptr_array_new_with_free_func(g_free);
  g_autoptr(GPtrArray) names = g_ptr_array_new_null_terminated(0, g_free, TRUE);
  const char *home = NULL;
  const Key *key = NULL;
  for (size_t k = 0; (key = key_at(k)) != NULL; k++) {
    g_ptr_array_add(sections, g_strdup(key->section));
    if (belongs(key, entry->section))
      g_ptr_array_add(names, g_strdup(key->name));
    else if (g_str_equal(key->name, entry->key))
      home = key->section;
  }
  if (names->len == 0) {
    g_autofree char *kind = section_kind(entry->section);
    const char *nearest = text_nearest(kind, sections);
    return nearest ? BAD_ENTRY(entry, error, "unknown section; did you mean [%s]?", nearest)
                   : BAD_ENTRY(entry, error, "unknown section; 'esrsim keys' lists them");
  }
  if (!*entry->key)
    return true;
  if (home)
    return BAD_ENTRY(entry, error, "unknown key here; it belongs in [%s]", home);
  const char *nearest = text_nearest(entry->key, names);
  g_autofree char *all = g_strjoinv(", ", (GStrv)names->pdata);
  return nearest ? BAD_ENTRY(entry, error, "unknown key; did you mean %s?", nearest)
                 : BAD_ENTRY(entry, error, "unknown key; this section has %s", all);
}

bool key_check(const Entry *entry, GError **error)
{
  const Key *key = key_find(entry->section, entry->key);
  if (!key)
    return refuse_unknown(entry, error);
  Numbers numbers;
  if (!*entry->value && !g_str_equal(entry->place, "--set"))
    return BAD_ENTRY(entry, error, "the value is missing");
  if (!*entry->value || parse(key, entry->value, &numbers, error))
    return true;
  entry_blame(entry, error);
  return false;
}

bool keys_check(const Config *config, GError **error)
{
  for (guint k = 0; k < config->entries->len; k++) {
    const Entry *entry = config->entries->pdata[k];
    if (!(g_str_equal(entry->section, "sweep") && strchr(entry->key, '.')) && !key_check(entry, error))
      return false;
  }
  return true;
}

const Entry *setting_given(const Config *config, const char *section, const char *name)
{
  const Entry *entry = config_find(config, section, name);
  return entry && *entry->value ? entry : NULL;
}

const char *setting_text(const Config *config, const char *section, const char *name)
{
  const Entry *entry = setting_given(config, section, name);
  return entry ? entry->value : key_default(key_find(section, name));
}

Numbers setting_numbers(const Config *config, const char *section, const char *name)
{
  const char *text = setting_text(config, section, name);
  Numbers numbers = {0};
  if (text)
    parse(key_find(section, name), text, &numbers, NULL);
  return numbers;
}

double setting_real(const Config *config, const char *section, const char *name)
{
  return setting_numbers(config, section, name).at[0];
}

int32_t setting_integer(const Config *config, const char *section, const char *name)
{
  return (int32_t)setting_real(config, section, name);
}

char *setting_choice(const Config *config, const char *section, const char *name)
{
  g_autoptr(GPtrArray) names = key_choices(key_find(section, name));
  return g_strdup(names->pdata[setting_integer(config, section, name)]);
}

void setting_error(const Config *config, const char *section, const char *name, GError **error, const char *format, ...)
{
  va_list arguments;
  va_start(arguments, format);
  g_autofree char *cause = g_strdup_vprintf(format, arguments);
  va_end(arguments);
  const Entry *entry = setting_given(config, section, name);
  if (entry)
    entry_error(entry, error, "%s", cause);
  else
    error_set(error, EXIT_BAD_INPUT, "%s: [%s] %s = %s (the default): %s", config->path, section, name,
              setting_text(config, section, name), cause);
}

char *keys_reference(void)
{
  GString *out = g_string_new("# Scenario keys\n\n`esrsim keys` prints this page. "
                              "[Inputs](inputs.md) has the syntax of the files and the units.\n");
  const Key *key = NULL;
  for (size_t k = 0; (key = key_at(k)) != NULL; k++) {
    if (k == 0 || !g_str_equal(key->section, key_at(k - 1)->section))
      g_string_append_printf(out, "\n## [%s%s]\n\n| Key | Default | Meaning |\n|---|---|---|\n",
                             section_is_event(key->section) ? "failure NAME] and [repair" : key->section,
                             section_is_named(key->section) ? " NAME" : "");
    g_autoptr(GPtrArray) names = key_choices(key);
    g_string_append_printf(out, "| `%s` | %s | %s", key->name, key_default(key) ? key_default(key) : "", key->help);
    for (guint c = 0; c < names->len; c++)
      g_string_append_printf(out, "%s`%s`%s", c == 0 ? " One of " : ", ", (const char *)names->pdata[c],
                             c + 1 == names->len ? "." : "");
    g_string_append(out, " |\n");
  }
  g_string_append(out, "\nEvery other line of `[sweep]` is `section.key = value | value | ...`: "
                       "see [Sweeps](sweeps.md).\n");
  return g_string_free(out, FALSE);
}
