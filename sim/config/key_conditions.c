#include "config/key_conditions.h"

#include "job/algorithm_tables.h"
#include "resilience/strategy.h"

#define CONDITION(name, expression, needs, deciders) \
  static bool name##_holds(const Usage *u)           \
  {                                                  \
    return (expression);                             \
  }                                                  \
  const Condition name = {name##_holds, (needs), (deciders)}

static bool is_chosen(const Usage *usage, const char *name, const char *choice)
{
  g_autofree char *chosen = setting_choice(usage->config, usage->section, name);
  return g_str_equal(chosen, choice);
}

/* Whether any [failure] or [repair] has this key; "" is its header. */
static bool any_event_has(const Config *config, const char *name)
{
  for (guint k = 0; k < config->entries->len; k++) {
    const Entry *entry = config->entries->pdata[k];
    if (section_is_event(entry->section) && g_str_equal(entry->key, name) && (!*name || *entry->value))
      return true;
  }
  return false;
}

static bool draws(const Config *config, const char *name)
{
  return setting_given(config, "random", name) != NULL;
}

static bool network_fails(const Config *config)
{
  return draws(config, "switch-mtbf") || draws(config, "cable-mtbf") || draws(config, "domain-mtbf");
}

static bool anything_fails(const Config *config)
{
  return network_fails(config) || draws(config, "node-mtbf");
}

static bool takes_spares(const Config *config)
{
  return is_chosen(&(Usage){.config = config, .section = "resilience"}, "replacement", "spare");
}

static bool is_mapped_at_random(const Config *config)
{
  return is_chosen(&(Usage){.config = config, .section = "job"}, "mapping", "random");
}

static bool has_noise(const Config *config)
{
  return setting_given(config, "platform", "noise") || setting_given(config, "platform", "noise-rate");
}

// clang-format off
CONDITION(on_trees, u->topology->is_tree, NULL, "platform.topology platform.file");
CONDITION(sized_by_dimensions, g_strcmp0(u->topology->size_key, "dimensions") == 0, NULL, "platform.topology platform.file");
CONDITION(sized_by_dragonfly, g_strcmp0(u->topology->size_key, "dragonfly") == 0, NULL, "platform.topology platform.file");
CONDITION(when_generated, u->topology->generate != NULL, "a generated network, in the place of the file's", "platform.file");
CONDITION(with_bundles, u->topology->is_tree || u->topology == &topology_slurm, "topology = fat-tree, or a topology.conf", "platform.topology platform.file");
CONDITION(with_limiters, u->topology->has_limiters, NULL, "platform.topology platform.file");
CONDITION(with_routes, u->topology != &topology_simgrid, "a platform whose switches are known", "platform.file");
CONDITION(with_tables, is_chosen(u, "routing", "tables"), "routing = tables", "platform.routing");
CONDITION(with_caches, setting_given(u->config, "platform", "cache-size") != NULL, "cache-size", "platform.cache-size");
CONDITION(with_noise_rate, setting_given(u->config, "platform", "noise-rate") != NULL, "noise-rate", "platform.noise-rate");
CONDITION(with_noise, has_noise(u->config), "[platform] noise or noise-rate", "platform.noise");
CONDITION(with_leaves, with_routes_holds(u) || !is_chosen(u, "mapping", "spread"), "a platform whose switches are known", "platform.file");

CONDITION(with_boxes, is_chosen(u, "partition", "boxes"), "partition = boxes", "problem.partition problem.size");
CONDITION(with_partition_file, is_chosen(u, "partition", "file"), "partition = file", "problem.partition");
CONDITION(when_refining, setting_given(u->config, "problem", "refine") != NULL, "refine", "problem.refine");

CONDITION(by_tolerance, u->settings->iterations == 0, "a solve that runs until it converges: leave out iterations", "solver.iterations");
CONDITION(when_relaxing, u->settings->method->relaxes, NULL, "solver.method");
CONDITION(with_steps, u->settings->method->steps > 0, NULL, "solver.method");
CONDITION(with_grids, u->settings->preconditioner->holds == HOLDS_GRIDS, NULL, "solver.preconditioner");
CONDITION(with_given_preconditioner, u->settings->preconditioner->needs_input, NULL, "solver.preconditioner");

CONDITION(with_copies, strategy_uses_copies(u->settings), NULL, "resilience.strategy resilience.checkpoint");
CONDITION(when_periodic, strategy_rolls_back(u->settings->strategy), NULL, "resilience.strategy");
CONDITION(with_checkpoints, u->settings->strategy->can_use_storage, NULL, "resilience.strategy");
CONDITION(when_reconstructing, u->settings->strategy->stores == STORES_EXCHANGES, NULL, "resilience.strategy");
CONDITION(with_inner_solves, settings_use_inner_solves(u->settings), "inner solves: strategy = interpolate, esr or esrp with reconstruction = solve for a Krylov method, or preconditioner = matrix",
          "resilience.strategy resilience.reconstruction solver.method solver.preconditioner");
CONDITION(by_inner_tolerance, with_inner_solves_holds(u) && u->settings->inner_iterations == 0, "inner solves that run until they converge: no inner-iterations, and strategy = interpolate, esr or esrp with reconstruction = solve for a Krylov method, or preconditioner = matrix",
          "resilience.strategy resilience.reconstruction solver.method solver.preconditioner resilience.inner-iterations");
CONDITION(when_recovering, anything_fails(u->config) || any_event_has(u->config, ""), "a failure", "-mtbf");
CONDITION(with_spares, when_recovering_holds(u) && (takes_spares(u->config) || is_chosen(u, "replacement", "in-place")), "both a failure and replacement = spare or in-place", "-mtbf resilience.replacement");
CONDITION(when_respawning, when_recovering_holds(u) && !is_chosen(u, "replacement", "requeue"), "both a failure and a replacement other than requeue", "-mtbf resilience.replacement");
CONDITION(when_repeated, is_chosen(&(Usage){.config = u->config, .section = "advice"}, "job", "repeated"), "[advice] job = repeated", "advice.job");
CONDITION(when_rerouting, network_fails(u->config) || any_event_has(u->config, "switch") || any_event_has(u->config, "link") || any_event_has(u->config, "domain"), "a failure of a switch or a link",
          "random.switch-mtbf random.cable-mtbf .switch .link .domain");

CONDITION(with_link, setting_given(u->config, u->section, "link") != NULL, "link", ".link");
CONDITION(in_inner_solve, is_chosen(u, "step", "inner-solve"), "step = inner-solve", ".step");
CONDITION(with_random_failures, anything_fails(u->config), "a failure rate, such as node-mtbf", "-mtbf");
CONDITION(with_draws, anything_fails(u->config) || is_mapped_at_random(u->config) || has_noise(u->config), "a failure rate, such as node-mtbf, or mapping = random", "-mtbf job.mapping platform.noise");
CONDITION(with_random_nodes, draws(u->config, "node-mtbf"), "node-mtbf", "random.node-mtbf");
CONDITION(when_nodes_stay_down, with_random_nodes_holds(u) && takes_spares(u->config), "both node-mtbf and replacement = spare", "random.node-mtbf resilience.replacement");
CONDITION(with_bursts, draws(u->config, "burst"), "burst", "random.burst");
CONDITION(with_random_switches, draws(u->config, "switch-mtbf"), "switch-mtbf", "random.switch-mtbf");
CONDITION(with_random_cables, draws(u->config, "cable-mtbf"), "cable-mtbf", "random.cable-mtbf");
CONDITION(with_random_domains, draws(u->config, "domain-mtbf"), "domain-mtbf", "random.domain-mtbf");
CONDITION(with_weibull, is_chosen(u, "distribution", "weibull"), "distribution = weibull", "random.distribution");

CONDITION(when_caching, !is_chosen(u, "mode", "full") || is_chosen(u, "cache", "off"), "mode = fast or skeleton", "simulation.mode");
CONDITION(without_simgrid, !is_chosen(u, "engine", "direct") || (!is_chosen(u, "mode", "full") && with_routes_holds(u)), "mode = fast or skeleton, and a network that esrsim routes: SimGrid times all others",
          "simulation.mode platform.file");
// clang-format on

bool key_affects(const Key *key, const EsrSettings *settings)
{
  return !key->used || key->used->holds(&(Usage){.settings = settings});
}

static bool is_swept(const Config *config, GStrv deciders)
{
  for (guint k = 0; k < config->entries->len; k++) {
    const Entry *line = config->entries->pdata[k];
    for (GStrv decider = deciders; *decider && *line->value && g_str_equal(line->section, "sweep"); decider++)
      if (strstr(line->key, *decider))
        return true;
  }
  return false;
}

/* With that choice for the key, and the defaults for all else. */
static bool holds_for(const Condition *condition, const Key *key, const char *choice, bool to_storage)
{
  EsrSettings settings = settings_default();
  settings.checkpoint_to_storage = to_storage;
  if (key->type == KEY_ALGORITHM)
    settings_choose(&settings, (EsrChoice)key->table, choice);
  return condition->holds(&(Usage){.settings = &settings, .topology = topology_named(choice)});
}

/* "strategy = esr, esrp, or checkpoint in memory" */
static char *list_choices(const Condition *condition, const char *decider)
{
  g_auto(GStrv) name = g_strsplit(decider, ".", 2);
  const Key *key = key_find(name[0], name[1]);
  g_autoptr(GPtrArray) choices = key_choices(key);
  for (guint k = choices->len; k-- > 0;)
    if (!holds_for(condition, key, choices->pdata[k], false))
      g_ptr_array_remove_index(choices, k);
  GString *text = g_string_new(key->name);
  for (guint k = 0; k < choices->len; k++) {
    const char *last = choices->len > 2 ? ", or " : " or ", *choice = choices->pdata[k];
    g_string_append_printf(text, "%s%s%s", k == 0 ? " = " : (k + 1 < choices->len ? ", " : last), choice,
                           holds_for(condition, key, choice, true) ? "" : " in memory");
  }
  return g_string_free(text, FALSE);
}

bool keys_check_use(Usage usage, Warnings *warnings, GError **error)
{
  for (guint k = 0; k < usage.config->entries->len; k++) {
    const Entry *entry = usage.config->entries->pdata[k];
    const Key *key = *entry->value ? key_find(entry->section, entry->key) : NULL;
    usage.section = entry->section;
    if (!key || !key->used || (!usage.settings && !g_str_equal(key->section, "platform")) || key->used->holds(&usage))
      continue;
    g_auto(GStrv) deciders = g_strsplit(key->used->deciders, " ", -1);
    if (is_swept(usage.config, deciders))
      continue;
    g_autofree char *needs = key->used->needs ? g_strdup(key->used->needs) : list_choices(key->used, deciders[0]);
    if (key->insists && !setting_given(usage.config, key->section, strchr(deciders[0], '.') + 1))
      return BAD_ENTRY(entry, error, "this has no effect without %s; add that", needs);
    g_autofree char *place = g_path_get_basename(entry->place);
    warnings_add(warnings, "unused-key", "%s: [%s] %s = %.200s has no effect without %s", place, entry->section,
                 entry->key, entry->value, needs);
  }
  return true;
}
