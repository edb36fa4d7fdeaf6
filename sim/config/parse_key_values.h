/* One table describes every scenario key. Parsing, --set, sweeps, messages and the reference all read it. */
#pragma once

#include "base/limits.h"
#include "base/units.h"
#include "base/warnings.h"
#include "config/ini_file.h"
#include "runtime/settings.h"
#include "topology/topology.h"

typedef enum {
  KEY_TEXT, /* read by whoever uses it */
  KEY_PATH,
  KEY_MATRIX, /* a path, a generator or a name in the collection: part of the linear system */
  KEY_INTEGER,
  KEY_REAL,
  KEY_CHOICE,    /* one of `choices`, which spaces part */
  KEY_ALGORITHM, /* a name from the library's table `table` */
  KEY_TOPOLOGY,  /* a name from the table of topologies */
  KEY_INTEGERS,  /* one for each level */
  KEY_REALS
} KeyType;

/* Where a key's value goes in EsrSettings. */
typedef struct {
  enum { MEMBER_NONE, MEMBER_FLAG, MEMBER_INTEGER, MEMBER_REAL } type;
  size_t offset;
} Member;

/* What decides whether a key has any effect. */
typedef struct {
  const EsrSettings *settings;
  /* The conditions of the solver's settings and files use none of these. */
  const Config *config;
  const char *section;
  const Topology *topology;
} Usage;

typedef struct {
  bool (*holds)(const Usage *usage);
  const char *needs; /* ends the sentence "this has no effect without"; NULL to list the choices of its first decider */
  const char *deciders; /* the keys that it depends on, parted by spaces */
} Condition;

typedef struct { // NOLINT(clang-analyzer-optin.performance.Padding): in the order in which the table reads best
  const char *section, *name;
  KeyType type;
  const char *fallback; /* NULL if there is none, and for a setting of the solver: see key_default() */
  const char *help;
  Unit unit;
  double least, most;
  const char *choices;
  int table;
  Member member;
  const Condition *used; /* NULL for always */
  bool insists;          /* set without its first decider, it is an error: the run would be on another machine */
  bool shapes_system;    /* changes the linear system that the files give */
  bool inert;            /* changes no result */
} Key;

/* A choice is held as its position. */
typedef struct {
  int count;
  double at[MAX_LEVELS];
} Numbers;

/* Takes "failure NAME" and "repair NAME" for "failure". Returns NULL for an unknown key. */
const Key *key_find(const char *section, const char *name);
/* As text, or NULL if there is none. The defaults of the solver's settings are those of settings_default(). */
const char *key_default(const Key *key);
/* The table's row, or NULL past its end. */
const Key *key_at(size_t index);
/* The names that it can have, if it is a choice. */
GPtrArray *key_choices(const Key *key);
/* Refuses an unknown section or key with the nearest known one, and a value that does not suit its key. */
bool key_check(const Entry *entry, GError **error);
/* The same for all entries. The lists of [sweep] are left to the sweep. */
bool keys_check(const Config *config, GError **error);
/* Whether a setting of the solver, or one of its files, has an effect. */
bool key_affects(const Key *key, const EsrSettings *settings);
/* Warns of each key that is set and has no effect, unless the scenario's [sweep] may give it one. Without settings,
 * only [platform] is checked. */
bool keys_check_use(Usage usage, Warnings *warnings, GError **error);
bool section_is_event(const char *section);
bool section_is_domain(const char *section);

static inline bool section_is_named(const char *section)
{
  return section_is_event(section) || section_is_domain(section);
}

/* These read a checked configuration. An absent or empty value gives the key's default. */
const Entry *setting_given(const Config *config, const char *section, const char *name);
const char *setting_text(const Config *config, const char *section, const char *name);
Numbers setting_numbers(const Config *config, const char *section, const char *name);
double setting_real(const Config *config, const char *section, const char *name);
int32_t setting_integer(const Config *config, const char *section, const char *name);
/* The name of the choice, in the table's spelling. */
char *setting_choice(const Config *config, const char *section, const char *name);
/* Bad input that names the setting's line, or its default. */
void setting_error(const Config *config, const char *section, const char *name, GError **error, const char *format, ...)
    G_GNUC_PRINTF(5, 6);
#define BAD_SETTING(...) (setting_error(__VA_ARGS__), false)

/* The table as Markdown. */
char *keys_reference(void);
