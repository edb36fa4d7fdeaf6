#include "calibration/read_benchmark_files.h"

#include "base/text.h"

#include <math.h>
#include <string.h>

GStrv benchmark_lines(const char *path, GStrv *labels, GError **error)
{
  g_autofree char *text = text_read(path, error);
  if (!text)
    return NULL;
  g_autoptr(GRegex) pattern =
      g_regex_new("^(\\d+:(?=\\s|$)|\\[[\\w.@-]*\\d+(?:,\\d+)?\\](?:<std(?:out|err)>:)?)\\s*(.*)", 0, 0, NULL);
  GStrv lines = text_split(text, "\n");
  g_autoptr(GStrvBuilder) found = g_strv_builder_new();
  for (GStrv line = lines; *line; line++) {
    g_auto(GStrv) groups = text_match(pattern, *line);
    g_strv_builder_add(found, groups ? groups[1] : "");
    if (groups)
      g_strlcpy(*line, groups[2], strlen(*line) + 1);
  }
  if (labels)
    *labels = g_strv_builder_end(found);
  return lines;
}

double benchmark_number(const char *pattern, const char *line)
{
  g_autoptr(GRegex) regex = g_regex_new(pattern, 0, 0, NULL);
  g_autoptr(GMatchInfo) match = NULL;
  g_autofree char *number = g_regex_match(regex, line, 0, &match) ? g_match_info_fetch(match, 1) : NULL;
  return number ? g_ascii_strtod(number, NULL) : NAN;
}

bool benchmark_refuse(const char *path, GStrv lines, const char *wanted, GError **error)
{
  g_autoptr(GRegex) heading =
      g_regex_new("^#\\s*\\K(OSU .*Test|Benchmarking \\S+)|^STREAM version|HPC Challenge", 0, 0, NULL);
  for (int k = 0; lines[k]; k++) {
    g_autoptr(GMatchInfo) match = NULL;
    g_autofree char *found = g_regex_match(heading, lines[k], 0, &match) ? g_match_info_fetch(match, 0) : NULL;
    if (found && g_str_equal(found, "HPC Challenge"))
      return BAD_INPUT(error, "%s:%d: this output of HPCC lacks those results in its summary; is it cut short?", path,
                       k + 1);
    if (found)
      return BAD_INPUT(error, "%s:%d: this is '%.80s', and has no results of %s", path, k + 1, found, wanted);
  }
  return BAD_INPUT(error, "%s:1: this is no output of %s", path, wanted);
}
