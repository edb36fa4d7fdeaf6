#include "base/control_group.h"

#include <glib.h>
#include <math.h>
#include <string.h>

/* A group that is not limited has no such file, or "max" in it. */
static double limit_in(const char *top, const char *group, const char *name)
{
  g_autofree char *path = g_build_filename(top, group, name, NULL);
  g_autofree char *text = NULL;
  const double bytes = g_file_get_contents(path, &text, NULL, NULL) ? g_ascii_strtod(text, NULL) : 0;
  return bytes > 0 ? bytes : INFINITY;
}

/* A container may see its own group as the top one. */
static double least_limit(const char *top, char *group, const char *name)
{
  double least = limit_in(top, group, name);
  for (char *slash = NULL; (slash = strrchr(group, '/')) != NULL;) {
    *slash = '\0';
    least = fmin(least, limit_in(top, group, name));
  }
  return least;
}

double control_group_memory(const char *membership, const char *mount)
{
  g_auto(GStrv) lines = g_strsplit(membership, "\n", -1);
  g_autofree char *old_top = g_build_filename(mount, "memory", NULL);
  double least = INFINITY;
  for (char **line = lines; *line; line++) {
    g_auto(GStrv) fields = g_strsplit(*line, ":", 3); /* a number, the controllers, and the group */
    if (g_strv_length(fields) < 3)
      continue;
    g_auto(GStrv) controllers = g_strsplit(fields[1], ",", -1);
    if (!controllers[0])
      least = fmin(least, least_limit(mount, fields[2], "memory.max"));
    else if (g_strv_contains((const char *const *)controllers, "memory"))
      least = fmin(least, least_limit(old_top, fields[2], "memory.limit_in_bytes"));
  }
  return least;
}
