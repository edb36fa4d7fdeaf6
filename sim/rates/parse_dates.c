#include "rates/parse_dates.h"

#include <glib.h>
#include <math.h>
#include <string.h>

const char *const date_order_names[] = {"mdy", "dmy", "ymd", NULL};

enum { FIRST = 1, SECOND, THIRD, HOUR, MINUTE, SECONDS, HALF, ZONE_SIGN, ZONE_HOUR, ZONE_MINUTE, GROUPS };

static GRegex *date_pattern(void)
{
  static GRegex *pattern;
  if (!pattern)
    pattern = g_regex_new("^(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? +)?"
                          "(\\d{1,4}|[a-z]{3,9})[-/. ]+(\\d{1,2}|[a-z]{3,9})[-/., ]+(\\d{1,4})"
                          "(?:[T_, ]+(\\d{1,2}):(\\d\\d)(?::(\\d\\d(?:[.,]\\d+)?))? *([ap]m)?"
                          " *(?:Z|UTC|GMT)? *(?:([-+])(\\d\\d):?(\\d\\d)?)?)?$",
                          G_REGEX_CASELESS | G_REGEX_OPTIMIZE | G_REGEX_RAW, 0, NULL);
  return pattern;
}

/* A number, or a month's by its English name; otherwise 0. */
static int number_of(const char *text)
{
  static const char *const months[] = {"january", "february", "march",     "april",   "may",      "june",
                                       "july",    "august",   "september", "october", "november", "december"};
  for (int k = 0; g_ascii_isalpha(*text) && k < (int)G_N_ELEMENTS(months); k++)
    if (g_ascii_strncasecmp(text, months[k], strlen(text)) == 0)
      return k + 1;
  return (int)g_ascii_strtoll(text, NULL, 10);
}

static DateOrder settle(char *const *group, DateOrder order)
{
  if (g_ascii_isalpha(*group[FIRST]))
    return ORDER_MDY;
  if (strlen(group[FIRST]) == 4 || (order == ORDER_YMD && strlen(group[THIRD]) < 4))
    return ORDER_YMD;
  return g_ascii_isalpha(*group[SECOND]) ? ORDER_DMY : order;
}

static double seconds_of(char *const *group, DateOrder order)
{
  static const int places[ORDERS][3] = {{THIRD, FIRST, SECOND}, {THIRD, SECOND, FIRST}, {FIRST, SECOND, THIRD}};
  const int *place = places[settle(group, order)];
  int year = number_of(group[place[0]]), hour = number_of(group[HOUR]);
  if (strlen(group[place[0]]) % 2 || g_ascii_isalpha(*group[place[2]]) || (*group[HALF] && (hour < 1 || hour > 12)))
    return NAN;
  if (strlen(group[place[0]]) == 2)
    year += year < 69 ? 2000 : 1900;
  if (*group[HALF])
    hour = hour % 12 + (g_ascii_tolower(*group[HALF]) == 'p' ? 12 : 0);
  g_autoptr(GDateTime) moment = g_date_time_new_utc(year, number_of(group[place[1]]), number_of(group[place[2]]), hour,
                                                    number_of(group[MINUTE]), 0);
  const double seconds = g_ascii_strtod(g_strdelimit(group[SECONDS], ",", '.'), NULL);
  const int zone = 3600 * number_of(group[ZONE_HOUR]) + 60 * number_of(group[ZONE_MINUTE]);
  return moment && seconds < 61
             ? (double)g_date_time_to_unix(moment) + seconds - (*group[ZONE_SIGN] == '-' ? -zone : zone)
             : NAN;
}

double date_parse(const char *text, DateOrder order)
{
  g_autoptr(GMatchInfo) match = NULL;
  if (!g_regex_match(date_pattern(), text, 0, &match))
    return NAN;
  g_auto(GStrv) group = g_new0(char *, GROUPS + 1);
  for (int k = 0; k < GROUPS; k++)
    group[k] = k < g_match_info_get_match_count(match) ? g_match_info_fetch(match, k) : g_strdup("");
  return seconds_of(group, order);
}
