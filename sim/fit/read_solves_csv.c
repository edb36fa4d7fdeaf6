/* A table with a heading, as a spreadsheet or a script saves it. */
#include "fit/measured_solves.h"

#include "base/text.h"
#include "base/units.h"
#include "rates/split_row_fields.h"

#include <string.h>

enum { NODES, RANKS_PER_NODE, RANKS, TIME, COLUMNS, ABSENT = -1 };

typedef struct {
  char separator;
  guint width;
  int at[COLUMNS];
  char unit[4]; /* that the time's heading names */
} Heading;

static GPtrArray *split(const char *line, char separator)
{
  g_autoptr(GRegex) blanks = g_regex_new("\\s+", 0, 0, NULL);
  g_autofree char *single =
      separator == ' ' ? g_regex_replace_literal(blanks, line, -1, 0, " ", 0, NULL) : g_strdup(line);
  return fields_separated(&(const char *){single}, separator, QUOTES_WITHIN_LINE);
}

/* Names may be written with underscores or spaces, and a time's with its unit: iteration_us, or iteration time (ms). */
static int column_named(const char *name, Heading *heading)
{
  static const char *const names[] = {"nodes", "ranks-per-node", "ranks"};
  g_autofree char *plain = g_strdelimit(g_ascii_strdown(name, -1), "_ ", '-');
  for (int column = NODES; column < TIME; column++)
    if (g_str_equal(plain, names[column]))
      return column;
  g_autoptr(GRegex) time = g_regex_new("^iteration(?:-time|(?=.))-?[(\\[]?((?:[num]|µ)?s)?[)\\]]?$", 0, 0, NULL);
  g_auto(GStrv) groups = g_str_equal(plain, "iterations") ? NULL : text_match(time, plain);
  if (groups)
    g_strlcpy(heading->unit, groups[1], sizeof heading->unit);
  return groups ? TIME : ABSENT;
}

static bool read_heading(const char *place, const char *line, Heading *heading, Warnings *warnings, GError **error)
{
  const char *separator = strpbrk(line, ",;\t");
  *heading = (Heading){(char)(separator ? *separator : ' '), .at = {ABSENT, ABSENT, ABSENT, ABSENT}};
  g_autoptr(GPtrArray) names = split(line, heading->separator);
  g_autoptr(GString) unused = g_string_new("");
  heading->width = names->len;
  for (guint k = 0; k < names->len; k++) {
    const int column = column_named(names->pdata[k], heading);
    if (column != ABSENT && heading->at[column] != ABSENT)
      return BAD_INPUT(error, "%s: the column %.60s is there twice", place, (const char *)names->pdata[k]);
    if (column != ABSENT)
      heading->at[column] = (int)k;
    else if (*(const char *)names->pdata[k])
      g_string_append_printf(unused, "%s%.40s", unused->len > 0 ? ", " : "", (const char *)names->pdata[k]);
  }
  if (heading->at[TIME] == ABSENT || (heading->at[NODES] == ABSENT && heading->at[RANKS] == ABSENT))
    return BAD_INPUT(error,
                     "%s: this is neither HPCG's output, nor PETSc's -log_view, nor CSV with the columns nodes, "
                     "ranks-per-node and iteration-time",
                     place);
  if (unused->len > 0)
    warnings_add(warnings, "unused-column",
                 "%s: all rows count as runs of the scenario's job, whatever they have in %.300s", place, unused->str);
  return true;
}

static bool read_time(const char *field, const Heading *heading, double *seconds, GError **error)
{
  g_autofree char *number = g_strdup(field);
  if (heading->separator != ',')
    g_strdelimit(number, ",", '.');
  const bool bare = units_parse(number, UNIT_NONE, seconds, NULL);
  g_autofree char *text = g_strconcat(number, !bare ? "" : (*heading->unit ? heading->unit : "s"), NULL);
  return units_parse(text, UNIT_TIME, seconds, error);
}

static bool read_row(const char *place, const char *line, const Heading *heading, MeasuredSolves *solves,
                     GError **error)
{
  g_autoptr(GPtrArray) fields = split(line, heading->separator);
  if (fields->len != heading->width)
    return BAD_INPUT(error, "%s: this row has %u fields, and the heading %u", place, fields->len, heading->width);
  int64_t counts[TIME] = {0};
  for (int column = NODES; column < TIME; column++) {
    const char *field = heading->at[column] == ABSENT ? NULL : fields->pdata[heading->at[column]];
    if (field && (!text_to_integer(field, &counts[column]) || counts[column] < 1 || counts[column] > INT32_MAX))
      return BAD_INPUT(error, "%s: '%.60s' is no number of %s", place, field, column == NODES ? "nodes" : "ranks");
  }
  double seconds = 0;
  if (!read_time(fields->pdata[heading->at[TIME]], heading, &seconds, error)) {
    g_prefix_error(error, "%s: the time '%.60s': ", place, (const char *)fields->pdata[heading->at[TIME]]);
    return false;
  }
  return solves_add(solves,
                    (MeasuredSolve){g_strdup(place), (int32_t)counts[NODES], (int32_t)counts[RANKS_PER_NODE],
                                    (int32_t)counts[RANKS], .seconds = seconds},
                    error);
}

bool solves_read_csv(const char *path, MeasuredSolves *solves, Warnings *warnings, GError **error)
{
  g_autofree char *text = text_read(path, error);
  if (!text)
    return false;
  g_auto(GStrv) lines = text_split(text, "\n");
  const guint before = solves->count;
  Heading heading = {0};
  for (int k = 0; lines[k]; k++) {
    g_autofree char *place = g_strdup_printf("%s:%d", path, k + 1);
    if (*lines[k] == '#' || !lines[k][strspn(lines[k], ",; \t")] || (k == 0 && g_str_has_prefix(lines[k], "sep=")))
      continue;
    if (!(heading.width == 0 ? read_heading(place, lines[k], &heading, warnings, error)
                             : read_row(place, lines[k], &heading, solves, error)))
      return false;
  }
  return solves->count > before || BAD_INPUT(error, "%s:1: this file lists no run", path);
}
