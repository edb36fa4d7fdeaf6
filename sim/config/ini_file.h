/* The lines of an INI file and the overrides from the command line, before their meaning is known. */
#pragma once

#include "base/error.h"

typedef struct {
  char *section; /* lower case, with any name after one space: "failure Rack" */
  char *key;     /* lower case; empty for a section's own header */
  char *value;
  char *place;     /* "file:line", or "--set" */
  char *directory; /* what a relative path in the value starts from */
} Entry;

typedef struct {
  char *path;
  GPtrArray *entries;
  GHashTable *index;
} Config;

Config *config_new(const char *path);
Config *config_copy(const Config *config);
Config *config_without(const Config *config, bool (*left_out)(const Entry *entry, const void *data), const void *data);
void config_free(Config *config);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Config, config_free)

Config *config_parse(const char *path, const char *text, GError **error);
Config *config_read(const char *path, GError **error);

const Entry *config_find(const Config *config, const char *section, const char *key);
/* Adds a copy of the entry, or gives its value to the one of that name. */
void config_put(Config *config, const Entry *entry);
/* Sets "section.key", "failure NAME.key" or "failure.NAME.key". Returns the entry. */
const Entry *config_set(Config *config, const char *name, const char *value, const char *place, const char *directory,
                        GError **error);
/* Applies one --set section.key=value. */
bool config_override(Config *config, const char *assignment, GError **error);
/* One line, quoted where it must be. An empty value gives none. */
void config_append_key(GString *out, const char *key, const char *value);
/* Removes one pair of quotes, in place. */
char *config_unquote(char *value);

/* Bad input of the form "rack.ini:14: [failure rack] switch = leaf:40: <cause>". */
void entry_error(const Entry *entry, GError **error, const char *format, ...) G_GNUC_PRINTF(3, 4);
#define BAD_ENTRY(entry, error, ...) (entry_error((entry), (error), __VA_ARGS__), false)
/* Puts the entry in front of an error's message. */
void entry_blame(const Entry *entry, GError **error);
/* A path in the entry's value, as this process must name it. */
char *entry_path(const Entry *entry);
