#include "platform/read_noise.h"

#include "base/text.h"
#include "config/parse_key_values.h"

#include <math.h>
#include <string.h>

static const char section[] = "platform";
/* Of a rank's time; and of the interruptions, for one length. */
static const double most_taken = 0.9, least_share = 1e-6;
/* A stretch of a process has this many interruptions, and more if that leaves too few of the rarest length. */
static const double fewest_drawn = 1 << 17, most_drawn = 1 << 22, fewest_of_a_length = 100;
/* In seconds. */
static const double shortest = 1e-10, longest = 1e6;

typedef LIST(NoiseLength) NoiseLengths;

NoiseTrace *noise_trace_of_process(double rate, const NoiseLength *lengths, guint count)
{
  double wanted = fewest_drawn, taken = 0, gaps = 0;
  for (guint k = 0; k < count; k++)
    wanted = fmin(fmax(wanted, fewest_of_a_length / lengths[k].share), most_drawn);
  g_autoptr(GArray) drawn = g_array_new(FALSE, FALSE, sizeof(double));
  for (guint k = 0; k < count; k++)
    for (long left = lround(wanted * lengths[k].share); left > 0; left--) {
      g_array_append_vals(drawn, &lengths[k].seconds, 1);
      taken += lengths[k].seconds;
    }
  g_autoptr(GRand) random = g_rand_new_with_seed(0);
  g_autofree double *gap = g_new0(double, drawn->len + 1);
  for (guint k = 0; k < drawn->len; k++)
    gaps += gap[k] = -log1p(-g_rand_double(random));
  NoiseTrace *trace = noise_trace_new();
  for (guint k = 0, total = drawn->len; k < total; k++) {
    const guint picked = (guint)g_rand_int_range(random, 0, (gint32)drawn->len);
    noise_trace_add(trace, gap[k] / gaps * (total / rate - taken), g_array_index(drawn, double, picked));
    g_array_remove_index_fast(drawn, picked);
  }
  noise_trace_finish(trace, 0);
  return trace;
}

static bool add_length(const char *text, bool alone, NoiseLengths *lengths, GError **error)
{
  g_auto(GStrv) parts = text_split(text, ":");
  NoiseLength length = {0, 1};
  if (g_strv_length(parts) != 2 && !(alone && g_strv_length(parts) == 1))
    return BAD_INPUT(error, "give one time, or times with their shares, like 16us: 99%%, 100us: 1%%");
  if (!units_parse(parts[0], UNIT_TIME, &length.seconds, error) ||
      (parts[1] && !units_parse(parts[1], strchr(parts[1], '%') ? UNIT_PERCENT : UNIT_NONE, &length.share, error)))
    return false;
  if (!(length.seconds >= shortest && length.seconds <= longest && length.share >= 0))
    return BAD_INPUT(error, "a length must lie between 0.1ns and %gs, and a share must not be negative", longest);
  if (length.share > 0)
    *LIST_ADD(*lengths) = length;
  return true;
}

static bool parse_lengths(const char *text, NoiseLengths *lengths, GError **error)
{
  g_auto(GStrv) items = text_split(text, ",");
  double sum = 0;
  for (GStrv item = items; *item; item++)
    if (!add_length(*item, !items[1], lengths, error))
      return false;
  for (guint k = 0; k < lengths->count; k++)
    sum += lengths->at[k].share;
  if (sum == 0 || !isfinite(sum) || (strchr(text, '%') && fabs(sum - 1) > 0.011))
    return BAD_INPUT(error, "the shares add up to %.4g%%, and not to 100%%", 100 * sum);
  for (guint k = 0; k < lengths->count; k++)
    if ((lengths->at[k].share /= sum) < 0.99 * least_share)
      return BAD_INPUT(error, "a share must be at least %g%%", 100 * least_share);
  return true;
}

static NoiseTrace *read_process(const Config *config, GError **error)
{
  const Entry *entry = setting_given(config, section, "noise-length");
  const double rate = setting_real(config, section, "noise-rate");
  NoiseLengths lengths = {0};
  NoiseTrace *trace = NULL;
  double taken = 0;
  if (!entry) {
    setting_error(config, section, "noise-rate", error, "say how long an interruption takes, in noise-length");
  } else if (!parse_lengths(entry->value, &lengths, error)) {
    entry_blame(entry, error);
  } else {
    for (guint k = 0; k < lengths.count; k++)
      taken += rate * lengths.at[k].seconds * lengths.at[k].share;
    if (taken > most_taken || rate < 1 / longest)
      setting_error(config, section, "noise-rate", error,
                    "these interruptions take %.3g%% of a rank's time; the most is %g%%, and the least rate %g",
                    100 * taken, 100 * most_taken, 1 / longest);
    else
      trace = noise_trace_of_process(rate, lengths.at, lengths.count);
  }
  g_free(lengths.at);
  return trace;
}

/* In seconds. */
static bool read_pair(const char *line, double *start, double *length)
{
  char *middle = NULL, *end = NULL;
  *start = 1e-9 * g_ascii_strtod(line, &middle);
  *length = 1e-9 * g_ascii_strtod(middle + strspn(middle, " \t,;"), &end);
  return middle != line && end != middle + strspn(middle, " \t,;") && (!*end || *end == '#' || g_ascii_isspace(*end)) &&
         strspn(end, " \t") == strcspn(end, "#") && *start >= 0 && *start < longest && *length >= 0 &&
         *length < longest;
}

/* Netgauge appends each run to its file, under a heading. Runs are joined by their mean gap, and so is the end. */
static NoiseTrace *read_netgauge(const char *path, GError **error)
{
  g_autofree char *text = text_read(path, error);
  if (!text)
    return NULL;
  g_auto(GStrv) lines = text_split(text, "\n");
  g_autoptr(NoiseTrace) trace = noise_trace_new();
  double began = 0, resumed = 0, quiet = 0, gaps = 0;
  for (int k = 0, count = 0; lines[k]; k++) {
    double start = 0, length = 0;
    if (!*lines[k] || *lines[k] == '#')
      continue;
    if (!read_pair(lines[k], &start, &length)) {
      error_set(error, EXIT_BAD_INPUT, "%s:%d: expected an interruption's start and its length, in nanoseconds", path,
                k + 1);
      return NULL;
    }
    const bool first = count++ == 0 || (start < began && *lines[k - 1] == '#');
    if (!first && start < began) {
      error_set(error, EXIT_BAD_INPUT, "%s:%d: this starts before the interruption above it", path, k + 1);
      return NULL;
    }
    const double gap = first ? quiet / fmax(gaps, 1) : fmax(start - resumed, 0);
    noise_trace_add(trace, gap, length);
    quiet += first ? 0 : gap;
    gaps += !first;
    began = start;
    resumed = start + length;
  }
  if (gaps == 0) {
    error_set(error, EXIT_BAD_INPUT, "%s:1: this lists fewer than two interruptions; run netgauge -x noise", path);
    return NULL;
  }
  noise_trace_finish(trace, quiet / gaps);
  if (noise_trace_share(trace) <= most_taken)
    return g_steal_pointer(&trace);
  error_set(error, EXIT_BAD_INPUT,
            "%s: these interruptions take over %g%% of the time; are both columns in nanoseconds?", path,
            100 * most_taken);
  return NULL;
}

bool noise_keys_read(const Config *config, NoiseTrace **trace, GError **error)
{
  const Entry *file = setting_given(config, section, "noise"), *rate = setting_given(config, section, "noise-rate");
  if ((!file && !rate) || (rate && setting_real(config, section, "noise-rate") == 0))
    return true;
  if (file && rate)
    return BAD_ENTRY(file, error, "%s has a noise-rate too; give only one of them", rate->place);
  if (rate)
    return (*trace = read_process(config, error)) != NULL;
  g_autofree char *path = entry_path(file);
  if (!(*trace = read_netgauge(path, error)))
    entry_blame(file, error);
  return *trace != NULL;
}
