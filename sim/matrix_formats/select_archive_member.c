#include "matrix_formats/select_archive_member.h"

#include <string.h>

enum { LISTED_NAMES = 8 };

static const char *const suffixes[] = {[ROLE_MATRIX] = "", [ROLE_RHS] = "_b", [ROLE_GUESS] = "_guess"};

static void ask(const Reading *reading, const GPtrArray *names, GError **error)
{
  g_autoptr(GString) list = g_string_new("");
  for (guint k = 0; k < MIN(names->len, LISTED_NAMES); k++)
    g_string_append_printf(list, "%s%.60s", k > 0 ? ", " : "", (const char *)names->pdata[k]);
  g_string_append(list, names->len > LISTED_NAMES ? ", ..." : "");
  if (names->len == 0)
    source_error(reading->source, error, "there is no %s in this file", reading_subject(reading));
  else if (reading->request.member)
    source_error(reading->source, error, "there is no '%s' in this file; it has %s", reading->request.member,
                 list->str);
  else
    source_error(reading->source, error, "the names do not say which of %s is the %s; if one is, write FILE:NAME",
                 list->str, reading_subject(reading));
}

static char *stem_of(const char *path)
{
  char *stem = g_path_get_basename(path), *dot = strrchr(stem, '.');
  if (dot)
    *dot = '\0';
  return stem;
}

static bool is_data(const char *path)
{
  return !g_regex_match_simple("(\\.(txt|md|html?|pdf|png|info)|readme|licen[cs]e)$", path,
                               G_REGEX_RAW | G_REGEX_CASELESS, 0);
}

static bool is_named(const char *path, const char *name, const char *suffix)
{
  g_autofree char *stem = stem_of(path);
  return is_data(path) && g_str_has_prefix(stem, name) && g_str_equal(stem + strlen(name), suffix);
}

/* Whether there can be no better member. */
static bool is_certain(const char *path, Request request)
{
  g_autofree char *parent = g_path_get_dirname(path);
  g_autofree char *folder = g_path_get_basename(parent);
  return request.member ? g_str_equal(path, request.member) : is_named(path, folder, suffixes[request.role]);
}

/* The member whose name all others extend, or NULL. */
static const char *find_matrix(const GPtrArray *names)
{
  const char *shortest = NULL;
  g_autofree char *stem = NULL;
  for (guint k = 0; k < names->len; k++) {
    g_autofree char *own = stem_of(names->pdata[k]);
    if (is_data(names->pdata[k]) && (!stem || strlen(own) < strlen(stem))) {
      shortest = names->pdata[k];
      g_free(stem);
      stem = g_steal_pointer(&own);
    }
  }
  for (guint k = 0; shortest && k < names->len; k++) {
    g_autofree char *own = stem_of(names->pdata[k]);
    if (names->pdata[k] != shortest && is_data(names->pdata[k]) &&
        !(g_str_has_prefix(own, stem) && own[strlen(stem)] == '_'))
      return NULL;
  }
  return shortest;
}

static bool suits(const char *path, Request request)
{
  g_autofree char *name = g_path_get_basename(path);
  g_autofree char *stem = stem_of(path);
  if (request.member)
    return g_str_equal(name, request.member) || g_str_equal(stem, request.member);
  return g_str_has_suffix(stem, suffixes[request.role]);
}

static const char *find_by_name(const GPtrArray *names, Request request)
{
  if (!request.member && request.role == ROLE_MATRIX)
    return names->len == 1 ? names->pdata[0] : find_matrix(names);
  const char *found = NULL;
  for (guint k = 0; k < names->len; k++) {
    if (suits(names->pdata[k], request) && found)
      return NULL;
    found = suits(names->pdata[k], request) ? names->pdata[k] : found;
  }
  return found || request.member || names->len > 1 ? found : names->pdata[0];
}

char *choose_member(Reading *reading, const char *first, GError **error)
{
  Source *source = reading->source;
  for (const char *name = first; name; name = source_next_member(source))
    if (is_certain(name, reading->request))
      return g_strdup(name);
  const GPtrArray *names = source_members(source);
  g_autofree char *found = g_strdup(names->len > 0 ? find_by_name(names, reading->request) : NULL);
  if (!found)
    ask(reading, names, error);
  else if (source_finish(source, error) &&
           (source_return_to(source, found) ||
            BAD_SOURCE(source, error, "this archive must be read twice, so it cannot come through a pipe")))
    return g_steal_pointer(&found);
  return NULL;
}

bool archive_has_rhs(const Source *source, const char *matrix)
{
  const GPtrArray *names = source_members(source);
  g_autofree char *stem = stem_of(matrix);
  bool found = false;
  for (guint k = 0; k < names->len; k++)
    found |= is_named(names->pdata[k], stem, suffixes[ROLE_RHS]);
  return found;
}

void variables_clear(Variables *variables)
{
  for (guint k = 0; k < variables->count; k++)
    g_free(variables->at[k].name);
  g_free(variables->at);
}

static const Variable *find_variable(Variables variables, const char *name)
{
  for (guint k = 0; k < variables.count; k++)
    if (g_str_equal(variables.at[k].name, name))
      return &variables.at[k];
  return NULL;
}

/* 0 if the variable cannot be meant, and otherwise more for a likelier one. */
static int fitness(const Variable *variable, Request request)
{
  const int64_t rows = variable->rows, columns = variable->columns;
  if (request.role == ROLE_MATRIX)
    return rows == columns && (rows > 1 || variable->sparse) ? 1 + variable->sparse : 0;
  /* The collection's other vectors, such as Problem.x, are neither b nor a guess. */
  if (g_str_has_prefix(variable->name, "Problem.") ||
      g_strv_contains((const char *[]){"b", "x", "x0", NULL}, variable->name))
    return 0;
  return rows == 1 ? columns == request.rows : rows == request.rows && columns != rows;
}

const Variable *choose_variable(Reading *reading, Variables variables, GError **error)
{
  static const char *const usual[][2] = {
      [ROLE_MATRIX] = {"Problem.A", "A"}, [ROLE_RHS] = {"Problem.b", "b"}, [ROLE_GUESS] = {"Problem.aux.guess", "x0"}};
  const Request request = reading->request;
  reading->remarks->has_rhs =
      find_variable(variables, usual[ROLE_RHS][0]) || find_variable(variables, usual[ROLE_RHS][1]);
  const Variable *found = find_variable(variables, request.member ? request.member : usual[request.role][0]);
  if (!found && !request.member)
    found = find_variable(variables, usual[request.role][1]);
  if (!found && !request.member && variables.count == 1)
    return variables.at;
  if (found)
    return found;
  g_autoptr(GPtrArray) names = g_ptr_array_new();
  int best = 0;
  for (guint k = 0; k < variables.count; k++) {
    const int own = request.member ? 0 : fitness(&variables.at[k], request);
    if (own >= best)
      found = own > best ? &variables.at[k] : NULL;
    best = MAX(best, own);
    g_ptr_array_add(names, variables.at[k].name);
  }
  if (!found)
    ask(reading, names, error);
  return found;
}
