#include "rates/slurm_log_formats.h"

#include "rates/read_csv_or_column_log.h"

#include <math.h>
#include <string.h>

#define HAS(name) "(?=.*\\b" name "\\b)"
#define MOMENT "\\d{4}-\\d\\d-\\d\\dT\\d\\d:\\d\\d:\\d\\d"

static const SlurmListing listings[] = {
    {"TimeStart", "NodeName", "TimeEnd", false, "^" HAS("Node ?Name") HAS("Time ?Start")},
    {"TIMESTAMP", "NODELIST", NULL, true, "^" HAS("NODELIST") HAS("TIMESTAMP") HAS("REASON")},
    {"TIMESTAMP", "HOSTNAMES", NULL, true, "^" HAS("HOSTNAMES") HAS("TIMESTAMP") HAS("REASON")}};

/* The default columns, for listings that were made with --noheader. */
static const struct {
  const char *row, *header;
  const SlurmListing *listing;
} defaults[] = {
    {"^[^|]*\\|[^|]*\\|" MOMENT "\\|(" MOMENT "|Unknown|None)\\|[^|]{0,12}\\|.*\\|",
     "Cluster|NodeName|TimeStart|TimeEnd|State|Reason|User", &listings[0]},
    {"^.{10} .{15} " MOMENT " (" MOMENT "| +Unknown| +None) .{6} ",
     "   Cluster        NodeName           TimeStart             TimeEnd  State                         Reason User\n"
     "---------- --------------- ------------------- ------------------- ------ ------------------------------ ----",
     &listings[0]},
    {"^.{20} .{9} " MOMENT " \\S+ *$", "REASON               USER      TIMESTAMP           NODELIST", &listings[1]},
    {"^.{20} .{12} " MOMENT " .{6} \\S+ *$", "REASON               USER         TIMESTAMP           STATE  NODELIST",
     &listings[1]}};

const SlurmListing *slurm_listing_of(const char *text, const char **missing_header)
{
  enum { HEAD_BYTES = 1 << 16 };
  g_autofree char *head = g_strndup(text, HEAD_BYTES);
  g_auto(GStrv) lines = g_strsplit(head, "\n", HEADER_WITHIN_LINES + 1);
  for (int k = 0; lines[k] && k < HEADER_WITHIN_LINES; k++)
    for (const SlurmListing *listing = listings; listing < listings + G_N_ELEMENTS(listings); listing++)
      if (g_regex_match_simple(listing->header, lines[k], G_REGEX_CASELESS | G_REGEX_RAW, 0))
        return listing;
  const char *first = lines[0] && !*lines[0] ? lines[1] : lines[0];
  for (size_t k = 0; first && k < G_N_ELEMENTS(defaults); k++) {
    if (g_regex_match_simple(defaults[k].row, first, G_REGEX_RAW, 0)) {
      *missing_header = defaults[k].header;
      return defaults[k].listing;
    }
  }
  return NULL;
}

/* A state's last character is * for a node that does not respond, $ in maintenance, @ or ^ around a reboot, and one of
 * ~ # % ! in power saving. The long form spells these flags out after a +. */
OutageCause slurm_cause_of(const char *state)
{
  g_autofree char *name = g_ascii_strup(state, -1);
  if (strpbrk(name, "$@^~#%!") || strstr(name, "MAINT") || strstr(name, "BOOT") || strstr(name, "POW") ||
      g_str_has_prefix(name, "FUT"))
    return CAUSE_PLANNED;
  static const char *const alive[] = {"DRAIN", "DRNG", "IDLE",  "ALLOC", "MIX",   "COMP", "RES",
                                      "PLND",  "PLAN", "INVAL", "BLOCK", "CLOUD", "CANC"};
  size_t k = 0;
  while (k < G_N_ELEMENTS(alive) && !g_str_has_prefix(name, alive[k]))
    k++;
  if (k == G_N_ELEMENTS(alive))
    return CAUSE_FAILURE;
  return strchr(name, '*') || strstr(name, "RESPOND") ? CAUSE_FAILURE_IF_FIRST : CAUSE_PLANNED;
}

double slurm_duration(const char *text)
{
  char *end = NULL;
  double seconds = 0;
  if (strchr(text, '-')) {
    seconds = 86400 * g_ascii_strtod(text, &end);
    if (*end != '-')
      return NAN;
    text = end + 1;
  }
  for (int unit = 3600; unit >= 1; unit /= 60, text = end + 1) {
    seconds += unit * g_ascii_strtod(text, &end);
    if (end == text || *end != (unit > 1 ? ':' : '\0'))
      return NAN;
  }
  return seconds;
}
