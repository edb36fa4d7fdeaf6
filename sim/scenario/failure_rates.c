#include "scenario/failure_rates.h"

#include "base/text.h"
#include "config/parse_key_values.h"

#include <math.h>
#include <string.h>

static const char section[] = "random";

const char *const failing_names[] = {"node", "switch", "cable", "domain"};

double failure_rates_mean(const FailureRates *rates, Failing kind)
{
  double nodes = 0;
  for (guint k = 0; k < rates->bursts.count; k++)
    nodes += rates->bursts.at[k].nodes * rates->bursts.at[k].share;
  return rates->mtbf[kind] * (kind == FAILING_NODE ? nodes : 1);
}

static bool add_burst(FailureRates *rates, const char *text, bool alone, int32_t most, GError **error)
{
  g_auto(GStrv) parts = text_split(text, ":");
  const guint count = g_strv_length(parts);
  int64_t nodes = 0;
  double share = 1;
  if ((count != 2 && !(count == 1 && alone)) || !text_to_integer(parts[0], &nodes) ||
      (count == 2 && !units_parse(parts[1], strchr(parts[1], '%') ? UNIT_PERCENT : UNIT_NONE, &share, NULL)) ||
      share < 0)
    return BAD_INPUT(error, "expected a number of nodes, or numbers with their shares, like 1: 94%%, 2: 5%%, 8: 1%%");
  if (nodes < 1 || nodes > most)
    return BAD_INPUT(error, "a burst takes between 1 and the platform's %d nodes", most);
  for (guint k = 0; k < rates->bursts.count; k++)
    if (rates->bursts.at[k].nodes == nodes)
      return BAD_INPUT(error, "the size %d is listed twice", (int)nodes);
  if (share > 0)
    *LIST_ADD(rates->bursts) = (Burst){(int32_t)nodes, share};
  return true;
}

/* Counts may add up to anything, and percentages to what rounding leaves of 100. */
static bool read_bursts(FailureRates *rates, const char *text, int32_t most, GError **error)
{
  g_auto(GStrv) items = text_split(text, ",");
  for (GStrv item = items; *item; item++)
    if (!add_burst(rates, *item, !items[1], most, error))
      return false;
  double sum = 0;
  for (guint k = 0; k < rates->bursts.count; k++)
    sum += rates->bursts.at[k].share;
  if (sum == 0 || !isfinite(sum) || (strchr(text, '%') && fabs(sum - 1) > 0.011))
    return BAD_INPUT(error, "the shares add up to %.4g%%, and not to 100%%", 100 * sum);
  for (guint k = 0; k < rates->bursts.count; k++)
    rates->bursts.at[k].share /= sum;
  return true;
}

static bool read_kind(FailureRates *rates, const Config *config, Failing kind, const char *lack, GError **error)
{
  g_autofree char *mtbf = g_strconcat(failing_names[kind], "-mtbf", NULL);
  g_autofree char *repair = g_strconcat(failing_names[kind], "-repair", NULL);
  rates->mtbf[kind] = setting_real(config, section, mtbf);
  rates->repair[kind] = setting_given(config, section, repair) ? setting_real(config, section, repair) : INFINITY;
  return rates->mtbf[kind] == 0 || !lack || BAD_SETTING(config, section, mtbf, error, "%s", lack);
}

bool failure_rates_read(FailureRates *rates, const Config *config, const Platform *platform, const Domains *domains,
                        GError **error)
{
  const bool weibull = setting_integer(config, section, "distribution") == 1;
  *rates = (FailureRates){.scattered = setting_integer(config, section, "burst-nodes") == 1,
                          .shape = weibull ? setting_real(config, section, "shape") : 1,
                          .steady = weibull && setting_integer(config, section, "age") == 1,
                          .seed = (uint32_t)setting_integer(config, section, "seed"),
                          .max_failures = setting_integer(config, section, "max-failures")};
  const char *network =
      graph_has_switches(platform->graph) ? NULL : "SimGrid routes this platform, and its switches are not known";
  const char *const lacks[] = {NULL, network, network,
                               domains->declared.count > 0 ? NULL : "there is no [domain NAME] that could fail"};
  for (Failing kind = FAILING_NODE; kind < FAILING_KINDS; kind++)
    if (!read_kind(rates, config, kind, lacks[kind], error))
      return false;
  if (read_bursts(rates, setting_text(config, section, "burst"), platform->nodes, error))
    return true;
  entry_blame(setting_given(config, section, "burst"), error);
  return false;
}
