/* A fit to a failure log, as a [random] section that a scenario can take as it is. */
#include "report/summary_sections.h"

#include "base/text.h"

#include <math.h>

static void setting(GString *out, const char *key, const char *value, const char *format, ...) G_GNUC_PRINTF(4, 5);

static void setting(GString *out, const char *key, const char *value, const char *format, ...)
{
  g_autofree char *line = g_strdup_printf("%s = %s", key, value);
  g_string_append_printf(out, "%-24s # ", line);
  va_list arguments;
  va_start(arguments, format);
  g_string_append_vprintf(out, format, arguments);
  va_end(arguments);
  g_string_append_c(out, '\n');
}

static void describe_bursts(GString *out, const RatesResult *rates)
{
  g_autoptr(GString) sizes = g_string_new("");
  for (guint k = 0; k < rates->bursts.count; k++)
    g_string_append_printf(sizes, "%s%" PRId64 ": %" PRId64, k > 0 ? ", " : "", rates->bursts.at[k].nodes,
                           rates->bursts.at[k].count);
  setting(out, "burst", sizes->str, "how often that many nodes failed %s%s", rates->window > 0 ? "within " : "at once",
          rates->window > 0 ? SPAN(rates->window) : "");
  if (rates->failures == rates->moments)
    return;
  if (isnan(rates->adjacent_share))
    setting(out, "burst-nodes", "near", "assumed, as the worse case: the log does not number its nodes");
  else
    setting(out, "burst-nodes", rates->adjacent_share > 0.1 ? "near" : "anywhere",
            "%s of the bursts of several took two consecutive nodes", SHARE(rates->adjacent_share));
}

void summarise_rates(GString *out, const RatesResult *rates)
{
  g_autofree char *log = text_one_line(rates->log);
  g_string_append_printf(out, "# %s: %" PRId64 " failures at %" PRId64 " moments, on %" PRId64 " nodes in %s\n", log,
                         rates->failures, rates->moments, rates->nodes, SPAN(rates->span));
  g_string_append_printf(out,
                         "# Of its %" PRId64 " rows, --where left out %" PRId64 ", and %" PRId64 " were skipped.\n",
                         rates->rows, rates->filtered, rates->skipped);
  if (rates->joined > 0)
    g_string_append_printf(out, "# %" PRId64 " entries were joined to the outage of their node that they continue.\n",
                           rates->joined);
  if (rates->planned > 0)
    g_string_append_printf(out, "# %" PRId64 " outages were drains or other planned stops, and are left out.\n",
                           rates->planned);
  if (rates->outside > 0)
    g_string_append_printf(out, "# %" PRId64 " failures began outside the period, and are left out.\n", rates->outside);
  g_string_append(out, "[random]\n");
  setting(out, "node-mtbf", SPAN(rates->node_mtbf), "95%% interval: %s to %s", SPAN(rates->node_mtbf_low),
          SPAN(rates->node_mtbf_high));
  if (isfinite(rates->node_repair))
    setting(out, "node-repair", SPAN(rates->node_repair), "the mean outage");
  describe_bursts(out, rates);
  if (isfinite(rates->shape)) {
    g_string_append(out, "distribution = weibull\nage = steady\n");
    setting(out, "shape", summary_figure(rates->shape, UNIT_NONE).text, "of the times between one node's failures");
  }
  if (isfinite(rates->machine_shape))
    g_string_append_printf(out, "# The times between the whole machine's failures have the shape %.2f.\n",
                           rates->machine_shape);
}
