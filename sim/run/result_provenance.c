#include "run/result_provenance.h"

#include "base/version.h"
#include "problem/grid_layout.h"
#include "resilience/strategy.h"

#include <SuiteSparse_config.h>

static void record_settings(const Scenario *scenario, ResultKind kind, NamedTexts *settings)
{
  const Config *config = scenario->config;
  const Key *key = NULL;
  for (size_t k = 0; (key = key_at(k)) != NULL; k++) {
    const char *value = setting_text(config, key->section, key->name);
    /* XML that SimGrid reads has its own figures. */
    const bool unused = key->inert || g_str_equal(key->section, "sweep") ||
                        (kind != RESULT_ADVICE && scenario_key_is_only_advice(scenario, key->section, key->name)) ||
                        (scenario->platform->node.speed == 0 && g_str_equal(key->section, "platform") &&
                         !strchr(key->name, '-') && key->type != KEY_PATH && !g_str_equal(key->name, "reduction"));
    g_autofree char *name = g_strconcat(key->section, ".", key->name, NULL);
    if (value && !unused && !section_is_named(key->section))
      named_texts_add(settings, name, value);
  }
  for (guint k = 0; k < config->entries->len; k++) {
    const Entry *entry = config->entries->pdata[k];
    if (section_is_named(entry->section) && *entry->value) {
      g_autofree char *section = g_strdelimit(g_utf8_make_valid(entry->section, -1), ".", '_');
      g_autofree char *name = g_strconcat(section, ".", entry->key, NULL);
      named_texts_add(settings, name, entry->value);
    }
  }
}

/* Plan and validate describe the copies of ESR, so they use those keys under any strategy. Advice has candidates with
 * inner solves, whichever wins. */
static void warn_of_keys(const Scenario *scenario, ResultKind kind, Warnings *warnings)
{
  EsrSettings settings = scenario->settings;
  const bool plans = kind == RESULT_PLAN || kind == RESULT_VALIDATE;
  if (plans && !strategy_stores(settings.strategy))
    settings.strategy = &strategy_esr;
  settings.checkpoint_to_storage &= !plans;
  Strategy any = *settings.strategy;
  any.needs_inner_solves |= kind == RESULT_ADVICE;
  settings.strategy = &any;
  keys_check_use((Usage){&settings, scenario->config, NULL, scenario->platform->graph->topology}, warnings, NULL);
}

static char *process_grid_of(const Scenario *scenario)
{
  GridLayout layout = {0};
  const bool in_boxes = scenario->partitioner == PARTITION_BOXES && grid_layout_read(scenario, &layout, NULL);
  return in_boxes ? triple_text(layout.boxes.count, layout.spec.grid.dimensions) : NULL;
}

/* Whether a size is this many times beyond the range in that key. */
static bool is_far_outside(const Config *config, const char *key, double size, Numbers *range)
{
  static const double far = 4;
  *range = setting_numbers(config, "platform", key);
  return setting_given(config, "platform", key) && (size > far * range->at[1] || size < range->at[0] / far);
}

static void warn_of_extrapolation(const Scenario *scenario, double rows, Warnings *warnings)
{
  Numbers range = {0};
  if (is_far_outside(scenario->config, "calibrated-ranks", scenario->ranks, &range))
    warnings_add(
        warnings, "outside-calibration",
        "the platform was fitted to solves on %.0f to %.0f ranks, and this job has %d; measure a run nearer to "
        "that before you trust its times",
        range.at[0], range.at[1], scenario->ranks);
  else if (is_far_outside(scenario->config, "calibrated-rows", rows / scenario->ranks, &range))
    warnings_add(warnings, "outside-calibration",
                 "the platform was fitted to solves with %.0f to %.0f rows on a rank, and this job has %.0f; measure a "
                 "run nearer to that before you trust its times",
                 range.at[0], range.at[1], rows / scenario->ranks);
}

Result *result_for(ResultKind kind, const Scenario *scenario, int64_t rows, int64_t nonzeros)
{
  Result *result = result_new(kind, scenario->name);
  result->size = (JobSize){rows, nonzeros, scenario->nodes, scenario->ranks, process_grid_of(scenario)};
  warnings_append(&result->warnings, scenario->platform->warnings);
  warn_of_keys(scenario, kind, &result->warnings);
  record_settings(scenario, kind, &result->inputs.settings);
  named_texts_add(&result->inputs.versions, "esrsim", esrsim_version);
  named_texts_add(&result->inputs.versions, "model", esrsim_model_digest);
  if (*esrsim_simgrid_version)
    named_texts_add(&result->inputs.versions, "simgrid", esrsim_simgrid_version);
  named_texts_add(&result->inputs.versions, "suitesparse",
                  G_STRINGIFY(SUITESPARSE_MAIN_VERSION) "." G_STRINGIFY(SUITESPARSE_SUB_VERSION));
  if (kind != RESULT_PLAN)
    warn_of_extrapolation(scenario, (double)rows, &result->warnings);
  return result;
}
