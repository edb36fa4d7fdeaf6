#include "base/units.h"

#include <math.h>
#include <string.h>

static const char *const examples[] = {[UNIT_NONE] = "1.5 or 1e-8",
                                       [UNIT_TIME] = "0.5us, 3ms, 2s or 12h",
                                       [UNIT_BANDWIDTH] = "4GB/s, 4GiB/s or 100Gbps (B is bytes, b is bits)",
                                       [UNIT_SPEED] = "40Gflop/s",
                                       [UNIT_PERCENT] = "50%",
                                       [UNIT_BYTES] = "500MB or 2GiB"};

static bool is_one_of(const char *word, const char *list)
{
  g_auto(GStrv) words = g_strsplit(list, " ", -1);
  g_autofree char *lower = g_ascii_strdown(word, -1);
  return g_strv_contains((const char *const *)words, lower);
}

/* Units below a second divide, so that 0.5us is the double nearest to 5e-7. */
static double in_seconds(double number, const char *unit)
{
  static const struct {
    const char *names;
    double times, over;
  } units[] = {{"ps", 1, 1e12},
               {"ns nsec", 1, 1e9},
               {"us usec µs μs", 1, 1e6},
               {"ms msec", 1, 1e3},
               {"s sec second seconds", 1, 1},
               {"min minute minutes", 60, 1},
               {"h hour hours", 3600, 1},
               {"d day days", 86400, 1},
               {"y year years", 31557600, 1}};
  for (size_t k = 0; k < G_N_ELEMENTS(units); k++)
    if (is_one_of(unit, units[k].names))
      return number * units[k].times / units[k].over;
  return NAN;
}

static double take_prefix(const char **unit)
{
  static const char *const names[] = {"kilo", "mega", "giga", "tera", "peta", "exa"};
  for (size_t k = 0; k < G_N_ELEMENTS(names); k++) {
    if (g_ascii_tolower(**unit) != names[k][0])
      continue;
    const bool spelt = g_ascii_strncasecmp(*unit, names[k], strlen(names[k])) == 0;
    const bool binary = !spelt && g_ascii_tolower((*unit)[1]) == 'i';
    *unit += spelt ? strlen(names[k]) : 1U + binary;
    return pow(binary ? 1024 : 1000, (double)k + 1);
  }
  return 1;
}

/* "gb/s" and "GBPS" come from people who do not mean the letter case, so they could be either bits or bytes. */
static double in_bytes(double number, const char *unit, const char *tails)
{
  const char *whole = unit;
  number *= take_prefix(&unit);
  if (!g_ascii_strncasecmp(unit, "bit", 3) || !g_ascii_strncasecmp(unit, "byte", 4)) {
    const bool bits = g_ascii_tolower(unit[1]) == 'i';
    unit += bits ? 3 : 4;
    unit += g_ascii_tolower(*unit) == 's';
    return is_one_of(unit, tails) ? number / (bits ? 8 : 1) : NAN;
  }
  if (g_ascii_tolower(*unit) != 'b' || !is_one_of(unit + 1, tails) || !strcmp(unit, "BPS"))
    return NAN;
  if (*unit == 'B')
    return number;
  return !strcmp(unit, "bps") || whole == unit || g_ascii_isupper(*whole) || *whole == 'k' ? number / 8 : NAN;
}

static double convert(double number, const char *unit, Unit kind)
{
  switch (kind) {
  case UNIT_TIME:
    return in_seconds(number, unit);
  case UNIT_BANDWIDTH:
    return in_bytes(number, unit, "/s ps /sec");
  case UNIT_BYTES:
    return in_bytes(number, unit, " ");
  case UNIT_SPEED:
    number *= take_prefix(&unit);
    return is_one_of(unit, "f flops flop/s flops/s") ? number : NAN;
  case UNIT_PERCENT:
    return !strcmp(unit, "%") ? number / 100 : NAN;
  default:
    return *unit ? NAN : number;
  }
}

bool units_parse(const char *text, Unit unit, double *value, GError **error)
{
  char *end = NULL;
  const double number = g_ascii_strtod(text, &end);
  if (end == text || !isfinite(number) || strpbrk(text, "xX"))
    return BAD_INPUT(error, "this is not a number; write it like %s", examples[unit]);
  if (*end == ',' && g_ascii_isdigit(end[1]))
    return BAD_INPUT(error, "a number takes a decimal point and no comma; write it like %s", examples[unit]);
  while (g_ascii_isspace(*end))
    end++;
  if (!*end && number != 0 && unit != UNIT_NONE)
    return BAD_INPUT(error, "the unit is missing; write it like %s", examples[unit]);
  *value = *end || number != 0 ? convert(number, end, unit) : 0;
  if (!isfinite(*value))
    return BAD_INPUT(error, "the unit '%s' is unknown or ambiguous here; write it like %s", end, examples[unit]);
  return true;
}

Shown units_show(double value, Unit unit)
{
  static const char *const prefixes[] = {"n", "us", "m", "", "k", "M", "G", "T", "P"};
  static const char *const names[] = {"", "s", "B/s", "flop/s", "%", "B"};
  Shown shown;
  if (unit == UNIT_PERCENT || unit == UNIT_NONE) {
    g_snprintf(shown.text, sizeof shown.text, unit == UNIT_PERCENT ? "%.1f%%" : "%.4g",
               unit == UNIT_PERCENT ? 100 * value : value);
    return shown;
  }
  int power = value == 0 || !isfinite(value) ? 0 : (int)floor(log10(fabs(value)) / 3 + 1e-9);
  power = unit == UNIT_TIME ? CLAMP(power, -3, 0) : CLAMP(power, 0, 5);
  g_snprintf(shown.text, sizeof shown.text, "%.4g %.1s%s", value / pow(1000, power), prefixes[power + 3], names[unit]);
  return shown;
}

TimeUnit units_for_span(double seconds)
{
  static const TimeUnit units[] = {{"ns", 1e-9}, {"us", 1e-6}, {"ms", 1e-3}, {"s", 1},
                                   {"min", 60},  {"h", 3600},  {"d", 86400}, {"y", 31557600}};
  size_t k = G_N_ELEMENTS(units) - 1;
  while (k > 0 && seconds < (units[k].seconds > 1 ? 2 : 1) * units[k].seconds)
    k--;
  return units[seconds == 0 ? 3 : k];
}

Shown units_show_span(double seconds)
{
  const TimeUnit unit = units_for_span(seconds);
  Shown shown = {"-"};
  if (isfinite(seconds))
    g_snprintf(shown.text, sizeof shown.text, "%.4g %s", seconds / unit.seconds, unit.name);
  return shown;
}
